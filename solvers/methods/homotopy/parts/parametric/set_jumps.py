"""Where the feasible set jumps. It moves continuously just if its distance from every fixed point does.

A few probes stand for every point. A jump is claimed only with a witness: a point that is feasible at one value of the
constant, and from which the set stays far away however little that value is changed.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.methods.homotopy.parts.parametric.changes import MARGIN, OptimumStep
from solvers.methods.homotopy.parts.parametric.optima import APART, LocalSolver

MOST_VALUES = 21  # of the constant, at which each probe is used
SMALLEST = 0.01  # of a jump that can be seen, in units of the region


class Nearest(NamedTuple):
    """The feasible point that is nearest to a probe."""

    x: Vector
    t: float
    distance: float  # in units of the region; infinite if none was found


class SetJump(NamedTuple):
    t: float
    witness: Vector
    way: int  # from t to the side on which the witness is out of reach


class Survey(NamedTuple):
    probes: Matrix
    nearest: list[list[Nearest]]  # for each probe, at rising values of the constant
    jumps: list[SetJump]


def survey_of(solver: LocalSolver, steps: Sequence[OptimumStep]) -> Survey:
    sweep, probes = solver.problem.sweep, _probes(solver.region)
    values = np.linspace(sweep.low, sweep.high, min(len(steps), MOST_VALUES)).tolist()
    values = sorted({*values, *_vanishing(solver, values)})
    jumps: list[SetJump] = []

    def test(at: float, x: Vector, t: float, other: Vector, way: int) -> None:
        """x is feasible at t, which is next to the value `at` that is suspected."""
        if all(abs(at - each.t) > 3 * MARGIN * sweep.width for each in jumps) and _is_lost(solver, x, t, other, way):
            jumps.append(SetJump(at, np.where(abs(x) > APART * solver.units, x, 0.0), way))

    for change in (each for step in steps for each in step.changes if each.kind == "jump"):  # the optimum is a probe
        better, worse = sorted([change.before, change.after], key=lambda each: each.value)
        test(change.t, better.x, better.t, worse.x, 1 if worse.t > better.t else -1)
    tracks = [list(_track(solver, probe, values, steps)) for probe in probes]
    for k in range(len(values) - 1):
        for probe, track in zip(probes, tracks, strict=True):
            is_explained = any(values[k] <= each.t <= values[k + 1] for each in jumps)
            if not is_explained and (bracket := _bisect(solver, probe, track[k], track[k + 1])):
                near, far = sorted(bracket, key=lambda each: each.distance)
                test(near.t, near.x, near.t, far.x, 1 if far.t > near.t else -1)
    return Survey(probes, tracks, sorted(jumps, key=lambda each: each.t))


def _probes(region: Box) -> Matrix:
    """Up to four corners, in opposite pairs, and three points inside."""
    signs = np.array([np.ones(len(region.low)), (-1.0) ** np.arange(len(region.low))])
    corners = np.unique(np.vstack([signs, -signs]), axis=0)
    return np.vstack([np.where(corners > 0, region.high, region.low), region.sample(3)])


def _vanishing(solver: LocalSolver, values: list[float]) -> Iterator[float]:
    """Where an equation's gradient passes through 0, as that of a·x does. The set may be larger at that one value."""
    x = solver.sample[-1]
    for function in (each.function for each in solver.joint.constraints if each.equality):
        gradient = solver.oracle.counted(lambda t, c=function: c.subgradient(np.append(x, t))[:-1])
        for (low, first), (high, last) in pairwise((t, gradient(t)) for t in values):
            if first @ last < 0:
                t = brentq(lambda t, g=gradient, a=first: np.nan_to_num(g(t) @ a), low, high, xtol=1e-15 * (high - low))
                yield t * (abs(t) > 1e-14 * (high - low))


def _track(solver: LocalSolver, probe: Vector, values: list[float], steps: Sequence[OptimumStep]) -> Iterator[Nearest]:
    """From the last nearest point; and from the sample's, if that is nearer still, as it is on a new island."""
    last, optima = probe, [step for step in steps if step.value < np.inf]
    # No sample lands on a curved equation's solutions, so there the probe is a start too.
    is_thin = any(equality and function.affine() is None for function, equality in solver.problem.held.constraints)
    for t in values:
        found = _nearest(solver, probe, t, last, *[probe] * (is_thin and last is not probe))
        feasible = solver.sample[solver.excess(t) == 0]
        distances = np.linalg.norm((feasible - probe) / solver.units, axis=1)
        if distances.min(initial=np.inf) < found.distance - 1e-9:
            found = _nearest(solver, probe, t, feasible[distances.argmin()])
        elif found.distance == np.inf and optima:
            found = _nearest(solver, probe, t, min(optima, key=lambda step: abs(step.t - t)).x)
        last = found.x if found.distance < np.inf else probe
        yield found


def _nearest(solver: LocalSolver, probe: Vector, t: float, *starts: Vector) -> Nearest:
    solver.oracle.check_budget()
    if solver.is_feasible(probe, t, 1e-12):
        return Nearest(probe, t, 0.0)
    target = probe / solver.units
    found = [x for x in starts if solver.is_feasible(x, t, 1e-12)]
    for start in starts:
        x = solver.lowest(lambda s: float((s - target) @ (s - target)) / 2, lambda s: s - target, start, t)
        found += [x] * solver.is_feasible(x, t)
    nearest = (Nearest(x, t, float(np.linalg.norm(x / solver.units - target))) for x in found)
    return min(nearest, key=lambda each: each.distance, default=Nearest(probe, t, np.inf))


def _bisect(solver: LocalSolver, probe: Vector, left: Nearest, right: Nearest) -> tuple[Nearest, Nearest] | None:
    """Close in on where the distance changes most. None once it changes evenly, or little."""
    while SMALLEST < (change := abs(right.distance - left.distance)) < np.inf:
        if right.t - left.t < MARGIN * solver.problem.sweep.width / 4:
            return left, right
        middle = _nearest(solver, probe, (left.t + right.t) / 2, left.x, right.x)
        first, second = abs(middle.distance - left.distance), abs(right.distance - middle.distance)
        if max(first, second) < 0.6 * change:
            break
        left, right = (left, middle) if first > second else (middle, right)
    return None


def _is_lost(solver: LocalSolver, x: Vector, t: float, other: Vector, way: int) -> bool:
    """Does the set's distance from x, which is feasible at t, fail to shrink with the change in t?"""
    sweep = solver.problem.sweep
    beside = (np.clip(t + way * margins * MARGIN * sweep.width, sweep.low, sweep.high) for margins in (3, 30))
    near, far = (_nearest(solver, x, float(each), x, other).distance for each in beside)
    return SMALLEST < near < np.inf and (near > 0.8 * far or far == np.inf)
