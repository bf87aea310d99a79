"""Rounding's dust, swept out of the numbers that are told."""

from typing import Any

import numpy as np


def tidy(values: Any, scale: Any = None) -> Any:
    """With 0 for what is negligible beside the scale; without one, beside the largest of the values."""
    return values * (abs(values) > 1e-11 * (np.max(np.abs(values)) if scale is None else scale))
