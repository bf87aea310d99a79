"""The line search, and the steps that Wolfe's conditions allow.

Steps shrink by many orders of magnitude in a run, so each search is drawn in its own units: the step taken has length
1, and the tangent changes by 1 over it.
"""

from collections.abc import Iterator

import numpy as np

from plots import style
from plots.scene import FOREVER, Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.methods.smooth.parts.line_search import ROUNDING, Outcome, Search, Wolfe
from solvers.methods.smooth.parts.steps import Move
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
SHARES = np.linspace(0, RIGHT, 61)
NUDGE = 1e-3  # for slopes by differences


def searched(scene: Scene) -> list[tuple[int, Move]]:
    return [(k, step.move) for k, step in enumerate(scene.result.steps) if step.move]


def leaves(scene: Scene, k: int) -> int:
    """When a close view of step k goes. The last stays, as the step that ends a run has nothing to show."""
    steps = scene.result.steps
    return scene.after(k) if k + 1 < len(steps) and steps[k + 1].move else FOREVER


def draw_searches(scene: Scene, problem: Optimization) -> None:
    settings = scene.result.settings
    wolfe = Wolfe.of(settings["decrease"], settings["curvature"], settings["wolfe"])
    axes = (
        Axis("distance along d (the step is 1)", -0.1, RIGHT),
        Axis("change in f, rescaled", BOTTOM, TOP, sign=problem.sense),
    )
    panel = scene.add(Panel("Line search", "beside", axes))
    curve = panel.layer("f", style.FUNCTION)
    tangent = panel.layer("tangent", TANGENT)
    decrease = panel.layer(f"{problem.voice['falls']} enough", DECREASE)
    flat = panel.layer("flat enough", FLAT_ENOUGH)
    allowed = panel.layer("both hold", ALLOWED)
    trials = panel.layer("trials, in order", TRIALS)
    taken = panel.layer("step taken", TAKEN)

    moves = searched(scene)
    searches = [move.search for _, move in moves[:MOST_SEARCHES]]
    heights, slopes = _profiles(problem, searches)
    for (k, _), search, height, slope in zip(moves, searches, heights, slopes, strict=False):
        aimed, found, gone = scene.after(k) - 2, scene.frame(k, "search"), leaves(scene, k)
        unit, fall = _units(search)
        tried = (np.array(search.trials)[:, :2] - (0, search.start.value)) / (unit, fall)
        samples = np.vstack([np.column_stack([SHARES, height]), tried[tried[:, 0] < RIGHT]])
        curve.add(samples[samples[:, 0].argsort()], aimed, gone)
        tangent.add([(0, 0), (RIGHT, -RIGHT)], aimed, gone)
        decrease.add([(0, 0), (RIGHT, -wolfe.decrease * RIGHT)], aimed, gone)
        if fall * NUDGE > ROUNDING * abs(search.start.value):
            margins = margins_of(wolfe, height, slope)
            for low, high in where_all_hold(margins[1:]):
                shares = np.concatenate([[low], SHARES[(low < SHARES) & (high > SHARES)], [high]])
                flat.add(np.column_stack([shares, np.interp(shares, SHARES, height)]), aimed, gone)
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


def _units(search: Search) -> tuple[np.float64, np.float64]:
    """The length that is drawn as 1, and the fall of the tangent over it."""
    is_stranded = search.outcome in (Outcome.FAILED, Outcome.UNBOUNDED)
    length = np.float64(search.trials[0].length if is_stranded else search.taken.length)
    return length, -search.start.slope * length


def _profiles(problem: Optimization, searches: list[Search]) -> tuple[Matrix, Matrix]:
    """For each search, a row of heights and a row of slopes at SHARES, in its own units."""
    if not searches:
        return np.empty((0, 0)), np.empty((0, 0))
    units, falls = np.array([_units(search) for search in searches]).T[..., None]
    starts, reaches = np.array([(search.start.value, search.ray.reach) for search in searches]).T[..., None]
    origins, ways = np.array([(search.ray.x, search.ray.unit) for search in searches]).transpose(1, 2, 0)[..., None]

    def heights_at(shares: Vector) -> Matrix:
        return (problem.objective.values(*(origins + units * shares * ways)) - starts) / falls

    heights = np.where(units * SHARES <= reaches * (1 + 1e-12), heights_at(SHARES), np.nan)
    return heights, (heights_at(SHARES + NUDGE) - heights_at(SHARES - NUDGE)) / (2 * NUDGE)


def margins_of(wolfe: Wolfe, heights: Vector, slopes: Vector) -> Matrix:
    """By how much each condition holds at SHARES: a row for the decrease, then one or two for the flattening."""
    margins = np.array([-wolfe.decrease * SHARES - heights, slopes + wolfe.curvature])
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
    return zip((firsts + begins[firsts]) * SHARES[1], (lasts + ends[lasts]) * SHARES[1], strict=True)
