"""Discrete problems as the energy E = −½ S·CS − I·S of a Hopfield network: the cost, plus penalties."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError
from solvers.common.records import Ending, Step
from solvers.problems.afield.base import Typed

MOST_PENALTY = 1000


@dataclass(frozen=True, kw_only=True)
class Hopfield(Typed):
    """A step's x is the neurons' outputs S, from `OFF` to 1. C is symmetric, with 0 on its diagonal."""

    KEY, USUAL_METHOD = "hopfield", "mean-field-annealing"
    OFF: ClassVar[float] = 0.0
    MEASURE: ClassVar[str]
    connections: Matrix  # C
    biases: Vector  # I
    offset: float = 0.0  # the constant in E
    stated: Mapping[str, Any]
    penalty: float  # it multiplies the weight of the constraints
    is_retry: bool = False  # did half of this penalty lead to no solution?

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        if not 0 <= (penalty := (stated := experiment[cls.KEY]).get("penalty", 1.0)) <= MOST_PENALTY:
            raise InputError(f"The penalty must be from 0 to {MOST_PENALTY}, not {penalty:g}.")
        return cls.with_penalty(stated, penalty)

    @classmethod
    def with_penalty(cls, stated: Mapping[str, Any], penalty: float) -> Self:
        raise NotImplementedError

    def stricter(self) -> Self | None:
        """With twice the penalty, unless the user has set it."""
        if "penalty" in self.stated or 2 * self.penalty > MOST_PENALTY:
            return None
        return replace(self.with_penalty(self.stated, 2 * self.penalty), is_retry=True)

    @property
    def half(self) -> float:
        return (1 - self.OFF) / 2

    @property
    def doubt(self) -> float:
        return self.half / 2

    @cached_property
    def strength(self) -> float:
        """Of the strongest connection: the scale of energies."""
        return float(abs(self.connections).max()) or 1.0

    def energy(self, outputs: Vector) -> float:
        return float(self.offset - outputs @ (self.connections @ outputs / 2 + self.biases))

    def fields(self, outputs: Vector) -> Vector:
        """CS + I, which is −∇E."""
        return self.connections @ outputs + self.biases

    def outputs(self, inputs: Vector) -> Vector:
        return 1 - self.half + self.half * np.tanh(inputs)

    def rounded(self, outputs: Vector) -> Vector:
        return np.where(outputs > 1 - self.half, 1.0, self.OFF)

    def flipped(self, corner: Vector, neuron: int) -> Vector:
        return np.where(np.arange(self.size) == neuron, 1 + self.OFF - corner, corner)

    def gains(self, corner: Vector, fields: Vector) -> Vector:
        """By how much each flip would lower E. It is exact, since C has 0 on its diagonal; a tie gives exactly 0."""
        gains = fields * (1 + self.OFF - 2 * corner)
        return np.where(abs(gains) > 1e-10 * self.strength, gains, 0.0)

    def undecided(self, outputs: Vector) -> int:
        """How many neurons are further than `doubt` from both on and off."""
        return int(np.sum(abs(outputs - self.rounded(outputs)) > self.doubt))

    def value_of(self, outputs: Vector) -> float:
        corner = self.rounded(outputs)
        return math.inf if self.undecided(outputs) or self.fault(corner) else self.cost(corner)

    def fault(self, corner: Vector) -> str:
        """The constraint that it breaks, if any."""
        raise NotImplementedError

    def cost(self, corner: Vector) -> float:
        raise NotImplementedError

    def cost_from(self, energy: float) -> float:
        """Where no constraint is broken."""
        return energy

    def plan(self, corner: Vector) -> dict[str, Any]:
        raise NotImplementedError

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        if (best := self.best_of(steps)) is None or best.x.size != self.size:
            return {}
        corner, used = self.rounded(best.x), getattr(best, "problem", self)
        found = {"x": corner, "value": best.value, "energy": used.energy(corner), "penalty": used.penalty}
        return found | self.plan(corner)
