"""Points that were recorded elsewhere, played as if a method were making them."""

from typing import Any

import numpy as np

from solvers.common.errors import InputError
from solvers.common.records import Ending, Status, Steps, Untested
from solvers.common.wording import counted, vector
from solvers.core.method import Explanation, Line, Method
from solvers.core.options import Points
from solvers.methods.own.parts.points import points_in
from solvers.methods.own.parts.steps import AnyTask, Visit, lost, value_at, visit
from solvers.problems import Equations, Optimization


def replay(task: AnyTask, points: str | list[Any] | None) -> Steps[Visit]:
    if points is None:
        raise InputError("The option points is empty. Give a row for each point, such as [[3, 3], [2, 0]].")
    problem, step = task.problem, None
    with task.oracle.uncounted():
        path = points_in(points, problem.variables, lambda x: problem.sense * value_at(task, x), task.notices)
    for place, x in enumerate(path, start=1):
        if np.isnan(x).any() and (place == 1 or not np.isnan(path[place - 1 :]).any(axis=1).all()):
            raise InputError(f"Point {place:,} of the points, {vector(x)}, lacks a number.")
    for place, x in enumerate(path, start=1):
        if ending := lost(x):
            return Ending(ending.status, f"Point {place:,} is {vector(x, 2)}: the method that recorded it broke down.")
        yield (step := visit(task, x, value_at(task, x), step))
    if step and np.isnan(step.value):
        return Ending(Status.UNDEFINED, f"There is no value at the last point, {vector(path[-1])}.")
    return Untested(message=f"The record ends after {counted(len(path), 'point')}.")


REPLAY = Method(
    name="replay",
    title="Recorded points",
    solve=replay,
    takes=(Optimization, Equations),
    options=(
        Points(
            "points",
            "Points",
            "A row for each point: a list of lists, or the text of a table or of a printed array. "
            "A column that counts the steps, or holds the values, is left out.",
            None,
        ),
    ),
    max_steps=100_000,
    is_brought=True,
    pseudocode=(
        Line("each", "for each recorded point x"),
        Line("ask", "ask for the value at x", 1),
        Line("stop", "check the point that is returned"),
    ),
    explanation=Explanation(
        idea="Run your method in any language, print its points, and paste or upload them. They are played on the "
        "picture of the problem, and can race the methods here. Each point counts as one call of the oracle.",
        guarantee="None. At the end a separate check looks for a way down from the best point, and only if it finds "
        "none is the run called converged. The values are worked out here, from the formula.",
        failure="Points that were printed with few digits may miss the minimum by their rounding alone. Calls that "
        "your method made between its points, as in a line search, are not counted.",
        reference="Tables, and arrays as Python, MATLAB, Julia, R and Mathematica print them, are read.",
    ),
)
