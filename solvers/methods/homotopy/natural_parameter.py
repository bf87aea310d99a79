"""Natural-parameter continuation: step the constant, and solve for x with the constant held."""

from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.parts.continuation.events import Segment
from solvers.methods.homotopy.parts.continuation.tracker import Tracker
from solvers.methods.homotopy.parts.parametric.diagram import STEP_OF_BRANCH, BranchStep, Diagram
from solvers.problems.varied import VariedEquations

CRAWL = 2e-3  # when steps are this short, the method looks whether a fold is the cause


def natural_parameter(task: Task[VariedEquations], step: float) -> Steps[BranchStep]:
    """A point of the branch is u = (x, a), v is its unit tangent, with F′(u)·v = 0, and h is the step size."""
    diagram = Diagram(task)  # the curve F(u) = 0, and a first solution on it
    for start in diagram.ways_out():
        yield diagram.begin_branch(start)
        if diagram.starts_on_fold:
            return diagram.stopped_by(start)
        path = Tracker(diagram.curve, start, step, diagram.limits, holds_t=True, seeks_branches=True)
        while path.goes_on():  # until the branch leaves the range or the box, or folds
            w = path.u + path.h * path.v  # the predictor
            corrected = path.correct(w, across=path.t_axis)  # Newton's method on F = 0 in x alone, with a held
            if path.accepts(corrected):
                yield diagram.step(path, *_look_ahead(diagram, path))
                path.adapt_step()
            else:
                path.h /= 2
        diagram.end_branch(path)
    crossed = " The branches that cross it were not followed." * bool(diagram.found)
    message = f"The branch has left the range or the box, with {diagram.special_points()} on the way.{crossed}"
    return diagram.ending(message, instead="arclength" if diagram.found else None)


def _look_ahead(diagram: Diagram, path: Tracker) -> tuple[Segment, str]:
    """The last step, and any news to tell. Where steps have become tiny, it ends the path and says why."""
    segment, end = path.segment, path.segment.end
    diagram.found += segment.specials
    if segment.advance.length >= CRAWL or segment.edge is not None:
        return segment, ""
    ahead = diagram.special_ahead(end.u, end.tangent, 8 * CRAWL)
    if ahead and ahead.kind == "jump":
        path.is_over = diagram.fails(diagram.ended_by_jump(ahead.point))
        return segment, ""
    if ahead and (ahead.kind == "fold" or not ahead.point.rise):
        path.is_over = diagram.fails(diagram.stopped_by(ahead.point))
        news = f"The steps have shrunk to {number(segment.advance.length, 2)}: just ahead the branch turns back."
        return segment._replace(specials=(*segment.specials, ahead)), news
    if abs(end.rise) <= 1e-6 * diagram.curve.units[-1] and not diagram.escape(end.u):
        message = f"The branch is vertical at {diagram.place(end)}, so steps in {diagram.name} vanish."
        path.is_over = diagram.fails(Ending(Status.STALLED, message, instead="arclength"))
    return segment, ""


NATURAL_PARAMETER = Method(
    name="natural-parameter",
    title="Natural parameter",
    solve=natural_parameter,
    takes=VariedEquations,
    options=(STEP_OF_BRANCH,),
    tolerance_on="ratio",
    max_steps=5000,
    pseudocode=(
        Line("begin", "x ← a solution at the first value"),
        Line("repeat", "repeat"),
        Line("predict", "predict: move the constant a little", 1),
        Line("correct", "correct: Newton in x alone", 1),
        Line("check", "adapt the step", 1),
        Line("stop", "until the range is crossed"),
    ),
    explanation=Explanation(
        idea="Move the constant a little, guess the new solution from the tangent, and let Newton's method correct $x$ "
        "while the constant is held. In the diagram every correction is vertical.",
        guarantee="While $\\partial F / \\partial x$ is regular, the solution is a smooth function of the constant, "
        "and a short enough step always succeeds.",
        failure="At a fold the branch turns back, and a vertical line just beyond it meets nothing. The steps shrink, "
        "and the method stops. It keeps straight on at a branch point, and ends at a jump of $F$.",
        reference="E. L. Allgower and K. Georg, Numerical Continuation Methods: An Introduction (1990).",
    ),
)
