"""The solutions for one liquid with no reaction, from which the searches for other azeotropes set out."""

from dataclasses import replace
from typing import Any, NamedTuple

from solvers.common.arrays import Vector
from solvers.common.records import Status, Steps
from solvers.core.method import Task
from solvers.methods.homotopy.all_roots import all_roots
from solvers.methods.homotopy.azeotrope_homotopy import azeotrope_homotopy
from solvers.methods.homotopy.parts.linear_algebra import norm
from solvers.methods.homotopy.parts.mixtures.branches import SAME_PLACE
from solvers.problems.mixture import Mixture

MOST_FOR_BOXES = 3  # components; beyond that they are slow, and are used only if the homotopy fails
MOST_STEPS = 5000


class Candidates(NamedTuple):
    points: list[Vector]  # whether or not their liquid would split
    trouble: str  # why some may be missing, if the search broke off


def one_liquid_solutions(task: Task[Mixture]) -> Candidates:
    """The boxes hold any that the homotopy misses. The homotopy reaches false ones that are colder than any box."""
    plain = replace(task, problem=replace(task.problem, reaction=None), tolerance=1e-8)
    followed = _gathered(azeotrope_homotopy(plain))
    if len(task.problem.names) > MOST_FOR_BOXES and not followed.trouble:
        return followed
    boxed = _gathered(all_roots(plain))
    further = [x for x in boxed.points if all(norm(x - known) > SAME_PLACE for known in followed.points)]
    return Candidates(followed.points + further, followed.trouble and boxed.trouble)


def _gathered(steps: Steps[Any]) -> Candidates:
    points, trouble = [], "It took too many steps."
    try:
        for _ in range(MOST_STEPS):
            step = next(steps)
            points += [*step.solutions, *step.rejected]
    except StopIteration as end:
        trouble = "" if end.value.status is Status.CONVERGED else end.value.message
    return Candidates(points, trouble and f"The search for the starts broke off. {trouble}")
