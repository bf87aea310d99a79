"""What a page needs worked out about arrays: their entries, and arrays that would fit a formula which has none."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice, product
from typing import Any

from solvers.common.errors import InputError
from solvers.formula import natural_order
from solvers.formula.errors import Refusal
from solvers.formula.names import CONSTANTS
from solvers.formula.reading.parser import read
from solvers.problems import build_problem
from solvers.problems.constants import FUNCTION_KEYS, RELATION_KEYS, constants_of, texts_of
from solvers.problems.experiment import check_experiment
from solvers.problems.overdetermined import Overdetermined

ROWS, COLUMNS = 40, 10
USUAL_UNKNOWNS = "xwuzv"
USUAL_VECTORS = re.compile("[b-dg-hp-ru-z][0-9]?")
MOST_TRIES = 100


def entries_of(experiment: Mapping[str, Any], name: str, most: int) -> tuple[tuple[int, ...], list[Any] | None]:
    """The shape of a constant, and its entries unless there are more than `most`."""
    array = constants_of(experiment).arrays.get(name)
    return ((), None) if array is None else (array.shape, array.tolist() if array.size <= most else None)


def arrays_that_fit(statement: Mapping[str, Any]) -> dict[str, Any] | None:
    """Constants drawn at random, and perhaps shapes, with which the formulas can be read; or None."""
    try:
        names = _names_in(statement, FUNCTION_KEYS + RELATION_KEYS)
        only_in_constraints = set(names) - set(_names_in(statement, (*FUNCTION_KEYS, "solve")))
    except Refusal:
        return None
    if (unknown := next((name for name in USUAL_UNKNOWNS if name in names), None)) is None:
        return None
    others = [name for name in names if name != unknown]
    choices = [list(_values_for(name, name in only_in_constraints)) for name in others]
    for values in islice(product(*choices), MOST_TRIES):
        constants = dict(zip(others, values, strict=True))
        for shapes in ({}, {"shapes": {unknown: COLUMNS}}):
            with suppress(InputError):
                problem = build_problem(check_experiment({**statement, "constants": constants, **shapes}))
                if unknown in problem.vectors and not isinstance(problem, Overdetermined):
                    return {"constants": {name: each for name, each in constants.items() if each != 1}, **shapes}
    return None


def _names_in(statement: Mapping[str, Any], keys: tuple[str, ...]) -> list[str]:
    relations = texts_of(statement, RELATION_KEYS)
    trees = [
        read(text, is_relation=text in relations, is_list=True, known={}).tree for text in texts_of(statement, keys)
    ]
    return natural_order({node.text for tree in trees for node in tree.walk() if node.kind == "name"} - CONSTANTS)


def _values_for(name: str, is_a_limit: bool) -> Iterator[str | int]:
    """By the look of the name. Limits above 0 leave room at the origin."""
    if re.fullmatch("[A-Z][0-9]?", name):
        yield from (f"randn({rows}, {COLUMNS})" for rows in (ROWS, COLUMNS))
    elif USUAL_VECTORS.fullmatch(name):
        yield from (f"{'1 + rand' if is_a_limit else 'randn'}({size})" for size in (ROWS, COLUMNS))
    yield 1
