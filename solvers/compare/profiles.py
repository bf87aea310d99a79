"""Performance profiles (Dolan and Moré, 2002) and data profiles (Moré and Wild, 2009), over published problems."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.compare.entries import Entry
from solvers.compare.merit import seeks_zero
from solvers.compare.outcome import Outcome
from solvers.problems.published import Published

MOST_STEPS = 2000
MOST_SECONDS = 1.0


def trial(problem: Published, entry: Entry, accuracy: float, least_scale: float = 1.0) -> dict[str, Any]:
    """The experiment, whose goal is the value that counts as solving it. The tolerance is too fine to stop it first."""
    slack = accuracy * max(least_scale, abs(problem.optimum))
    goal = problem.optimum + (-slack if "maximize" in problem.experiment else slack)
    budget = {"tolerance": slack / 1000, "max_steps": MOST_STEPS, "max_seconds": MOST_SECONDS}
    known = {} if seeks_zero(problem.experiment) else {"optimum": problem.optimum}
    return {**problem.experiment, **budget, **entry, **known, "goal": goal}


def replay(experiment: Mapping[str, Any], outcome: Outcome) -> dict[str, Any]:
    """The same run, on any machine: it ends as it did in the profile."""
    steps = {"max_steps": max(outcome.steps, 1)} if outcome.was_hurried else {}
    return {key: value for key, value in experiment.items() if key != "max_seconds"} | steps


def costs_of(outcomes: Sequence[Sequence[Outcome]]) -> Matrix:
    """Oracle calls, with a row for each problem and a column for each method; infinite where it was not solved."""
    return np.array([[max(each.calls, 1) if each.reached else np.inf for each in row] for row in outcomes])


def performance_ratios(costs: Matrix) -> Matrix:
    """Each cost over the least for its problem."""
    least = costs.min(axis=1, keepdims=True)
    return costs / np.where(np.isfinite(least), least, 1)


def simplex_gradients(costs: Matrix, sizes: Vector) -> Matrix:
    """Each cost in units of n + 1 calls: what one gradient costs by finite differences."""
    return costs / (sizes[:, None] + 1)


def profile(measures: Vector) -> Matrix:
    """The corners (τ, share of the problems whose measure is at most τ) at which one method's profile rises."""
    levels = np.unique(measures[np.isfinite(measures)])
    return np.column_stack([levels, (measures[:, None] <= levels).mean(axis=0)])
