"""A search for a point that a run has missed. It checks a claim, so its values are not counted as the method's."""

from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending
from solvers.problems import Optimization

SAMPLES = 4096
_TRIED = 200  # of the lowest samples, for feasibility


@dataclass(frozen=True)
class Missed(Ending):
    """The run's own test passed, but here is a point that is better than it allowed for."""

    at: Vector
    value: float


def point_below(problem: Optimization, level: float, region: Box, hint: Vector | None = None) -> Vector | None:
    """A feasible point of the region with a value below the level: in an even sample, or downhill from the hint."""
    points = region.sample(SAMPLES)
    if hint is not None and (slope := problem.objective.subgradient(hint)).any():
        downhill = -slope / abs(slope).max() * region.widths.max()
        points = np.vstack([points, region.project(hint + np.outer(0.9 ** np.arange(300), downhill))])
    values = problem.objective.values(*points.T)
    lower = np.flatnonzero(np.isfinite(values) & (values < level - 1e-10 * abs(level)))
    return next((x for x in points[lower[values[lower].argsort()][:_TRIED]] if problem.is_feasible(x)), None)
