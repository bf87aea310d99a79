"""The line search, and the steps that Wolfe's conditions allow.

Steps shrink by many orders of magnitude in a run, so each search is drawn in its own units: the step taken has length
1, and the tangent changes by 1 over it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from plots import style
from plots.scene import FOREVER, Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.methods.smooth.parts.line_search import ROUNDING, LineSearch, Outcome, Wolfe
from solvers.methods.smooth.parts.steps import Direction
from solvers.problems import Optimization

TRIALS = Style("dots", "ink", size=8, hollow=True)
TANGENT = Style("line", "ask", width=1.5, dash="dot")
DECREASE = Style("line", "model", width=1.75, dash="dash")
FLAT_ENOUGH = Style("line", "next", width=9, opacity=0.35)
ALLOWED = Style("box", "best", width=1, fill=0.16, opacity=0.4)
TAKEN = Style("dots", "next", symbol="diamond", size=10)
NOTE = Style("dots", "muted")
MOST_SEARCHES = 500  # drawn in full; a picture of each costs more than the search did
RIGHT, BOTTOM, TOP = 3.0, -1.25, 0.55
TICKS = np.linspace(0, RIGHT, 61)
NUDGE = 1e-3  # for slopes by differences


def searched(scene: Scene) -> list[tuple[int, Direction, LineSearch]]:
    return [(k, step.direction, step.search) for k, step in enumerate(scene.result.steps) if step.search]


def leaves(scene: Scene, k: int) -> int:
    """When a close view of step k goes. The last stays, as the step that ends a run has nothing to show."""
    steps = scene.result.steps
    return scene.after(k) if k + 1 < len(steps) and steps[k + 1].search else FOREVER


def draw_searches(scene: Scene, problem: Optimization) -> None:
    wolfe = Wolfe.of(**scene.result.settings)
    axes = (
        Axis("distance along d (the step is 1)", -0.1, RIGHT),
        Axis("change in f, rescaled", BOTTOM, TOP, sign=problem.sense),
    )
    panel = scene.add(Panel("Line search", "beside", axes))
    curve = panel.layer("f", style.FUNCTION)
    tangent = panel.layer("tangent", TANGENT)
    decrease = panel.layer("sufficient decrease" if problem.sense > 0 else "sufficient increase", DECREASE)
    if wolfe.goldstein:
        second = panel.layer("Goldstein's second line", replace(DECREASE, tone="next"))
    flat = panel.layer("not too short" if wolfe.goldstein else "curvature condition", FLAT_ENOUGH)
    allowed = panel.layer("both hold", ALLOWED)
    trials = panel.layer("trials, in order", TRIALS)
    taken = panel.layer("step taken", TAKEN)

    moves = searched(scene)
    searches = [search for _, _, search in moves[:MOST_SEARCHES]]
    heights, slopes = _profiles(problem, searches)
    for (k, _, search), height, slope in zip(moves, heights, slopes, strict=False):
        aimed, found, gone = scene.after(k) - 2, scene.frame(k, "search"), leaves(scene, k)
        unit, fall = _units(search)
        tried = (np.array(search.trials)[:, :2] - (0, search.start.value)) / (unit, fall)
        samples = np.vstack([np.column_stack([TICKS, height]), tried[tried[:, 0] < RIGHT]])
        curve.add(samples[samples[:, 0].argsort()], aimed, gone)
        tangent.add([(0, 0), (RIGHT, -RIGHT)], aimed, gone)
        decrease.add([(0, 0), (RIGHT, -wolfe.decrease * RIGHT)], aimed, gone)
        if wolfe.goldstein:
            second.add([(0, 0), (RIGHT, -wolfe.curvature * RIGHT)], aimed, gone)
        if fall * NUDGE > ROUNDING * abs(search.start.value):
            margins = margins_of(wolfe, height, slope)
            for low, high in where_all_hold(margins[1:]):
                ticks = np.concatenate([[low], TICKS[(low < TICKS) & (high > TICKS)], [high]])
                flat.add(np.column_stack([ticks, np.interp(ticks, TICKS, height)]), aimed, gone)
            for low, high in where_all_hold(margins):
                allowed.add([(low, 2 * BOTTOM), (high, 2 * TOP)], aimed, gone)
        for order, point in enumerate(tried, start=1):
            trials.add(point, found, gone, label=str(order) if len(search.trials) <= 9 else "")
        if search.outcome is not Outcome.FAILED:
            point = search.taken.length / unit, (search.taken.value - search.start.value) / fall
            taken.add(point, found, gone)
    if len(moves) > MOST_SEARCHES:
        note = f"only the first {MOST_SEARCHES:,} are drawn"
        panel.layer("not drawn", NOTE).add((0.3, 0), scene.frame(MOST_SEARCHES), label=note)


def _units(search: LineSearch) -> tuple[np.float64, np.float64]:
    """The length that is drawn as 1, and the fall of the tangent over it."""
    is_stranded = search.outcome in (Outcome.FAILED, Outcome.UNBOUNDED)
    length = np.float64(search.trials[0].length if is_stranded else search.taken.length)
    return length, -search.start.slope * length


def _profiles(problem: Optimization, searches: list[LineSearch]) -> tuple[Matrix, Matrix]:
    """For each search, a row of heights and a row of slopes at TICKS, in its own units."""
    if not searches:
        return np.empty((0, 0)), np.empty((0, 0))
    units, falls = np.array([_units(search) for search in searches]).T[..., None]
    starts, reaches = np.array([(search.start.value, search.ray.reach) for search in searches]).T[..., None]
    origins, ways = np.array([(search.ray.x, search.ray.unit) for search in searches]).transpose(1, 2, 0)[..., None]

    def heights_at(ticks: Vector) -> Matrix:
        return (problem.objective.values(*(origins + units * ticks * ways)) - starts) / falls

    heights = np.where(units * TICKS <= reaches * (1 + 1e-12), heights_at(TICKS), np.nan)
    return heights, (heights_at(TICKS + NUDGE) - heights_at(TICKS - NUDGE)) / (2 * NUDGE)


def margins_of(wolfe: Wolfe, heights: Vector, slopes: Vector) -> Matrix:
    """By how much each condition holds at TICKS: a row for the decrease, then one or two for the curvature."""
    if wolfe.goldstein:  # both lines pass through the origin, where the slope decides
        mean_slopes = np.append(-1, heights[1:] / TICKS[1:])
        return np.array([-wolfe.decrease - mean_slopes, mean_slopes + wolfe.curvature])
    margins = np.array([-wolfe.decrease * TICKS - heights, slopes + wolfe.curvature])
    if not wolfe.strong:
        return margins
    # A slope that leaps from one sample to the next marks a kink, where it takes none of the values in between.
    leaps = abs(np.diff(slopes, append=slopes[-1])) > 0.4
    return np.vstack([margins, np.where(leaps, np.nan, wolfe.curvature - slopes)])


def where_all_hold(margins: Matrix) -> Iterator[tuple[float, float]]:
    """The intervals in which every margin is at least 0, taking each as linear between samples."""
    left, right = margins[:, :-1], margins[:, 1:]
    crossing = left / (left - right)
    begins = np.where(left >= 0, 0, np.where(right >= 0, crossing, np.inf)).max(axis=0)
    ends = np.where(right >= 0, 1, np.where(left >= 0, crossing, -np.inf)).min(axis=0)
    holds = begins < ends
    joins = holds[:-1] & holds[1:] & (ends[:-1] == 1) & (begins[1:] == 0)
    firsts, lasts = np.flatnonzero(holds & ~np.append(False, joins)), np.flatnonzero(holds & ~np.append(joins, False))
    return zip((firsts + begins[firsts]) * TICKS[1], (lasts + ends[lasts]) * TICKS[1], strict=True)
