"""Nonlinear conjugate gradients: to −g, add β times the last direction."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Phase
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, Task, no_constraints
from solvers.core.options import Choice, Flag
from solvers.methods.smooth.parts.betas import RULES, Iteration
from solvers.methods.smooth.parts.endings import with_ending
from solvers.methods.smooth.parts.line_search import LineSearch, WolfeSearch, search_options
from solvers.methods.smooth.parts.points import Point
from solvers.methods.smooth.parts.steps import ASK, REPEAT, SEARCH, DescentStep, Direction, Restart
from solvers.problems import Optimization

POWELL = 0.2


@with_ending
def conjugate_gradient(task: Task[Optimization], beta: str, restart: bool, **conditions: Any) -> Iterator[DescentStep]:
    line_search, rule = WolfeSearch(task, **conditions), RULES[beta]
    here, last = Point.at_start(task), None  # x, with f(x) and the gradient g; and the last line search
    while here.gradient_norm > task.tolerance:
        g = here.g
        direction = Direction(-g)
        if last:
            # Fletcher and Reeves take β = ‖g‖²/‖last g‖²; Polak and Ribière, β = g·(g − last g)/‖last g‖².
            b = rule.beta(Iteration(last.origin.g, g, last.d, last.s, line_search.wolfe.curvature))
            d = -g + b * (last.s if rule.times_step else last.d)
            reason = reason_to_restart(last, d, b, restart)
            direction = Restart(-g, reason) if reason else ConjugateDirection(d, b, rule.times_step)
        last = line_search(here, direction.d)  # a step size t that meets Wolfe's conditions
        yield DescentStep.of(here, direction, last)
        here = last.end  # x + t·d
    yield DescentStep.of(here)


def reason_to_restart(last: LineSearch, d: Vector, beta: float, by_powell: bool) -> str | None:
    here = last.end
    unit = here.g / here.gradient_norm
    if last.failed:
        return "The last search failed"
    if not np.array_equal(here.active, last.origin.active):
        return "The path has met or left a side of the box"
    if by_powell and (overlap := abs(unit.dot(last.origin.g)) / here.gradient_norm) >= POWELL:
        return f"|g·last g| = {number(overlap, 3)}‖g‖² is past Powell's limit of {POWELL}‖g‖²"
    if not (np.isfinite(d).all() and unit @ d < -1e-10 * here.gradient_norm):  # less than that is rounding
        return f"With β = {number(beta, 3)}, d would not improve f"
    return f"With β = {number(beta, 3)}, d would leave the box" if here.blocked(d).any() else None


@dataclass(frozen=True)
class ConjugateDirection(Direction):
    beta: float
    times_step: bool  # β multiplies the last step, not the last d

    @property
    def is_steepest(self) -> bool:
        return not self.beta

    def tell(self, say: Voice) -> Phase:
        added = f"β = {number(self.beta, 3)} times the last {'step' if self.times_step else 'd'}"
        return Phase("direction", f"To {say['−g']}, add {added}: d = {vector(self.d)}.")

    def report(self) -> dict[str, Any]:
        return {"beta": self.beta}


CONJUGATE_GRADIENT = Method(
    name="conjugate-gradient",
    title="Conjugate gradients",
    solve=conjugate_gradient,
    takes=Optimization,
    needs=(no_constraints,),
    options=(
        Choice(
            "beta",
            "Rule for β",
            "The first six are the classical rules. The hybrids switch between two of them, or blend them.",
            "prp",
            choices={name: f"{name}: {rule.title}" for name, rule in RULES.items()},
        ),
        Flag(
            "restart",
            "Powell's restarts",
            "Go back to −g when |g·last g| ≥ 0.2‖g‖²: far from a right angle.",
            True,
            words=("no restarts", "Powell's restarts"),
        ),
        *search_options(curvature=0.1, wolfe="strong"),
    ),
    tolerance_on="slope",
    pseudocode=(
        Line("begin", "x₀ ← the start; d ← 0"),
        REPEAT,
        ASK,
        Line("direction", "d ← −g + β·d", 1),
        Line("restart", "or, if d is stale, restart: d ← −g", 1),
        SEARCH,
    ),
    explanation=Explanation(
        idea="Gradient descent undoes its own work. Adding $\\beta$ times the last direction to $-g$ makes the "
        "new search keep what the last one gained, at the cost of storing two vectors. On a quadratic, successive "
        "gradients are then at right angles; when they are not, the memory is stale, and Powell's test drops it.",
        guarantee="With exact searches, every rule minimises a convex quadratic in $n$ unknowns in at most $n$ steps. "
        "If the level set is bounded and the gradient Lipschitz, $\\liminf \\|g\\| = 0$ for Dai–Yuan under the weak "
        "conditions, and for Fletcher–Reeves under the strong ones with $\\sigma < 1/2$.",
        failure="Without restarts FR, DY and CD can jam: after a tiny step $\\beta \\approx 1$, so a bad direction "
        "is kept. PRP, HS and LS then give $\\beta \\approx 0$ and recover, but can fail to converge. The hybrids try "
        "to have both virtues.",
        reference="R. Fletcher and C. M. Reeves, Computer Journal 7 (1964); M. J. D. Powell, Mathematical Programming "
        "12 (1977); N. Andrei, New hybrid conjugate gradient algorithms, Encyclopedia of Optimization (2009).",
    ),
)
