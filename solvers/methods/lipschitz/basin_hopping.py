"""Monotonic basin hopping with restarts: run a local search from many starts, and keep the best local minimiser.

A hop starts near the best point, and finds the bottom of a funnel of valleys. A restart starts anywhere in the box.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Phase, Steps
from solvers.common.wording import Voice, call, counted, vector
from solvers.core.method import Explanation, Line, Method, Task, a_box, no_constraints
from solvers.core.options import Number
from solvers.core.oracle import no_value_at
from solvers.methods.lipschitz.parts.local_search import local_search
from solvers.methods.lipschitz.parts.records import Point
from solvers.methods.lipschitz.parts.rounds import PATIENCE, RoundStep, StallTest
from solvers.problems import Optimization


def basin_hopping(task: Task[Optimization], samples: int, patience: int | None) -> Steps["HopStep"]:
    box = task.problem.bounds
    stall = StallTest(task, patience) if patience else StallTest(task, 100, affordable_gradients(task.problem))
    f = task.oracle.counted(task.problem.objective.values, "value", points=lambda *columns: len(columns[0]))
    best, k = Point(task.problem.start, math.inf), 0
    known: list[Point] = []  # the starts and the ends of the searches so far
    while True:
        is_hop = k % 2 == 1
        region = neighbourhood(best.x, box, task.random) if is_hop else box
        points = region.low + task.random.random((samples, task.problem.size)) * region.widths
        if k == 0:
            points = best.x[None] if task.problem.start_is_given else np.vstack([best.x, points[1:]])
        values, sides = f(*points.T), (region.widths / box.widths).max() * box.widths
        if (start := best_unexplored(points, values, known, sides)) is None and k == 0:
            return no_value_at(task.problem.start)
        path = local_search(task, start, sides, best.value) if start else [best]
        x, fx = path[-1]
        known += [path[0], path[-1]]
        best = min(best, path[-1], key=lambda point: point.value)
        yield HopStep(
            x=x, value=fx, best=best.value, points=points, values=values,
            region=region, is_hop=is_hop, path=tuple(path) if start else (),
        )  # fmt: skip
        if ending := stall.ending(best.value):
            return ending
        k += 1


def neighbourhood(centre: Vector, box: Box, random: np.random.Generator) -> Box:
    """Of a random size, and thin in a random number of unknowns: a better valley may differ in only a few."""
    is_wide = random.permutation(len(centre)) <= random.integers(len(centre))
    reach = 10 ** random.triangular(-3.3, -0.6, -0.3) * np.where(is_wide, 1, 1e-3) * box.widths
    return Box(box.project(centre - reach), box.project(centre + reach))


def best_unexplored(points: Matrix, values: Vector, known: list[Point], sides: Vector) -> Point | None:
    """The lowest point that has no lower start or minimiser beside it; if all have, the lowest of all."""
    sample = [Point(points[i], float(values[i])) for i in values.argsort() if math.isfinite(values[i])]
    places, heights = np.reshape([x for x, _ in known], (-1, len(sides))), np.array([value for _, value in known])
    reach = sides / len(points) ** (1 / len(sides)) / 2  # half the spacing of the sample
    unexplored = (new for new in sample if not (abs(places[heights <= new.value] - new.x) < reach).all(axis=1).any())
    return next(unexplored, sample[0] if sample else None)


def affordable_gradients(problem: Optimization) -> float:
    """A second or two of work, judged by the formula's length so that the run does not depend on the machine."""
    return 7e5 / (problem.objective.cost + 100)


@dataclass(frozen=True, kw_only=True)
class HopStep(RoundStep):
    """`points` are the sample; `x` is where the local search ended."""

    region: Box
    is_hop: bool
    path: tuple[Point, ...]  # of the local search; empty if no point of the sample has a value

    def narrate(self, say: Voice) -> list[Phase]:
        region = "Restart: take the whole box."
        if self.is_hop:
            region = f"Hop: take a region about the best point, with sides {vector(self.region.widths)}."
        missing = int((~np.isfinite(self.values)).sum())
        sample = counted(len(self.points), "point") + f" ({missing} with no value)" * bool(missing)
        if not self.path:
            return [Phase("region", region), Phase("ask", f"{sample} give no start.")]
        (start, first), (found, best) = self.path[0], say.values(self.value, self.best)
        verdict = "the best so far" if self.value <= self.best else f"against the best {best}"
        return [
            Phase("region", region),
            Phase("ask", f"Sample {sample}, and start from {call('f', start)} = {say.value(first)}."),
            Phase("search", f"A local search {say['downhill']} ends at {call('f', self.x)} = {found}, {verdict}."),
        ]


BASIN_HOPPING = Method(
    name="basin-hopping",
    title="Basin hopping",
    solve=basin_hopping,
    takes=Optimization,
    needs=(a_box, no_constraints),
    options=(
        Number(
            "samples",
            "Samples in each step",
            "The local search starts from the best of so many random points that is not beside an earlier search.",
            300,
            above=0,
            below=10_001,
            whole=True,
        ),
        replace(PATIENCE, default=None, help=f"{PATIENCE.help} By default 100, or fewer if steps are costly."),
    ),
    max_steps=500,
    is_random=True,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("region", "take the box, or a part near the best", 1),
        Line("ask", "sample it; start at the best new point", 1),
        Line("search", "xₖ ← a local minimiser; keep the best", 1),
        Line("stop", "until the best value stalls"),
    ),
    explanation=Explanation(
        idea="A local search takes every point of a valley, its basin, to the same minimiser, so only the basins need "
        "be compared. Steps take turns: a restart samples the whole box, and a hop samples a random region about "
        "the best point, since good valleys often lie side by side. The local search is L-BFGS-B, then Nelder–Mead at "
        "a kink. Unlike Wales and Doye's, this form never moves to a worse minimiser, and adds restarts and samples.",
        guarantee="Restarts sample the whole box, so for a continuous $f$ the best value tends to the global minimum "
        "with probability 1. Points where $f$ has no value are passed over. There is no bound, so no step proves "
        "anything, and another seed gives another run.",
        failure="A narrow well in high ground, far from the other good valleys, is found only by luck. It cannot know "
        "when to stop.",
        reference="D. J. Wales and J. P. K. Doye, Global optimization by basin-hopping, Journal of Physical Chemistry "
        "A 101 (1997); R. H. Leary, Global optimization on funneling landscapes, Journal of Global Optimization 18 "
        "(2000).",
    ),
)
