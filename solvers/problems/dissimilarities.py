"""What a row can cost at a distance from its centre, and where one centre serves some rows best."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector

WEISZFELD_STEPS = 200
MOST_CELLS = 20_000  # in a linear program


class Dissimilarity(NamedTuple):
    title: str
    quantity: str  # what the objective is called
    metric: str  # SciPy's name for it
    latex: str
    middle: Callable[[Matrix], Vector]
    middle_name: str


def _geometric_median(rows: Matrix) -> Vector:
    """By Weiszfeld's iteration: the mean, with each row weighted by one over its distance."""
    centre = rows.mean(axis=0)
    for _ in range(WEISZFELD_STEPS):
        distances = np.linalg.norm(rows - centre, axis=1)
        if not distances.any():
            break
        weights = 1 / np.maximum(distances / distances.max(), 1e-12)
        centre = centre + weights @ (rows - centre) / weights.sum()
    return centre


def _chebyshev_median(rows: Matrix) -> Vector:
    """The least Σ dᵢ with −dᵢ ≤ cⱼ − aᵢⱼ ≤ dᵢ, a linear program. Of a long table it takes a sample."""
    from scipy import sparse
    from scipy.optimize import linprog

    rows = rows[:: 1 + rows.size // MOST_CELLS]
    (count, size), mean, unit = rows.shape, rows.mean(axis=0), np.ptp(rows, axis=0).max() or 1
    c, d = sparse.kron(np.ones((count, 1)), sparse.eye(size)), sparse.kron(sparse.eye(count), np.ones((size, 1)))
    a, costs = ((rows - mean) / unit).ravel(), np.append(np.zeros(size), np.ones(count))
    found = linprog(costs, sparse.bmat([[c, -d], [-c, -d]]), np.append(a, -a), bounds=(None, None))
    return mean if found.x is None else mean + unit * found.x[:size]


SQUARED = Dissimilarity(
    "Squared distance", "sum of squares", "sqeuclidean", r"\|c_j - a_i\|^2", lambda rows: rows.mean(axis=0), "mean"
)
DISSIMILARITIES = {
    "squared": SQUARED,
    "l2": Dissimilarity(
        "Distance", "sum of distances", "euclidean", r"\|c_j - a_i\|", _geometric_median, "geometric median"
    ),
    "l1": Dissimilarity(
        "1-norm", "sum of 1-norms", "cityblock", r"\|c_j - a_i\|_1", lambda rows: np.median(rows, axis=0), "median"
    ),
    "max": Dissimilarity(
        "Maximum norm", "sum of maximum norms", "chebyshev", r"\|c_j - a_i\|_\infty", _chebyshev_median, "middle"
    ),
}
