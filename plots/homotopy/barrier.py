"""The central path, with the barrier's contours closing in on the optimum as t grows."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, GUARANTEE, best_values, bounds_of, log_chart, value_chart
from plots.geometry import joined
from plots.homotopy.marks import ALL_SOLUTIONS, EARLIER, MOST_LABELS, TANGENT
from plots.landscape import Landscape
from plots.ranges import log_axis
from plots.scene import Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Halt
from solvers.common.wording import number
from solvers.core.oracle import Oracle
from solvers.methods.homotopy.parts.interior.centring import CENTRED, Centring
from solvers.methods.homotopy.parts.interior.steps import BarrierStep

LEVELS = np.array([0.25, 1.0, 3.0, 8.0])  # of the contours, above the centre
RAYS = 96
MOST_DRAWN = 40  # inequalities, and values of t
CONTOURS = Style("line", "model", width=1.5, enter="morph", named=False)
CENTRES = Style("dots", "best", symbol="diamond", size=9)
TRACK = Style("trail", "ink", width=1.25)


def draw_barrier(scene: Scene) -> None:
    land = Landscape.of(scene, min(scene.result.problem.size, 2))
    centring, steps = Centring(land.problem, Oracle(land.problem, np.inf)), scene.result.steps
    is_graph = land.problem.size == 1
    panel = land.graph() if is_graph else land.map()
    centres = [step for step in steps if step.is_centre]
    panel.follow = not (is_graph or land.is_slice or len(centring.A))
    if is_graph:
        _mark_graphs(scene, panel, centring)
    elif centres and not land.is_slice and centring.m <= MOST_DRAWN:
        panel.layer("central path", ALL_SOLUTIONS).add(_central_path(centring, centres))
        if not len(centring.A):
            _mark_contours(scene, panel, centring, centres[:MOST_DRAWN])

    def place(x: Vector, step: BarrierStep) -> Vector:
        if not is_graph:
            return land.flat(x)
        return np.array([x[0], _lifted(centring, step.t, step.x)[0] if step.loosening is None else step.value])

    _mark_steps(scene, panel, place, is_graph)
    land.mark_trouble(panel)
    _draw_pairs(scene)
    _draw_charts(scene)


def _lifted(centring: Centring, t: float | Matrix, *x: Matrix) -> Matrix:
    """f − Σ log sᵢ/t on a grid; infinite outside."""
    problem, box = centring.problem, centring.problem.box
    slacks = [-problem.constraints[i].function.values(*x) for i in centring.places]
    for side, low, high in zip(x, box.low, box.high, strict=True) if box else ():
        slacks += [side - low, high - side]
    heights = problem.objective.values(*x) - sum(map(np.log, slacks)) / t
    return np.where(np.isnan(heights), np.inf, heights)


def _first_frames(scene: Scene) -> dict[float, int]:
    """For each t of the main phase."""
    return {step.t: scene.frame(k) for k, step in list(enumerate(scene.result.steps))[::-1] if step.loosening is None}


def _mark_graphs(scene: Scene, panel: Panel, centring: Centring) -> None:
    steps, (axis, heights) = scene.result.steps, panel.axes
    # The graph turns up within a hair of the edge, so the samples crowd towards the last point.
    near = (axis.high - axis.low) * np.geomspace(1e-10, 0.05, 90)
    last = steps[-1].x[0] if steps else axis.low
    x = np.union1d(np.linspace(axis.low, axis.high, 300), np.append(last - near, last + near))
    layer = panel.layer("f + barrier/t", replace(CONTOURS, width=2.5, named=True), "begin")
    for t, frame in sorted(_first_frames(scene).items()):
        lifted = _lifted(centring, t, x)
        is_inside = np.isfinite(lifted)
        is_shown = np.convolve(is_inside, [1, 1, 1], "same") > 0
        layer.replace(np.column_stack([x, np.where(is_shown, np.minimum(lifted, heights.beyond[1]), np.nan)]), frame)


def _central_path(centring: Centring, centres: list[BarrierStep]) -> Matrix:
    """With more centres between the first few of the method's, beyond which the path is all but straight."""
    path = [centres[0].x]
    for last, step in pairwise(centres):
        count = int(6 * np.log10(step.t / last.t)) if last.t < 1e4 * centres[0].t else 0
        with suppress(Halt, np.linalg.LinAlgError):
            for t in np.geomspace(last.t, step.t, count + 1)[1:-1]:
                x = path[-1]
                for _ in range(8):
                    if (newton := centring.newton(x, t)).decrement < 30 * CENTRED:
                        path.append(x)
                        break
                    x = x + centring.step_size(x, t, newton) * newton.direction
        path.append(step.x)
    return np.array(path)


def _mark_contours(scene: Scene, panel: Panel, centring: Centring, centres: list[BarrierStep]) -> None:
    """Each is found along rays from its centre, so it is as sharp when it is tiny as when it fills the set."""
    angles = np.linspace(0, 2 * np.pi, RAYS + 1)
    circle, rays = np.column_stack([np.cos(angles), np.sin(angles)]), []
    for step in centres:  # spread evenly round the Hessian's ellipse, which may be very thin
        rows = centring.normals(step.x) / step.slacks[:, None]
        hessian = rows.T @ rows + centring.cost_slopes(step.x, step.t)[1] + centring.bending(step.x, 1 / step.slacks)
        values, vectors = np.linalg.eigh(hessian * np.outer(centring.lengths, centring.lengths))
        rays.append(circle @ (vectors / np.sqrt(np.maximum(abs(values), 1e-2))) @ vectors.T * centring.lengths)
    origins, ways = np.array([step.x for step in centres])[:, None, None], np.array(rays)[:, None]
    t = np.array([step.t for step in centres])[:, None, None]

    def heights(radii: Matrix) -> Matrix:
        return _lifted(centring, t, *np.moveaxis(origins + radii[..., None] * ways, -1, 0))

    inner = np.zeros((len(centres), len(LEVELS), RAYS + 1))
    levels, outer = heights(inner) + LEVELS[:, None] / t, inner + 0.25
    for _ in range(12):
        is_below = heights(outer) < levels
        inner, outer = np.where(is_below, outer, inner), np.where(is_below, 2 * outer, outer)
    inner[is_below] = np.nan
    for _ in range(11):
        is_below = heights(middle := (inner + outer) / 2) < levels
        inner, outer = np.where(is_below, middle, inner), np.where(is_below, outer, middle)
    layer, frames = (
        panel.layer("contours of t·f + barrier", replace(CONTOURS, framed=True), "begin"),
        _first_frames(scene),
    )
    for step, rings in zip(centres, origins + inner[..., None] * ways, strict=True):
        layer.clear(frames[step.t])
        for ring in rings:
            layer.add(ring, frames[step.t])
    if later := [frame for t, frame in frames.items() if t > centres[-1].t]:
        layer.clear(min(later))


def _mark_steps(scene: Scene, panel: Panel, place: Callable[[Vector, BarrierStep], Vector], is_graph: bool) -> None:
    steps: list[BarrierStep] = scene.result.steps
    entering, track = panel.layer("phase I", replace(TRACK, dash="dash"), "enter"), panel.layer("steps", TRACK)
    earlier, centres = panel.layer("points", EARLIER), panel.layer("centres", CENTRES, "raise")
    aim, head = panel.layer("Newton's full step", TANGENT, "aim"), panel.layer("now", style.HERE, "ask")
    # The camera keeps this in view, and so stays at the scale of the contours while Newton's steps shrink.
    left = panel.layer("the centre before", replace(CENTRES, size=12, hollow=True, flagged=True, named=False))
    for k, step in enumerate(steps):
        if k and steps[k - 1].is_centre:
            left.replace(place(steps[k - 1].x, steps[k - 1]), scene.frame(k))
        frame, here = scene.frame(k, "ask"), place(step.x, step)
        if not is_graph:
            (track if step.loosening is None else entering).add(here, frame)
        if step.aim is not None and step.loosening is None:
            before = replace(steps[k - 1], t=step.t)
            aim.add([place(before.x, before), place(step.aim, before)], scene.frame(k), scene.after(k))
        earlier.add(here, frame)
        head.replace(here, frame)
        if step.is_centre:
            label = f"t = {number(step.t)}" * (len(centres.marks) < MOST_LABELS)
            centres.add(here, scene.frame(k, "raise"), label=label)


def _draw_pairs(scene: Scene) -> None:
    """Each inequality's multiplier is estimated as 1/(t·slack). In the end one of the two must vanish."""
    shown = [(k, step) for k, step in enumerate(scene.result.steps) if step.loosening is None]
    if not shown:
        return
    pairs = np.array([np.column_stack([step.slacks, 1 / (step.t * step.slacks)]) for _, step in shown])
    axes = log_axis("slack", pairs[..., 0]), log_axis("multiplier", pairs[..., 1])
    panel = scene.add(Panel("Slacks and multipliers", "beside", axes))
    if first := shown[0][0]:
        middle = [np.sqrt(axis.low * axis.high) for axis in axes]
        waiting = panel.layer("in phase I", Style("dots", "muted", centred=True, named=False))
        waiting.add(middle, 0, scene.frame(first, "ask"), "none until phase I is inside")
    line = panel.layer("slack × multiplier = 1/t", replace(CONTOURS, dash="dash", named=True))
    trails = panel.layer("from centre to centre", Style("line", "ask", width=1, opacity=0.5))
    dots = panel.layer("one dot for each inequality", replace(style.HERE, size=9, flagged=False))
    last_centre = None
    for (k, step), now in zip(shown, pairs, strict=True):
        frame = scene.frame(k, "ask")
        line.replace([(s, 1 / (step.t * s)) for s in np.geomspace(axes[0].low, axes[0].high, 9)], frame)
        dots.replace(now, frame)
        if step.is_centre:
            if last_centre is not None:
                trails.add(joined(list(np.stack([last_centre, now], axis=1)[:MOST_DRAWN])), frame)
            last_centre = now


def _draw_charts(scene: Scene) -> None:
    steps: list[BarrierStep] = scene.result.steps
    is_main = np.array([step.loosening is None for step in steps], dtype=bool)
    gaps = best_values(scene) - bounds_of(steps)
    if np.isfinite(gaps).any():
        theory = np.where(is_main, [step.m / step.t for step in steps], np.nan)
        curves = ("m/t: the gap at the centre", GUARANTEE, theory), ("best value to bound", BEST_CURVE, gaps)
        log_chart(scene, "Gap", *curves, tolerance=scene.result.tolerance)
    else:
        value_chart(scene)
    decrements = np.where(is_main, [max(step.decrement, 1e-12) for step in steps], np.nan)
    log_chart(scene, "Centring", ("Newton decrement", BEST_CURVE, decrements), tolerance=CENTRED)
