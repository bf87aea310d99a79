"""The error beside what the theorem promises, and the quantity that the method's test watches."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from plots.charts.errors import promise_chart
from plots.charts.progress import BEST_CURVE, log_chart, value_chart
from plots.charts.rates import LOG_LOG
from plots.scene import Scene
from plots.stage import promise_name
from solvers.common.arrays import Vector
from solvers.common.records import Status
from solvers.compare.reference import Enclosure, solved_apart
from solvers.core.result import Result
from solvers.methods.proximal.parts import guarantees
from solvers.numerics.lasso import lasso_minimiser
from solvers.numerics.split import split_of
from solvers.problems import Optimization

THEOREMS: dict[str, tuple[str, Callable[[Result, Vector], Vector | None]]] = {
    "proximal-gradient": ("∝ 1/k", guarantees.of_proximal_gradient),
    "proximal-point": ("∝ 1/k", guarantees.of_proximal_point),
    "heavy-ball": ("for a quadratic", guarantees.of_heavy_ball),
    "nesterov": ("∝ 1/k²", guarantees.of_nesterov),
}


def solution_of(result: Result) -> Enclosure | None:
    """A lasso's is exact. Failing a separate run, the run's own last point serves, if it was checked."""
    problem = result.problem
    assert isinstance(problem, Optimization)
    split = split_of(problem.objective)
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


def draw_guarantee(scene: Scene) -> None:
    result = scene.result
    if len(result.steps) < 2 or result.ending.status is Status.DIVERGED:
        return
    assert isinstance(result.problem, Optimization)
    rate, guarantee = THEOREMS[result.method.name]
    is_accelerated = result.method.name == "nesterov" or result.settings.get("accelerate")
    promise_chart(
        scene,
        solution_of(result),
        promise_name(result.problem, "∝ 1/k²" if is_accelerated else rate),
        lambda x: None if x is None else guarantee(result, x),
        limit=partial(guarantees.of_any_method, result) if is_accelerated else None,
    )


def draw_charts(scene: Scene, test: str) -> None:
    draw_guarantee(scene)
    slopes = np.array([np.nan if step.slope is None else step.slope for step in scene.result.steps])
    log_chart(scene, "Test", (test, BEST_CURVE, slopes), tolerance=scene.result.tolerance)
    if not any(panel.title == LOG_LOG for panel in scene.panels):
        value_chart(scene)
