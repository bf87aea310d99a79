"""Cuts as tangent lines under a graph, as a shrinking polygon on a map, and as facets under a surface."""

import math
from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.progress import mark_points
from plots.cutting_planes.charts import area_chart, convergence_charts
from plots.cutting_planes.exact import ExactModel
from plots.cutting_planes.facets import Facets
from plots.cutting_planes.ideas import KEPT, MOST_DETAILED, Idea, Kelley
from plots.cutting_planes.regions import above_model, below, cuts_in_force, feasible_polygon
from plots.cutting_planes.slicing import (
    NEW_CUT,
    NEW_FEASIBILITY_CUT,
    POLYGON,
    Slicing,
    holds_the_minimum,
)
from plots.floor import copy_to_floor
from plots.landscape import Landscape
from plots.plans import draw_plans
from plots.scene import Mark, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.methods.cutting_planes.parts.convexity import NotConvex
from solvers.methods.cutting_planes.parts.step import CutStep
from solvers.numerics.cuts import Cut, Cuts

SET = replace(POLYGON, width=0, fill=0.3, delay=0.45)
MODEL = replace(style.MODEL, fill=0.06)
BROAD_CUT = replace(NEW_CUT, width=6, opacity=0.5)  # the model is drawn along it
BEST_LEVEL = Style("line", "best", width=1, dash="dot", named=False, delay=0.6)
GAP = Style("line", "best", width=3, enter="fade", delay=0.5)
SURPRISE = Style("line", "ask", width=1.5, dash="dot", enter="grow", named=False)
DOWNHILL = Style("arrow", "ask", width=2, steady=True, delay=0.4)
FACETS = Style("area", "model", width=1.5, fill=0.3, delay=0.3)
NEW_FACET = Style("area", "ask", width=2.5, opacity=0.7, fill=0.3, enter="grow")
REFUTED_CUT = replace(style.TROUBLE_LINE, dash="solid")


def draw_cuts(scene: Scene, kind: type[Idea]) -> None:
    size = scene.result.problem.size
    draw_plans(scene)
    convergence_charts(scene)
    land = Landscape.of(scene, min(size, 2))
    if size != 2 and not land.plane:
        _draw_graph(Landscape.of(scene, 1), kind)
    if size >= 2:
        on_map = _draw_map(land, kind)
        if size == 2:
            _draw_surface(land, kind, on_map)


def _draw_graph(land: Landscape, kind: type[Idea]) -> None:
    scene, panel, say = land.scene, land.graph(room_below=0.2), land.problem.voice
    panel.stretches = True
    _make_room_for_bounds(land, panel)
    exact, ends = ExactModel.of(land), np.array([land.window.low, land.window.high])

    def line(cut: Cut) -> Matrix:
        if cut.is_feasibility:
            return np.array([(land.focus[0] - cut.at(land.focus) / cut.slope[0], v) for v in panel.axes[1].beyond])
        return exact.curve(cut) if exact else np.column_stack([ends, cut.at(land.placed(ends))])

    left, level = panel.layer(holds_the_minimum(land), SET), panel.layer("best value", BEST_LEVEL)
    surprise = panel.layer("how far the model was out", SURPRISE)
    earlier = panel.layer("earlier cuts", style.EARLIER_CUTS)
    newest, feasibility = (
        panel.layer("new cut", BROAD_CUT, line="cut"),
        panel.layer("new feasibility cut", NEW_FEASIBILITY_CUT, line="cut"),
    )
    model = panel.layer(f"model: the cuts' {say['maximum']}", MODEL)
    gap = panel.layer("gap: from the bound to the best value", GAP)
    idea, marks = _Following(kind(land, panel)), dict[Cut, Mark]()
    for k, step, cuts in cuts_in_force(land):
        frame = scene.frame(k, "cut")
        for cut in step.answer.cuts:
            (feasibility if cut.is_feasibility else newest).add(line(cut), frame, scene.after(k))
        if step.answer.cut:
            marks[step.answer.cut] = earlier.add(line(step.answer.cut), scene.after(k))
            model.replace(exact.raised(step.answer.cut) if exact else _outline(land, panel, cuts), frame)
        for cut in marks.keys() & set(step.dropped):
            marks[cut].until = scene.after(k)
        if step.value == (best := step.answer.best) and kind.shows_set:
            level.replace([(x, best) for x in ends[:, 0]], scene.frame(k))
        if kind.shows_set and best < np.inf:
            left.replace(exact.above(best) if exact else above_model(land, cuts, best), frame)
        if land.is_slice:  # the method's points are off a slice, at heights that have no meaning on it
            continue
        if step.expected is not None and step.answer.cut:
            hoped = step.x[0], step.expected
            surprise.add([hoped, (step.x[0], step.value)], scene.frame(k), scene.after(k), origin=hoped)
        if kind is Kelley and step.next is not None and step.gap < np.inf:
            gap.add([(step.next[0], v) for v in (best - step.gap, best)], scene.frame(k, "solve"), scene.after(k))
        idea.draw(k, step, cuts)
    if land.is_slice:
        return
    idea.finish()
    mark_points(scene, panel, lambda step: (step.x[0], step.value))
    if isinstance(ending := scene.result.ending, NotConvex):
        panel.layer("the false cut", REFUTED_CUT).add(line(ending.cut), scene.last_frame)
        witness = (ending.witness[0], land.problem.objective.value(ending.witness))
        panel.layer("the point that refutes it", style.TROUBLE).add(witness, scene.last_frame)
    land.mark_trouble(panel)


def _make_room_for_bounds(land: Landscape, panel: Panel) -> None:
    """Those that are far below the graph would flatten it, and are pointed out from the edge instead."""
    across, up = panel.axes
    bounds = (step.bound for step in land.scene.result.steps if step.bound is not None and not land.is_slice)
    span = up.high - up.low
    lowest = min((bound for bound in bounds if bound > up.low - 0.8 * span), default=np.inf)
    panel.axes = across, replace(up, low=min(up.low, lowest - 0.1 * span))


def _outline(land: Landscape, panel: Panel, cuts: Cuts) -> Matrix:
    """The model's graph, whose corners are those of the polygon above it."""
    xs = np.unique(above_model(land, cuts, panel.axes[1].beyond[1], feasible_only=False)[:, 0])
    return np.column_stack([xs, [cuts.model(point) for point in land.placed(xs[:, None])]])


def _draw_map(land: Landscape, kind: type[Idea]) -> Panel:
    scene, panel, exact = land.scene, land.map(kind.margin), ExactModel.of(land)
    slicing, downhill = (
        Slicing(land, panel, within_box=bool(land.domain) and not kind.leaves_box),
        panel.layer(land.problem.voice["−g"], DOWNHILL),
    )
    idea, polygons = _Following(kind(land, panel)), [feasible_polygon(land)]
    if kind.shows_set:
        slicing.begin(polygons[0])
    for k, step, cuts in cuts_in_force(land):
        best, old = step.answer.best, polygons[-1]
        if exact:
            slicing.keep(k, exact.below(step))
        elif kind.shows_set:
            polygons.append(below(land, cuts, best))
            slicing.keep(k, polygons[-1])
            if not land.is_slice and not (k and scene.result.steps[k - 1].dropped):  # or it may grow too
                slicing.lose(k, old, polygons[-1], step.answer.cuts[-1], best)
        for cut in step.answer.cuts:
            if cut.is_feasibility or (best < np.inf and not exact):
                slicing.sweep(k, cut, best, old if kind.shows_set else kind.cut_from(land, step))
        g = step.answer.cuts[-1].slope
        if g.any() and panel.true_angles and not land.is_slice and not step.answer.feasibility_cut:
            tip = step.x - 0.09 * land.window.widths.min() * g / math.hypot(*g)
            downhill.add([step.x, tip], scene.frame(k), scene.after(k))
        idea.draw(k, step, cuts)
    idea.finish()
    mark_points(scene, panel, lambda step: land.flat(step.x), land.is_slice)
    if isinstance(ending := scene.result.ending, NotConvex):
        source = replace(style.TROUBLE, symbol="square", hollow=True, size=18)
        panel.layer("where the false cut was made", source).add(land.flat(ending.cut.point), scene.last_frame)
        panel.layer("the point that refutes it", style.TROUBLE).add(land.flat(ending.witness), scene.last_frame)
    land.mark_trouble(panel)
    if not land.is_slice:
        area_chart(scene, polygons[1:])
    return panel


def _draw_surface(land: Landscape, kind: type[Idea], on_map: Panel) -> None:
    """The map's polygon lies on the floor, under the facets that leave it."""
    scene, panel = land.scene, land.surface(room_below=0.35)
    own, is_faceted = kind(land, panel), ExactModel.of(land) is None
    if is_faceted:
        copy_to_floor(panel, (each for each in on_map.layers if each.style in (POLYGON, KEPT)))
    idea, layer = _Following(own), own.layer("model: a facet for each cut", FACETS)
    facets, newest = Facets(layer, land, panel), own.layer("new cut", NEW_FACET, line="cut")
    for k, step, cuts in cuts_in_force(land):
        if is_faceted and k < MOST_DETAILED:
            facets.show(cuts, scene.frame(k, "cut"))
            newest.add(facets.of(step.answer.cut), scene.frame(k, "cut"), scene.after(k))
        elif k == MOST_DETAILED:
            layer.clear(scene.frame(k))
        idea.draw(k, step, cuts)
    idea.finish()
    mark_points(scene, panel, lambda step: (*step.x, step.value))


class _Following:
    """The method's own marks, and on top of them its next point."""

    def __init__(self, idea: Idea) -> None:
        self._idea = idea
        self._places: list[list[float] | None] = []

    def draw(self, k: int, step: CutStep, cuts: Cuts) -> None:
        idea = self._idea
        if k < MOST_DETAILED and (step.next is not None or idea.draws_last_step):
            idea.draw(k, step, cuts)
        if step.next is None:
            self._places.append(None)
            return
        heights = [idea.height(step, cuts)] if idea.is_graph or idea.is_surface else []
        self._places.append([*idea.land.flat(step.next), *heights])

    def finish(self) -> None:
        idea = self._idea
        name = idea.next_name.format(lowest=idea.say["lowest"])
        layer = idea.panel.layer(f"next, {name}", style.NEXT_POINT, line="solve")
        for k, place in enumerate(self._places):
            if place:
                layer.add(place, idea.scene.frame(k, "solve"), idea.scene.after(k))
