"""What the theorems promise a run, for drawing beside what it did. The methods see none of this.

Most rest on one fact. Shrink the feasible set towards the model's lowest point by the factor gap/V, where V is the
model's range over the box: the copy lies in the localisation set. So a small set means a small gap.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.methods.cutting_planes.center_of_gravity import GravityStep
from solvers.methods.cutting_planes.ellipsoid import EllipsoidStep, space_around
from solvers.methods.cutting_planes.kelley import KelleyStep
from solvers.methods.cutting_planes.level import LevelStep
from solvers.methods.cutting_planes.parts.bundle_step import BundleStep
from solvers.methods.cutting_planes.parts.localisation import CentreStep
from solvers.methods.cutting_planes.parts.step import CutStep
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.nearest import units_of
from solvers.problems import Optimization


def guaranteed_gaps(problem: Optimization, steps: Sequence[CutStep], settings: Mapping[str, Any]) -> Vector | None:
    """After each step, the most that the gap can be. None where the theorems do not apply: to curved constraints,
    and to Kelley's options."""
    feasible, cuts = FeasibleSet(problem), [step.answer.cut for step in steps if step.answer.cut]
    if not steps or feasible.curved or len(cuts) < len(steps) or steps[-1].bound is None:
        return None
    box, first, k = problem.bounds, steps[0], np.arange(len(steps))
    slopes = np.array([cut.slope for cut in cuts])
    highest = np.maximum.accumulate([cut.at(box.lowest_corner(-cut.slope)) for cut in cuts])
    spread = highest - np.array([step.bound for step in steps], dtype=float)
    if isinstance(first, KelleyStep) and not any(settings.values()):
        # Any two points asked are at least gap/L apart, and only so many such points fit in the box.
        norm = np.maximum.accumulate(abs(slopes) @ box.widths)
        gaps = norm / np.floor((k + 1) ** (1 / problem.size))
    elif isinstance(first, LevelStep):
        units, weight = units_of(box, problem.size), first.weight
        norm = np.maximum.accumulate(np.linalg.norm(slopes * units, axis=1))
        progress = np.maximum(k, 1) * weight * (1 - weight) ** 2 * (2 - weight)
        gaps = np.where(k, norm * math.hypot(*box.widths / units) / np.sqrt(progress), np.inf)
    elif isinstance(first, GravityStep) and first.space.size:
        gaps = spread * (1 - 1 / math.e) ** (k / first.space.size)
    elif isinstance(first, CentreStep):
        rooms = [step.centre.room if isinstance(step, CentreStep) and step.centre else np.nan for step in steps]
        gaps = spread * np.array(rooms) / first.space.room
    elif settings.get("radius"):  # the first ball need not hold the box
        return None
    elif isinstance(first, EllipsoidStep) and (space := space_around(feasible, box, first.x)).size:
        gaps = spread * math.sqrt(problem.size) / space.room * np.exp(-(k + 1) / (2 * space.size * (space.size + 1)))
    else:
        return None
    return np.fmin.accumulate(gaps)


def guaranteed_errors(problem: Optimization, steps: Sequence[BundleStep], minimiser: Vector) -> Vector | None:
    """For the bundle method, the most that the best value can exceed the minimum by.

    A move to the trial point changes ‖centre − x*‖² by at most 2α(δ − error), where δ is the predicted decrease.
    """
    if FeasibleSet(problem).curved:
        return None
    room = math.hypot(*(steps[0].x - minimiser) / units_of(problem.box, problem.size)) ** 2
    weight, errors = 0.0, []
    for last, step in zip([None, *steps], steps, strict=False):
        if last and step.test and step.test.is_serious:
            room, weight = room + 2 * last.alpha * last.predicted, weight + 2 * last.alpha
        errors.append((room + 2 * step.alpha * step.predicted) / (weight + 2 * step.alpha))
    return np.fmin.accumulate(errors)
