"""A function of x and y as a list of operations, which the player works through to draw it exactly at any scale."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from solvers.common.arrays import Vector
from solvers.formula import Function

MOST_OPERATIONS = 400  # a longer formula would make zooming slow, so it is drawn from its samples
# Those of player/scene/formula.js. The first few take any number of operands on a tape, and two here.
CHAINED = ("add", "max", "min")
OPERATIONS = frozenset([
    *CHAINED, "negate", "multiply", "divide", "power", "odd_power", "abs", "floor", "less", "equal", "choose", "exp",
    "log", "log2", "log10", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh",
    "acosh", "atanh",
])  # fmt: skip
INPUTS = 2

Operation = float | tuple[str | int, ...]


@dataclass(frozen=True)
class Program:
    """A step is a number, or a name and the places of its operands. x and y are 0 and 1; the last is the result."""

    steps: tuple[Operation, ...]

    @classmethod
    def of(
        cls, function: Function, along: Sequence[int] = (0, 1), focus: Vector | Sequence[float] = ()
    ) -> "Program | None":
        """With the unknowns `along` as x and y, and the others as at `focus`. None if the player cannot work it out."""
        is_short = function.can_be_written_out and function.operations <= MOST_OPERATIONS
        if not is_short or len(function.variables) > max(len(along), len(focus)):
            return None
        tape = function.tape
        steps: list[Operation] = []

        def put(step: Operation) -> int:
            steps.append(step)
            return INPUTS + len(steps) - 1

        places: list[int] = []
        for k, step in enumerate(tape.steps):
            operands = [places[i] for i in step.operands]
            if k < len(function.variables):
                places.append(along.index(k) if k in along else put(float(focus[k])))
            elif not function.varies[k] and isinstance(number := function.constant_parts[k], int | float):
                places.append(put(float(number)))
            elif step.kind in CHAINED:
                places.append(reduce(lambda left, right: put((step.kind, left, right)), operands))
            elif step.kind in OPERATIONS:
                places.append(put((step.kind, *operands)))
            else:
                return None
        put(("multiply", places[tape.result], put(1.0)))
        return cls(tuple(steps)) if all(isinstance(step, tuple) or math.isfinite(step) for step in steps) else None

    @classmethod
    def input(cls, place: int) -> "Program":
        """Just x, for 0, or y."""
        return cls((1.0, ("multiply", place, INPUTS)))

    @classmethod
    def norm(cls, programs: Sequence["Program | None"]) -> "Program | None":
        squares = [each.combined("power", 2.0) for each in programs if each]
        if len(squares) < len(programs) or sum(len(each.steps) for each in squares) > MOST_OPERATIONS:
            return None
        return reduce(Program.plus, squares).combined("power", 0.5)

    def times(self, other: "Program | float") -> "Program":
        return self if other == 1 else self.combined("multiply", other)

    def plus(self, other: "Program | float") -> "Program":
        return self.combined("add", other)

    def combined(self, name: str, other: "Program | float") -> "Program":
        shift = len(self.steps)

        def moved(step: Operation) -> Operation:
            if not isinstance(step, tuple):
                return step
            return tuple(part + shift if isinstance(part, int) and part >= INPUTS else part for part in step)

        steps = (*self.steps, *map(moved, other.steps if isinstance(other, Program) else [float(other)]))
        return Program((*steps, (name, INPUTS + shift - 1, INPUTS + len(steps) - 1)))
