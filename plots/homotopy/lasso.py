"""The lasso's path: a line for each entry, beside the pulls that the weight must hold."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.geometry import joined
from plots.homotopy.diagram import sweep_axis
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.methods.homotopy.lasso_path import KnotStep, read_lasso
from solvers.problems.varied import VariedOptimization

LINES = Style("line", "model", width=2, enter="morph", named=False)
KNOTS = Style("dots", "best", symbol="diamond", size=9, named=False)
HELD = Style("area", "ask", width=1.5, fill=0.1, named=True)
MOST_LABELS = 16


def draw_lasso_path(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, VariedOptimization)
    across, blank = sweep_axis(problem.sweep), [np.zeros(problem.size)]
    points, pulls = np.array([step.x for step in steps] or blank), np.array([step.pulls for step in steps] or blank)
    up = Axis("x", *padded(points.min(), points.max(), 0.1, 0.1))
    _mark_lines(scene, scene.add(Panel("Path", "main", (across, up), leads=True)), "entry", points)
    panel = scene.add(
        Panel("Pulls", "beside", (across, Axis("−∇s", *padded(pulls.min(), pulls.max(), 0.1, 0.1))), leads=True)
    )
    found = read_lasso(problem)
    if not isinstance(found, str) and not np.ptp(found.lasso.weights, axis=1).any():
        ends = np.array([[1, problem.sweep.low], [1, problem.sweep.high]])
        edge = np.column_stack([ends[:, 1], ends @ found.lasso.weights[:, 0]])
        panel.layer("held at the kink: the pull is less than the weight", HELD).add([*edge, *(edge * [1, -1])[::-1]])
    _mark_lines(scene, panel, "pull", pulls)
    chart = scene.add(Panel("Free entries", "chart", (across, Axis("", -0.5, problem.size + 0.5, whole=True))))
    stairs = chart.layer("entries off their kinks", Style("trail", "best", width=2.25, size=8))
    for k, step in enumerate(steps):
        if not step.branch:
            stairs.add((step.knot.t, np.count_nonzero(steps[max(k - 1, 0)].knot.signs)), scene.frame(k))
            stairs.add((step.knot.t, np.count_nonzero(step.knot.signs)), scene.frame(k, "knot"))


def _mark_lines(scene: Scene, panel: Panel, noun: str, rows: Matrix) -> None:
    steps: list[KnotStep] = scene.result.steps
    lines, knots = panel.layer(f"the {noun} of each unknown", LINES, "line"), panel.layer("knot", KNOTS, "knot")
    now = panel.layer("now", replace(style.HERE, size=6, flagged=False, named=False))
    is_named = panel.slot == "main" and sum(bool(step.entry) for step in steps) <= MOST_LABELS
    for k, (step, row) in enumerate(zip(steps, rows, strict=False)):
        here = np.column_stack([np.full(len(row), step.knot.t), row])
        now.replace(here, scene.frame(k))
        if k and step.branch == steps[k - 1].branch:
            before = np.column_stack([np.full(len(row), steps[k - 1].knot.t), rows[k - 1]])
            grown, origin = (joined(list(np.stack([before, end], axis=1))) for end in (here, before))
            lines.add(grown, scene.frame(k), origin=origin)
        if step.entry and step.knot.entry is not None:
            label = step.entry * is_named
            knots.add(here[step.knot.entry], scene.frame(k, "knot"), label=label, origin=here[step.knot.entry])
