"""The subdifferential explorer: the point on f, the sets in gradient space, and the slope in every direction."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from plots import style
from plots.delivery.payload import packed
from plots.geometry import joined
from plots.nonconvex import explorer_tabs as tabs
from plots.nonconvex.explorer_tabs import CLARKE, FRECHET
from plots.nonconvex.kinks import KINK_DOTS, KINK_LINE, kinks_on_line, kinks_on_plane
from plots.program import Program
from plots.ranges import bulk, contour_levels, padded
from plots.scene import Axis, Field, Panel, Show
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.box import Box
from solvers.common.errors import InputError
from solvers.explorer.closer_look import NORMS, SIGNS, CloserLook, Lens, look_closer, telling_epsilon
from solvers.explorer.examination import examine
from solvers.explorer.findings import Findings
from solvers.explorer.snapping import snapped
from solvers.explorer.verdicts import Entry, caption, entries, kinds
from solvers.formula import Function
from solvers.problems import Optimization, build_problem
from solvers.problems.experiment import Experiment

POINT = replace(style.NEW_POINT, size=13)
STEEPEST = Style("arrow", "next", width=3)
SLOPES = Style("line", "ink", width=2.5)
CLARKE_SLOPES = Style("line", "model", width=1.75, dash="dash")
USUAL_LENS = Lens()


class Exploration(NamedTuple):
    scene: str  # packed for the player
    latex: list[str]
    notices: list[str]
    entries: list[Entry]
    kinds: dict[str, bool | None]


def explore(experiment: Experiment, lens: Lens = USUAL_LENS) -> Exploration:
    """The experiment's start is the point, and its box is the view."""
    problem = _problem(experiment)
    with np.errstate(all="ignore"):
        f, width = problem.objective, float(problem.bounds.widths.min())
        found = examine(f, problem.start, width, SIGNS[lens.signs])
        reach = _slope_reach(f, problem.bounds, found)
        if (epsilon := lens.epsilon) is None:
            epsilon = telling_epsilon(found, float(f"{reach / 5:.1g}"), NORMS[lens.norm])
        look = look_closer(f, found, width, epsilon, lens)
        show = explorer_show(problem, found, look, reach)
    return Exploration(packed(show), problem.latex, problem.notices, entries(found, look), kinds(found))


def snapped_start(experiment: Experiment) -> list[float]:
    problem = _problem(experiment)
    with np.errstate(all="ignore"):
        return snapped(problem.objective, problem.start, problem.bounds).tolist()


def _problem(experiment: Experiment) -> Optimization:
    problem = build_problem(experiment)
    if type(problem) is not Optimization or problem.size > 2 or problem.box is None:
        raise InputError("The explorer needs a function of one or two unknowns, and a box. Make other names constants.")
    return problem


def explorer_show(problem: Optimization, found: Findings, look: CloserLook, reach: float) -> Show:
    panels = [
        _graph(problem, found) if problem.size == 1 else _map(problem, found),
        tabs.sets_panel(problem, found, reach),
        tabs.widened_panel(problem, found, look, reach),
        tabs.pair_panel(problem, found, look, reach),
        tabs.difference_panel(problem, found, look, reach),
        tabs.cones_panel(problem, look.cones),
        _directions(found, reach),
        tabs.rates_panel(look.rates, reach),
    ]
    return Show("still", "Subdifferential explorer", panels, {"caption": caption(found)})


def _axes(problem: Optimization) -> list[Axis]:
    sides = zip(problem.variables, problem.bounds.low, problem.bounds.high, strict=True)
    return [Axis(name, float(low), float(high), unknown=i) for i, (name, low, high) in enumerate(sides)]


def _map(problem: Optimization, found: Findings) -> Panel:
    f, view = problem.objective, problem.bounds
    x, y = np.linspace(view.low, view.high, 61).T
    heights = f.values(x, y[:, None])
    field, is_square = (
        Field(x, y, heights, contour_levels(heights, 1), "f", Program.of(f)),
        view.widths.max() <= 4 * view.widths.min(),
    )
    panel = Panel("Map", "main", tuple(_axes(problem)), field, true_angles=bool(is_square), draggable=True, domain=view)
    panel.layer("kinks", KINK_LINE).add(kinks_on_plane(f, view, np.asarray))
    arrows = panel.layer("steepest descent", STEEPEST)
    for direction in found.steepest[:: 1 + len(found.steepest) // 8]:
        arrows.add([found.x, found.x + 0.2 * direction / np.linalg.norm(direction / view.widths)])
    panel.layer("the point", POINT).add(found.x)
    return panel


def _graph(problem: Optimization, found: Findings) -> Panel:
    f, view, here = problem.objective, problem.bounds, np.array([found.x[0], found.value])
    x, kinks = np.linspace(view.low[0], view.high[0], 801), kinks_on_line(f, view, np.asarray)[:, 0]
    axis = Axis("f", *padded(*bulk(f.values(x)), 0.25, 0.25))
    panel = Panel("Graph", "main", (*_axes(problem), axis), draggable=True)
    runs = np.array([-0.22, 0.22]) * view.widths[0]
    for name, look, corners in (("Clarke's slopes", CLARKE, found.clarke), ("Fréchet's", FRECHET, found.frechet)):
        if corners is not None and len(corners):
            fans = [here + run * np.array([[0, 0], [1, corners[:, 0].min()], [1, corners[:, 0].max()]]) for run in runs]
            panel.layer(name, replace(look, width=1, fill=0.18)).add(joined(fans))
    # The graph is broken at each kink, so that a jump is not drawn as a wall.
    parts = np.split(x, np.searchsorted(x, kinks))
    gap, ends = 1e-6 * view.widths[0], [view.low[0], *kinks, view.high[0]]
    parts = [
        np.array([low + gap, *part[(part > low + gap) & (part < high - gap)], high - gap])
        for part, low, high in zip(parts, ends, ends[1:], strict=False)
    ]
    panel.layer("f", style.FUNCTION).add(joined([np.column_stack([part, f.values(part)]) for part in parts]))
    panel.layer("kinks", KINK_DOTS).add(np.column_stack([kinks, f.values(kinks)]))
    arrows = panel.layer("steepest descent", STEEPEST)
    for direction in found.steepest:
        arrows.add([here, here + 0.8 * runs[1] * direction])
    panel.layer("the point", POINT).add(here)
    return panel


def _slope_reach(f: Function, view: Box, found: Findings) -> float:
    """From the whole view, so that the axes keep still during a drag; it doubles only if a set would not fit."""
    slopes = np.array([np.linalg.norm(f.subgradient(x)) for x in view.sample(24)])
    slopes = slopes[(slopes > 0) & (slopes < 1e100)]
    reach = 1.3 * float(np.quantile(slopes, 0.8)) if len(slopes) else 1.0
    sets = [each for each in (found.clarke, *(found.pair or ())) if each is not None]
    needed = 1.1 * max((float(np.hypot(*each.T).max()) for each in sets), default=0)
    return reach * 2.0 ** np.ceil(np.log2(max(needed / reach, 1)))


def _directions(found: Findings, reach: float) -> Panel:
    """f′(x; d) against the angle of d; in one unknown, against d itself."""
    is_line, limit = len(found.x) == 1, 0.97 * reach
    if is_line:
        axis, order, places = Axis("direction d", -1.1, 1.1), [1, 0], np.array([1.0, -1.0])
    else:
        axis, order = Axis("angle of d, in degrees", -8, 368), [*range(len(found.slopes)), 0]
        places = np.degrees(np.arctan2(*found.directions.T[::-1])).round(8) % 360

    def curve(slopes: Any) -> Matrix:
        points = np.column_stack([places, np.where(np.isinf(slopes), np.nan, slopes)])[order]
        points[-1, 0] += 360 * (not is_line)
        return np.insert(points, 1, 0, axis=0) if is_line else points

    panel = Panel(
        f"Slope along d, against {'d' if is_line else 'its angle in degrees'}",
        "lane",
        (axis, Axis("slope", -reach, reach)),
    )
    panel.layer("0", style.THRESHOLD).add([(end, 0) for end in axis.beyond])
    panel.layer("f′(x; d)" + " (sampled)" * (not found.is_exact), SLOPES).add(curve(found.slopes))
    if found.clarke is not None:
        panel.layer("Clarke's f°(x; d)", CLARKE_SLOPES).add(curve((found.directions @ found.clarke.T).max(axis=1)))
    infinite = np.column_stack([places, limit * np.sign(found.slopes)])[np.isinf(found.slopes)]
    panel.layer("infinite", Style("dots", "alarm", symbol="triangle-up", size=8)).add(infinite)
    best = [int((found.directions @ each).argmax()) for each in found.steepest[:8]]
    panel.layer("steepest", style.NEXT_POINT).add(
        np.column_stack([places[best], np.maximum(found.slopes[best], -limit)])
    )
    return panel
