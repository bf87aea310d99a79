"""The one point that a run returns: the best point, a root, or a fit's parameters."""

import math
from typing import Any

import numpy as np

from plots.answer.cells import DIGITS, Table, cell, cells, complex_cell, outwards
from solvers.common.records import Compromise, Status
from solvers.core.result import Result
from solvers.problems import Inequalities, Optimization, Problem
from solvers.problems.fitting import Fit

Summary = dict[str, Any]


def optimum_tables(result: Result, found: Summary) -> list[Table]:
    problem = result.problem
    assert isinstance(problem, Optimization)
    if found["x"] is None:
        return last_point(result, found)
    texts = _faithful(problem, found["x"])
    rows = [[name, text] for name, text in zip(problem.variables, texts, strict=True)]
    if not isinstance(problem, Fit):
        note = "" if result.ending.status is Status.CONVERGED else "The run did not converge: there may be better."
        return [Table("Best point", [], [*rows, ["value", cell(found["value"])], *bound_rows(problem, found)], note)]
    misfit = Table("Misfit", [], [[problem.norm.quantity, cell(found["value"])], *bound_rows(problem, found)])
    if "residuals" in found:
        residuals = [[str(k), cell(each, 4)] for k, each in enumerate(found["residuals"], start=1)]
        title = "Least-squares compromise" if isinstance(result.ending, Compromise) else "Best point"
        point = Table("Solution", [], rows) if found["solutions"] else Table(title, [], rows, "It is not a solution.")
        return [
            point,
            misfit,
            Table("Residuals", ["equation", "left − right"], residuals, is_folded=len(residuals) > 12),
        ]
    if (errors := found.get("standard_errors")) is None:
        return [Table("Parameters", [], rows, "Standard errors are given for plain least squares only."), misfit]
    note = "Standard errors assume independent errors of one size."
    if result.ending.status is not Status.CONVERGED:
        note = "The run did not converge, so there are no standard errors."
    elif None in errors:
        note += " There is none for a parameter that is at a limit, or that the data do not determine."
    rows = [[*row, cell(error, 4)] for row, error in zip(rows, errors, strict=True)]
    return [Table("Parameters", ["parameter", "value", "standard error"], rows, note), misfit]


def _faithful(problem: Optimization, x: list[float]) -> list[str]:
    """With so many digits that the point as printed is feasible, and has the value as printed."""
    value = problem.objective.value(np.array(x))
    for digits in (DIGITS, 13):
        printed = np.array([float(text or "nan") for text in cells(x, digits)])
        change = abs(problem.objective.value(printed) - value)
        if change <= 1e-9 * max(abs(value), min(problem.scale.value, 1)) and problem.is_feasible(printed):
            return cells(x, digits)
    return [repr(entry) for entry in x]


def bound_rows(problem: Problem, found: Summary) -> list[list[str]]:
    if (bound := found["bound"]) is None:
        return []
    rows = [[f"{problem.voice['lower']} bound ({found['bound_kind']})", outwards(bound, problem.sense > 0)]]
    gap = math.inf if found["value"] is None else problem.sense * (found["value"] - bound)
    return rows + ([["gap", outwards(gap, is_lower=False, digits=2)]] if 0 <= gap < math.inf else [])


def last_point(result: Result, found: Summary) -> list[Table]:
    """Where a run ended that returns no point."""
    problem = result.problem
    if not result.steps or result.steps[-1].x.shape != (problem.size,):
        return []
    last = result.steps[-1]
    rows = [[name, cell(entry)] for name, entry in zip(problem.variables, last.x, strict=True)]
    if not isinstance(problem, Optimization):
        return [Table("Last point", [], rows, "It is not a solution.")]
    rows.append(["value", cell(problem.sense * last.value)])
    if problem.constraints:
        rows.append(["largest violation", cell(problem.violation(last.x), 3)])
    note = "No feasible point with a value was found, so this is no answer."
    return [Table("Last point", [], rows + bound_rows(problem, found), note)]


def solution_tables(result: Result, found: Summary) -> list[Table]:
    """Of equations or inequalities."""
    if found["x"] is None:
        return last_point(result, found)
    problem, is_solved = result.problem, result.ending.status is Status.CONVERGED
    imaginary = found.get("x_imag") or [0.0] * len(found["x"])
    rows = [[name, complex_cell(*z)] for name, *z in zip(problem.variables, found["x"], imaginary, strict=False)]
    if "vary" in result.experiment:
        measure = "residual" if "solve" in result.experiment else "value"
        t = next(step for step in result.steps[::-1] if getattr(step, "is_answer", True)).report().get("t")
        rows = [[result.experiment["vary"]["name"], cell(t)], *rows]
        return [
            Table("Point reached", [], [*rows, [measure, cell(found["value"], 3 if measure == "residual" else 10)]])
        ]
    rows.append(["largest violation" if isinstance(problem, Inequalities) else "residual", cell(found["value"], 3)])
    return [Table("Solution", [], rows) if is_solved else Table("Last point", [], rows, "The run did not converge.")]
