"""The plan that the neurons stand for, the neurons themselves, and their paths as the network cools or moves."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.afield.tiles import Slot, around, bare, rows_axis, shapes, tile
from plots.networks.graph import GraphPanel
from plots.progress import BEST_CURVE, plot_by_step, step_axis
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.wording import number
from solvers.methods.hopfield.annealing import Cooled
from solvers.problems.afield.hopfield import Assignment, Bisection, Hopfield, Matching, Tour

PLACE = Style("dots", "ink", size=10, named=False, enter="appear")
PATHS = Style("line", "model", width=1.75, named=False, enter="fade")
UNSTABLE = Style("line", "muted", width=1.5, dash="dot", named=False, enter="fade")
LINK = Style("line", "model", width=3, named=False, enter="morph")
BEAD = Style("dots", "ask", size=9, named=False, enter="morph")


def draw_hopfield(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, Hopfield)
    if isinstance(problem, Bisection):
        _sides(scene, problem)
    elif isinstance(problem, Matching):
        _on_the_map(scene, problem)
        _square(scene, problem)
    _paths(scene, problem)
    energies = np.array([step.energy for step in steps] or [0.0])
    title = "Free energy" if steps and steps[0].temperature else "Energy"
    chart = scene.add(Panel(title, "chart", (step_axis(scene), Axis("", *padded(energies.min(), energies.max())))))
    plot_by_step(scene, chart.layer(title.lower(), BEST_CURVE), energies[: len(steps)])
    if title != "Energy":  # at first all the neurons are alike
        scene.opening = next((k for k, step in enumerate(steps) if np.ptp(step.x) > problem.half), 0)


def _sides(scene: Scene, problem: Bisection) -> None:
    graph = GraphPanel(scene, problem.network, "Graph")
    if np.ptp(problem.network.costs):
        graph.edge_words("weights", "muted").show(list(map(number, problem.network.costs)), 0)
    cut = graph.edges("cut edge", Style("line", "alarm", width=3.5, dash="dash", named=False, enter="fade"))
    look = Style("area", "model", width=1, fill=0.45, named=False, enter="morph")
    discs = shapes(graph.panel, "S above 0, larger nearer 1", look)
    squares = shapes(graph.panel, "S below 0, larger nearer −1", tile("ask", 0.45))
    for k, step in enumerate(scene.result.steps):
        frame, radii = scene.after(k) - 1, 4 * graph.shapes.unit * step.x.round(2)
        discs.show({i: tuple(map(tuple, graph.shapes.disc(i, r))) for i, r in enumerate(radii) if r > 0}, frame)
        squares.show(
            {i: around(graph.shapes.places[i], -0.9 * r, -0.9 * r) for i, r in enumerate(radii) if r < 0}, frame
        )
        signs = np.where(abs(step.x) >= 0.5, np.sign(step.x), 0)
        cut.show(np.flatnonzero(signs[problem.network.tails] * signs[problem.network.heads] < 0).tolist(), frame)


def _on_the_map(scene: Scene, problem: Matching) -> None:
    """Each position of a tour, or each object, stands at the mean of the places for which its neurons vote."""
    places, is_tour = problem.places, isinstance(problem, Tour)
    panel = bare(
        scene, "Tour" if is_tour else "Sites", "main", places, 0.12 * np.ptp(places, axis=0).max(), is_map=True
    )
    if isinstance(problem, Assignment):
        network, names, labels = problem.network, problem.columns, problem.network.names
        pairs, is_heavy = np.column_stack([network.tails, network.heads]), network.costs >= network.costs.mean()
        links = {"heavy flow": (pairs[is_heavy], 5.0), "light flow": (pairs[~is_heavy], 1.5)}
    else:
        assert isinstance(problem, Tour)
        names, labels, ring = problem.cities, ("",) * len(places), np.arange(len(places))
        links = {"tour": (np.column_stack([ring, np.roll(ring, 1)]), 3.0)}
    lines = [(shapes(panel, name, replace(LINK, width=width)), ends) for name, (ends, width) in links.items()]
    fixed = panel.layer("city" if is_tour else "site", replace(PLACE, symbol="square", hollow=True, size=15))
    for name, place in zip(names, places, strict=True):
        fixed.add(place, label=name)
    beads = panel.layer(f"{'position' if is_tour else 'object'}, at the mean of its neurons' places", BEAD)
    for k, step in enumerate(scene.result.steps):
        frame, square = scene.after(k) - 1, problem.square(step.x)
        means = np.vstack([places[0], _means(square.T, places[1:])]) if is_tour else _means(square, places)
        is_on = np.isfinite(means[:, 0])
        for marks, ends in lines:
            marks.show({j: tuple(map(tuple, means[pair])) for j, pair in enumerate(ends) if is_on[pair].all()}, frame)
        for label, mean in zip(labels, means, strict=False):
            if np.isfinite(mean[0]):
                beads.add(mean, frame, scene.after(k + 1) - 1 if k + 1 < len(scene.result.steps) else frame + 1, label)


def _means(votes: Matrix, places: Matrix) -> Matrix:
    return votes @ places / votes.sum(axis=1, keepdims=True)


def _square(scene: Scene, problem: Matching) -> None:
    count, titles = len(problem.rows), ("position", "city") if isinstance(problem, Tour) else ("site", "")
    axes = (rows_axis(titles[0], problem.columns[::-1]), rows_axis(titles[1], problem.rows))
    panel = scene.add(Panel("Neurons", "beside", axes))
    squares = shapes(panel, "neuron, whose area is its output", tile("model", 0.75, 0))
    flipped = panel.layer("just picked", tile("ask", 0, 2.5), "pick")
    centres = [(column, count - 1 - row) for row in range(count) for column in range(count)]
    for k, step in enumerate(scene.result.steps):
        sides = 0.46 * np.sqrt(step.x.clip(0)).round(2)
        squares.show(
            {i: around(centres[i], side, side) for i, side in enumerate(sides) if side > 0.02}, scene.after(k) - 1
        )
        if (neuron := getattr(step, "neuron", None)) is not None:
            flipped.replace(around(centres[neuron], 0.5, 0.5), scene.frame(k))


def _paths(scene: Scene, problem: Hopfield) -> None:
    """Against the temperature, this is the homotopy's diagram."""
    steps = scene.result.steps
    if is_cooled := bool(steps) and isinstance(steps[0], Cooled):
        clock = [step.temperature for step in steps]
        across = Axis("temperature τ, which falls from right to left", *padded(0, clock[0], 0.03, 0.03))
    elif isinstance(problem, Matching) and not (steps and steps[0].temperature):
        return  # flips in a square are seen there
    else:
        clock, across = list(range(len(steps))), step_axis(scene)
    slot: Slot = "beside" if isinstance(problem, Bisection) else "chart"
    up = Axis("S", *padded(problem.OFF, 1, 0.08, 0.08))
    panel = scene.add(Panel("Neurons against τ" if is_cooled else "Neurons by step", slot, (across, up)))
    left = panel.layer("the branch that was left", UNSTABLE)
    paths = panel.layer(
        "a neuron's output", PATHS if problem.size <= 16 else replace(PATHS, width=1, opacity=0.7), "follow"
    )
    leaps = panel.layer("a jump downhill", replace(UNSTABLE, tone="next", width=1, dash="dash"), "slide")
    forks = panel.layer(
        "branch point", replace(style.NEXT_POINT, size=12 if problem.size <= 16 else 6, flagged=False), "branch"
    )
    now = shapes(panel, "now", replace(BEAD, size=8 if problem.size <= 16 else 4))
    for k, step in enumerate(steps):
        frame, move, before = scene.after(k) - 1, getattr(step, "move", ""), steps[max(k - 1, 0)]
        now.show({0: tuple((clock[k], each) for each in step.x.round(3))}, frame)
        if k:
            (leaps if move in ("slide", "land") else paths).add(
                _segments(clock[k - 1], before.x, clock[k], step.x), frame
            )
        if move == "branch":
            forks.add([(clock[k], each) for each in np.unique(step.x.round(3))], frame, label=f"τ = {number(clock[k])}")
        if getattr(step, "unstable", None) is not None:
            start = before.x if move == "leave" else before.unstable
            left.add(_segments(clock[k - 1], start, clock[k], step.unstable), frame)


def _segments(begin: float, before: Vector, end: float, after: Vector) -> Matrix:
    """One line, broken between the neurons. Those that move alike are drawn once."""
    pairs = np.unique(np.column_stack([before, after]).round(3), axis=0)
    return np.array([point for old, new in pairs for point in ((begin, old), (end, new), (np.nan, np.nan))][:-1])
