"""The search for azeotropes of two liquids, as it is recorded and told."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Phase, Status
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Task
from solvers.methods.homotopy.parts.linear_algebra import norm
from solvers.methods.homotopy.parts.mixtures.candidates import Candidates
from solvers.methods.homotopy.parts.mixtures.equilibrium import k_values
from solvers.methods.homotopy.parts.mixtures.tangent_plane import Dip
from solvers.problems.equations import SolvingStep
from solvers.problems.mixtures.mixture import Mixture

SAME_LIQUID = 1e-4


class TieLine(NamedTuple):
    liquids: Matrix  # two rows
    psi: float  # the first one's share of the moles
    celsius: float

    @property
    def point(self) -> Vector:
        """Both together, and T."""
        return np.append(self.psi * self.liquids[0] + (1 - self.psi) * self.liquids[1], self.celsius)

    @property
    def is_trivial(self) -> bool:
        return norm(self.liquids[0] - self.liquids[1]) < SAME_LIQUID

    def __str__(self) -> str:
        return " and ".join(vector(liquid, 3) for liquid in self.liquids)


@dataclass(frozen=True, kw_only=True)
class LiquidStep(SolvingStep):
    line: str
    news: str
    candidates: tuple[Vector, ...] = ()  # in the first step
    rejected: tuple[Vector, ...] = ()
    dip: Dip | None = None
    tie: TieLine | None = None

    def narrate(self, say: Voice) -> list[Phase]:
        return [Phase(self.line, self.news)]

    def report(self) -> dict[str, Any]:
        if not (self.tie and self.solutions):
            return {}
        return {"azeotropes": [{"x": self.x, "liquids": self.tie.liquids, "shares": [self.tie.psi, 1 - self.tie.psi]}]}


class LiquidLog:
    def __init__(self, task: Task[Mixture], candidates: Candidates) -> None:
        self._mixture, self._candidates = task.problem, candidates
        self._homogeneous, self._heterogeneous, self._lost = 0, list[Vector](), list[Vector]()

    def begun(self) -> LiquidStep:
        points = self._candidates.points
        news = f"A search that takes the liquid never to split finds {counted(len(points), 'candidate')}."
        return self._step("begin", news, points[0] if points else self._mixture.start, candidates=tuple(points))

    def tested(self, z: Vector, dip: Dip) -> LiquidStep:
        at = f"At {self._mixture.described(z)} and {number(z[-1])} °C"
        if dip.splits:
            below = f"the Gibbs energy dips {number(dip.depth, 3)} RT below its tangent, at {vector(dip.w, 3)}"
            return self._step(
                "test", f"{at} {below}. This liquid splits: it is no azeotrope.", z, dip=dip, rejected=(z,)
            )
        self._homogeneous += 1
        news = f"{at} no liquid is found below the tangent to the Gibbs energy. It is an azeotrope of one liquid."
        return self._step("test", news, z, dip=dip, solutions=(z,))

    def parted(self, tie: TieLine) -> LiquidStep:
        news = f"It parts into {tie}, which share a tangent. The first has {tie.psi:.1%} of the moles."
        return self._step("split", news, tie.point, tie=tie)

    def moved(self, tie: TieLine) -> LiquidStep:
        news = f"Newton's method moves the liquids to {tie}, with ψ = {number(tie.psi)}, at {number(tie.celsius)} °C."
        return self._step("newton", news, tie.point, tie=tie)

    def judged(self, tie: TieLine, is_solved: bool, dip: Dip) -> LiquidStep:
        y, found = tie.point, {}
        if tie.is_trivial:
            news = "The two liquids have become one, so this is rejected."
        elif not is_solved or dip.splits:
            self._lost.append(y)
            news = "A third liquid is below their tangent." if is_solved else "Newton's method does not settle."
        elif not 0 < tie.psi < 1:
            news = f"ψ = {number(tie.psi)}: the vapour is not between the liquids, so this is no azeotrope."
        elif any(norm(y - known) < SAME_LIQUID for known in self._heterogeneous):
            news = "This azeotrope of two liquids has been found already."
        else:
            self._heterogeneous.append(y)
            vapour, found = self._mixture.described(y), {"solutions": (y,)}
            news = f"At {number(y[-1])} °C both liquids give the vapour {vapour}: their own blend. It is an azeotrope."
        return self._step("judge", news, y, tie=tie, **found)

    def ending(self) -> Ending:
        kinds = f"{counted(self._homogeneous, 'azeotrope')} of one liquid, and {len(self._heterogeneous)} of two"
        if objection := self._candidates.objection(f"it has found {kinds}."):
            return objection
        if self._lost:
            lost = f"Near {vector(self._lost[0])} the liquid splits, but no stable pair was found."
            return Ending(Status.STALLED, f"Found: {kinds}. {lost} There may be three liquids, or no azeotrope there.")
        told = f"Every candidate is settled: {kinds}."
        return Ending(
            Status.CONVERGED, told + " Nothing proves that there are no others of two." * self._mixture.can_split
        )

    def _step(self, line: str, news: str, x: Vector, **fields: Any) -> LiquidStep:
        """The value is how far the vapour of each liquid is from the blend."""
        liquids = fields["tie"].liquids if "tie" in fields else x[None, :-1]
        value = norm((liquids * k_values(self._mixture, liquids, x[None, -1:]) - x[:-1]).ravel())
        return LiquidStep(x=x, value=value, line=line, news=news, is_answer="solutions" in fields, **fields)
