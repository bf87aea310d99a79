"""Gradient descent: search along −g, again and again; or step by a fixed multiple of it."""

from collections.abc import Iterator
from typing import Any

from solvers.common.records import Step, Steps
from solvers.core.method import Explanation, Line, Method, Task, no_constraints
from solvers.core.options import Number
from solvers.methods.smooth.parts.endings import with_ending
from solvers.methods.smooth.parts.fixed_steps import fixed_steps
from solvers.methods.smooth.parts.line_search import WolfeSearch, search_options
from solvers.methods.smooth.parts.points import Point
from solvers.methods.smooth.parts.steps import ASK, REPEAT, DescentStep, Direction
from solvers.problems import Optimization


def gradient_descent(task: Task[Optimization], step: float | None, **conditions: Any) -> Steps[Step]:
    return _by_line_searches(task, **conditions) if step is None else fixed_steps(task, step)


@with_ending
def _by_line_searches(task: Task[Optimization], **conditions: Any) -> Iterator[DescentStep]:
    line_search = WolfeSearch(task, **conditions)
    here = Point.at_start(task)  # x, with f(x) and the gradient g
    while here.gradient_norm > task.tolerance:
        d = -here.g
        search = line_search(here, d)  # a step size t that meets Wolfe's conditions
        yield DescentStep.of(here, Direction(d), search)
        here = search.end  # x + t·d
    yield DescentStep.of(here)


GRADIENT_DESCENT = Method(
    name="gradient-descent",
    title="Gradient descent",
    solve=gradient_descent,
    takes=Optimization,
    needs=(no_constraints,),
    options=(
        Number(
            "step",
            "Fixed step size t",
            "With a number, each step is x − t·g. It converges for t below 2/L, where L is the greatest curvature.",
            None,
            above=0,
            if_empty=lambda settings: "line search",
        ),
        *search_options(curvature=0.1, wolfe="strong"),
    ),
    tolerance_on="slope",
    pseudocode=(
        Line("begin", "x₀ ← the start"),
        REPEAT,
        ASK,
        Line("direction", "d ← −g", 1),
        Line("search", "xₖ₊₁ ← xₖ + t·d; t is searched for, or fixed", 1),
    ),
    explanation=Explanation(
        idea="Go the steepest way down, $-g$, and let a line search say how far. It accepts a step that meets Wolfe's "
        "two conditions: $f$ falls by a fraction $\\rho$ of what the tangent promises, so the step is not too long, "
        "and the slope flattens to a fraction $\\sigma$ of what it was, so it is not too short.",
        guarantee="If $f$ is bounded below and its gradient is Lipschitz, then $g \\to 0$. On a convex quadratic "
        "whose curvatures differ by a factor $\\kappa$, each exact search multiplies the error in $f$ by at most "
        "$((\\kappa - 1)/(\\kappa + 1))^2$.",
        failure="An exact search ends where the new gradient is at right angles to the old, so in a narrow valley the "
        "path zigzags and crawls. At a kink, $-g$ need not lead down at all, and it can stop far from any minimum.",
        reference="A. Cauchy, Comptes Rendus de l'Académie des Sciences 25 (1847); P. Wolfe, SIAM Review 11 (1969).",
    ),
)
