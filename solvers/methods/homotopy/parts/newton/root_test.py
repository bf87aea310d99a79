"""The stopping test of every method that seeks one root. A small residual alone shows nothing: 1/x has no root."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from solvers.common.lapack import lstsq
from solvers.core.method import Task
from solvers.formula import Function
from solvers.formula.intervals import enclose
from solvers.methods.homotopy.parts.linear_algebra import norm
from solvers.problems import Equations


class RootTest:
    """‖F‖ is within the tolerance, and Newton's step is short; or each equation is 0 as nearly as rounding can tell.

    Newton's step is the same in whatever units the equations are typed, so it holds each to its own scale.
    """

    def __init__(
        self, task: Task[Equations], jacobian: Callable[[Any], Any], functions: Sequence[Function] = ()
    ) -> None:
        self._task, self._jacobian, self._functions = task, jacobian, functions or task.problem.functions
        self.tolerance, self._last_size = task.tolerance, math.inf

    def passes(self, x: Any, residual: Any) -> bool:
        """x may be complex."""
        size, task = norm(residual), self._task
        has_stalled, self._last_size = size > self._last_size / 2, size
        if size == 0 or (size <= task.tolerance and self._is_step_short(x, residual)):
            return True
        is_tiny = size < 1e-12 * max(task.problem.scale.functions)
        return (has_stalled or is_tiny) and self.is_rounding(x, residual)

    def is_rounding(self, x: Any, residual: Any) -> bool:
        """Is the residual no more than its own rounding error? A tolerance that the user gave must be met too."""
        task, size = self._task, norm(residual)
        is_small = size <= (
            task.tolerance if task.tolerance_is_given else max(1e-5 * max(task.problem.scale.functions), 1e-5)
        )
        # Far from the start the equations can be much steeper than their scale says, as r³ = 10²³ is.
        if not is_small and (task.tolerance_is_given or not size <= 1e-12 * self._size_at_start):
            return False
        errors = 4e-16 * np.nan_to_num(abs(self._jacobian(x)), posinf=0) @ abs(x)
        if is_small and not x.imag.any():  # an enclosure can span a jump, so it excuses only a small residual
            widths = [enclose(function, x.real[None], x.real[None]).value.width[0] for function in self._functions]
            errors += np.nan_to_num(np.array(widths), posinf=0)
        return bool((abs(residual) <= errors).all())

    @cached_property
    def _size_at_start(self) -> float:
        problem = self._task.problem
        with self._task.oracle.uncounted():
            size = norm(problem.residual(problem.start))
        return size if math.isfinite(size) else 0.0

    def _is_step_short(self, x: Any, residual: Any) -> bool:
        lengths, fraction = self._task.problem.scale.short_lengths, math.sqrt(self._task.tolerance_for("ratio"))
        short = fraction * np.minimum(abs(x), lengths) + fraction**2 * np.minimum(lengths, 1) + 1e-15 * abs(x)
        scaled = np.nan_to_num(self._jacobian(x) * short, posinf=0, neginf=0)
        rows = abs(scaled).max(axis=1) + 1e-300
        if not (abs(residual) <= len(x) * rows).all():
            return False
        step = lstsq(scaled / rows[:, None], residual / rows)  # the Jacobian may be singular
        return bool(abs(step).max() <= 1 and norm((scaled @ step - residual) / rows) <= norm(residual / rows) / 2)
