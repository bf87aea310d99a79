"""Typed equations at complex points, and complex numbers as captions say them."""

import cmath
import math
import operator
from collections.abc import Iterable
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import erf

from solvers.common.arrays import Vector
from solvers.common.wording import USUAL_DIGITS, number
from solvers.core.oracle import Oracle
from solvers.formula import Function
from solvers.formula.primitives import ELEMENTARY, PRIMITIVES
from solvers.problems import Equations

Complexes = NDArray[np.complex128]

ARITHMETIC = ("name", "add", "negate", "multiply", "divide", "power")
SPOKEN = {"odd_power": "a real odd root", "less": "a comparison", "equal": "a comparison", "choose": "if"}
_OWN = {"log2": lambda u: cmath.log(u, 2), "erf": lambda u: complex(erf(u)), "pow": operator.pow, "pi": math.pi}
_COMPLEX = SimpleNamespace(**{name: getattr(cmath, name) for name in ELEMENTARY if name not in _OWN}, **_OWN)


def complex_extension(problem: Equations) -> str | None:
    for place, function in enumerate(problem.functions, start=1):
        for step, varies in zip(function.tape.steps, function.varies, strict=True):
            if varies and step.kind not in ARITHMETIC and step.kind not in ELEMENTARY:
                part = SPOKEN.get(step.kind, step.kind)
                return f"needs functions with a complex extension, and {part} in equation {place} has none"
    return None


class Analytic:
    """F and its Jacobian at complex points. Roots and logarithms take their principal values."""

    def __init__(self, problem: Equations, oracle: Oracle | None = None) -> None:
        self._functions = problem.functions
        self._evaluate = oracle.counted(self._run_tapes, "value") if oracle else self._run_tapes
        self._differentiate = oracle.counted(self._gradients, "gradient") if oracle else self._gradients
        self._known = [
            {i: part for i, part in enumerate(function.constant_parts) if not function.varies[i]}
            for function in problem.functions
        ]
        self._point: list[complex] = []
        self._tapes: list[list[Any]] = []

    def values(self, z: Complexes) -> Complexes:
        pairs = zip(self._functions, self._run(z), strict=True)
        return np.array([values[function.tape.result] for function, values in pairs], dtype=z.dtype)

    def jacobian(self, z: Complexes) -> Complexes:
        return np.array(self._differentiate(self._run(z)), dtype=z.dtype)

    def rounding(self, z: Complexes) -> Vector:
        """An estimate of each equation's rounding error, from the largest term of its sums."""
        pairs = zip(self._functions, self._run(z), strict=True)
        terms = [
            [abs(values[i]) for step in f.tape.steps if step.kind == "add" for i in step.operands]
            for f, values in pairs
        ]
        return 1e-15 * np.array([max(each, default=0.0) for each in terms])

    def _run(self, z: Complexes) -> list[list[Any]]:
        if (point := z.tolist()) != self._point:
            self._tapes, self._point = self._evaluate(point), point
        return self._tapes

    def _run_tapes(self, point: list[complex]) -> list[list[Any]]:
        pairs = zip(self._functions, self._known, strict=True)
        named = range(len(point), len(self._functions[0].tape.names))  # the constants
        return [function.tape.run(_COMPLEX, [*point, *(known[i] for i in named)], known) for function, known in pairs]

    def _gradients(self, tapes: list[list[Any]]) -> list[list[complex]]:
        return list(map(_gradient, self._functions, tapes))


def _gradient(function: Function, values: list[Any]) -> list[complex]:
    """The chain rule, backwards along the tape. The real one compares sizes, which complex numbers do not allow."""
    tape, varies, count = function.tape, function.varies, len(function.variables)
    weights: list[complex] = [0j] * len(values)
    weights[tape.result] = 1
    with suppress(ArithmeticError, ValueError):
        for position in range(tape.result, len(tape.names) - 1, -1):
            if not varies[position]:
                continue
            step, result = tape.steps[position], values[position]
            u = [values[i] for i in step.operands]
            if step.kind == "power":
                in_exponent = result * cmath.log(u[0]) if varies[step.operands[1]] else 0
                partials: Any = enumerate([u[1] * u[0] ** (u[1] - 1) if u[1] else 0, in_exponent])
            elif step.kind == "acosh":  # the real formula has the wrong sign in the left half-plane
                partials = [(0, 1 / cmath.sinh(result))]
            else:
                partials = PRIMITIVES[step.kind].partials(_COMPLEX, result, *u)
            for place, slope in partials:
                weights[step.operands[place]] += weights[position] * slope
        return weights[:count]
    return [complex(math.nan)] * count


def size_of(z: Complexes) -> float:
    return math.hypot(*abs(z).tolist())


def complex_number(z: complex, digits: int = USUAL_DIGITS) -> str:
    """1.5 − 2i. A part too small to show beside the other is left out."""
    least = abs(z) * 10.0 ** -(digits + 1)
    if not abs(z.imag) > least:
        return number(z.real, digits)
    size = number(abs(z.imag), digits)
    imaginary = "i" if size == "1" else f"{size}i"
    if abs(z.real) <= least:
        return "−" * bool(z.imag < 0) + imaginary
    return f"{number(z.real, digits)} {'−' if z.imag < 0 else '+'} {imaginary}"


def complex_vector(entries: Iterable[complex], digits: int = USUAL_DIGITS) -> str:
    texts = [complex_number(entry, digits) for entry in entries]
    return texts[0] if len(texts) == 1 else f"({', '.join(texts if len(texts) <= 2 else [*texts[:2], '…'])})"
