"""Polyak's step is a projection: on the half-space in which the newest cut is at most the level.

Every point that reaches the level lies in that half-space. It also lies in those of the earlier cuts, and in the
feasible set. A projection on all of them at once gains at least as much as the plain step.
"""

from collections import deque
from dataclasses import replace

import numpy as np

from solvers.common.arrays import Vector
from solvers.core.method import Task
from solvers.core.options import Choice, Number
from solvers.methods.subgradient.parts.step import Aim, Move, norm
from solvers.numerics.cuts import Cut
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.nearest import nearest_point, with_sides
from solvers.problems import Optimization

MOST_TANGENTS = 60  # of curved constraints, in one projection
LEVEL_SET_OPTIONS = (
    Number(
        "cuts",
        "Cuts kept",
        "The step goes to the nearest point at which so many of the latest tangents are all at the level, or better.",
        1,
        least=1,
        below=1001,
        whole=True,
    ),
    Choice(
        "projection",
        "Projection",
        "Going back to the feasible set undoes part of the step to the level. One projection on both does not.",
        "in-turn",
        choices={"in-turn": "On the level, then on the feasible set", "joint": "On both at once"},
    ),
)
POLYAK_LEVEL_SET_OPTIONS = tuple(replace(each, only_with=("rule", ("polyak",))) for each in LEVEL_SET_OPTIONS)


class LevelSet:
    """Where the kept cuts are all at most a level."""

    def __init__(self, task: Task[Optimization], cuts: int, projection: str) -> None:
        self._feasible, self._kept = FeasibleSet(task.problem, task.oracle), deque[Cut](maxlen=cuts)
        self._is_joint = projection == "joint" and bool(task.problem.box or task.problem.constraints)
        self.is_wanted = cuts > 1 or self._is_joint

    def improve(self, plain: Move, level: float, reach: float, gamma: float = 1.0) -> Move:
        """γ times the way to the set's nearest point. The plain step stands if none is within `reach` beyond it."""
        x = plain.origin
        self._kept.append(Cut(x, plain.value, plain.direction))
        way, binding = self._way_from(x, level)
        is_found = way is not None and gamma * norm(way) <= plain.size + reach
        aim = Aim(level, tuple(self._kept), self._is_joint, binding if is_found else None, plain.landing)
        if way is None or not is_found:
            return plain._replace(aim=aim)
        z = x + gamma * way
        landing = self._feasible.project(z := np.where(abs(z) <= 1e-14 * norm(way), 0.0, z))  # less the rounding
        z = landing if norm(landing - z) <= 1e-6 * norm(way) else z
        return Move(x, plain.value, plain.direction, gamma * norm(way), z, landing, aim=aim)

    def _way_from(self, x: Vector, level: float) -> tuple[Vector | None, int]:
        """And how many of the kept cuts it ends on."""
        faces = [replace(cut, value=cut.value - level) for cut in self._kept]
        faces += self._feasible.linear * self._is_joint
        for _ in range(MOST_TANGENTS):
            normals, limits = np.array([face.slope for face in faces]), -np.array([face.at(x) for face in faces])
            found = nearest_point(*with_sides(normals, limits, self._feasible.box if self._is_joint else None, x))
            if found is None:
                break
            if not (self._is_joint and (tangent := self._feasible.cut_off(x + found.point))):
                return found.point, int(np.count_nonzero(found.weights[: len(self._kept)]))
            faces.append(tangent)
        return None, 0
