"""A typed problem, read as a linear program: minimise costs·x + offset over a region."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from solvers.common.arrays import Mask, Places, Vector
from solvers.common.errors import InputError, quoted
from solvers.common.region import Region
from solvers.common.wording import counted, listed
from solvers.problems.optimization import Optimization

MOST_UNKNOWNS, MOST_ROWS = 300, 600


def linearity(problem: Optimization) -> str | None:
    """What keeps it from being such a program, to follow the name of a method or a key."""
    if problem.size > MOST_UNKNOWNS or len(problem.constraints) > MOST_ROWS:
        return f"takes at most {MOST_UNKNOWNS} unknowns and {MOST_ROWS} rows of constraints"
    if problem.objective.affine() is None:
        return "needs a linear objective, such as 3x + 2y"
    for (function, _), (place, text) in zip(problem.constraints, problem.origins, strict=True):
        if function.affine() is None:
            return f"needs linear constraints, and constraint {place}, {quoted(text)}, is not linear"
    return None


@dataclass(frozen=True)
class Program:
    variables: tuple[str, ...]
    sense: int
    costs: Vector
    offset: float
    region: Region  # with a row for each of the problem's; one with ≥ is turned round
    numbers: Places  # of the typed constraint that each row comes from, counted from 1
    row_names: tuple[str, ...]

    @classmethod
    def of(cls, problem: Optimization) -> "Program":
        planes = [each.affine() for each in (problem.objective, *(function for function, _ in problem.constraints))]
        slopes = np.array([each[0] for each in planes if each])
        offsets = np.array([each[1] for each in planes if each])
        endless = np.full(problem.size, math.inf)
        low, high = (problem.box.low, problem.box.high) if problem.box else (-endless, endless)
        are_equalities = np.array([each.equality for each in problem.constraints], dtype=bool)
        region = Region(slopes[1:], 0.0 - offsets[1:], are_equalities, low, high, problem.must_be_whole)
        numbers = np.array([place for place, _ in problem.origins], dtype=np.intp)
        names = tuple(
            f"constraint {place}" + f", row {i - list(numbers).index(place) + 1}" * int((numbers == place).sum() > 1)
            for i, place in enumerate(numbers)
        )
        return cls(problem.variables, problem.sense, slopes[0], float(offsets[0]), region, numbers, names)

    def rows_of(self, relax: Sequence[int]) -> Mask:
        count = int(self.numbers.max(initial=0))
        for place in relax:
            if place > count:
                there = f"subject_to has only {counted(count, 'constraint')}" if count else "there is no subject_to"
                raise InputError(f"relax names constraint {place}, but {there}.")
        return np.isin(self.numbers, relax)

    def within(self, rows: Mask) -> tuple[Region, Places]:
        """The region of these rows, and those that are still rows in it: one such as x ≥ 0 becomes an end."""
        region = self.region
        low, high, left = region.low.copy(), region.high.copy(), []
        for i in np.flatnonzero(rows):
            used, limit = np.flatnonzero(region.rows[i]), region.limits[i]
            j = used[0] if len(used) == 1 else None
            if j is None or Fraction(end := limit / (a := region.rows[i, j])) * Fraction(a) != Fraction(limit):
                left.append(i)
                continue
            if a > 0 or region.are_equalities[i]:
                high[j] = min(high[j], end)
            if a < 0 or region.are_equalities[i]:
                low[j] = max(low[j], end + 0.0)
        whole, kept = region.are_whole, np.array(left, dtype=np.intp)
        ends = np.where(whole, np.ceil(low), low) + 0.0, np.where(whole, np.floor(high), high) + 0.0
        return Region(region.rows[kept], region.limits[kept], region.are_equalities[kept], *ends, whole), kept

    @cached_property
    def whole(self) -> Region:
        """With every row."""
        return self.within(np.ones(len(self.numbers), dtype=bool))[0]

    def no_dearer_than(self, cost: float) -> Region:
        """Its ends hold every feasible point that costs no more, and so the optimum if this is a feasible cost."""
        limit = cost - self.offset + 1e-6 * (abs(cost) + abs(self.offset))
        return self.whole.with_row(self.costs, limit).narrowed()

    def listed(self, rows: Places | Mask) -> str:
        """constraints 1, 2 and 4."""
        numbers = [str(each) for each in dict.fromkeys(self.numbers[rows].tolist())]
        return f"constraint{'s' * (len(numbers) > 1)} {listed(numbers)}"
