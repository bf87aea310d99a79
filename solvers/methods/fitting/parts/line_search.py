"""The loop that two methods share: head for the bottom of a quadratic model, and shorten the step until f falls."""

import numpy as np

from solvers.common.records import Steps
from solvers.common.wording import counted
from solvers.core.method import Task
from solvers.methods.fitting.parts.linearization import (
    linearize,
    linearize_if_possible,
    residuals_at,
    stuck,
    sum_of_squares,
    verdict,
    within_box,
)
from solvers.methods.fitting.parts.steps import FitStep, Trial
from solvers.methods.fitting.parts.trust_region import GAUSS_NEWTON, WORTH_TAKING, Believe
from solvers.problems.fitting import Fit

MOST_HALVINGS = 30


def search_along_lines(task: Task[Fit], believe: Believe | None = None, damped: bool = True) -> Steps[FitStep]:
    here = linearize(task, task.problem.start, residuals_at(task, task.problem.start))
    model, name = here.gauss_newton, GAUSS_NEWTON
    while not (ending := verdict(task, here)):
        whole = model.move(model.bottom)
        for halvings in range(MOST_HALVINGS):
            x = within_box(task, here.x + whole / 2**halvings)
            residuals = residuals_at(task, x)
            value = sum_of_squares(residuals)
            promised = -2 * float(here.gradient @ (x - here.x))  # by the slope alone
            is_lower = 0 < WORTH_TAKING * promised < here.value - value
            there = linearize_if_possible(task, x, residuals, here) if is_lower else None
            if there or not damped or np.array_equal(x, here.x):
                break
        if (damped and not there) or np.array_equal(x, here.x):
            if name == GAUSS_NEWTON:
                ending = stuck(task, f"After {counted(halvings, 'halving')}, the step still does not lower f")
                break
            model, name = here.gauss_newton, GAUSS_NEWTON  # what was learnt has led nowhere
            continue

        trial = Trial(
            model,
            name,
            _reason(halvings, is_cut=bool(np.any(x != here.x + whole / 2**halvings))),
            x,
            value,
            expected=here.value - model.gain(x - here.x),
            accepted=True,
            outcome="lower, so move" if value < here.value else "no better, but a full step is taken anyway",
            route=np.array([here.x, here.x + whole]) if halvings else None,
            route_name="the full step",
        )
        yield FitStep(x=here.x, value=here.value, cosine=here.cosine, trial=trial)

        before, here = here, there or linearize(task, x, residuals, here)
        model, name = believe(before, here) if believe else (here.gauss_newton, GAUSS_NEWTON)
    yield FitStep(x=here.x, value=here.value, cosine=here.cosine)
    return ending


def _reason(halvings: int, is_cut: bool) -> str:
    box = ", or as near as the box allows" * is_cut
    if not halvings:
        return f"Go all the way to the bottom{box}"
    return f"The full step fails; after {counted(halvings, 'halving')} it reaches a lower point{box}"
