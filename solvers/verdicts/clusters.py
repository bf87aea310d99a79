"""The check of a clustering: would moving each centre to the middle of its rows do plainly better?"""

import numpy as np

from solvers.common.records import Status
from solvers.common.wording import numbers_apart
from solvers.core.result import Result
from solvers.problems.clustering import Clustering
from solvers.verdicts.objection import Objection, overruled

PLAIN = 1e-3  # of the objective


def check_clusters(result: Result, problem: Clustering) -> Objection | None:
    if result.ending.status is not Status.CONVERGED or problem.terrain:  # no formula gives a mast's best place
        return None
    centres = result.steps[-1].x
    labels, costs = problem.assign(centres)
    kind = problem.dissimilarity
    middles = [kind.middle(problem.rows[labels == k]) if k in labels else centre for k, centre in enumerate(centres)]
    before, after = costs.sum(), problem.assign(problem.extent.project(np.array(middles)))[1].sum()
    whole = problem.assign(problem.rows.mean(axis=0)[None])[1].sum()
    if before - after <= max(PLAIN, 10 * result.given_tolerance) * before + 1e-9 * whole:
        return None
    finding = f"moving each centre to the {kind.middle_name} of its rows lowers the {kind.quantity} from {{}} to {{}}."
    return Objection(overruled(finding.format(*numbers_apart(before, after))), float(before - after))
