"""The discrete gradient method, on any function of a vector. It asks for values only.

Each probe that fails to lead downhill yields a discrete gradient that explains the failure, and so turns the next
probe elsewhere. Either a probe succeeds, or the gradients come to surround 0.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Task
from solvers.core.oracle import no_value_at
from solvers.methods.nonconvex.parts.differences import discrete_gradient
from solvers.methods.nonconvex.parts.steps import DescentStep, lost_in_rounding, stationary
from solvers.numerics.hull import Hull, least_norm
from solvers.numerics.line_search import doubled, ray
from solvers.numerics.penalty import supervised
from solvers.numerics.terrain import ROUNDING, Terrain
from solvers.problems import Optimization

DEMAND = 0.2  # c: the share of the promised fall λ‖w‖ that a probe must deliver
SHRINK = 0.25
STREAK = 8  # moves in a row show that λ shrank too soon, as it can beside a kink, so it doubles
MINIMISING = Voice()


@supervised()
def solve(task: Task[Optimization], radius: float | None) -> Steps["ProbeStep"]:
    return discrete_descent(Terrain.of(task), task.tolerance, radius, task.problem.voice)


def discrete_descent(
    terrain: Terrain, tolerance: float, radius: float | None = None, say: Voice = MINIMISING
) -> Steps["ProbeStep"]:
    """One step for each probe. `radius` is the first λ."""
    x, value, size = terrain.start, terrain.value(terrain.start), len(terrain.start)
    radius = first = radius or terrain.reach / 4
    finest, threshold, streak = terrain.finest(tolerance), math.inf, 0
    direction = np.ones(size) / math.sqrt(size)
    hull: Hull | None = None
    while True:
        if not hull and not np.array_equal(terrain.project(x + radius * direction), x + radius * direction):
            direction = _inwards(terrain, x) / math.sqrt(size)
        along = ray(terrain, x, direction)
        probe = along(radius)
        step = ProbeStep(
            x=x, value=value, hull=hull, radius=radius, probes=probe.landing[None], change=probe.value - value
        )
        if hull:
            step = replace(step, demand=DEMAND * radius * hull.distance)
            if probe.value < value - DEMAND * radius * hull.distance:
                move = doubled(along, probe)
                yield replace(step, move=move)
                x, value, hull, streak = move.landing, move.value, None, streak + 1
                if streak % STREAK == 0 and radius < first:
                    radius, threshold = 2 * radius, 2 * threshold
                continue

        # z/λ shrinks with λ, as the theory asks, but z stays long enough for f to change by more than its rounding.
        z = max(0.3 * radius * (radius / first) ** 1.5, 1e3 * ROUNDING * abs(x).max())
        z = max(z, 8 * ROUNDING * abs(value) / min(threshold, 1.0))
        treads = min(z, radius) * 0.5 ** (np.arange(1, size + 1) / size) * _inwards(terrain, probe.landing)
        gamma, corners = discrete_gradient(terrain.value, x, value, probe.landing, probe.value, treads)
        if not np.isfinite(gamma).all():
            yield replace(step, hull=None, probes=corners, shrinks=True)
            if radius <= finest:
                missing = [corner for corner in corners if terrain.value(corner) == math.inf]
                return no_value_at(missing[0]) if missing else lost_in_rounding(math.inf)
            radius, hull = SHRINK * radius, None
            continue

        before, hull = hull, least_norm(np.vstack([*_worth_keeping(hull), gamma]), terrain.walls(x, radius))
        if threshold == math.inf:
            threshold = max(0.05 * float(np.linalg.norm(gamma)), tolerance)
        is_stuck = before is not None and hull.distance > (1 - 1e-9) * before.distance
        shrinks = hull.distance <= threshold or is_stuck
        yield replace(step, hull=hull, probes=corners, threshold=threshold, shrinks=shrinks)
        if not shrinks:
            direction = hull.descent
            continue
        if radius <= finest and (hull.distance <= tolerance or is_stuck):
            if is_stuck or z > radius:
                return lost_in_rounding(max(hull.distance, ROUNDING * abs(value) / radius))
            return stationary(
                say, f"Discrete gradients within λ = {number(radius, 2)} have a hull within {number(tolerance, 2)} of 0"
            )
        radius, threshold = max(SHRINK * radius, min(finest, radius)), max(SHRINK * threshold, tolerance)
        hull, streak = None, 0


def _inwards(terrain: Terrain, x: Vector) -> Vector:
    """The signs e: towards the middle of the box."""
    return np.ones(len(x)) if terrain.box is None else np.where(x > terrain.box.centre, -1.0, 1.0)


def _worth_keeping(hull: Hull | None) -> list[Vector]:
    """All the gradients, until there are many; then those that make up w."""
    if hull is None:
        return []
    count, size = hull.points.shape
    return list(hull.points if count < 2 * size + 10 else hull.points[hull.weights > 0])


@dataclass(frozen=True, kw_only=True)
class ProbeStep(DescentStep):
    change: float  # f at the probe, less f(x)
    demand: float | None = None  # the fall that was asked of the probe; None for the first probe at a point
    threshold: float = math.nan  # δ
    shrinks: bool = False

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.probes is not None and self.radius is not None
        if self.move:
            return [Phase("ask", self._probing(say, "enough")), self.moving(say, "A search")]
        if self.hull is None:
            return [Phase("shrink", f"{self.standing(say)}, but a probe λ = {number(self.radius, 3)} away has no "
                          "value, so λ shrinks.")]  # fmt: skip
        gamma, more = say.slope(self.hull.points[-1]), counted(len(self.probes) - 1, "more value")
        source = f"That change and {more} beside the probe give" if len(self.probes) > 1 else "That change gives"
        phases = [
            Phase("ask", self._probing(say, "not enough")),
            Phase("gather", f"{source} the discrete gradient Γ = {gamma}."),
        ]
        if not self.shrinks:
            return [*phases, Phase("nearest", f"{self.nearest(say)}.")]
        why = f"within δ = {number(self.threshold, 2)}" if self.hull.distance <= self.threshold else "no better"
        return [*phases, Phase("shrink", f"{self.nearest(say)}. That is {why}, so this stage ends.")]

    def _probing(self, say: Voice, verdict: str) -> str:
        assert self.probes is not None and self.radius is not None
        change = f"{self.name} {say['falls' if self.change < 0 else 'rises']} by {number(abs(self.change), 3)}"
        if self.demand is None:
            return f"{self.standing(say)}. At a first probe, λ = {number(self.radius, 3)} away, {change}."
        needed = f"{verdict}, as it must gain {number(self.demand, 3)}"
        return f"At the probe {vector(self.probes[0])}, λ = {number(self.radius, 3)} away, {change}: {needed}."
