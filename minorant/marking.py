"""Checking a student's steps, and grading a class's answers."""

from collections.abc import Mapping
from typing import Any

from solvers.teaching.checking.check import check_steps


def check(experiment: Mapping[str, Any], points: object) -> dict[str, Any]:
    """Whether the method could have made these points: a list, an array, or text as it was printed or written.

    >>> steps = {"minimize": "x^2", "start": [4], "method": "subgradient", "options": {"rule": "constant", "step": 1}}
    >>> check(steps, [4, 3, 4])["first_wrong_step"]
    2
    """
    return check_steps(experiment, points).to_dict()
