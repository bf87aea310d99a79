"""Branches leaving the pure components: on the composition triangle, or the boiling diagram of two, and in (t, T)."""

from dataclasses import replace
from typing import Literal

import numpy as np

from plots import style
from plots.homotopy.marks import BRANCH, Place, columns, level, mark_head, mark_tracker, mark_trail, upright
from plots.homotopy.two_liquid_region import TWO_LIQUIDS, Boiling, region_of_two
from plots.ranges import bulk, contour_levels, padded
from plots.scene import Axis, Field, Panel, Scene
from plots.style import Style
from solvers.common.wording import number
from solvers.methods.homotopy.parts.mixtures.branches import MixtureStep
from solvers.methods.homotopy.parts.mixtures.continuum import Endless
from solvers.methods.homotopy.parts.mixtures.equilibrium import boiling_temperatures, k_values
from solvers.methods.homotopy.parts.mixtures.measured import published_for
from solvers.problems.mixtures.mixture import Mixture

EDGES = Style("line", "ink", width=1.25, named=False)
PURE = Style("dots", "ink", size=7)
PUBLISHED = Style("dots", "muted", symbol="diamond", size=14, hollow=True)
LIQUID = Style("line", "ink", width=2)
VAPOUR = Style("line", "muted", width=2, dash="dash")
FALSE = Style("dots", "alarm", symbol="x", size=11)
CONTINUUM = Style("line", "best", width=6, opacity=0.7, named=True)
RATIOS = Style("line", "model", width=2)


def place_of(mixture: Mixture) -> Place:
    """Of two components, the first one's fraction and T. Of more, the first two fractions."""
    return columns(0, 1 if len(mixture.names) > 2 else 2)


def composition_panel(scene: Scene, mixture: Mixture, slot: Literal["main", "beside"], celsius: Axis) -> Panel:
    names = mixture.names
    first, second = (Axis(f"mole fraction of {name}", -0.14, 1.1) for name in names[:2])
    if len(names) == 2:
        return scene.add(Panel("Boiling diagram", slot, (replace(first, low=-0.04, high=1.04), celsius)))
    title = "Composition" if len(names) == 3 else "Composition, projected"
    panel = scene.add(Panel(title, slot, (first, second), true_angles=True))
    panel.layer("mixtures of two", EDGES).add([(0, 0), (1, 0), (0, 1), (0, 0)])
    corners = panel.layer("pure", PURE)
    for corner, name in zip([(1, 0), (0, 1), (0, 0)], [*names[:2], ", ".join(names[2:])], strict=True):
        corners.add(corner, label=name)
    return panel


def mark_azeotropes(scene: Scene, panel: Panel, mixture: Mixture, line: str) -> None:
    place, published = place_of(mixture), panel.layer("published", PUBLISHED)
    for entry in published_for(mixture.names, mixture.activity) if not mixture.reaction else ():
        published.add(place(entry.computed))
    keys = {each.key for each in scene.result.method.pseudocode}
    found = panel.layer("azeotrope", style.BEST_POINT, line="stop" if "stop" in keys else line)
    false = panel.layer("false: the liquid splits", FALSE)
    for k, step in enumerate(scene.result.steps):
        for x in step.solutions:
            found.add(place(x), scene.frame(k, line), label=f"{number(x[-1])} °C")
        for x in step.rejected:
            false.add(place(x), scene.frame(k, line))
    if isinstance(ending := scene.result.ending, Endless):
        true = panel.layer("all boil unchanged" + " without the reaction" * bool(mixture.reaction), CONTINUUM)
        splitting = panel.layer("all false: the liquid splits", replace(CONTINUUM, tone="alarm", dash="dot"))
        for each in ending.continua:
            (splitting if each.splits else true).add(place(each.points), scene.last_frame)


def draw_azeotropes(scene: Scene) -> None:
    mixture = scene.result.problem
    assert isinstance(mixture, Mixture)
    steps: list[MixtureStep] = scene.result.steps
    seen = np.array([*mixture.boiling_points, *(step.x[-1] for step in steps)])
    celsius = Axis("T, °C", *padded(seen.min(), seen.max(), 0.12, 0.12))
    panel = composition_panel(scene, mixture, "main", celsius)
    if len(mixture.names) == 2:
        if mixture.can_split:
            region = region_of_two(mixture, Boiling.of(mixture), celsius.low)
            panel.layer("two liquids, at t = 1", TWO_LIQUIDS).add(region)
        _mark_boiling_curves(scene, panel, mixture)
    elif len(mixture.names) == 3:
        panel.backdrop = _boiling_field(mixture)
    mark_trail(scene, panel, place_of(mixture))
    births = panel.layer("branch point: a branch is born", replace(BRANCH, size=11))
    for k, step in enumerate(steps):
        for special in (each for each in step.specials if each.kind == "branch"):
            births.add(place_of(mixture)(special.point.u), scene.frame(k, "check"))
    mark_head(scene, panel, place_of(mixture))
    mark_azeotropes(scene, panel, mixture, "check")

    t_axis = Axis("t", -0.05, 1.05)
    panel = scene.add(Panel("Temperature", "beside", (t_axis, celsius)))
    panel.layer("t = 0, ideal; t = 1, real", style.THRESHOLD).add(upright(celsius, 0, 1))
    mark_tracker(scene, panel, columns(-1, -2), name="", has_room=False)
    pure, found = panel.layer("pure", PURE), panel.layer("azeotrope", style.BEST_POINT)
    for name, boiling_point in zip(mixture.names, mixture.boiling_points, strict=True):
        pure.add((1, boiling_point), label=name)
    for k, step in enumerate(steps):
        for x in step.solutions:
            found.add((1, x[-1]), scene.frame(k, "check"), label=f"{number(x[-1])} °C")
    _ratio_chart(scene, mixture, t_axis)


def _mark_boiling_curves(scene: Scene, panel: Panel, mixture: Mixture) -> None:
    fractions = (1 - np.cos(np.linspace(0, np.pi, 61))) / 2
    x = np.column_stack([fractions, 1 - fractions])
    liquid, vapour = panel.layer("boiling liquid, at this t", LIQUID), panel.layer("its vapour", VAPOUR)
    for k, step in enumerate(scene.result.steps):
        celsius = boiling_temperatures(mixture, x, step.t)
        liquid.replace(np.column_stack([fractions, celsius]), scene.frame(k, "correct"))
        in_vapour = fractions * k_values(mixture, x, celsius, step.t)[:, 0]
        vapour.replace(np.column_stack([in_vapour, celsius]), scene.frame(k, "correct"))


def _boiling_field(mixture: Mixture) -> Field:
    fractions = np.linspace(0, 1, 61)
    first, second = (each.ravel() for each in np.meshgrid(fractions, fractions))
    x = np.column_stack([first, second, 1 - first - second])
    celsius, is_inside = np.full(len(x), np.nan), x[:, 2] > -1e-9
    celsius[is_inside] = boiling_temperatures(mixture, x[is_inside])[:, 0]
    return Field(fractions, fractions, celsius.reshape(61, 61), contour_levels(celsius, 1, 12), "boiling point, °C")


def _ratio_chart(scene: Scene, mixture: Mixture, t_axis: Axis) -> None:
    steps: list[MixtureStep] = scene.result.steps
    low, high = bulk([step.ratios for step in steps])
    heights = Axis("", *padded(max(0, min(low, 0.9)), min(3, max(high, 1.1))))
    panel = scene.add(Panel("K of absent components", "chart", (t_axis, heights)))
    panel.layer("1: a birth", style.THRESHOLD).add(level(t_axis, 1))
    earlier = panel.layer("earlier", Style("line", "muted", width=1, opacity=0.6))
    curves, heads = panel.layer("this branch", RATIOS), panel.layer("now", Style("dots", "model", size=8))
    for k, step in enumerate(steps):
        frame = scene.frame(k, "correct")
        if step.advance is None:
            curves.clear(frame)
        for i in sorted(set(range(len(mixture.names))) - step.present):
            if step.advance:
                for layer in (earlier, curves):
                    layer.add([(each.t, each.ratios[i]) for each in steps[k - 1 : k + 1]], frame)
            until = scene.frame(k + 1, "correct") if k + 1 < len(steps) else scene.after(k)
            heads.add((step.t, step.ratios[i]), frame, until, label=mixture.names[i])
