"""A homotopy as pictures need it: H = t·hard + (1 − t)·easy, on grids and as programs, and where it is 0."""

from collections.abc import Callable, Sequence

import numpy as np

from plots.geometry import zero_curves
from plots.homotopy.deformation import Deformation, ticks
from plots.program import Program
from plots.scene import Axis
from solvers.common.arrays import Matrix
from solvers.methods.homotopy.parts.units import slope_units
from solvers.problems import Equations


class Blend:
    def __init__(self, problem: Equations, is_newton: bool) -> None:
        self._problem, self._is_newton = problem, is_newton
        self._at_start = problem.residual(problem.start)
        self._units = np.ones(problem.size) if is_newton else slope_units(problem)
        self._goals = [Program.of(function) for function in problem.functions] if problem.size <= 2 else []

    def deformation(self, times: Sequence[float]) -> Deformation:
        def programs(t: float) -> list[Program | None]:
            return [self._program(i, Program((float(t),))) for i in range(len(self._goals))]

        name = "H = F − (1 − t)·F(c)" if self._is_newton else "H = t·F + (1 − t)(x − c)"
        goal = "F, the goal" if self._problem.size == 1 else "at t = 1"
        return Deformation(self._on_grid, times, "correct", name, (goal, 1.0), programs)

    def in_time(self) -> Program | None:
        """In one unknown, H as a function of x and t."""
        return self._program(0, Program.input(1))

    def solutions(self, axes: Sequence[Axis], t_axis: Axis) -> Matrix | None:
        """Curves of points (x, t) at which H = 0, in one or two unknowns. H is linear in t, so x settles t."""
        if len(axes) == 1:
            x, t = ticks(axes[0], 201), ticks(t_axis, 41)
            (hard,), (easy,) = self._ends(x)
            return zero_curves(x, t, easy + t[:, None] * (hard - easy))
        if len(axes) > 2:
            return None
        x, y = (ticks(axis, 121) for axis in axes)
        hard, easy = self._ends(x, y[:, None])
        change = hard - easy
        # Some t serves both equations where these two vectors are parallel.
        curves = zero_curves(x, y, easy[0] * change[1] - easy[1] * change[0], within=0)
        hard, easy = self._ends(*curves.T)
        sizes = np.nan_to_num(np.nanmedian(abs(change), axis=(1, 2)))[:, None] + 1e-300
        change, easy = (hard - easy) / sizes, easy / sizes
        t = -(easy * change).sum(axis=0) / (change**2).sum(axis=0)
        span = t_axis.high - t_axis.low
        is_shown = (abs(t - t_axis.low - span / 2) < 0.7 * span) & ~(abs(np.diff(t, prepend=t[:1])) > span / 2)
        return np.where(is_shown[:, None], np.column_stack([curves, t]), np.nan)

    def _ends(self, *x: Matrix) -> tuple[Matrix, Matrix]:
        """Each equation's values at t = 1, and at t = 0."""
        problem, x = self._problem, tuple(np.broadcast_arrays(*x))
        hard = [function.values(*x) / unit for function, unit in zip(problem.functions, self._units, strict=True)]
        easy = [f - self._at_start[i] if self._is_newton else x[i] - problem.start[i] for i, f in enumerate(hard)]
        return np.array(hard), np.array(easy)

    def _on_grid(self, *x: Matrix) -> Callable[[float], list[Matrix]]:
        hard, easy = self._ends(*x)
        return lambda t: list(t * hard + (1 - t) * easy)

    def _program(self, i: int, t: Program) -> Program | None:
        goal, rest = self._goals[i], t.times(-1.0).plus(1.0)
        if goal is None or not np.isfinite([self._at_start[i], 1 / self._units[i]]).all():
            return None
        if self._is_newton:
            return goal.plus(rest.times(-self._at_start[i]))
        return goal.times(1 / self._units[i]).times(t).plus(Program.input(i).plus(-self._problem.start[i]).times(rest))
