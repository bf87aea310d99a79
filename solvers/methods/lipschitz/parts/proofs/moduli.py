"""The pairs (ε, K) in several unknowns, by Vanderbei's rules for sums, products and compositions.

Each step u of the formula gets a modulus of continuity: ω(d) bounds the change in u over a distance d. Then ε is the
most by which ω(d) exceeds K·d. His rules share ε out between the operands; on moduli that is simply

    ω(u + v) = ω(u) + ω(v)        ω(u·v) = max|v|·ω(u) + max|u|·ω(v)        ω(√u) = √ω(u)

A modulus has a row for moves along each unknown, and a last row for moves in all of them at once. Its columns are
distances, the first of them 0. Each operation adds its own rounding, so that column bounds the error of the computer.
"""

import math
import sys
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function
from solvers.formula.intervals import Interval
from solvers.formula.intervals.arithmetic import EVERYTHING, LIBRARY_ULPS, as_interval
from solvers.formula.intervals.enclosure import enclose_steps
from solvers.formula.intervals.functions import LIBRARY, defined_and_smooth, elementary, real_power
from solvers.formula.intervals.jets import CONTINUOUS, ROUNDING, STEEPEST, Jet
from solvers.formula.primitives import ELEMENTARY
from solvers.formula.tape import Step, laid_out
from solvers.methods.lipschitz.parts.proofs.bisection import Bisection
from solvers.methods.lipschitz.parts.proofs.modulus import prove_modulus

_SHARES = np.append(0, 2.0 ** (np.arange(-60 * 48, 1) / 48))  # of the widest side: each 1.5% longer than the last
_PIECES = 256
_MOST_PARTS = 8  # in one unknown, that get the closer look of `prove_modulus`
_ROOTS = {"sqrt": 1.0, "acosh": 1.42, "asin": 2.23, "acos": 2.23}  # |φ(a) − φ(b)| ≤ this·√|a − b|
_UP = 1 + 1e-12  # for the rounding of the rules themselves


@dataclass(frozen=True)
class Moduli:
    distances: Vector
    changes: Matrix
    norm: float

    def epsilon(self, constant: float) -> float:
        """An ε that is proved to go with this K. A distance between two columns has the change of the longer."""
        excess = (self.changes[:, 1:] * _UP - constant * self.distances[:-1]).max(axis=1)
        return float(min(excess[:-1].sum(), excess[-1]) if self.norm == 1 else excess[-1])

    def constant(self, epsilon: float) -> float | None:
        """Nearly the least K that the rules prove for this ε; None if they prove none."""
        spare = self.changes[-1, 2:] * _UP - 0.999 * epsilon
        if not self.changes[-1, 1] * _UP < epsilon or not np.isfinite(spare).all():
            return None
        high = max(float((spare / self.distances[1:-1]).max()), 1e-200)
        low = high / len(self.changes)  # the 1-norm can gain a factor of n
        while high > 1.002 * low:
            middle = math.sqrt(low) * math.sqrt(high)
            low, high = (low, middle) if self.epsilon(middle) <= epsilon else (middle, high)
        return high


def prove_moduli(function: Function, low: Vector, high: Vector, epsilon: float, norm: float) -> Moduli:
    """Fine enough for an ε of about this size."""
    distances = _SHARES * float((high - low).max()) * _UP
    if not function.can_be_written_out:
        return Moduli(distances, np.full((len(low) + 1, len(distances)), math.inf), norm)
    with np.errstate(all="ignore"):
        rules = _Rules(Function(function.tape, function.constants), low, high, distances, epsilon)
        return Moduli(distances, rules.run(), norm)


class _Rules:
    def __init__(self, function: Function, low: Vector, high: Vector, distances: Vector, epsilon: float) -> None:
        self.function, self.low, self.high, self.epsilon = function, low, high, epsilon
        self.steps, self.size, self.distances = function.tape.steps, len(low), distances
        self.jets = enclose_steps(function, *Bisection(function, low, high).cut(low[None], high[None], _PIECES), 1)
        self.ranges = [Interval(np.min(jet.value.low), np.max(jet.value.high)) for jet in self.jets]
        self.unknowns = [{i} for i in range(self.size)]  # that each step depends on
        for step in self.steps[self.size :]:
            self.unknowns.append(set().union(*(self.unknowns[i] for i in step.operands)))

    def run(self) -> Matrix:
        mixed = (step for step, own in zip(self.steps, self.unknowns, strict=True) if len(own) > 1)
        parts = {i for step in mixed for i in step.operands} | {self.function.tape.result}
        cusped = [i for i in sorted(parts) if len(self.unknowns[i]) == 1 and not np.isfinite(self._slopes(i)).all()]
        moduli: list[Matrix] = []
        for i, step in enumerate(self.steps):
            if i < self.size or not self.unknowns[i]:
                moduli.append(self._rows(i) * self.distances)
                continue
            modulus = self._rule(step, self.jets[i], [moduli[j] for j in step.operands])
            modulus = modulus + (LIBRARY_ULPS + len(step.operands)) * sys.float_info.epsilon * self._size(step, i)
            if i in cusped[:_MOST_PARTS]:
                modulus = np.fmin(modulus, self._in_one_unknown(i))
            error = np.fmin(modulus[-1, 0], self._rounding(i))
            modulus = np.fmin(modulus, np.outer(self._slopes(i), self.distances) + error)
            modulus = np.where(np.isnan(modulus), math.inf, modulus)
            modulus[-1] = np.minimum(modulus[-1], modulus[:-1].sum(axis=0))
            moduli.append(modulus * _UP)
        return moduli[self.function.tape.result]

    def _rule(self, step: Step, jet: Jet, moduli: list[Matrix]) -> Matrix:
        """Infinite if the step may have no value."""
        u, v = self.ranges[step.operands[0]], self.ranges[step.operands[-1]]
        a, b, p = moduli[0], moduli[-1], self.jets[step.operands[-1]].number
        match step.kind:
            case "add":
                return np.sum(moduli, axis=0)
            case "negate" | "abs" | "max" | "min":
                return np.max(moduli, axis=0)
            case "multiply":
                return v.magnitude * a + u.magnitude * b
            case "divide" if v.excludes_zero():
                return v.reciprocal().magnitude * a + (u / v**2).magnitude * b
            case "power" if p is None and u.low > 0:
                return (v * real_power(u, v - 1)).magnitude * a + (
                    real_power(u, v) * elementary("log", u)
                ).magnitude * b
            case "power" if p is not None and 0 < p < 1 and u.low >= 0:
                return np.fmin(a**p, p * real_power(u, v - 1).magnitude * a)
            case "odd_power" if p is not None and 0 < p < 1:
                return 2 ** (1 - p) * a**p
            case "power" | "odd_power" if p is not None and (p >= 1 or u.excludes_zero()):
                if u.low >= 0 or p.is_integer() or step.kind == "odd_power":
                    return abs(p) * real_power(abs(u), v - 1).magnitude * a
            case name if name in ELEMENTARY and defined_and_smooth(name, u)[0]:
                slope = as_interval(ELEMENTARY[name].slope(LIBRARY, u)).magnitude
                return np.fmin(slope * a, _ROOTS.get(name, math.nan) * np.sqrt(a))
        # Of a switch, only its range is known.
        return np.full_like(a, np.max(jet.value.high) - np.min(jet.value.low) if np.all(jet.grade) else math.inf)

    def _size(self, step: Step, i: int) -> float:
        """Of the numbers that the step rounds."""
        return float(sum(self.ranges[j].magnitude for j in (step.operands if step.kind == "add" else [i])))

    def _rows(self, i: int) -> Matrix:
        """A column with 1 in each row in which step i can change."""
        return np.array([[j in self.unknowns[i]] for j in range(self.size)] + [[bool(self.unknowns[i])]], dtype=float)

    def _derivatives(self, i: int) -> Vector:
        """A bound for each row of the step's jet; infinite unless the step is proved continuous."""
        slopes = self.jets[i].slopes if np.all(self.jets[i].grade >= CONTINUOUS) else None
        return np.broadcast_to((slopes or EVERYTHING).magnitude, (self.size + 2, len(self.jets[0].value.low))).max(1)

    def _slopes(self, i: int) -> Vector:
        bounds = self._derivatives(i)
        return np.append(bounds[:STEEPEST], bounds[STEEPEST])

    def _rounding(self, i: int) -> float:
        return float(self._derivatives(i)[ROUNDING])

    def _in_one_unknown(self, i: int) -> Matrix:
        """Such a part needs no rules: its own pairs give ω(d) ≤ K·d + ε. That also sees through a guard."""
        (j,), names, constants = self.unknowns[i], self.function.variables, self.function.constants
        part = Function(laid_out(self.steps[i].expression, (names[j], *constants)), constants)
        own = prove_modulus(part, self.low[j : j + 1], self.high[j : j + 1], self.epsilon)
        slopes = own.unit * np.append(0, 2.0 ** np.arange(-4, 44, 0.25))
        slack = np.array([own.epsilon(slope) for slope in slopes])
        self.ranges[i] = self.ranges[i].clipped(np.min(own.values.low), np.max(own.values.high))
        modulus = (np.outer(slopes, self.distances) + slack[:, None]).min(axis=0)
        return np.where(self._rows(i) > 0, modulus, 0.0 if math.isfinite(modulus[0]) else math.inf)
