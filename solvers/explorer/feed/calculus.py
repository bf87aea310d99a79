"""The rules. Each takes the arrays of some operands to the array of their result.

An array holds a partial derivative for each multi-index α: (2, 1) is ∂³/∂x²∂y, and (0, 0) is the value itself.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import product

import numpy as np
import sympy

from solvers.common.arrays import Vector
from solvers.formula.primitives import PRIMITIVES

Index = tuple[int, ...]


class Calculus:
    def __init__(self, size: int, order: int) -> None:
        every = (alpha for alpha in product(range(order, -1, -1), repeat=size) if sum(alpha) <= order)
        self.order, self.indices = order, sorted(every, key=sum)
        self._places = {alpha: place for place, alpha in enumerate(self.indices)}

    def constant(self, value: float) -> Vector:
        return np.append(value, np.zeros(len(self.indices) - 1))

    def unknown(self, i: int, value: float) -> Vector:
        return self.constant(value) + np.eye(1, len(self.indices), 1 + i)[0]

    def times(self, u: Vector, v: Vector) -> Vector:
        """Leibniz's rule: ∂^α(uv) = Σ C(α, β)·∂^β u·∂^(α − β) v, over all β ≤ α."""
        return np.array([sum(c * u[i] * v[j] for c, i, j in self._splits(alpha)) for alpha in self.indices])

    def composed(self, derivatives: Sequence[float], u: Vector) -> Vector:
        """The chain rule, given φ, φ′, φ″, … at u's value. It is Taylor's series, Σ φ⁽ʲ⁾·(u − u₀)ʲ/j!."""
        result, power, change = self.constant(derivatives[0]), self.constant(1), np.append(0, u[1:])
        for j in range(1, self.order + 1):
            power = self.times(power, change)
            is_reached = np.array([sum(alpha) >= j for alpha in self.indices])  # a missing φ⁽ʲ⁾ spoils only these
            result += np.where(is_reached, derivatives[j] / math.factorial(j) * power, 0)
        return result

    def elementary(self, name: str, u: Vector) -> Vector:
        return self.composed([_or_nan(_derivative(name, j), float(u[0])) for j in range(self.order + 1)], u)

    def power(self, u: Vector, p: float) -> Vector:
        factors = [math.prod(p - i for i in range(j)) for j in range(self.order + 1)]
        return self.composed([c and c * _or_nan(math.pow, float(u[0]), p - j) for j, c in enumerate(factors)], u)

    def _splits(self, alpha: Index) -> list[tuple[int, int, int]]:
        return [
            (math.prod(map(math.comb, alpha, beta)), self._places[beta], self._places[tuple(np.subtract(alpha, beta))])
            for beta in product(*(range(count + 1) for count in alpha))
        ]


@cache
def _derivative(name: str, j: int) -> Callable[[float], float]:
    u = sympy.Symbol("u")
    return sympy.lambdify(u, PRIMITIVES[name].symbolic(u).diff(u, j), "math")


def _or_nan(function: Callable[..., float], *arguments: float) -> float:
    try:
        return float(function(*arguments))
    except (ArithmeticError, ValueError, TypeError):
        return math.nan
