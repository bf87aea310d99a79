"""The optimum, found apart by the bundle method, to measure a run against. The run itself sees none of this."""

import math
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Status
from solvers.core.method import Task
from solvers.core.oracle import Oracle
from solvers.core.result import Result
from solvers.driver import collect
from solvers.methods.cutting_planes.parts.convexity import refuted_on_sample
from solvers.methods.cutting_planes.proximal_bundle import PROXIMAL_BUNDLE, proximal_bundle
from solvers.numerics.reach import size_of
from solvers.problems import Optimization

MOST_STEPS = 300
MOST_SECONDS = 1.0  # only a chart waits for it
PRECISION = 1e-10  # as a share of how much the start's tangent changes across the problem


class Optimum(NamedTuple):
    x: Vector
    value: float
    within: float  # how far above the true minimum the value may be


def reference_optimum(problem: Optimization) -> Optimum | None:
    """The minimum, or None if there is none to trust: f is not convex, or unbounded, or too hard."""
    oracle, objective = Oracle(problem, MOST_SECONDS), problem.objective
    change = math.hypot(*objective.subgradient(problem.start)) * size_of(problem)
    tolerance = max(PRECISION * change, 1e-13 * abs(objective.value(problem.start)))
    task = Task(problem, oracle, tolerance, np.random.default_rng(0))
    steps, ending = collect(proximal_bundle(task, step=None, max_cuts=None), oracle, MOST_STEPS)
    result = Result({}, problem, PROXIMAL_BUNDLE, {}, tolerance, steps, ending, {})
    if ending.status is not Status.CONVERGED or refuted_on_sample(result):
        return None
    answer = problem.answer(steps, ending)
    return Optimum(answer["x"], problem.sense * answer["value"], tolerance)
