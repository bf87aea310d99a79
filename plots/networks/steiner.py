"""Steiner trees, beside the tree of the search: shares of edges and a violated cut; or junctions that slide."""

from dataclasses import replace

import numpy as np

from plots.charts.bounds import bounds_chart
from plots.geometry import broken
from plots.networks.classics import LEFT_OUT, graph_of_lengths
from plots.networks.graph import CHOSEN, IN_HAND
from plots.scene import Axis, Panel, Scene
from plots.search_tree import draw_tree
from plots.style import Style
from solvers.common.records import Status
from solvers.common.wording import number
from solvers.problems.networks.connection import PlaneConnection

TAKEN = Style("line", "ink", width=2, dash="dash", named=False, enter="fade")


def draw_branch_and_cut(scene: Scene) -> None:
    graph, problem = graph_of_lengths(scene)
    lengths = list(map(number, problem.lengths))
    shares = graph.bands("share of the edge: full width is 1", 1, line="solve")
    best = graph.edges("best tree", replace(CHOSEN, width=3), "round")
    barred, taken = graph.edges("barred in this node", LEFT_OUT), graph.edges("taken in this node", TAKEN)
    cut, split = graph.cut("a violated cut", line="cut"), graph.spots("edge to branch on", line="branch")
    words, lacking = graph.edge_words("length, × its share"), graph.nodes("terminal that is cut off", IN_HAND)
    words.show(lengths, 0)
    for k, step in enumerate(steps := scene.result.steps):
        first, last, edge_of = scene.frame(k), scene.after(k) - 1, step.program.edge_of
        x = np.zeros(len(lengths)) if step.shares is None else step.program.on_edges(step.shares)
        shares.show(x, first)
        words.show(
            [
                f"{text}×{number(share, 2)}" if 0.005 < share < 0.995 else text
                for text, share in zip(lengths, x, strict=True)
            ],
            first,
        )
        for marks, wanted in ((barred, 0), (taken, 1)):
            marks.show([edge_of[j] for j, decision in step.decisions.items() if decision == wanted], first)
        best.show(np.flatnonzero(step.x).tolist(), scene.frame(k, "round"))
        side = shown[0] if (shown := step.shown_cut) else None
        cut.show(None, first)
        cut.show(side, last)
        lacking.show([], first)
        lacking.show([] if side is None else [node for node in problem.terminals if side[node]][-1:], last)
        split.show([], first)
        split.show([] if step.split is None else [edge_of[step.split]], last)
    if scene.result.ending.status is Status.CONVERGED:  # the last node's shares are of no more interest
        shares.show(0 * steps[-1].x, scene.last_frame)
        words.show(lengths, scene.last_frame)
        for marks in (barred, taken):
            marks.show([], scene.last_frame)
    graph.show_ending()
    if steps:
        draw_tree(scene)
    bounds_chart(scene, "length", "best tree")


def draw_plane(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, PlaneConnection)
    points, margin = problem.points, 0.1 * problem.typical_value
    sides = zip("xy", points.min(axis=0) - margin, points.max(axis=0) + margin, strict=True)
    panel = scene.add(Panel("Plane", "main", tuple(Axis(*side) for side in sides), true_angles=True, fills=True))
    best = panel.layer("best network", Style("line", "best", width=6, opacity=0.6, named=False, enter="fade"), "keep")
    lines = panel.layer("tree in hand", Style("line", "model", width=2.5, named=False), "insert")
    terminals = panel.layer("point to join", Style("dots", "ink", size=11, named=False))
    junctions = panel.layer("junction", Style("dots", "ask", size=9, named=False, enter="morph"), "slide")
    for node, point in zip(problem.terminals, points, strict=True):
        terminals.add(point, label=problem.network.names[node])
    for k, step in enumerate(steps):
        if step.is_better:
            best.replace(broken(step.lines), scene.frame(k, "keep"))
        for tree, frame in ((step.before, scene.frame(k)), (step.tree, scene.frame(k, "slide"))):
            lines.replace(
                broken(tree.places[np.array(tree.edges)]),
                frame,
                origin=broken(step.before.places[np.array(tree.edges)]),
            )
            junctions.replace(tree.places[len(points) :], frame, origin=step.before.places[len(points) :])
    if scene.result.ending.status is Status.CONVERGED:  # the last tree tried is of no more interest
        lines.clear(scene.last_frame)
        junctions.replace(problem.junctions_in(steps[-1].lines), scene.last_frame)
    if steps:
        draw_tree(scene)
    bounds_chart(scene, "length", "best network")
