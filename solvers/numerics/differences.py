"""Bagirov's differences: they move one coordinate after another, and do not go back in between."""

from collections.abc import Callable

import numpy as np

from solvers.common.arrays import Matrix, Vector


def successive_differences(
    f: Callable[[Vector], float], x: Vector, value: float, increments: Vector
) -> tuple[Vector, Matrix]:
    """The slopes (f(xʲ) − f(xʲ⁻¹))/hⱼ, where xʲ moves coordinate j of xʲ⁻¹ by hⱼ, and the points x⁰, x¹, ….

    An increment hⱼ of 0 is left out, and its slope is 0.
    """
    points, slopes = [x], np.zeros(len(x))
    for j in np.flatnonzero(increments):
        point = points[-1].copy()
        point[j] += increments[j]
        before, value = value, f(point)
        slopes[j] = (value - before) / (point[j] - x[j])
        points.append(point)
    return slopes, np.array(points)
