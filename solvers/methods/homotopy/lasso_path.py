"""The lasso's path: the minimiser of a quadratic plus sizes, exactly, as their weight varies.

It is straight between knots, where an entry reaches 0 or leaves it. `solvers/numerics/lasso.py` finds each knot.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Status, Step, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.formula.arrays.function import function_of
from solvers.formula.summands import LINEAR, Summands
from solvers.methods.homotopy.lasso_fit import a_lasso_fit, lasso_fit
from solvers.numerics.lasso import Knot, Lasso
from solvers.numerics.split import split_of
from solvers.problems.equations import SolvingStep
from solvers.problems.fitting import Fit
from solvers.problems.varied import VariedOptimization

GENERAL = "parametric-optimum"
FORM = "needs a convex quadratic plus sizes of single unknowns, as in norm(A x - b)^2/2 + t norm(x, 1)"


def lasso_path(task: Task[VariedOptimization]) -> Steps["KnotStep"]:
    problem, sweep, knots = task.problem, task.problem.sweep, 0
    with task.oracle.uncounted():
        found = read_lasso(problem)
    assert not isinstance(found, str)
    lasso, centres = found
    value, start = task.oracle.counted(problem.joint.objective.value, "value"), lasso.solved_at(sweep.begin)
    for branch, end in enumerate(sweep.ends):
        for knot in (start, *lasso.path(start, end)):
            x, where = centres + knot.x, f"At {sweep.name} = {number(knot.t)}"
            if not lasso.is_optimal(knot.x, knot.t):
                reason = "f has no minimum there, or it is not unique, or rounding hides it"
                return Ending(Status.STALLED, f"{where} the path fails its check: {reason}.", instead=GENERAL)
            if not problem.held.is_in_box(x):
                return Ending(Status.STALLED, f"{where} the path is outside the box. Switch that off.", instead=GENERAL)
            name, knots = (
                None if knot.entry is None else problem.variables[knot.entry],
                knots + (knot.entry is not None),
            )
            pulls, fx = lasso.pulls(knot.x, knot.t), value([*x, knot.t])
            yield KnotStep(
                x=x, value=fx, knot=knot, name=sweep.name, entry=name, pulls=pulls, branch=branch, is_answer=not branch
            )
        if knot.t != end:
            return Ending(Status.STALLED, f"{where} ties in the data make the path cycle.", instead=GENERAL)
    checked = "The conditions of optimality hold at each, and so on the straight lines between."
    return Ending(Status.CONVERGED, f"The range is crossed, with {counted(knots, 'knot')}. {checked}")


class Reading(NamedTuple):
    lasso: Lasso  # in x − centres
    centres: Vector


def read_lasso(problem: VariedOptimization) -> Reading | str:
    """Or why it is none. The constant may be in the weights and in the linear term, and only linearly."""
    f, name, sweep = problem.held.objective, problem.sweep.name, problem.sweep
    if problem.held.constraints:
        return "takes no constraints"
    others = {key: each for key, each in f.constants.items() if key != name}
    if Summands(problem.joint.variables, others, (*LINEAR, "abs", "max", "min")).degree(f.expression) > 2:
        return FORM
    # A weight may be 0 at an end of the range, where its term would not be seen. So two inner values are read.
    values = sweep.low + sweep.width * np.array([0.25, 0.75])
    splits = [split_of(function_of(f.expression, f.variables, f.constants | {name: t})) for t in values.tolist()]
    sizes = [each.sizes for each in splits if not each.obstacle and each.sizes]
    hessian, curvatures = splits[0].hessian, splits[0].curvatures
    if len(sizes) < 2 or hessian is None or curvatures is None or curvatures[0] < -1e-12 * curvatures[-1]:
        return FORM
    if not np.array_equal(centres := sizes[0][1], sizes[1][1]):
        return f"needs kinks that stay where they are as {name} varies"

    def through(first: Vector, second: Vector) -> Vector:
        rate = (second - first) / (values[1] - values[0])
        at_zero = first - values[0] * rate
        return np.array([np.where(abs(at_zero) <= 1e-14 * abs(first), 0, at_zero), rate])

    weights = through(sizes[0][0], sizes[1][0])
    if (np.array([[1, sweep.low], [1, sweep.high]]) @ weights < -1e-14 * abs(weights[0])).any():
        return f"needs weights that are at least 0 for every {name} in the range"
    return Reading(Lasso(hessian, through(*(each.smooth.subgradient(centres) for each in splits)), weights), centres)


def _on_either(task: Task[Any]) -> Steps[Step]:
    return (lasso_fit if isinstance(task.problem, Fit) else lasso_path)(task)


def a_lasso(problem: VariedOptimization | Fit) -> str | None:
    if isinstance(problem, Fit):
        return a_lasso_fit(problem)
    return found if isinstance(found := read_lasso(problem), str) else None


@dataclass(frozen=True, kw_only=True)
class KnotStep(SolvingStep):
    knot: Knot
    name: str  # of the constant
    entry: str | None  # the unknown that joins or leaves
    pulls: Vector  # −∇s
    branch: int

    def report(self) -> dict[str, Any]:
        return {"t": self.knot.t, "branch": self.branch}

    def special_points(self) -> list[dict[str, Any]]:
        return [{"kind": "kink", "x": self.x, "t": self.knot.t, "value": self.value}] if self.entry else []

    def narrate(self, say: Voice) -> list[Phase]:
        where, entry = f"{self.name} = {number(self.knot.t)}", self.knot.entry
        free = f"{np.count_nonzero(self.knot.x)} of {len(self.x)} unknowns off their kinks"
        reached = Phase("line", f"At {where} the {say['minimum']} is {say.value(self.value)}, with {free}.")
        if entry is None:
            return [reached]
        if self.knot.signs[entry]:
            return [reached, Phase("knot", f"The pull on {self.entry} has grown to its weight, so it starts to move.")]
        return [reached, Phase("knot", f"{self.entry} has reached {number(self.x[entry])}, and is held there.")]


LASSO_PATH = Method(
    name="lasso-path",
    title="Lasso path",
    solve=_on_either,
    takes=VariedOptimization,
    needs=(a_lasso,),
    tolerance_on="ratio",
    pseudocode=(
        Line("repeat", "from the first minimiser, repeat"),
        Line("line", "go straight on to the next knot", 1),
        Line("knot", "hold an entry at 0, or free one", 1),
        Line("stop", "until the range is crossed"),
    ),
    explanation=Explanation(
        idea="The smooth part pulls on each entry, and its size $\\lambda|x_i|$ holds it at 0 until the pull exceeds "
        "$\\lambda$. While the same entries are held, the others solve linear equations, so they move along straight "
        "lines. Only the knots, where an entry is freed or caught, need be found.",
        guarantee="The path is exact, up to rounding: the conditions of optimality are checked at every knot, and they "
        "are linear in between. There are usually about as many knots as unknowns.",
        failure="Contrived data in $n$ unknowns have $(3^n + 1)/2$ pieces. If columns repeat, the minimiser is not "
        "unique, and this is one of many paths.",
        reference="M. R. Osborne, B. Presnell and B. A. Turlach, IMA Journal of Numerical Analysis 20 (2000); "
        "B. Efron, T. Hastie, I. Johnstone and R. Tibshirani, Annals of Statistics 32 (2004).",
    ),
)
