"""The solutions for one liquid with no reaction, from which the searches for other azeotropes set out."""

from dataclasses import replace
from typing import Any, NamedTuple

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status, Steps
from solvers.core.method import Task
from solvers.methods.homotopy.all_roots import all_roots
from solvers.methods.homotopy.azeotrope_homotopy import azeotrope_homotopy
from solvers.methods.homotopy.parts.linear_algebra import norm
from solvers.methods.homotopy.parts.mixtures.branches import SAME_PLACE
from solvers.methods.homotopy.parts.mixtures.continuum import Continuum, Endless, near_twins
from solvers.problems.mixtures.mixture import Mixture

MOST_FOR_BOXES = (
    3  # components; beyond that, or with near twins, they are slow, and are used only if the homotopy fails
)
MOST_STEPS = 5000


class Candidates(NamedTuple):
    points: list[Vector]  # whether or not their liquid would split
    trouble: str  # why some may be missing, if the search broke off
    continua: tuple[Continuum, ...] = ()

    def objection(self, found: str) -> Ending | None:
        """The ending of a search that set out from these, if they are not all."""
        if self.continua:
            return Endless.of(self.continua, found)
        return Ending(Status.STALLED, f"{self.trouble} Besides, {found}") if self.trouble else None


def one_liquid_solutions(task: Task[Mixture]) -> Candidates:
    """The boxes hold any that the homotopy misses. The homotopy reaches false ones that are colder than any box."""
    plain = replace(task, problem=replace(task.problem, reaction=None), tolerance=1e-8)
    followed = _gathered(azeotrope_homotopy(plain))
    count = len(task.problem.names)
    if not followed.trouble and (count > MOST_FOR_BOXES or (count > 2 and near_twins(task.problem))):
        return followed
    boxed = _gathered(all_roots(plain))
    further = [x for x in boxed.points if all(norm(x - known) > SAME_PLACE for known in followed.points)]
    return Candidates(followed.points + further, followed.trouble and boxed.trouble, boxed.continua)


def _gathered(steps: Steps[Any]) -> Candidates:
    points, trouble = [], "It took too many steps."
    try:
        for _ in range(MOST_STEPS):
            step = next(steps)
            points += [*step.solutions, *step.rejected]
    except StopIteration as end:
        if isinstance(end.value, Endless):
            return Candidates(points, end.value.message, end.value.continua)
        trouble = "" if end.value.status is Status.CONVERGED else end.value.message
    return Candidates(points, trouble and f"The search for the starts broke off. {trouble}")
