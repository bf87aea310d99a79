"""The ellipsoid method: keep one ellipsoid that holds every minimiser, cut it at its centre, and wrap what is left."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task, a_box
from solvers.core.options import Choice, Number
from solvers.methods.cutting_planes.parts.convexity import checks_convexity, refuted_on_sample
from solvers.methods.cutting_planes.parts.model import CuttingPlaneModel, tangent
from solvers.methods.cutting_planes.parts.step import ASK_AND_CUT, UNTIL_THE_GAP_CLOSES, CutStep
from solvers.numerics.cuts import Cuts
from solvers.numerics.feasible import FeasibleSet, linear_equalities
from solvers.numerics.nearest import with_sides
from solvers.numerics.polytope import Space
from solvers.problems import Optimization


@checks_convexity
def ellipsoid(task: Task[Optimization], cuts: str, radius: float | None) -> Steps["EllipsoidStep"]:
    model = CuttingPlaneModel(task)  # only for the bound: the next point does not depend on it
    x, box, linear = model.start, model.box, Cuts(task.problem.size, model.feasible.linear)
    before = Ellipsoid(x, math.sqrt(len(x)) * space_around(model.feasible, box, x).basis)
    if radius:
        before = Ellipsoid(x, radius * np.linalg.qr(before.axes)[0])
    while True:
        model.add(model.feasible.separate(before.centre) or tangent(task, before.centre))
        cut = model.answer.cuts[-1]  # f(x) + g·(z − x), at the centre x
        lowest, bound = model.minimise()
        after, trims = None, 0
        level = cut.value if cuts == "central" else 0 if cut.is_feasibility else model.best
        if model.best - bound > task.tolerance and lowest is not None:
            # Keep the z with f(x) + g·(z − x) ≤ level, and wrap them in the least ellipsoid.
            after = before.wrap(cut.slope, cut.value - level)
        while after and (side := after.side_violated(linear, box)):  # a centre outside is cut off without asking
            task.oracle.check_budget()
            after, trims = after.wrap(side[0], side[1] * (cuts == "deep")), trims + 1
        after = after and after._replace(centre=box.project(after.centre))
        z = after.centre if after else None
        yield EllipsoidStep(**model.record(), next=z, before=before, after=after, trims=trims, kept_below=level)
        if after is None or not model.is_new(z):
            ending = model.ending()
            if radius and ending.status is Status.STALLED:
                return Ending(Status.STALLED, "The ellipsoid is used up with the gap still open. Try a larger radius.")
            return ending
        before = after._replace(volume_ratio=1.0)


def space_around(feasible: FeasibleSet, box: Box, start: Vector) -> Space:
    """In its units, the ball of radius √n around the start holds the whole box."""
    return Space(feasible, start, units=np.maximum(box.high - start, start - box.low))


class Ellipsoid(NamedTuple):
    """The points centre + axes @ w, for ‖w‖ ≤ 1."""

    centre: Vector
    axes: Matrix
    volume_ratio: float = 1.0  # to the ellipsoid that the step began with

    def wrap(self, slope: Vector, excess: float) -> "Ellipsoid | None":
        """The least ellipsoid around the part where excess + slope·(x − centre) ≤ 0; None if there is no such part."""
        n, reach = self.axes.shape[1], math.hypot(*slope @ self.axes)
        if not excess < reach:
            return None
        depth, direction = excess / reach, slope @ self.axes / reach
        towards = self.axes @ direction
        along = n * (1 - depth) / (n + 1)
        across = n * math.sqrt((1 - depth**2) / (n**2 - 1)) if n > 1 else 1.0
        axes = across * self.axes + (along - across) * np.outer(towards, direction)
        return Ellipsoid(
            self.centre - (1 + n * depth) / (n + 1) * towards, axes, self.volume_ratio * along * across ** (n - 1)
        )

    def side_violated(self, linear: Cuts, box: Box) -> tuple[Vector, float] | None:
        """The slope and excess of the face that cuts deepest. Equalities do not count: the ellipsoid lies in them."""
        normals, slacks = with_sides(linear.slopes, -linear.heights(self.centre), box, self.centre)
        reaches = np.linalg.norm(normals @ self.axes, axis=1)
        is_real = -slacks > 1e-12 * (abs(normals) @ (abs(self.centre) + abs(self.axes).sum(axis=1)))
        depths = np.where(is_real & (reaches > -slacks), -slacks / reaches, 0)
        return (normals[depths.argmax()], -slacks[depths.argmax()]) if depths.any() else None


@dataclass(frozen=True, kw_only=True)
class EllipsoidStep(CutStep):
    before: Ellipsoid
    after: Ellipsoid | None
    trims: int
    kept_below: float  # the cut keeps the points where its plane is below this

    def quantities(self, sense: int) -> dict[str, Any]:
        """With the matrix P of the ellipsoid that was cut, (z − x)ᵀP⁻¹(z − x) ≤ 1."""
        return super().quantities(sense) | {"matrix": self.before.axes @ self.before.axes.T}

    def choice(self, say: Voice, place: str) -> str:
        assert self.after is not None
        shape, measure = {1: ("interval", "length"), 2: ("ellipse", "area")}.get(len(self.x), ("ellipsoid", "volume"))
        trimmed = f", after {counted(self.trims, 'more cut')} along the feasible set's sides," if self.trims else ""
        share = number(100 * self.after.volume_ratio, 3)
        return f"The least {shape} around the kept part{trimmed} has {share}% of the {measure}, and centre {place}."


ELLIPSOID = Method(
    name="ellipsoid",
    title="Ellipsoid method",
    solve=ellipsoid,
    takes=Optimization,
    needs=(a_box, linear_equalities),
    assumption=refuted_on_sample,
    options=(
        Choice(
            "cuts",
            "Cuts",
            "A central cut keeps half of the ellipsoid. A deep one keeps only what may beat the best value.",
            "deep",
            choices={"deep": "Deep", "central": "Central"},
        ),
        Number(
            "radius",
            "First radius",
            "Begin with a ball of this radius round the start. It must hold a minimiser.",
            None,
            above=0,
            if_empty=lambda settings: "round the box",
        ),
    ),
    max_steps=5000,
    pseudocode=(*ASK_AND_CUT, Line("solve", "wrap what is kept; xₖ₊₁ ← centre", 1), UNTIL_THE_GAP_CLOSES),
    explanation=Explanation(
        idea="Keep a single ellipsoid that holds every minimiser. The cut at its centre discards half of it or more, "
        "and a formula gives the least ellipsoid around the rest. That takes back some ground that was ruled out, "
        "but needs no list of cuts. Here the cuts are kept only to give the bound.",
        guarantee="Each step multiplies the volume by less than $e^{-1/(2n+2)}$. So if $f$ is convex, the gap shrinks "
        "like $e^{-k/(2n(n+1))}$. This is how linear programming was first shown to take polynomial time.",
        failure="It is seldom much faster than its guarantee, so the steps needed grow with the square of the number "
        "of variables.",
        reference="D. B. Yudin and A. S. Nemirovski, Ekonomika i Matematicheskie Metody 12 (1976); N. Z. Shor, "
        "Cybernetics 13 (1977); R. G. Bland, D. Goldfarb and M. J. Todd, Operations Research 29 (1981).",
    ),
)
