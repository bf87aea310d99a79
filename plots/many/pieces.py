"""The pieces of a maximum, the terms with a kink, and the constraints: which are active at each step."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from plots import style
from plots.charts.progress import step_axis
from plots.many.snapshots import snapshots
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.formula.arrays.pieces import Pieces, widest_kink
from solvers.problems import Optimization
from solvers.problems.optimization import Constrained

IDLE = Style("dots", "muted", size=4.5, enter="morph", named=False)
ACTIVE = Style("dots", "ask", size=9, enter="appear", named=False)
VIOLATED = Style("dots", "alarm", size=7, symbol="triangle-up", enter="appear", named=False)
LEADERS = Style("dots", "ink", size=4, enter="appear", named=False)
LEVEL = Style("line", "model", width=1.5, enter="morph", named=False)
NEAR = 0.01  # of the pieces' spread
FEWEST, MOST_SHOWN = 3, 400


def piece_panels(scene: Scene) -> list[Panel]:
    problem, panels = scene.result.problem, list[Panel]()
    if isinstance(problem, Optimization) and (pieces := widest_kink(problem.objective)) and pieces.size >= FEWEST:
        panels += _maximum(scene, pieces) if pieces.is_maximum else [_kinks(scene, pieces)]
    if isinstance(problem, Constrained) and len(problem.constraints) >= FEWEST:
        panels.append(_constraints(scene, problem))
    return panels


class _Rows:
    """Values at the steps that are drawn. Of very many, those are shown that end nearest to being active."""

    def __init__(self, scene: Scene, count: int, at: Callable[[Matrix], Matrix], is_two_sided: bool) -> None:
        self.shots = list(snapshots(scene, min(count, MOST_SHOWN)))
        self.values = at(np.array([shot.x for shot in self.shots]))
        last = self.values[-1]
        self.shown = np.sort(np.argsort(abs(last) if is_two_sided else -last)[:MOST_SHOWN])
        self.nears = NEAR * np.nan_to_num(self.values, posinf=0, neginf=0).std(axis=1)
        self.note = f" (the {MOST_SHOWN} that end nearest)" * (count > MOST_SHOWN)

    def panel(self, title: str, across: str, up: str, *levels: float) -> Panel:
        count, late = self.values.shape[1], self.values[len(self.values) // 2 :, self.shown]
        low, high = bulk(late)
        heights = Axis(up, *padded(min(low, *levels), max(high, *levels), 0.06, 0.12))
        return Panel(title, "beside", (Axis(across, *padded(1, count, 0.04, 0.04), whole=True), heights))

    def mark(self, panel: Panel, name: str, look: Style, chosen: NDArray[np.bool_] | None = None) -> None:
        layer = panel.layer(name + self.note * (chosen is None), look)
        for k, (shot, values) in enumerate(zip(self.shots, self.values, strict=True)):
            places = self.shown if chosen is None else np.flatnonzero(chosen[k])[:MOST_SHOWN]
            layer.replace(np.column_stack([places + 1, values[places]]) if len(places) else None, shot.frame)

    def mark_level(self, panel: Panel, name: str, look: Style, heights: Matrix) -> None:
        layer = panel.layer(name, look)
        for shot, height in zip(self.shots, heights, strict=True):
            layer.replace([(end, height) for end in (panel.axes[0].low, panel.axes[0].high)], shot.frame, shot.label)


def _maximum(scene: Scene, pieces: Pieces) -> list[Panel]:
    rows = _Rows(scene, pieces.size, pieces.at, is_two_sided=False)
    tops = rows.values.max(axis=1)
    panel = rows.panel("Pieces", "piece of the max", "its value", *bulk(tops))
    rows.mark_level(panel, "the max", LEVEL, tops)
    rows.mark(panel, "pieces", IDLE)
    rows.mark(
        panel, "active, or nearly: within 1% of the pieces' spread", ACTIVE, rows.values >= (tops - rows.nears)[:, None]
    )
    up = Axis("piece", panel.axes[0].low, panel.axes[0].high, whole=True)
    history = Panel("Active piece", "chart", (step_axis(scene), up))
    leaders = history.layer("the piece that is highest at each step", LEADERS)
    points = np.array([step.x for step in scene.result.steps])
    for first in range(0, len(points), 200):
        for k, leader in enumerate(pieces.at(points[first : first + 200]).argmax(axis=1).tolist(), start=first):
            leaders.add((k, leader + 1), scene.after(k) - 1)
    return [panel, history]


def _kinks(scene: Scene, pieces: Pieces) -> Panel:
    rows = _Rows(scene, pieces.size, pieces.at, is_two_sided=True)
    panel = rows.panel("Kinks", f"term with {pieces.name}", "how far from its kink", 0.0, 0.0)
    rows.mark_level(panel, "the kink", style.THRESHOLD, np.zeros(len(rows.shots)))
    rows.mark(panel, "terms", IDLE)
    rows.mark(
        panel, "at the kink, or nearly: within 1% of their spread", ACTIVE, abs(rows.values) <= rows.nears[:, None]
    )
    return panel


def _constraints(scene: Scene, problem: Constrained) -> Panel:
    def at(points: Matrix) -> Matrix:
        return np.array([problem.violations(x) for x in points])

    rows = _Rows(scene, len(problem.constraints), at, is_two_sided=False)
    panel, is_violated = (
        rows.panel("Constraints", "constraint", "violation", 0.0, 0.0),
        rows.values > problem.allowances,
    )
    rows.mark_level(panel, "the limit: below it there is room", style.THRESHOLD, np.zeros(len(rows.shots)))
    rows.mark(panel, "constraints", IDLE)
    is_near = rows.values >= -np.maximum(rows.nears[:, None], problem.allowances)
    rows.mark(panel, "active, or nearly: within 1% of their spread", ACTIVE, is_near & ~is_violated)
    rows.mark(panel, "violated", VIOLATED, is_violated)
    return panel
