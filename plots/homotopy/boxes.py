"""The search for every root: boxes discarded, proved, undecided, and still waiting."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.progress import log_chart
from plots.geometry import broken
from plots.homotopy.deformation import GRAPH_POINTS, heights_around_zero, is_squarish, mark_zero_curves, outline, ticks
from plots.homotopy.labels import root_labels
from plots.homotopy.marks import AXIS, level
from plots.homotopy.mixture import composition_panel, mark_azeotropes
from plots.program import Program
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.methods.homotopy.parts.boxes.rounds import Round
from solvers.problems import Equations
from solvers.problems.mixtures.mixture import Mixture

DISCARDED = Style("area", "muted", width=0.6, fill=0.2, opacity=0.6)
WAITING = Style("area", "ask", width=1.25, fill=0.08)
PROVED = Style("area", "best", width=2, fill=0.4)
UNDECIDED = Style("dots", "alarm", symbol="square", size=10, hollow=True)
ENCLOSURE = Style("area", "model", width=1.25, fill=0.18)
MOST_DRAWN = 15_000  # boxes of each kind

Shadow = Callable[[Round, Matrix], Matrix]  # from boxes, to two opposite corners of each on a panel


def draw_boxes(scene: Scene) -> None:
    problem = scene.result.problem
    assert problem.box is not None
    sides = zip(problem.variables, problem.box.low, problem.box.high, strict=True)
    axes = [Axis(name, *padded(low, high, 0.02, 0.02)) for name, low, high in sides]
    if isinstance(problem, Mixture):
        _draw_mixture(scene, problem, axes[-1])
    elif isinstance(problem, Equations) and problem.size == 1:
        _draw_graph(scene, problem, axes[0])
    elif isinstance(problem, Equations):
        for i, j in [(0, 1), (1, 2), (2, 3)][: problem.size - 1]:
            title = "Boxes" if problem.size == 2 else f"Projection on {axes[i].title}, {axes[j].title}"
            panel = scene.add(Panel(title, "main", (axes[i], axes[j]), true_angles=is_squarish([axes[i], axes[j]])))
            _mark_boxes(scene, panel, lambda step, boxes, pair=[i, j]: boxes[..., pair])  # type: ignore[misc]
            _mark_roots(scene, panel, lambda x, pair=[i, j]: x[pair])  # type: ignore[misc]
            if problem.size == 2:
                mark_zero_curves(panel, problem.functions)
    counts = np.array([len(step.examined) for step in scene.result.steps], dtype=float)
    log_chart(scene, "Work", ("boxes tested in the round", Style("trail", "ask", size=8), counts))


def rectangles(corners: Matrix) -> Matrix:
    """Boxes as one mark: four corners and a break for each."""
    (left, bottom), (right, top) = corners.transpose(1, 2, 0)
    return broken(np.array([[left, bottom], [right, bottom], [right, top], [left, top]]).transpose(2, 0, 1))


def _diagonals(corners: Matrix) -> Matrix:
    """The blends of two components lie on a line, so their boxes are seen as segments, widened enough to show."""
    along = corners[:, 1] - corners[:, 0]
    aside = 0.012 * along[:, None, ::-1] * [1, -1] / np.maximum(np.hypot(*along.T), 1e-300)[:, None, None]
    breaks = np.full((len(corners), 1, 2), np.nan)
    return np.concatenate([corners + aside, corners[:, ::-1] - aside, breaks], axis=1).reshape(-1, 2)


def _mark_boxes(scene: Scene, panel: Panel, shadow: Shadow, exact_in: int = 2, on_triangle: bool = False) -> None:
    """A discarded box is drawn only where it is no mere shadow, which would cover boxes that live on."""
    steps: list[Round] = scene.result.steps
    discarded, proved = panel.layer("discarded", DISCARDED, line="discard"), panel.layer("proved", PROVED, line="prove")
    waiting, undecided = panel.layer("waiting", WAITING, line="halve"), panel.layer("undecided", UNDECIDED)
    room = dict.fromkeys(("discarded", "waiting"), MOST_DRAWN)
    for k, step in enumerate(steps):
        outlines = _diagonals if on_triangle and len(step.system.among) == 2 else rectangles
        if k and step.system is not steps[k - 1].system:
            discarded.clear(scene.frame(k))
            proved.clear(scene.frame(k))
        halving = scene.frame(k, "halve")
        if step.examined.shape[2] <= exact_in and room["discarded"] > 0:
            discarded.add(rectangles(shadow(step, step.discarded)), scene.frame(k))
            room["discarded"] -= len(step.discarded)
        proved.add(outlines(shadow(step, step.kept)), scene.frame(k, "prove"))
        undecided.add(shadow(step, step.undecided).mean(axis=1).reshape(-1, 2), halving)
        if room["waiting"] > 0:
            if not k or step.system is not steps[k - 1].system:
                waiting.add(outlines(shadow(step, step.examined)), scene.frame(k), halving)
            halves = np.unique(shadow(step, step.halves), axis=0)
            waiting.add(
                outlines(halves), halving, scene.frame(k + 1, "halve") if k + 1 < len(steps) else scene.after(k)
            )
            room["waiting"] -= len(halves)


def _mark_roots(scene: Scene, panel: Panel, place: Callable[[Matrix], object]) -> None:
    roots, label = panel.layer("root", style.BEST_POINT), root_labels(scene)
    for k, step in enumerate(scene.result.steps):
        for root in step.solutions:
            roots.add(np.array(place(root)), scene.frame(k, "prove"), label=label(root))


def _draw_graph(scene: Scene, problem: Equations, axis: Axis) -> None:
    x = ticks(axis, 3 * GRAPH_POINTS)
    heights = heights_around_zero("", problem.functions[0].values(x))
    panel = scene.add(Panel("Boxes", "main", (axis, heights)))

    def strips(step: Round, boxes: Matrix) -> Matrix:
        reach = heights.high - heights.low
        return np.dstack([boxes[:, :, 0], np.tile([-reach, reach], (len(boxes), 1))])

    _mark_boxes(scene, panel, strips)
    bounds = panel.layer("bounds on F", ENCLOSURE)
    for k, step in enumerate(scene.result.steps):
        value = step.system.enclose(step.examined[:, 0], step.examined[:, 1]).value.clipped(*heights.beyond)
        bounds.replace(
            rectangles(np.dstack([step.examined[:, :, 0], np.hstack([value.low, value.high])])), scene.frame(k)
        )
    panel.layer("0", AXIS).add(level(axis))
    panel.layer("F", style.FUNCTION).add(
        outline(x, problem.functions[0].values(x), heights), graph=Program.of(problem.functions[0])
    )
    _mark_roots(scene, panel, lambda root: (root[0], 0))


def mark_roots_from_the_side(scene: Scene, panel: Panel) -> None:
    """Of a mixture, against the first fraction that is present. Each goes with its boxes, and is back at the end."""
    panel.note = "With three components or more present, boxes hide one another, so discarded ones are left out."
    roots = panel.layer("azeotrope", style.BEST_POINT)
    steps: list[Round] = scene.result.steps
    ends = {step.system.among: scene.after(k) for k, step in enumerate(steps)}
    for k, step in enumerate(steps):
        for x in step.solutions:
            at, until = x[[step.system.among[0], -1]], ends[step.system.among]
            roots.add(at, scene.frame(k, "prove"), until, label=step.system.title)
            if until <= scene.last_frame and len(steps[-1].system.among) > 2:
                roots.add(at, scene.last_frame, label=step.system.title)


def _draw_mixture(scene: Scene, mixture: Mixture, temperatures: Axis) -> None:
    def of_composition(step: Round, boxes: Matrix) -> Matrix:
        corners = step.system.placed(boxes.reshape(-1, boxes.shape[2])).reshape(len(boxes), 2, mixture.size)
        return corners[..., [0, 1 if len(mixture.names) > 2 else -1]]

    celsius = replace(temperatures, title="T, °C")
    if len(mixture.names) > 2:
        axes = Axis("mole fraction of the first one present", -0.02, 1.02), celsius
        _mark_boxes(scene, side := scene.add(Panel("Boxes", "main", axes)), lambda step, boxes: boxes[..., [0, -1]])
        mark_roots_from_the_side(scene, side)
    panel = composition_panel(scene, mixture, "beside" if len(mixture.names) > 2 else "main", celsius)
    on_triangle = len(mixture.names) > 2
    _mark_boxes(scene, panel, of_composition, exact_in=0 if on_triangle else 2, on_triangle=on_triangle)
    mark_azeotropes(scene, panel, mixture, "prove")
