"""How far the row that strays most drags the best fit, in each of the three norms."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plots.fitting.curve import Sheet
from plots.fitting.film import Film
from plots.geometry import joined
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.common.records import Status
from solvers.common.wording import number
from solvers.core.budget import collect
from solvers.core.method import Task
from solvers.core.oracle import Oracle
from solvers.methods.fitting.levenberg_marquardt import levenberg_marquardt
from solvers.methods.fitting.sequential_lp import sequential_lp
from solvers.problems.fitting import Fit
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.norms import NORMS

LOOKS = {
    "l2": Style("line", "model", width=2.5),
    "l1": Style("line", "best", width=2.5, dash="dash"),
    "max": Style("line", "next", width=2.5, dash="dot"),
}
WITHOUT = Style("line", "muted", width=1)
OUTLIER = Style("dots", "alarm", size=16, hollow=True)
MOST_STEPS = 30
TOLERANCE = 1e-3  # enough for a drawing
MOST_ROWS = 100  # it takes a few dozen linear programs, on every redraw


def draw_outlier(film: Film) -> None:
    misfit = film.misfit
    if (
        not film.problem.size + 2 <= len(misfit.targets) <= MOST_ROWS
        or misfit.model.has_kinks
        or film.problem.objective.penalty
        or film.problem.constraints
        or misfit.norm == "orthogonal"
    ):
        return
    found = influence(film.problem, film.best)
    if found is None:
        return
    sheet = Sheet(film, "Outlier")
    without = sheet.panel.layer("the three fits without it", WITHOUT)
    without.add(joined([sheet.curve(x) for x in found.without_it.values()]))
    for norm, x in found.with_it.items():
        pull = abs(misfit.fitted(x) - misfit.fitted(found.without_it[norm]))[found.row]
        pull = round(pull / (span := sheet.panel.axes[1].high - sheet.panel.axes[1].low), 4) * span
        sheet.panel.layer(f"{NORMS[norm].title.lower()}: pulled {number(pull, 2)}", LOOKS[norm]).add(sheet.curve(x))
    sheet.dots()
    place = sheet.along[found.row], misfit.targets[found.row]
    sheet.panel.layer("the row that strays most", OUTLIER).add(place)


class Influence(NamedTuple):
    row: int
    with_it: dict[str, Vector]  # the parameters, by norm
    without_it: dict[str, Vector]


def influence(problem: Fit, near: Vector) -> Influence | None:
    """The outlier is the row farthest from the fit in the 1-norm, which it cannot drag. None if a fit fails."""
    misfit = problem.objective
    with_it = _in_each_norm(problem, misfit, near)
    if with_it is None:
        return None
    row = int(np.argmax(abs(misfit.residuals(with_it["l1"]))))
    others = misfit.on_rows(np.delete(np.arange(len(misfit.targets)), row))
    without_it = _in_each_norm(problem, others, with_it["l1"])
    return None if without_it is None else Influence(row, with_it, without_it)


def _in_each_norm(problem: Fit, misfit: Misfit, near: Vector) -> dict[str, Vector] | None:
    fits: dict[str, Vector] = {}
    for norm, solve in (("l2", levenberg_marquardt), ("l1", sequential_lp), ("max", sequential_lp)):
        variant = replace(problem, objective=misfit.in_norm(norm), start=fits.get("l2", near))
        task = Task(variant, Oracle(variant, math.inf), TOLERANCE, np.random.default_rng(0))
        steps, ending = collect(solve(task), task.oracle, MOST_STEPS)
        if ending.status is not Status.CONVERGED:
            return None
        fits[norm] = steps[-1].x
    return fits
