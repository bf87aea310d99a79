"""A function that has values and slopes, but no formula."""

from collections.abc import Callable, Sequence
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.formula.arrays.function import TooLong
from solvers.formula.function import Function, Point
from solvers.formula.python.calls import BUDGET
from solvers.formula.python.sketch import sketched
from solvers.formula.python.source import Source

COST = 5000  # it may be slow, so searches that are limited by count take it for a long formula


class NoFormula(TooLong):
    """Something reads the formula, and there is none."""

    def __init__(self, operations: int = 0) -> None:
        super().__init__(operations)
        self.reason = "reads the formula, and a Python function has none"


class BlackBox(Function):
    def __init__(
        self,
        source: Source,
        variables: Sequence[str],
        value: Callable[[Vector], float],
        slope: Callable[[Vector], Vector],
        view: bytes = b"",
    ) -> None:
        self.source, self.variables, self.constants = source, tuple(variables), {}
        self._value, self._slope, self._view = value, slope, view

    @classmethod
    def of(cls, source: Source, variables: Sequence[str], row: int = 0, sign: int = 1) -> "BlackBox":
        return cls(source, variables, lambda x: sign * source.values(x)[row], lambda x: sign * source.jacobian(x)[row])

    def value(self, x: Point) -> float:
        self._check_count(len(x))
        with np.errstate(all="ignore"):
            return float(self._value(np.array(x, dtype=float)))

    def values(self, *coordinates: ArrayLike) -> NDArray[np.float64]:
        arrays = [np.asarray(each, dtype=float) for each in coordinates]
        shape = np.broadcast_shapes(*{each.shape for each in arrays})
        points = np.stack([np.broadcast_to(each, shape) for each in arrays], axis=-1).reshape(-1, len(arrays))
        if (budget := BUDGET.get()) and budget.is_for_drawing:
            return sketched(self.value, self.source.function, self._view, budget, arrays, points).reshape(shape)
        return np.array([self.value(x) for x in points]).reshape(shape)

    def subgradient(self, x: Point) -> Vector:
        with np.errstate(all="ignore"):
            return self._slope(np.array(x, dtype=float))

    def hessian(self, x: Point) -> Matrix:
        found = self.source.differences(self.subgradient, np.array(x, dtype=float), share=1e-4)
        return (found + found.T) / 2

    def limiting_gradients(self, x: Point, within: float = 1e-9) -> Matrix:
        return np.empty((0, len(self.variables)))

    def affine(self) -> None:
        return None

    def scaled(self, units: Vector) -> "BlackBox":
        """z ↦ f(units·z)."""
        value, slope = self.value, self.subgradient
        return BlackBox(self.source, self.variables, lambda z: value(units * z), lambda z: units * slope(units * z))

    def seen_through(self, place: Callable[[Vector], Vector], variables: Sequence[str]) -> "BlackBox":
        """u ↦ f(place(u)), for a picture, where `place` is affine. It has no slopes."""
        view = np.array([place(u) for u in np.eye(len(variables) + 1, len(variables))]).tobytes()
        return BlackBox(self.source, variables, lambda u: self.value(place(u)), lambda u: u * np.nan, view)

    def plus(self, other: Function) -> "BlackBox":
        return BlackBox(
            self.source,
            self.variables,
            lambda x: self.value(x) + other.value(x),
            lambda x: self.subgradient(x) + other.subgradient(x),
        )

    @property
    def tape(self) -> NoReturn:  # type: ignore[override]
        raise NoFormula

    @property
    def operations(self) -> int:
        return 10**6  # too many for any proof to be tried

    @property
    def cost(self) -> int:
        return COST

    @property
    def kinds(self) -> set[str]:
        return set()

    @property
    def can_be_written_out(self) -> bool:
        return False

    @property
    def declared_convex(self) -> bool:
        return False
