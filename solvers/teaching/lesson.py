"""A lesson: a sequence of slides, each an experiment with a text, a step to stop at, and perhaps a question."""

from collections.abc import Callable, Mapping
from typing import Any

from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.readers import read_list, read_table, read_text, read_whole
from solvers.compare.entries import check_entries
from solvers.compare.race import read_view
from solvers.problems.experiment import MOST_STEPS, check_experiment

FORMAT = 2  # in which $…$ is typeset. A lesson keeps the format that it came in
MOST_SLIDES = 40
MOST_CHOICES = 6
MOST_CHARACTERS = 2000
YOUR_MOVE = "your move"  # the question that is answered by a click on the picture

Lesson = dict[str, Any]
Reader = Callable[[Any, str], Any]


def check_lesson(given: object) -> Lesson:
    if isinstance(given, Mapping) and "format" in given:  # the version explains any key that is not known here
        _read_format(given["format"], "format")
    readers: dict[str, Reader] = {"format": _read_format, "lesson": _read_prose, "slides": _read_slides}
    return {"format": 1} | _read_object(given, "A lesson", readers, needed=("lesson", "slides"))


def check_slide(given: object) -> dict[str, Any]:
    readers: dict[str, Reader] = {
        "title": _read_prose,
        "text": _read_prose,
        "experiment": lambda value, what: check_experiment(value),
        "race": lambda value, what: check_entries(value),
        "clock": lambda value, what: read_view(value, "clock"),
        "layout": lambda value, what: read_view(value, "layout"),
        "step": lambda value, what: read_whole(value, "The step to stop at", 0, MOST_STEPS),
        "question": _read_question,
    }
    slide = _read_object(given, "A slide", readers, needed=("experiment",))
    if slide.get("question") == YOUR_MOVE and ("race" in slide or "step" not in slide):
        raise InputError(f'The question "{YOUR_MOVE}" needs a single run, and a step to stop at.')
    return slide


def _read_object(given: object, what: str, readers: dict[str, Reader], needed: tuple[str, ...]) -> dict[str, Any]:
    present = {key: value for key, value in read_table(given, what).items() if value is not None}
    for key in present:
        if key not in readers:
            raise unknown_name(f"key of {what.lower()}", key, readers)
    for key in needed:
        if key not in present:
            raise InputError(f"{what} needs the key {quoted(key)}.")
    return {key: readers[key](value, f"{what}'s {key}") for key, value in present.items()}


def _read_format(value: Any, what: str) -> int:
    version = read_whole(value, what, 1, 10**9)
    if version > FORMAT:
        raise InputError(f"This lesson has format {version}, but this version of minorant reads up to {FORMAT}.")
    return version


def _read_prose(value: Any, what: str) -> str:
    if len(text := read_text(value, what)) > MOST_CHARACTERS:
        raise InputError(f"{what} has {len(text):,} characters; the limit is {MOST_CHARACTERS:,}.")
    return text


def _read_slides(value: Any, what: str) -> list[dict[str, Any]]:
    listed = read_list(value, what, '[{"experiment": {…}}]')
    if not 1 <= len(listed) <= MOST_SLIDES:
        raise InputError(f"A lesson has from 1 to {MOST_SLIDES} slides, not {len(listed)}.")
    slides = []
    for place, slide in enumerate(listed, start=1):
        try:
            slides.append(check_slide(slide))
        except InputError as error:
            raise InputError(f"Slide {place}: {error}") from None
    return slides


def _read_question(value: Any, what: str) -> str | dict[str, Any]:
    if isinstance(value, str):
        if value != YOUR_MOVE:
            raise InputError(f'A question is "{YOUR_MOVE}", or an object with the key "ask", not {quoted(value)}.')
        return value
    readers: dict[str, Reader] = {
        "ask": _read_prose,
        "choices": lambda value, what: [_read_prose(each, "A choice") for each in read_list(value, what, '["a", "b"]')],
        "answer": lambda value, what: read_whole(value, "The number of the right choice", 1, MOST_CHOICES),
        "why": _read_prose,
    }
    question = _read_object(value, "A question", readers, needed=("ask",))
    count = len(question.get("choices", []))
    if count == 1 or count > MOST_CHOICES:
        raise InputError(f"A question has no choices, or from 2 to {MOST_CHOICES}, not {count}.")
    if (count or "answer" in question) and not 1 <= question.get("answer", 0) <= count:
        raise InputError(f"The question needs the number of its right choice, counted from 1; it has {count} choices.")
    return question


def words_of(slide: Mapping[str, Any]) -> list[str]:
    """Every text of a slide that may hold mathematics."""
    question = slide["question"] if isinstance(slide.get("question"), dict) else {}
    texts = [slide.get("title"), slide.get("text"), question.get("ask"), question.get("why")]
    return [text for text in (*texts, *question.get("choices", ())) if text]
