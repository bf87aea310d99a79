"""Pseudo-arclength continuation in a constant: the whole bifurcation diagram that is joined to the start."""

from solvers.common.errors import InputError
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice, Flag
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.laws.load_path import LoadPath
from solvers.methods.homotopy.parts.laws.switches import Switched
from solvers.methods.homotopy.parts.parametric.branch_switching import BranchQueue
from solvers.methods.homotopy.parts.parametric.diagram import STEP_OF_BRANCH, BranchStep, Diagram
from solvers.methods.homotopy.parts.parametric.stability import StabilityDiagram
from solvers.problems.obstacles import obstacles_of
from solvers.problems.varied import VariedEquations, VariedObstructed


def arclength(task: Task[VariedEquations], step: float, stability: bool, jumps: str) -> Steps[BranchStep]:
    """A point of a branch is u = (x, a), v is its unit tangent, with F′(u)·v = 0, and h is the step size."""
    obstacles = obstacles_of(task.problem)
    if (jumps == "fill" or obstacles) and (switched := task.oracle.counted(Switched)(task.problem)).switches:
        if stability:
            raise InputError("Eigenvalues say nothing on a filled jump or at an obstacle. Turn stability off.")
        if jumps == "stop" and switched.switches[len(obstacles) :]:
            task.notices.append("Among obstacles, the jumps of F are always filled in.")
        return (yield from LoadPath(task, switched, step).follow())
    diagram = (StabilityDiagram if stability else Diagram)(task)  # the curve F(u) = 0, and a first solution on it
    branches = BranchQueue(diagram, step / 2)
    while branches.waiting:
        start, h = branches.waiting.popleft()
        path = Tracker(diagram.curve, start, step, diagram.limits, first=h, seeks_branches=True)
        yield diagram.begin_branch(start)
        while path.goes_on():  # until the branch closes, or leaves the range or the box
            w = path.u + path.h * path.v  # the predictor
            corrected = path.correct(w, across=path.v)  # Newton's method on F = 0, in the plane normal to v
            if path.accepts(corrected):
                # det ∂F/∂x changes sign at a fold, and det (F′; v) at a branch point, whose other branch is queued.
                yield diagram.step(path, *branches.note(path))
                path.adapt_step()
            else:
                path.h /= 2
        diagram.end_branch(path)
    met = f"with {diagram.special_points()} on the way"
    return diagram.ending(
        f"Every branch has closed, or has left the range or the box, {met}. Others may lie apart from these."
    )


ARCLENGTH = Method(
    name="arclength",
    title="Arclength continuation",
    solve=arclength,
    takes=(VariedEquations, VariedObstructed),
    options=(
        STEP_OF_BRANCH,
        Flag(
            "stability",
            "Show stability",
            "Read the equations as x′ = F(x), where F is the left side minus the right, and locate Hopf points.",
            False,
        ),
        Choice(
            "jumps",
            "At a jump of F",
            "A filled jump is an upright segment of the graph, on which F takes every value between its two sides.",
            "stop",
            choices={"stop": "end the branch", "fill": "fill it in, and go on"},
        ),
    ),
    tolerance_on="ratio",
    max_steps=5000,
    pseudocode=(
        Line("begin", "for the start and each new branch:"),
        Line("predict", "predict: w ← u + h·v", 1),
        Line("correct", "correct: Newton on F(w) = 0, ⊥ v", 1),
        Line("check", "locate folds and branch points", 1),
        Line("stop", "until all have closed or left"),
    ),
    explanation=Explanation(
        idea="As a constant $a$ moves, the solutions of $F(x, a) = 0$ trace curves. The method steps by distance along "
        "the curve and treats $a$ as one more unknown, so a fold is a bend like any other. Where another curve "
        "crosses, it notes the place and that curve's direction, and comes back to follow it.",
        guarantee="Every accepted point solves the equations. A fold or a simple branch point changes the sign of a "
        "determinant, and is then located to about eight digits or more. A steady state of $x' = F$ is stable if every "
        "eigenvalue of $F_x$ has a negative real part. At a Hopf point a complex pair crosses the imaginary axis.",
        failure="It never sees a branch that is not joined to the start, and may take two branch points that are very "
        "close for one. At the edge of the domain of $F$, or a jump that is not filled in, a branch breaks off.",
        reference="H. B. Keller, Numerical solution of bifurcation and nonlinear eigenvalue problems (1977); G. Moore, "
        "The numerical treatment of non-trivial bifurcation points (1980).",
    ),
)
