"""A lesson without its key, and the mark by which answers to it are known."""

import hashlib
import json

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
    """Of what is asked. The key, the allowed errors, the titles and the texts may be corrected afterwards."""
    asked = [
        [place, slide["experiment"], slide.get("race"), question.get("expects")]
        + [plain_name(text).rstrip(".?! ") for text in (question["ask"], *question.get("choices", ()))]
        for place, slide in enumerate(lesson["slides"])
        if (question := question_of(slide))
    ]
    alike = json.loads(json.dumps([asked, lesson.get("variants") or None]), parse_int=float)  # 2 is 2.0
    return hashlib.sha256(json.dumps(alike, sort_keys=True).encode()).hexdigest()[:16]
