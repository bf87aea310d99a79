"""The error beside what the theorem promises, and the quantity that the method's test watches."""

import math
from collections.abc import Callable

import numpy as np

from plots.error_chart import promise_chart
from plots.progress import BEST_CURVE, log_chart, value_chart
from plots.rates import LOG_LOG
from plots.stage import Stage
from solvers.common.arrays import Vector
from solvers.common.records import Status
from solvers.compare.reference import Enclosure, solved_apart
from solvers.core.result import Result
from solvers.numerics.lasso import lasso_minimiser
from solvers.numerics.split import split_of


def solution_of(stage: Stage) -> Enclosure | None:
    """A lasso's is exact. Failing a separate run, the run's own last point serves, if it was checked."""
    problem, result, split = stage.problem, stage.scene.result, split_of(stage.problem.objective)
    if not split.obstacle and split.sizes and split.curvatures is not None and split.curvatures[0] > 0:
        assert split.hessian is not None
        weights, centres = split.sizes
        x = centres + lasso_minimiser(split.hessian, split.smooth.subgradient(centres), weights)
        if problem.is_feasible(x) and (value := problem.objective.value(x)) <= result.steps[-1].value + 1e-9:
            return Enclosure(-math.inf, value, x)
    apart = solved_apart(result.experiment, problem, "as convex")
    if (apart is None or apart.x is None) and result.ending.status is Status.CONVERGED:
        return Enclosure(-math.inf, result.steps[-1].value, result.steps[-1].x)
    return apart


def draw_charts(stage: Stage, rate: str, guarantee: Callable[[Result, Vector], Vector | None], test: str) -> None:
    scene = stage.scene
    if len(stage.steps) > 1 and scene.result.ending.status is not Status.DIVERGED:
        name = stage.promise(rate)
        promise_chart(scene, solution_of(stage), name, lambda x: None if x is None else guarantee(scene.result, x))
    slopes = np.array([np.nan if step.slope is None else step.slope for step in stage.steps])
    log_chart(scene, "Test", (test, BEST_CURVE, slopes), tolerance=scene.result.tolerance)
    if not any(panel.title == LOG_LOG for panel in scene.panels):
        value_chart(scene)
