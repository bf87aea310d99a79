"""The optimum against a constant: solve at evenly spaced values, and bisect wherever it kinks or jumps between two."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import counted, listed, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Flag, Number
from solvers.methods.homotopy.parts.linear_algebra import tidy
from solvers.methods.homotopy.parts.parametric.best_value import seek_best
from solvers.methods.homotopy.parts.parametric.changes import OptimumStep, changes_between, new_among, prices_beside
from solvers.methods.homotopy.parts.parametric.optima import UNBOUNDED, LocalSolver, Optimum
from solvers.methods.homotopy.parts.parametric.prices import Prices
from solvers.methods.homotopy.parts.parametric.regions import with_regions
from solvers.problems.varied import VariedOptimization


def parametric_optimum(task: Task[VariedOptimization], points: int, best: bool) -> Steps[OptimumStep]:
    sweep, start, solver = task.problem.sweep, task.problem.start, LocalSolver(task.problem, task.oracle)
    steps: list[OptimumStep] = []
    for branch, end in enumerate(sweep.ends):
        last: Optimum | None = None
        pace = 0.0  # how far the optimum moved in the last step
        for t in np.linspace(sweep.begin, end, max(2, round(points * abs(end - sweep.begin) / sweep.width))).tolist():
            starts = solver.starts(t)  # the local minima of a sample
            continued = solver.descend(last.x if last else start, t)
            found = [solver.descend(x, t) for x in starts if solver.is_elsewhere(x, continued)]
            optimum, others = solver.best_of([continued, *found])
            if optimum.value == -np.inf or solver.distance(optimum.x, start) > UNBOUNDED:
                # A search can run off along some constraints while it breaks the others.
                value = -np.inf if optimum.value < np.inf or solver.has_feasible_point(t) else np.inf
                steps.append(OptimumStep.of(replace(optimum, value=value), sweep, branch, (), [], Prices()))
                yield steps[-1]
                last, pace = None, 0.0
                continue
            changes = changes_between(solver, last, optimum, pace, task.tolerance * sweep.width) if last else []
            prices, changes = prices_beside(solver, optimum, changes), new_among(changes, steps, sweep)
            steps.append(OptimumStep.of(optimum, sweep, branch, others, changes, prices))
            yield steps[-1]
            last, pace = optimum, solver.distance(last.x, optimum.x) if last and not changes else 0.0
    is_empty = all(step.value == np.inf for step in steps)
    ending = _none_feasible(solver, len(steps)) if is_empty else _summary(steps, sweep.name)
    ending = with_regions(solver, steps, ending.status, ending.message)
    if best and not is_empty and ending.status is not Status.DIVERGED:
        optimum = yield from seek_best(solver, steps)
        news = f"The best {sweep.name} found is {number(tidy(optimum.t, 1e6 * sweep.width), 6)}."
        return replace(ending, message=f"{ending.message} {news}")
    return ending


def _none_feasible(solver: LocalSolver, count: int) -> Ending:
    name = solver.problem.sweep.name
    message = f"No feasible point was found for any of the {count} values of {name}"
    if found := solver.feasible_anywhere():
        advice = f"but there is one between them, at {name} = {number(found.t, 6)}. Narrow the range round that."
        return Ending(Status.STALLED, f"{message}, {advice}")
    return Ending(Status.INFEASIBLE, f"{message}. Check the constraints, the box and where f has a value.")


def _stretches(steps: list[OptimumStep], name: str, value: float) -> str:
    """Where the optimal value is this, in words; empty if nowhere."""
    runs = groupby(sorted(steps, key=lambda step: step.t), lambda step: step.value == value)
    if not (gaps := [sorted({step.t for step in run}) for is_gap, run in runs if is_gap]):
        return ""
    spans = [f"from {number(t[0])} to {number(t[-1])}" if t[-1] > t[0] else f"at {number(t[0])}" for t in gaps]
    return f"{counted(sum(map(len, gaps)), 'value')} of {name}, {listed(spans[:3] + ['elsewhere'] * len(spans[3:4]))}"


def _summary(steps: list[OptimumStep], name: str) -> Ending:
    empty = (where := _stretches(steps, name, np.inf)) and f"No feasible point was found for {where}. "
    if where := _stretches(steps, name, -np.inf):
        return Ending(Status.DIVERGED, f"{empty}f seems unbounded for {where}. Give a box, or narrow the range.")
    if empty:
        return Ending(Status.STALLED, f"{empty}Narrow the range.")
    kinds = [change.kind for step in steps for change in step.changes]
    found = f"{counted(kinds.count('kink'), 'kink')} and {counted(kinds.count('jump'), 'jump')} of the optimum"
    return Ending(Status.CONVERGED, f"The range is crossed, with {found}. Each optimum is the best found, not proved.")


PARAMETRIC_OPTIMUM = Method(
    name="parametric-optimum",
    title="Parametric optimum",
    solve=parametric_optimum,
    takes=VariedOptimization,
    options=(
        Number("points", "Values", "How many values of the constant.", 41, above=1, below=2001, whole=True),
        Flag(
            "best",
            "Seek the best constant",
            "Then search for the value with the best optimum of all.",
            False,
            words=("", "seeking the best"),
        ),
    ),
    tolerance=1e-8,
    tolerance_on="ratio",
    max_steps=2050,
    pseudocode=(
        Line("begin", "for each value of the constant:"),
        Line("solve", "descend from the last x, and others", 1),
        Line("locate", "bisect for a kink or a jump", 1),
        Line("stop", "until the range is crossed"),
        Line("seek", "if asked, bisect on the slope ∂L/∂a"),
    ),
    explanation=Explanation(
        idea="As a constant moves, the optimal point moves smoothly for as long as the same bounds, constraints and "
        "kinks are active. Where those change its path has a kink; where another valley becomes the deepest it jumps, "
        "and the optimal value has a kink. At each value the method descends from the last optimum and from the local "
        "minima of a sample. The optimal value's slope is that of the Lagrangian $L = f + \\sum \\lambda_i c_i$ in the "
        "constant alone. So if the constant is the limit of a constraint, the slope is its multiplier, the shadow "
        "price.",
        guarantee="In a region of stability the feasible set moves continuously. If it is also compact and $f$ is "
        "continuous, the optimal value is continuous there, even where the optimal point jumps.",
        failure="Each optimum is the best that local searches found: a narrow valley can be missed. So can a change "
        "that is undone before the next value, and a jump of the feasible set that no probe sees.",
        reference="J. Guddat, F. Guerra Vazquez and H. Th. Jongen, Parametric Optimization: Singularities, "
        "Pathfollowing and Jumps (1990).",
    ),
)
