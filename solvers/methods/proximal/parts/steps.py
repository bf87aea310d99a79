"""What the steps of these methods record, and the words that they share."""

from dataclasses import dataclass
from typing import Any

from solvers.common.records import Phase, Step
from solvers.common.wording import Voice, call, counted, number, vector
from solvers.methods.proximal.parts.step_size import Move


@dataclass(frozen=True, kw_only=True)
class TestedStep(Step):
    slope: float | None = None  # what the method's test compares with the tolerance; None at the last point
    remark: str = ""  # on the split, in the first step

    def asking(self, say: Voice) -> list[Phase]:
        asked = Phase("ask", f"{call('f', self.x)} = {say.value(self.value)}.")
        return [Phase("ask", f"{self.remark} {asked.sentence}")] if self.remark else [asked]


@dataclass(frozen=True, kw_only=True)
class GradientStep(TestedStep):
    move: Move | None = None
    momentum: float = 0.0  # β
    restarts: bool = False  # is the momentum dropped after this step?
    at_kinks: int = 0  # entries of the next point

    def quantities(self, sense: int) -> dict[str, Any]:
        if self.move is None:
            return {}
        return {"g": sense * self.move.gradient, "step_size": self.move.size, "momentum": self.momentum}

    def looking_ahead(self) -> list[Phase]:
        if not (self.move and self.momentum) or (self.move.origin == self.x).all():
            return []
        share, place = number(self.momentum, 3), vector(self.move.origin)
        return [Phase("ahead", f"Momentum repeats {share} of the last step, which leads to y = {place}.")]

    def stepping(self, say: Voice, part: str = "f") -> Phase:
        assert self.move is not None
        move = self.move
        size = f"t = {number(move.size)}" + f", after {counted(move.halvings, 'halving')}," * bool(move.halvings)
        step = f"with {size} the step along {say['−g']} leads to {vector(move.trial)}"
        return Phase("gradient", f"The gradient of {part} is g = {say.slope(move.gradient)}, and {step}.")

    @property
    def afterthought(self) -> str:
        return " The step turned against the momentum, which is dropped." * self.restarts

    @property
    def advice(self) -> str:
        """For the message of a run that has not converged."""
        if self.move is None or self.move.is_safe:
            return ""
        return f" The step size {number(self.move.size)} is more than 1/L: shorten it, or leave it empty."
