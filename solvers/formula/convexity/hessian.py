"""Convexity of a smooth function, from intervals that hold its second derivatives."""

import numpy as np
from numpy.typing import NDArray

from solvers.common.box import Box
from solvers.formula import Function
from solvers.formula.intervals import Interval, enclose

MOST_ROUNDS = 7
MOST_WORK = 400_000  # pieces × steps of the tape × entries of the Hessian
MOST_OPERATIONS = 2000  # rounds × steps of the tape


def hessian_is_semidefinite(function: Function, box: Box) -> bool:
    """The box is cut into pieces until each is proved, a piece is refuted, or a fixed amount of work is spent."""
    steps, size = function.tape.steps, len(box.low)
    used = sorted({operand for step in steps for operand in step.operands if operand < size})
    low, high, work = box.low[None], box.high[None], 0
    for _ in range(min(MOST_ROUNDS, MOST_OPERATIONS // len(steps))):
        work += len(low) * len(steps) * size**2
        if work > MOST_WORK:
            break
        hessian = enclose(function, low, high, order=2).hessian[:, used][:, :, used]
        is_open = ~_all_semidefinite(hessian)
        if not is_open.any():
            return True
        if np.any(np.diagonal(hessian.high, axis1=1, axis2=2) < 0) or not np.isfinite(box.widths[used]).all():
            break
        low, high = low[is_open], high[is_open]
        for _ in range(2):
            shares = (high - low)[:, used] / box.widths[used]
            is_cut = np.arange(size) == np.array(used)[shares.argmax(axis=1), None]
            middle = (low + high) / 2
            low, high = (
                np.vstack([low, np.where(is_cut, middle, low)]),
                np.vstack([np.where(is_cut, middle, high), high]),
            )
    return False


def _all_semidefinite(hessian: Interval) -> NDArray[np.bool_]:
    """For each piece, whether every symmetric matrix within its intervals is positive semidefinite."""
    on_diagonal = np.eye(hessian.low.shape[1], dtype=bool)
    diagonal = hessian.low[:, on_diagonal]
    is_dominant = np.all(diagonal >= (1 + 1e-12) * np.where(on_diagonal, 0, hessian.magnitude).sum(axis=2), axis=1)
    # Scaled to a unit diagonal, the midpoint's least eigenvalue must outweigh the intervals' radii (Weyl's inequality).
    scale = 1 / np.sqrt(diagonal[:, :, None] * diagonal[:, None, :])
    middle = np.where(on_diagonal, 1, scale * (hessian.low + hessian.high) / 2)
    radius = np.where(on_diagonal, 0, scale * (hessian.high - hessian.low) / 2)
    is_usable = np.isfinite(middle + radius).all(axis=(1, 2)) & np.all(diagonal > 0, axis=1)
    is_definite = np.zeros_like(is_usable)
    least = np.linalg.eigvalsh(middle[is_usable])[:, 0]
    is_definite[is_usable] = least > radius[is_usable].sum(axis=2).max(axis=1) + 1e-10
    return is_dominant | is_definite
