"""Cut at the centre of gravity. Any plane through it leaves at least 1/e of the volume on each side (Grünbaum)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull, HalfspaceIntersection, QhullError

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.common.wording import Voice, number
from solvers.core.method import Explanation, Line, Method, Task, a_box, unknowns_at_most
from solvers.methods.cutting_planes.accpm import analytic_centre
from solvers.methods.cutting_planes.parts.convexity import checks_convexity, refuted_on_sample
from solvers.methods.cutting_planes.parts.localisation import Centre, CentreStep, LocalisationSet
from solvers.methods.cutting_planes.parts.model import CuttingPlaneModel, tangent
from solvers.methods.cutting_planes.parts.step import ASK_AND_CUT, UNTIL_THE_GAP_CLOSES
from solvers.numerics.feasible import linear_equalities
from solvers.numerics.polytope import Polytope
from solvers.problems import Optimization

MOST_UNKNOWNS = 5  # the number of simplices grows faster than the factorial


@checks_convexity
def center_of_gravity(task: Task[Optimization]) -> Steps["GravityStep"]:
    model = CuttingPlaneModel(task)
    x, localisation = model.start, LocalisationSet(model)  # the z in the box where no cut is above the best value
    while True:
        model.add(model.feasible.separate(x) or tangent(task, x))  # the cut f(x) + g·(z − x)
        _, bound = model.minimise()
        centre = None
        if model.best - bound > task.tolerance and localisation.has_room:
            # ∫ z dz / volume: the mean of the centroids of the set's simplices, weighted by their volumes.
            centre = centroid(localisation.faces, localisation.last_axes)
        step = localisation.step_to(centre, GravityStep)
        yield step
        if not model.is_new(step.next):
            return model.ending()
        x = step.next


def centroid(faces: Polytope, last_axes: Matrix) -> Centre | None:
    """The set is stretched until it is round, however thin it was, and cut into simplices around an inner point."""
    if (inner := analytic_centre(faces, last_axes)) is None:
        return None
    try:
        bases = _boundary(faces.normals @ inner.axes, faces.slacks - faces.normals @ inner.point)
    except (QhullError, ValueError):  # the set is too thin, or its corners overflow
        return None
    size = len(inner.point)
    volumes = abs(np.linalg.det(bases)) / math.factorial(size)
    middle = volumes @ bases.sum(axis=1) / ((size + 1) * volumes.sum())
    volume = float(volumes.sum() * abs(np.linalg.det(inner.axes)))
    return inner._replace(point=inner.point + inner.axes @ middle, volume=volume)


def _boundary(normals: Matrix, slacks: Vector) -> Matrix:
    """The simplices that make up the boundary of normals @ z ≤ slacks, each as a matrix of its corners."""
    rows = normals / slacks[:, None]
    if rows.shape[1] == 1:
        return 1 / np.array([rows.min(), rows.max()]).reshape(2, 1, 1)
    halfspaces = np.column_stack([rows, -np.ones(len(rows))])
    corners = HalfspaceIntersection(halfspaces, np.zeros(rows.shape[1]), qhull_options="QJ").intersections
    return corners[ConvexHull(corners, qhull_options="QJ").simplices]


@dataclass(frozen=True, kw_only=True)
class GravityStep(CentreStep):
    def choice(self, say: Voice, place: str) -> str:
        assert self.centre is not None
        measure = {1: "length", 2: "area"}.get(self.space.size, "volume")
        if self.earlier is None:
            return f"The set that is left has its centre of gravity at {place}."
        removed = number(100 * (1 - self.centre.volume / self.earlier.volume), 3)
        return f"The set loses {removed}% of its {measure} (at least 36.8% is sure), and now balances at {place}."


CENTER_OF_GRAVITY = Method(
    name="center-of-gravity",
    title="Centre of gravity",
    solve=center_of_gravity,
    takes=Optimization,
    needs=(a_box, linear_equalities, unknowns_at_most(MOST_UNKNOWNS)),
    assumption=refuted_on_sample,
    pseudocode=(*ASK_AND_CUT, Line("solve", "xₖ₊₁ ← the set's centre of gravity", 1), UNTIL_THE_GAP_CLOSES),
    explanation=Explanation(
        idea="Every minimiser lies where all the cuts are below the best value. Ask at that set's centre of gravity. "
        "Whichever way the next cut then faces, it removes at least $1/e$ of the volume. This is bisection, carried "
        "over to $n$ variables.",
        guarantee="If $f$ is convex, then $k$ cuts at centres leave a gap of at most $V (1 - 1/e)^{k/n}$, where $V$ is "
        "the model's range over the box. Up to a constant factor, no method needs fewer cuts on every "
        "convex function.",
        failure="A centre of gravity is far harder to compute than the minimum that it is meant to find, so the method "
        "is of use only in a few variables.",
        reference="A. Yu. Levin, Soviet Mathematics Doklady 6 (1965); D. J. Newman, Location of the maximum on "
        "unimodal surfaces, Journal of the ACM 12 (1965).",
    ),
)
