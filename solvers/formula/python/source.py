"""The user's function and its derivative. What they return is checked, and no point is asked about twice."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.errors import InputError, quoted
from solvers.formula.python.calls import BUDGET, UsersError, call, name_of

MOST_KEPT = 5_000_000  # numbers


class Remembering:
    """Stands for the function in a checked experiment, so that the runs of a race and their pictures share answers."""

    def __init__(self, function: Callable[..., Any], name: str = "") -> None:
        self.function, self.name = function, name or name_of(function)
        self.known: dict[bytes, NDArray[np.float64]] = {}

    def __call__(self, x: Vector) -> Any:
        return self.function(x)

    def held_at(self, constant: float) -> "Remembering":
        """Of f(x, a): x ↦ f(x, constant)."""
        return Remembering(lambda x: self.function(x, constant), self.name)

    def joined(self) -> "Remembering":
        """Of f(x, a): a function of one array, whose last entry is a."""
        return Remembering(lambda y: self.function(y[:-1], float(y[-1])), self.name)

    def answer(self, x: Vector, shape: tuple[int, ...], role: str) -> NDArray[np.float64]:
        if (key := x.tobytes()) not in self.known:
            budget = BUDGET.get()
            if not np.isfinite(x).all() or (budget and not budget.allows_a_call()):
                return np.full(shape, np.nan)
            if len(self.known) * (20 + x.size + np.prod(shape)) > MOST_KEPT:
                self.known.clear()
            self.known[key] = self._checked(call(self.function, x.copy()), shape, role)
        return self.known[key].reshape(shape).copy()

    def _checked(self, returned: Any, shape: tuple[int, ...], role: str) -> NDArray[np.float64]:
        try:
            array = np.array(returned.toarray() if hasattr(returned, "toarray") else returned)
        except ValueError:
            array = np.array(None)
        if array.dtype.kind in "biufc" and array.squeeze().shape == tuple(side for side in shape if side > 1):
            return np.where(array.imag == 0, array.real, np.nan).astype(float)
        sides = " × ".join(str(side) for side in shape if side > 1)
        wanted = f"{sides} numbers" if sides else "one number"
        raise UsersError(InputError(f"{role}, {self.name}, must return {wanted}, but returned {quoted(returned)}."))


class Source:
    """A function with `count` values: one for an objective, or one for each equation."""

    def __init__(
        self, function: Remembering, derivative: Remembering | None, count: int, lengths: Vector, box: Box | None
    ) -> None:
        """Differences are taken over a small part of `lengths`, and stay in the `box`."""
        self.function, self.derivative, self.count, self.lengths, self._box = function, derivative, count, lengths, box

    def values(self, x: Vector) -> Vector:
        return self.function.answer(self._allowed(x), (self.count,), "The function")

    def jacobian(self, x: Vector) -> Matrix:
        if self.derivative is None:
            return self.differences(self.values, x)
        return self.derivative.answer(self._allowed(x), (self.count, len(x)), "The derivative")

    def _allowed(self, x: Vector) -> Vector:
        """The function may fail outside its box. So only a method that means to can ask there."""
        if self._box is None or self._box.holds(x):
            return x
        if (abs(x - (inside := self._box.project(x))) <= 1e-12 * self._box.widths).all():
            return inside
        return x * np.nan if BUDGET.get() else x

    def differences(self, f: Callable[[Vector], Vector], x: Vector, share: float = 5e-7, first: int = 0) -> Matrix:
        """Central ones, from the `first` column on; one-sided at a side of the box, or of where f has values."""
        columns = []
        for i, h in list(enumerate(share * np.maximum(self.lengths, 0.02 * abs(x))))[first:]:
            ends = [x.copy(), x.copy()]
            for end, place in zip(ends, (x[i] - h, x[i] + h), strict=True):
                is_inside = self._box is None or self._box.low[i] <= place <= self._box.high[i]
                end[i] = place if is_inside or not (self._box and self._box.holds(x)) else x[i]
            low, high = (end if np.isfinite(f(end)).all() else x for end in ends)
            with np.errstate(all="ignore"):
                columns.append((f(high) - f(low)) / (high[i] - low[i]))
        return np.column_stack(columns)


class VariedSource(Source):
    """Its last unknown is a constant that varies. The user's derivative has no column for that."""

    def jacobian(self, x: Vector) -> Matrix:
        if self.derivative is None:
            return super().jacobian(x)
        given = self.derivative.answer(self._allowed(x), (self.count, len(x) - 1), "The derivative")
        return np.hstack([given, self.differences(self.values, x, first=len(x) - 1)])
