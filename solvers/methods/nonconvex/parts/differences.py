"""Bagirov's stand-ins for a subgradient, made from values alone."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector


class Staircase(NamedTuple):
    gradient: Vector
    corners: Matrix  # the points at which f was asked, in order


def staircase(f: Callable[[Vector], float], x: Vector, value: float, treads: Vector) -> Staircase:
    """Move each coordinate in turn by its tread, and take the slope of that move. A tread of 0 is left out."""
    corners, slopes = [x], np.zeros(len(x))
    for j in np.flatnonzero(treads):
        corner = corners[-1].copy()
        corner[j] += treads[j]
        before, value = value, f(corner)
        slopes[j] = (value - before) / (corner[j] - x[j])
        corners.append(corner)
    return Staircase(slopes, np.array(corners))


def discrete_gradient(
    f: Callable[[Vector], float], x: Vector, value: float, probe: Vector, probe_value: float, treads: Vector
) -> Staircase:
    """Γ for the probe x + λd, with treads zαʲeⱼ. It satisfies f(probe) − f(x) = Γ·(probe − x), whatever f is."""
    offset = probe - x
    largest = int(abs(offset).argmax())
    gradient, corners = staircase(f, probe, probe_value, np.where(np.arange(len(x)) == largest, 0, treads))
    gradient[largest] = (probe_value - value - gradient @ offset) / offset[largest]
    return Staircase(gradient, corners)
