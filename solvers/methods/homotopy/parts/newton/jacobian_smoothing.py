"""Newton's method with the smoothed Jacobian and the unsmoothed residual (X. Chen, L. Qi and D. Sun, 1998).

It solves Φ′_ε(x)·d = −Φ(x). So ε only makes the matrix regular, and the step aims at the true solution.
"""

from functools import partial

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Steps
from solvers.core.method import Task
from solvers.methods.homotopy.parts.linear_algebra import norm, solve_or_none
from solvers.methods.homotopy.parts.newton.kinks import jacobian_of, smoothed, symbol_of, units_of_phi, values_of
from solvers.methods.homotopy.parts.newton.line_search import armijo, levenberg_marquardt
from solvers.methods.homotopy.parts.newton.newton_step import (
    NewtonStep,
    defined_at,
    finite_jacobian,
    no_descent,
    solved,
)
from solvers.methods.homotopy.parts.newton.reformulation import Reformulation
from solvers.methods.homotopy.parts.newton.root_test import RootTest
from solvers.problems import Equations

NEAR = 0.5  # with ‖Φ − Φ_ε‖ at most this part of ‖Φ‖, the step leads downhill for ‖Φ_ε‖
PROGRESS = 0.9  # ε is lowered once ‖Φ‖ has fallen to this part of what it was
LEAST_EPSILON = 1e-100  # its square must not vanish


def jacobian_smoothing(task: Task[Equations], epsilon: float, form: str) -> Steps[NewtonStep]:
    oracle, symbol, sharp, smooth = (
        task.oracle,
        symbol_of(task.problem),
        Reformulation(task.problem, form),
        smoothed(task.problem, form),
    )
    phi = oracle.counted(sharp.values)  # only ever at a point at which Φ_ε is counted
    rounded = oracle.counted(lambda epsilon, x: values_of(smooth, np.append(x, epsilon)), "value")
    rounded_jacobian = oracle.counted(lambda epsilon, x: jacobian_of(smooth, np.append(x, epsilon))[:, :-1], "gradient")
    test, units = (
        RootTest(task, oracle.counted(sharp.jacobian, "gradient"), sharp.functions),
        units_of_phi(task.problem),
    )

    def near_enough(epsilon: float, x: Vector, r: Vector) -> float:
        while r.any() and epsilon > LEAST_EPSILON and norm((r - rounded(epsilon, x)) / units) > NEAR * norm(r / units):
            epsilon /= 2
        return epsilon

    x = task.problem.start
    r = defined_at(x, phi(x))
    epsilon, record = near_enough(epsilon, x, r), norm(r / units)
    yield sharp.record(NewtonStep(x=x, value=norm(r), symbol=symbol, epsilon=epsilon))
    while not test.passes(x, r):
        J = finite_jacobian(x, rounded_jacobian(epsilon, x))
        newton = solve_or_none(J, -r)  # the smoothed matrix, and the true residual
        d = levenberg_marquardt(J / units[:, None], r / units, task.problem)[0] if newton is None else newton
        move = armijo(partial(rounded, epsilon), x, rounded(epsilon, x), d, units)._replace(
            is_newton=newton is not None
        )
        if move.size < 1e-9:
            return no_descent(test, x, r, symbol, point=sharp.point(x))
        x, before, r = move.x, norm(r), phi(move.x)
        if (size := norm(r / units)) <= PROGRESS * record:
            epsilon, record = max(min(epsilon / 2, size), LEAST_EPSILON), size
        epsilon = near_enough(epsilon, x, r)
        step = NewtonStep(
            x=x, value=norm(r), move=move, before=before, symbol=symbol, epsilon=epsilon, is_aimed_true=True
        )
        yield sharp.record(step)
    return solved(test, x, r, symbol, sharp.point(x))
