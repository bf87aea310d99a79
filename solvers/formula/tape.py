"""An expression laid out as a list of steps, each using earlier ones. Shared parts appear once.

This is the form to walk: a loop over the steps visits operands before their operations.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import sympy

from solvers.formula.expression import Operation, lambdified, nearest_float, symbol
from solvers.formula.primitives import PRIMITIVES, Library, Number, Primitive


class Step(NamedTuple):
    kind: str  # "name", "number", "max_over", or the name of a primitive
    operands: tuple[int, ...]  # positions of earlier steps
    expression: sympy.Expr
    number: float = math.nan

    @property
    def primitive(self) -> Primitive:
        return PRIMITIVES.get(self.kind) or self.expression.primitive


@dataclass(frozen=True, eq=False)
class Tape:
    """The first steps are the names, in order."""

    names: tuple[str, ...]
    steps: tuple[Step, ...]
    result: int

    @cached_property
    def scalar_code(self) -> Callable[..., float]:
        return lambdified(self.steps[self.result].expression, self.names, for_arrays=False)

    @cached_property
    def array_code(self) -> Callable[..., Any]:
        return lambdified(self.steps[self.result].expression, self.names, for_arrays=True)

    @cached_property
    def primitives(self) -> dict[int, Primitive]:
        """By position, for each step that is an operation. Every value and slope needs them."""
        return {position: step.primitive for position, step in enumerate(self.steps) if step.operands}

    def depends_on(self, count: int) -> list[bool]:
        """For each step, whether it depends on one of the first `count` names."""
        depends = [True] * count
        for step in self.steps[count:]:
            depends.append(any(depends[i] for i in step.operands))
        return depends

    def run(self, m: Library, inputs: Sequence[Number], known: Mapping[int, float] | None = None) -> list[Number]:
        """The value of every step, NaN where there is none. Steps that are `known` are not computed."""
        values, primitives = list(inputs), self.primitives
        value_at = values.__getitem__
        for position, (_, operands, _, number) in enumerate(self.steps[len(values) :], len(values)):
            if known and position in known:
                operands, number = (), known[position]
            try:
                values.append(primitives[position].value(m, *map(value_at, operands)) if operands else number)
            except (ArithmeticError, ValueError):
                values.append(math.nan)
        return values

    def roots(self, values: Sequence[float]) -> list[int]:
        """The positions of square roots, and of powers whose exponent among these `values` is between 0 and 1."""
        return [
            position
            for position, step in enumerate(self.steps)
            if step.kind == "sqrt" or (step.kind in ("power", "odd_power") and 0 < values[step.operands[1]] < 1)
        ]

    def run_arrays(self, inputs: Sequence[Number]) -> list[Number]:
        """The same for arrays of inputs. The caller silences NumPy's warnings."""
        values = list(inputs)
        for step in self.steps[len(values) :]:
            values.append(step.primitive.array(*[values[i] for i in step.operands]) if step.operands else step.number)
        return values


def laid_out(expression: sympy.Expr, names: tuple[str, ...]) -> Tape:
    steps = [Step("name", (), symbol(name)) for name in names]
    positions = {step.expression: position for position, step in enumerate(steps)}

    def record(node: sympy.Expr) -> int:
        if node not in positions:
            if isinstance(node, Operation):
                steps.append(Step(node.name, tuple(map(record, node.operands)), node))
            else:
                steps.append(Step("number", (), node, nearest_float(node)))
            positions[node] = len(steps) - 1
        return positions[node]

    result = record(expression)
    return Tape(names, tuple(steps), result)


tape_of = lru_cache(maxsize=128)(laid_out)
