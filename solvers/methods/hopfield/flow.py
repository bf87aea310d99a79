"""Hopfield and Tank's continuous network: the neurons slide downhill through the inside of the cube."""

from dataclasses import dataclass
from typing import Any

from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.hopfield.parts.equilibria import Equilibria, apart
from solvers.methods.hopfield.parts.retrying import AGAIN, with_rising_penalty
from solvers.methods.hopfield.parts.states import REFERENCE, State, ending_at, rounded_downhill, state_of
from solvers.problems.afield.hopfield.base import Hopfield
from solvers.problems.afield.tasks import NETWORKS

NOISE = 0.01  # in the first inputs: exactly in the middle, symmetry would hold them for ever


@with_rising_penalty
def flow(task: Task[Hopfield], temperature: float) -> Steps["Moment"]:
    from scipy.integrate import LSODA  # it is slow to import

    problem = task.problem
    network = Equilibria(problem, task.oracle.counted(problem.fields, "gradient"))
    tau, x = temperature * network.hot, task.random.normal(0, NOISE, problem.size)
    solver = LSODA(
        lambda t, x: network.velocity(x, tau),
        0,
        x,
        1e9,
        rtol=1e-6,
        atol=1e-9,
        jac=lambda t, x: network.jacobian(x, tau),
    )
    time = 0.0
    while True:
        yield Moment(**state_of(problem, outputs := problem.outputs(x)), temperature=tau, time=time)
        # The inputs go on growing long after the outputs have settled, so rest is judged by the outputs.
        if apart(x + network.velocity(x, tau), x) <= task.tolerance and network.growth(x, tau)[0] <= task.tolerance:
            break
        time += 0.25 * temperature + 0.1 * time  # it is quick at first, and slow later
        while solver.t < time:
            if solver.status != "running" or solver.step():
                return Ending(Status.STALLED, "The flow could not be followed to rest. Loosen the tolerance.")
        x = solver.dense_output()(time)
    if problem.undecided(outputs) == problem.size:
        return Ending(Status.STALLED, "The flow has come to rest with every neuron undecided. Lower the temperature.")
    yield Moment(**state_of(problem, corner := rounded_downhill(problem, outputs, network.fields)), time=time)
    return ending_at(problem, corner, "The flow has come to rest")


@dataclass(frozen=True, kw_only=True)
class Moment(State):
    time: float

    def narrate(self, say: Voice) -> list[Phase]:
        if not self.temperature:
            return [Phase("stop", f"Rounded, each neuron follows its field, on or off, and E = {number(self.energy)}.")]
        if not self.time:
            return self.begun(f"Every neuron starts near the middle, at τ = {number(self.temperature)}.")
        return [
            Phase("flow", f"By time {number(self.time, 3)} the free energy is {number(self.energy, 6)}. {self.reading}")
        ]

    def quantities(self, sense: int) -> dict[str, Any]:
        return super().quantities(sense) | {"time": self.time}


FLOW = Method(
    name="hopfield-flow",
    title="Hopfield and Tank's flow",
    solve=flow,
    takes=NETWORKS,
    options=(
        Number(
            "temperature",
            "Temperature",
            "τ, as a share of the temperature above which the network has only one equilibrium.",
            0.04,
            least=0.001,
            below=100,
        ),
    ),
    tolerance=1e-4,
    tolerance_on="ratio",
    is_random=True,
    pseudocode=(
        Line("start", "x ← small noise; S = g(x), a tanh"),
        Line("flow", "follow x′ = −x + (CS + I)/τ", 1),
        Line("stop", "until it rests; round S"),
        AGAIN,
    ),
    explanation=Explanation(
        idea="Let each neuron take any value between off and on, and let all move at once. They start undecided, in "
        "the middle of the cube, where there are fewer traps than at its corners.",
        guarantee=r"Since $C$ is symmetric, $E + \tau \sum_i \int^{S_i} g^{-1}$ falls along the flow, which therefore "
        "comes to rest.",
        failure="Too hot, it rests undecided. Too cold, the first noise decides, and it rests in a poor local minimum.",
        reference=REFERENCE,
    ),
)
