"""Random estimates of a subgradient, whose mean is a subgradient: from a few terms of a sum, or by adding noise."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Vector
from solvers.formula import Function
from solvers.formula.arrays.function import functions_of
from solvers.formula.arrays.nodes import kind_of
from solvers.formula.python.function import BlackBox
from solvers.formula.summands import Summands
from solvers.problems.regression.misfit import Misfit

Chosen = NDArray[np.intp]


class Sum(NamedTuple):
    length: int
    noun: str
    slope: Callable[[Vector, Chosen], Vector]  # of the sum of these terms
    rest: Function | None = None  # such as a penalty, whose slope is taken whole

    def estimate(self, x: Vector, chosen: Chosen) -> Vector:
        sampled = self.length / len(chosen) * self.slope(x, chosen)
        return sampled + self.rest.subgradient(x) if self.rest else sampled


@lru_cache(maxsize=4)
def sum_in(f: Function) -> Sum | None:
    """The rows of a fit; else the longest sum or mean over a vector; else the terms as they were typed."""
    if isinstance(f, BlackBox):
        return None
    if isinstance(f, Misfit):
        is_sum = f.norm in ("l2", "l1", "logistic")
        return Sum(len(f.targets), "row", lambda x, rows: f.on_rows(rows).subgradient(x), f.penalty) if is_sum else None
    reader = Summands(f.variables, f.constants)
    terms = [term for term in reader.of(f.expression) if reader.degree(term.expression)]
    lengths = [reader.shapes.size(each.operands[0]) if kind_of(each) == "total" else 0 for _, each in terms]
    if max(lengths, default=0) > 1:
        weight, total = terms.pop(int(np.argmax(lengths)))
        entries = functions_of(total.operands[0], f.variables, f.constants)
        rest = reader.function(terms) if terms else None
        return Sum(
            len(entries),
            "term",
            lambda x, chosen: weight * np.sum([entries[i].subgradient(x) for i in chosen], axis=0),
            rest,
        )
    part = lru_cache(maxsize=None)(lambda i: reader.function([terms[i]]))
    return (
        Sum(len(terms), "term", lambda x, chosen: np.sum([part(i).subgradient(x) for i in chosen], axis=0))
        if terms[1:]
        else None
    )
