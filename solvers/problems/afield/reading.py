"""The keys that state these problems: a task and its fields. Rows stay as typed until the problem is built."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.readers import read_list, read_number, read_table, read_text

LONGEST_TEXT = 6000  # so that any of them fits in a link


class Field(NamedTuple):
    label: str
    hint: str
    form: Literal["rows", "line", "number"] = "rows"
    usual: str = ""  # what an empty number means


class Form(NamedTuple):
    title: str
    fields: dict[str, Field]


PENALTY = Field(
    "Penalty",
    "The weight of the constraints in the energy. If empty it is 1, and is doubled until a solution is found.",
    "number",
    "automatic",
)
NUMBERS = Field("Numbers", "whole numbers, such as 7 5 4 3 1", "line")
# By key, then by task. The first task is meant where none is named.
FORMS: dict[str, dict[str, Form]] = {
    "hopfield": {
        "bisect": Form(
            "Bisect a graph",
            {
                "edges": Field("Edges", "One a line: `A B`, or with a weight, `A B 2`. `C` is a lone node."),
                "penalty": PENALTY,
            },
        ),
        "tour": Form("Travelling salesman", {"cities": Field("Cities", "One a line: `name x y`."), "penalty": PENALTY}),
        "assign": Form(
            "Quadratic assignment",
            {
                "flows": Field("Flows", "One a line: `from to amount`."),
                "sites": Field("Sites", "One a line: `name x y`."),
                "penalty": PENALTY,
            },
        ),
    },
    "grid": {
        "walk": Form(
            "Walk on a grid",
            {
                "cells": Field("Cells", "A cost, `#` wall, `S` start, `G` goal, or `G5`, an exit that costs 5."),
                "slip": Field("Slip", "The chance that a move goes in a random direction.", "number", "0"),
            },
        )
    },
    "search": {
        "schedule": Form(
            "Schedule tasks",
            {
                "tasks": Field("Tasks", "One a line: `roof 3 after walls uses crew 2`."),
                "resources": Field("Resources", "resources: crew 3; crane 1", "line"),
            },
        ),
        "select": Form(
            "Select features",
            {
                "target": Field("Target", "target: the last column", "line"),
                "price": Field("Price", "It is added to the error for each column that is used.", "number", "0"),
            },
        ),
    },
    "reduce": {
        "partition": Form("Partition", {"numbers": NUMBERS}),
        "3-partition": Form("3-partition", {"numbers": NUMBERS}),
        "3-sat": Form("3-SAT", {"clauses": Field("Clauses", "a b -c; -a c d", "line")}),
        "clique": Form(
            "Clique",
            {"edges": Field("Edges", "A B; B C; A C", "line"), "size": Field("Size", "Of the clique.", "number", "3")},
        ),
    },
}


def task_in(key: str, stated: Mapping[str, Any]) -> str:
    return stated.get("task") or next(iter(FORMS[key]))


def read_form(value: Any, key: str) -> dict[str, Any]:
    given = {name: entry for name, entry in read_table(value, key).items() if entry is not None}
    if (task := read_text(task_in(key, given), f"'task' in {key}")) not in FORMS[key]:
        raise unknown_name(f"task of {key}", task, FORMS[key])
    fields = FORMS[key][task].fields
    for name in given:
        if name not in ("task", *fields):
            raise unknown_name(f"key of the task {task}", name, fields)
    return {name: task if name == "task" else _read(entry, name, fields[name]) for name, entry in given.items()}


def _read(value: Any, name: str, field: Field) -> float | str:
    if field.form == "number":
        return read_number(value, f"The {name}")
    if not isinstance(value, str):
        rows = map(_written, read_list(value, name, '[["A", "B"], ["B", "C"]], or text', LONGEST_TEXT // 4))
        value = ("\n" if field.form == "rows" else "; ").join(rows)
    if len(value) > LONGEST_TEXT:
        raise InputError(f"The text of the {name} has {len(value):,} characters; the limit is {LONGEST_TEXT:,}.")
    return value


def _written(row: Any) -> str:
    cells = row if isinstance(row, list | tuple) else [row]
    if not all(isinstance(cell, str | int | float) for cell in cells):
        raise InputError(f"A row holds names and numbers, not {quoted(row)}.")
    return (", " if any(" " in str(cell) for cell in cells) else " ").join(map(str, cells))
