"""A feasible set that is a ball, read from its constraint."""

import math

import numpy as np

from solvers.numerics.proximal import Length
from solvers.numerics.simple_sets import Ball
from solvers.numerics.split import split_of
from solvers.problems import Optimization


def ball_of(problem: Optimization) -> Ball | None:
    """Such as x² + y² ≤ 1 or norm(x, 1) ≤ 2. It must be the only constraint, and lie within any box."""
    if len(problem.constraints) != 1 or problem.constraints[0].equality:
        return None
    ball, box = _read(problem), problem.box
    if ball is None or not 0 < ball.radius < math.inf:
        return None
    return (
        ball if box is None or (box.holds(ball.centre - ball.radius) and box.holds(ball.centre + ball.radius)) else None
    )


def _read(problem: Optimization) -> Ball | None:
    function, origin = problem.constraints[0].function, np.zeros(problem.size)
    split = split_of(function)
    if split.obstacle or (hessian := split.hessian) is None:
        return None
    slope = split.smooth.subgradient(origin)
    if not split.pieces:
        if not (hessian[0, 0] > 0 and np.array_equal(hessian, hessian[0, 0] * np.eye(problem.size))):
            return None
        centre = -slope / hessian[0, 0] + 0.0
        return Ball(centre, math.sqrt(max(0, -2 * function.value(centre) / hessian[0, 0])), 2)
    if hessian.any() or slope.any() or len(split.pieces) > 1:
        return None
    room, piece = -split.smooth.value(origin), split.pieces[0]
    if split.sizes and np.ptp(split.sizes[0]) == 0:
        return Ball(split.sizes[1], room / split.sizes[0][0], 1)
    if isinstance(piece, Length) and piece.order == 2 and len(piece.places) == problem.size:
        return Ball(piece.centre[np.argsort(piece.places)], room / piece.weight, 2)
    return None
