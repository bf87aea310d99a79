"""Mean-field annealing, as a homotopy: follow the equilibrium S = g((CS + I)/τ) while the temperature τ falls."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from solvers.common.arrays import Vector
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.hopfield.parts.equilibria import CLOSE, Equilibria, apart
from solvers.methods.hopfield.parts.retrying import AGAIN, with_rising_penalty
from solvers.methods.hopfield.parts.states import State, ending_at, rounded_downhill, state_of
from solvers.problems.afield.hopfield.base import Hopfield
from solvers.problems.afield.tasks import NETWORKS

NEUTRAL = 1e-7  # a rate of growth that counts as 0
SHORTEST = 0.005  # of a step, as a share of τ
COLDEST = 1e-3  # of the first temperature; a neuron that is still undecided there is tied
Move = Literal["start", "follow", "branch", "leave", "slide", "land", "round"]


@with_rising_penalty
def annealing(task: Task[Hopfield], cooling: float) -> Steps["Cooled"]:
    problem = task.problem
    network = Equilibria(problem, task.oracle.counted(problem.fields, "gradient"))
    hot = tau = 1.3 * network.hot

    def step(x: Vector, tau: float, move: Move, left: Vector | None = None) -> Cooled:
        unstable = None if left is None else problem.outputs(left)
        return Cooled(**state_of(problem, problem.outputs(x)), temperature=tau, move=move, unstable=unstable)

    yield step(x := way_down(network, np.zeros(problem.size), tau, task.random)[-1], tau, "start")
    stride, left = 1 - cooling, None  # the branch that was last left is only for the picture
    while abs(np.tanh(x)).min() < 1 - 1e-4 and tau > COLDEST * hot:
        is_delicate = problem.undecided(problem.outputs(x)) and tau > hot / 50
        stride = min(2 * stride, 1 - (cooling if is_delicate else cooling**3))
        ahead = network.nearby(x, cooler := tau * (1 - stride))
        move: Move = "follow"
        if ahead is None or network.growth(ahead, cooler)[0] > NEUTRAL:
            if (ahead is not None or stride <= SHORTEST) and (found := branch_point(network, x, tau, cooler)):
                yield replace(step(*found, "branch"), is_pitchfork=network.is_pitchfork(*found))
                move, x, left, stride, cooler = "leave", found[0], found[0], SHORTEST, found[1] * (1 - SHORTEST)
            elif stride > SHORTEST:
                stride /= 4
                continue
            else:
                move = "slide"
            *passed, ahead = way_down(network, x, cooler, task.random)
            for each in passed:
                if apart(each, x) > CLOSE and apart(each, ahead) > CLOSE:
                    yield step(x := each, cooler, move := "slide")
            move = "land" if move == "slide" or apart(ahead, x) > 1.5 * CLOSE else move
        x, tau = ahead, cooler
        with task.oracle.uncounted():
            left = None if left is None or move == "land" else network.nearby(left, tau)
        yield step(x, tau, move, left)
    corner = rounded_downhill(problem, problem.outputs(x), network.fields)
    yield Cooled(**state_of(problem, corner), move="round")
    return ending_at(problem, corner, "The network has frozen")


def way_down(network: Equilibria, x: Vector, tau: float, random: np.random.Generator) -> list[Vector]:
    """To a stable equilibrium, with a push off any that is unstable."""
    way = [x]
    for _ in range(20):
        way += network.downhill(way[-1], tau)
        growth, direction = network.growth(way[-1], tau)
        if growth <= NEUTRAL:
            break
        way.append(way[-1] + 0.1 * random.choice([-1, 1]) * direction)
    return way


def branch_point(network: Equilibria, x: Vector, warm: float, cool: float) -> tuple[Vector, float] | None:
    """Where the path through x loses its stability. None if it only ends, or Newton's method had jumped to another."""

    def growth(tau: float) -> float:
        there = network.nearby(x, tau)
        return 1.0 if there is None else network.growth(there, tau)[0]

    if growth(warm) >= 0:
        return None
    for _ in range(8):  # the path may end just behind its branch point
        if network.nearby(x, cool) is not None:
            break
        warm, cool = (middle, cool) if growth(middle := (warm + cool) / 2) < 0 else (warm, middle)
    else:
        return None
    tau = brentq(growth, cool, warm, xtol=1e-10 * cool, maxiter=15, disp=False)
    there = network.nearby(x, tau)
    return (there, tau) if there is not None and abs(growth(tau)) <= NEUTRAL else None


@dataclass(frozen=True, kw_only=True)
class Cooled(State):
    move: Move
    unstable: Vector | None = None  # the outputs on the branch that was left
    is_pitchfork: bool = False

    def narrate(self, say: Voice) -> list[Phase]:
        at = f"At τ = {number(self.temperature)}"
        if self.move == "start":
            return self.begun(f"{at} the network is so hot that it has only one equilibrium. {self.reading}")
        fork = "Two mirrored branches meet it, in a pitchfork" if self.is_pitchfork else "Another path crosses it"
        line, sentence = {
            "follow": ("follow", f"{at} Newton's method finds the equilibrium close by, and stable. {self.reading}"),
            "branch": ("branch", f"{at} the equilibrium loses its stability. {fork}."),
            "leave": ("branch", f"{at} a small push sends the network onto a stable branch. {self.reading}"),
            "slide": ("slide", f"{at} no stable equilibrium is close by, so the network slides downhill."),
            "land": ("slide", f"{at} the network jumps downhill, to a distant equilibrium. {self.reading}"),
            "round": (
                "stop",
                f"At τ = 0 each neuron follows its field, on or off, and E = {number(self.energy)}.",
            ),
        }[self.move]
        return [Phase(line, sentence)]

    def report(self) -> dict[str, object]:
        return {"move": self.move}


ANNEALING = Method(
    name="mean-field-annealing",
    title="Mean-field annealing",
    solve=annealing,
    takes=NETWORKS,
    options=(
        Number(
            "cooling",
            "Cooling",
            "Each step multiplies τ by this; by its cube once no neuron is undecided.",
            0.93,
            least=0.1,
            below=1,
        ),
    ),
    is_random=True,
    has_tolerance=False,
    pseudocode=(
        Line("start", "solve S = g((CS + I)/τ) for a high τ"),
        Line("follow", "lower τ, and follow the solution", 1),
        Line("branch", "if it turns unstable, take a branch", 1),
        Line("slide", "if it is lost, go downhill to another", 1),
        Line("stop", "until the neurons freeze; round S"),
        AGAIN,
    ),
    explanation=Explanation(
        idea=r"This is a homotopy, with the temperature $\tau$ as its parameter. When hot, the free energy is convex, "
        "and its one minimum is undecided. On cooling, that minimum splits at a pitchfork, along the direction that "
        "matters most to the energy. Following a branch makes the large decisions first, and the details later.",
        guarantee=r"It ends in a local minimum of $E$. For a bisection, $S = 0$ branches exactly where $\tau$ is the "
        "largest eigenvalue of $C$, along its eigenvector.",
        failure="The branch that is lowest when it appears need not be lowest when cold. There is no bound, and with "
        "a weak penalty the last state may break a constraint.",
        reference="C. Peterson and B. Söderberg, A new method for mapping optimization problems onto neural networks, "
        "International Journal of Neural Systems 1 (1989).",
    ),
)
