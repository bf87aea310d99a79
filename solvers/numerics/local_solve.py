"""A local minimiser under constraints, by SciPy's SLSQP. It promises nothing, so the caller must judge the point."""

import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, minimize

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box

MOST_ITERATIONS = 50
HIGH_GROUND = 1e6  # stands for a value that does not exist, so that the search steps back


class Conditions(NamedTuple):
    """values(x) ≤ 0, or = 0 where `are_equalities` says so."""

    values: Callable[[Vector], Vector]
    jacobian: Callable[[Vector], Matrix]
    are_equalities: NDArray[np.bool_]


def local_solve(
    value: Callable[[Vector], float],
    gradient: Callable[[Vector], Vector],
    conditions: Conditions | None,
    start: Vector,
    box: Box,
) -> Vector:
    """An unknown whose side has no width is held. SciPy sees the rest in units of their sides, and slopes near 1."""
    units = np.diag(box.widths / 4)[:, box.widths > 0]
    if not units.size or not math.isfinite(first := value(start)):
        return start

    def place(u: Vector) -> Vector:
        return box.project(start + units @ np.nan_to_num(u))

    def slopes(found: Matrix) -> Matrix:
        return np.nan_to_num(found, posinf=0, neginf=0) @ units

    def condition(given: Conditions, kind: str, rows: NDArray[np.bool_], sizes: Vector) -> dict[str, Any]:
        return {
            "type": kind,
            "fun": lambda u: -_tamed(given.values(place(u))[rows] / sizes[rows]),
            "jac": lambda u: -slopes(given.jacobian(place(u)))[rows] / sizes[rows, None],
        }

    size, constraints = float(np.linalg.norm(slopes(gradient(start)))) or 1.0, []
    if conditions:
        sizes = np.linalg.norm(slopes(conditions.jacobian(start)), axis=1)
        kinds = {"eq": conditions.are_equalities & (sizes > 0), "ineq": ~conditions.are_equalities}
        sizes[sizes == 0] = 1
        constraints = [condition(conditions, kind, rows, sizes) for kind, rows in kinds.items() if rows.any()]
    ends = [((end - start) / (box.widths / 4))[box.widths > 0] for end in (box.low, box.high)]
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # of a step that it clips to the box
        found = minimize(
            lambda u: float(_tamed((value(place(u)) - first) / size)),
            np.zeros(units.shape[1]),
            jac=lambda u: slopes(gradient(place(u))) / size,
            method="SLSQP",
            bounds=Bounds(*ends),
            constraints=constraints,
            options={"ftol": 1e-14, "maxiter": MOST_ITERATIONS},
        )
    return place(found.x)


def _tamed(values: Any) -> Any:
    return np.where(np.isfinite(values), values, HIGH_GROUND)
