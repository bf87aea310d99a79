"""Gradient descent with a fixed step, and the guarantee R²/(2tk) for as long as the descent lemma holds."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from plots import style
from plots.charts.errors import promise_chart
from plots.charts.progress import BEST_CURVE, log_chart, value_chart
from plots.scene import Scene
from plots.stage import LANDING, Stage, promise_name
from solvers.common.arrays import Vector
from solvers.compare.reference import solved_apart
from solvers.methods.smooth.parts.fixed_steps import FixedStep
from solvers.problems import Optimization


def draw_fixed_steps(scene: Scene) -> None:
    stage, result = Stage(scene), scene.result
    arrow = stage.panel.layer(f"t·({stage.say['−g']})", replace(style.MOVE, named=True), "search")
    landing = stage.panel.layer("next x", LANDING)
    for k, step in stage.detailed():
        if step.landing is not None:
            ends = [stage.place(step.x, step.value), stage.place(step.landing, step.value)]
            arrow.add(ends, *stage.during(k, "search"))
            landing.add(ends[1], *stage.during(k, "search"), origin=ends[0])
    stage.finish()
    lengths = np.array([step.point.gradient_norm for step in stage.steps])
    log_chart(scene, "Gradient", ("‖g‖", BEST_CURVE, lengths), tolerance=result.tolerance)
    draw_guarantee(scene)
    value_chart(scene)


def draw_guarantee(scene: Scene) -> None:
    result, problem = scene.result, scene.result.problem
    assert isinstance(problem, Optimization)
    if len(result.steps) > 1 and result.ending.claims_stand and result.settings["step"] is not None:
        apart, name = solved_apart(result.experiment, problem, "as convex"), promise_name(problem, "∝ 1/k")
        promise_chart(scene, apart, name, lambda x: None if x is None else guaranteed(result.steps, x))


def guaranteed(steps: list[FixedStep], minimiser: Vector) -> Vector:
    errors = np.full(len(steps), np.nan)
    for k, (step, after) in enumerate(pairwise(steps), start=1):
        d = after.x - step.x
        if after.value > step.value + step.point.gradient @ d + d @ d / (2 * step.size) + 1e-14 * abs(step.value):
            break
        errors[k] = math.dist(steps[0].x, minimiser) ** 2 / (2 * step.size * k)
    return errors
