"""Linear algebra that survives singular matrices, and very large or small numbers."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector


def solve_or_none(matrix: Matrix, right_side: Vector) -> Vector | None:
    """None where the equations have no single, finite solution."""
    try:
        solution: Vector = np.linalg.solve(matrix, right_side)  # type: ignore[assignment]
    except np.linalg.LinAlgError:
        return None
    return solution if np.isfinite(solution).all() else None


def determinant(matrix: Matrix) -> float:
    """It keeps its sign where its size would overflow or vanish."""
    sign, logarithm = np.linalg.slogdet(matrix)
    return float(sign * math.exp(min(max(logarithm, -340), 340)))


def norm(entries: NDArray[Any]) -> float:
    """The 2-norm, without overflow; NaN if any entry is."""
    sizes = abs(entries)
    return math.nan if np.isnan(sizes).any() else math.hypot(*sizes.tolist())


def tidy(values: Any, scale: Any = None) -> Any:
    """With 0 for what is negligible beside the scale; without one, beside the largest of the values."""
    return values * (abs(values) > 1e-11 * (np.max(np.abs(values)) if scale is None else scale))
