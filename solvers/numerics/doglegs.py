"""Paths of straight legs that stand in for the curve of exact trust-region steps. Each has a corner in each row.

The model is g·z + ½ z·Bz, in its own axes, so B is the diagonal of its `curvatures`. Along each path the model only
falls, and the distance from 0 only grows.
"""

import numpy as np

from solvers.common.arrays import Matrix, Vector

SHIFT = 1.5  # times the most negative curvature, is added to them all


def single_dogleg(g: Vector, curvatures: Vector) -> Matrix:
    """Powell's: to the Cauchy point, the model's minimiser along −g; then to its minimiser."""
    length = np.linalg.norm(g)
    downhill = -g / length
    return np.array([0 * g, downhill * length / (downhill @ (curvatures * downhill)), -g / curvatures])


def double_dogleg(g: Vector, curvatures: Vector) -> Matrix:
    """Dennis and Mei's: the second leg aims at η times the minimiser, so that short steps lean towards it too."""
    origin, cauchy, newton = single_dogleg(g, curvatures)
    least = (g @ cauchy) / (g @ newton)  # with a smaller η the path would turn back
    return np.array([origin, cauchy, (0.2 + 0.8 * least) * newton, newton])


def indefinite_dogleg(g: Vector, curvatures: Vector, reach: float) -> Matrix:
    """Zhang and Xu's: the dogleg of B + μI, which has a minimiser; then down the axis that curves down most."""
    axis = int(np.argmin(curvatures))
    shift = max(-SHIFT * curvatures[axis], 1e-12 * abs(curvatures).max(), 1e-12 * float(np.linalg.norm(g)) / reach)
    legs = single_dogleg(g, curvatures + shift)
    return np.vstack([legs, legs[-1] - np.copysign(reach, g[axis]) * np.eye(len(g))[axis]])


def walk(path: Matrix, radius: float) -> tuple[Vector, int]:
    """Where the path leaves the ball, and on which leg, from 1. If it ends inside: its end, and 0."""
    for leg in range(1, len(path)):
        if np.linalg.norm(path[leg]) > radius:
            return to_boundary(path[leg - 1], path[leg] - path[leg - 1], radius), leg
    return path[-1], 0


def to_boundary(inside: Vector, direction: Vector, radius: float) -> Vector:
    """Where a ray from inside the ball leaves it."""
    unit, start = direction / np.linalg.norm(direction), inside / radius
    along = float(start @ unit)
    return radius * (start + (np.sqrt(along**2 + max(0.0, 1 - float(start @ start))) - along) * unit)
