"""The marks of a path: its arcs, predictions, corrections and special points; and complex numbers as points."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from plots import style
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.records import Trouble
from solvers.common.wording import number
from solvers.methods.homotopy.parts.continuation.path_step import PathStep
from solvers.methods.homotopy.parts.parametric.stability import StabilityStep
from solvers.numerics.analytic import Complexes

AFTER_CORRECTION = 0.4  # the share of its phase that the correction has to itself
PATH = Style("line", "model", width=2.5, enter="grow")
ALL_SOLUTIONS = Style("line", "model", width=6, opacity=0.2, named=True)
HEAD = replace(style.HERE, size=12, delay=AFTER_CORRECTION)
OTHER_SIGN = Style("line", "best", width=2, dash="dash", enter="grow", delay=AFTER_CORRECTION)
TANGENT = Style("arrow", "next", width=2)
REFUSED = Style("dots", "muted", symbol="x", size=8)
CORRECTIONS = Style("arrow", "ask", width=2)
EARLIER = Style("dots", "ink", size=4, delay=0.7)
FOLD = Style("dots", "ink", symbol="square", size=11, hollow=True)
BRANCH = Style("dots", "ink", symbol="triangle-up", size=13, hollow=True)
HOPF = Style("dots", "alarm", size=13, hollow=True)
STABILITIES = {
    "stable": replace(PATH, width=3, delay=AFTER_CORRECTION),
    "unstable": replace(OTHER_SIGN, tone="alarm"),
    "neutral": replace(OTHER_SIGN, tone="muted", dash="dot"),
}
AXIS = replace(style.THRESHOLD, named=False)
FRACTIONS = np.linspace(0, 1, 9)
MOST_TABS = 4
MOST_LABELS = 8

Place = Callable[[Matrix], ArrayLike]  # from points (x, t) to a panel's coordinates


def columns(*indices: int) -> Place:
    return lambda y: y[..., list(indices)]


def upright(axis: Axis, *places: float) -> Matrix:
    """Lines across the whole height of a panel."""
    return np.array([(x, y) for x in places for y in (*axis.beyond, np.nan)])


def level(axis: Axis, height: float = 0.0) -> Matrix:
    return np.array([(x, height) for x in axis.beyond])


def arcs(step: PathStep) -> Iterator[tuple[Matrix, float]]:
    """The path since the last step, cut at its special points; each piece with the determinant along it."""
    if step.advance and step.point:
        stops = [step.advance.origin, *(special.point for special in step.specials), step.point]
        for start, end in pairwise(stops):
            if step.advance.curve.normal(start.tangent) @ (end.u - start.u) > 0:  # a fold may lie just ahead
                yield step.advance.curve.arc(start, end, FRACTIONS), start.determinant + end.determinant


def mark_trail(scene: Scene, panel: Panel, place: Place, by_sign: bool = False) -> None:
    if any(isinstance(step, StabilityStep) for step in scene.result.steps[:1]):
        _mark_stability(scene, panel, place)
        return
    path = panel.layer("branch, det > 0" if by_sign else "path", replace(PATH, delay=AFTER_CORRECTION))
    negative = panel.layer("det < 0", OTHER_SIGN) if by_sign else path
    for k, step in enumerate(scene.result.steps):
        for arc, determinant in arcs(step):
            (negative if determinant < 0 else path).add(place(arc), scene.frame(k, "correct"), origin=place(arc[0]))


def _mark_stability(scene: Scene, panel: Panel, place: Place) -> None:
    layers = {name: panel.layer(name, look) for name, look in STABILITIES.items()}
    for k, step in enumerate(scene.result.steps):
        if step.advance:
            stops = [step.advance.origin, *(special.point for special in step.specials), step.point]
            for (start, end), stability in zip(pairwise(stops), step.stretches, strict=True):
                arc = step.advance.curve.arc(start, end, FRACTIONS)
                layers[stability].add(place(arc), scene.frame(k, "correct"), origin=place(arc[0]))


def mark_head(scene: Scene, panel: Panel, place: Place, line: str = "correct", name: str = "now", t: str = "") -> None:
    """If the parameter's name `t` is given, the point is labelled with its value."""
    head = panel.layer(name, HEAD if line == "correct" else style.HERE, line=line)
    for k, step in enumerate(scene.result.steps):
        label = f"{t} = {number(round(step.t, 9), 3)}" if t else ""
        head.replace(place(np.append(step.x, step.t)), scene.frame(k, line), label)


def mark_specials(scene: Scene, panel: Panel, place: Place, name: str, line: str = "check") -> None:
    layers = {"fold": panel.layer("fold", FOLD, line=line), "branch": panel.layer("branch point", BRANCH, line=line)}
    layers["hopf"] = panel.layer("Hopf point", HOPF, line=line)
    found = [(k, point) for k, step in enumerate(scene.result.steps) for point in step.special_points()]
    for k, point in found:
        label = f"{name} = {number(round(point['t'], 9), 3)}" if name and len(found) <= MOST_LABELS else ""
        label = f"{layers[point['kind']].name}, {label}" if label and len(found) <= MOST_LABELS / 2 else label
        layers[point["kind"]].add(place(np.append(point["x"], point["t"])), scene.frame(k, line), label=label)


def mark_tracker(
    scene: Scene, panel: Panel, place: Place, name: str = "t", by_sign: bool = False, has_room: bool = True
) -> None:
    """If the picture `has_room`, a magnifying glass shows the corrections."""
    mark_trail(scene, panel, place, by_sign)
    earlier = panel.layer("points", EARLIER)
    mark_specials(scene, panel, place, name)
    refused = panel.layer("refused", REFUSED)
    tangent = panel.layer("prediction", TANGENT, line="predict")
    corrections = panel.layer("correction: by Newton's method", replace(CORRECTIONS, magnified=has_room))
    for k, step in enumerate(scene.result.steps):
        arriving = scene.frame(k, "correct")
        earlier.add(place(np.append(step.x, step.t)), arriving)
        if advance := step.advance:
            predicting = scene.frame(k), scene.after(k)
            tangent.add(place(np.array([advance.origin.u, advance.corrections[0]])), *predicting)
            corrections.add(place(np.array([advance.corrections[0], advance.arrival.u])), arriving, scene.after(k))
            for refusal in advance.refusals:
                refused.add(place(refusal.guess), *predicting)
    mark_head(scene, panel, place, t=name)


def mark_trouble(scene: Scene, panel: Panel, place: Place, first_t: float = 0.0) -> None:
    ending, steps = scene.result.ending, scene.result.steps
    if isinstance(ending, Trouble):
        t = next((step.t for step in reversed(steps) if np.array_equal(step.x, ending.at)), first_t)
        panel.layer("where it failed", style.TROUBLE).add(place(np.append(ending.at, t)), scene.last_frame)


def flat(z: Complexes | complex) -> Matrix:
    numbers = np.asarray(z)
    return np.stack([numbers.real, numbers.imag], axis=-1)


def plane(name: str, points: Complexes) -> tuple[Axis, Axis]:
    """A square view of the points, which takes in the real axis."""
    points = points[abs(points) < 1e100]
    low, high = flat(np.append(points, points.real)).min(axis=0), flat(np.append(points, points.real)).max(axis=0)
    half, middle = 0.62 * (high - low).max() or max(1.0, abs(low[0])), (low + high) / 2
    low, high = middle - half, middle + half
    return Axis(f"Re {name}", low[0], high[0]), Axis(f"Im {name}", low[1], high[1])
