"""Cut at the analytic centre: the point that maximises Σ log sᵢ, where s are its distances from the faces."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.lapack import lstsq
from solvers.common.records import Steps
from solvers.common.wording import Voice, counted
from solvers.core.method import Explanation, Line, Method, Task, a_box
from solvers.core.options import Number
from solvers.methods.cutting_planes.chebyshev_center import LargestBall
from solvers.methods.cutting_planes.parts.convexity import checks_convexity, refuted_on_sample
from solvers.methods.cutting_planes.parts.localisation import Centre, CentreStep, LocalisationSet
from solvers.methods.cutting_planes.parts.model import CuttingPlaneModel, tangent
from solvers.methods.cutting_planes.parts.step import ASK_AND_CUT, UNTIL_THE_GAP_CLOSES
from solvers.numerics.feasible import linear_equalities
from solvers.numerics.polytope import Polytope
from solvers.problems import Optimization

MOST_NEWTON_STEPS = 60
CENTRED = 1e-3  # the length of Newton's step, where the Dikin ellipsoid is the unit ball


@checks_convexity
def accpm(task: Task[Optimization], max_cuts: int | None) -> Steps["AnalyticStep"]:
    model = CuttingPlaneModel(task)
    x, localisation = model.start, LocalisationSet(model)  # the z in the box where no cut is above the best value
    while True:
        model.add(model.feasible.separate(x) or tangent(task, x))  # the cut f(x) + g·(z − x)
        _, bound = model.minimise()
        centre = None
        if model.best - bound > task.tolerance and localisation.has_room:
            # Maximise Σ log sᵢ by Newton's method, where sᵢ = bᵢ − aᵢ·z is the slack of the face aᵢ·z ≤ bᵢ.
            centre = analytic_centre(localisation.faces, localisation.last_axes)
        step = localisation.step_to(centre, AnalyticStep)
        if max_cuts and step.next is not None and step.axes is not None:
            step = replace(step, dropped=localisation.keep_most_relevant(max_cuts - 1, step.next, step.axes))
        yield step
        if not model.is_new(step.next):
            return model.ending()
        x = step.next


def analytic_centre(faces: Polytope, last_axes: Matrix) -> Centre | None:
    """The last centre has just been cut off. Newton's method recovers from there, by pretending that each face
    which cuts it off is a little way beyond it, and making up the shortfall as it goes."""
    reach = np.linalg.norm(faces.normals @ last_axes, axis=1)
    pretended = np.maximum(faces.slacks, np.maximum(reach, -faces.slacks))
    if centre := _newton(faces, np.zeros(len(last_axes)), pretended):
        return centre
    ball = LargestBall().find(faces, last_axes)  # a slower start, but one that is sure to be inside
    return ball and _newton(faces, ball.point, faces.slacks - faces.normals @ ball.point)


def _newton(faces: Polytope, z: Vector, slacks: Vector) -> Centre | None:
    for count in range(MOST_NEWTON_STEPS):
        shortfall = 1 - (faces.slacks - faces.normals @ z) / slacks
        rows = faces.normals / slacks[:, None]
        if not np.isfinite(rows).all():
            return None
        move = lstsq(rows, -1 - shortfall, rcond=1e-15)
        growth = -shortfall - rows @ move  # of each slack, as a share of itself
        if np.linalg.norm(growth) <= CENTRED and shortfall.max() <= CENTRED:
            axes = dikin_axes(rows)
            # The set lies within m times the Dikin ellipsoid, for m faces.
            return Centre(z, axes, len(slacks) * float(np.linalg.norm(axes, axis=0).min()), count)
        length = min(1, 0.7 / max(-growth.min(), math.ulp(1)))
        z, slacks = z + length * move, slacks * (1 + length * growth)
    return None


def dikin_axes(rows: Matrix) -> Matrix:
    """The half-axes of the ellipsoid Σ (aᵢ·z/sᵢ)² ≤ 1, given the rows aᵢ/sᵢ. It always fits inside the set."""
    _, singular_values, directions = np.linalg.svd(rows, full_matrices=False)
    return directions.T / singular_values


@dataclass(frozen=True, kw_only=True)
class AnalyticStep(CentreStep):
    def choice(self, say: Voice, place: str) -> str:
        assert self.centre is not None
        drop = " The least relevant cut is dropped." * bool(self.dropped)
        work = counted(self.centre.newton_steps, "Newton step")
        return f"The product of the distances to all the faces is largest at {place}, found in {work}.{drop}"


ACCPM = Method(
    name="accpm",
    title="Analytic centre (ACCPM)",
    solve=accpm,
    takes=Optimization,
    needs=(a_box, linear_equalities),
    assumption=refuted_on_sample,
    options=(
        Number(
            "max_cuts",
            "Most cuts",
            "Keep so many, dropping the one farthest outside Dikin's ellipse; 3 for each unknown is usually enough. "
            "The bound still uses them all.",
            None,
            least=2,
            whole=True,
            if_empty=lambda settings: "all",
        ),
    ),
    max_steps=2000,
    pseudocode=(*ASK_AND_CUT, Line("solve", "xₖ₊₁ ← the maximiser of Σ log slack", 1), UNTIL_THE_GAP_CLOSES),
    explanation=Explanation(
        idea="Every minimiser lies where all the cuts are below the best value. Ask at the point of that set which "
        "maximises $\\sum \\log s_i$, the $s_i$ being its distances from the faces. Every face pushes the point away, "
        "and a few Newton steps restore the balance after each cut. The Hessian there gives Dikin's ellipse.",
        guarantee="With $m$ faces, the set holds Dikin's ellipse and lies within $m$ times it. So if $f$ is convex, "
        "the gap is at most $V m a/\\sigma_0$, for the ellipse's least half-axis $a$, the radius $\\sigma_0$ of the "
        "largest ball before any cut, and $V$ the model's range over the box.",
        failure="The centre depends on the list of faces, not on the set alone: old cuts that no longer touch the set "
        "still push, and a face that is repeated pushes harder.",
        reference="J.-L. Goffin, A. Haurie and J.-P. Vial, Decomposition and nondifferentiable optimization with the "
        "projective algorithm, Management Science 38 (1992).",
    ),
)
