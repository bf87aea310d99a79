"""The entries of x at each step: as bars, or as a profile where neighbours are alike, as on a grid."""

import numpy as np

from plots import style
from plots.answer.roots import KINDS
from plots.geometry import bar_outline
from plots.many.snapshots import snapshots
from plots.ranges import WILD, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Status
from solvers.common.wording import number
from solvers.problems import Optimization, Problem

BARS = Style("area", "model", width=1, fill=0.45, enter="morph", named=False)
PROFILE = Style("line", "model", width=2.5, enter="morph", named=False)
NODES = Style("dots", "model", size=5, enter="morph", named=False)
AT_SPECIAL = Style("line", "ink", width=1.25, dash="dash", named=True)
FINAL = Style("dots", "best", size=7, hollow=True, named=True)
MOST_BARS, MOST_NAMES, MOST_PANELS, MOST_SPECIALS = 60, 12, 3, 3
FEWEST_IN_PROFILE = 6


def groups_of(problem: Problem) -> dict[str, list[int]]:
    """Each unknown vector; or else all the unknowns together."""
    return dict(list(problem.vectors.items())[:MOST_PANELS]) or {"": list(range(problem.size))}


def entry_panels(scene: Scene) -> list[Panel]:
    if any(panel.title in ("Entries", "String") for panel in scene.panels):  # the method has drawn its own
        return []
    return [_panel(scene, name, places) for name, places in groups_of(scene.result.problem).items()]


def entry_axes(problem: Problem, name: str, places: list[int], points: Matrix) -> tuple[Axis, Axis]:
    """A vector's entries are numbered from 1. A few other unknowns are named, and then stand at 0, 1, …."""
    names = tuple(problem.variables) if not name and len(places) <= MOST_NAMES else ()
    across = Axis(f"entry of {name}" if name else "unknown", 0.3 - bool(names), len(places) + 0.7 - bool(names))
    low, high = _reach(points[:, places])
    return Axis(across.title, across.low, across.high, whole=True, names=names), Axis(
        name, *padded(low, high, 0.08, 0.08)
    )


def _reach(points: Matrix) -> tuple[float, float]:
    """From 0 to the entries, but not those of a few wild steps, which would flatten the rest."""
    points = points[(abs(points) < WILD).all(axis=1)]
    sizes = abs(points).max(axis=1, initial=0)
    tame = points[sizes <= 1.5 * max(*sizes[[0, -1]], np.quantile(sizes, 0.8))] if len(points) else points
    return float(tame.min(initial=0)), float(tame.max(initial=0))


def positions(across: Axis) -> Vector:
    return np.arange(np.ceil(across.low), across.high)


def _panel(scene: Scene, name: str, places: list[int]) -> Panel:
    problem, steps = scene.result.problem, scene.result.steps
    points = np.array([step.x for step in steps])
    is_runaway = scene.result.ending.status is Status.DIVERGED
    across, up = entry_axes(problem, name, places, points[: max(12, len(points) // 3)] if is_runaway else points)
    best = problem.best_of(steps) if isinstance(problem, Optimization) else None
    at, is_profile = (
        positions(across),
        _is_smooth((best or steps[-1]).x[places]) or _is_smooth(points[:, places].mean(axis=0)),
    )
    panel = Panel(f"{'Profile' if is_profile else 'Entries'}{f' of {name}' * bool(name)}", "beside", (across, up))
    if problem.box:
        sides = [_stairs(at, ends[places]) for ends in (problem.box.low, problem.box.high)]
        limits = panel.layer("box", style.THRESHOLD)
        for side in sides:
            if ((up.low < side[:, 1]) & (side[:, 1] < up.high)).any():
                limits.add(side)
    _mark_specials(scene, panel, at, places)
    looks = [PROFILE, *[NODES] * (len(at) <= MOST_BARS)] if is_profile else [BARS if len(at) <= MOST_BARS else NODES]
    names = (f"{name or 'the point'} now", "its entries")
    layers = [panel.layer(each, look) for each, look in zip(names, looks, strict=False)]
    for shot in snapshots(scene, 4 * len(at) if looks == [BARS] else len(looks) * len(at)):
        shape = bar_outline(at, shot.x[places]) if looks == [BARS] else np.column_stack([at, shot.x[places]])
        for layer in layers:
            layer.replace(shape, shot.frame, shot.label * (layer is layers[0]))
    if best and len(steps) > 1:
        panel.layer("the run's best point", FINAL).add(np.column_stack([at, best.x[places]]))
    return panel


def _is_smooth(entries: Vector) -> bool:
    return len(entries) >= FEWEST_IN_PROFILE and np.linalg.norm(np.diff(entries, 2)) < 0.8 * np.linalg.norm(
        np.diff(entries)
    )


def _mark_specials(scene: Scene, panel: Panel, at: Vector, places: list[int]) -> None:
    steps, name = scene.result.steps, scene.result.experiment.get("vary", {}).get("name", "t")
    found = [(k, point) for k, step in enumerate(steps) for point in getattr(step, "special_points", tuple)()]
    for k, point in found if len(found) <= MOST_SPECIALS else ():
        title = f"at the {KINDS.get(point['kind'], point['kind'])}, {name} = {number(point['t'], 3)}"
        layer = next((each for each in panel.layers if each.name == title), None) or panel.layer(title, AT_SPECIAL)
        layer.add(np.column_stack([at, np.asarray(point["x"])[places]]), scene.after(k) - 1)


def _stairs(at: Vector, heights: Vector) -> Matrix:
    return np.column_stack([np.add.outer(at, [-0.5, 0.5]).ravel(), np.repeat(heights, 2)])
