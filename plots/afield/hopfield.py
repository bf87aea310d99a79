"""The plan that the neurons stand for, and the neurons themselves."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.afield.neurons import draw_paths, draw_raster
from plots.afield.tiles import around, bare, rows_axis, shapes, tile
from plots.charts.progress import BEST_CURVE, plot_by_step, step_axis
from plots.networks.graph import IN_HAND, GraphPanel
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.wording import number
from solvers.methods.hopfield.flips import Corner
from solvers.problems.afield.hopfield.base import Hopfield
from solvers.problems.afield.hopfield.bisection import Bisection
from solvers.problems.afield.hopfield.matching import Assignment, Matching, Tour

PLACE = Style("dots", "ink", size=10, named=False, enter="appear")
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
    if not (has_flips := bool(steps) and isinstance(steps[0], Corner)):
        draw_paths(scene, problem)
        # At first all the neurons are alike.
        scene.opening = next((k for k, step in enumerate(steps) if np.ptp(step.x) > problem.half), 0)
    elif isinstance(problem, Bisection):
        draw_raster(scene, problem)
    energies = np.array([step.energy for step in steps] or [0.0])
    title = "Energy" if has_flips else "Free energy"
    chart = scene.add(Panel(title, "chart", (step_axis(scene), Axis("", *padded(energies.min(), energies.max())))))
    plot_by_step(scene, chart.layer(title.lower(), BEST_CURVE), energies[: len(steps)])
    restarts = chart.layer("the penalty is doubled", style.THRESHOLD, "again")
    for k in (k for k in range(1, len(steps)) if steps[k].problem is not steps[k - 1].problem):
        restarts.add([(k, end) for end in chart.axes[1].beyond], scene.frame(k))


def _sides(scene: Scene, problem: Bisection) -> None:
    graph = GraphPanel(scene, problem.network, "Graph")
    if np.ptp(problem.network.costs):
        graph.edge_words("weights", "muted").show(list(map(number, problem.network.costs)), 0)
    cut = graph.edges("cut edge", Style("line", "alarm", width=3.5, dash="dash", named=False, enter="fade"))
    look = Style("area", "model", width=1, fill=0.45, named=False, enter="morph")
    discs = shapes(graph.panel, "S above 0, larger nearer 1", look)
    squares = shapes(graph.panel, "S below 0, larger nearer −1", tile("ask", 0.45))
    graph.panel.note = "A disc is S > 0, and a square S < 0. Dashed edges are cut."
    picked = graph.nodes("just picked", replace(IN_HAND, tone="next", size=20), "pick")
    for k, step in enumerate(scene.result.steps):
        picked.show([step.neuron] if hasattr(step, "neuron") else [], scene.frame(k))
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
    panel.note = (
        f"Each {'position' if is_tour else 'object'} is a dot, at the mean of the places that its neurons favour."
    )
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
    count, titles = len(problem.rows), problem.KINDS[::-1]
    axes = (rows_axis(titles[0], problem.columns[::-1]), rows_axis(titles[1], problem.rows))
    panel = scene.add(Panel("Neurons", "beside", axes, note="A solution has one on in each row and each column."))
    squares = shapes(panel, "neuron, whose area is its output", tile("model", 0.75, 0))
    flipped = panel.layer("just picked", tile("ask", 0, 2.5), "pick")
    centres = [(column, count - 1 - row) for row in range(count) for column in range(count)]
    for k, step in enumerate(scene.result.steps):
        sides = 0.46 * np.sqrt(step.x.clip(0)).round(2)
        squares.show(
            {i: around(centres[i], side, side) for i, side in enumerate(sides) if side > 0.02}, scene.after(k) - 1
        )
        flipped.replace(around(centres[step.neuron], 0.5, 0.5) if hasattr(step, "neuron") else None, scene.frame(k))
