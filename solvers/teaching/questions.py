"""A slide's question: a click on the picture, an open question, a choice, a number or a point."""

from collections.abc import Mapping
from typing import Any

from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.readers import read_list, read_number, read_point, read_positive, read_whole
from solvers.problems.experiment import MOST_STEPS
from solvers.teaching.reading import Reader, read_object, read_prose

MOST_CHOICES = 6
YOUR_MOVE = "your move"  # the question that is answered by a click on the picture
NUMBER, POINT = EXPECTED = ("number", "point")
KEY = ("answer", "why")  # what a handout leaves out

Question = dict[str, Any]


def read_question(value: Any, needs_key: bool) -> str | Question:
    if isinstance(value, str):
        if value != YOUR_MOVE:
            raise InputError(f'A question is "{YOUR_MOVE}", or an object with the key "ask", not {quoted(value)}.')
        return value
    readers: dict[str, Reader] = {
        "ask": read_prose,
        "choices": lambda value, what: [read_prose(each, "A choice") for each in read_list(value, what, '["a", "b"]')],
        "expects": _read_expected,
        "answer": lambda value, what: value,
        "within": lambda value, what: read_positive(value, "The allowed error"),
        "why": read_prose,
    }
    question = read_object(value, "A question", readers, needed=("ask",))
    return _with_numbers(question, needs_key) if "expects" in question else _with_choices(question, needs_key)


def _read_expected(value: Any, what: str) -> str:
    if not isinstance(value, str) or value not in EXPECTED:
        raise unknown_name("kind of answer", value, EXPECTED)
    return value


def _with_choices(question: Question, needs_key: bool) -> Question:
    count = len(question.get("choices", []))
    if count == 1 or count > MOST_CHOICES:
        raise InputError(f"A question has no choices, or from 2 to {MOST_CHOICES}, not {count}.")
    if "within" in question:
        raise InputError('"within" goes with "expects": "number" or "point".')
    if "answer" in question:
        question["answer"] = read_whole(question["answer"], "The number of the right choice", 1, MOST_CHOICES)
    if ((count and needs_key) or "answer" in question) and not 1 <= question.get("answer", 0) <= count:
        raise InputError(f"The question needs the number of its right choice, counted from 1; it has {count} choices.")
    return question


def _with_numbers(question: Question, needs_key: bool) -> Question:
    if question.get("choices"):
        raise InputError(f"A question that expects a {question['expects']} has no choices.")
    if "answer" in question:
        question["answer"] = _read_answer(question["answer"], "The answer")
    elif needs_key:
        raise InputError("The question needs its answer: a number, a formula, or a quantity of the run.")
    return question


def _read_answer(value: Any, what: str) -> Any:
    if isinstance(value, Mapping):
        readers: dict[str, Reader] = {
            "of": read_prose,
            "step": lambda value, what: read_whole(value, "The answer's step", 0, MOST_STEPS - 2),
        }
        return read_object(value, what, readers, needed=("of",))
    if isinstance(value, str):
        return read_prose(value, what)
    return read_point(value, what) if isinstance(value, list | tuple) else read_number(value, what)


def question_of(slide: Mapping[str, Any]) -> Question:
    """Empty, unless it is asked in words."""
    return slide["question"] if isinstance(slide.get("question"), dict) else {}


def is_marked(question: Mapping[str, Any]) -> bool:
    """An open question is left to the lecturer."""
    return bool(question.get("choices") or question.get("expects"))
