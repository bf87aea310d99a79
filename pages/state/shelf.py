"""The lessons that a visitor has to hand: those that ship with the app, which never change, and their own."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from pages.state.draft import copied
from pages.state.sheet import Sheet
from solvers.common.errors import InputError, unknown_name
from solvers.common.json_text import squeeze, unsqueeze
from solvers.problems.storage import LONGEST_TOKEN, MOST_LINKED_CELLS, TooLargeForLink
from solvers.teaching.homework.handout import handout
from solvers.teaching.lesson import FORMAT, MOST_SLIDES, Lesson, check_lesson
from solvers.teaching.shipped import shipped_lessons

MOST_OWN = 50
Slide = dict[str, Any]


@dataclass
class Shelf(Sheet):
    """In `own`, each slide has an `id`, so that its fields stay with it when it moves."""

    LINK_KEYS = ("lesson", "l")  # a shipped lesson by its name; any other, whole
    IS_ONE_FOR_ALL_TABS = True

    own: dict[str, Lesson] = field(default_factory=dict)
    chosen: str = field(default_factory=lambda: next(iter(shipped_lessons())))
    in_hand: str | None = None  # the one that was last edited, to which slides are added
    is_editing: bool = False
    is_grading: bool = False
    count: int = 0  # of the ids given out

    @property
    def titles(self) -> dict[str, str]:
        titles: dict[str, str] = {}
        for key, lesson in (shipped_lessons() | self.own).items():
            title = name = lesson["lesson"].strip() or "Untitled"
            while title in titles.values():
                title = f"{name} (your copy)" if title == name else f"{title}′"
            titles[key] = title
        return titles

    def lesson(self, key: str) -> Lesson:
        """As in a file, but not checked."""
        lesson = (shipped_lessons() | self.own)[key]
        return lesson | {"slides": [{k: v for k, v in slide.items() if k != "id"} for slide in lesson["slides"]]}

    def choose(self, key: str) -> None:
        self.stop_editing()
        self.is_grading = self.is_grading and key == self.chosen
        self.chosen = key if key in self.titles else self.chosen

    def receive(self, lesson: Lesson) -> None:
        self.stop_editing()
        known = next((key for key in self.titles if self.lesson(key) == lesson), None)
        self.chosen = (
            known or next((key for key in self.own if self._is_behind(key, lesson)), None) or self._shelve(lesson)
        )

    def _is_behind(self, key: str, lesson: Lesson) -> bool:
        """The address of homework holds no key, and must lead its author back to the lesson that has it."""
        with suppress(InputError):
            own = check_lesson(self.lesson(key))
            return lesson in (own, handout(own))
        return False

    def set_grading(self, is_on: bool) -> None:
        self.stop_editing()
        self.is_grading = is_on

    @property
    def changed(self) -> list[str]:
        """The visitor's lessons, without a copy of a shipped one that is only being looked through."""
        return [key for key in self.own if self.lesson(key) not in shipped_lessons().values()]

    def start_new(self) -> None:
        self.stop_editing()
        self.chosen = self._shelve({"format": FORMAT, "lesson": "My lesson", "slides": []})
        self.start_editing()

    def start_editing(self) -> None:
        if self.chosen not in self.own:
            self.chosen = self._shelve(self.lesson(self.chosen))
        self.in_hand, self.is_editing, self.is_grading = self.chosen, True, False

    def stop_editing(self) -> None:
        """A shipped lesson that was only looked through leaves no copy."""
        self.is_editing, present = False, self.lesson(self.chosen)
        original = next((key for key, lesson in shipped_lessons().items() if lesson == present), None)
        if original and self.chosen in self.own:
            self.remove()
            self.chosen = original

    def remove(self) -> None:
        self.own.pop(self.chosen, None)
        self.in_hand = self.in_hand if self.in_hand in self.own else None
        self.chosen, self.is_editing = next(iter(shipped_lessons())), False

    def add_slide(self, slide: Slide, key: str | None, place: int = MOST_SLIDES) -> None:
        """To a new lesson, if the key is None."""
        if key not in self.own:
            self.start_new()
        self.chosen = self.in_hand = key if key in self.own else self.chosen
        if len(slides := self.own[self.chosen]["slides"]) >= MOST_SLIDES:
            raise InputError(f"A lesson has at most {MOST_SLIDES} slides.")
        slides.insert(place, self._numbered(slide))
        self.is_editing = True

    def _shelve(self, lesson: Lesson) -> str:
        if len(self.own) >= MOST_OWN:
            raise InputError(f"A browser keeps at most {MOST_OWN} lessons of your own. Save one, and delete it.")
        self.count += 1
        key = f"own-{self.count}"
        self.own[key] = lesson | {"slides": list(map(self._numbered, lesson["slides"]))}
        return key

    def _numbered(self, slide: Slide) -> Slide:
        self.count += 1
        return copied(slide) | {"id": self.count}

    def parameters(self) -> dict[str, str]:
        if self.chosen not in self.own:
            return {"lesson": self.chosen}
        lesson = self.lesson(self.chosen)
        if not lesson["slides"]:  # it has no link yet, and the address must not go on showing another lesson's
            return {}
        tables = [slide["experiment"].get("data", {}) for slide in lesson["slides"]]
        is_small = all(sum(map(len, table.values())) <= MOST_LINKED_CELLS for table in tables)
        if is_small and len(token := squeeze(handout(check_lesson(lesson)))) <= LONGEST_TOKEN:
            return {"l": token}
        raise TooLargeForLink("This lesson is too large for a link. This browser keeps it; to hand it out, save it.")

    def follow(self, parameters: Mapping[str, str]) -> None:
        if "l" in parameters:
            self.receive(check_lesson(unsqueeze(parameters["l"])))
        elif parameters["lesson"] in shipped_lessons():
            self.choose(parameters["lesson"])
        else:
            raise unknown_name("lesson", parameters["lesson"], shipped_lessons())

    def bookmark(self) -> str:
        """Back leads to a lesson as it is now."""
        return self.chosen

    def revisit(self, bookmark: str) -> bool:
        if bookmark != self.chosen:
            self.choose(bookmark)
        return bookmark == self.chosen
