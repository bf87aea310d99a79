"""Newton's method: x ← x − F′(x)⁻¹F(x), or with damping, the first of 1, ½, ¼, … of that step which lowers ‖F‖."""

from typing import Any

import numpy as np

from solvers.common.records import Step, Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Flag
from solvers.core.oracle import no_value_at
from solvers.methods.homotopy.newton_minimum import newton_minimum, only_a_box
from solvers.methods.homotopy.parts.linear_algebra import norm, solve_or_none
from solvers.methods.homotopy.parts.newton.line_search import armijo, full_step
from solvers.methods.homotopy.parts.newton.newton_step import (
    PATH_METHOD,
    NewtonStep,
    cycle_or_divergence,
    defined_at,
    finite_jacobian,
    no_descent,
    singular_at,
    solved,
)
from solvers.methods.homotopy.parts.newton.root_test import RootTest
from solvers.methods.homotopy.parts.units import equation_units
from solvers.problems import Equations, Optimization


def newton(task: Task[Equations], damped: bool) -> Steps[NewtonStep]:
    F, F_prime, x = task.oracle.residual, task.oracle.jacobian, task.problem.start
    Fx, visited, test = defined_at(x, F(x)), [x], RootTest(task, F_prime)
    yield NewtonStep(x=x, value=norm(Fx))
    while not test.passes(x, Fx):  # until both ‖F(x)‖ and Newton's step are small
        if ending := cycle_or_divergence(norm(Fx), visited):
            return ending
        d = solve_or_none(J := finite_jacobian(x, F_prime(x)), -Fx)  # F(x) + F′(x)·d = 0
        if d is None:
            return singular_at(x)
        move = armijo(F, x, Fx, d, equation_units(task.problem)) if damped else full_step(F, x, d)
        if not move.size:
            return no_descent(test, x, Fx, instead=PATH_METHOD)
        if np.isnan(move.residual).any():
            return no_value_at(move.x, "F")
        yield NewtonStep(x=move.x, value=norm(move.residual), move=move, before=norm(Fx), jacobian=J)
        x, Fx = move.x, move.residual
        visited.append(x)
    return solved(test, x, Fx)


def _on_either(task: Task[Any], damped: bool) -> Steps[Step]:
    return (newton_minimum if isinstance(task.problem, Optimization) else newton)(task, damped)


NEWTON = Method(
    name="newton",
    title="Newton's method",
    solve=_on_either,
    takes=(Equations, Optimization),
    needs=(only_a_box,),
    options=(
        Flag(
            "damped",
            "Damped",
            "Halve each step until it lowers ‖F‖; when minimising, until it lowers f.",
            False,
            words=("undamped", "damped"),
        ),
    ),
    tolerance=1e-9,
    tolerance_on="residual",
    max_steps=200,
    pseudocode=(
        Line("begin", "x ← the start"),
        Line("repeat", "repeat"),
        Line("aim", "solve F(x) + F′(x)·d = 0", 1),
        Line("move", "x ← x + d (damped: halve d)", 1),
        Line("stop", "until ‖F(x)‖ and d are small"),
    ),
    explanation=Explanation(
        idea="Replace $F$ by its tangent, and jump to the root of that. The colours are the basins of attraction: each "
        "start is painted by the root at which the method ends from there. Near a root they are solid; where they "
        "meet, the least change of the start changes the answer. To minimise $f$, it solves $F = \\nabla f = 0$.",
        guarantee="From close enough to a root with a regular Jacobian, the number of correct digits doubles at each "
        "step. With damping, $\\lVert F \\rVert$ falls at every step, with very large or small equations in "
        "their own units.",
        failure="Where the Jacobian is nearly singular the tangent throws it far away, and it may cycle or diverge. "
        "With damping it can come to rest at a local minimum of $\\lVert F \\rVert$ that is no root.",
        reference="J. M. Ortega and W. C. Rheinboldt, Iterative Solution of Nonlinear Equations in Several Variables "
        "(1970).",
    ),
)
