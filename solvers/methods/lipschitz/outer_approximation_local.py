"""Mayne and Polak's local method: go to a local minimiser of the envelope ψ, by sliding a cube downhill.

They slide it from the last point. Here it sets out from the best one, so that the test which ends the run is about the
point that the run reports. Their theorem asks only for some local minimiser of ψ.
"""

import math
from dataclasses import dataclass

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.errors import InputError
from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import Voice, call, counted, number, vector
from solvers.core.endings import gap_stuck
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.lipschitz.outer_approximation import ADD_A_CONE, REFERENCE
from solvers.methods.lipschitz.outer_approximation_dropping import DROP, OUTER_APPROXIMATION_DROPPING
from solvers.methods.lipschitz.parts.assumptions import check_lipschitz
from solvers.methods.lipschitz.parts.cone_envelope import ConeEnvelope
from solvers.methods.lipschitz.parts.first_points import points_to_begin
from solvers.methods.lipschitz.parts.lipschitz_constant import LipschitzConstant, with_lipschitz_constant
from solvers.methods.lipschitz.parts.records import ConeStep, Point
from solvers.problems import Optimization


@with_lipschitz_constant()
def outer_approximation_local(
    task: Task[Optimization],
    lipschitz: LipschitzConstant,
    first_points: list[list[float]] | None,
    decay: float,
    radius: float | None,
    stages: int,
) -> Steps["CubeStep"]:
    box, last_radius = task.problem.bounds, _checked(radius, task.problem.bounds)
    radius = last_radius * 2 ** (stages - 1)
    psi = ConeEnvelope(task, lipschitz.constant, lipschitz.epsilon, is_global=False)  # of the cones that are kept
    (x, *first), psi_x, i = points_to_begin(task.problem, first_points), -math.inf, 0
    error: dict[
        int, float
    ] = {}  # f(xⱼ) − ε − ψⱼ(xⱼ), where ψⱼ is the envelope that chose xⱼ; ψ₀ is the start's own cone
    while True:
        fx = task.oracle.value(x)
        best = psi.note(x, fx)
        K, dropped = lipschitz.update(x, fx), []
        if lipschitz.constant > psi.slope:  # an adaptive K has grown, so x is chosen again
            psi.steepen(K)
        else:
            error[i] = (fx - lipschitz.epsilon - psi_x) / psi.unit if i else 0.0
            dropped = [j for j in psi.kept if error[j] <= decay**j - decay**i]
            psi.add_cone(i, x, fx)
            psi.drop(dropped)
            lipschitz.forget(dropped)
        centres = [psi.best if best < math.inf else Point(x, fx)]
        lowest, earlier_radius = psi.minimize(cube(centres[0].x, radius, box)), radius
        # A stage ends once its gap is within the tolerance, times the cube's size over that of the last.
        while (
            radius > last_radius
            and not first
            and centres[0].value - lowest.value <= task.tolerance * radius / last_radius
        ):
            radius /= 2
            lowest = psi.minimize(cube(centres[0].x, radius, box))
        gap = centres[0].value - lowest.value + lipschitz.rounding
        while lowest.value < centres[-1].value - 1e-12 * (abs(lowest.value) + K * box.widths.max()):
            centres.append(lowest)
            lowest = psi.minimize(cube(lowest.x, radius, box))
        step = CubeStep(
            x=x, value=fx, best=best, tip=centres[-1], has_cone=i in psi.kept, dropped=dropped, kept=len(psi.kept),
            radius=radius, centres=tuple(centre.x for centre in centres), gap=gap, has_shrunk=radius < earlier_radius,
        )  # fmt: skip
        yield step
        if gap <= task.tolerance and lipschitz.has_evidence and not first:
            return _local_minimum(lipschitz, centres[0], radius)
        if not first and (len(centres) == 1 or step.is_stuck):
            return gap_stuck(gap)
        (x, psi_x), i = (first.pop(0), -math.inf) if first else centres[-1], i + 1


def cube(centre: Vector, radius: float, box: Box) -> Box:
    return Box(box.project(centre - radius), box.project(centre + radius))


def _checked(radius: float | None, box: Box) -> float:
    widest = float(box.widths.max())
    if radius and radius < widest / 1000:  # or the cube would need more than 1,000 moves to cross the box
        raise InputError(f"In this box the half-width of the cube must be at least {widest / 1000:g}, not {radius:g}.")
    return radius or widest / 20


def _local_minimum(lipschitz: LipschitzConstant, best: Point, radius: float) -> Ending:
    say = lipschitz.task.problem.voice
    message = (
        f"No point within {number(radius)} beats {call('f', best.x)} = {say.value(best.value)} by more than the "
        f"tolerance: a local {say['minimum']}, with no claim about the rest of the box. {lipschitz.grounds}"
    )
    return Ending(Status.CONVERGED, message)


@dataclass(frozen=True, kw_only=True)
class CubeStep(ConeStep):
    radius: float
    centres: tuple[Vector, ...]  # of the cube, as it slid from the best point to the tip
    gap: float  # from the best value down to the envelope, within the first cube
    has_shrunk: bool = False

    def claim(self, box: Box) -> tuple[float, Box]:
        return self.best - self.gap, cube(self.centres[0], self.radius, box)

    def outlook(self, say: Voice, tip: Point) -> str:
        shrunk = f"The stage is over, so the half-width falls to {number(self.radius)}. " * self.has_shrunk
        return (
            f"{shrunk}In the cube about the best point the gap is {number(self.gap, 3)}. After "
            f"{counted(len(self.centres) - 1, 'move')} the cube rests at {vector(tip.x)}, where the envelope is "
            f"{say.value(tip.value)}."
        )


OUTER_APPROXIMATION_LOCAL = Method(
    name="outer-approximation-local",
    title="Outer approximation, local",
    solve=outer_approximation_local,
    takes=Optimization,
    needs=OUTER_APPROXIMATION_DROPPING.needs,
    options=(
        *OUTER_APPROXIMATION_DROPPING.options,
        Number(
            "radius",
            "Half-width of the cube",
            "By default 1/20 of the widest side; at least 1/1,000.",
            None,
            above=0,
        ),
        Number(
            "stages",
            "Stages",
            "The cube begins larger, and is halved from stage to stage. A large one finds a deeper valley more often.",
            1,
            least=1,
            below=12,
            whole=True,
        ),
    ),
    tolerance=0.01,
    assumption=check_lipschitz,
    max_steps=2000,
    pseudocode=(
        *ADD_A_CONE,
        DROP,
        Line("tip", "slide a cube until its centre xᵢ₊₁ is lowest", 1),
        Line("stop", "until the gap near the best ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="To prove a global minimum the cones must fill the whole box; for a local one they need fill only one "
        "valley. Minimise the envelope over a small cube about the best point, move the cube there, and repeat until "
        "its centre is its lowest point. Evaluate $f$ there. The paper slides the cube from the last point; from the "
        "best one, the test that ends the run is about the point that is returned.",
        guarantee="When the envelope is within the tolerance of the best value all over the cube about the best "
        "point, no point of that cube is better by more. It needs no derivative, no convexity and no semismoothness. "
        "With a slack $\\varepsilon$, $f$ need only be continuous. It gives no global bound.",
        failure="It stays in whichever valley the cube falls into. That need not be the one that holds the start: "
        "while there are few cones, the cube slides far down their sides.",
        reference=REFERENCE.format(4),
    ),
)
