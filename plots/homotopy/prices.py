"""On the curve of the optimal value: its tangent, the regions of stability, and the search for the best constant."""

import numpy as np

from plots import style
from plots.homotopy.marks import level, upright
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.wording import number
from solvers.methods.homotopy.parts.parametric.best_value import SearchStep
from solvers.methods.homotopy.parts.parametric.changes import OptimumStep
from solvers.methods.homotopy.parts.parametric.regions import Surveyed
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
CONTINUITY = {"proved": "the feasible set cannot jump in it", "sampled": "no jump of the feasible set was seen in it"}
DISTANCES = Style("line", "model", width=1.5, enter="fade")
SET_JUMP = Style("line", "alarm", width=2, dash="dash", enter="fade", named=True)


def has_prices(scene: Scene) -> bool:
    """Or anything else that makes the value's curve the main picture."""
    ending, steps = scene.result.ending, scene.result.steps
    is_broken = isinstance(ending, Crossed) and len(ending.regions) > 1
    return is_broken or scene.result.settings["best"] or any(np.any(step.prices.multipliers) for step in steps)


def mark_prices(scene: Scene, panel: Panel) -> None:
    steps: list[OptimumStep] = scene.result.steps
    (across, up), say = panel.axes, scene.result.problem.voice
    tangent = panel.layer("tangent: its slope comes from the multipliers", TANGENT, "solve")
    bracket = panel.layer("the best is sought here", Style("box", "next", width=0, fill=0.12, enter="morph"), "seek")
    reach = 0.2 * (across.high - across.low) * np.array([1.0, -1.0])
    for k, step in enumerate(steps):
        tangent.clear(frame := scene.frame(k))
        if (slope := step.prices.slope) is not None:
            shown = slope * (abs(slope * reach[0]) > 1e-5 * (up.high - up.low))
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
    mark_regions(scene, panel)


def mark_regions(scene: Scene, panel: Panel, look: Style = REGIONS) -> None:
    """On a panel across which the constant runs."""
    ending, up = scene.result.ending, panel.axes[1]
    if isinstance(ending, Crossed) and (ending.regions[1:] or any(step.value == np.inf for step in scene.result.steps)):
        regions, height = (
            panel.layer(f"region of stability: {CONTINUITY[ending.continuity]}", look),
            up.high - up.low,
        )
        for place, (low, high) in enumerate(ending.regions, start=1):
            corners = [(low, up.low + 0.02 * height), (high, up.high - 0.02 * height)]
            regions.add(corners, scene.last_frame, label=f"region {place}")


def mark_set_jumps(scene: Scene, panel: Panel) -> None:
    layer, ending = panel.layer("the feasible set jumps", SET_JUMP), scene.result.ending
    for jump in ending.survey.jumps if isinstance(ending, Surveyed) else ():
        layer.add(upright(panel.axes[1], jump.t), scene.last_frame)


def probe_chart(scene: Scene, t_axis: Axis) -> None:
    """The evidence for regions that are only sampled. Each line is dotted where the set jumps."""
    if not isinstance(ending := scene.result.ending, Surveyed):
        return
    tracks = np.array([[(each.t, each.distance) for each in track] for track in ending.survey.nearest])
    tracks[np.isinf(tracks)] = np.nan
    up = Axis("distance", *padded(0, np.nan_to_num(tracks[..., 1]).max(), 0.1, 0.1))
    panel = scene.add(Panel("Probes", "chart", (t_axis, up)))
    lines = panel.layer("from a fixed point to the feasible set", DISTANCES)
    leaps = panel.layer("its change across the jump", Style("line", "alarm", width=1.5, dash="dot", enter="fade"))
    breaks = np.searchsorted(
        tracks[0, :, 0], [each.t + 1e-9 * each.way * (t_axis.high - t_axis.low) for each in ending.survey.jumps]
    )
    for track in tracks:
        lines.add(np.insert(track, breaks, np.nan, axis=0))
        for place in breaks[(breaks > 0) & (breaks < len(track))]:
            leaps.add(track[place - 1 : place + 1])
    mark_set_jumps(scene, panel)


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
