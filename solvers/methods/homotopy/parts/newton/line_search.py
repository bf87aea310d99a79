"""The directions of the Newton methods, and Armijo's rule along them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.lapack import lstsq
from solvers.methods.homotopy.parts.linear_algebra import norm
from solvers.methods.homotopy.parts.units import short_units
from solvers.numerics.backtracking import backtrack
from solvers.problems import Equations

SHORTEST = 0.5**39
ARMIJO = 1e-4  # the fraction of the predicted decrease that a step must deliver


class Move(NamedTuple):
    """A step from `origin` along a direction."""

    origin: Vector
    aim: Vector  # where the full step leads
    size: float  # 1 for the full step; 0 if every trial was refused
    x: Vector
    residual: Vector
    refused: tuple[Vector, ...] = ()
    is_newton: bool = True  # or else Levenberg and Marquardt's

    def in_x(self) -> "Move":
        """Of a move in (x, ε), what is drawn."""
        refused = tuple(trial[:-1] for trial in self.refused)
        return self._replace(origin=self.origin[:-1], aim=self.aim[:-1], x=self.x[:-1], refused=refused)


def full_step(F: Callable[[Vector], Vector], x: Vector, d: Vector) -> Move:
    return Move(x, x + d, 1.0, x + d, F(x + d))


def armijo(
    F: Callable[[Vector], Vector], x: Vector, Fx: Vector, d: Vector, units: Vector, decrease: float = 1.0
) -> Move:
    """The first of 1, ½, ¼, … of d that lowers ‖F/units‖² enough. `decrease` is the predicted relative fall."""

    def is_enough(trial: Move) -> bool:
        ratio = norm(trial.residual / units) / norm(Fx / units)
        return ratio < 1 and ratio**2 <= 1 - 2 * ARMIJO * decrease * trial.size

    accepted, refused = backtrack(lambda size: Move(x, x + d, size, x + size * d, F(x + size * d)), is_enough, SHORTEST)
    return (accepted or Move(x, x + d, 0.0, x, Fx))._replace(refused=tuple(trial.x for trial in refused))


def levenberg_marquardt(jacobian: Matrix, residual: Vector, problem: Equations) -> tuple[Vector, float]:
    """A direction that leads downhill where Newton's fails, and the relative fall of ‖residual‖ that is predicted."""
    n, size, units = len(residual), norm(residual), short_units(problem)
    damped = np.vstack([jacobian * units, np.sqrt(size) * np.eye(n)])
    d = lstsq(damped, np.append(-residual, np.zeros(n))) * units
    return d, -float((residual / size) @ (jacobian @ d / size))
