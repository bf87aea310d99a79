"""On the curve of the optimal value: its tangent, the regions of stability, and the search for the best constant."""

import numpy as np

from plots import style
from plots.homotopy.marks import level
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.wording import number
from solvers.methods.homotopy.parts.parametric.best_value import SearchStep
from solvers.methods.homotopy.parts.parametric.changes import OptimumStep
from solvers.problems.varied import Crossed

TANGENT = Style("line", "next", width=2.25, dash="dash", enter="morph", named=False)
PRICES = (
    Style("dots", "model", size=6),
    Style("dots", "best", size=6, symbol="square", hollow=True),
    Style("dots", "next", size=7, symbol="diamond"),
    Style("dots", "ink", size=6, symbol="x"),
    Style("dots", "ask", size=7, symbol="triangle-up"),
)
REGIONS = Style("box", "best", width=1, dash="dot", fill=0.07, enter="fade", named=False)


def has_prices(scene: Scene) -> bool:
    """Or anything else that makes the value's curve the main picture."""
    ending, steps = scene.result.ending, scene.result.steps
    is_broken = isinstance(ending, Crossed) and len(ending.regions) > 1
    return is_broken or scene.result.settings["best"] or any(np.any(step.prices.multipliers) for step in steps)


def mark_prices(scene: Scene, panel: Panel) -> None:
    steps: list[OptimumStep] = scene.result.steps
    (across, up), say, ending = panel.axes, scene.result.problem.voice, scene.result.ending
    tangent = panel.layer("tangent: its slope comes from the multipliers", TANGENT, "solve")
    bracket = panel.layer("the best is sought here", Style("box", "next", width=0, fill=0.12, enter="morph"), "seek")
    reach = 0.2 * (across.high - across.low) * np.array([1.0, -1.0])
    for k, step in enumerate(steps):
        tangent.clear(frame := scene.frame(k))
        if (slope := step.prices.slope) is not None:
            shown = slope * (abs(slope * reach[0]) > 1e-7 * (up.high - up.low))
            ends = reach if step.t + reach[0] < across.high else -reach  # the label is at the first
            tangent.add(
                np.column_stack([step.t + ends, step.value + slope * ends]),
                frame,
                label=f"slope {say.value(shown, 3)}",
            )
        if isinstance(step, SearchStep):
            bracket.replace(np.column_stack([step.bracket, up.beyond]), frame)
            if step.is_last:
                panel.layer("best found", style.BEST_POINT).add(
                    (step.t, step.value), frame, label=f"best: {step.name} = {number(step.t)}"
                )
    if isinstance(ending, Crossed) and (ending.regions[1:] or any(step.value == np.inf for step in steps)):
        regions, height = panel.layer("region of stability: the value has no jump in it", REGIONS), up.high - up.low
        for place, (low, high) in enumerate(ending.regions, start=1):
            corners = [(low, up.low + 0.02 * height), (high, up.high - 0.02 * height)]
            regions.add(corners, scene.last_frame, label=f"region {place}")


def price_chart(scene: Scene, t_axis: Axis) -> None:
    """The multiplier of each constraint that ever binds, against the constant. With none, the value's slope."""
    steps = [(k, step) for k, step in enumerate(scene.result.steps) if not isinstance(step, SearchStep)]
    known = np.array([step.prices.multipliers for _, step in steps if step.prices.multipliers is not None])
    if known.any():
        places = np.flatnonzero(abs(known).max(axis=0) > 1e-9 * abs(known).max())[: len(PRICES)]
        rows = [
            np.full(known.shape[1], np.nan) if (each := step.prices.multipliers) is None else each for _, step in steps
        ]
        title, curves = "Shadow prices", {f"constraint {i + 1}": np.array(rows)[:, i] for i in places}
    else:
        slopes = np.array([step.prices.slope for _, step in steps], dtype=float)
        title, curves = "Marginal value", {"slope of the optimal value": scene.result.problem.sense * slopes}
    low, high = bulk(np.concatenate(list(curves.values())))
    panel = scene.add(Panel(title, "chart", (t_axis, Axis("", *padded(min(low, 0), max(high, 0), 0.1, 0.1)))))
    panel.layer("0", style.THRESHOLD).add(level(t_axis))
    for (name, values), look in zip(curves.items(), PRICES, strict=False):
        dots = panel.layer(name, look)
        for (k, step), value in zip(steps, values, strict=True):
            if np.isfinite(value):
                dots.add((step.t, value), scene.frame(k))
