"""Cut at the centre of the largest ball in the set: maximise σ subject to aᵢ·z + σ ≤ bᵢ, for unit normals aᵢ."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

from solvers.common.arrays import Matrix, Vector
from solvers.common.highs import linear_program, solved
from solvers.common.records import Steps
from solvers.common.wording import Voice, number
from solvers.core.method import Explanation, Line, Method, Task, a_box
from solvers.methods.cutting_planes.parts.convexity import checks_convexity, refuted_on_sample
from solvers.methods.cutting_planes.parts.localisation import Centre, CentreStep, LocalisationSet
from solvers.methods.cutting_planes.parts.model import CuttingPlaneModel, tangent
from solvers.methods.cutting_planes.parts.step import ASK_AND_CUT, UNTIL_THE_GAP_CLOSES
from solvers.numerics.feasible import linear_equalities
from solvers.numerics.polytope import Polytope
from solvers.problems import Optimization


@checks_convexity
def chebyshev_center(task: Task[Optimization]) -> Steps["BallStep"]:
    model = CuttingPlaneModel(task)
    x, localisation = model.start, LocalisationSet(model)  # the z in the box where no cut is above the best value
    ball = LargestBall()
    while True:
        model.add(model.feasible.separate(x) or tangent(task, x))  # the cut f(x) + g·(z − x)
        _, bound = model.minimise()
        centre = None
        if model.best - bound > task.tolerance and localisation.has_room:
            # A linear program: maximise the radius σ subject to aᵢ·z + σ‖aᵢ‖ ≤ bᵢ, for each face aᵢ·z ≤ bᵢ.
            centre = ball.find(localisation.faces, localisation.last_axes)
        step = localisation.step_to(centre, BallStep)
        yield step
        if not model.is_new(step.next):
            return model.ending()
        x = step.next


class LargestBall:
    """The linear program is kept warm: from step to step the faces move, and one is added, but none turns."""

    def __init__(self) -> None:
        self._highs = linear_program()

    def find(self, faces: Polytope, last_axes: Matrix) -> Centre | None:
        highs, (count, size) = self._highs, faces.normals.shape
        if not highs.getNumCol():
            highs.addVars(size + 1, np.full(size + 1, -np.inf), np.full(size + 1, np.inf))
            highs.changeColCost(size, -1.0)
        for normal in faces.normals[highs.getNumRow() :]:
            highs.addRow(-np.inf, np.inf, size + 1, np.arange(size + 1, dtype=np.int32), np.append(normal, 1))
        unit = float(np.linalg.norm(last_axes, axis=0).min())  # the last radius, so that the answer is near 1
        highs.changeRowsBounds(count, np.arange(count, dtype=np.int32), np.full(count, -np.inf), faces.slacks / unit)
        if solved(highs):
            *point, radius = unit * np.array(highs.getSolution().col_value)
            if (ball := _ball_at(faces, np.array(point))) and ball.room > 0.999 * radius:
                return ball
        return _in_a_thin_set(faces, unit)


def _in_a_thin_set(faces: Polytope, unit: float) -> Centre | None:
    """The same program, in coordinates in which the set is round: the solver takes a slight tilt of a face for none."""
    distances = np.maximum(abs(faces.slacks), unit)
    _, singular_values, directions = np.linalg.svd(faces.normals / distances[:, None], full_matrices=False)
    axes = directions.T / singular_values
    rows = np.column_stack([faces.normals @ axes, np.full(len(distances), unit)]) / distances[:, None]
    if not np.isfinite(rows).all():
        return None
    found = linprog(-np.eye(len(axes) + 1)[-1], rows, faces.slacks / distances, bounds=(None, None))
    return _ball_at(faces, axes @ found.x[:-1]) if found.status == 0 else None


def _ball_at(faces: Polytope, point: Vector) -> Centre | None:
    radius = float((faces.slacks - faces.normals @ point).min())
    return Centre(point, radius * np.eye(len(point)), room=radius) if radius > 0 else None


@dataclass(frozen=True, kw_only=True)
class BallStep(CentreStep):
    def choice(self, say: Voice, place: str) -> str:
        assert self.centre is not None
        return f"The largest ball in the set that is left has radius {number(self.centre.room, 3)} and centre {place}."


CHEBYSHEV_CENTER = Method(
    name="chebyshev-center",
    title="Centre of the largest ball",
    solve=chebyshev_center,
    takes=Optimization,
    needs=(a_box, linear_equalities),
    assumption=refuted_on_sample,
    max_steps=2000,
    pseudocode=(*ASK_AND_CUT, Line("solve", "xₖ₊₁ ← the largest ball's centre", 1), UNTIL_THE_GAP_CLOSES),
    explanation=Explanation(
        idea="Every minimiser lies where all the cuts are below the best value. Ask at the centre of the largest ball "
        "in that set, which a linear program finds. The next cut passes through the centre or beyond it, so that "
        "ball is destroyed.",
        guarantee="If $f$ is convex, the radius $\\sigma$ tends to 0, and the gap is at most $V \\sigma/\\sigma_0$, "
        "where $\\sigma_0$ is the radius before any cut and $V$ is the model's range over the box.",
        failure="The ball feels only the few faces that touch it. In a long thin set it may sit at one end, where a "
        "cut removes little.",
        reference="J. Elzinga and T. G. Moore, A central cutting plane algorithm for the convex programming problem, "
        "Mathematical Programming 8 (1975).",
    ),
)
