"""What the theorems promise a run, for drawing beside what it did. The methods see none of this."""

import math
from collections.abc import Sequence

import numpy as np

from solvers.common.arrays import Vector
from solvers.methods.subgradient.deflected_subgradient import DeflectedStep
from solvers.methods.subgradient.parts.step import SubgradientStep
from solvers.methods.subgradient.path_level import PathLevelStep
from solvers.methods.subgradient.relaxation import RelaxationStep


def guaranteed_errors(steps: Sequence[SubgradientStep], minimiser: Vector) -> Vector:
    """After each step, the most that the best value can exceed the minimum by, if f is convex.

    Let e be that excess. A step of length t against d changes ‖x − x*‖² by at most t² − 2t·d·(x − x*)/‖d‖, and
    d·(x − x*) ≥ a·e − b, where a = 1 and b = 0 for d = g. A square is never negative, so summing gives e ≤ room/weight:
    for plain steps, (R² + Σt²)/(2 Σ t/‖g‖). A return to the best point takes the sums back to what they were there.
    """
    room, weight, a, b = math.dist(steps[0].x, minimiser) ** 2, 0.0, 0.0, 0.0
    best, sums_at_best = math.inf, (room, weight)
    errors = []
    for step in steps:
        if step.value < best:
            best, sums_at_best = step.value, (room, weight)
        if isinstance(step, PathLevelStep) and step.event == "oscillation":
            room, weight = sums_at_best
        if step.move:
            beta = step.beta if isinstance(step, DeflectedStep) else 0.0
            t, size = step.move.size, math.hypot(*step.move.direction)
            a, b = 1 + beta * a, beta * b
            room, weight = room + t * t + 2 * t * b / size, weight + 2 * t * a / size
            b += t * size
        errors.append(room / weight if weight else math.inf)
    return np.fmin.accumulate(errors)


def guaranteed_distances(steps: Sequence[RelaxationStep], solution: Vector) -> Vector:
    """After each step, a bound on the least distance so far from a point to its farthest inequality.

    A step across a distance d lowers ‖x − x*‖² by at least γ(2 − γ)d².
    """
    gains = [step.factor * (2 - step.factor) if step.cut else 0.0 for step in steps]
    return math.dist(steps[0].x, solution) / np.sqrt(np.cumsum(gains))


def guaranteed_by_entropy(steps: Sequence[SubgradientStep]) -> Vector:
    """For mirror descent. A step changes the relative entropy of x* from x by at most r·t²·G²/2 − t·e, where r is the
    simplex's total and G is half the range of g (Hoeffding's lemma). At the start it is at most r·log(r/min x)."""
    total, sizes = steps[0].x.sum(), np.array([step.move.size if step.move else 0.0 for step in steps])
    growth = np.cumsum((sizes * [np.ptp(step.slope) / 2 for step in steps]) ** 2) / 2
    return np.fmin.accumulate(total * (math.log(total / steps[0].x.min()) + growth) / sizes.cumsum())


def guaranteed_in_the_mean(runs: Sequence[Sequence[SubgradientStep]], minimiser: Vector) -> Vector:
    """For the running average of stochastic steps: (R² + Σt²·E‖g‖²)/(2Σt), with the mean taken over these runs."""
    sizes = np.array([step.move.size for step in runs[0] if step.move])
    squares = np.mean([[step.norm**2 for step in run] for run in runs], axis=0)
    return (math.dist(runs[0][0].x, minimiser) ** 2 + np.cumsum(sizes**2 * squares)) / (2 * sizes.cumsum())
