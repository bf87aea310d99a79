"""Complex numbers as points of a panel."""

import numpy as np

from plots.scene import Axis
from solvers.common.arrays import Matrix
from solvers.methods.homotopy.parts.complex_paths.analytic import Complexes


def flat(z: Complexes | complex) -> Matrix:
    numbers = np.asarray(z)
    return np.stack([numbers.real, numbers.imag], axis=-1)


def plane(name: str, points: Complexes) -> tuple[Axis, Axis]:
    """A square view of the points, which takes in the real axis."""
    points = points[abs(points) < 1e100]
    low, high = flat(np.append(points, points.real)).min(axis=0), flat(np.append(points, points.real)).max(axis=0)
    half, middle = 0.62 * (high - low).max() or max(1.0, abs(low[0])), (low + high) / 2
    return Axis(f"Re {name}", middle[0] - half, middle[0] + half), Axis(
        f"Im {name}", middle[1] - half, middle[1] + half
    )
