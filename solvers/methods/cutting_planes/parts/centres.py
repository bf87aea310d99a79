"""The loop of the centre methods: cut at the centre of the set that is left. They differ only in what a centre is."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Task
from solvers.methods.cutting_planes.parts.search import Search
from solvers.methods.cutting_planes.parts.step import CutStep
from solvers.numerics.nearest import moved, units_of
from solvers.numerics.polytope import Polytope, Space
from solvers.problems import Optimization


class Centre(NamedTuple):
    point: Vector
    axes: Matrix  # point + axes @ w, for ‖w‖ ≤ 1, is a ball or an ellipsoid inside the set
    room: float  # no ball with a larger radius fits in the set
    newton_steps: int = 0
    volume: float = math.nan


@dataclass(frozen=True, kw_only=True)
class CentreStep(CutStep):
    centre: Centre | None = None  # in the free space
    earlier: Centre | None = None  # the one before it
    space: Space

    @property
    def axes(self) -> Matrix | None:
        """Those of the centre's ellipsoid, in x."""
        return None if self.centre is None else self.space.basis @ self.centre.axes


FindCentre = Callable[[Polytope, Matrix], Centre | None]  # given the set, and the axes of the last centre


def cut_at_centres(task: Task[Optimization], find_centre: FindCentre, kind: type[CentreStep]) -> Steps[CentreStep]:
    search = Search(task)
    x, earlier = search.start, None
    space = Space(search.feasible, x, units_of(search.box, task.problem.size))
    while True:
        search.cut_at(x)
        centre = None
        if space.size and not search.is_over:
            faces = space.polytope(search.model.cuts, x, search.best)
            binding = np.isfinite(faces.slacks)  # until a point is feasible, the cut of f rules nothing out
            faces = faces._replace(slacks=np.where(binding, faces.slacks, 1e3 * search.box.widths.max()))
            centre = find_centre(faces, earlier.axes if earlier else space.room * np.eye(space.size))
        following = None if centre is None else moved(x, space.basis @ centre.point, search.box)
        yield search.step(kind, next=following, centre=centre, earlier=earlier, space=space)
        if following is None or not search.can_go_to(following):
            return search.ending()
        x, earlier = following, centre
