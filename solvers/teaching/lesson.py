"""A lesson: a sequence of slides, each an experiment with a text, a step to stop at, and perhaps a question."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from solvers.common.errors import InputError
from solvers.common.readers import read_flag, read_format, read_list, read_whole
from solvers.compare.entries import check_entries
from solvers.compare.race import read_view
from solvers.problems.experiment import MOST_STEPS, check_experiment
from solvers.teaching.questions import YOUR_MOVE, question_of, read_question
from solvers.teaching.reading import Reader, read_object, read_prose
from solvers.teaching.variants import check_use, read_variants

__all__ = ["FORMAT", "MOST_SLIDES", "YOUR_MOVE", "Lesson", "check_lesson", "check_slide", "words_of"]

FORMAT = 2  # in which $…$ is typeset. A lesson keeps the format that it came in
MOST_SLIDES = 40

Lesson = dict[str, Any]


def check_lesson(given: object) -> Lesson:
    if isinstance(given, Mapping) and "format" in given:  # the version explains any key that is not known here
        _read_format(given["format"], "format")
    is_homework = isinstance(given, Mapping) and given.get("homework") is True
    readers: dict[str, Reader] = {
        "format": _read_format,
        "lesson": read_prose,
        "homework": read_flag,
        "variants": read_variants,
        "slides": partial(_read_slides, needs_key=not is_homework),
    }
    lesson = {"format": 1} | read_object(given, "A lesson", readers, needed=("lesson", "slides"))
    check_use(lesson)
    return lesson


def check_slide(given: object, needs_key: bool = True) -> dict[str, Any]:
    readers: dict[str, Reader] = {
        "title": read_prose,
        "text": read_prose,
        "experiment": lambda value, what: check_experiment(value),
        "race": lambda value, what: check_entries(value),
        "clock": lambda value, what: read_view(value, "clock"),
        "layout": lambda value, what: read_view(value, "layout"),
        "step": lambda value, what: read_whole(value, "The step to stop at", 0, MOST_STEPS),
        "question": lambda value, what: read_question(value, needs_key),
    }
    slide = read_object(given, "A slide", readers, needed=("experiment",))
    if slide.get("question") == YOUR_MOVE and ("race" in slide or "step" not in slide):
        raise InputError(f'The question "{YOUR_MOVE}" needs a single run, and a step to stop at.')
    if "race" in slide and isinstance(question_of(slide).get("answer"), dict):
        raise InputError("An answer can be taken from a single run, but not from a race.")
    return slide


def _read_format(value: Any, what: str) -> int:
    return read_format(value, what, "lesson", FORMAT)


def _read_slides(value: Any, what: str, needs_key: bool) -> list[dict[str, Any]]:
    listed = read_list(value, what, '[{"experiment": {…}}]')
    if not 1 <= len(listed) <= MOST_SLIDES:
        raise InputError(f"A lesson has from 1 to {MOST_SLIDES} slides, not {len(listed)}.")
    slides = []
    for place, slide in enumerate(listed, start=1):
        try:
            slides.append(check_slide(slide, needs_key))
        except InputError as error:
            raise InputError(f"Slide {place}: {error}") from None
    return slides


def words_of(slide: Mapping[str, Any]) -> list[str]:
    """Every text of a slide that may hold mathematics."""
    question = question_of(slide)
    texts = [slide.get("title"), slide.get("text"), question.get("ask"), question.get("why")]
    return [text for text in (*texts, *question.get("choices", ())) if text]
