"""Bounds that allow for rounding."""

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.rounding import EPSILON


def rounding_of(terms: Vector, total: float) -> float:
    """The most by which a sum of some of the terms, which came to `total`, may be out. Whole numbers add exactly."""
    terms = terms[np.isfinite(terms)]
    is_exact = (terms == terms.round()).all() and abs(total) < 2**52
    return 0.0 if is_exact else (len(terms) + 2) * EPSILON * abs(total)
