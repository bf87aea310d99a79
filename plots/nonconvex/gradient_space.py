"""Gradient space: the gradients gathered, their hull, the origin, and the hull's nearest point."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from plots.nonconvex.error_curve import IDLE
from plots.nonconvex.variants import mark_whole_set
from plots.scene import Axis, Panel, Scene
from plots.style import MOVE, Style
from solvers.common.arrays import Matrix
from solvers.explorer.polygons import corners_of
from solvers.methods.nonconvex.extremal_basis import BasisStep
from solvers.methods.nonconvex.parts.feasible_descent import FeasibleStep
from solvers.methods.nonconvex.parts.minimax_step import MinimaxStep
from solvers.methods.nonconvex.parts.steps import DescentStep, against
from solvers.numerics.hull import Hull

GRADIENTS = Style("dots", "ask", size=8)
NEWEST = Style("dots", "ask", size=15, hollow=True)
INACTIVE = Style("dots", "muted", size=8, hollow=True)
EARLIER = Style("dots", "muted", size=4, opacity=0.5)
HULL = Style("area", "model", width=2, fill=0.16)
ORIGIN = Style("dots", "ink", symbol="x", size=10)
NEAREST = Style("dots", "next", symbol="diamond", size=11, flagged=True)
NORMAL = Style("arrow", "muted", width=1.5, dash="dot")
LIFTED = ("hypodifferential", "minimax-newton", "extremal-basis")  # their points are (a, v)
GATHERED = {
    "smoothing": "∇f_ε",
    "rounded-kinks": "∇f_t",
    "epsilon-subgradient": "known slopes of ∂_ε f",
    "discrete-gradient": "the Γ so far",
    "hypodifferential": "each piece's v",
    "minimax-newton": "each piece's v",
    "extremal-basis": "the basis's gradients",
}
NEAREST_NAMES = {
    "hypodifferential": "v of the nearest (a, v)",
    "minimax-newton": "v of the nearest (a, v)",
    "extremal-basis": "their convex combination",
}

View = Callable[[Hull], Matrix]  # for a hull, two columns that take its points to the picture


def draw_gradient_space(scene: Scene) -> None:
    result = scene.result
    if not any(step.hull for step in result.steps):
        return
    size, names, is_lifted = result.problem.size, result.problem.variables, result.method.name in LIFTED
    if not (is_lifted and size == 1):
        scaled = " (scaled)" if np.any(result.steps[0].units != 1) else ""
        titles = [f"slope in {name}{scaled}" for name in names] if size <= 2 else ["slope along w", "slope across it"]
        _draw(scene, "Gradient space", [*titles, ""][:2], lambda hull: _slopes_view(hull, size), is_side=False)
    if is_lifted and (size == 1 or result.method.name != "extremal-basis"):
        titles = [
            "slope v" if size == 1 else "slope along v",
            "a = (piece − f)/ℓ" if result.method.name == "hypodifferential" else "a ∝ piece − f",
        ]
        _draw(scene, "Gradient space" if size == 1 else "Side view", titles, _side_view, is_side=True)


def _slopes_view(hull: Hull, size: int) -> Matrix:
    """With many unknowns, the plane through w in which the gradients spread most: there w is still the nearest."""
    skipped = hull.points.shape[1] - size
    if size <= 2:
        return np.eye(size + skipped, 2, -skipped)
    points, w = hull.points[:, skipped:], hull.nearest[skipped:]
    first = w / np.linalg.norm(w) if np.linalg.norm(w) > 1e-13 * abs(points).max() else _widest(points)
    second = _widest(points - np.outer(points @ first, first))
    second = second - (second @ first) * first
    return np.vstack([np.zeros((skipped, 2)), np.column_stack([first, second])])


def _widest(points: Matrix) -> Matrix:
    direction = np.linalg.svd(points, full_matrices=False)[2][0]
    return direction if points[0] @ direction >= 0 else -direction


def _side_view(hull: Hull) -> Matrix:
    """The plane of the axis of a and of v, which holds the nearest point."""
    v = hull.nearest[1:]
    along = np.ones(1) if len(v) == 1 else v / np.linalg.norm(v) if v.any() else _widest(hull.points[:, 1:])
    return np.column_stack([[0, *along], np.eye(len(v) + 1)[0]])


def _draw(scene: Scene, title: str, titles: list[str], view: View, is_side: bool) -> None:
    name, say = scene.result.method.name, scene.result.problem.voice
    shown = [(k, step, view(step.hull)) for k, step in enumerate(scene.result.steps) if step.hull]
    axes = _axes(titles, [step.hull.points @ each for _, step, each in shown], say.sense)
    panel = scene.add(Panel(title, "beside", axes, true_angles=bool(titles[1])))
    if name == "epsilon-subgradient":
        mark_whole_set(scene, panel)
    _mark_gathered(scene, panel, shown, "each piece's (a, v)" if is_side else _name_of_gathered(scene))
    panel.layer("0", ORIGIN).add((0, 0))
    normal = panel.layer(
        "normal of a flat side" if isinstance(shown[0][1], FeasibleStep) else "normal of the box", NORMAL
    )
    nearest = panel.layer("nearest point" if is_side else NEAREST_NAMES.get(name, "w"), NEAREST, line="nearest")
    direction = panel.layer(f"direction {against(say, 'v' if name in LIFTED else 'w')}", MOVE)
    reach = 0.2 * (axes[0].high - axes[0].low)
    for k, step, each in shown:
        lifetime = _times(scene, k, step)[1:]
        point = step.hull.nearest @ each
        nearest.add(point, *lifetime)
        if step.hull.uses_normals:
            normal.add([step.hull.weights @ step.hull.points @ each, point], *lifetime)
        if not is_side and name not in ("minimax-newton", "rounded-kinks") and _goes_on(step) and point.any():
            # The axes are mirrored for a maximiser, but the direction is the same as on the map.
            direction.add([(0, 0), -reach * say.sense * point / np.hypot(*point)], *lifetime)


def _name_of_gathered(scene: Scene) -> str:
    if scene.result.method.name == "smoothing" and scene.result.experiment.get("subject_to"):
        return "∇f_ε, ∇ψ_ε"
    return GATHERED.get(scene.result.method.name, "gradients")


def _mark_gathered(scene: Scene, panel: Panel, shown: list[tuple[int, Any, Matrix]], label: str) -> None:
    name = scene.result.method.name
    if name == "stochastic-smoothing":
        earlier, single = (
            panel.layer("earlier w", replace(EARLIER, named=True)),
            panel.layer("single estimates", replace(GRADIENTS, size=6)),
        )
        for k, step, each in shown:
            if len(step.hull.points) > 1:
                single.add(step.hull.points[:50] @ each, scene.frame(k), scene.after(k))
            earlier.add(step.hull.nearest @ each, scene.after(k))
        return
    dots = panel.layer(label, GRADIENTS, line="" if name == "discrete-gradient" else "ask")
    hull, inactive = panel.layer("their hull", HULL), panel.layer("inactive pieces", INACTIVE)
    newest, idle = panel.layer("newest", NEWEST), panel.layer("idle", IDLE, line="swap")
    for k, step, each in shown:
        (since, _, until), shadow = _times(scene, k, step), step.hull.points @ each
        dots.add(np.unique(shadow, axis=0), since, until)
        if len(shadow) > 1:
            hull.add(corners_of(shadow), since, until)
        if name == "discrete-gradient" and not step.move:
            newest.add(shadow[-1], since, until)
        if isinstance(step, MinimaxStep):
            inactive.add(step.inactive.gradients @ each, since, until)
        if isinstance(step, BasisStep) and step.idle:
            idle.add(shadow[step.basis.index(step.idle)], scene.frame(k, "swap"), until)


def _goes_on(step: DescentStep) -> bool:
    return step.move is not None or getattr(step, "shrinks", True) is False


def _times(scene: Scene, k: int, step: DescentStep) -> tuple[int, int, int]:
    """When the gradients appear, when their nearest point does, and when both go."""
    lines = [phase.line for phase in scene.result.story[k]]
    since = scene.frame(k, "gather") if "gather" in lines else scene.frame(k)
    solved = next((scene.frame(k, line) for line in ("nearest", "shrink") if line in lines), since)
    # The hull stays while the next probe is tried, since that probe goes along its −w.
    following = scene.result.steps[k + 1 : k + 2]
    is_probing = "gather" in lines and "nearest" in lines and following and not following[0].move
    return since, solved, scene.frame(k + 1, "gather") if is_probing else scene.after(k)


def _axes(titles: list[str], shadows: list[Matrix], sense: int) -> tuple[Axis, Axis]:
    """Around 0 and the gradients, less those of a few steep steps that would squeeze all the rest."""
    sizes = np.array([abs(shadow).max() for shadow in shadows])
    points = np.vstack(
        [np.zeros(2), *(s for s, size in zip(shadows, sizes, strict=True) if size <= 8 * np.quantile(sizes, 0.7))]
    )
    low, high = points.min(axis=0), points.max(axis=0)
    span = min(float((high - low).max()), 1e150)
    span = span if span > 1e-140 else 2.0
    low, high = np.minimum(low - 0.08 * span, -0.3 * span), np.maximum(high + 0.08 * span, 0.3 * span)
    first, second = (Axis(titles[i], float(low[i]), float(high[i]), sign=sense) for i in range(2))
    return first, second if titles[1] else replace(second, low=-0.5, high=0.5, whole=True)
