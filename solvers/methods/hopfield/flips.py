"""Hopfield's discrete network: one neuron at a time takes the side that its field favours."""

from dataclasses import dataclass

import numpy as np

from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.hopfield.parts.states import State, ending_at, state_of
from solvers.problems.afield.hopfield import Hopfield
from solvers.problems.afield.tasks import NETWORKS


def flips(task: Task[Hopfield]) -> Steps["Flip"]:
    problem, fields = task.problem, task.oracle.counted(task.problem.fields, "gradient")
    outputs = task.random.choice([problem.OFF, 1.0], problem.size)
    yield Flip(**state_of(problem, outputs))
    while True:
        flipped = 1 + problem.OFF - outputs
        gains = fields(outputs) * (flipped - outputs)  # exact, since C has 0 on its diagonal
        if not (restless := np.flatnonzero(gains > 1e-10 * problem.strength)).size:
            return ending_at(problem, outputs, "No flip lowers the energy, so the network rests")
        neuron = int(task.random.choice(restless))
        outputs = np.where(np.arange(problem.size) == neuron, flipped, outputs)
        yield Flip(**state_of(problem, outputs), neuron=neuron, gain=gains[neuron], restless=len(restless))


@dataclass(frozen=True, kw_only=True)
class Flip(State):
    neuron: int | None = None
    gain: float = 0.0
    restless: int = 0

    def narrate(self, say: Voice) -> list[Phase]:
        if self.neuron is None:
            return [Phase("start", f"Each neuron is set at random, and E = {number(self.energy)}. {self.reading}")]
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
    is_random=True,
    pseudocode=(
        Line("start", "set each neuron at random"),
        Line("pick", "pick one that opposes its field (CS + I)ᵢ", 1),
        Line("flip", "flip it", 1),
        Line("stop", "until there is none"),
    ),
    explanation=Explanation(
        idea="Write the cost and the penalties for broken constraints as one quadratic energy, "
        r"$E = -\tfrac12 S \cdot CS - I \cdot S$, of neurons that are on or off. Flip any neuron that lowers it.",
        guarantee="The energy falls at every flip, and there are finitely many states, so the network comes to rest.",
        failure="It rests in the first local minimum. With strong penalties every solution is one, since a single flip "
        "breaks a constraint, so the cost has little say. With weak ones it may rest at no solution.",
        reference="J. J. Hopfield, Neural networks and physical systems with emergent collective computational "
        "abilities, Proceedings of the National Academy of Sciences 79 (1982).",
    ),
)
