"""Gradient descent: search along −g, again and again."""

from collections.abc import Iterator
from typing import Any

from solvers.core.method import Explanation, Line, Method, Task, no_constraints
from solvers.methods.smooth.parts.endings import with_ending
from solvers.methods.smooth.parts.line_search import WolfeSearch, search_options
from solvers.methods.smooth.parts.points import Point
from solvers.methods.smooth.parts.steps import ASK, REPEAT, SEARCH, DescentStep, Direction
from solvers.problems import Optimization


@with_ending
def gradient_descent(task: Task[Optimization], **conditions: Any) -> Iterator[DescentStep]:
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
    options=search_options(curvature=0.1, wolfe="strong"),
    tolerance_on="slope",
    pseudocode=(Line("begin", "x₀ ← the start"), REPEAT, ASK, Line("direction", "d ← −g", 1), SEARCH),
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
