"""Flows on the network, and beside it each edge's cost with the line that stands for it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plots.charts.bounds import bounds_chart
from plots.geometry import joined
from plots.networks.graph import TERMINAL, GraphPanel, Marks
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.search_tree import draw_tree
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.wording import number
from solvers.methods.networks.chord_branching import ChordStep
from solvers.methods.networks.linearized_flow import PricedFlow
from solvers.methods.networks.parts.linear_flow import LinearFlow
from solvers.problems.networks.costs import Line, Span
from solvers.problems.networks.shipping import Shipping

SHUT = Style("line", "alarm", width=2, dash="dot", opacity=0.8, named=False, enter="fade")
CURVE = Style("line", "ink", width=2.25, named=False)
FRAME = Style("line", "muted", width=1, named=False)
WORDS = Style("dots", "ink", named=False, enter="appear", centred=True)
CHORD = Style("line", "model", width=2.5, named=False, enter="morph")
AT_FLOW = Style("dots", "ask", size=9, named=False, enter="morph")
ERROR = Style("line", "ask", width=2, dash="dot", named=False, enter="fade")
IN_HAND = Style("box", "next", width=1.5, fill=0.06, named=False, enter="fade")
MOST_COSTS = 9
CORNER, SIZE = np.array([0.1, 0.17]), np.array([0.8, 0.62])  # of a graph, within its cell


class Flows:
    def __init__(self, scene: Scene) -> None:
        problem = scene.result.problem
        assert isinstance(problem, Shipping)
        self.graph, self.problem, network = GraphPanel(scene, problem.network), problem, problem.network
        self.graph.nodes("supply", TERMINAL).show(np.flatnonzero(problem.supplies > 0).tolist(), 0)
        self.graph.nodes("demand", replace(TERMINAL, symbol="diamond")).show(
            np.flatnonzero(problem.supplies < 0).tolist(), 0
        )
        pairs = zip(network.names, problem.supplies, strict=True)
        self.graph.node_words.show([f"{name}: {'+' * int(s > 0)}{number(s)}" if s else name for name, s in pairs], 0)
        most = max((abs(step.x).max() for step in scene.result.steps), default=0) or problem.total
        self._bands, self._ways = self.graph.bands("flow", most), self.graph.arrows("direction of the flow")
        self._words = self.graph.edge_words("flow", share=0.3)
        self.graph.show_ending()

    def show(self, flows: Vector, frame: int) -> None:
        self._bands.show(flows, frame)
        self._ways.show(flows * (not self.problem.network.directed), frame)
        self._words.show([number(abs(flow), 3) * bool(flow) for flow in flows], frame)


class Costs:
    """A small graph for each of some arcs, each on its own scale."""

    def __init__(self, scene: Scene, linear: LinearFlow, uses: Counter[int], lines: str) -> None:
        bent = [arc for arc, cost in enumerate(linear.costs) if not cost.is_linear and cost.most > 0]
        bent = [arc for arc in bent if linear.problem.network.directed or uses[arc]]
        self.linear, self.arcs = linear, sorted(sorted(bent, key=lambda arc: -uses[arc])[:MOST_COSTS])
        across = 1 if len(self.arcs) < 3 else 2 if len(self.arcs) < 9 else 3
        axes = Axis("", 0, across), Axis("", 1 - max(1, math.ceil(len(self.arcs) / across)), 1)
        panel = Panel("Costs", "beside", axes, bare=True)
        panel.note = f"Cost against flow, with a {lines}."
        panel.note += f" These are {MOST_COSTS} edges of {len(bent)}." * (len(bent) > MOST_COSTS)
        scene.panels += [panel] * bool(self.arcs)
        self._cells = {arc: np.array([k % across, -(k // across)]) for k, arc in enumerate(self.arcs)}
        self._ranges: dict[int, tuple[float, float]] = {}
        self._in_hand = Marks[Sequence[int]](
            panel.layer("the one that is split", IN_HAND, "split"),
            dict.fromkeys,
            lambda arc, _: {"points": self._cells[arc] + [[0.02, 0.02], [0.98, 0.98]]},
        )
        frames, curves = panel.layer("axes: flow across, cost up", FRAME), panel.layer("cost of the edge", CURVE)
        ends, words = (
            panel.layer("its value at a jump", Style("dots", "ink", size=6, named=False)),
            panel.layer("edge", WORDS),
        )
        for arc in self.arcs:
            cost, cell = linear.costs[arc], self._cells[arc]
            flows = [each.first + (each.last - each.first) * np.linspace(0, 1, 40) ** 2 for each in cost.pieces]
            graphs = [np.column_stack([each, cost.graph(each)]) for each in flows]
            heights = np.concatenate([each[:, 1] for each in graphs])
            self._ranges[arc] = padded(min(0.0, heights.min()), heights.max(), 0, 0)
            frames.add(cell + CORNER + SIZE * [[0, 1], [0, 0], [1, 0]])
            curves.add(self._placed(arc, joined(graphs)))
            jumps = sorted({each.low for each in cost.pieces[1:]})
            ends.add(self._placed(arc, np.array([(flow, cost(flow)) for flow in jumps]).reshape(-1, 2)))
            words.add(cell + np.array([0.5, 0.9]), label=f"{linear.names[arc]} costs up to {number(heights.max(), 3)}")
            for flow in (0, cost.most):
                words.add(cell + np.array([CORNER[0] + SIZE[0] * bool(flow), 0.09]), label=number(flow, 3))
        self._lines = self._marks(panel, lines, CHORD)
        self._errors = self._marks(panel, "how far the line is out", ERROR)
        self._flows = self._marks(panel, "its flow, at its true cost", AT_FLOW)

    def _marks(self, panel: Panel, name: str, look: Style) -> Marks[dict[int, tuple[tuple[float, float], ...]]]:
        def draw(arc: int, points: tuple[tuple[float, float], ...]) -> dict[str, object]:
            hint = f"{self.linear.names[arc]}: " + " to ".join(f"{number(y)} at {number(x)}" for x, y in points)
            return {"points": self._placed(arc, np.array(points)), "hint": hint}

        return Marks(panel.layer(name, look), lambda shapes: shapes, draw, morphs=look.enter == "morph")

    def _placed(self, arc: int, points: Matrix) -> Matrix:
        low, high = self._ranges[arc]
        return self._cells[arc] + CORNER + SIZE * (points - [0, low]) / [self.linear.costs[arc].most, high - low]

    def show_lines(self, lines: Sequence[Line], spans: Sequence[Span], frame: int) -> None:
        shapes = {}
        for arc in self.arcs:
            line, (low, high), ends = lines[arc], self._ranges[arc], np.array([spans[arc][0].low, spans[arc][-1].high])
            if line.slope:  # a steep one must keep to its own cell
                limits = np.array(padded(low, high, 0.2, 0.08))
                ends = ends.clip(*np.sort((limits - line.height) / line.slope))
            shapes[arc] = tuple((x, line.at(x)) for x in ends.tolist())
        self._lines.show(shapes, frame)
        self._errors.show({}, frame)
        self._in_hand.show([], frame)

    def show_flows(self, flows: Vector | None, lines: Sequence[Line], frame: int) -> None:
        at = (
            {} if flows is None else {arc: (float(flows[arc]), self.linear.costs[arc](flows[arc])) for arc in self.arcs}
        )
        self._flows.show({arc: (point,) for arc, point in at.items()}, frame)
        below = {arc: max(lines[arc].at(x), padded(*self._ranges[arc], 0.2)[0]) for arc, (x, _) in at.items()}
        self._errors.show({arc: ((x, below[arc]), (x, y)) for arc, (x, y) in at.items() if y > below[arc]}, frame)

    def show_split(self, arc: int, frame: int) -> None:
        self._in_hand.show([arc] * (arc in self.arcs), frame)


def draw_chords(scene: Scene) -> None:
    steps: list[ChordStep] = scene.result.steps
    flows = Flows(scene)
    if not steps:
        return
    linear, count = steps[0].linear, scene.result.problem.size
    uses = Counter(arc for step in steps if step.flow for arc in np.flatnonzero(step.flow.on_arcs).tolist())
    uses.update({step.split.arc: len(steps) for step in steps if step.split})
    costs = Costs(scene, linear, uses, "chord over the flows still allowed")
    shut, split = (
        flows.graph.edges("shut in this node", SHUT),
        flows.graph.spots("the edge that is split", line="split"),
    )
    for k, step in enumerate(steps):
        spans = [step.changes.get(arc, span) for arc, span in enumerate(linear.spans)]
        chords, frame = linear.chords(spans), scene.frame(k, "bound")
        costs.show_lines(chords, spans, scene.frame(k))
        costs.show_flows(step.flow.on_arcs if step.flow else None, chords, frame)
        shut.show(
            [j for j in {arc % count for arc in step.changes} if not any(each[-1].high for each in spans[j::count])],
            scene.frame(k),
        )
        split.show([], scene.frame(k))
        flows.show(step.x, frame)
        if step.split:
            costs.show_split(step.split.arc, scene.frame(k, "split"))
            split.show([step.split.arc % count], scene.frame(k, "split"))
    if not steps[-1].waiting and (best := flows.problem.best_of(steps)):  # the run ends on its answer
        assert isinstance(best, ChordStep) and best.flow
        spans = [best.changes.get(arc, span) for arc, span in enumerate(linear.spans)]
        costs.show_lines(linear.chords(spans), spans, scene.last_frame)
        costs.show_flows(best.flow.on_arcs, linear.chords(spans), scene.last_frame)
        flows.show(best.x, scene.last_frame)
        shut.show([], scene.last_frame)
    draw_tree(scene)
    bounds_chart(scene, "cost", "best flow")


def draw_linearized(scene: Scene) -> None:
    steps: list[PricedFlow] = scene.result.steps
    flows = Flows(scene)
    if not steps:
        return
    linear = steps[0].linear
    uses = Counter(arc for step in steps for arc in np.flatnonzero(step.on_arcs).tolist())
    costs = Costs(scene, linear, uses, "line whose slope is the price")
    repriced = flows.graph.spots("the price that changes most", line="price")
    for k, step in enumerate(steps):
        repriced.show([], scene.frame(k))
        costs.show_lines(step.lines, linear.spans, scene.frame(k))
        costs.show_flows(step.on_arcs, step.lines, scene.frame(k))
        flows.show(step.x, scene.frame(k))
        if not step.is_repeat:
            costs.show_lines(step.following, linear.spans, scene.frame(k, "price"))
            repriced.show([step.repriced % flows.problem.size], scene.frame(k, "price"))
    if steps[-1].is_repeat and (best := flows.problem.best_of(steps)) and best is not steps[-1]:
        assert isinstance(best, PricedFlow)
        flows.show(best.x, scene.last_frame)  # the run ends on its answer
        costs.show_lines(best.following, linear.spans, scene.last_frame)
        costs.show_flows(best.on_arcs, best.following, scene.last_frame)
    bounds_chart(scene, "cost", "best flow")
