"""Nonlinear conjugate gradients: to −g, add a share β of the last direction."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, Task, no_constraints
from solvers.core.options import Choice, Flag
from solvers.methods.smooth.parts.betas import RULES, Turn
from solvers.methods.smooth.parts.descent import descend
from solvers.methods.smooth.parts.line_search import Wolfe, search_options
from solvers.methods.smooth.parts.points import Point, leaving
from solvers.methods.smooth.parts.steps import ASK, REPEAT, SEARCH, DescentStep, Heading, Move, Restart
from solvers.problems import Optimization

POWELL = 0.2


def conjugate_gradient(task: Task[Optimization], beta: str, restart: bool, **conditions: Any) -> Steps[DescentStep]:
    wolfe, rule = Wolfe.of(**conditions), RULES[beta]

    def steer(here: Point, last: Move | None) -> Heading:
        g = here.g
        if last is None:
            return Heading(-g)
        if last.failed:
            return Restart(-g, "The last search failed")
        if not np.array_equal(here.held, last.origin.held):
            return Restart(-g, "The path has met or left a wall")
        overlap = abs(float(g / here.steepness @ last.origin.g)) / here.steepness
        if restart and overlap >= POWELL:
            return Restart(-g, f"|g·last g| = {number(overlap, 3)}‖g‖² is past Powell's limit of {POWELL}‖g‖²")

        share = float(rule.beta(Turn(last.origin.g, g, last.heading.d, last.s, wolfe.curvature)))
        memory = share * (last.s if rule.times_step else last.heading.d)
        d = -g + memory
        # Where the two parts cancel, what is left of d is rounding.
        if not (np.isfinite(d).all() and g / here.steepness @ d < -1e-10 * here.steepness):
            return Restart(-g, f"With β = {number(share, 3)}, d would not improve f")
        if leaving(task.problem.box, here.x, d).any():
            return Restart(-g, f"With β = {number(share, 3)}, d would leave the box")
        return ConjugateHeading(d, share, memory, "step" if rule.times_step else "d")

    return descend(task, wolfe, steer)


@dataclass(frozen=True)
class ConjugateHeading(Heading):
    beta: float
    memory: Vector  # d = −g + memory
    remembers: str  # what β multiplies

    @property
    def is_steepest(self) -> bool:
        return not self.beta

    def tell(self, say: Voice) -> Phase:
        added = f"β = {number(self.beta, 3)} times the last {self.remembers}"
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
        Flag("restart", "Powell's restarts", "Go back to −g when successive gradients are not at right angles.", True),
        *search_options(curvature=0.1, wolfe="strong"),
    ),
    pseudocode=(
        Line("begin", "x ← the start; d ← 0"),
        REPEAT,
        ASK,
        Line("direction", "d ← −g + β·d", 1),
        Line("restart", "or, if d is stale, restart: d ← −g", 1),
        SEARCH,
    ),
    explanation=Explanation(
        idea="Gradient descent undoes its own work. Adding a share $\\beta$ of the last direction to $-g$ makes the "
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
