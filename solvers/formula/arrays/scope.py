"""What the names of an experiment stand for, when some of them are arrays."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from solvers.formula.arrays.nodes import Shape, entry_names
from solvers.formula.errors import Place, Refusal
from solvers.formula.limits import MAX_ENTRIES, MAX_ENTRIES_IN_ALL


@dataclass(eq=False)
class Scope:
    numbers: dict[str, float] = field(default_factory=dict)
    arrays: dict[str, NDArray[np.float64]] = field(default_factory=dict)  # a row is a matrix of one row
    sizes: dict[str, int] = field(default_factory=dict)  # of unknowns; 1 for one that is stated to be a number
    moving: str | None = None  # the constant that is varied
    random: np.random.RandomState | None = None  # there is one only while the constants are being made
    entries: int = 0  # in all the arrays so far

    @property
    def fixed(self) -> dict[str, float]:
        return {name: value for name, value in self.numbers.items() if name != self.moving}

    @property
    def vectors(self) -> dict[str, int]:
        return {name: size for name, size in self.sizes.items() if size > 1}

    @property
    def dimensions(self) -> tuple[tuple[str, int], ...]:
        """Every name that is known, with 2 for a matrix. Reading needs no more than this."""
        others = ((name, 0) for name in (*self.numbers, *self.sizes))
        return *others, *((name, array.ndim) for name, array in self.arrays.items())

    def entries_of(self, name: str) -> tuple[str, ...]:
        """The unknowns that a name stands for."""
        return entry_names(name, self.sizes[name]) if self.sizes.get(name, 1) > 1 else (name,)

    def define(self, name: str, value: NDArray[np.float64]) -> None:
        """A single column is a vector, and a single entry a number."""
        self.numbers.pop(name, None)
        self.arrays.pop(name, None)
        self.entries += value.size
        if value.size == 1:
            self.numbers[name] = float(value.item())
        else:
            self.arrays[name] = np.ascontiguousarray(value.ravel() if value.shape[1:] == (1,) else value)


def too_large(shape: Shape, so_far: int) -> str | None:
    """Why an array of this shape may not be made."""
    if (count := math.prod(shape)) > MAX_ENTRIES:
        sides = " × ".join(f"{side:,}" for side in shape)
        return f"An array of {sides} entries is too large: the limit is {MAX_ENTRIES:,}."
    if so_far + count > MAX_ENTRIES_IN_ALL:
        return f"The arrays are too large together: the limit is {MAX_ENTRIES_IN_ALL:,} entries in all."
    return None


def described(shape: Shape) -> str:
    if len(shape) == 2:
        return f"a {shape[0]:,} × {shape[1]:,} matrix"
    return f"a vector of {shape[0]:,} entries" if shape else "one number"


class Allowance:
    """The entries that one formula may still allocate. Each array is counted before it is made."""

    def __init__(self, scope: Scope) -> None:
        self._used = scope.entries

    def claim(self, shape: Shape, place: Place) -> None:
        if reason := too_large(shape, self._used):
            raise Refusal(reason, place)
        self._used += math.prod(shape)
