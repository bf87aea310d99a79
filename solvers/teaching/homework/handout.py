"""A lesson without its key, and the mark by which answers to it are known."""

import hashlib
import json
from typing import Any

from solvers.common.errors import InputError, quoted
from solvers.teaching.lesson import Lesson
from solvers.teaching.questions import KEY, is_marked, question_of
from solvers.teaching.variants import plain_name


def handout(lesson: Lesson) -> Lesson:
    """A lesson that is no homework is handed out whole."""
    if not lesson.get("homework"):
        return lesson
    slides = [
        slide | {"question": {key: each for key, each in question.items() if key not in KEY}}
        if (question := question_of(slide))
        else slide
        for slide in lesson["slides"]
    ]
    return lesson | {"slides": slides}


def without_key(lesson: Lesson) -> list[int]:
    """The slides, counted from 1, whose questions could be marked if they had an answer."""
    questions = enumerate(map(question_of, lesson["slides"]), start=1)
    return [place for place, each in questions if is_marked(each) and each.get("answer") is None]


def has_key(lesson: Lesson) -> bool:
    return any(question_of(slide).get("answer") is not None for slide in lesson["slides"])


def fingerprint(lesson: Lesson) -> str:
    """Of what is asked. The key, the allowed errors, the titles and the texts are no part of it."""
    return _hashed(asked_in(lesson))


def asked_in(lesson: Lesson) -> dict[str, Any]:
    """A hash of the problems, and by slide one for the words of its question and for each choice."""
    problems, words = [], {}
    for place, slide in enumerate(lesson["slides"], start=1):
        if question := question_of(slide):
            texts = (question["ask"], *question.get("choices", ()))
            problems.append([place, slide["experiment"], slide.get("race"), question.get("expects"), len(texts)])
            words[str(place)] = [_hashed(plain_name(text).rstrip(".?! "))[:8] for text in texts]
    return {"problems": _hashed([problems, lesson.get("variants") or None]), "words": words}


def reworded_since(then: Any, title: Any, lesson: Lesson) -> list[int]:
    """The slides whose words differ from those that a file answers. Any other difference is refused."""
    now, foreign = asked_in(lesson), f"It answers another lesson, or other problems than these: {quoted(title)}."
    if not isinstance(then, dict) or then.get("problems") != now["problems"] or not isinstance(then.get("words"), dict):
        raise InputError(foreign)
    changed = {place: words for place, words in now["words"].items() if then["words"].get(place) != words}
    if title != lesson["lesson"] and len(changed) == len(now["words"]):
        raise InputError(f"It answers another lesson, with other questions on the same problems: {quoted(title)}.")
    for place, words in changed.items():
        if not isinstance(before := then["words"].get(place), list) or len(before) != len(words):
            raise InputError(foreign)
        if any(old != new and old in words[1:] for old, new in zip(before[1:], words[1:], strict=True)):
            raise InputError(f"It answers slide {place} with its choices in another order. Put them back to grade it.")
    return list(map(int, changed))


def _hashed(value: Any) -> str:
    alike = json.loads(json.dumps(value), parse_int=float)  # 2 is 2.0
    return hashlib.sha256(json.dumps(alike, sort_keys=True).encode()).hexdigest()[:16]
