"""One measure of progress for every kind of problem, so that any two methods can be compared."""

from collections.abc import Mapping
from typing import Any

from solvers.common.arrays import Vector
from solvers.core.result import Result, merit
from solvers.problems import structured_class
from solvers.problems.experiment import STRUCTURED, problem_key

__all__ = ["best_so_far", "is_yes_or_no", "merit", "seeks_zero"]

MINIMISED = ("minimize", "maximize", "fit", "cluster", *STRUCTURED)


def seeks_zero(experiment: Mapping[str, Any]) -> bool:
    """Is a step's value a residual, which is known to be 0 at a solution?"""
    return problem_key(experiment) not in MINIMISED


def is_yes_or_no(experiment: Mapping[str, Any]) -> bool:
    """Then values measure no progress."""
    kind = structured_class(experiment)
    return kind is not None and kind.IS_YES_OR_NO


def best_so_far(result: Result) -> Vector:
    return result.best_values
