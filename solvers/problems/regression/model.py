"""A model's values and slopes at all the rows at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function
from solvers.formula.primitives import PRIMITIVES, Partials

BLOCK = 4096  # rows at one time: they stay in the processor's cache, so a long table costs no more by the row
MOST_CELLS = 4_000_000  # rows × steps of the tape, held at one time
PROBE = 6e-6  # the cube root of a float's precision suits a central difference


@dataclass(frozen=True)
class Model:
    function: Function  # of the parameters, then the inputs
    size: int  # the number of parameters

    def values(self, x: Vector, inputs: Matrix) -> Vector:
        """`inputs` has a row for each row of the data."""
        values = np.empty(len(inputs))
        for rows in blocks(len(inputs)):
            values[rows] = self.function.values(*x, *inputs[rows].T)
        return values

    def jacobian(self, x: Vector, inputs: Matrix) -> Matrix:
        """The slope of each row's value in each parameter. At a kink, it is that of an active piece."""
        slopes = np.zeros((len(inputs), self.size), order="F")
        with np.errstate(all="ignore"):
            for block in blocks(len(inputs), min(BLOCK, MOST_CELLS // len(self.function.tape.steps))):
                self._chain_rule(x, inputs[block], slopes[block])
            # The rule gives ∞·0 for sqrt(b·t) at t = 0, say, where the slope is simply 0.
            for j in np.flatnonzero(~np.isfinite(slopes).all(axis=0)):
                rows, move = ~np.isfinite(slopes[:, j]), np.eye(self.size)[j] * PROBE * (abs(x[j]) or 1)
                change = self.values(x + move, inputs[rows]) - self.values(x - move, inputs[rows])
                slopes[rows, j] = change / (2 * move[j])
        return slopes

    def slopes_at(self, points: Matrix) -> Matrix:
        """The slope in each parameter and input, where each row of `points` has its own values of them all."""
        slopes = np.zeros(points.shape)
        with np.errstate(all="ignore"):
            self._in_everything._chain_rule(np.empty(0), points, slopes)
        return slopes

    @cached_property
    def _in_everything(self) -> "Model":
        return Model(self.function, len(self.function.variables))

    @property
    def cost(self) -> int:
        """Of one row, in operations."""
        return len(self.function.tape.steps)

    def is_linear_in(self, parameters: Sequence[int]) -> bool:
        """Whether the formula's structure shows that it is affine in these together, with the others held."""
        tape = self.function.tape
        degrees: list[float] = [position in parameters for position in range(len(tape.names))]
        for step in tape.steps[len(degrees) :]:
            parts = [degrees[i] for i in step.operands]
            if step.kind in ("add", "negate") or not any(parts):
                degrees.append(max(parts, default=0))
            elif step.kind == "multiply" or (step.kind == "divide" and not parts[1]):
                degrees.append(sum(parts))
            else:
                degrees.append(np.inf)
        return degrees[tape.result] <= 1

    @cached_property
    def linear_parameters(self) -> list[int]:
        """Some in which it is affine together; no other could be added."""
        if self.is_linear_in(range(self.size)):
            return list(range(self.size))
        linear: list[int] = []
        for j in range(self.size):
            linear += [j] * self.is_linear_in([*linear, j])
        return linear

    @cached_property
    def has_kinks(self) -> bool:
        """In the parameters, that is."""
        steps = zip(self.function.tape.steps, self._moves, strict=True)
        return any(
            moves and step.kind in ("abs", "max", "min", "floor", "less", "equal", "max_over") for step, moves in steps
        )

    @cached_property
    def _moves(self) -> list[bool]:
        """For each step of the tape, whether it depends on a parameter."""
        return self.function.tape.depends_on(self.size)

    def _chain_rule(self, x: Vector, inputs: Matrix, slopes: Matrix) -> None:
        tape = self.function.tape
        values = tape.run_arrays([*x, *inputs.T, *map(np.float64, self.function.constants.values())])
        weights: dict[int, Any] = {tape.result: 1.0}
        for position in range(tape.result, len(tape.names) - 1, -1):
            if position not in weights:
                continue
            step, weight = tape.steps[position], weights.pop(position)
            operands = [np.asarray(values[i]) for i in step.operands]
            for place, slope in _partials(step.kind, values[position], operands):
                if self._moves[operand := step.operands[place]]:
                    # A piece that is not active must not spoil the slope, even where it has no value.
                    share = np.where(weight == 0, 0.0, weight * slope) if self.has_kinks else weight * slope
                    weights[operand] = weights[operand] + share if operand in weights else share
        for j in range(self.size):
            slopes[:, j] = weights.get(j, 0.0)


def blocks(rows: int, length: int = BLOCK) -> list[slice]:
    return [slice(first, first + length) for first in range(0, rows, length)]


def _partials(kind: str, result: Any, operands: list[Any]) -> Partials:
    """The primitives' own rules serve for arrays too, except those that branch."""
    match kind, operands:
        case "power", [u, v]:
            return [(0, np.where(v == 0, 0.0, v * u ** (v - 1))), (1, np.where(u == 0, 0.0, result * np.log(u)))]
        case "abs", [u]:
            return [(0, np.where(u < 0, -1.0, 1.0))]
        case (("max" | "min"), _):
            active = (np.argmax if kind == "max" else np.argmin)(np.broadcast_arrays(*operands), axis=0)
            return [(place, active == place) for place in range(len(operands))]
        case "choose", [condition, _, _]:
            return [(1, condition == 1), (2, condition == 0)]
    if kind in PRIMITIVES:
        return PRIMITIVES[kind].partials(np, result, *operands)
    return [(place, np.nan) for place in range(len(operands))]  # left to differences
