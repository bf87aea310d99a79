"""The check of a network in the plane: it must join the points, and no two lines may meet at less than 120°."""

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from solvers.common.records import Status
from solvers.common.wording import number, numbers_apart
from solvers.core.result import Result
from solvers.problems.networks.connection import Joined, PlaneConnection
from solvers.verdicts.objection import Objection, overruled

PLAIN = 1e-4  # of the length


def check_plane(result: Result, problem: PlaneConnection) -> Objection | None:
    best = problem.best_of(result.steps)
    if result.ending.status is not Status.CONVERGED:
        return None
    if not isinstance(best, Joined):
        return Objection(overruled("no network was given."))
    ends, count = best.lines.reshape(-1, 2), 2 * len(best.lines)
    touching = cdist(*[np.vstack([ends, problem.points])] * 2) <= 1e-6 * problem.typical_value + 1e-15 * abs(ends).max()
    linked = touching.copy()
    linked[np.arange(count), np.arange(count) ^ 1] = True
    if connected_components(linked)[0] > 1:
        return Objection(overruled("the lines do not join the points."))
    ways = ends[np.arange(count) ^ 1] - ends
    sizes = np.hypot(*ways.T)
    if abs(sizes.sum() / 2 - best.value) > 1e-9 * best.value + 1e-14 * abs(ends).max():
        return Objection(overruled("the lines come to {}, not {}.".format(*numbers_apart(sizes.sum() / 2, best.value))))
    for i, j in np.argwhere(np.triu(touching[:count, :count] & (np.outer(sizes, sizes) > 0), 1)):
        # Cut both lines to the shorter's length r. A junction between the three ends then saves this much.
        half = np.arccos(np.clip(ways[i] @ ways[j] / (sizes[i] * sizes[j]), -1, 1)) / 2
        saving = 2 * min(sizes[i], sizes[j]) * (1 - np.sin(min(half + np.pi / 6, np.pi / 2)))
        if saving > max(PLAIN * best.value, result.given_tolerance):
            return Objection(
                overruled(f"two lines meet at {number(np.degrees(2 * half), 3)}°, so a junction would help.")
            )
    return None
