"""The history of each neuron: its path as the network cools or flows, or its flips."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from plots import style
from plots.afield.tiles import Point, Slot, around, rows_axis, shapes
from plots.charts.progress import step_axis
from plots.ranges import padded
from plots.scene import Axis, Layer, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.wording import number
from solvers.methods.hopfield.annealing import Cooled
from solvers.problems.afield.hopfield.base import Hopfield
from solvers.problems.afield.hopfield.bisection import Bisection

FEW = 16  # neurons: more are drawn thinly, and not named
PATHS = Style("line", "model", width=1.75, named=False, enter="fade")
UNSTABLE = Style("line", "muted", width=1.5, dash="dot", named=False, enter="fade")
NOW = Style("dots", "ink", size=7, named=False, enter="morph")


def draw_paths(scene: Scene, problem: Hopfield) -> None:
    """Against the temperature, this is the homotopy's diagram."""
    steps, is_few = scene.result.steps, problem.size <= FEW
    if is_cooled := bool(steps) and isinstance(steps[0], Cooled):
        clock = [step.temperature for step in steps]
        across = Axis("temperature τ, falling to the left", *padded(0, max(clock), 0.03, 0.03))
    else:
        clock, across = list(range(len(steps))), step_axis(scene)
    slot: Slot = "beside" if isinstance(problem, Bisection) else "chart"
    up = Axis("S", *padded(problem.OFF, 1, 0.08, 0.08))
    panel = scene.add(Panel("Neurons against τ" if is_cooled else "Neurons by step", slot, (across, up)))
    if is_cooled and slot == "beside":
        panel.note = "A curve for each neuron. The dotted branch is unstable."
    left = panel.layer("the unstable branch, which was left", UNSTABLE)
    paths = panel.layer("a neuron's output", PATHS if is_few else replace(PATHS, width=1, opacity=0.7), "follow")
    leaps = panel.layer("a jump downhill", replace(UNSTABLE, tone="next", width=1, dash="dash"), "slide")
    fork = replace(style.NEXT_POINT, size=12 if is_few else 6, flagged=False, named=False)
    forks, now = (
        panel.layer("branch point", fork, "branch"),
        shapes(panel, "now", replace(NOW, size=7 if is_few else 4)),
    )
    ends = panel.layer("end of a path", replace(fork, symbol="x", size=8))
    names = panel.layer("names of the neurons", replace(NOW, size=0, enter="appear"))
    for k, step in enumerate(steps):
        frame, move, before = scene.after(k) - 1, getattr(step, "move", ""), steps[max(k - 1, 0)]
        now.show({0: tuple((clock[k], each) for each in step.x.round(3))}, frame)
        if is_few and slot == "beside":
            _name(names, problem, clock[k], step.x, frame)
        if step.problem is not before.problem:  # a fresh start, with a higher penalty
            for layer in (left, paths, leaps, forks, ends) if is_cooled else ():
                layer.clear(frame)
        elif k:
            layer = leaps if move in ("slide", "land") else paths
            layer.add(_segments(clock[k - 1], before.x, clock[k], step.x), frame)
        if move in ("slide", "land") and before.move in ("start", "follow", "leave"):
            ends.add((clock[k - 1], before.x.max()), frame, label="the path ends")
        if move == "branch":
            name = f"{'pitchfork' if step.is_pitchfork else 'branch point'}, τ = {number(clock[k])}"
            forks.add([(clock[k], each) for each in np.unique(step.x.round(3))[::-1]], frame, label=name)
        if getattr(step, "unstable", None) is not None:
            start = before.x if move == "leave" else before.unstable
            left.add(_segments(clock[k - 1], start, clock[k], step.unstable), frame)


def _name(layer: Layer, problem: Hopfield, time: float, outputs: Vector, frame: int) -> None:
    """Neurons that are level share a label. While all are, none is needed."""
    layer.clear(frame)
    groups = defaultdict(list)
    for neuron, level in enumerate((outputs / 0.08).round().tolist()):
        groups[level].append(neuron)
    for group in groups.values() if len(groups) > 1 else ():
        layer.add((time, outputs[group].mean()), frame, label=", ".join(problem.variables[i] for i in group)[:30])


def _segments(begin: float, before: Vector, end: float, after: Vector) -> Matrix:
    """One line, broken between the neurons. Those that move alike are drawn once."""
    pairs = np.unique(np.column_stack([before, after]).round(3), axis=0)
    return np.array([point for old, new in pairs for point in ((begin, old), (end, new), (np.nan, np.nan))][:-1])


def draw_raster(scene: Scene, problem: Bisection) -> None:
    """A row for each neuron and a column for each step, shaded by the neuron's side."""
    steps, count = scene.result.steps, problem.size
    names = problem.variables if count <= 2 * FEW else ("",) * count
    across = Axis("step", -0.7, max(len(steps), 3) - 0.3, whole=True)
    panel = scene.add(Panel("Neurons by step", "beside", (across, rows_axis("", names))))
    panel.note = "Blue is S = 1, and the fainter orange is S = −1."
    up, down = (
        panel.layer("S = 1", Style("area", "model", width=0, fill=0.75, named=False, enter="appear")),
        panel.layer("S = −1", Style("area", "ask", width=0, fill=0.25, named=False, enter="appear")),
    )
    for k, step in enumerate(steps):
        for layer, side in ((up, 1), (down, -1)):
            cells = [point for i in np.flatnonzero(step.x == side).tolist() for point in _cell((k, count - 1 - i))]
            layer.add(np.array(cells).reshape(-1, 2), scene.after(k) - 1).hint = f"step {k}"


def _cell(centre: Point) -> list[Point]:
    (left, bottom), (right, top) = around(centre, 0.5, 0.42)
    return [(left, bottom), (right, bottom), (right, top), (left, top), (np.nan, np.nan)]
