"""For the picture of an outlier: the best fit in each norm, with and without the row that strays most."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Status
from solvers.core.method import Task
from solvers.core.oracle import Oracle
from solvers.driver import collect
from solvers.methods.fitting.levenberg_marquardt import levenberg_marquardt
from solvers.methods.fitting.sequential_lp import sequential_lp
from solvers.problems.fitting import Fit
from solvers.problems.regression.misfit import Misfit

MOST_STEPS = 30
TOLERANCE = 1e-3  # enough for a drawing


class Influence(NamedTuple):
    row: int
    with_it: dict[str, Vector]  # the parameters, by norm
    without_it: dict[str, Vector]


def influence(problem: Fit, near: Vector) -> Influence | None:
    """The outlier is the row farthest from the fit in the 1-norm, which it cannot drag. None if a fit fails."""
    misfit = problem.objective
    with_it = _in_each_norm(problem, misfit, near)
    if with_it is None:
        return None
    row = int(np.argmax(abs(misfit.fitted(with_it["l1"]) - misfit.targets)))
    others = misfit.on_rows(np.delete(np.arange(len(misfit.targets)), row))
    without_it = _in_each_norm(problem, others, with_it["l1"])
    return None if without_it is None else Influence(row, with_it, without_it)


def _in_each_norm(problem: Fit, misfit: Misfit, near: Vector) -> dict[str, Vector] | None:
    fits: dict[str, Vector] = {}
    for norm, solve in (("l2", levenberg_marquardt), ("l1", sequential_lp), ("max", sequential_lp)):
        variant = replace(problem, objective=misfit.in_norm(norm), start=fits.get("l2", near))
        task = Task(variant, Oracle(variant, math.inf), TOLERANCE, np.random.default_rng(0))
        steps, ending = collect(solve(task), task.oracle, MOST_STEPS)
        if ending.status is not Status.CONVERGED:
            return None
        fits[norm] = steps[-1].x
    return fits
