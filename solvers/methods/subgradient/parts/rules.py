"""How long a subgradient step is. No line search can choose, since −g need not point downhill."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from solvers.common.records import Ending, Status
from solvers.common.wording import Voice, number

PATIENCE = 5  # steps without progress, before the halving rule halves


class Rule(ABC):
    has_test: ClassVar[bool] = False  # can it tell that it has converged?
    reason = ""  # how it came to the last step size, to be followed by " = t"

    @property
    def record(self) -> dict[str, Any]:
        """What a step's record holds of the rule."""
        return {"reason": self.reason, "has_test": self.has_test}

    @abstractmethod
    def step_size(self, k: int, fx: float, norm: float) -> float:
        """t for step k, counted from 1, given f(x) and ‖g‖."""

    def ending(self, t: float, fx: float, norm: float) -> Ending | None:
        """The reason not to take that step, if there is one."""
        return None


@dataclass
class Constant(Rule):
    size: float
    reason = "The step size never changes: t"

    def step_size(self, k: int, fx: float, norm: float) -> float:
        return self.size


@dataclass
class Divergent(Rule):
    """The sizes tend to 0, but their sum does not stay finite, so any distance can be covered."""

    first: float
    decay: str

    def step_size(self, k: int, fx: float, norm: float) -> float:
        divisor, written = (k, f"{k}") if self.decay == "1/k" else (math.sqrt(k), f"√{k}")
        self.reason = f"The step size shrinks slowly: t = {number(self.first)}/{written}"
        return self.first / divisor


@dataclass
class Geometric(Rule):
    first: float
    ratio: float
    tolerance: float

    def step_size(self, k: int, fx: float, norm: float) -> float:
        self.reason = f"The step size is {number(self.ratio)} times the last: t" if k > 1 else "At first, t"
        return self.first * self.ratio ** (k - 1)

    def ending(self, t: float, fx: float, norm: float) -> Ending | None:
        if (remaining := t / (1 - self.ratio)) * norm > self.tolerance:
            return None
        return Ending(
            Status.STALLED,
            f"All the remaining steps add up to only {number(remaining, 2)}, so the point has come to rest, "
            "whether or not at the optimum. If it stopped short, bring the ratio closer to 1.",
        )


def target_is_beaten(say: Voice, value: float, target: float) -> Ending:
    found, aimed = say.values(value, target)
    return Ending(
        Status.ASSUMPTION_VIOLATED,
        f"f = {found} is {say['below']} the target {aimed}, so the target is neither the {say['minimum']} nor a bound "
        f"on it. Give a {'lower' if say.sense > 0 else 'higher'} one, or choose a rule that needs none.",
    )


@dataclass
class Polyak(Rule):
    """With γ = 1, the step to where the tangent plane reaches the target."""

    has_test = True
    target: float
    gamma: float
    tolerance: float
    say: Voice

    def step_size(self, k: int, fx: float, norm: float) -> float:
        excess, target = fx - self.target, self.say.value(self.target)
        arithmetic = f"{number(self.gamma)}·{number(excess)}/{number(norm)}"
        self.reason = f"f is {number(excess)} {self.say['above']} the target {target}, so t = {arithmetic}"
        return self.gamma * excess / norm if norm else 0.0

    def ending(self, t: float, fx: float, norm: float) -> Ending | None:
        if fx - self.target > self.tolerance:
            return None
        if fx < self.target - self.tolerance - 1e-14 * abs(self.target):
            return target_is_beaten(self.say, fx, self.target)
        return Ending(
            Status.CONVERGED,
            f"f has reached the target {self.say.value(self.target)}, within the tolerance. "
            f"That is the {self.say['minimum']} only if no better value than the target is possible.",
        )


@dataclass
class Halving(Polyak):
    """Polyak's step towards a target that may be out of reach, with γ halved whenever progress stops."""

    has_test = False
    best: float = math.inf
    idle: int = 0

    def step_size(self, k: int, fx: float, norm: float) -> float:
        self.idle = 0 if fx < self.best else self.idle + 1
        self.best = min(self.best, fx)
        if halved := self.idle == PATIENCE:
            self.gamma, self.idle = self.gamma / 2, 0
        t = super().step_size(k, fx, norm)
        self.reason = f"After {PATIENCE} steps without progress γ is halved. " * halved + self.reason
        return t

    def ending(self, t: float, fx: float, norm: float) -> Ending | None:
        if (reached := super().ending(t, fx, norm)) or t * norm > self.tolerance / 1000:
            return reached
        return Ending(
            Status.STALLED,
            f"γ has been halved to {number(self.gamma, 2)}, so the steps no longer change f. "
            "The rule cannot tell whether this is the optimum.",
        )
