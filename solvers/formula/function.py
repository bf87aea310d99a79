"""A formula with its variables chosen and its constants fixed: something to evaluate."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sympy import Expr

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError
from solvers.formula.derivatives import expand
from solvers.formula.gradients import subgradient
from solvers.formula.subdifferential import gradients_around
from solvers.formula.tape import Tape

Point = Sequence[float] | Vector


class Function:
    """Made by `Formula.bind`. The tape's names are the variables, then the constants."""

    def __init__(self, tape: Tape, constants: Mapping[str, float]) -> None:
        self.tape = tape
        self.variables = tape.names[: len(tape.names) - len(constants)]
        self.constants = dict(constants)
        self._fixed = list(constants.values())

    def value(self, x: Point) -> float:
        """f(x): NaN where there is no value, and ±inf on overflow."""
        inputs = self._inputs(x)
        try:
            return self.tape.scalar_code(*inputs)
        except (ArithmeticError, ValueError):
            return float(self.values(*inputs[: len(self.variables)]))

    def values(self, *coordinates: ArrayLike) -> NDArray[np.float64]:
        """f on a grid, given as one array for each variable. The arrays are broadcast together."""
        self._check_count(len(coordinates))
        arrays = [np.asarray(coordinate, dtype=float) for coordinate in coordinates]
        with np.errstate(all="ignore"):
            result = self.tape.array_code(*arrays, *self._fixed)
        return np.full(np.broadcast_shapes(*(array.shape for array in arrays)), result, dtype=float)

    def subgradient(self, x: Point) -> Vector:
        """The gradient, or at a kink a limit of gradients. Not finite where f is not, or its slope is infinite."""
        if not math.isfinite(self.value(x)):
            return np.full(len(self.variables), np.nan)
        return np.array(subgradient(self.tape, self.varies, self._inputs(x))[: len(self.variables)], dtype=float)

    def hessian(self, x: Point) -> Matrix:
        """At a kink, that of one of the pieces. It is not finite where the chain rule fails."""
        with np.errstate(all="ignore"):
            return expand(self.tape, self._inputs(x), len(self.variables), second_order=True)[self.tape.result].hessian

    def limiting_gradients(self, x: Point, within: float = 1e-9) -> Matrix:
        """Distinct rows whose hull is the subdifferential at x; a kink counts as touched if it is `within` reach.

        This is for drawing. It samples directions (720 of them), so it can miss a piece that is active only in a very
        thin wedge, and it gives a ring of points for a round subdifferential. Rows that are not finite are left out.
        """
        inputs, count = self._inputs(x), len(self.variables)
        if not math.isfinite(self.value(x)):
            return np.empty((0, count))
        radius = max(within, 1e-13 * max(map(abs, inputs[:count]), default=0.0), 1e-100)
        with np.errstate(all="ignore"):
            rows = np.array([row[:count] for row in gradients_around(self.tape, self.varies, inputs, radius)], float)
            rows = rows[np.isfinite(rows).all(axis=1)]
            distances = np.abs(rows[:, None] - rows[None]).max(axis=2, initial=0)
            is_repeat = np.tril(distances <= 1e-6 * np.abs(rows).max(initial=1e-8), k=-1).any(axis=1)
        return rows[~is_repeat]

    def affine(self) -> tuple[Vector, float] | None:
        """(a, b) if the formula's structure shows that f(x) = a·x + b."""
        is_affine: list[bool] = []
        for step, varies in zip(self.tape.steps, self.varies, strict=True):
            moving = [place for place, i in enumerate(step.operands) if self.varies[i]]
            is_linear_step = (
                step.kind in ("name", "add", "negate")
                or (step.kind == "multiply" and len(moving) == 1)
                or (step.kind == "divide" and moving == [0])
                or (step.kind == "power" and self.tape.steps[step.operands[1]].number == 1)
            )
            is_affine.append(not varies or (is_linear_step and all(is_affine[i] for i in step.operands)))
        if not is_affine[self.tape.result]:
            return None
        origin = np.zeros(len(self.variables))
        slope, offset = self.subgradient(origin), self.value(origin)
        return (slope, offset) if math.isfinite(offset) and np.isfinite(slope).all() else None

    @property
    def expression(self) -> Expr:
        return self.tape.steps[self.tape.result].expression

    @property
    def operations(self) -> int:
        """How many it has, written out in numbers."""
        return len(self.tape.steps)

    @property
    def cost(self) -> int:
        """The time of one evaluation, in operations on numbers. An operation on an array does many at once."""
        return self.operations

    @property
    def kinds(self) -> set[str]:
        """The operations that it uses."""
        return {step.kind for step in self.tape.steps}

    @property
    def can_be_written_out(self) -> bool:
        """Whether there is a `tape` to read."""
        return True

    @property
    def declared_convex(self) -> bool | None:
        """For a subclass that can tell without its tape: whether it is surely convex. None leaves it to a proof."""
        return None

    @cached_property
    def varies(self) -> list[bool]:
        """For each step of the tape, whether it depends on a variable."""
        return self.tape.depends_on(len(self.variables))

    @cached_property
    def constant_parts(self) -> list[float]:
        """For each step of the tape that does not vary, its value: NaN if it has none, or overflows."""
        return self.tape.run(math, [math.nan] * len(self.variables) + self._fixed)

    def _inputs(self, x: Point) -> list[float]:
        # Python's floats raise where NumPy's would warn, and are quicker one at a time.
        inputs = x.tolist() if isinstance(x, np.ndarray) and x.dtype == float else [float(entry) for entry in x]
        self._check_count(len(inputs))
        return inputs + self._fixed

    def _check_count(self, count: int) -> None:
        if count != len(self.variables):
            names = ", ".join(self.variables) or "there are none"
            raise InputError(f"The point has {count} coordinates, but needs one for each variable: {names}.")
