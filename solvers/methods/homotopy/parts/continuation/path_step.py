"""A step along a real path, as it is recorded and told."""

from dataclasses import dataclass
from typing import Any

from solvers.common.records import Ending, Phase, Status, Trouble
from solvers.common.wording import Voice, counted, number, numbers_apart, vector
from solvers.methods.homotopy.parts.continuation.branch_points import SpecialPoint
from solvers.methods.homotopy.parts.continuation.curve import JUMP, NO_VALUE, OVERFLOW, PathPoint
from solvers.methods.homotopy.parts.continuation.events import Advance, Segment
from solvers.methods.homotopy.parts.continuation.tracker import Stuck
from solvers.methods.homotopy.parts.linear_algebra import tidy
from solvers.problems.equations import SolvingStep


@dataclass(frozen=True, kw_only=True)
class PathStep(SolvingStep):
    t: float
    point: PathPoint | None  # None at a start that has no tangent
    advance: Advance | None = None  # None at the start of a branch
    specials: tuple[SpecialPoint, ...] = ()
    branch: int = 0
    name: str = "t"  # of the parameter
    news: str = ""  # how a branch begins or ends; it is told in place of the usual sentence

    @staticmethod
    def fields_of(segment: Segment) -> dict[str, Any]:
        return {
            "x": segment.end.x,
            "t": segment.end.t,
            "point": segment.end,
            "advance": segment.advance,
            "specials": segment.specials,
        }

    def report(self) -> dict[str, Any]:
        return {"t": self.t, "branch": self.branch}

    def quantities(self, sense: int) -> dict[str, Any]:
        """Both are in (x, t). The predictor is the guess from which this step was corrected."""
        tangent = {"tangent": self.point.tangent} if self.point else {}
        return tangent | ({"predictor": self.advance.corrections[0]} if self.advance else {})

    def special_points(self) -> list[dict[str, Any]]:
        return [{"kind": special.kind, "x": special.point.x, "t": special.point.t} for special in self.specials]

    def narrate(self, say: Voice) -> list[Phase]:
        if self.advance is None:
            return [Phase("begin", self.news)]
        return [
            Phase("predict", self._prediction(self.advance)),
            Phase("correct", self._correction(self.advance)),
            Phase("check", self.news or self._outcome(self.advance)),
        ]

    def place(self, u: Any) -> str:
        u = tidy(u, self.advance.curve.units) if self.advance else u
        return f"{vector(u[:-1])} at {self.name} = {number(u[-1])}"

    def _prediction(self, advance: Advance) -> str:
        refusals = advance.refusals
        refused = f"After {counted(len(refusals), 'refusal')} ({refusals[-1].reason}), a" if refusals else "A"
        guess = self.place(advance.corrections[0])
        return f"{refused} step of relative length {number(advance.length, 3)} along the tangent predicts {guess}."

    def _correction(self, advance: Advance) -> str:
        corrections = counted(len(advance.corrections) - 1, "correction")
        return f"Newton's method is back on the path after {corrections}: {self.place(advance.arrival.u)}."

    def _outcome(self, advance: Advance) -> str:
        if self.specials:
            return " ".join(map(self._tell_of, self.specials))
        before, after = numbers_apart(advance.origin.t, self.t)
        if before == after:
            return f"{self.name} stays at {after}{self.remark()}."
        return (
            f"{self.name} {'rises' if self.t > advance.origin.t else 'falls'} from {before} to {after}{self.remark()}."
        )

    def remark(self) -> str:
        return f", and ‖F‖ is now {number(self.value)}"

    def _tell_of(self, special: SpecialPoint) -> str:
        if special.kind == "branch":
            return f"A branch point is located: {self.place(special.point.u)}. For now the method keeps straight on."
        return f"The determinant changed sign, and a fold is located: {self.place(special.point.u)}."


def broken_off(stuck: Stuck, name: str = "t", advice: str = "Try another start.") -> Ending:
    status = {NO_VALUE: Status.UNDEFINED, OVERFLOW: Status.DIVERGED}.get(stuck.reason, Status.STALLED)
    *x, t = tidy(stuck.at.u, 1e3 * stuck.units)
    place = f"{vector(x)}, {name} = {number(t)}"
    message = f"The path ends or breaks at {place}: however short the step, {stuck.reason}. {advice}"
    if stuck.reason == JUMP:
        message = f"The branch ends at {place}, where the equations jump. To see another, start beyond the jump."
        message += " Or let arclength fill it in."
    return Trouble(status, message, stuck.at.x)
