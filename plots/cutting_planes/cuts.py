"""Cuts as tangent lines under a graph, as a shrinking polygon on a map, and as facets under a surface."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.cutting_planes.charts import area_chart, convergence_charts
from plots.cutting_planes.exact import ExactModel
from plots.cutting_planes.facets import Facets
from plots.cutting_planes.ideas import MOST_DETAILED, Idea
from plots.cutting_planes.regions import above_model, below, cuts_in_force
from plots.geometry import line_across
from plots.landscape import Landscape
from plots.plans import draw_plans
from plots.progress import mark_gap, mark_points
from plots.scene import Mark, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.methods.cutting_planes.parts.convexity import NotConvex
from solvers.methods.cutting_planes.parts.step import CutStep
from solvers.numerics.cuts import Cut, Cuts

POLYGON = Style("area", "model", width=2, fill=0.22, framed=True, delay=0.5)
SET = Style("area", "model", width=0, fill=0.3, framed=True, delay=0.5)
FACETS = Style("area", "model", width=2, fill=0.55)
NEW_FEASIBILITY_CUT = replace(style.NEW_CUT, tone="alarm")
EARLIER_FEASIBILITY_CUTS = replace(style.EARLIER_CUTS, tone="alarm", dash="dash", opacity=0.7)
REFUTED_CUT = replace(style.TROUBLE_LINE, dash="solid")


def draw_cuts(scene: Scene, kind: type[Idea]) -> None:
    size = scene.result.problem.size
    draw_plans(scene)
    convergence_charts(scene)
    if size != 2:
        _draw_graph(Landscape.of(scene, 1), kind)
    if size >= 2:
        _draw_map(Landscape.of(scene, 2), kind)
    if size == 2:
        _draw_surface(Landscape.of(scene, 2), kind)


def _draw_graph(land: Landscape, kind: type[Idea]) -> None:
    scene, panel, say = land.scene, land.graph(room_below=0.45), land.problem.voice
    exact, ends = ExactModel.of(land), np.array([land.window.low, land.window.high])

    def line(cut: Cut) -> Matrix:
        if cut.is_feasibility:
            return np.array([(land.focus[0] - cut.at(land.focus) / cut.slope[0], v) for v in panel.axes[1].beyond])
        return exact.curve(cut) if exact else np.column_stack([ends, cut.at(land.placed(ends))])

    if kind is Idea:
        mark_gap(scene, panel)
    left = panel.layer(f"the set in (x, v): {say['above']} the model, {say['below']} the best value", SET)
    earlier = panel.layer("earlier cuts", style.EARLIER_CUTS)
    model = panel.layer(f"model: the cuts' {say['maximum']}", replace(style.MODEL, fill=0.16 * (kind is Idea)))
    newest, feasibility = (
        panel.layer("new cut", style.NEW_CUT, line="cut"),
        panel.layer("new feasibility cut", NEW_FEASIBILITY_CUT, line="cut"),
    )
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
        if kind.shows_set and kind is not Idea and step.answer.best < np.inf:
            left.replace(above_model(land, cuts, step.answer.best), frame)
        if not land.is_slice:  # the method's points are off a slice, at heights that have no meaning on it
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


def _outline(land: Landscape, panel: Panel, cuts: Cuts) -> Matrix:
    """The model's graph, whose corners are those of the polygon above it."""
    xs = np.unique(above_model(land, cuts, panel.axes[1].beyond[1], feasible_only=False)[:, 0])
    return np.column_stack([xs, [cuts.model(point) for point in land.placed(xs[:, None])]])


def _draw_map(land: Landscape, kind: type[Idea]) -> None:
    scene, panel, say, exact = land.scene, land.map(kind.margin), land.problem.voice, ExactModel.of(land)
    region = panel.layer(f"model {say['below']} best: the shadow of the set in (x, v)", POLYGON)
    newest, feasibility = (
        panel.layer("new cut", style.NEW_CUT, line="cut"),
        panel.layer("new feasibility cut", NEW_FEASIBILITY_CUT, line="cut"),
    )
    earlier = panel.layer("earlier feasibility cuts", EARLIER_FEASIBILITY_CUTS)
    idea, polygons = _Following(kind(land, panel)), []
    for k, step, cuts in cuts_in_force(land):
        frame, best = scene.frame(k, "cut"), step.answer.best
        if exact:
            region.replace(exact.below(step), frame)
        elif kind.shows_set:
            polygons.append(below(land, cuts, best))
            region.replace(polygons[-1], frame)
        for cut in step.answer.cuts:
            if cut.is_feasibility or (best < np.inf and not exact):
                height = float(cut.at(land.focus)) - (0 if cut.is_feasibility else best)
                across = line_across(land.window, land.flat(land.focus), height, land.flat(cut.slope))
                (feasibility if cut.is_feasibility else newest).add(across, frame, scene.after(k))
                if cut.is_feasibility:
                    earlier.add(across, scene.after(k))
        idea.draw(k, step, cuts)
    idea.finish()
    mark_points(scene, panel, lambda step: land.flat(step.x), land.is_slice)
    if isinstance(ending := scene.result.ending, NotConvex):
        source = replace(style.TROUBLE, symbol="square", hollow=True, size=18)
        panel.layer("where the false cut was made", source).add(land.flat(ending.cut.point), scene.last_frame)
        panel.layer("the point that refutes it", style.TROUBLE).add(land.flat(ending.witness), scene.last_frame)
    land.mark_trouble(panel)
    if not land.is_slice:
        area_chart(scene, polygons)


def _draw_surface(land: Landscape, kind: type[Idea]) -> None:
    scene, panel = land.scene, land.surface(room_below=0.35)
    own, is_faceted = kind(land, panel), ExactModel.of(land) is None
    idea, layer = _Following(own), own.layer("model: a facet for each cut", FACETS, line="cut")
    facets = Facets(layer, land, panel)
    for k, step, cuts in cuts_in_force(land):
        if is_faceted and k < MOST_DETAILED:
            facets.show(cuts, scene.frame(k, "cut"))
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
        if step.next is None:
            self._places.append(None)
            return
        if k < MOST_DETAILED:
            idea.draw(k, step, cuts)
        heights = [idea.height(step, cuts)] if idea.is_graph or idea.is_surface else []
        self._places.append([*idea.land.flat(step.next), *heights])

    def finish(self) -> None:
        idea = self._idea
        layer = idea.panel.layer(idea.next_name.format(lowest=idea.say["lowest"]), style.NEXT_POINT, line="solve")
        for k, place in enumerate(self._places):
            layer.replace(place, idea.scene.frame(k, "solve"))
