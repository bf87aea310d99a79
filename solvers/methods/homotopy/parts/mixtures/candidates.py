"""The solutions for one liquid with no reaction, from which the searches for other azeotropes set out."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from solvers.common.arrays import Vector
from solvers.common.records import Status, Steps
from solvers.core.method import Task
from solvers.methods.homotopy.all_roots import all_roots
from solvers.methods.homotopy.azeotrope_homotopy import azeotrope_homotopy
from solvers.problems.mixture import Mixture

MOST_FOR_BOXES = 3  # components; beyond that the homotopy is far quicker
MOST_STEPS = 5000


class Candidates(NamedTuple):
    points: list[Vector]  # whether or not their liquid would split
    finder: str
    trouble: str  # why some may be missing, if the search broke off


def one_liquid_solutions(task: Task[Mixture]) -> Candidates:
    plain = replace(task, problem=replace(task.problem, reaction=None), tolerance=1e-8)
    searches: list[tuple[str, Callable[[Any], Steps[Any]]]] = [
        ("search for every root", all_roots),
        ("homotopy", azeotrope_homotopy),
    ]
    for finder, search in searches if len(task.problem.names) <= MOST_FOR_BOXES else searches[::-1]:
        if not (found := _gathered(search(plain), finder)).trouble:
            break
    return found


def _gathered(steps: Steps[Any], finder: str) -> Candidates:
    points, trouble = [], "It took too many steps."
    try:
        for _ in range(MOST_STEPS):
            step = next(steps)
            points += [*step.solutions, *step.rejected]
    except StopIteration as end:
        trouble = "" if end.value.status is Status.CONVERGED else end.value.message
    return Candidates(points, finder, trouble and f"The {finder}, which supplies the starts, broke off. {trouble}")
