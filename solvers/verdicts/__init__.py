"""The check of every ending. It looks at the point that is returned, with the formula and not the method's state.

Its evaluations are not counted. Its work is limited by count, never by the clock, so a verdict does not depend on
the machine. It can refute a claim, but not prove one.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from solvers.core.result import Result
from solvers.problems import Equations, Inequalities, Optimization
from solvers.problems.clustering import Clustering
from solvers.problems.lagrangian.dual import Dual
from solvers.problems.mixtures.mixture import Mixture
from solvers.problems.overdetermined import Overdetermined
from solvers.verdicts import afield, networks
from solvers.verdicts.azeotropes import check_azeotropes
from solvers.verdicts.clusters import check_clusters
from solvers.verdicts.compromises import check_least_squares, conclude_least_squares
from solvers.verdicts.duals import check_prices
from solvers.verdicts.feasibility import check_inequalities
from solvers.verdicts.objection import Conclusion, Objection
from solvers.verdicts.optima import check_optimum
from solvers.verdicts.roots import check_roots

__all__ = ["Objection", "check_ending", "conclusion_of"]

# By the exact class of the problem.
CHECKS: dict[type, Callable[[Result, Any], Objection | None]] = {
    **networks.CHECKS,
    **afield.CHECKS,
    Overdetermined: check_least_squares,
}
# For problems whose methods answer another question than the one that was asked.
CONCLUSIONS: dict[type, Callable[[Result, Any], Conclusion]] = {Overdetermined: conclude_least_squares}


def conclusion_of(result: Result) -> Conclusion:
    conclude = CONCLUSIONS.get(type(result.problem))
    with np.errstate(all="ignore"):
        return conclude(result, result.problem) if conclude else Conclusion(result.ending)


def check_ending(result: Result) -> Objection | None:
    problem = result.problem
    if not result.steps:
        return None
    if result.ending.claims_stand and result.method.assumption and (refuted := result.method.assumption(result)):
        return Objection(refuted)
    if isinstance(problem, Dual):
        return check_prices(result, problem)
    if check := CHECKS.get(type(problem)):
        return check(result, problem)
    if isinstance(problem, Optimization):
        return check_optimum(result, problem)
    if isinstance(problem, Inequalities):
        return check_inequalities(result, problem)
    if isinstance(problem, Clustering):
        return check_clusters(result, problem)
    if isinstance(problem, Mixture):
        return check_azeotropes(result, problem)
    return check_roots(result, problem) if isinstance(problem, Equations) else None
