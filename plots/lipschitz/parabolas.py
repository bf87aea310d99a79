"""Parabolas under a graph, and the discs that they rule out on a map."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from plots import style
from plots.charts.progress import gap_chart
from plots.lipschitz.charts import cost_chart
from plots.lipschitz.domes import draw_domes
from plots.lipschitz.growing import Envelope, Shapes
from plots.lipschitz.view import EARLIER_MINORANTS, NEW_MINORANT, View
from plots.program import Program
from plots.scene import Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.methods.lipschitz.parabolas import ParabolaStep
from solvers.methods.lipschitz.parts.curvature_bound import TooCurved
from solvers.methods.lipschitz.parts.paraboloids import Paraboloid

NEW_DISC = Style("area", "ask", width=2.25, fill=0.1, enter="grow")
MOST_EXACT = 40  # earlier parabolas that the player draws afresh for each view


def draw_parabolas(scene: Scene) -> None:
    view = View.of(scene, room_below=0.55)
    steps: list[ParabolaStep] = scene.result.steps
    _mark_ruled_out(view, steps)
    if view.is_graph:
        view.panel.stretches = True
        view.mark_gap()
        view.mark_questions([step.tip for step in steps])
        _mark_arcs(view, steps)
    tip_name = f"{view.land.problem.voice['lowest']} point: the bound"
    view.mark_tips(tip_name, [step.tip for step in steps])
    view.mark_points()
    if isinstance(ending := scene.result.ending, TooCurved):
        if view.is_graph:
            culprit = view.panel.layer("a parabola that crosses f", style.TROUBLE_LINE)
            culprit.add(_whole_arc(view, ending.paraboloid), scene.last_frame)
        view.panel.layer("the point that refutes M", style.TROUBLE).add(view.place(*ending.witness), scene.last_frame)
    view.mark_ending()
    if view.land.problem.size == 2:
        draw_domes(view.land, steps, tip_name)
    gap_chart(scene)
    cost_chart(scene)


def _arc(parabola: Paraboloid, left: float, right: float, span: float) -> Matrix:
    """With enough points to stay within a thousandth of the view's height, and some to spare for zooming."""
    count = 9 + min(60, int((right - left) * math.sqrt(parabola.curvature / (8e-3 * span))))
    x = np.linspace(left, right, count)
    return np.column_stack([x, parabola.at(x[:, None])])


def _program(parabola: Paraboloid) -> Program | None:
    if not np.isfinite([parabola.value, *parabola.slope, parabola.curvature]).all():
        return None
    offset = Program.input(0).plus(-parabola.point[0])
    return offset.times(-parabola.curvature / 2).plus(parabola.slope[0]).times(offset).plus(parabola.value)


def _whole_arc(view: View, parabola: Paraboloid) -> Matrix:
    heights, box = view.panel.axes[1], view.land.region
    ends = _above(view, parabola, heights.low - (heights.high - heights.low))[:, 0]
    left, right = ends if len(ends) else (box.low[0], box.high[0])
    return _arc(parabola, left, right, heights.high - heights.low)


def _mark_arcs(view: View, steps: list[ParabolaStep]) -> None:
    scene, panel, box = view.scene, view.panel, view.land.region
    arc = partial(_arc, span=panel.axes[1].high - panel.axes[1].low)

    def piece(left: int | None, right: int | None) -> Matrix:
        if left is None or right is None:
            only = steps[left or right or 0].paraboloid
            return arc(only, box.low[0], only.point[0]) if left is None else arc(only, only.point[0], box.high[0])
        first, second = steps[left].paraboloid, steps[right].paraboloid
        # Their difference is linear, and each is on top at its own point.
        lead, lag = np.maximum([first.value - second.at(first.point), second.value - first.at(second.point)], 0)
        (start,), (end,) = first.point, second.point
        crossing = start + (end - start) * (lead / (lead + lag) if lead else 0)
        return np.vstack([arc(first, start, crossing), arc(second, crossing, end)[1:]])

    earlier = panel.layer("earlier parabolas", EARLIER_MINORANTS)
    envelope = Envelope(panel.layer("envelope of the parabolas", style.MODEL, left_to_right=True), piece)
    newest = panel.layer("new parabola", NEW_MINORANT, line="parabola")
    for k, step in enumerate(steps):
        frame, whole = scene.frame(k, "parabola"), _whole_arc(view, step.paraboloid)
        newest.add(whole, frame, scene.after(k), graph=_program(step.paraboloid))
        earlier.add(whole, scene.after(k), graph=_program(step.paraboloid) if k < MOST_EXACT else None)
        if step.tip is not None:
            envelope.add(k, float(step.x[0]), frame)


def _mark_ruled_out(view: View, steps: list[ParabolaStep]) -> None:
    scene = view.scene
    layer = view.panel.layer(view.ruled_out_name, replace(view.ruled_out, shape="box" if view.is_graph else "area"))
    newest = view.panel.layer("new parabola: where it is cut by the best value", NEW_DISC, line="parabola")
    discs, drawn = Shapes(layer), np.inf

    def shape(best: float, k: int) -> Matrix:
        return _above(view, steps[k].paraboloid, best)

    for k, step in enumerate(steps):
        frame = scene.frame(k, "parabola")
        if step.tip is None:
            layer.clear(frame)
            break
        # A gain of h moves the edge of a disc by at most √(2h/M).
        pixel = float(view.land.window.widths.min()) / 500
        is_visible = view.is_graph or drawn - step.best > step.paraboloid.curvature * pixel**2 / 2
        if step.best < drawn and (k == len(steps) - 1 or (is_visible and not discs.is_crowded)):
            drawn = step.best
            discs.redraw(partial(shape, drawn), frame)
        discs.add(k, disc := shape(step.best, k), frame)
        if not view.is_graph:
            newest.add(disc, frame, scene.after(k))


def _above(view: View, parabola: Paraboloid, level: float) -> Matrix:
    """Where a parabola is above a level: a strip of a graph, or a disc of a map. A vast disc is drawn only in part."""
    land, curvature = view.land, parabola.curvature
    x, slope, height = parabola.point, parabola.slope, parabola.value - level
    if land.is_slice:
        shadow = land.placed(land.flat(x)[None])[0]
        x, slope, height = land.flat(x), land.flat(slope), float(parabola.at(shadow)) - level
    norm, across = math.hypot(*slope), math.hypot(*land.window.widths)
    spread = norm * norm + 2 * curvature * height
    if not 0 < spread < math.inf:
        return np.empty((0, 2))
    uphill = slope / norm if norm else np.eye(len(x))[0]
    edge = x - uphill * min(2 * height / (norm + math.sqrt(spread)), 2 * across)
    radius = min(math.sqrt(spread) / curvature if curvature else math.inf, 1e3 * across)
    if view.is_graph:
        left, right = land.window.project(np.sort([edge, edge + 2 * radius * uphill], axis=0))
        return view.outline(left, right, level=level)
    count = 7 + int(40 * min(1.0, math.sqrt(radius / across)) + 150 * min(0.25, radius / across))
    angles = np.append(np.linspace(-1, 1, count) * min(math.pi * (1 - 2 / (count + 1)), 3 * across / radius), math.pi)
    return edge + radius * (np.outer(1 - np.cos(angles), uphill) + np.outer(np.sin(angles), [uphill[1], -uphill[0]]))
