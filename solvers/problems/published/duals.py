"""Two Lagrangian duals that saved links hold as formulas. Any other program gets its dual from `problems.lagrangian`.

Each decision takes one of its options, which has a cost and a load on two shared constraints, Σ load ≤ limit. With
prices (p, q) on the constraints, the decisions come apart: each takes the option that is cheapest at those prices.
The dual function, the total less prices·limits, is concave, and bounds the cost from below. Its slope is the
plan's load less the limits.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.wording import number, vector
from solvers.formula import Function, parse_formula
from solvers.problems import Problem

PRICES = ("p", "q")


class Option(NamedTuple):
    name: str  # empty for doing nothing
    cost: float
    load: tuple[float, float]


class Plan(NamedTuple):
    options: tuple[Option, ...]
    excess: Vector  # load less limits
    sentence: str

    @property
    def choices(self) -> list[str]:
        return [option.name for option in self.options if option.name]


@dataclass(frozen=True)
class Dual:
    decisions: tuple[tuple[Option, ...], ...]
    limits: tuple[float, float]
    verb: str
    excess_name: str
    constraint_names: tuple[str, str]
    option_name: str
    load_name: str
    limit_name: str

    @cached_property
    def formula(self) -> str:
        minima = [", ".join(_affine(option.cost, option.load) for option in options) for options in self.decisions]
        rebate = _affine(0, (-self.limits[0], -self.limits[1]))
        return f"{rebate} + " + " + ".join(f"min({each})" for each in minima)

    @cached_property
    def _function(self) -> Function:
        return parse_formula(self.formula).bind(PRICES, {})

    def plan_at(self, prices: Vector) -> Plan:
        """The cheapest plan at these prices. Of plans that tie, it is the one whose excess is the oracle's slope."""
        slope = self._function.subgradient(prices)

        def excess(options: tuple[Option, ...]) -> Vector:
            return np.sum([option.load for option in options], axis=0) - np.array(self.limits, dtype=float)

        def cost(options: tuple[Option, ...]) -> float:
            return sum(option.cost for option in options)

        options = min(product(*self.decisions), key=lambda plan: (abs(excess(plan) - slope).sum(), cost(plan)))
        names = ", ".join(option.name for option in options if option.name) or "nothing"
        sentence = (
            f"At these prices the cheapest plan {self.verb} {names}, for {number(cost(options))}, "
            f"with {self.excess_name} {vector(excess(options))}: that is f's slope."
        )
        return Plan(options, excess(options), sentence)


def _affine(constant: float, weights: tuple[float, float]) -> str:
    terms = [f"{constant:g}"] * bool(constant)
    terms += [f"{weight:g}{name}" for weight, name in zip(weights, PRICES, strict=True) if weight]
    return " + ".join(terms).replace("+ -", "- ").replace(" 1p", " p").replace(" 1q", " q") or "0"


def _crew(name: str, cost: float, day: float, night: float) -> tuple[Option, Option]:
    return Option("", 0, (0, 0)), Option(name, cost, (-day, -night))


# Hire crews to cover 4 day shifts and 5 night shifts. To cover is to load by a negative amount.
COVERING = Dual(
    (_crew("A", 4, 3, 1), _crew("B", 5, 1, 3), _crew("C", 5, 2, 2), _crew("D", 4, 2, 0)),
    limits=(-4, -5),
    verb="hires",
    excess_name="shortfall",
    constraint_names=("day shifts", "night shifts"),
    option_name="crew",
    load_name="shifts covered",
    limit_name="need",
)

# Send 3 loads from A and 2 from B to T. Bridge N carries 2 and bridge S 1; the long road has no limit.
FLOW = Dual(
    (
        (Option("A–N–T", 3, (3, 0)), Option("A–S–T", 6, (0, 3)), Option("A–T", 12, (0, 0))),
        (Option("B–N–T", 6, (2, 0)), Option("B–S–T", 2, (0, 2)), Option("B–T", 10, (0, 0))),
    ),
    limits=(2, 1),
    verb="routes",
    excess_name="overload",
    constraint_names=("bridge N", "bridge S"),
    option_name="route",
    load_name="loads sent",
    limit_name="capacity",
)


def dual_behind(problem: Problem) -> Dual | None:
    """The problem of choice whose dual function is being maximised, if it is one of these."""
    if problem.sense > 0 or problem.variables != PRICES:
        return None
    typed = problem.formulas[0].expression
    return next((dual for dual in (COVERING, FLOW) if parse_formula(dual.formula).expression == typed), None)
