"""One measure of progress for every kind of problem, so that any two methods can be compared."""

import math

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Step
from solvers.core.result import Result
from solvers.problems import Optimization, Problem
from solvers.problems.experiment import Experiment, problem_key

MINIMISED = ("minimize", "maximize", "fit", "cluster")


def seeks_zero(experiment: Experiment) -> bool:
    """Is a step's value a residual, which is known to be 0 at a solution?"""
    return problem_key(experiment) not in MINIMISED


def merit(problem: Problem, step: Step) -> float:
    """Less is better. A point that breaks a constraint, or has no value, counts for nothing."""
    is_allowed = not isinstance(problem, Optimization) or problem.is_feasible(step.x)
    return step.value if is_allowed and math.isfinite(step.value) else math.inf


def best_so_far(result: Result) -> Vector:
    return np.minimum.accumulate([merit(result.problem, step) for step in result.steps])
