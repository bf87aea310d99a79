"""Hopfield's discrete network: one neuron at a time takes the side that its field favours.

A Boltzmann machine first flips them by chance, uphill too, while its temperature falls.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice, Number
from solvers.methods.hopfield.parts.equilibria import Equilibria
from solvers.methods.hopfield.parts.retrying import AGAIN, with_rising_penalty
from solvers.methods.hopfield.parts.states import State, ending_at, state_of
from solvers.problems.afield.hopfield.base import Hopfield
from solvers.problems.afield.tasks import NETWORKS

FROZEN = 3  # temperatures in a row with no flip uphill
BOLTZMANN = ("rule", ("boltzmann",))


@with_rising_penalty
def flips(task: Task[Hopfield], rule: str, first_temperature: float, cooling: float, sweeps: int) -> Steps["Corner"]:
    problem, fields = task.problem, task.oracle.counted(task.problem.fields, "gradient")
    outputs = task.random.choice([problem.OFF, 1.0], problem.size)
    yield Corner(**state_of(problem, outputs))
    if rule == "boltzmann":
        # Neurons from 0 to 1 have the mean g(2·field/τ) under this law, so their critical τ is half the mean field's.
        tau, calm = first_temperature * problem.half * Equilibria(problem, fields).hot, 0
        while calm < FROZEN:
            outputs, taken = heat_bath(problem, fields, outputs, tau, sweeps, task.random)
            offered, uphill = sweeps * problem.size, sum(gain < 0 for gain in taken)
            yield Heated(
                **state_of(problem, outputs), temperature=tau, offered=offered, taken=len(taken), uphill=uphill
            )
            tau, calm = cooling * tau, 0 if uphill else calm + 1
    while (restless := np.flatnonzero((gains := problem.gains(outputs, fields(outputs))) > 0)).size:
        outputs = problem.flipped(outputs, neuron := int(task.random.choice(restless)))
        yield Flip(**state_of(problem, outputs), neuron=neuron, gain=gains[neuron], restless=len(restless))
    return ending_at(problem, outputs, "No flip lowers the energy, so the network rests")


def heat_bath(
    problem: Hopfield,
    fields: Callable[[Vector], Vector],
    outputs: Vector,
    tau: float,
    sweeps: int,
    random: np.random.Generator,
) -> tuple[Vector, list[float]]:
    """Offer flips to random neurons. In the long run a state's chance is then in proportion to exp(−E/τ).

    Gives the last state, and the gain of each flip that was taken.
    """
    gains, taken, count = problem.gains(outputs, fields(outputs)), [], sweeps * problem.size
    for neuron, draw in zip(random.integers(problem.size, size=count).tolist(), random.random(count), strict=True):
        if draw < expit(gains[neuron] / tau):  # 1/(1 + exp(ΔE/τ))
            taken.append(float(gains[neuron]))
            outputs = problem.flipped(outputs, neuron)
            gains = problem.gains(outputs, fields(outputs))
    return outputs, taken


@dataclass(frozen=True, kw_only=True)
class Corner(State):
    """Each neuron is on or off."""

    @property
    def energy(self) -> float:
        return self.problem.energy(self.x)

    def narrate(self, say: Voice) -> list[Phase]:
        return self.begun(f"Each neuron is set at random, and E = {number(self.energy)}. {self.reading}")


@dataclass(frozen=True, kw_only=True)
class Heated(Corner):
    offered: int
    taken: int
    uphill: int

    def narrate(self, say: Voice) -> list[Phase]:
        taken = f"chance takes {self.taken:,} of {self.offered:,} flips"
        taken += f", {self.uphill or 'none'} of them uphill" * bool(self.taken)
        return [
            Phase("heat", f"At τ = {number(self.temperature)}, {taken}. Now E = {number(self.energy)}. {self.reading}")
        ]


@dataclass(frozen=True, kw_only=True)
class Flip(Corner):
    neuron: int
    gain: float
    restless: int

    def narrate(self, say: Voice) -> list[Phase]:
        name, fall = self.problem.variables[self.neuron], f"E falls by {number(self.gain)}, to {number(self.energy)}"
        return [
            Phase("pick", f"A flip would lower E at {counted(self.restless, 'neuron')}. Chance picks “{name}”."),
            Phase("flip", f"It becomes {number(self.x[self.neuron])}, and {fall}. {self.reading}"),
        ]


FLIPS = Method(
    name="hopfield-flips",
    title="Hopfield's flips",
    solve=flips,
    takes=NETWORKS,
    options=(
        Choice(
            "rule",
            "Flips go",
            "A Boltzmann machine also flips uphill, less and less often as it cools, and so can leave a local minimum.",
            "downhill",
            choices={"downhill": "Only downhill", "boltzmann": "By chance: a Boltzmann machine"},
        ),
        Number(
            "first_temperature",
            "First temperature",
            "As a share of the temperature at which order can set in.",
            1.0,
            BOLTZMANN,
            least=0.001,
            below=100,
        ),
        Number("cooling", "Cooling", "Each step multiplies τ by this.", 0.95, BOLTZMANN, least=0.1, below=1),
        Number(
            "sweeps",
            "Sweeps at each temperature",
            "A sweep offers as many flips as there are neurons.",
            10,
            BOLTZMANN,
            least=1,
            below=201,
            whole=True,
        ),
    ),
    is_random=True,
    has_tolerance=False,
    pseudocode=(
        Line("start", "set each neuron at random"),
        Line("heat", "if Boltzmann: flip by chance, as τ falls"),
        Line("pick", "pick one that opposes its field", 1),
        Line("flip", "flip it", 1),
        Line("stop", "until there is none"),
        AGAIN,
    ),
    explanation=Explanation(
        idea="Write the cost and the penalties for broken constraints as one quadratic energy, "
        r"$E = -\tfrac12 S \cdot CS - I \cdot S$, of neurons that are on or off. Flip any neuron that lowers it. "
        r"A Boltzmann machine first takes any flip with the chance $1/(1 + e^{\Delta E/\tau})$, while $\tau$ falls.",
        guarantee="Going downhill, the energy falls at every flip, and there are finitely many states, so the network "
        r"comes to rest. Held at one $\tau$, a Boltzmann machine visits each state in proportion to $e^{-E/\tau}$.",
        failure="It rests in the first local minimum. With strong penalties every solution is one, since a single flip "
        "breaks a constraint, so the cost has little say. With weak ones it may rest at no solution. "
        "A Boltzmann machine is sure of the least energy only if it cools far too slowly to be of use.",
        reference="J. J. Hopfield, Neural networks and physical systems with emergent collective computational "
        "abilities, Proceedings of the National Academy of Sciences 79 (1982).",
    ),
)
