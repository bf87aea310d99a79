"""A student's file of answers, as plots/player/teaching/sheet.js writes it."""

from typing import Any, NamedTuple

from solvers.common.errors import InputError, quoted
from solvers.common.json_text import read_json
from solvers.common.readers import read_list, read_number, read_table, read_text, read_whole
from solvers.teaching.homework.handout import fingerprint, reworded_since
from solvers.teaching.lesson import Lesson
from solvers.teaching.reading import Reader, read_object, read_prose

FORMAT = 1
MOST_BYTES = 500_000
LONGEST_NAME = 100

Given = float | list[float] | str  # a choice's number or a number, a point, or words


class Answers(NamedTuple):
    name: str
    variant: int | None  # counted from 1
    saved: str  # the time, in ISO 8601
    by_slide: dict[int, Given]  # counted from 1
    reworded: list[int]  # the slides whose questions now have other words


def read_answers(content: bytes, lesson: Lesson) -> Answers:
    given = read_json(content, "file", MOST_BYTES)
    if not isinstance(given, dict) or "answers_to" not in given:
        is_lesson = isinstance(given, dict) and "slides" in given
        raise InputError("It is a lesson, not a file of answers." if is_lesson else "It is not a file of answers.")
    if (format := read_whole(given.get("format", FORMAT), "Its format", 1, 10**9)) > FORMAT:
        raise InputError(f"It has format {format}, but this version of minorant reads up to {FORMAT}.")
    is_same = given["answers_to"] == fingerprint(lesson)
    reworded = [] if is_same else reworded_since(given.get("asked"), given.get("lesson"), lesson)
    readers: dict[str, Reader] = {
        "format": lambda value, what: value,
        "answers_to": read_text,
        "asked": lambda value, what: value,
        "lesson": read_prose,
        "name": _read_name,
        "variant": lambda value, what: read_whole(value, what, 1, 10**6),
        "saved": read_prose,
        "answers": _read_by_slide,
    }
    file = read_object(given, "The file", readers, needed=("name", "answers"))
    return Answers(file["name"], file.get("variant"), file.get("saved", ""), file["answers"], reworded)


def _read_name(value: Any, what: str) -> str:
    if not 0 < len((name := read_text(value, what)).strip()) <= LONGEST_NAME:
        raise InputError(f"The student's name must have from 1 to {LONGEST_NAME} characters.")
    return name


def _read_by_slide(value: Any, what: str) -> dict[int, Given]:
    answers: dict[int, Given] = {}
    for slide, given in read_table(value, what).items():
        if not (slide.isascii() and slide.isdigit() and len(slide) < 4) or int(slide) in answers:
            raise InputError(f"Each answer stands once under its slide's number, not under {quoted(slide)}.")
        what = f"The answer to slide {slide}"
        if isinstance(given, list):
            answers[int(slide)] = [read_number(each, what) for each in read_list(given, what, "[1, 2]", 1000)]
        elif given is not None:
            answers[int(slide)] = read_prose(given, what) if isinstance(given, str) else read_number(given, what)
    return answers
