"""ADMM: the two copies of the point close in on each other."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.errors import promise_chart
from plots.charts.progress import BEST_CURVE, GUARANTEE, VALUE_CURVE, log_chart, value_chart
from plots.proximal.charts import solution_of
from plots.proximal.parts import EntryBars, draw_parts, mark_kinks
from plots.scene import Scene
from plots.stage import LANDING, Stage, promise_name
from plots.style import Style
from solvers.common.records import Status
from solvers.methods.proximal.parts.guarantees import of_admm
from solvers.numerics.split import split_of
from solvers.problems import Optimization

COPY = Style("dots", "model", symbol="square", size=11, enter="morph", flagged=True, named=True)
COPY_PATH = Style("trail", "model", width=1.25, dash="dot", opacity=0.7, named=False)
SHIFT = Style("arrow", "ask", width=6, opacity=0.5, framed=True, named=True)
APART = Style("line", "alarm", width=2, dash="dash", enter="grow", named=False)


def draw_admm(scene: Scene) -> None:
    stage = Stage(scene, point="z: the simple part's copy")
    panel, split = stage.panel, split_of(stage.problem.objective)
    mark_kinks(stage, split, [(0, 1 / step.rho) for step in stage.steps[:1]])
    copy, trail = panel.layer("x: the smooth part's copy", COPY, "smooth"), panel.layer("path of x", COPY_PATH)
    shift, pull = panel.layer("+ u", SHIFT), panel.layer("prox", replace(style.MOVE, named=True))
    landing, apart = panel.layer("next z", LANDING, "prox"), panel.layer("x − z, which u gains", APART, "dual")
    for k, step in stage.detailed():
        if step.turn is None:
            continue
        heights = [stage.problem.objective.value(each) if stage.is_graph else 0.0 for each in step.turn[:2]]
        x, z = map(stage.place, step.turn[:2], heights)
        shifted = stage.place(step.turn.x + step.dual, heights[0])
        copy.replace(x, scene.frame(k, "smooth"))
        trail.add(x, scene.frame(k, "smooth"))
        for layer, tail, tip in ((shift, x, shifted), (pull, shifted, z)):
            if (tail != tip).any():
                layer.add([tail, tip], *stage.during(k, "prox"))
        landing.add(z, *stage.during(k, "prox"), origin=shifted)
        apart.add([z, x], *stage.during(k, "dual"), origin=z)
    stage.finish()
    draw_parts(stage, split)
    if stage.size > 2 and stage.steps:
        entries = EntryBars(stage, ("z", "x"))
        entries.point(stage.steps[0].x, 0)
        for k, step in enumerate(stage.steps):
            if step.turn and (entries.shows(k) or k >= len(stage.steps) - 2):
                entries.other(step.turn.x, scene.frame(k, "smooth"))
                entries.point(step.turn.z, scene.frame(k, "prox"))
    draw_residuals(scene)
    value_chart(scene)


def draw_residuals(scene: Scene) -> None:
    steps, problem = scene.result.steps, scene.result.problem
    assert isinstance(problem, Optimization)
    apart, change = np.array([step.turn[2:] if step.turn else (np.nan, np.nan) for step in steps]).reshape(-1, 2).T
    is_sound = len(steps) > 1 and scene.result.ending.status is not Status.DIVERGED
    known = solution_of(scene.result) if is_sound else None
    theory = []
    if known and known.x is not None:
        theory = [(promise_name(problem, "for both"), GUARANTEE, of_admm(scene.result, known.x))]
    curves = ("primal: ‖x − z‖", VALUE_CURVE, apart), ("dual over ρ: ‖z − z₋‖", BEST_CURVE, change)
    log_chart(scene, "Residuals", *theory, *curves)
    if is_sound:
        promise_chart(scene, known, "", lambda _: None)
