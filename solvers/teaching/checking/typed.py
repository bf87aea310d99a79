"""The points that a student gives, and how exactly their digits state them."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError
from solvers.common.readers import LARGEST_COORDINATE, read_list, read_number
from solvers.common.wording import TRUSTED_DIGITS, vector
from solvers.core.result import Result
from solvers.methods.own.parts.points import points_in
from solvers.problems import Equations, Optimization
from solvers.teaching.checking.written import as_table

MOST_POINTS = 5000
ROUNDED = 0.51  # of a unit: a number with fewer decimals than the others may be rounded, but not cut off
DECIMAL = re.compile(r"(?<![\w.])[0-9]*\.[0-9]+(?:[eE][-+]?[0-9]{1,3})?")


@dataclass(frozen=True)
class Typed:
    points: Matrix  # a row for each step
    units: Matrix  # of the last digit of each number
    digits: int  # that most of the numbers have

    def allowance(self, k: int, origin: Vector) -> Vector:
        """How far a right point may be from this one: it may be cut off, and so may the factors of the move."""
        x = self.points[k]
        move = float(abs(x - origin).max())
        arithmetic = np.minimum(1e-6 * abs(x), 1e-3 * move) + 1e-6 * move + 1e-13 * abs(x) + 1e-300
        return 0.99 * self.units[k] + arithmetic + (self.digits > 2) * 5 * 10.0**-self.digits * move

    def rows(self, order: list[int]) -> "Typed":
        return Typed(self.points[order], self.units[order], self.digits)

    def after(self, start: Vector) -> "Typed":
        return Typed(np.vstack([start, self.points]), np.vstack([0 * start, self.units]), self.digits)


def read_typed(given: Any, run: Result, notices: list[str]) -> Typed:
    problem, size = run.problem, run.steps[0].x.size
    names = problem.variables if problem.size == size else [f"x{i + 1}" for i in range(size)]

    def value(x: Vector) -> float:
        if isinstance(problem, Optimization) and problem.size == size:
            return problem.sense * problem.objective.value(x)
        return float(np.linalg.norm(problem.residual(x))) if isinstance(problem, Equations) else np.nan

    given = _plain(given)
    text = as_table(given, names) if isinstance(given, str) else ""
    points = points_in(text if isinstance(given, str) else given, names, value, notices)
    if len(points) > MOST_POINTS:
        raise InputError(f"There are {len(points):,} points; the limit is {MOST_POINTS:,}.")
    for place, x in enumerate(points, start=1):
        if not (abs(x) <= LARGEST_COORDINATE).all():
            raise InputError(f"Point {place:,}, {vector(x)}, lacks a number or has too large a one. Stop before it.")
    return Typed(points, *_precision(points, text))


def _plain(given: Any) -> str | list[list[float]]:
    if not isinstance(given, str):
        rows = read_list(given, "The points", "[[3, 3], [2, 0]]", MOST_POINTS)
        given = [
            [read_number(entry, "Each entry of the points") for entry in np.array(row, dtype=object, ndmin=1).flat]
            for row in rows
        ]
    if not (given.strip() if isinstance(given, str) else given and all(given)):
        raise InputError("Give your points, one on each line, beginning with the start.")
    return given


def _precision(points: Matrix, text: str) -> tuple[Matrix, int]:
    """Trailing zeros are often left out, so a short number is taken to have the decimals, or digits, that are usual."""
    spelt = {float(token): token for token in sorted(DECIMAL.findall(text), key=len)}
    numbers = [Decimal(spelt.get(x) or f"{x:.{TRUSTED_DIGITS}g}") for x in abs(points).ravel().tolist()]
    last = np.array([min(int(each.as_tuple().exponent), 0) for each in numbers]).reshape(points.shape)
    first = np.array([each.adjusted() if each else -400 for each in numbers]).reshape(points.shape)
    counts = np.maximum(first - last + 1, 0)
    has_decimals = (last < 0) & (np.arange(len(points)) >= min(1, len(points) - 1))[:, None]  # the start was given
    if not has_decimals.any():  # whole numbers are taken to be right to two digits at least
        usual, digits = np.full(points.shape, 0.05 if abs(points).max() < 10 else 0.5), 2
    else:
        decimals, digits = (int(np.quantile(each[has_decimals], 0.7, method="higher")) for each in (-last, counts))
        usual = np.maximum(10.0**-decimals, ROUNDED * 10.0 ** np.minimum(first - max(digits, 2) + 1, 0))
    own = 10.0**last
    return np.where((counts > 1) & (last < 0), np.clip(usual, ROUNDED * own, own), np.minimum(usual, own)), digits
