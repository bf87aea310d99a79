"""Telling an example from the visitor's own problem, and what an example leaves behind on it."""

import re
from collections.abc import Mapping
from typing import Any

from pages.server.titles import LABELS
from solvers.common.wording import counted
from solvers.core.method import TypedMethod
from solvers.problems import structured_class
from solvers.problems.experiment import problem_key
from solvers.problems.tables.columns import row_count
from solvers.registry import FAMILIES, method_in

TUNING = {key: LABELS[key].lower() for key in ("tolerance", "max_steps", "seed")}  # chosen for the example's formula
TUNING |= {"prices": "the first prices", "highest_price": "the highest price"}
SETTING = {"box": "the box", "start": "the start", "subject_to": "the constraints", "terrain": "the terrain"}
TUNING |= {"penalty": "the penalty"}
SETTING |= {"integer": "the whole numbers"}
READINGS = ("jumps",)  # options that say what a formula means, and are not tuned to it
NUMBER = re.compile(r"(?<![\w.])[\d.]+|\s")


def is_example(experiment: Mapping[str, Any]) -> bool:
    return any(are_alike(each.experiment, experiment) for family in FAMILIES for each in family.examples)


def are_alike(example: Mapping[str, Any], experiment: Mapping[str, Any]) -> bool:
    """A draft writes out, for each entry of a vector, the one side or coordinate that an example may give for all."""
    shared = (key for key in ("box", "start") if len(example.get(key, ())) == 1)
    written_out = {key: example[key] * len(experiment.get(key, ())) for key in shared}
    return {**example, **written_out, "format": 1} == {**experiment, "format": 1}


def described(experiment: Mapping[str, Any]) -> str:
    """In a few words, for a list."""
    stated = experiment[kind := problem_key(experiment)]
    if structured := structured_class(experiment):
        return structured.described(stated)
    if isinstance(stated, list):
        stated = "; ".join(each if isinstance(each, str) else each["name"] for each in stated)
    text = counted(stated, "cluster") if kind == "cluster" else stated[:60]
    return text + (f", {counted(row_count(experiment['data']), 'row')}" if "data" in experiment else "")


def differ_in_numbers_only(one: object, other: object) -> bool:
    return NUMBER.sub("", str(one)) == NUMBER.sub("", str(other))


def leftovers(experiment: Mapping[str, Any], example: Mapping[str, Any]) -> dict[str, str]:
    """The settings that are still the example's, and their labels. An option's key is its name after "options."."""
    keys = {key: label for key, label in (SETTING | TUNING).items() if key in experiment}
    left = {key: label for key, label in keys.items() if _values(experiment, key) == _values(example, key)}
    given, method = experiment.get("options", {}), method_in(experiment)
    for option in method.options if method else ():
        if isinstance(option, TypedMethod) or option.name in READINGS:  # they suit any formula
            continue
        if option.name in given and given[option.name] == example.get("options", {}).get(option.name):
            left[f"options.{option.name}"] = f"“{option.label}”"
    return left


def _values(experiment: Mapping[str, Any], key: str) -> object:
    """A new unknown gets a copy of the first one's side and start, which are still the example's."""
    value = experiment.get(key)
    return [each for k, each in enumerate(value) if each not in value[:k]] if isinstance(value, list) else value
