"""Labels that spread, trees that merge, and flow that fills a cut."""

from dataclasses import replace

import numpy as np

from plots.charts.bounds import bounds_chart
from plots.networks.graph import CANDIDATE, CHOSEN, IN_HAND, TERMINAL, GraphPanel
from plots.networks.words import loads_said
from plots.scene import Scene
from plots.style import Style
from solvers.common.wording import number
from solvers.methods.networks.augmenting_paths import LeastCut
from solvers.problems.networks.connection import Connection
from solvers.problems.networks.max_flow import MaxFlow
from solvers.problems.networks.network import Arc

LEFT_OUT = Style("line", "alarm", width=2, dash="dot", opacity=0.7, named=False, enter="fade")


def graph_of_lengths(scene: Scene) -> tuple[GraphPanel, Connection]:
    problem = scene.result.problem
    assert isinstance(problem, Connection)
    graph = GraphPanel(scene, problem.network)
    if len(problem.terminals) < problem.network.node_count:
        graph.nodes("node to join", TERMINAL).show(problem.terminals, 0)
    return graph, problem


def draw_dijkstra(scene: Scene) -> None:
    graph, problem = graph_of_lengths(scene)
    names, steps = problem.network.names, scene.result.steps
    graph.edge_words("lengths", "muted").show(list(map(number, problem.lengths)), 0)
    region = graph.region("settled: its label is its distance", "model")
    tree = graph.paths("last edge of the best way to a node", CANDIDATE, "relax")
    here = graph.nodes("node just settled", IN_HAND, "settle")
    words, via, settled = list(names), dict[int, Arc](), set()
    for k, step in enumerate(steps):
        settled.add(step.node)
        words[step.node] = f"{names[step.node]}: {number(step.distance)}"
        here.show([step.node], scene.frame(k))
        region.show(problem.network.mask(settled), scene.frame(k))
        graph.node_words.show(words, scene.frame(k))
        for node, (arc, label) in step.lowered.items():
            via[node], words[node] = arc, f"{names[node]}: {number(label)}?"
        tree.show([[arc] for arc in via.values()], scene.frame(k, "relax"))
        graph.node_words.show(words, scene.frame(k, "relax"))
    if steps and steps[-1].is_target:
        graph.edges("shortest path", CHOSEN, "stop").show(np.flatnonzero(steps[-1].x).tolist(), scene.last_frame)
    graph.show_ending()
    bounds_chart(scene, "length", "best path to the target")


def draw_kruskal(scene: Scene) -> None:
    graph, problem = graph_of_lengths(scene)
    graph.edge_words("lengths").show(list(map(number, problem.lengths)), 0)
    region = graph.region("the tree that it leaves")
    chosen, left_out = (
        graph.edges("chosen", CHOSEN, "join"),
        graph.edges("left out: it closes a cycle", LEFT_OUT, "skip"),
    )
    here, skipped = graph.spots("edge being tried", line="next"), []
    for k, step in enumerate(scene.result.steps):
        skipped += [step.edge] * (step.side is None)
        here.show([step.edge], scene.frame(k))
        region.show(None, scene.frame(k))
        region.show(step.side, end := scene.after(k) - 1)
        chosen.show(np.flatnonzero(step.x).tolist(), end)
        left_out.show(skipped, end)
    graph.show_ending()
    bounds_chart(scene, "length", "spanning tree")


def draw_augmenting_paths(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, MaxFlow)
    network = problem.network
    graph, most = GraphPanel(scene, network), max([problem.typical_value, *(abs(step.x).max() for step in steps[-1:])])
    graph.nodes("source", TERMINAL).show([problem.source], 0)
    graph.nodes("sink", replace(TERMINAL, symbol="diamond")).show([problem.sink], 0)
    graph.bands("capacity", most, "muted", 0.2).show(network.capacities, 0)
    flow, ways = graph.bands("flow", most, line="send"), graph.arrows("direction of the flow")
    words, path = graph.edge_words("flow / capacity"), graph.paths("path with room", line="search")
    narrowest, cut = graph.spots("its narrowest edge"), graph.cut("the least cut", "best", "cut")
    words.show(loads_said(np.zeros(network.edge_count), network.capacities), 0)
    for k, step in enumerate(steps):
        is_last = isinstance(step, LeastCut)
        path.show([] if is_last else [step.path], scene.frame(k))
        narrowest.show([] if is_last else [step.narrowest], scene.frame(k))
        cut.show(step.side if is_last else None, scene.frame(k))
        flow.show(step.x, end := scene.after(k) - 1)
        ways.show(step.x * (not network.directed), end)
        words.show(loads_said(step.x, network.capacities), end)
    bounds_chart(scene, "flow", "flow")
