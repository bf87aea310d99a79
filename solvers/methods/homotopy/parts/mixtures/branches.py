"""The branches of the azeotrope homotopy: those that wait, and the one that is followed. A point is u = (x, T, t)."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status
from solvers.common.wording import counted, number, vector
from solvers.core.method import Task
from solvers.methods.homotopy.parts.continuation.branch_points import SpecialPoint
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.continuation.events import Segment
from solvers.methods.homotopy.parts.continuation.path_step import PathStep, broken_off
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.linear_algebra import norm
from solvers.methods.homotopy.parts.mixtures.continuum import Endless, continuum_near
from solvers.methods.homotopy.parts.mixtures.equilibrium import k_with_slopes
from solvers.methods.homotopy.parts.mixtures.tangent_plane import tell_of_rejected, would_split
from solvers.problems.mixtures.mixture import Mixture

SAME_PLACE = 1e-6
BOIL_ALIKE = 1e-4  # °C
Ratios = Callable[..., tuple[Vector, Matrix]]  # from the entries of u, to K and its Jacobian


@dataclass(frozen=True, kw_only=True)
class MixtureStep(PathStep):
    present: frozenset[int]
    ratios: Vector  # Kᵢ
    liquid: str  # the names of those present
    rejected: tuple[Vector, ...] = ()  # an end at which the liquid would split

    def place(self, u: Any) -> str:
        return f"{vector(np.round(u[:-2], 12), 3)} at {number(u[-2])} °C and t = {number(u[-1])}"

    def remark(self) -> str:
        return f" on the branch of {self.liquid}"


class BranchStart(NamedTuple):
    present: frozenset[int]
    u: Vector
    gained: int | None = None  # the component that the branch gains here
    sense: int = 1  # where none is gained: does t rise at first?


class MixtureBranches:
    def __init__(self, task: Task[Mixture], K: Ratios) -> None:
        self._mixture, self._oracle, self._K, n = task.problem, task.oracle, K, len(task.problem.names)
        pure = np.column_stack([np.eye(n), task.problem.boiling_points, np.zeros(n)])
        self.waiting = deque(BranchStart(frozenset([i]), u) for i, u in enumerate(pure))
        self.limits = Box(np.append(np.zeros(n), [-np.inf, 0]), np.append(np.full(n + 1, np.inf), 1))
        self._branch, self._present = -1, frozenset[int]()
        self._branch_points: list[Vector] = []
        self._azeotropes: list[Vector] = []
        self._rejected = 0
        self._failures: list[Ending] = []

    def begin(self, curve: Curve, start: BranchStart) -> MixtureStep | None:
        """The first step of a branch; None if it has no single tangent."""
        self._branch, self._present = self._branch + 1, start.present
        point, liquid, celsius = curve.first_point(start.u), self._mixture.listed(start.present), number(start.u[-2])
        if point is None:
            message = f"The branch of {liquid} has no single tangent where it begins."
            self._failures.append(Ending(Status.STALLED, message, instead="all-roots"))
            return None
        point = (
            point.reversed() if (start.sense if start.gained is None else point.tangent[start.gained]) < 0 else point
        )
        news = f"The branch of {liquid} is taken up where it was born, at t = {number(point.t)} and {celsius} °C."
        if not point.t:
            news = (
                f"At t = 0 the liquid is ideal. Pure {liquid} boils unchanged at {celsius} °C, as it does for every t."
            )
        return self._record(point, t=point.t, x=point.x, point=point, news=news)

    def step(self, segment: Segment, crossings: dict[int, PathPoint]) -> MixtureStep:
        """Queue a branch for each absent component whose K passed 1, and note how this one ends, if it does."""
        present, names, end = self._present, self._mixture.names, segment.end
        births = {
            i: point
            for i, point in crossings.items()
            if point.t > 1e-9 and self._meet(point.u, [BranchStart(present | {i}, point.u, gained=i)])
        }
        passes = [f"{names[i]} at t = {number(point.t)}" for i, point in births.items()]
        news = f"A branch is born as K passes 1 for {', and another for '.join(passes)}." if passes else ""
        fields = PathStep.fields_of(segment)
        fields["specials"] += tuple(SpecialPoint("branch", point) for point in births.values())
        fields["x"] = x = np.where([*(i in present for i in range(len(names))), True], end.x, 0.0)
        if segment.edge is not None and segment.edge < len(names):
            self._meet(end.u, [BranchStart(present - {segment.edge}, end.u, sense=sense) for sense in (1, -1)])
            news = f"At t = {number(end.t)} no {names[segment.edge]} is left, and the branch ends."
        elif end.t == 1 and len(present) > 1 and all(norm(known - x) > SAME_PLACE for known in self._azeotropes):
            self._azeotropes.append(x)
            found = f"{self._mixture.described(x)} by moles, boiling at {number(x[-1])} °C"
            if would_split(self._oracle, self._mixture, x):
                self._rejected += 1
                news = f"At t = 1 the equations give {found}. But that liquid would split, so it is no azeotrope."
                fields["rejected"] = (x,)
            else:
                news, fields["solutions"] = f"At t = 1 this is an azeotrope: {found}.", (x,)
        return self._record(end, news=news, **fields)

    def end(self, path: Tracker) -> None:
        if path.stuck:
            self._failures.append(replace(broken_off(path.stuck, advice="Check the constants."), instead="all-roots"))

    def ending(self) -> Ending:
        found = counted(len(self._azeotropes) - self._rejected, "azeotrope")
        if trouble := self._boiling_alike(f"the branches have ended at {found}."):
            return trouble
        message = f"All {self._branch + 1} branches have ended, at {found}.{tell_of_rejected(self._rejected)}"
        done = Ending(Status.CONVERGED, f"{message} Only the search for every root can prove that there are no others.")
        if self._rejected:
            done = Ending(Status.CONVERGED, f"{message} Two liquids may form one.", instead="heterogeneous-azeotropes")
        return self._failures[0] if self._failures else done

    def _boiling_alike(self, found: str) -> Ending | None:
        """At t = 0 every blend of such a pair is a solution. If the pair is ideal, that is so at t = 1 too."""
        mixture, n = self._mixture, len(self._mixture.names)
        pure = np.column_stack([np.eye(n), mixture.boiling_points])
        pairs = [[i, j] for i, j in combinations(range(n), 2) if abs(pure[i, -1] - pure[j, -1]) < BOIL_ALIKE]
        traced = (continuum_near(self._oracle, mixture, pair, pure[pair].mean(axis=0)) for pair in pairs)
        if continua := list(filter(None, traced)):
            return Endless.of(continua, found)
        for pair in pairs:
            if not any(np.flatnonzero(x[:-1]).tolist() == pair for x in self._azeotropes):
                cause = f"As {mixture.listed(pair)} boil alike, every ideal blend of them is an azeotrope."
                told = f"{cause} So their branch has no single start, and may be missed. Besides, {found}"
                return Ending(Status.STALLED, told, instead="all-roots")
        return None

    def _meet(self, u: Vector, onward: list[BranchStart]) -> bool:
        """Is this branch point new? If not, the present branch need not be begun there again."""
        if is_new := not any(norm(known - u) < SAME_PLACE for known in self._branch_points):
            self._branch_points.append(u)
            self.waiting += onward
        else:
            self.waiting = deque(
                each for each in self.waiting if each.present != self._present or norm(each.u - u) > SAME_PLACE
            )
        return is_new

    def _record(self, at: PathPoint, **fields: Any) -> MixtureStep:
        """The value is how far the real mixture, at t = 1, is from boiling unchanged here."""
        with self._oracle.uncounted():
            value = norm(at.x[:-1] * (k_with_slopes(self._mixture, *at.x, 1.0)[0] - 1))
        fields |= {"present": self._present, "liquid": self._mixture.listed(self._present), "branch": self._branch}
        return MixtureStep(value=value, ratios=self._K(*at.u)[0], is_answer="solutions" in fields, **fields)
