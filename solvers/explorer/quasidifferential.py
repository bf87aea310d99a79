"""Demyanov and Rubinov's calculus, run along the formula: f′(x; d) = max of v·d over A, plus min of w·d over B."""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.explorer.polygons import added, corners_of, ring
from solvers.formula import Function
from solvers.formula.derivatives import expand
from solvers.formula.peaks import peaks
from solvers.formula.tape import Step, Tape

ORIGIN = np.zeros((1, 2))
RING = ring(96)
MOST_CORNERS = 200


class Pair(NamedTuple):
    lower: Matrix  # A, the subdifferential
    upper: Matrix = ORIGIN  # B, the superdifferential

    def slopes(self, directions: Matrix) -> Vector:
        return (directions @ self.lower.T).max(axis=1) + (directions @ self.upper.T).min(axis=1)

    def gradients(self, directions: Matrix) -> Matrix:
        """Of the directional derivative, at directions where it has one."""
        return self.lower[(directions @ self.lower.T).argmax(1)] + self.upper[(directions @ self.upper.T).argmin(1)]

    @property
    def size(self) -> float:
        return float(abs(self.lower).max() + abs(self.upper).max())

    def times(self, factor: float) -> "Pair":
        lower, upper = self if factor >= 0 else reversed(self)
        return _tidy(factor * lower, factor * upper) if factor else Pair(ORIGIN)

    def plus(self, other: "Pair") -> "Pair":
        return _tidy(added(self.lower, other.lower), added(self.upper, other.upper))


class NoPair(Exception):
    """The rules do not apply at this point."""


def _tidy(lower: Matrix, upper: Matrix) -> Pair:
    """A shift of one set can be taken off the other. A lone point of B is moved to 0, so that a gradient is in A."""
    if not math.isfinite(lower.sum() + upper.sum()) or len(lower) + len(upper) > MOST_CORNERS:
        raise NoPair
    return Pair(lower + upper, ORIGIN) if len(upper) == 1 else Pair(lower, upper)


def largest(first: Pair, second: Pair) -> Pair:
    """Of two functions that are tied."""
    sides = [added(first.lower, -second.upper), added(second.lower, -first.upper)]
    return _tidy(corners_of(np.vstack(sides)), added(first.upper, second.upper))


class Calculus:
    """The pairs of a tape's steps. Two pieces count as tied if they meet `within` this distance of the point."""

    def __init__(self, tape: Tape, inputs: Sequence[float], seeds: Sequence[Pair], within: float) -> None:
        self.tape, self.inputs, self.within = tape, inputs, within
        self.values, self.pairs = tape.run(math, inputs), dict(enumerate(seeds))
        self.tied: list[int] = []  # the steps that meet another at a kink
        self.is_sampled = False  # was a round set, or an interval, replaced by some of its points?

    @classmethod
    def at(cls, function: Function, x: Vector, within: float) -> "Calculus":
        seeds = [Pair(axis[None]) for axis in np.eye(2)[: len(x)]] + [Pair(ORIGIN)] * len(function.constants)
        return cls(function.tape, [*x.tolist(), *function.constants.values()], seeds, within)

    def pair(self, position: int) -> Pair:
        if position not in self.pairs:
            step = self.tape.steps[position]
            try:
                self.pairs[position] = self._rule(step, self.values[position]) if step.operands else Pair(ORIGIN)
            except (ArithmeticError, ValueError):
                raise NoPair from None
        return self.pairs[position]

    def _rule(self, step: Step, value: float) -> Pair:
        operands, at = step.operands, [self.values[i] for i in step.operands]
        match step.kind:
            case "choose":
                self.pair(operands[0])
                return self.pair(operands[1 if at[0] == 1 else 2])
            case "max" | "min":
                sign, leader = 1 if step.kind == "max" else -1, operands[at.index(value)]
                active = [i for i in operands if i == leader or self._meet(i, leader)]
                self.tied += active if len(active) > 1 else []
                return reduce(largest, (self.pair(i).times(sign) for i in active)).times(sign)
            case "max_over":
                return self._over_interval(step, value)
            case "abs" if self._is_near(operands[0], 0):
                self.tied += operands * 2
                return largest(self.pair(operands[0]), self.pair(operands[0]).times(-1))
            case "less" | "equal" | "floor":
                is_on_switch = self._meet(*operands) if len(at) == 2 else self._is_near(operands[0], round(at[0]))
                if is_on_switch and any(self.pair(i).size for i in operands):
                    raise NoPair
                return Pair(ORIGIN)
            case "sqrt" | "power" | "odd_power" if (len(at) == 1 or at[1] < 1) and self._is_near(operands[0], 0):
                return self._tip(step)
        terms = (
            self.pair(operands[i]).times(slope)
            for i, slope in step.primitive.partials(math, value, *at)
            if self.pair(operands[i]).size
        )
        return reduce(Pair.plus, terms, Pair(ORIGIN))

    def _meet(self, first: int, second: int) -> bool:
        if abs(self.values[first] - self.values[second]) > 1e-3 * (1 + abs(self.values[second])):
            return False  # a piece that is far from the top need have no pair
        return self._is_near(first, self.values[second], self.pair(second).size)

    def _is_near(self, position: int, level: float, slope: float = 0.0) -> bool:
        return abs(self.values[position] - level) <= self.within * (self.pair(position).size + slope) + 4e-15 * abs(
            level
        )

    def _tip(self, step: Step) -> Pair:
        """√u, where a smooth u touches 0: f′ = √(dᵀMd) with M half u's Hessian, so A is an ellipse."""
        count = sum(bool(self.pairs[i].size) for i in range(len(self.inputs)))
        below = _steps_below(self.tape, step.operands[0])
        if not any(self.pairs[i].size for i in below if i < len(self.inputs)):
            return Pair(ORIGIN)
        _, gradient, hessian = expand(self.tape, self.inputs, count, second_order=True)[step.operands[0]]
        bends, axes = np.linalg.eigh(np.pad(hessian / 2, (0, 2 - count)))
        is_touching = abs(gradient).max() <= 100 * self.within * bends.max() and bends.min() >= -1e-9 * bends.max()
        is_plain = not any(self.tape.steps[i].primitive.piece for i in below if self.tape.steps[i].operands)
        if step.kind != "sqrt" or not is_touching or not is_plain or not bends.max() > 0 or "′" in self.tape.names[0]:
            raise NoPair
        self.tied += [step.operands[0]] * 3
        if bends[0] <= 1e-12 * bends[1]:
            return Pair(np.outer([1, -1], math.sqrt(bends[1]) * axes[:, 1]))
        self.is_sampled = True
        return Pair(corners_of(RING * np.sqrt(bends) @ axes.T))

    def _over_interval(self, step: Step, value: float) -> Pair:
        """Danskin's rule, for fixed ends and a term whose own kinks bend upwards."""
        term, (low, high, *parameters) = step.expression.tape, (self.values[i] for i in step.operands)
        seeds = [self.pair(i) for i in step.operands]
        if seeds[0].size or seeds[1].size:
            raise NoPair
        places = np.concatenate([peaks(term.array_code, [low, high, *parameters]).places, np.linspace(low, high, 97)])
        heights = np.broadcast_to(term.array_code(places, *parameters), places.shape)
        pairs = []
        for y, height in zip(places.tolist(), heights.tolist(), strict=True):
            if value - height <= 1e-3 * (1 + abs(value)):
                pair = Calculus(term, [y, *parameters], [Pair(ORIGIN), *seeds[2:]], self.within).pair(term.result)
                pairs += [pair] * (value - height <= 10 * self.within * pair.size + 4e-15 * abs(value))
        if not pairs or any(len(pair.upper) > 1 for pair in pairs):
            raise NoPair
        self.is_sampled, lower = True, corners_of(np.vstack([pair.lower for pair in pairs]), 1e-5)
        self.tied += [step.operands[0]] * len(lower) * (len(lower) > 1)
        return Pair(lower)

    @property
    def has_straight_kinks(self) -> bool:
        """Whether all that is tied is piecewise linear. Then no piece can hide in a cusp between two kinks."""
        moves = self.tape.depends_on(sum(bool(self.pairs[i].size) for i in range(len(self.inputs))))
        below = set().union(*(_steps_below(self.tape, i) for i in set(self.tied)))
        return all(
            step.kind in ("name", "add", "negate", "abs", "max", "min")
            or (step.kind == "multiply" and not all(moves[i] for i in step.operands))
            or (step.kind == "divide" and not moves[step.operands[1]])
            for step in (self.tape.steps[i] for i in below if moves[i])
        )


def _steps_below(tape: Tape, position: int) -> set[int]:
    """This step, and all that it rests on."""
    below = {position}
    for each in range(position, -1, -1):
        if each in below:
            below.update(tape.steps[each].operands)
    return below
