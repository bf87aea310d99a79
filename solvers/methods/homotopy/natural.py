"""Natural-parameter continuation: step the constant, and solve for x with the constant held."""

from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.parts.branches import LONGEST_STEP, BranchStep, Diagram, census
from solvers.methods.homotopy.parts.curve import PathPoint
from solvers.methods.homotopy.parts.events import legs
from solvers.methods.homotopy.parts.junction import Special
from solvers.methods.homotopy.parts.path_step import broken_off
from solvers.methods.homotopy.parts.step_control import StepControl
from solvers.methods.homotopy.parts.tracker import Stuck
from solvers.problems.varied import VariedEquations

CRAWL = 2e-3  # when steps are this short, the method looks whether a fold is the cause


def natural_parameter(task: Task[VariedEquations], step: float) -> Steps[BranchStep]:
    diagram = Diagram.of(task)
    if diagram.starts_on_fold:
        yield diagram.opening(diagram.start, 0, (Special("fold", diagram.start),))
        return diagram.stopped_by(diagram.start)
    failures: list[Ending] = []
    found: list[Special] = []
    for branch, start in enumerate(diagram.ways_out()):
        yield diagram.opening(start, branch)
        control = StepControl(step, step / 2, watchful=True)
        try:
            for leg in legs(diagram.curve, start, control, diagram.limits, hold_t=True):
                found += leg.specials
                is_crawling = leg.advance.length < CRAWL and leg.wall is None
                ahead = diagram.special_ahead(leg.end.y, leg.end.tangent, 8 * CRAWL) if is_crawling else None
                if ahead and (ahead.kind == "fold" or not ahead.point.rise):
                    news = (
                        f"The steps have shrunk to {number(leg.advance.length, 2)}: just ahead the branch turns back."
                    )
                    yield diagram.step(leg._replace(specials=(*leg.specials, ahead)), branch, news)
                    failures.append(diagram.stopped_by(ahead.point))
                    break
                yield diagram.step(leg, branch)
                if ending := diagram.escape(leg.end.y) or (is_crawling and _upright(diagram, leg.end)):
                    failures.append(ending)
                    break
        except Stuck as stuck:
            failures.append(broken_off(stuck, diagram.name, "Keep the range or the box away from there."))
    message = f"The branch has left the range or the box, with {census(found)} on the way."
    crossed = " The branches that cross it were not followed." * bool(found)
    return (
        failures[0] if failures else Ending(Status.CONVERGED, message + crossed, instead="arclength" if found else None)
    )


def _upright(diagram: Diagram, point: PathPoint) -> Ending | None:
    if abs(point.rise) > 1e-6 * diagram.curve.units[-1]:
        return None
    place = f"{vector(point.x)}, {diagram.name} = {number(point.t)}"
    message = f"The branch is vertical at {place}: the Jacobian is singular there, so steps in {diagram.name} vanish."
    return Ending(Status.STALLED, message, instead="arclength")


NATURAL_PARAMETER = Method(
    name="natural-parameter",
    title="Natural parameter",
    solve=natural_parameter,
    takes=VariedEquations,
    options=(LONGEST_STEP,),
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
        "and the method stops. It keeps straight on at a branch point.",
        reference="E. L. Allgower and K. Georg, Numerical Continuation Methods: An Introduction (1990).",
    ),
)
