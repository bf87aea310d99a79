"""The azeotrope homotopy: start from an ideal liquid's pure components, and follow every branch as it turns real."""

from collections import deque
from collections.abc import Generator
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.parts.blend import Blend
from solvers.methods.homotopy.parts.curve import PathPoint, norm
from solvers.methods.homotopy.parts.events import Leg, legs, locate
from solvers.methods.homotopy.parts.junction import Special
from solvers.methods.homotopy.parts.mixture_step import MixtureStep, found_at_end
from solvers.methods.homotopy.parts.path_step import broken_off
from solvers.methods.homotopy.parts.predictor import first_point
from solvers.methods.homotopy.parts.step_control import StepControl
from solvers.methods.homotopy.parts.tracker import Stuck
from solvers.problems.mixture import Mixture

LONGEST_STEP = 0.12
SAME_PLACE = 1e-6


class Seed(NamedTuple):
    present: frozenset[int]
    y: Vector
    growing: int | None = None  # the component that the branch gains here
    sense: int = 1  # where none is gained: does t rise at first?


@dataclass
class Garden:
    seeds: deque[Seed]
    junctions: list[Vector] = field(default_factory=list)
    azeotropes: list[Vector] = field(default_factory=list)

    def meet(self, y: Vector, present: frozenset[int], onward: list[Seed]) -> bool:
        """A branch has come to a junction. Is it new? If not, that branch's seed there need not be grown."""
        if is_new := not any(norm(known - y) < SAME_PLACE for known in self.junctions):
            self.junctions.append(y)
            self.seeds += onward
        else:
            self.seeds = deque(seed for seed in self.seeds if seed.present != present or norm(seed.y - y) > SAME_PLACE)
        return is_new


def azeotrope_homotopy(task: Task[Mixture]) -> Steps[MixtureStep]:
    mixture, blend = task.problem, Blend(task.problem, task.oracle)
    pure = np.column_stack([np.eye(len(mixture.names)), mixture.boiling_points, np.zeros(len(mixture.names))])
    garden = Garden(deque(Seed(frozenset([i]), y) for i, y in enumerate(pure)))
    failures, branch = [], 0
    while garden.seeds:
        failures.append((yield from _grow(blend, garden, garden.seeds.popleft(), branch)))
        branch += 1
    for pair in combinations(range(len(pure)), 2):
        if np.ptp(mixture.boiling_points[list(pair)]) < 1e-9:
            message = f"As {mixture.listed(pair)} boil at one temperature, every ideal blend of them is an azeotrope."
            failures.append(Ending(Status.STALLED, f"{message} Their branch has no single start.", instead="all-roots"))
    message = f"All {branch} branches have ended, at {counted(len(garden.azeotropes), 'azeotrope')}."
    done = Ending(Status.CONVERGED, f"{message} Only the search for every root can prove that there are no others.")
    return next(filter(None, failures), done)


def _grow(blend: Blend, garden: Garden, seed: Seed, branch: int) -> Generator[MixtureStep, None, Ending | None]:
    """Follow one branch to its end. Returns what went wrong, if anything did."""
    mixture, curve, n = blend.mixture, blend.curve(seed.present), len(blend.mixture.names)
    start = first_point(curve, seed.y)
    if start is None:
        message = f"The branch of {mixture.listed(sorted(seed.present))} has no single tangent where it begins."
        return Ending(Status.STALLED, message, instead="all-roots")
    if (seed.sense if seed.growing is None else start.tangent[seed.growing]) < 0:
        start = start.reversed()
    step = MixtureStep.opening(blend, start, seed.present, branch)
    yield step
    limits = Box(np.append(np.zeros(n), [-np.inf, 0]), np.append(np.full(n + 1, np.inf), 1))
    try:
        for leg in legs(curve, start, StepControl(LONGEST_STEP, LONGEST_STEP / 2), limits):
            births = [
                (i, point)
                for i, point in _crossings(blend, leg, seed.present)
                if garden.meet(point.y, seed.present, [Seed(seed.present | {i}, point.y, growing=i)])
            ]
            specials = (*leg.specials, *(Special("branch", point) for _, point in births))
            step = step.then(blend, leg._replace(specials=specials), [i for i, _ in births])
            if leg.wall is not None and leg.wall < n:
                rest = seed.present - {leg.wall}
                garden.meet(leg.end.y, seed.present, [Seed(rest, leg.end.y, sense=sense) for sense in (1, -1)])
                news = f"At t = {number(step.t)} no {mixture.names[leg.wall]} is left, and the branch ends."
                step = replace(step, news=news)
            elif (
                step.t == 1 and len(seed.present) > 1 and all(norm(x - step.x) > SAME_PLACE for x in garden.azeotropes)
            ):
                garden.azeotropes.append(step.x)
                step = replace(step, news=found_at_end(mixture, step.x), solutions=(step.x,), is_answer=True)
            yield step
    except Stuck as stuck:
        return replace(broken_off(stuck, advice="Check the constants."), instead="all-roots")
    return None


def _crossings(blend: Blend, leg: Leg, present: frozenset[int]) -> list[tuple[int, PathPoint]]:
    """Where the bracket of an absent component passes 0 in this step."""
    origin, curve = leg.advance.origin, leg.advance.curve

    def crossing(i: int) -> PathPoint:
        return locate(curve, origin, leg.end, lambda point: float(blend.brackets(point.y)[i]))

    changed = np.flatnonzero((blend.brackets(origin.y) > 0) != (blend.brackets(leg.end.y) > 0)).tolist()
    found = [(i, crossing(i)) for i in changed if i not in present]
    return [(i, point) for i, point in found if point.t > 1e-9]


AZEOTROPE_HOMOTOPY = Method(
    name="azeotrope-homotopy",
    title="Azeotrope homotopy",
    solve=azeotrope_homotopy,
    takes=Mixture,
    max_steps=5000,
    pseudocode=(
        Line("begin", "for each pure liquid and new branch:"),
        Line("predict", "predict: step along the tangent", 1),
        Line("correct", "correct: Newton, to xᵢ(Kᵢ − 1) = 0", 1),
        Line("check", "an absent Kᵢ passes 1: new branch", 1),
        Line("stop", "the ends at t = 1 are azeotropes"),
    ),
    explanation=Explanation(
        idea="An azeotrope boils into a vapour of its own composition, so distilling cannot separate it: $K_i x_i = "
        "x_i$. In an ideal liquid only the pure components do that. Turn the liquid real by degrees, with "
        "$K_i = [(1 - t) + t\\,\\gamma_i]\\,P_i/P$. When the $K_i$ of an absent component passes 1, a branch that "
        "includes it is born.",
        guarantee="Each end at $t = 1$ is an azeotrope of the model: Wilson's equation for $\\gamma_i$, Antoine's for "
        "$P_i$, and an ideal vapour at 760 mmHg.",
        failure="Nothing proves that every azeotrope is joined to a pure component: a pair born at a fold is missed. "
        "The search for every root can check. Wilson's equation cannot describe a liquid that splits in two.",
        reference="Z. T. Fidkowski, M. F. Malone and M. F. Doherty, Computing azeotropes in multicomponent mixtures "
        "(1993).",
    ),
)
