"""Variants of a lesson: sets of values for its constants, of which a student's name picks one."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from solvers.common.errors import InputError, quoted
from solvers.common.readers import read_list, read_number, read_point, read_table
from solvers.teaching.questions import question_of

MOST_VARIANTS = 24  # an offline page holds the pictures of them all
SETTING = re.compile(r"\s*([^\s=]+)\s*=\s*([-+−]?[0-9.]+(?:[eE][-+]?[0-9]+)?)\s*")

Variant = dict[str, float]


def read_variants(value: Any, what: str) -> list[Variant]:
    """A list of objects; or text, with a line such as "a = 1, b = 2" for each."""
    if isinstance(value, str):
        value = [_read_line(line) for line in value.splitlines() if line.strip()]
    variants = [
        {name: read_number(each, f"In variant {place}, {name}") for name, each in read_table(row, "A variant").items()}
        for place, row in enumerate(read_list(value, "The list of variants", '[{"a": 1}]', MOST_VARIANTS), start=1)
    ]
    for place, variant in enumerate(variants, start=1):
        read_point(list(variant.values()), f"variant {place}")
        if variant.keys() != variants[0].keys():
            raise InputError(f"Variant {place} sets {', '.join(variant)}, but the first sets {', '.join(variants[0])}.")
    return variants


def _read_line(line: str) -> Variant:
    try:
        settings = [SETTING.fullmatch(part) for part in re.split("[,;]", line.strip(" ,;"))]
        variant = {each[1]: float(each[2].replace("−", "-")) for each in settings if each}
        if len(variant) == len(settings):
            return variant
    except ValueError:
        pass
    raise InputError(f"A variant is written as a = 1, b = 2.5, with each name once; not as {quoted(line)}.")


def written(variants: list[Variant] | str) -> str:
    if isinstance(variants, str):
        return variants
    return "\n".join(", ".join(f"{name} = {value:.15g}" for name, value in each.items()) for each in variants)


def check_use(lesson: Mapping[str, Any]) -> None:
    """A name that changes nothing is a misspelling, which would give the whole class the same problem."""
    for name, value in variants_of(lesson)[0].items():
        constants = (slide["experiment"].get("constants", {}) for slide in lesson["slides"])
        is_quoted = any(_varied(slide, {name: value}) != slide for slide in lesson["slides"])
        if not is_quoted and not any(name in each for each in constants):
            raise InputError(f"The variants set {name}, but no slide has that constant, or [[{name}]] in its words.")


def variants_of(lesson: Mapping[str, Any]) -> list[Variant]:
    """At least one. In class, only the first is shown."""
    variants = lesson.get("variants") or [{}]
    return variants if lesson.get("homework") else variants[:1]


def plain_name(name: str) -> str:
    """Without what differs between two typings of it: capitals, spaces, and the keyboard's way with accents."""
    return " ".join(unicodedata.normalize("NFKC", name).lower().split())


def variant_for(name: str, count: int) -> int:
    """Counted from 0, by the hash FNV-1a. plots/player/teaching/sheet.js must agree."""
    code = 0x811C9DC5
    for byte in plain_name(name).encode():
        code = (code ^ byte) * 0x01000193 % 2**32
    return (code ^ code >> 16) % count


def slides_in(lesson: Mapping[str, Any], variant: Variant) -> list[dict[str, Any]]:
    return [_varied(slide, variant) for slide in lesson["slides"]]


def _varied(slide: Mapping[str, Any], variant: Variant) -> dict[str, Any]:
    def filled(words: Any) -> Any:
        if isinstance(words, list):
            return list(map(filled, words))
        for name, value in variant.items() if isinstance(words, str) else ():
            words = words.replace(f"[[{name}]]", f"{value:.15g}")
        return words

    varied = {key: filled(each) if key in ("title", "text") else each for key, each in slide.items()}
    if constants := slide["experiment"].get("constants"):
        constants = {name: variant.get(name, value) for name, value in constants.items()}
        varied["experiment"] = slide["experiment"] | {"constants": constants}
    if question := question_of(slide):
        varied["question"] = {key: each if key == "answer" else filled(each) for key, each in question.items()}
    return varied
