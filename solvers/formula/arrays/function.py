"""Functions that are computed on arrays."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sympy import Expr

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError
from solvers.formula.arrays import slopes
from solvers.formula.arrays.entries import Entries
from solvers.formula.arrays.nodes import has_arrays
from solvers.formula.arrays.tape import ArrayTape, lay_out
from solvers.formula.function import Function, Point
from solvers.formula.limits import MAX_WRITTEN_OUT
from solvers.formula.max_over import MaxOver
from solvers.formula.primitives import Number
from solvers.formula.tape import Tape, tape_of

BATCH_CELLS = 200_000  # points × entries, evaluated at one time


class TooLong(InputError):
    """Something reads the formula entry by entry, and it has too many."""

    def __init__(self, operations: int) -> None:
        super().__init__(operations)
        self.reason = (
            f"reads the formula entry by entry, and written out it has about {operations:,} operations; "
            f"the limit is {MAX_WRITTEN_OUT:,}"
        )

    def __str__(self) -> str:
        return f"This method {self.reason}."


class ArrayFunction(Function):
    """If its expression is a vector, only `entries`, `jacobian` and `rows` apply."""

    def __init__(self, expression: Expr, variables: Sequence[str], constants: Mapping[str, float]) -> None:
        self._expression, self.variables, self.constants = expression, tuple(variables), dict(constants)
        self._fixed = list(constants.values())
        self._last: tuple[bytes, list[Number]] = (b"", [])

    @property
    def expression(self) -> Expr:
        return self._expression

    @cached_property
    def arrays(self) -> ArrayTape:
        return lay_out(self.expression, self.variables, self.constants)

    def steps_at(self, x: Point) -> list[Number]:
        """The value of every step. The last point's are kept, as its slope is usually asked for next."""
        point, last = np.array(x, dtype=float), self._last
        if (key := point.tobytes()) != last[0]:
            self._check_count(len(point))
            with np.errstate(all="ignore"):
                last = self._last = key, self.arrays.run(point)
        return last[1]

    def value(self, x: Point) -> float:
        return self.steps_at(x)[self.arrays.result].item()

    def entries(self, x: Point) -> Vector:
        return np.array(self.steps_at(x)[self.arrays.result], dtype=float, ndmin=1)

    def values(self, *coordinates: ArrayLike) -> NDArray[np.float64]:
        self._check_count(len(coordinates))
        points = np.stack([np.asarray(each, dtype=float) for each in _broadcast(coordinates)], axis=-1)
        listed, tape = points.reshape(-1, len(coordinates)), self.arrays
        batches = np.array_split(listed, max(1, min(len(listed), len(listed) * tape.widest // BATCH_CELLS)))
        with np.errstate(all="ignore"):
            found = [np.broadcast_to(tape.run(batch)[tape.result], (len(batch), 1)) for batch in batches]
        return np.concatenate(found).reshape(points.shape[:-1])

    def subgradient(self, x: Point) -> Vector:
        values = self.steps_at(x)
        if not math.isfinite(values[self.arrays.result].item()):
            return np.full(len(self.variables), np.nan)
        with np.errstate(all="ignore"):
            return slopes.subgradient(self.arrays, values)

    def jacobian(self, x: Point) -> Matrix:
        with np.errstate(all="ignore"):
            found = slopes.jacobian(self.arrays, self.steps_at(x))
        for place in np.flatnonzero(~np.isfinite(found).all(axis=1) | ~np.isfinite(self.entries(x))):
            found[place] = ArrayFunction.subgradient(self.rows[place], x)
        return found

    def hessian(self, x: Point) -> Matrix:
        with np.errstate(all="ignore"):
            return slopes.hessian(self.arrays, self.steps_at(x))

    def limiting_gradients(self, x: Point, within: float = 1e-9) -> Matrix:
        if self.can_be_written_out:
            return super().limiting_gradients(x, within)
        around = np.asarray(x) + within * np.random.default_rng(0).normal(size=(64, len(x))) / math.sqrt(len(x))
        rows = np.array([self.subgradient(y) for y in around])
        rows = rows[np.isfinite(rows).all(axis=1)]
        return rows[np.unique(np.round(1e5 * rows / abs(rows).max(initial=1e-8)), axis=0, return_index=True)[1]]

    def affine(self) -> tuple[Vector, float] | None:
        return None if self.planes is None else (self.planes[0][0], float(self.planes[1][0]))

    @cached_property
    def planes(self) -> tuple[Matrix, Vector] | None:
        """(A, b) if the formula's structure shows that it is A x + b."""
        if not self.arrays.is_affine[self.arrays.result]:
            return None
        origin = np.zeros(len(self.variables))
        matrix, offsets = self.jacobian(origin), self.entries(origin)
        return (matrix, offsets) if np.isfinite(matrix).all() and np.isfinite(offsets).all() else None

    @cached_property
    def rows(self) -> tuple["Row", ...]:
        entries = Entries()
        return tuple(Row(self, place, entries) for place in range(entries.shapes.size(self.expression)))

    @property
    def operations(self) -> int:
        return self.arrays.operations

    @property
    def cost(self) -> int:
        cells = sum(step.data.size // 20 if step.kind == "matvec" else step.size for step in self.arrays.steps)
        return 5 * len(self.arrays.steps) + cells // 200

    @property
    def kinds(self) -> set[str]:
        return {"max" if step.kind == "largest" else step.kind for step in self.arrays.steps}

    @property
    def can_be_written_out(self) -> bool:
        return self.operations <= MAX_WRITTEN_OUT

    @cached_property
    def tape(self) -> Tape:  # type: ignore[override]
        """The formula written out, for methods that look inside it: for its pieces, say."""
        if not self.can_be_written_out:
            raise TooLong(self.operations)
        return tape_of(Entries().written_out(self.expression), (*self.variables, *self.constants))


class Row(ArrayFunction):
    """One entry of a vector equation or constraint."""

    def __init__(self, whole: ArrayFunction, place: int, entries: Entries) -> None:
        self.whole, self.place, self._entries = whole, place, entries
        self.variables, self.constants, self._fixed = whole.variables, whole.constants, whole._fixed
        self._last = (b"", [])

    @cached_property
    def expression(self) -> Expr:
        return self._entries.entry(self.whole.expression, self.place)

    @property
    def cost(self) -> int:
        return 2 if self.whole.planes else super().cost

    def affine(self) -> tuple[Vector, float] | None:
        planes = self.whole.planes
        return super().affine() if planes is None else (planes[0][self.place], float(planes[1][self.place]))

    def value(self, x: Point) -> float:
        if (planes := self.whole.planes) is None:
            return super().value(x)
        with np.errstate(all="ignore"):
            return float(planes[0][self.place] @ x + planes[1][self.place])

    def subgradient(self, x: Point) -> Vector:
        planes = self.whole.planes
        return super().subgradient(x) if planes is None else planes[0][self.place].copy()


def _broadcast(coordinates: Sequence[ArrayLike]) -> list[NDArray[np.float64]]:
    """NumPy's own takes only so many arrays."""
    shape = np.broadcast_shapes(*{np.shape(each) for each in coordinates})
    return [np.broadcast_to(each, shape) for each in coordinates]


def functions_of(expression: Expr, variables: Sequence[str], constants: Mapping[str, float]) -> tuple[Function, ...]:
    """One for a number, and one for each entry of a vector."""
    if not has_arrays(expression):
        return (Function(tape_of(expression, (*variables, *constants)), constants),)
    whole, entries = ArrayFunction(expression, variables, constants), Entries()
    functions = whole.rows if entries.shapes[expression] else (whole,)
    if not expression.has(MaxOver):
        return functions
    # The search over an interval is made for numbers only.
    if (operations := entries.operations(expression)) > MAX_WRITTEN_OUT:
        raise InputError(f"With max_over, a formula is written out entry by entry, and {operations:,} are too many.")
    return tuple(function_of(entries.written_out(each.expression), variables, constants) for each in functions)


def function_of(expression: Expr, variables: Sequence[str], constants: Mapping[str, float]) -> Function:
    (function,) = functions_of(expression, variables, constants)
    return function


def gathered(functions: Sequence[Function]) -> list[tuple[Function, int]]:
    """With all the rows of an array formula replaced by the whole; each with its number of entries."""
    found: list[tuple[Function, int]] = []
    for whole, group in groupby(functions, key=lambda each: each.whole if isinstance(each, Row) else None):
        run = tuple(group)
        found += [(whole, len(run))] if whole and run == whole.rows else [(each, 1) for each in run]
    return found


class Stack:
    """Functions as one vector. The rows of an array formula are computed together."""

    def __init__(self, functions: Sequence[Function]) -> None:
        self._parts: list[tuple[Any, int]] = gathered(functions)

    def values(self, x: Vector) -> Vector:
        found = [each.entries(x) if size > 1 else each.value(x) for each, size in self._parts]
        return np.hstack(found) if any(size > 1 for _, size in self._parts) else np.array(found, dtype=float)

    def jacobian(self, x: Vector) -> Matrix:
        """At a kink, that of one of the pieces that meet there."""
        return np.vstack([each.jacobian(x) if size > 1 else each.subgradient(x) for each, size in self._parts])
