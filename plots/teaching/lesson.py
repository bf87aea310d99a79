"""A lesson as the player receives it. Of homework, it receives no key."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from plots.delivery.payload import pack_text, show_of
from plots.scene import Scene, Show
from solvers.common.records import Status
from solvers.teaching.homework.handout import asked_in, fingerprint, handout
from solvers.teaching.lesson import Lesson
from solvers.teaching.variants import slides_in, variants_of


def packed_lesson(lesson: Lesson, pictures: Sequence[Mapping[str, Any]]) -> str:
    """`pictures` has an entry for each slide, of each variant in turn.

    It holds the packed `scene`, the typeset `problem` and `words`, and perhaps the `key` of a number or a point.
    """
    scenes = list(dict.fromkeys(picture["scene"] for picture in pictures))
    problems = {line["latex"]: line["svg"] for picture in pictures for line in picture["problem"]}
    given = [slide for variant in variants_of(lesson) for slide in slides_in(handout(lesson), variant)]
    slides = [
        {key: slide.get(key) for key in ("title", "text", "step", "question")}
        | {"scene": scenes.index(picture["scene"]), "problem": [line["latex"] for line in picture["problem"]]}
        | {"key": None if lesson.get("homework") else picture.get("key")}
        for slide, picture in zip(given, pictures, strict=True)
    ]
    count, texts = len(lesson["slides"]), json.dumps(slides)
    words = {text: parts for each in pictures for text, parts in each.get("words", {}).items()}
    packed = {
        "title": lesson["lesson"],
        "homework": fingerprint(lesson) if lesson.get("homework") else None,
        "asked": asked_in(lesson) if lesson.get("homework") else None,
        "variants": [slides[first : first + count] for first in range(0, len(slides), count)],
        "scenes": scenes,
        "problems": list(problems.items()),
        "words": [(text, parts) for text, parts in words.items() if json.dumps(text) in texts],
    }
    return pack_text(json.dumps(packed))


def held_back(scene: Scene) -> Show:
    """For a question of homework: the run ends with the oracle's answer at its last point, and foretells nothing."""
    show, story = show_of(scene), [list(phases) for phases in scene.result.story]
    if story and story[-1][0].line == "ask":
        del story[-1][1:]
    last_frame = max(sum(map(len, story)) - 1, 0)
    for layer in (layer for panel in scene.panels for layer in panel.layers):
        is_ahead = layer.style.tone == "next" and last_frame < scene.last_frame
        layer.marks = [
            mark for mark in layer.marks if mark.since <= last_frame and not (is_ahead and mark.until > last_frame)
        ]
    ending = {"status": Status.BUDGET, "verdict": "Over to you", "message": "The run is shown only up to here."}
    return replace(show, words=show.words | {"story": story, "ending": ending, "moves": None}, last_frame=last_frame)
