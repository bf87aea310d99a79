"""Cut at the volumetric centre: the minimiser of log det Σ aᵢaᵢᵀ/sᵢ², where Dikin's ellipsoid is largest."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.common.wording import Voice, number
from solvers.core.method import Explanation, Line, Method, Task, a_box
from solvers.methods.cutting_planes.accpm import CENTRED, MOST_NEWTON_STEPS, analytic_centre, dikin_axes
from solvers.methods.cutting_planes.parts.convexity import checks_convexity, refuted_on_sample
from solvers.methods.cutting_planes.parts.localisation import Centre, CentreStep, LocalisationSet
from solvers.methods.cutting_planes.parts.model import CuttingPlaneModel, tangent
from solvers.methods.cutting_planes.parts.step import ASK_AND_CUT, UNTIL_THE_GAP_CLOSES
from solvers.numerics.feasible import linear_equalities
from solvers.numerics.polytope import Polytope
from solvers.problems import Optimization


@checks_convexity
def volumetric_center(task: Task[Optimization]) -> Steps["VolumetricStep"]:
    model = CuttingPlaneModel(task)
    x, localisation = model.start, LocalisationSet(model)  # the z in the box where no cut is above the best value
    while True:
        model.add(model.feasible.separate(x) or tangent(task, x))  # the cut f(x) + g·(z − x)
        _, bound = model.minimise()
        centre = None
        if model.best - bound > task.tolerance and localisation.has_room:
            # Minimise log det Σ aᵢaᵢᵀ/sᵢ² by Newton's method, where sᵢ is the slack of the face aᵢ·z ≤ bᵢ.
            centre = volumetric_centre(localisation.faces, localisation.last_axes)
        step = localisation.step_to(centre, VolumetricStep)
        yield step
        if not model.is_new(step.next):
            return model.ending()
        x = step.next


def volumetric_centre(faces: Polytope, last_axes: Matrix) -> Centre | None:
    """By Newton's method, from the analytic centre."""
    if (start := analytic_centre(faces, last_axes)) is None:
        return None
    z = start.point
    for count in range(MOST_NEWTON_STEPS):
        rows = faces.normals / (faces.slacks - faces.normals @ z)[:, None]
        axes = dikin_axes(rows)
        growth, move = _newton_step(rows @ axes)
        if np.linalg.norm(move) <= CENTRED:
            # A ball of radius r in the set would have a Dikin ellipsoid wider than r/√m, and this one is the largest.
            return Centre(z, axes, math.sqrt(len(rows)) * _mean_radius(axes), count)
        z = z + min(1, 0.3 / abs(growth).max()) * (axes @ move)
    return start


def _newton_step(rows: Matrix) -> tuple[Vector, Vector]:
    """The change in each slack, as a share, and the move: in coordinates where Dikin's ellipsoid is the unit ball."""
    leverages = (rows**2).sum(axis=1)  # how much each face shapes the ellipsoid; they add up to the dimension
    third_moments = np.einsum("ij,ik->ijk", rows, rows).reshape(len(rows), -1).T @ rows
    hessian = 3 * (rows.T * leverages) @ rows - 2 * third_moments.T @ third_moments
    move = -np.linalg.solve(hessian, leverages @ rows)
    return -rows @ move, move


def _mean_radius(axes: Matrix) -> float:
    return float(np.exp(np.log(np.linalg.norm(axes, axis=0)).mean()))


@dataclass(frozen=True, kw_only=True)
class VolumetricStep(CentreStep):
    def choice(self, say: Voice, place: str) -> str:
        assert self.centre is not None
        radius = number(_mean_radius(self.centre.axes), 3)
        return f"Of all the points in the set, {place} has the largest Dikin ellipse, with a mean radius of {radius}."


VOLUMETRIC_CENTER = Method(
    name="volumetric-center",
    title="Volumetric centre",
    solve=volumetric_center,
    takes=Optimization,
    needs=(a_box, linear_equalities),
    assumption=refuted_on_sample,
    max_steps=2000,
    pseudocode=(*ASK_AND_CUT, Line("solve", "xₖ₊₁ ← where the ellipse is largest", 1), UNTIL_THE_GAP_CLOSES),
    explanation=Explanation(
        idea="Each point of the set has an ellipse that fits inside it, Dikin's, given by $\\sum a_i a_i^T/s_i^2$ for "
        "the faces' normals $a_i$ and distances $s_i$. Ask where that ellipse has the most volume. Unlike the "
        "analytic centre, this point is hardly pushed by faces that are far from the ellipse.",
        guarantee="If $f$ is convex, the gap is at most $V \\sqrt{m}\\, r/\\sigma_0$, for $m$ faces, the ellipse's "
        "mean radius $r$, the radius $\\sigma_0$ of the largest ball before any cut, and $V$ the model's range "
        "over the box. Vaidya's version, which also drops cuts, needs only $O(n \\log 1/\\varepsilon)$ of them.",
        failure="Each centre costs much more to find than the analytic one, for a small saving in cuts.",
        reference="P. M. Vaidya, A new algorithm for minimizing convex functions over convex sets, Mathematical "
        "Programming 73 (1996).",
    ),
)
