"""A constant that was not proved is held against the formula, whatever ended the run. Nothing here is counted."""

import math
from itertools import product

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Evidence, Status, Trouble
from solvers.common.wording import call, number, numbers_apart, vector
from solvers.core.result import Result
from solvers.methods.lipschitz.parts.lipschitz_constant import too_steep
from solvers.methods.lipschitz.parts.obstacles import explain, not_smooth
from solvers.methods.lipschitz.parts.proofs import constant_of, curvature_of, is_quick_to_prove, modulus_of
from solvers.methods.lipschitz.parts.proofs.constant import Constant, Obstacle
from solvers.methods.lipschitz.parts.proofs.curvature import NotSmooth
from solvers.methods.lipschitz.parts.records import MinorantStep, Point
from solvers.problems import Optimization

SAMPLES = 4096
_TRIED = 200  # of the lowest samples, for feasibility
_WORK = 100_000  # steps of the formula's tape, summed over all gradients


def check_lipschitz(result: Result, norm: float = math.inf) -> Ending | None:
    """A typed K must hold everywhere. An adaptive one need only not hide a value below the bound."""
    problem, last, is_typed = result.problem, result.steps[-1], result.settings["lipschitz"] != "adaptive"
    if last.proved or not isinstance(last, MinorantStep):
        return None
    assert isinstance(problem, Optimization)
    if last.epsilon and problem.size > 1:
        pair = _worst_chord(problem, result.steps, norm) if is_typed else None
        return too_steep(*pair, last.constant, last.epsilon, norm) if pair else _missed(problem, last, last.x)
    if last.epsilon:
        if not is_quick_to_prove(problem):
            return None
        modulus = modulus_of(problem, last.epsilon)
        left, right = (Point(modulus.nodes[i : i + 1], modulus.heights[i]) for i in modulus.worst_chord(last.constant))
        reach = last.constant * (1 + 1e-6) * float(right.x[0] - left.x[0]) + last.epsilon
        if is_typed and abs(right.value - left.value) > reach:
            return too_steep(left, right, last.constant, last.epsilon, norm)
        return _missed(problem, last, left.x)
    found = constant_of(problem, norm) if is_quick_to_prove(problem) else None
    if isinstance(found, Obstacle) and found.kind != "unproved":
        return explain(found, problem)
    slope, at = _steepest(problem, result.steps, found if isinstance(found, Constant) else None, norm)
    if not is_typed or slope <= last.constant * (1 + 1e-9):
        return _missed(problem, last, at)
    seen, constant = numbers_apart(slope, last.constant)
    message = (
        f"At {vector(at)} f has slope {seen}, steeper than K = {constant}. So the bound is worthless, and the cones "
        "may have hidden a better point. Raise K, or let it be proved."
    )
    return Trouble(Status.ASSUMPTION_VIOLATED, message, at)


def check_curvature(result: Result) -> Ending | None:
    problem, last = result.problem, result.steps[-1]
    assert isinstance(problem, Optimization)
    if last.proved or not isinstance(last, MinorantStep) or not is_quick_to_prove(problem):
        return None
    if isinstance(found := curvature_of(problem), NotSmooth):
        return not_smooth(found, problem)
    if found.sharpest_seen <= last.constant * (1 + 1e-9):
        return None
    seen, constant = numbers_apart(found.sharpest_seen, last.constant)
    message = (
        f"At {vector(found.sharpest_at)} f curves by {seen}, more than M = {constant}. So the bound is worthless, and "
        "the parabolas may have hidden a better point. Raise M, or let it be proved."
    )
    return Trouble(Status.ASSUMPTION_VIOLATED, message, found.sharpest_at)


def _steepest(
    problem: Optimization, steps: list[MinorantStep], found: Constant | None, norm: float
) -> tuple[float, Vector]:
    """Of the slopes at the run's points, on a sample of the box, and where the interval search found f steepest."""
    box, count = problem.bounds, int(np.clip(_WORK // (2 * problem.objective.cost), 4, 200))
    points = np.vstack([*(step.x for step in steps[:: 1 + len(steps) // count]), box.sample(count)])
    points += 2.0**-30 * (box.centre - points)  # on the edge, the slope might be that of a piece outside the box
    slopes = [float(np.linalg.norm(problem.objective.subgradient(x), math.inf if norm == 1 else 1)) for x in points]
    pairs = [
        *zip(slopes, points, strict=True),
        (found.steepest_seen, found.steepest_at) if found else (0.0, box.centre),
    ]
    return max((pair for pair in pairs if math.isfinite(pair[0])), key=lambda pair: pair[0])


def _worst_chord(problem: Optimization, steps: list[MinorantStep], norm: float) -> tuple[Point, Point] | None:
    """One that exceeds K·length + ε, among chords of many lengths from the best point as it slides into its cusp."""
    box, last, f = problem.bounds, steps[-1], problem.objective
    best = min(steps, key=lambda step: step.value)
    ways = np.array(list(product((-1.0, 0.0, 1.0), repeat=problem.size))) * box.widths
    here, moves = Point(best.x, best.value), np.vstack([share * ways for share in 0.5 ** np.arange(1, 24)])
    for _ in range(int(np.clip(_WORK // (100 * f.cost), 1, 12))):
        ends = box.project(here.x + moves)
        values = np.nan_to_num(f.values(*ends.T), nan=here.value)
        reach = last.constant * (1 + 1e-6) * np.linalg.norm(ends - here.x, norm, axis=1) + last.epsilon
        if (excess := abs(values - here.value) - reach).max() > 1e-12 * abs(here.value):
            return here, Point(ends[excess.argmax()], values[excess.argmax()])
        here = Point(ends[values.argmin()], values.min())
    return None


def _missed(problem: Optimization, last: MinorantStep, hint: Vector) -> Ending | None:
    level, region = last.claim(problem.bounds)
    if (point := point_below(problem, level, region, hint)) is None:
        return None
    found, claimed = problem.voice.values(point.value, level)
    message = (
        f"With K = {number(last.constant)} the bound was {claimed}, but {call('f', point.x)} = {found} is "
        f"{problem.voice['below']} it: no chord that the run saw was steep enough to give that place away. "
        "Let K be proved."
    )
    return Ending(Status.ASSUMPTION_VIOLATED, message, evidence=missed(point))


def missed(point: Point) -> Evidence:
    return Evidence("a point that it missed", point.x[None], np.array([point.value]))


def point_below(problem: Optimization, level: float, region: Box, hint: Vector | None = None) -> Point | None:
    """A feasible point of the region with a value below the level: in an even sample, or downhill from the hint."""
    points = region.sample(SAMPLES)
    if hint is not None and (slope := problem.objective.subgradient(hint)).any():
        downhill = -slope / abs(slope).max() * region.widths.max()
        points = np.vstack([points, region.project(hint + np.outer(0.9 ** np.arange(300), downhill))])
    values = problem.objective.values(*points.T)
    lower = np.flatnonzero(np.isfinite(values) & (values < level - 1e-10 * abs(level)))
    lowest = (Point(points[i], float(values[i])) for i in lower[values[lower].argsort()][:_TRIED])
    return next((point for point in lowest if problem.is_feasible(point.x)), None)
