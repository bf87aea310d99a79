"""Broyden's family of updates. After each, the model has the curvature that the step s showed: Hy = s.

For B = H⁻¹ the family is B(θ) = B(BFGS) + θ·wwᵀ, with w = √(s·Bs)·(y/(s·y) − Bs/(s·Bs)). θ = 1 is DFP.
"""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.core.options import Choice, Number

MARGIN = 1e-8  # by which the rank-one update must keep H positive definite
UPDATE_OPTIONS = (
    Choice(
        "update",
        "Update",
        "The member of Broyden's family. With exact searches all take the same path; with loose ones BFGS is best. "
        "Where the rank-one update would leave H without a minimum, BFGS is used for that step.",
        "bfgs",
        choices={"bfgs": "BFGS (θ = 0)", "dfp": "DFP (θ = 1)", "broyden": "Any θ", "sr1": "Symmetric rank one"},
    ),
    Number("theta", "θ", "0 is BFGS, and 1 is DFP.", 0.5, ("update", ("broyden",)), least=0),
)


def broyden_update(H: Matrix, s: Vector, y: Vector, update: str, theta: float) -> Matrix:
    V = np.eye(len(s)) - np.outer(s, y / (s @ y))
    bfgs = V @ H @ V.T + np.outer(s, s / (s @ y))  # the nearest H with Hy = s
    if update == "bfgs":
        return bfgs
    Hy = H @ y
    a, b = y @ Hy / (s @ y), s @ _solved(H, s) / (s @ y)
    if update == "sr1":
        phi = 1 / (1 - a) if min(a, b) < 1 - MARGIN and abs(1 - a) > MARGIN else 1
    else:
        phi = 0 if update == "dfp" else (1 - theta) / (1 + theta * (a * b - 1))  # what θ is for B, this is for H
    v = np.sqrt(y @ Hy) * (s / (s @ y) - Hy / (y @ Hy))
    member = bfgs + (phi - 1) * np.outer(v, v)
    return member if np.isfinite(member).all() else bfgs


def _solved(H: Matrix, s: Vector) -> Vector:
    try:
        return np.asarray(np.linalg.solve(H, s), dtype=float)
    except np.linalg.LinAlgError:
        return np.full(len(s), np.nan)
