"""When no constant can be proved: say why, show the evidence, and name a method that needs none."""

from dataclasses import dataclass, replace

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Phase, Status, Step, Steps, Trouble
from solvers.common.wording import Voice, call, number, vector
from solvers.core.method import Task
from solvers.core.oracle import no_value_at
from solvers.methods.lipschitz.parts.proofs import constant_of, modulus_of
from solvers.methods.lipschitz.parts.proofs.constant import Obstacle
from solvers.methods.lipschitz.parts.proofs.curvature import NotSmooth
from solvers.problems import Optimization

_APPROACH = 0.2 * (-0.4) ** np.arange(9)  # shares of the box: ever nearer, on alternate sides


@dataclass(frozen=True, kw_only=True)
class ChordStep(Step):
    """A value near the obstacle, and the chord to it from the one before."""

    obstacle: Vector
    previous: "ChordStep | None"

    @property
    def width(self) -> float:
        return float(abs(self.x - self.previous.x).max()) if self.previous else np.nan

    @property
    def slope(self) -> float:
        return abs(self.value - self.previous.value) / self.width if self.previous else np.nan

    def narrate(self, say: Voice) -> list[Phase]:
        answer = Phase("ask", f"{call('f', self.x)} = {say.value(self.value)}.")
        if self.previous is None:
            return [Phase("constant", f"No constant could be proved near {vector(self.obstacle)}."), answer]
        chord = f"the chord from the last point is {number(self.width, 2)} wide, and has slope {number(self.slope, 3)}"
        return [answer, Phase("constant", f"Closing in on {vector(self.obstacle)}: {chord}.")]


def show_obstacle(task: Task[Optimization], trouble: Trouble) -> Steps[ChordStep]:
    """In place of a run, close in on the place, so that the chords can be seen to steepen."""
    with task.oracle.uncounted():
        step, points = None, _approach(task.problem, trouble)
    for x in points:
        step = ChordStep(x=x, value=task.oracle.value(x), obstacle=trouble.at, previous=step)
        yield step
    return trouble


def _approach(problem: Optimization, trouble: Trouble) -> Matrix:
    """Points at which f has a value, along the axis on which their chords get steepest."""
    box, candidates = problem.bounds, []
    for direction in np.diag(box.widths):
        points = trouble.at + np.outer(_APPROACH, direction)
        points = np.array([x if box.holds(x) else box.project(2 * trouble.at - x) for x in points])
        points = points[np.isfinite(problem.objective.values(*points.T))]
        points = points[np.diff(points, axis=0, prepend=np.inf).any(axis=1)]
        rises = abs(np.diff(problem.objective.values(*points.T)))
        candidates.append((float(rises[-1:].sum()), points))
    points = max(candidates, key=lambda each: each[0])[1]
    if not len(points):  # if f has no value at the start either, the oracle says so
        return problem.start[None]
    return points if trouble.status in (Status.DIVERGED, Status.ASSUMPTION_VIOLATED) else points[:1]


def explain(obstacle: Obstacle, problem: Optimization) -> Trouble:
    if obstacle.kind == "undefined":
        return no_value_at(obstacle.at)
    at = as_read(obstacle.at, problem)
    status, finding = {
        "pole": (Status.DIVERGED, "f grows without limit near {}, so no cone stays on one side of it."),
        "jump": (Status.ASSUMPTION_VIOLATED, "f jumps near {}, and no Lipschitz constant says anything across a jump."),
        "steep": (Status.ASSUMPTION_VIOLATED, "The slope of f is unbounded near {}, so f has no Lipschitz constant."),
        "unproved": (Status.STALLED, "Interval arithmetic could not bound the slope of f near {}."),
    }[obstacle.kind]
    instead, advice = None, "Choose a box that leaves that point out."
    if obstacle.kind == "steep" and problem.size == 1 and not problem.constraints:
        instead, advice = "piyavskii-epsilon", "Piyavskii with lowered cones asks only that f be continuous."
    elif obstacle.kind == "steep":
        instead = None if problem.constraints else "direct"
        advice = "With a slack ε above 0, the outer approximations and cones on rectangles need only a continuous f."
    elif obstacle.kind != "pole" and not problem.constraints:
        instead, advice = "direct", "Choose a box that leaves that point out, or use DIRECT, which needs no constant."
    return Trouble(status, f"{finding.format(vector(at))} {advice}", at, instead=instead)


def why_no_pair(problem: Optimization, epsilon: float) -> Trouble:
    found = constant_of(problem)
    if isinstance(found, Obstacle) and found.kind in ("undefined", "pole"):
        return _with_a_guard(explain(found, problem), problem)
    if isinstance(found, Obstacle) or problem.size > 1:
        at = found.at if isinstance(found, Obstacle) else found.steepest_at
    else:
        modulus = modulus_of(problem, epsilon)
        at = modulus.nodes[[np.argmax(modulus.slopes.magnitude)]]
    at = as_read(at, problem)
    if isinstance(found, Obstacle) and found.kind == "jump":
        status, finding = Status.ASSUMPTION_VIOLATED, f"f jumps near {vector(at)}, and no K could be proved"
    elif problem.size > 1:
        status, finding = Status.STALLED, f"Near {vector(at)} the rules for sums, products and roots prove no K"
    else:
        status, finding = Status.STALLED, f"With the rounding of f near {vector(at)}, no K could be proved"
    advice = "Raise ε and the tolerance, or use DIRECT, which needs no constant."
    return Trouble(status, f"{finding} for ε = {number(epsilon)}. {advice}", at, instead="direct")


def _with_a_guard(trouble: Trouble, problem: Optimization) -> Trouble:
    """Where f lacks only one value, as 1/log|x| does, say how to supply it."""
    box, at = problem.bounds, trouble.at
    sides = [z for z in (at - 1e-9 * box.widths, at + 1e-9 * box.widths) if box.holds(z)]
    has_sides = all(np.isfinite(problem.objective.value(z)) for z in sides)
    if trouble.status is not Status.UNDEFINED or problem.size > 1 or not has_sides:
        return trouble
    guard = f"if({problem.variables[0]} == {at[0]:.12g}, limit, …)"
    return replace(trouble, message=f"{trouble.message} If f has a limit there, give it that value: {guard}.")


def not_smooth(place: NotSmooth, problem: Optimization) -> Trouble:
    if isinstance(obstacle := constant_of(problem), Obstacle):
        return explain(obstacle, problem)
    at = as_read(place.at, problem)
    instead, title = "outer-approximation", "Outer approximation"
    if problem.size == 1 and not problem.constraints:
        instead, title = "piyavskii", "Piyavskii's saw-tooth"
    message = (
        f"Parabolas need a continuous gradient, and none could be proved near {vector(at)}: look for a kink "
        f"there. {title} needs only a Lipschitz constant."
    )
    return Trouble(Status.ASSUMPTION_VIOLATED, message, at, instead=instead)


def as_read(x: Vector, problem: Optimization) -> Vector:
    """A pole that bisection has cornered at 3×10⁻¹⁴ is, to a reader, at 0."""
    return problem.bounds.project(x * (abs(x) > 1e-7 * problem.bounds.widths))
