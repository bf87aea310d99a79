"""Mayne and Polak's local method: go to a local minimiser of the envelope ψ, by sliding a cube downhill.

They slide it from the last point. Here it sets out from the best one, so that the test which ends the run is about the
point that the run reports. Their theorem asks only for some local minimiser of ψ.
"""

from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.errors import InputError
from solvers.common.records import Ending, Status, Step, Steps, Trouble
from solvers.common.wording import Voice, call, counted, number, vector
from solvers.core.endings import gap_stuck
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.lipschitz.outer_approximation import ASK_AND_ADD, DROP, OUTER_APPROXIMATION_DROPPING, REFERENCE
from solvers.methods.lipschitz.parts.cone_step import ConeStep
from solvers.methods.lipschitz.parts.hypothesis import Point, SlopeLimit, slope_limit
from solvers.methods.lipschitz.parts.obstacles import show_obstacle
from solvers.methods.lipschitz.parts.outer_model import OuterModel
from solvers.problems import Optimization

MOST_MOVES = 1000  # of the cube, to cross the box


def outer_local(
    task: Task[Optimization], lipschitz: float | str, growth: float, decay: float, radius: float | None
) -> Steps[Step]:
    box = task.problem.bounds
    widest = float(box.widths.max())
    radius = radius or widest / 20
    if radius < widest / MOST_MOVES:
        raise InputError(f"In this box the option radius must be at least {widest / MOST_MOVES:g}, not {radius:g}.")
    limit = slope_limit(task.problem, lipschitz, growth)
    if isinstance(limit, Trouble):
        return (yield from show_obstacle(task, limit))
    model = OuterModel(task.problem, limit, decay, is_global=False)
    x, expected = model.first_point(), None
    while True:
        new = Point(x, task.oracle.value(x))
        if refuted := model.add(new, expected):
            yield CubeStep(**model.record, radius=radius)
            return refuted
        best = model.best if model.best.value < np.inf else new
        home = cube(best.x, radius, box)
        centres, lowest = [best], model.envelope.lowest(home)
        gap = best.value - lowest.value + limit.allowance
        while lowest.value < centres[-1].value - 1e-12 * (abs(lowest.value) + limit.constant * widest):
            centres.append(lowest)
            lowest = model.envelope.lowest(cube(lowest.x, radius, box))
        tip = centres[-1]
        yield CubeStep(**model.record, tip=tip, radius=radius, centres=tuple(each.x for each in centres), gap=gap)

        has_looked = expected is not None or limit.source != "adaptive"  # a guess needs at least one chord
        if gap <= task.tolerance and has_looked:
            return limit.objection(best.value - gap, home) or _settled(limit, best, radius)
        if len(centres) == 1 or np.array_equal(tip.x, x):
            return gap_stuck(gap)
        x, expected = tip


def cube(centre: Vector, radius: float, box: Box) -> Box:
    return Box(box.project(centre - radius), box.project(centre + radius))


def _settled(limit: SlopeLimit, best: Point, radius: float) -> Ending:
    say = limit.problem.voice
    message = (
        f"No point within {number(radius)} beats {call('f', best.x)} = {say.value(best.value)} by more than the "
        f"tolerance: a local {say['minimum']}, with no claim about the rest of the box. {limit.grounds}"
    )
    return Ending(Status.CONVERGED, message)


@dataclass(frozen=True, kw_only=True)
class CubeStep(ConeStep):
    radius: float
    centres: tuple[Vector, ...] = ()  # of the cube, as it slid from the best point to the tip
    gap: float = np.nan  # from the best value down to the envelope, within the first cube

    def _outlook(self, say: Voice, tip: Point) -> str:
        return (
            f"In the cube about the best point the gap is {number(self.gap, 3)}. After "
            f"{counted(len(self.centres) - 1, 'move')} the cube rests at {vector(tip.x)}, where the envelope is "
            f"{say.value(tip.value)}."
        )


OUTER_APPROXIMATION_LOCAL = Method(
    name="outer-approximation-local",
    title="Outer approximation, local",
    solve=outer_local,
    takes=Optimization,
    needs=OUTER_APPROXIMATION_DROPPING.needs,
    options=(
        *OUTER_APPROXIMATION_DROPPING.options,
        Number(
            "radius", "Half-width of the cube", "A twentieth of the box's widest side unless you choose.", None, above=0
        ),
    ),
    tolerance=0.01,
    max_steps=2000,
    pseudocode=(
        *ASK_AND_ADD,
        DROP,
        Line("tip", "slide a cube till its centre y is lowest", 1),
        Line("stop", "until the gap near the best ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="To prove a global minimum the cones must fill the whole box; for a local one they need fill only one "
        "valley. Minimise the envelope over a small cube about the best point, move the cube there, and repeat until "
        "its centre is its lowest point. Ask for $f$ there.",
        guarantee="When the envelope is within the tolerance of the best value all over the cube about the best "
        "point, no point of that cube is better by more. It needs no derivative, no convexity and no semismoothness. "
        "It gives no global bound.",
        failure="It stays in whichever valley the cube falls into. That need not be the one that holds the start: "
        "while there are few cones, the cube slides far down their sides.",
        reference=REFERENCE.format(4),
    ),
)
