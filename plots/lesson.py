"""A lesson as the player receives it."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from plots.payload import pack_text


def packed_lesson(lesson: Mapping[str, Any], pictures: Sequence[Mapping[str, Any]]) -> str:
    """`pictures` has, for each slide, its packed `scene`, and its typeset `problem` and `words`."""
    scenes = list(dict.fromkeys(picture["scene"] for picture in pictures))
    slides = [
        {key: slide.get(key) for key in ("title", "text", "step", "question")}
        | {"scene": scenes.index(picture["scene"]), "problem": picture["problem"]}
        for slide, picture in zip(lesson["slides"], pictures, strict=True)
    ]
    words = [each for picture in pictures for each in picture.get("words", {}).items()]
    return pack_text(json.dumps({"title": lesson["lesson"], "slides": slides, "scenes": scenes, "words": words}))
