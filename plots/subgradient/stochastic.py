"""Stochastic subgradients: one run among a fan of other seeds, its cloud of points, and its running average."""

import math
from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.errors import promise_chart
from plots.charts.progress import value_chart
from plots.geometry import joined
from plots.scene import Scene
from plots.stage import LANDING, Stage, promise_name
from plots.style import Style
from solvers.compare.reference import solved_apart
from solvers.core.budget import collect
from solvers.core.method import Task
from solvers.core.oracle import Oracle
from solvers.core.result import Result
from solvers.methods.subgradient.parts.guarantee import guaranteed_in_the_mean
from solvers.methods.subgradient.stochastic_subgradient import SampledStep
from solvers.problems import Optimization
from solvers.problems.experiment import has_python_function

FAN = Style("line", "muted", width=1, opacity=0.35, enter="appear", named=False)
OTHERS = Style("dots", "muted", size=6, enter="morph", framed=True, named=True)
CLOUD = Style("dots", "ask", size=4, opacity=0.45, enter="appear", named=False)
AVERAGE = Style("trail", "ink", width=2.25, size=9, symbol="square", named=True)
TRUE_STEP = Style("arrow", "ask", width=6, opacity=0.4, named=True)
MEAN = Style("trail", "ink", width=2)
SEEDS, MOST_FAN_STEPS, FAN_DRAWN, MOST_WORK = 8, 120, 25, 100_000


def draw_stochastic(scene: Scene) -> None:
    stage, result = Stage(scene), scene.result
    panel, land, f, runs = stage.panel, stage.land, stage.problem.objective, _other_seeds(result)
    is_formula = not has_python_function(result.experiment)

    if runs:
        fan, heads = panel.layer(f"their first {FAN_DRAWN} steps", FAN), panel.layer("other seeds", OTHERS)
        paths = np.array([land.marked(np.array([step.x for step in run])) for run in runs])
        for k in range(paths.shape[1]):
            heads.add(paths[:, k], *stage.during(k))
            if 0 < k <= FAN_DRAWN:
                fan.add(joined(list(paths[:, k - 1 : k + 1])), scene.frame(k))
    cloud, average = panel.layer("its points", CLOUD), panel.layer("running average", AVERAGE)
    averages = np.array([step.average for step in stage.steps]).reshape(-1, stage.size)
    for k, (step, point) in enumerate(zip(stage.steps, land.marked(averages) if is_formula else (), strict=False)):
        cloud.add(stage.place(step.x, step.value), scene.after(k))
        average.add(point, scene.frame(k, "move"))
    true, arrow = (
        panel.layer("with the true slope", TRUE_STEP),
        panel.layer("random step", replace(style.MOVE, named=True)),
    )
    landing = panel.layer("next x", LANDING, "move")
    for k, step in stage.detailed():
        here, tried, there = (stage.place(x, step.value) for x in (step.x, step.move.trial, step.move.landing))
        if is_formula:
            exact = stage.place(step.x - step.move.size * f.subgradient(step.x), step.value)
            true.add([here, exact], *stage.during(k, "length"))
        arrow.add([here, tried], *stage.during(k, "length"))
        landing.add(there, *stage.during(k, "move"), origin=tried)
    stage.finish(replace(style.PATH, width=1, opacity=0.25, named=False))
    _draw_errors(scene, runs)
    value_chart(scene)


def draw_guarantee(scene: Scene) -> None:
    _draw_errors(scene, _other_seeds(scene.result))


def _other_seeds(result: Result) -> list[list[SampledStep]]:
    """With the run's own step sizes. Their length is limited by count."""
    problem = result.problem
    assert isinstance(problem, Optimization)
    if not result.steps or has_python_function(result.experiment) or len(problem.constraints) > 20:
        return []
    work = (problem.objective.cost + 10 * result.settings["batch"] + 100 * len(problem.constraints)) * SEEDS
    count, settings = (
        min(len(result.steps), MOST_FAN_STEPS, MOST_WORK // work),
        result.settings | {"step": result.steps[0].move.size},
    )
    runs = []
    for seed in range(SEEDS if count > 1 else 0):
        random = np.random.default_rng([result.experiment.get("seed", 0), seed + 1])
        task = Task(problem, Oracle(problem, math.inf), result.tolerance, random)
        runs.append(collect(result.method.solve.__wrapped__(task, **settings), task.oracle, count)[0])  # type: ignore[attr-defined]
    return [run for run in runs if len(run) == count]  # type: ignore[misc]


def _draw_errors(scene: Scene, others: list[list[SampledStep]]) -> None:
    result, problem = scene.result, scene.result.problem
    assert isinstance(problem, Optimization)
    if not (others and result.ending.claims_stand):
        return
    f, runs = problem.objective, [result.steps[: len(others[0])], *others]
    averaged = f.values(*np.array([step.average for step in result.steps]).T)
    mean = f.values(*np.array([[step.average for step in run] for run in runs]).T).mean(axis=1)
    curves = [
        ("running average", MEAN, averaged),
        (f"its mean over {len(runs)} seeds", replace(MEAN, tone="muted"), mean),
    ]
    promise_chart(
        scene,
        solved_apart(result.experiment, result.problem, "as convex"),
        promise_name(problem, "for the mean, with E‖g‖² from these seeds", everywhere=False),
        lambda x: None if x is None else guaranteed_in_the_mean(runs, x),
        curves,
    )
