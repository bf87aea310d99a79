"""The lessons that a visitor has to hand: those that ship with the app, and their own."""

import copy
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from solvers.common.errors import InputError
from solvers.problems.experiment import FORMAT
from solvers.teaching.lesson import MOST_SLIDES, Lesson
from solvers.teaching.shipped import shipped_lessons

MOST_OWN = 20


@dataclass
class Shelf:
    lessons: dict[str, Lesson] = field(default_factory=lambda: copy.deepcopy(shipped_lessons()))
    chosen: str = field(default_factory=lambda: next(iter(shipped_lessons())))
    in_hand: str | None = None  # the one to which slides are added
    is_editing: bool = False
    address: dict[str, str] | None = None  # what the page last put in the address bar
    shown: str | None = None  # the last lesson that could be played, packed

    def receive(self, lesson: Lesson) -> None:
        known = next((key for key, each in self.lessons.items() if each == lesson), None)
        if known is None and len(self.lessons) >= len(shipped_lessons()) + MOST_OWN:
            raise InputError(f"A visit holds at most {MOST_OWN} lessons of your own. Save yours, and reload the page.")
        self.chosen = self.in_hand = known or f"own-{len(self.lessons)}"
        self.lessons[self.chosen] = lesson

    def start_new(self) -> None:
        self.receive({"format": FORMAT, "lesson": "My lesson", "slides": []})
        self.is_editing = True

    def add_slide(self, slide: dict[str, Any]) -> Lesson:
        if self.in_hand is None:
            self.start_new()
        self.chosen = self.in_hand or self.chosen
        lesson = self.lessons[self.chosen]
        if len(lesson["slides"]) >= MOST_SLIDES:
            raise InputError(f"A lesson has at most {MOST_SLIDES} slides.")
        lesson["slides"].append(copy.deepcopy(slide))
        return lesson


def shelf_of_visitor() -> Shelf:
    if "shelf" not in st.session_state:
        st.session_state["shelf"] = Shelf()
    return st.session_state["shelf"]
