"""The optimum against a constant: solve at evenly spaced values, and bisect wherever it kinks or jumps between two."""

import numpy as np

from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import counted, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.homotopy.parts.parametric.changes import OptimumStep, changes_between
from solvers.methods.homotopy.parts.parametric.optima import UNBOUNDED, LocalSolver, Optimum
from solvers.problems.varied import VariedOptimization


def parametric_optimum(task: Task[VariedOptimization], points: int) -> Steps[OptimumStep]:
    sweep, start, solver = task.problem.sweep, task.problem.start, LocalSolver(task.problem, task.oracle)
    steps: list[OptimumStep] = []
    for branch, end in enumerate(sweep.ends):
        last: Optimum | None = None
        pace = 0.0  # how far the optimum moved in the last step
        for t in np.linspace(sweep.begin, end, max(2, round(points * abs(end - sweep.begin) / sweep.width))).tolist():
            starts = solver.starts(t)  # the local minima of a sample
            continued = solver.descend(last.x if last else start, t)
            found = [solver.descend(x, t) for x in starts if solver.is_elsewhere(x, continued)]
            best, others = solver.best_of([continued, *found])
            if best.value == -np.inf or solver.distance(best.x, start) > UNBOUNDED:
                message = f"With {sweep.name} = {number(t)} the search runs off to {vector(best.x)}: f seems unbounded."
                return Ending(Status.DIVERGED, f"{message} Give a box, or narrow the range.")
            changes = changes_between(solver, last, best, pace, task.tolerance * sweep.width) if last else []
            steps.append(OptimumStep.of(best, sweep.name, branch, others, changes))
            yield steps[-1]
            last, pace = best, solver.distance(last.x, best.x) if last and not changes else 0.0
    return _summary(steps, sweep.name)


def _summary(steps: list[OptimumStep], name: str) -> Ending:
    if gaps := [step.t for step in steps if step.value == np.inf]:
        values = f"{counted(len(gaps), 'value')} of {name}, from {number(min(gaps))} to {number(max(gaps))}"
        status = Status.INFEASIBLE if len(gaps) == len(steps) else Status.STALLED
        return Ending(status, f"No feasible point was found for {values}. Narrow the range.")
    kinds = [change.kind for step in steps for change in step.changes]
    found = f"{counted(kinds.count('kink'), 'kink')} and {counted(kinds.count('jump'), 'jump')}"
    return Ending(Status.CONVERGED, f"The range is crossed, with {found}. Each optimum is the best found, not proved.")


PARAMETRIC_OPTIMUM = Method(
    name="parametric-optimum",
    title="Parametric optimum",
    solve=parametric_optimum,
    takes=VariedOptimization,
    options=(Number("points", "Values", "How many values of the constant.", 41, above=1, below=2001, whole=True),),
    tolerance=1e-8,
    tolerance_on="ratio",
    max_steps=2002,
    pseudocode=(
        Line("begin", "for each value of the constant:"),
        Line("solve", "descend from the last x, and others", 1),
        Line("locate", "bisect for a kink or a jump", 1),
        Line("stop", "until the range is crossed"),
    ),
    explanation=Explanation(
        idea="As a constant moves, the optimal point moves smoothly for as long as the same bounds, constraints and "
        "kinks are active. Where those change its path has a kink; where another valley becomes the deepest it jumps, "
        "and the optimal value has a kink. At each value the method descends from the last optimum and from the "
        "local minima of a sample.",
        guarantee="If $f$ is continuous and the feasible set is compact and does not move, the optimal value is "
        "continuous in the constant, even where the optimal point jumps.",
        failure="Each optimum is the best that local searches found: a narrow valley can be missed. So can a change "
        "that is undone before the next value.",
        reference="J. Guddat, F. Guerra Vazquez and H. Th. Jongen, Parametric Optimization: Singularities, "
        "Pathfollowing and Jumps (1990).",
    ),
)
