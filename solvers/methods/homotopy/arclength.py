"""Pseudo-arclength continuation in a constant: the whole bifurcation diagram that is joined to the start."""

from collections import deque
from collections.abc import Generator
from dataclasses import dataclass

from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.homotopy.parts.branches import LONGEST_STEP, BranchStep, Diagram, census
from solvers.methods.homotopy.parts.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.events import legs
from solvers.methods.homotopy.parts.junction import Special
from solvers.methods.homotopy.parts.path_step import broken_off
from solvers.methods.homotopy.parts.singular import RADIUS
from solvers.methods.homotopy.parts.step_control import StepControl
from solvers.methods.homotopy.parts.tracker import Stuck
from solvers.problems.varied import VariedEquations

SAME_PLACE = 1e-6


def arclength(task: Task[VariedEquations], step: float) -> Steps[BranchStep]:
    diagram = Diagram.of(task)
    chart = Chart(
        deque((way, step / 2) for way in diagram.ways_out()), [Special("fold", diagram.start)] * diagram.starts_on_fold
    )
    failures, branch = [], 0
    while chart.waiting:
        start, first_step = chart.waiting.popleft()
        yield diagram.opening(start, branch, () if branch else tuple(chart.found))
        failures.append(
            (yield from _trace(diagram, chart, start, StepControl(step, first_step, watchful=True), branch))
        )
        branch += 1
    message = f"Every branch has closed, or has left the range or the box, with {census(chart.found)} on the way."
    return next(filter(None, failures), Ending(Status.CONVERGED, f"{message} Others may lie apart from these."))


def _trace(
    diagram: Diagram, chart: "Chart", start: PathPoint, control: StepControl, branch: int
) -> Generator[BranchStep, None, Ending | None]:
    """Follow one branch to its end. Returns what went wrong, if anything did."""
    try:
        for leg in legs(diagram.curve, start, control, diagram.limits):
            curve, new = leg.advance.curve, []
            for special in leg.specials:
                if chart.note(curve, special):
                    new.append(special)
                elif special.ways and not chart.pass_through(curve, special.point):
                    place = f"{vector(special.point.x)} at {diagram.name} = {number(special.point.t)}"
                    news = f"The branch is back at the branch point {place}, beyond which it is drawn: it has closed."
                    yield diagram.step(leg._replace(specials=tuple(new), end=special.point), branch, news)
                    return None
            yield diagram.step(leg._replace(specials=tuple(new)), branch)
            if leg.is_closed:
                chart.strike(curve, start.reversed())
            if ending := diagram.escape(leg.end.y):
                return ending
    except Stuck as stuck:
        return broken_off(stuck, diagram.name, "Keep the range or the box away from there.")
    return None


@dataclass
class Chart:
    """The special points found so far, and the ways out of them that have not been taken."""

    waiting: deque[tuple[PathPoint, float]]  # each with the length of its first step
    found: list[Special]

    def note(self, curve: Curve, special: Special) -> bool:
        """Is it new? If so, the other ways out of it join the queue."""
        if any(curve.length(known.point.y - special.point.y) < SAME_PLACE for known in self.found):
            return False
        self.found.append(special)
        for way in special.ways:  # the narrower the fork, the sooner a long step would miss its prong
            angle = min(curve.length(way.tangent - sign * special.point.tangent) for sign in (1, -1))
            self.waiting.append((way, RADIUS * min(1.0, max(3 * angle, 0.01))))
        return True

    def pass_through(self, curve: Curve, point: PathPoint) -> bool:
        """A branch has come to a known branch point. Is the way straight on still untaken?"""
        self.strike(curve, point.reversed())
        return self.strike(curve, point)

    def strike(self, curve: Curve, way: PathPoint) -> bool:
        """Take this way out off the queue, if it is there."""
        way = curve.measured(way)
        for place, other in enumerate(curve.measured(waiting) for waiting, _ in self.waiting):
            is_here = curve.length(other.y - way.y) < SAME_PLACE
            if is_here and curve.length(other.tangent - way.tangent) < 0.1:
                del self.waiting[place]
                return True
        return False


ARCLENGTH = Method(
    name="arclength",
    title="Arclength continuation",
    solve=arclength,
    takes=VariedEquations,
    options=(LONGEST_STEP,),
    max_steps=5000,
    pseudocode=(
        Line("begin", "for the start and each new branch:"),
        Line("predict", "predict: step along the tangent", 1),
        Line("correct", "correct: Newton, across it", 1),
        Line("check", "locate folds and branch points", 1),
        Line("stop", "until all have closed or left"),
    ),
    explanation=Explanation(
        idea="As a constant $a$ moves, the solutions of $F(x, a) = 0$ trace curves. The method steps by distance along "
        "the curve and treats $a$ as one more unknown, so a fold is a bend like any other. Where another curve "
        "crosses, it notes the place and that curve's direction, and comes back to follow it.",
        guarantee="Every accepted point solves the equations. A fold or a simple branch point changes the sign of a "
        "determinant, and is then located to about eight digits or more.",
        failure="It never sees a branch that is not joined to the start, and may take two branch points that are very "
        "close for one. At a jump of $F$, or the edge of its domain, a branch breaks off.",
        reference="H. B. Keller, Numerical solution of bifurcation and nonlinear eigenvalue problems (1977); G. Moore, "
        "The numerical treatment of non-trivial bifurcation points (1980).",
    ),
)
