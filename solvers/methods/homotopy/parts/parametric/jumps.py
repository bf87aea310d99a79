"""Where F jumps. A step across a jump lands on another branch, however near that is."""

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function
from solvers.formula.intervals import enclose
from solvers.problems import Equations

PIECES = 32
LEVELS = 9  # of subdivision, down to 32⁻⁹ of a step
MOST_SUSPECTS = 16


def may_jump(problem: Equations) -> list[Function]:
    """The equations that are not proved continuous everywhere."""
    far = np.full((1, len(problem.functions[0].variables)), 1e100)
    kinds = ("less", "equal", "floor", "choose", "divide", "power", "odd_power", "tan")
    suspects = [each for each in problem.functions if each.kinds.intersection(kinds)]
    return [each for each in suspects if not enclose(each, -far, far).continuous[0]]


def first_jump(functions: list[Function], start: Vector, end: Vector) -> float | None:
    """The fraction of the straight way from `start` to `end` at which one of the functions jumps, if one does."""
    return min((at for each in functions if (at := _jump_of(each, start, end)) is not None), default=None)


def _jump_of(function: Function, start: Vector, end: Vector) -> float | None:
    """Intervals find the pieces on which it may jump. It does jump if its change does not shrink with the piece."""

    def along(fractions: Vector) -> Matrix:
        return start + np.clip(fractions, 0, 1)[:, None] * (end - start)

    def change_over(lefts: Vector, width: float) -> Vector:
        return abs(function.values(*along(lefts + width).T) - function.values(*along(lefts).T))

    lefts, changes, at = np.zeros(1), [0.0], 0.0
    for level in range(LEVELS + 1):
        width = float(PIECES) ** -level
        first, last = along(lefts), along(lefts + width)
        lefts = lefts[~enclose(function, np.minimum(first, last), np.maximum(first, last)).continuous]
        if not len(lefts):
            return None
        change = change_over(lefts, width)  # there may be no value at the very jump, as for |x|/x
        change = np.where(np.isnan(change), change_over(lefts - width / 3, 5 * width / 3), change)
        if level and np.isnan(change).any():
            break
        suspects = np.sort(np.argsort(-np.nan_to_num(change), kind="stable")[:MOST_SUSPECTS])
        changes.append(float(np.nan_to_num(change).max()))
        at = float(lefts[np.argmax(change > changes[-1] / 1e3)])
        lefts = (lefts[suspects, None] + width / PIECES * np.arange(PIECES)).ravel()
    is_jump = len(changes) > 3 and changes[-1] > max(
        0.7 * changes[-2], 1e-9 * changes[1] + 1e-13 * _size(function, start)
    )
    return at if is_jump else None


def _size(function: Function, u: Vector) -> float:
    """Of its terms, on which its rounding error depends."""
    return float(np.nan_to_num(abs(function.subgradient(u)), posinf=0) @ abs(u))
