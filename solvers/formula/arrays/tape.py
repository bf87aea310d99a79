"""An array expression laid out as steps. The first is the whole point, and each constant part is one step.

A value has its entries along the last axis, and one entry if it is a number. Axes before that hold many points.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from sympy import Expr

from solvers.common.arrays import Matrix
from solvers.formula.arrays.nodes import REDUCTIONS, Data, Unknowns, entry_names
from solvers.formula.expression import Operation, nearest_float
from solvers.formula.primitives import PRIMITIVES, Number

LINEAR = ("matvec", "take", "join", "total")


class ArrayStep(NamedTuple):
    kind: str  # "name", "number", an array operation, or a primitive
    operands: tuple[int, ...]
    size: int
    data: Any = None  # a number's value, the matrix of a matvec, or the places to take

    def apply(self, operands: Sequence[Number]) -> Number:
        """The caller silences NumPy's warnings."""
        match self.kind:
            case "matvec":
                return operands[0] @ self.data.T
            case "take":
                return operands[0][..., self.data]
            case "total":
                return operands[0].sum(axis=-1, keepdims=True)
            case "largest":
                return operands[0].max(axis=-1, keepdims=True)
            case "length":
                return np.sqrt(np.square(operands[0]).sum(axis=-1, keepdims=True))
            case "join":
                parts = [np.atleast_1d(each) for each in operands]
                points = np.broadcast_shapes(*(part.shape[:-1] for part in parts))
                return np.concatenate([np.broadcast_to(part, (*points, part.shape[-1])) for part in parts], axis=-1)
        return PRIMITIVES[self.kind].array(*operands)


@dataclass(frozen=True, eq=False)
class ArrayTape:
    steps: tuple[ArrayStep, ...]
    result: int

    def run(self, x: Number) -> list[Number]:
        """The value of every step. The caller silences NumPy's warnings."""
        values = [x]
        for step in self.steps[1:]:
            values.append(step.apply([values[i] for i in step.operands]) if step.operands else step.data)
        return values

    @cached_property
    def varies(self) -> list[bool]:
        return [step.kind != "number" for step in self.steps]

    @cached_property
    def is_affine(self) -> list[bool]:
        """For each step, whether its structure shows that."""
        found: list[bool] = []
        for kind, operands, _, data in self.steps:
            moving = [place for place, i in enumerate(operands) if self.varies[i]]
            is_linear = (
                kind in ("name", "add", "negate", *LINEAR)
                or (kind == "number" and bool(np.isfinite(data).all()))
                or (kind == "multiply" and len(moving) == 1)
                or (kind == "divide" and moving == [0])
                or (kind == "power" and moving == [0] and bool(np.all(self.steps[operands[1]].data == 1)))
            )
            found.append(is_linear and all(found[i] for i in operands))
        return found

    @cached_property
    def operations(self) -> int:
        """About how many there would be, if it were written out in numbers."""
        counts = (
            2 * np.count_nonzero(step.data) if step.kind == "matvec" else step.size * (step.kind != "take")
            for step in self.steps
        )
        return int(sum(counts))

    @cached_property
    def widest(self) -> int:
        return max(step.size for step in self.steps)

    @cached_property
    def signed_parts(self) -> dict[int, tuple[Matrix, Matrix]]:
        """For each sum of products, the positive and the negative part of its matrix."""
        matrices = {
            position: step.data if step.kind == "matvec" else np.ones((1, self.steps[step.operands[0]].size))
            for position, step in enumerate(self.steps)
            if step.kind in ("matvec", "total", "length")
        }
        return {position: (np.maximum(each, 0), np.minimum(each, 0)) for position, each in matrices.items()}


@lru_cache(maxsize=16)
def _places(variables: tuple[str, ...]) -> dict[str, int]:
    return {name: place for place, name in enumerate(variables)}


def lay_out(expression: Expr, variables: tuple[str, ...], constants: Mapping[str, float]) -> ArrayTape:
    steps, places = [ArrayStep("name", (), len(variables))], _places(variables)
    positions: dict[Expr, int] = {}

    def step_of(node: Expr) -> ArrayStep:
        if isinstance(node, Unknowns) or (node.is_Symbol and node.name in places):
            names = entry_names(node.name, node.size) if isinstance(node, Unknowns) else (node.name,)
            if names == variables:
                return steps[0]
            return ArrayStep("take", (0,), len(names), np.array([places[name] for name in names]))
        if isinstance(node, Data):
            return _number(node.array)
        if not isinstance(node, Operation):
            return _number(constants[node.name] if node.is_Symbol else nearest_float(node))
        step = operation_of(node)
        if all(steps[i].kind == "number" for i in step.operands):
            at = [steps[i].data for i in step.operands]
            return _number(step.apply(at if step.kind in PRIMITIVES else list(map(np.atleast_1d, at))))
        return step

    def operation_of(node: Operation) -> ArrayStep:
        match node.name, node.operands:
            case "matvec", (matrix, vector):
                rows = np.atleast_2d(matrix.array)
                return ArrayStep("matvec", (record(vector),), len(rows), rows)
            case "take", (vector, taken):
                return ArrayStep("take", (record(vector),), taken.array.size, np.atleast_1d(taken.array))
        operands = tuple(map(record, node.operands))
        sizes = [steps[i].size for i in operands]
        size = 1 if node.name in REDUCTIONS else sum(sizes) if node.name == "join" else max(sizes)
        return ArrayStep(node.name, operands, size)

    def record(node: Expr) -> int:
        if node not in positions:
            if (step := step_of(node)) is not steps[0]:
                steps.append(step)
            positions[node] = 0 if step is steps[0] else len(steps) - 1
        return positions[node]

    with np.errstate(all="ignore"):
        result = record(expression)
    return ArrayTape(tuple(steps), result)


def _number(value: Number) -> ArrayStep:
    size = np.size(value)
    return ArrayStep("number", (), size, np.float64(np.ravel(value)[0]) if size == 1 else value)
