"""The check of a clustering: would moving each centre to the mean of its rows do plainly better?"""

import numpy as np

from solvers.common.records import Status
from solvers.common.wording import numbers_apart
from solvers.core.result import Result
from solvers.problems.clustering import Clustering
from solvers.verdicts.objection import Objection, overruled

PLAIN = 1e-3  # of the sum of squares


def check_clusters(result: Result, problem: Clustering) -> Objection | None:
    if result.ending.status is not Status.CONVERGED:
        return None
    centres = result.steps[-1].x
    labels, costs = problem.assign(centres)
    means = [problem.rows[labels == k].mean(axis=0) if k in labels else centre for k, centre in enumerate(centres)]
    before, after = costs.sum(), problem.assign(problem.extent.project(np.array(means)))[1].sum()
    whole = problem.assign(problem.rows.mean(axis=0)[None])[1].sum()
    if problem.terrain or before - after <= max(PLAIN, 10 * result.given_tolerance) * before + 1e-9 * whole:
        return None  # on a terrain the mean is not the best place
    finding = "moving each centre to the mean of its rows lowers the sum of squares from {} to {}."
    return Objection(overruled(finding.format(*numbers_apart(before, after))), float(before - after))
