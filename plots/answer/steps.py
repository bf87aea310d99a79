"""The table of steps. That of a long run keeps its two ends, so that it costs a page next to nothing."""

from plots.answer.cells import Table, cell, cells, outwards
from solvers.common.wording import counted
from solvers.core.result import Result
from solvers.problems import Equations, Inequalities
from solvers.problems.mixtures.mixture import Mixture

MOST_ROWS = 200
MOST_UNKNOWNS = 8


def steps_table(result: Result) -> Table:
    problem, steps, sense = result.problem, result.steps, result.problem.sense
    count, half = len(steps), MOST_ROWS // 2
    shown = range(count) if count <= MOST_ROWS else [*range(half), *range(count - half, count)]
    has_points = all(steps[k].x.shape == (problem.size,) for k in shown)
    names = problem.variables[:MOST_UNKNOWNS] if has_points else ()
    reports = [steps[k].report() for k in shown]
    further = [key for key in ("t", "branch", "epsilon", "radius") if any(each.get(key) for each in reports)]
    has_bounds = result.ending.claims_stand and any(steps[k].bound is not None for k in shown)
    rows = []
    for k, report in zip(shown, reports, strict=True):
        step = steps[k]
        bound = "" if step.bound is None or not cell(step.bound) else outwards(sense * step.bound, sense > 0)
        point, extras = cells(step.x[: len(names)].tolist()), cells(map(report.get, further))
        rows.append([str(k), *point, cell(sense * step.value), *[bound] * has_bounds, *extras])
    is_residual = isinstance(problem, Equations | Mixture)
    measure = "residual" if is_residual else "violation" if isinstance(problem, Inequalities) else "value"
    t = result.experiment.get("vary", {}).get("name", "t")
    columns = ["step", *names, measure, *["bound"] * has_bounds, *(t if key == "t" else key for key in further)]
    notes = [f"The first and the last {half} of {counted(count, 'step')}."] * (count > MOST_ROWS)
    notes += [f"The first {MOST_UNKNOWNS} of {problem.size} unknowns."] * (0 < len(names) < problem.size)
    notes += ["Only real parts are shown."] * any(any(each.get("x_imag", ())) for each in reports)
    note = " ".join([*notes, "The CSV file of the steps has everything."]) if notes else ""
    return Table("Steps", columns, rows, note, is_folded=True)
