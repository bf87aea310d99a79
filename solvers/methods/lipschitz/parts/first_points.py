"""The points at which an outer approximation evaluates f before it chooses any itself."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError, quoted
from solvers.common.wording import counted, vector
from solvers.core.options import Points, Text
from solvers.methods.lipschitz.parts.cone_envelope import feasible_start
from solvers.problems import Optimization


@dataclass(frozen=True)
class FewPoints(Text):
    """A list, or one line such as "0, 1; 2, 0.5" or "(0, 1), (2, 0.5)"."""

    def check(self, value: Any) -> Any:
        if isinstance(value, str):
            rows = (re.findall(r"[^\s,]+", row) for row in re.split(r"[;\[\]()]", value.replace("−", "-")))
            try:
                value = [[float(entry) for entry in row] for row in rows if row]
            except ValueError:
                message = f"The option {self.name} must be points such as 0, 1; 2, 0.5, not {quoted(value)}."
                raise InputError(message) from None
        return Points(self.name, self.label, self.help, None).check(value)


FIRST_POINTS = FewPoints(
    "first_points",
    "First points",
    "Points to evaluate after the start, before the method chooses any: such as 0, 1; 2, 0.5.",
    None,
)


def points_to_begin(problem: Optimization, given: list[list[float]] | None) -> list[Vector]:
    """The start, then each point that was given, once."""
    rows = [[entry] for row in given or () for entry in row] if problem.size == 1 else given or []
    for row in rows:
        if len(row) != problem.size:
            sizes = f"{counted(len(row), 'number')}, but the problem has {counted(problem.size, 'unknown')}"
            raise InputError(f"The first point {vector(row)} has {sizes}. Put a semicolon between two points.")
        if not problem.bounds.holds(np.array(row)):
            raise InputError(f"The first point {vector(row)} is outside the box.")
    return [np.array(row) for row in dict.fromkeys(map(tuple, [feasible_start(problem).tolist(), *rows]))]
