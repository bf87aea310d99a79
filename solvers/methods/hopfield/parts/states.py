"""A state of the network, as a step, and what its last state amounts to."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import entr

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Status, Step
from solvers.common.wording import counted, number
from solvers.problems.afield.hopfield.base import Hopfield

REFERENCE = (
    "J. J. Hopfield and D. W. Tank, “Neural” computation of decisions in optimization problems, Biological Cybernetics "
    "52 (1985)."
)


@dataclass(frozen=True, kw_only=True)
class State(Step):
    problem: Hopfield
    temperature: float = 0.0

    @property
    def energy(self) -> float:
        """The one that falls: E, with the entropy's term at a temperature above 0."""
        return free_energy(self.problem, self.x, self.temperature)

    @property
    def reading(self) -> str:
        problem = self.problem
        if undecided := problem.undecided(self.x):
            return f"Undecided: {undecided} of {counted(problem.size, 'neuron')}."
        if fault := problem.fault(problem.rounded(self.x)):
            return f"This is no solution: {fault}."
        return f"This is a solution, whose {problem.MEASURE} is {number(self.value)}."

    def begun(self, sentence: str) -> list[Phase]:
        """The caption of a first step."""
        again = f"That is no solution, so the penalty is doubled to {number(self.problem.penalty)}, for a fresh start."
        return [*[Phase("again", again)] * self.problem.is_retry, Phase("start", sentence)]

    def quantities(self, sense: int) -> dict[str, Any]:
        return {"energy": self.energy, "temperature": self.temperature}


def state_of(problem: Hopfield, outputs: Vector) -> dict[str, Any]:
    return {"x": outputs, "value": problem.value_of(outputs), "problem": problem}


def free_energy(problem: Hopfield, outputs: Vector, temperature: float) -> float:
    """E + τ Σ ∫ g⁻¹(s) ds, from the middle of a neuron's range to its output."""
    on = ((outputs - problem.OFF) / (1 - problem.OFF)).clip(0, 1)
    return problem.energy(outputs) + temperature * problem.half * float(np.sum(np.log(2) - entr(on) - entr(1 - on)))


def rounded_downhill(problem: Hopfield, outputs: Vector, fields: Callable[[Vector], Vector]) -> Vector:
    """To a corner that no flip improves. Undecided neurons go one at a time, so that ties are broken."""
    corner = problem.rounded(outputs)
    doubts = abs(outputs - corner)
    corner = np.where(doubts > problem.doubt, outputs, corner)
    for neuron in sorted(np.flatnonzero(doubts > problem.doubt), key=doubts.__getitem__):
        corner[neuron] = 1.0 if fields(corner)[neuron] > 0 else problem.OFF
    while (gains := problem.gains(corner, fields(corner))).max() > 0:
        corner = problem.flipped(corner, int(gains.argmax()))
    return corner


class NoSolution(Ending):
    """The network rests where a constraint is broken."""


def ending_at(problem: Hopfield, corner: Vector, rest: str) -> Ending:
    if fault := problem.fault(corner):
        advice = "Raise the penalty, or leave it empty." if "penalty" in problem.stated else "Try another seed."
        return NoSolution(Status.STALLED, f"{rest}, but at no solution: {fault}. {advice}")
    found = f"at a solution whose {problem.MEASURE} is {number(problem.cost(corner), 7)}"
    worth = "That is a local minimum of the energy: there may be better." if problem.cost(corner) else "None is lower."
    return Ending(Status.CONVERGED, f"{rest}, {found}. {worth}")
