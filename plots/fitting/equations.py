"""More equations than unknowns: where each one holds, and by how much the point misses each."""

from dataclasses import replace

import numpy as np

from plots.fitting.film import Film
from plots.fitting.fit import draw_charts
from plots.fitting.parameters import draw_parameters
from plots.geometry import joined, zero_curves
from plots.ranges import WILD, padded
from plots.scene import Axis, Panel, Scene
from plots.style import THRESHOLD, Style
from solvers.problems.overdetermined import Overdetermined

HOLDS = Style("line", "ink", width=2, named=False)
STICKS = Style("line", "ask", width=3, named=False)
TIPS = Style("dots", "ask", size=7, enter="morph", named=False)
MOST_CURVES = 12
MOST_STICKS = 200
TICKS = 161


def draw_overdetermined(scene: Scene) -> None:
    film, problem = Film.of(scene), scene.result.problem
    assert isinstance(problem, Overdetermined)
    draw_parameters(film)
    if problem.size <= 2:
        panel = scene.panels[0]
        panel.title, panel.slot = "Equations", "main"
        _mark_equations(panel, problem)
    _draw_residuals(film, problem.size > 2)
    draw_charts(film)


def _mark_equations(panel: Panel, problem: Overdetermined) -> None:
    x, y = (np.linspace(axis.low, axis.high, TICKS) for axis in panel.axes)
    panel.true_angles = problem.size == 2 and 1 / 3 <= float(np.ptp(x) / np.ptp(y)) <= 3
    curves = panel.layer("where one equation holds", HOLDS)
    for place, function in enumerate(problem.functions[:MOST_CURVES], start=1):
        values = function.values(x, y[:, None]) if problem.size == 2 else np.tile(function.values(x), (TICKS, 1))
        curves.add(zero_curves(x, y, values), label=str(place))
    if len(problem.functions) > MOST_CURVES:
        panel.note = f"Only the first {MOST_CURVES} equations are drawn."


def _draw_residuals(film: Film, is_main: bool) -> None:
    rows = [film.problem.residual(pose.x)[:MOST_STICKS] for pose in film.poses]
    places = np.arange(1.0, len(rows[0]) + 1)
    ends = np.concatenate([[0], rows[0], rows[-1]])
    ends = ends[abs(ends) < WILD]
    across = Axis("equation", 0.4, len(places) + 0.6, whole=True)
    up = Axis("left side − right side", *padded(ends.min(), ends.max(), 0.1, 0.1))
    panel = film.scene.add(Panel("Residuals", "main" if is_main else "beside", (across, up), leads=True))
    panel.layer("where an equation holds", replace(THRESHOLD, named=False)).add([(end, 0) for end in across.beyond])
    sticks, tips = panel.layer("residuals", STICKS, line="ask" * film.has_trials), panel.layer("their ends", TIPS)
    for residuals, (_, since, until) in zip(rows, film.poses, strict=True):
        sticks.add(joined([np.array([(k, 0), (k, r)]) for k, r in zip(places, residuals, strict=True)]), since, until)
        tips.add(np.column_stack([places, residuals]), since, until)
    if len(film.misfit.targets) > MOST_STICKS:
        panel.note = f"Only the first {MOST_STICKS} equations are drawn."
