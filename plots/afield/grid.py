"""The estimate of J with its greedy moves, beside the exact J. Both are shaded on one scale."""

from dataclasses import replace
from itertools import product

import numpy as np

from plots.afield.tiles import Slot, around, shapes, tile, words
from plots.charts.progress import BEST_CURVE, log_chart
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Places, Vector
from solvers.common.wording import number
from solvers.methods.neuro_dynamic.parts.learning import Walked
from solvers.problems.afield.grid import MOVES, Grid

SHADES = 5
MOST_WRITTEN = 10  # cells across
MOST_MOVES = 300  # of a walk that are drawn
WAYS = np.array([(across, -down) for down, across in MOVES.values()])
ARROW = Style("arrow", "ink", width=1.25, opacity=0.8, named=False, enter="fade")
WALK = Style("line", "ask", width=2.25, opacity=0.85, named=False, enter="grow")
START = Style("box", "next", width=2.5, dash="dash", named=False)


class HeatMap:
    def __init__(self, scene: Scene, problem: Grid, title: str, slot: Slot, aim: Vector) -> None:
        rows, columns = problem.shape
        axes = (Axis("x", 0.45, columns + 0.55, whole=True), Axis("y" * (rows > 1), 0.45, rows + 0.55, whole=True))
        self.panel = panel = scene.add(Panel(title, slot, axes, true_angles=rows > 2, stacked=columns >= 2 * rows))
        self.points = [(x, y) for x, y in problem.points.tolist()]
        self.levels = np.linspace(min(0, aim.min()), max(0, aim.max()) or 1, SHADES + 1)[1:-1]
        names = [*(f"up to {number(level, 2)}" for level in self.levels), "more"]
        looks = (replace(tile("model", 0.06 + 0.12 * k, 0), enter="appear") for k in range(SHADES))
        self.shades = [shapes(panel, name, look) for name, look in zip(names, looks, strict=True)]
        walls = {(x + 1.0, y + 1.0) for x in range(columns) for y in range(rows)}.difference(self.points)
        shapes(panel, "wall", tile("ink", 0.7, 0)).show({each: around(each, 0.5, 0.5) for each in sorted(walls)}, 0)
        exits, costs = range(problem.size, len(self.points)), problem.costs
        boxes, least = {i: around(self.points[i], 0.46, 0.46) for i in exits}, costs[problem.size :].min()
        shapes(panel, "goal", tile("best", 0.3, 2)).show({i: boxes[i] for i in exits if costs[i] == least}, 0)
        shapes(panel, "dearer exit", tile("alarm", 0.3, 2)).show({i: boxes[i] for i in exits if costs[i] > least}, 0)
        dear = np.flatnonzero(costs[: problem.size] > costs[: problem.size].min())
        shapes(panel, "dearer cell", tile("alarm", 0, 1.25)).show(
            {i: around(self.points[i], 0.46, 0.46) for i in dear}, 0
        )
        if problem.origin is not None:
            panel.layer("start", START).add(around(self.points[problem.origin], 0.46, 0.46))
        self.key = (
            "The start is dashed. " * (problem.origin is not None) + "Red cells cost more." * bool(dear.size)
        ).strip()
        self.decimals = 2 - int(np.floor(np.log10(abs(aim[aim != 0]).min() if aim.any() else 1)))
        self.is_written = max(problem.shape) <= MOST_WRITTEN
        self.arrows, self.words = shapes(panel, "greedy move", ARROW), words(panel, "J", is_written=self.is_written)
        self.of_exits = {i: (self.points[i], f"G{number(costs[i], 3) if costs[i] else ''}") for i in exits}

    def show_values(self, values: Vector, frame: int) -> None:
        ranks = np.searchsorted(self.levels, values)
        for rank, shade in enumerate(self.shades):
            shade.show({i: around(self.points[i], 0.5, 0.5) for i in np.flatnonzero(ranks == rank).tolist()}, frame)
        texts = (number(each, 3 if abs(each) >= 10 else 2) for each in values.round(self.decimals).tolist())
        places = ((x, y + 0.2) for x, y in self.points)  # over the arrow
        self.words.show(dict(enumerate(zip(places, texts, strict=False))) | self.of_exits, frame)

    def show_moves(self, policy: Places, frame: int) -> None:
        points, ways = np.array(self.points[: len(policy)]), WAYS[policy]
        middles, reach = (points - [0, 0.19], 0.17) if self.is_written else (points, 0.35)
        tails, tips = (middles - reach * ways).tolist(), (middles + reach * ways).tolist()
        self.arrows.show(dict(enumerate(zip(map(tuple, tails), map(tuple, tips), strict=True))), frame)


def draw_grid(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, Grid)
    aim, is_random = steps[0].aim(problem) if steps else problem.exact, bool(steps) and steps[0].is_of_random_walk
    estimate = HeatMap(scene, problem, "Estimate of J", "main", aim)
    exact = HeatMap(scene, problem, "Exact J of random moves" if is_random else "Exact J", "beside", aim)
    exact.show_values(aim, 0)
    estimate.panel.note = "J is the cost that is still to pay, from a cell to an exit G."
    exact.panel.note = exact.key
    if scene.result.settings.get("architecture") == "partition":
        _squares(estimate.panel, problem, scene.result.settings["side"])
    has_arrows = not is_random and problem.slip < 1
    if has_arrows:
        exact.show_moves(problem.q_factors(aim).argmin(axis=1), 0)
    walks = estimate.panel.layer("this walk", WALK, "walk")
    begins = estimate.panel.layer("where it began", Style("dots", "ask", size=7, named=False, enter="appear"))
    estimate.show_values(np.zeros(problem.size), 0)
    for k, step in enumerate(steps):
        estimate.show_values(step.x, scene.frame(k, "learn") if isinstance(step, Walked) else scene.frame(k))
        if has_arrows:
            estimate.show_moves(step.policy, scene.after(k) - 1)
        if isinstance(step, Walked):
            way = problem.points[[step.moves[0].state, *(move.next for move in step.moves[:MOST_MOVES])]]
            way += np.linspace(0.28, 0.44, len(way))[:, None] * [1, -1]  # clear of the numbers, and of its own trail
            walks.replace(way, scene.frame(k), origin=way[0])
            begins.replace(way[0], scene.frame(k))
    errors = np.array([abs(step.x - aim).max() for step in steps])
    errors[errors < 1e-12 * abs(aim).max()] = 0
    log_chart(scene, "Error", ("largest error of the estimate", BEST_CURVE, errors), tolerance=scene.result.tolerance)


def _squares(panel: Panel, problem: Grid, side: int) -> None:
    layer, (rows, columns) = panel.layer("cells that share a weight", tile("next", 0, 1.5)), problem.shape
    for x, y in product(range(0, columns, side), range(0, rows, side)):
        layer.add([(x + 0.5, y + 0.5), (min(x + side, columns) + 0.5, min(y + side, rows) + 0.5)])
