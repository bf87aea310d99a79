"""The optimum, found apart by the bundle method, to measure a run against. The run itself sees none of this."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Halt, Status
from solvers.core.method import Task
from solvers.core.oracle import Oracle
from solvers.methods.cutting_planes.proximal import BundleRun
from solvers.numerics.reach import size_of
from solvers.problems import Optimization

MOST_STEPS = 300
MOST_SECONDS = 1.0
PRECISION = 1e-10  # as a share of how much the start's tangent changes across the problem


class Optimum(NamedTuple):
    x: Vector
    value: float
    within: float  # how far above the true minimum the value may be


def reference_optimum(problem: Optimization) -> Optimum | Ending:
    """The minimum, or else why there is none to trust: f is not convex, or unbounded, or too hard."""
    oracle, objective = Oracle(problem, MOST_SECONDS), problem.objective
    oracle.enforce_deadline()
    change = math.hypot(*objective.subgradient(problem.start)) * size_of(problem)
    tolerance = max(PRECISION * change, 1e-13 * abs(objective.value(problem.start)))
    try:
        with np.errstate(all="ignore"):
            run = BundleRun(Task(problem, oracle, tolerance, np.random.default_rng(0)))
            for _ in range(MOST_STEPS):
                run.solve()
                if ending := run.ending():
                    is_found = ending.status is Status.CONVERGED
                    return Optimum(run.best_point, run.best, tolerance) if is_found else ending
                run.make_room()
                run.ask_at_trial()
    except Halt as halt:
        return halt.ending
    return Ending(Status.BUDGET, "The reference minimum was not found in time.")
