"""For a method whose steps keep to linear constraints, but cannot reach them from outside."""

from dataclasses import replace
from functools import wraps

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Steps
from solvers.core.method import Task
from solvers.methods.fitting.parts.conditioning import Solve, better_terms, onto_faces
from solvers.methods.fitting.parts.steps import LinearStep
from solvers.numerics.feasible import FeasibleSet
from solvers.problems.fitting import Fit


def from_a_feasible_start(solve: Solve) -> Solve:
    @wraps(solve)
    def run(task: Task[Fit]) -> Steps[LinearStep]:
        problem = task.problem
        if problem.constraints:
            start = problem.start if problem.start_is_given else _near_the_data(task)
            start = start if problem.is_feasible(start) else FeasibleSet(problem).project(start)
            if not np.array_equal(start, problem.start):
                task.notices.append(f"To keep the constraints, it starts from {problem.voice.point(start)}.")
                task = replace(task, problem=replace(problem, start=start))
        return (yield from solve(task))

    return run


def _near_the_data(task: Task[Fit]) -> Vector:
    """In timestamps, a start of ones misses by so much that a constraint is lost in the linear program's tolerance.

    So begin at the least sum of squares within the constraints, which in orthogonal terms is a projection.
    """
    problem = task.problem
    if problem.objective.norm == "hinge" or (basis := better_terms(task)) is None:
        return problem.start
    return onto_faces(problem, basis, -basis.change @ (problem.residual(0 * problem.start) @ basis.terms))
