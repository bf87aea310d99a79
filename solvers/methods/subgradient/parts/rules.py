"""How long a subgradient step is. No line search can choose, since −g need not point downhill."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from solvers.common.records import Ending, Status
from solvers.common.wording import Voice, number

PATIENCE = 5  # steps without progress, before the halving rule halves


class Stride(NamedTuple):
    length: float
    reason: str  # how the rule came to it, to be followed by " = length"


class Rule(ABC):
    has_test: ClassVar[bool] = False  # can it tell that it has converged?

    @abstractmethod
    def stride(self, index: int, value: float, steepness: float) -> Stride | Ending:
        """The step from the point with this index (from 0), value and ‖g‖; or the reason to take no more."""


@dataclass
class Constant(Rule):
    length: float

    def stride(self, index: int, value: float, steepness: float) -> Stride:
        return Stride(self.length, "The length never changes: t")


@dataclass
class Divergent(Rule):
    """The lengths tend to 0, but their sum does not stay finite, so any distance can be covered."""

    first: float
    decay: str

    def stride(self, index: int, value: float, steepness: float) -> Stride:
        k = index + 1
        divisor, written = (k, f"{k}") if self.decay == "1/k" else (math.sqrt(k), f"√{k}")
        return Stride(self.first / divisor, f"The length shrinks slowly: t = {number(self.first)}/{written}")


@dataclass
class Geometric(Rule):
    first: float
    ratio: float
    tolerance: float

    def stride(self, index: int, value: float, steepness: float) -> Stride | Ending:
        length = self.first * self.ratio**index
        remaining = length / (1 - self.ratio)
        if remaining * steepness <= self.tolerance:
            return Ending(
                Status.STALLED,
                f"All the remaining steps add up to only {number(remaining, 2)}, so the point has come to rest, "
                "whether or not at the optimum. If it stopped short, bring the ratio closer to 1.",
            )
        return Stride(length, f"The length is {number(self.ratio)} times the last: t" if index else "At first, t")


@dataclass
class Polyak(Rule):
    """With γ = 1, the step to where the tangent plane reaches the target."""

    has_test = True
    target: float
    gamma: float
    tolerance: float
    say: Voice

    def stride(self, index: int, value: float, steepness: float) -> Stride | Ending:
        excess, target = value - self.target, self.say.value(self.target)
        if excess <= self.tolerance:
            return Ending(
                Status.CONVERGED,
                f"f has reached the target {target}, within the tolerance. "
                f"That is the {self.say['minimum']} only if no better value than the target is possible.",
            )
        arithmetic = f"{number(self.gamma)}·{number(excess)}/{number(steepness)}"
        reason = f"f is {number(excess)} {self.say['above']} the target {target}, so t = {arithmetic}"
        return Stride(self.gamma * excess / steepness, reason)


@dataclass
class Halving(Polyak):
    """Polyak's step towards a target that may be out of reach, with γ halved whenever progress stops."""

    has_test = False
    best: float = math.inf
    idle: int = 0

    def stride(self, index: int, value: float, steepness: float) -> Stride | Ending:
        self.idle = 0 if value < self.best else self.idle + 1
        self.best = min(self.best, value)
        halved = self.idle == PATIENCE
        if halved:
            self.gamma, self.idle = self.gamma / 2, 0
        stride = super().stride(index, value, steepness)
        if isinstance(stride, Ending):
            return stride
        if stride.length * steepness <= self.tolerance / 1000:
            return Ending(
                Status.STALLED,
                f"γ has been halved to {number(self.gamma, 2)}, so the steps no longer change f. "
                "The rule cannot tell whether this is the optimum.",
            )
        news = f"After {PATIENCE} steps without progress γ is halved. " if halved else ""
        return Stride(stride.length, news + stride.reason)
