"""The curves on which X = Y in a reacting mixture: where they begin, and how a step is told. A point is (x, T, θ)."""

from collections import deque
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Phase, Status
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Task
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.continuation.events import Segment, locate
from solvers.methods.homotopy.parts.continuation.path_step import PathStep, broken_off
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.linear_algebra import norm
from solvers.methods.homotopy.parts.mixtures.branches import SAME_PLACE
from solvers.methods.homotopy.parts.mixtures.candidates import Candidates
from solvers.methods.homotopy.parts.mixtures.equilibrium import k_values, ln_gamma
from solvers.methods.homotopy.parts.mixtures.tangent_plane import tell_of_rejected, would_split
from solvers.problems.mixtures.mixture import Mixture

TRACE = 1e-12


def ln_quotient(mixture: Mixture, u: Vector, tangent: Vector) -> float:
    """ln Q = Σ νᵢ ln xᵢγᵢ. At a curve's end, where some xᵢ are 0, it is taken a trace further in."""
    assert mixture.reaction
    x = np.maximum(u[:-2], TRACE * abs(tangent[:-2]) + 1e-300)
    return float((np.log(x) + ln_gamma(mixture, x[None], u[None, -2:-1])[0]) @ mixture.reaction.nu)


@dataclass(frozen=True, kw_only=True)
class LocusStep(PathStep):
    ln_q: float
    vapour: Vector
    line: str = "begin"  # of a step that does not advance
    rejected: tuple[Vector, ...] = ()

    def place(self, u: Any) -> str:
        return f"{vector(np.round(u[:-2], 12), 3)} at {number(u[-2])} °C"

    def narrate(self, say: Voice) -> list[Phase]:
        return super().narrate(say) if self.advance else [Phase(self.line, self.news)]

    def report(self) -> dict[str, Any]:
        return super().report() | ({"azeotropes": [{"x": self.x, "vapour": self.vapour}]} if self.solutions else {})


class Start(NamedTuple):
    present: frozenset[int]
    u: Vector
    sense: int = 1  # where it may go either way


class Loci:
    def __init__(self, task: Task[Mixture], candidates: Candidates) -> None:
        mixture, n = task.problem, len(task.problem.names)
        assert mixture.reaction
        self._mixture, self._reaction, self._oracle, self._candidates = (
            mixture,
            mixture.reaction,
            task.oracle,
            candidates,
        )
        self.limits = Box(np.append(np.zeros(n), [-np.inf] * 2), np.full(n + 2, np.inf))
        self.waiting, reacting = deque[Start](), frozenset(np.flatnonzero(self._reaction.nu).tolist())
        for point in [*np.column_stack([np.eye(n), mixture.boiling_points]), *candidates.points]:
            present = frozenset(np.flatnonzero(point[:-1]).tolist())
            senses = (1, -1) if reacting <= present else (1,)
            self.waiting += [Start(present | reacting, np.append(point, 0), sense) for sense in senses]
        self._branch, self._present, self._rejected = -1, reacting, 0
        self._found, self._births, self._failures = list[Vector](), list[Vector](), list[Ending]()

    def opening(self) -> list[LocusStep]:
        """The first step, and one for each azeotrope in which the reaction cannot run."""
        points, u = self._candidates.points, self.waiting[0].u
        others = f", and so do {counted(len(points), 'azeotrope')}".replace("do 1 ", "does 1 ") * bool(points)
        news = f"Without the reaction, the {len(self._mixture.names)} pure liquids boil unchanged{others}."
        first = self._record(u, news=f"{news} A curve on which X = Y can leave the edge only at those.")
        halted = [np.append(point, 0) for point in points if self._reaction.is_halted_in(point[:-1])]
        return [first, *(self.found(u, "A reactant and a product are absent, so nothing reacts") for u in halted)]

    def begin(self, curve: Curve, start: Start) -> LocusStep | None:
        """None if the curve does not lead into the mixture: every absent component must grow along it."""
        point, liquid = curve.first_point(start.u), self._mixture.described(start.u[:-2])
        if point is None:
            self._failures.append(Ending(Status.STALLED, f"The curve from {liquid} has no single tangent there."))
            return None
        growth = point.tangent[[i for i in start.present if start.u[i] <= 0]]
        if not ((growth > 0).all() or (growth < 0).all()):
            return None
        point = point.reversed() if start.sense * growth[:1].prod() < 0 else point
        self._branch, self._present = self._branch + 1, start.present
        return self._record(point.u, point=point, news=f"A curve on which X = Y sets out from {liquid}.")

    def step(self, segment: Segment, births: dict[int, PathPoint]) -> LocusStep:
        origin, end, news = segment.advance.origin, segment.end, ""
        for i, point in births.items():
            if abs(point.t) > 1e-9 and self._is_new(point.u, self._births):
                self.waiting.append(Start(self._present | {i}, point.u))
                news += f" A curve that includes {self._mixture.names[i]} is born."
        if segment.edge is not None:
            self._pass(end.u)
            news += " The curve has reached the edge, and ends."
        elif origin.t * end.t < 0:
            self._pass(locate(segment.advance.curve, origin, end, lambda point: point.t).u)
        if segment.is_closed:
            self._pass(end.u)
        ln_q, constant = ln_quotient(self._mixture, end.u, end.tangent), self._reaction.constant
        side = "below" if ln_q < np.log(constant) else "above"
        quotient = f"Here the reaction's quotient Q is {number(np.exp(ln_q))}, {side} K = {number(constant)}."
        return self._record(
            end.u,
            point=end,
            advance=segment.advance,
            news=(news if segment.edge is not None else quotient + news).strip(),
        )

    def is_new(self, u: Vector) -> bool:
        return self._is_new(u, self._found)

    def found(self, u: Vector, cause: str = "Q has passed K, and the reaction is at rest") -> LocusStep:
        at = f"{cause} at {self._mixture.described(u[:-2])} and {number(u[-2])} °C."
        if would_split(self._oracle, self._mixture, u[:-1]):
            self._rejected += 1
            return self._record(u, line="locate", news=f"{at} But that liquid would split.", rejected=(u[:-1],))
        return self._record(u, line="locate", news=f"{at} It is an azeotrope.", solutions=(u[:-1],))

    def end(self, path: Tracker) -> None:
        if path.stuck:
            self._failures.append(broken_off(path.stuck, "θ", "Check the constants."))

    def ending(self) -> Ending:
        halted = sum(self._reaction.is_halted_in(point[:-1]) for point in self._candidates.points)
        found = counted(len(self._found) + halted - self._rejected, "azeotrope")
        if objection := self._candidates.objection(f"with the reaction, the other starts lead to {found}."):
            return replace(objection, message=objection.message.replace("Every", "Without the reaction, every", 1))
        told = f"Followed to the end: {counted(self._branch + 1, 'curve')} on which X = Y. Found: {found}."
        told += f"{tell_of_rejected(self._rejected)} Any on a closed curve that was not met is missed."
        return self._failures[0] if self._failures else Ending(Status.CONVERGED, told)

    def _pass(self, u: Vector) -> None:
        """The present curve need not be begun again from here."""
        self._births.append(u)
        self.waiting = deque(
            each for each in self.waiting if each.present != self._present or norm(each.u - u) > SAME_PLACE
        )

    @staticmethod
    def _is_new(u: Vector, known: list[Vector]) -> bool:
        if is_new := all(norm(u - each) > SAME_PLACE for each in known):
            known.append(u)
        return is_new

    def _record(self, u: Vector, point: PathPoint | None = None, **fields: Any) -> LocusStep:
        """The value is how far the liquid is from rest: |Q − K|/(Q + K)."""
        x = np.where(u[:-2] > 1e-15, u[:-2], 0.0)
        ln_q = ln_quotient(self._mixture, u, point.tangent if point else np.ones(len(u)))
        return LocusStep(
            x=np.append(x, u[-2]),
            value=0.0 if self._reaction.is_halted_in(x) else abs(np.tanh((ln_q - np.log(self._reaction.constant)) / 2)),
            t=float(u[-1]),
            name="θ",
            point=point,
            branch=max(self._branch, 0),
            ln_q=ln_q,
            vapour=x * k_values(self._mixture, x[None], u[None, -2:-1])[0],
            is_answer="solutions" in fields,
            **fields,
        )
