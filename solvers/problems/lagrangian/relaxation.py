"""A problem that is easy but for some shared constraints, load ≤ limit.

Put a price v on each of those, and the rest comes apart into blocks, each of which makes its cheapest choice:

    q(v) = min over plans of  cost + v·(load − limits).

q is concave and below the true minimum. The cheapest plan's excess, load − limits, is a supergradient of q.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.rounding import EPSILON
from solvers.common.wording import number


@dataclass(frozen=True, eq=False)
class Column:
    """One block's choice. A plan's x, cost and load are the sums of its columns'."""

    block: int
    x: Vector  # in all the unknowns of the whole problem, with 0 for those of other blocks
    cost: float  # as it is minimised
    load: Vector  # on each relaxed constraint
    name: str = ""
    is_ray: bool = False  # a direction in which the block can go on for ever

    @cached_property
    def key(self) -> tuple[int, bool, bytes]:
        return self.block, self.is_ray, (self.x + 0.0).tobytes()


class Plan(NamedTuple):
    """A choice for every block, or a blend of such plans."""

    columns: tuple[Column, ...]
    weights: Vector
    cost: float
    excess: Vector  # load less limits

    @property
    def x(self) -> Vector:
        return self.weights @ np.array([column.x for column in self.columns])

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns if column.name]

    def priced(self, prices: Vector) -> float:
        """The height of its cut; for the cheapest plan at these prices, that is q."""
        return self.cost + float(prices @ self.excess)


class Relaxation(ABC):
    """A subclass sets these attributes, and writes `cheapest`."""

    price_names: tuple[str, ...]  # the unknowns of the dual
    row_names: tuple[str, ...]  # what each is the price of
    limits: Vector
    ceilings: Vector  # the highest prices that are tried. If they are too low, the verdict says so
    dearest: float  # no plan costs more, so a q above this shows that no plan keeps the limits
    sense: int = 1  # −1 if the user maximises, so that costs are the negatives of values
    work: int = 2000  # of one call of `cheapest`, in about microseconds; it rations the calls made for pictures
    is_divisible: bool = True  # is a blend of plans itself a plan? If so there is no duality gap

    @abstractmethod
    def cheapest(self, prices: Vector) -> Sequence[Column] | None:
        """A column for each block, from block 0 on, that minimises cost + prices·load. None if there is none."""

    @cached_property
    def are_equalities(self) -> NDArray[np.bool_]:
        """Their prices may be negative."""
        return np.zeros(len(self.limits), dtype=bool)

    @cached_property
    def row_units(self) -> Vector:
        """The size of a typical load on each row."""
        sizes = abs(self.limits)
        return np.where(sizes > 0, sizes, sizes.max(initial=0) or 1.0)

    @property
    def box(self) -> Box:
        return Box(np.where(self.are_equalities, -self.ceilings, 0.0), self.ceilings)

    def blend(self, columns: Sequence[Column], weights: Vector | None = None) -> Plan:
        weights = np.ones(len(columns)) if weights is None else weights
        cost, load = weights @ [each.cost for each in columns], weights @ np.array([each.load for each in columns])
        return Plan(tuple(columns), weights, float(cost), load - self.limits)

    def overloads(self, plan: Plan) -> Vector:
        """By how much it misses each limit; 0 where that is only rounding."""
        misses = np.where(self.are_equalities, abs(plan.excess), plan.excess)
        return np.where(misses > 1e-8 * self.row_units, misses, 0.0)

    def rounding(self, plan: Plan, prices: Vector) -> float:
        """The most by which the arithmetic can have moved the height of a plan's cut."""
        sizes = sum(abs(each.cost) + abs(prices) @ abs(each.load) for each in plan.columns)
        count = len(prices) + len(plan.columns) + len(plan.columns[0].x) + 4
        return count * EPSILON * float(sizes + abs(prices) @ abs(self.limits))

    def floor(self, plan: Plan, prices: Vector) -> float | None:
        """q less its rounding, given the cheapest plan: a proved bound. None if nothing can be proved."""
        return plan.priced(prices) - 2 * self.rounding(plan, prices)

    def as_plan(self, plan: Plan) -> Plan | None:
        """A true plan made from a plan or a blend, if one can be. A subclass may also mend its overloads."""
        return plan if self.is_divisible or (abs(plan.weights - 1) < 1e-9).all() else None

    def better(self, incumbent: Plan | None, candidate: Plan | None) -> Plan | None:
        """The candidate wins if it gives a true plan that keeps the limits and costs less."""
        plan = candidate and self.as_plan(candidate)
        wins = plan and not self.overloads(plan).any() and (incumbent is None or plan.cost < incumbent.cost)
        return plan if wins else incumbent

    def describe(self, plan: Plan) -> str:
        """To follow "the cheapest plan"."""
        names = plan.names
        taken = f"takes {', '.join(names[:4])}{f' and {len(names) - 4} more' * (len(names) > 4)}, and " * bool(names)
        return f"{taken}costs {number(plan.cost)}"

    def report(self, plan: Plan) -> object:
        """A plan as the result's steps give it."""
        return plan.names

    def entries(self, plan: Plan) -> dict[str, float]:
        """A plan as a table: how much it has of each thing."""
        return {each.name: float(weight) for each, weight in zip(plan.columns, plan.weights, strict=True) if each.name}
