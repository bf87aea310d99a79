"""Reactive azeotropes: the curves on which X = Y, the liquids at rest, and the reaction's quotient along the way."""

import math

import numpy as np

from plots import style
from plots.charts.progress import step_axis
from plots.homotopy.marks import level, mark_head, mark_trail
from plots.homotopy.mixture import LIQUID, VAPOUR, composition_panel, mark_azeotropes, place_of
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.wording import number
from solvers.methods.homotopy.parts.mixtures.equilibrium import boiling_temperatures, k_values
from solvers.methods.homotopy.parts.mixtures.locus import LocusStep
from solvers.methods.homotopy.parts.mixtures.tangent_plane import potentials
from solvers.problems.mixtures.mixture import Mixture
from solvers.problems.mixtures.reaction import Reaction

BOILING = Style("arrow", "next", width=2, named=True)
QUOTIENT = Style("line", "model", width=2.25)
WIDEST = 6.0  # the chart shows ln Q this far from ln K, unless Q is never nearer


def draw_reaction(scene: Scene) -> None:
    mixture = scene.result.problem
    assert isinstance(mixture, Mixture) and mixture.reaction
    steps: list[LocusStep] = scene.result.steps
    seen, place = np.array([*mixture.boiling_points, *(step.x[-1] for step in steps)]), place_of(mixture)
    panel = composition_panel(scene, mixture, "main", Axis("T, °C", *padded(seen.min(), seen.max(), 0.12, 0.12)))
    if len(mixture.names) == 3:
        at_rest = _at_rest(mixture, mixture.reaction)
        panel.layer("at rest: where Q = K", LIQUID).add(at_rest[:, :2])
        _draw_transformed(scene, mixture, mixture.reaction, at_rest)
    mark_trail(scene, panel, place)
    panel.layers[-1].name = "X = Y: the reaction can undo the boiling"
    arrows = panel.layer("to its vapour", BOILING)
    for k, step in enumerate(steps):
        arrows.replace(place(np.array([step.x, [*step.vapour, step.x[-1]]])), scene.frame(k, "correct"))
    mark_head(scene, panel, place, name="liquid")
    mark_azeotropes(scene, panel, mixture, "locate")
    _quotient_chart(scene, math.log(mixture.reaction.constant))


def _across(reaction: Reaction) -> tuple[int, Matrix]:
    """Of three components: one whose X tells the lines of reaction apart, and liquids that meet each line once."""
    shown = next(i for i in range(3) if i != reaction.reference)
    pure = reaction.transformed(np.eye(3))[:, shown]
    shares = (1 - np.cos(np.linspace(0.01, np.pi - 0.01, 61)))[:, None] / 2
    return shown, (1 - shares) * np.eye(3)[pure.argmin()] + shares * np.eye(3)[pure.argmax()]


def _at_rest(mixture: Mixture, reaction: Reaction) -> Matrix:
    """Boiling liquids with Q = K, by bisection on the extent of the reaction."""
    z, nu = _across(reaction)[1], reaction.nu
    low, high = (-z / nu)[:, nu > 0].max(axis=1, keepdims=True), (-z / nu)[:, nu < 0].min(axis=1, keepdims=True)
    for _ in range(22):
        moles = z + (extent := (low + high) / 2) * nu
        x = moles / moles.sum(axis=1, keepdims=True)
        ln_q = potentials(mixture, x, boiling_temperatures(mixture, x)) @ nu
        goes_on = ln_q[:, None] < math.log(reaction.constant)
        low, high = np.where(goes_on, extent, low), np.where(goes_on, high, extent)
    return x


def _draw_transformed(scene: Scene, mixture: Mixture, reaction: Reaction, x: Matrix) -> None:
    """In X the mixture at rest is like one of two components, whose curves touch at an azeotrope."""
    celsius, shown = boiling_temperatures(mixture, x), _across(reaction)[0]
    X, Y = (reaction.transformed(each)[:, shown] for each in (x, x * k_values(mixture, x, celsius)))
    if not np.isfinite([X, Y, celsius[:, 0]]).all():
        return
    across = Axis(f"X and Y of {mixture.names[shown]}", *padded(X.min(), X.max(), 0.04, 0.04))
    heights = Axis("T, °C", *padded(celsius.min(), celsius.max(), 0.12, 0.15))
    panel = scene.add(Panel("Boiling at rest", "beside", (across, heights)))
    panel.layer("boiling liquid, X", LIQUID).add(np.column_stack([X, celsius]))
    panel.layer("its vapour, Y", VAPOUR).add(np.column_stack([Y, celsius]))
    found = panel.layer("azeotrope", style.BEST_POINT)
    for k, step in enumerate(scene.result.steps):
        for point in step.solutions:
            at = reaction.transformed(point[:-1])[shown], point[-1]
            found.add(at, scene.frame(k), label=f"{number(point[-1])} °C")


def _quotient_chart(scene: Scene, ln_k: float) -> None:
    steps: list[LocusStep] = scene.result.steps
    path = [(k, step) for k, step in enumerate(steps) if step.point]
    excess = np.array([step.ln_q - ln_k for _, step in path])
    reach = WIDEST + (abs(excess).min() if path else 0.0)
    low, high = padded(max(excess.min(initial=0), -reach), min(excess.max(initial=0), reach), 0.1, 0.1)
    panel = scene.add(Panel("Quotient", "chart", (step_axis(scene), Axis("ln Q", ln_k + low, ln_k + high))))
    panel.layer("ln K", style.THRESHOLD).add(level(panel.axes[0], ln_k))
    curve, head = panel.layer("along the curve", QUOTIENT), panel.layer("now", style.HERE, line="check")
    for (j, before), (k, step) in zip(path[:1] + path, path, strict=False):
        if step.advance:
            curve.add([(j, before.ln_q), (k, step.ln_q)], scene.frame(k, "check"))
        head.replace((k, step.ln_q), scene.frame(k, "check"))
