"""Marks and charts that every method of optimisation shares: the points asked, the best one, and the gap."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from plots import style
from plots.ranges import bulk, log_axis, padded
from plots.scene import FOREVER, Axis, Layer, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Step

BEST_CURVE = Style("trail", "best", width=2.25, size=8)
VALUE_CURVE = Style("trail", "ask", width=1, opacity=0.8, size=7, symbol="square")
GUARANTEE = Style("trail", "model", width=2, dash="dash")
OFF_SCALE = Style("dots", "best", size=8, hollow=True)


def best_values(scene: Scene) -> Vector:
    return scene.result.best_values


def bounds_of(steps: Sequence[Step]) -> Vector:
    """NaN where a step has none."""
    return np.array([np.nan if step.bound is None else step.bound for step in steps])


def mark_points(
    scene: Scene, panel: Panel, place: Callable[[Step], ArrayLike], shadow: bool = False, earlier: bool = True
) -> None:
    """As `mark_places`, given the place of each step."""
    mark_places(scene, panel, np.array([place(step) for step in scene.result.steps]), shadow, earlier)


def mark_places(scene: Scene, panel: Panel, points: Matrix, shadow: bool = False, earlier: bool = True) -> None:
    """The earlier points, the best, and the newest, which belongs to the line of pseudocode with the key "ask".

    Without the `earlier` ones the points are a path, and the newest slides along it.
    """
    suffix = " (shadow on the slice)" if shadow else ""
    history = panel.layer("earlier points", style.EARLIER_POINTS)
    newest = panel.layer(
        f"point just asked{suffix}", replace(style.NEW_POINT, enter="grow" if earlier else "morph"), "ask"
    )
    best = panel.layer("best so far", style.BEST_POINT)
    frames = scene.frames("ask")
    newest.add_each(points, frames, np.append(frames[1:], FOREVER)[: len(frames)])
    if earlier:
        history.add_each(points, scene.afters)
    values = best_values(scene)
    for k in np.flatnonzero(values < np.append(np.inf, values)[:-1]):
        best.replace(points[k], int(frames[k]))


def mark_gap(scene: Scene, panel: Panel) -> None:
    """On a graph, the band of heights in which the optimum must lie."""
    is_proved = all(step.proved for step in scene.result.steps if step.bound is not None)
    band = panel.layer("gap: the optimum is in this band" if is_proved else "gap, if the assumption holds", style.GAP)
    left, right = panel.axes[0].beyond
    for k, (step, best) in enumerate(zip(scene.result.steps, best_values(scene), strict=True)):
        is_known = step.bound is not None and best < np.inf
        band.replace([(left, step.bound), (right, best)] if is_known else None, scene.after(k) - 1)


def step_axis(scene: Scene) -> Axis:
    return Axis("step", *padded(0, max(1, len(scene.result.steps) - 1), 0.03, 0.04), whole=True)


def plot_by_step(scene: Scene, layer: Layer, values: Sequence[float] | Vector) -> None:
    """One value a step, each appearing as its step ends."""
    points = np.column_stack([np.arange(len(values)), values])
    layer.add_each(points, scene.afters[: len(points)] - 1, where=np.isfinite(points[:, 1]))


def log_chart(
    scene: Scene, title: str, *curves: tuple[str, Style, Vector], tolerance: float | None = None, measure: str = ""
) -> Panel:
    """Curves against the step, on a logarithmic scale. The last curve is the one that matters most."""
    axis = log_axis(measure, np.concatenate([*(values for _, _, values in curves), [tolerance or np.nan]]))
    panel = scene.add(Panel(title, "chart", (step_axis(scene), axis)))
    if tolerance:
        panel.layer("tolerance", style.THRESHOLD).add([(x, tolerance) for x in panel.axes[0].beyond])
    floor = axis.low * (axis.high / axis.low) ** 0.025
    for name, look, values in curves:
        plot_by_step(scene, panel.layer(name, look), np.maximum(values, floor))
    plot_by_step(scene, panel.layer("0, off the scale", OFF_SCALE), np.where(curves[-1][2] <= 0, floor, np.nan))
    return panel


def gap_chart(scene: Scene, guarantee: Vector | None = None) -> Panel:
    bounds = bounds_of(scene.result.steps)
    gaps = best_values(scene) - bounds
    # Mere rounding would stretch the axis over many empty decades.
    gaps[gaps <= np.maximum(1e-14 * abs(bounds), 1e-7 * scene.result.tolerance)] = 0
    if not np.isfinite(gaps).any():
        return value_chart(scene)
    theory = [] if guarantee is None else [("guarantee", GUARANTEE, guarantee)]
    return log_chart(scene, "Gap", *theory, ("best value to bound", BEST_CURVE, gaps), tolerance=scene.result.tolerance)


def value_chart(scene: Scene) -> Panel:
    values, best = np.array([step.value for step in scene.result.steps]), best_values(scene)
    low, high = bulk(values)
    shown = np.concatenate([[low, high], best[-1:], values[:1]])
    ends = padded(*np.sort(shown[np.isfinite(shown)])[[0, -1]])
    panel = scene.add(Panel("Values", "chart", (step_axis(scene), Axis("", *ends, sign=scene.result.problem.sense))))
    plot_by_step(scene, panel.layer("f", VALUE_CURVE), values)
    plot_by_step(scene, panel.layer("best so far", BEST_CURVE), best)
    return panel
