"""Basins of attraction: Newton's method, run from a whole grid of starts at once. Its Jacobians are differences."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix
from solvers.formula import Function
from solvers.formula.python.function import BlackBox
from solvers.formula.tape import Tape
from solvers.methods.homotopy.parts.newton.line_search import ARMIJO

MOST_ITERATIONS = 60
MOST_HALVINGS = 12
MOST_ROOTS = 24
MOST_WORK = 20  # Newton steps for each start, on average
FEW = 2500  # so few starts are spared that limit
NO_ROOT, OTHER_ROOT = -1, -2


def basins(functions: Sequence[Function], starts: Matrix, damped: bool) -> tuple[Matrix, NDArray[np.int_]]:
    """The roots that draw the most starts, and for each start the number of its root."""
    if isinstance(functions[0], BlackBox):
        return _sorted_out(functions, starts, damped)
    parts = tuple((function.tape, tuple(function.constants.items())) for function in functions)
    return _basins(parts, starts.tobytes(), damped)


@lru_cache(maxsize=8)  # a drag of the start leaves the basins as they are
def _basins(
    parts: tuple[tuple[Tape, tuple[tuple[str, float], ...]], ...], packed: bytes, damped: bool
) -> tuple[Matrix, NDArray[np.int_]]:
    functions = [Function(tape, dict(constants)) for tape, constants in parts]
    return _sorted_out(functions, np.frombuffer(packed).reshape(-1, len(parts)), damped)


def _sorted_out(functions: Sequence[Function], starts: Matrix, damped: bool) -> tuple[Matrix, NDArray[np.int_]]:
    scale = np.where(np.ptp(starts, axis=0) > 0, np.ptp(starts, axis=0), np.maximum(abs(starts[0]), 1.0))
    ends = _ends(functions, starts.copy(), scale, damped)
    arrived = np.flatnonzero(np.isfinite(ends).all(axis=1))
    cells, first, counts = np.unique((ends[arrived] / scale).round(4), axis=0, return_index=True, return_counts=True)
    roots: list[Matrix] = []
    for end in ends[arrived[first[np.argsort(-counts)[: 4 * MOST_ROOTS]]]] if len(cells) else ():
        if len(roots) < MOST_ROOTS and all(abs((end - root) / scale).max() > 3e-4 for root in roots):
            roots.append(end)
    roots.sort(key=lambda root: tuple((root / scale).round(3)))
    labels = np.full(len(starts), NO_ROOT)
    labels[arrived] = OTHER_ROOT
    for label, root in enumerate(roots):
        labels[abs((ends - root) / scale).max(axis=1) <= 3e-4] = label
    return np.array(roots).reshape(-1, len(functions)), labels


def _ends(functions: Sequence[Function], x: Matrix, scale: Matrix, damped: bool) -> Matrix:
    """Where each start comes to rest; NaN where it does not."""

    def f(points: Matrix) -> Matrix:
        if isinstance(functions[0], BlackBox):  # true values, never a sketch
            return np.array([[function.value(x) for function in functions] for x in points]).reshape(points.shape)
        return np.column_stack([function.values(*points.T) for function in functions])

    ends, moving, values = np.full_like(x, np.nan), np.arange(len(x)), f(x)
    work = MOST_WORK * len(x)
    for _ in range(MOST_ITERATIONS):
        if len(ends) > FEW and (work := work - len(x)) < 0:
            break
        nudges = 1e-8 * (abs(x) + 1e-2 * scale)
        slopes = [(f(x + nudges * axis) - values) / nudges[:, [i]] for i, axis in enumerate(np.eye(len(scale)))]
        jacobians = np.stack(slopes, axis=2)
        is_regular = np.isfinite(np.linalg.slogdet(jacobians)[1])
        step = np.full_like(x, np.nan)
        step[is_regular] = -np.linalg.solve(jacobians[is_regular], values[is_regular, :, None])[:, :, 0]
        step[~values.any(axis=1)] = 0
        size = abs(step / scale).max(axis=1)
        ends[moving[size < 1e-6]] = (x + step)[size < 1e-6]
        goes_on = (size >= 1e-6) & (size < 1e30)
        moving, x, step, before = moving[goes_on], x[goes_on], step[goes_on], (values[goes_on] ** 2).sum(axis=1)
        if not len(moving):
            break
        values = f(x + step)
        for halvings in range(MOST_HALVINGS + 1 if damped else 0):
            refused = ~((values**2).sum(axis=1) <= (1 - 2 * ARMIJO * 0.5**halvings) * before)
            step[refused] *= 0.5 if halvings < MOST_HALVINGS else np.nan
            values[refused] = f(x[refused] + step[refused])
        x = x + step
    return ends
