"""Equations with each comparison and floor made a switch, whose level is held fixed. Between jumps they are continuous.

The graph of a switch is a staircase, and its pieces are numbered: 2k is the tread at level k, and 2k + 1 is the riser
from there to k + 1. On a riser F is anywhere between its values at the two levels.

An obstacle is a switch whose riser never ends: its argument is how deep the node is in it, and its jump is a unit push.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from sympy import Expr, Rational

from solvers.common.arrays import Matrix, Vector
from solvers.formula.algebra import ZERO, add, deny, multiply, subtract
from solvers.formula.arrays.function import function_of
from solvers.formula.expression import Operation, symbol
from solvers.problems.frames import written_out
from solvers.problems.obstacles import Obstructed, obstacles_of
from solvers.problems.varied import VariedEquations

Pieces = tuple[int, ...]  # one for each switch


class Switch(NamedTuple):
    argument: Expr  # a comparison has level 1 where this is above 0
    is_floor: bool = False
    is_obstacle: bool = False

    def riser(self, level: int) -> float:
        """The argument at which this level gives way to the next."""
        return level + 1.0 if self.is_floor else 0.0 if level == 0 else math.copysign(math.inf, level)

    def tread(self, argument: float) -> int:
        if self.is_obstacle:
            return 0
        return 2 * (math.floor(argument) if self.is_floor and math.isfinite(argument) else int(argument > 0))


class Switched:
    """Its functions are of u = (x, a), and then of the levels."""

    def __init__(self, problem: VariedEquations) -> None:
        self._names, self._constants = list(problem.functions[0].variables), problem.functions[0].constants
        self._probes = np.append(problem.start, problem.sweep.begin) + problem.scale.lengths * np.cos(
            np.outer([1.0, 2.3, 4.1, 7.7], np.arange(1, problem.size + 2))
        )
        self.switches: list[Switch] = []
        self._levels: list[tuple[Vector, Expr]] = []  # of the comparisons so far, each with its values at the probes
        self.obstacles, self._sign = obstacles_of(problem), problem.sign if isinstance(problem, Obstructed) else 1
        for each in self.obstacles:
            place = add(Rational(each.place), multiply(Rational(each.rate), symbol(self._names[-1])))
            depth = subtract(*[symbol(self._names[each.node]), place][:: each.side])
            self.switches.append(Switch(depth, is_obstacle=True))
            self._levels.append((self._direction(depth), ZERO))  # a law is read only on the free side

        @cache
        def visit(node: Expr) -> Expr:
            if not isinstance(node, Operation) or node.name == "max_over":
                return node
            if {each.name for each in node.free_symbols}.isdisjoint(self._names):
                return node
            operands = list(map(visit, node.operands))
            if node.name in ("less", "floor"):
                return self._level_of(
                    Switch(subtract(*operands[::-1]) if operands[1:] else operands[0], not operands[1:])
                )
            return Operation(node.args[0], *operands)

        expressions = [visit(written_out(each)) for each in problem.functions]
        names = [*self._names, *map(_level, range(len(self.switches)))]
        self._functions = [function_of(each, names, self._constants) for each in expressions]
        self._arguments = [function_of(each.argument, names, self._constants) for each in self.switches]
        self._planes = [each.affine() for each in self._arguments]
        self._users = [
            [i for i, each in enumerate(expressions) if each.has(symbol(name))] for name in names[-len(self.switches) :]
        ]

    def _level_of(self, switch: Switch) -> Expr:
        """u < 1 and 2u > 2 are one switch: filled in one after the other, they could overshoot."""
        if not switch.is_floor and {each.name for each in switch.argument.free_symbols} <= {
            *self._names,
            *self._constants,
        }:
            direction = self._direction(switch.argument)
            for other, level in self._levels:
                if min(abs(direction - other).max(), abs(direction + other).max()) < 1e-13:
                    return level if direction @ other > 0 else deny(level)
            self._levels.append((direction, symbol(_level(len(self.switches)))))
        self.switches.append(switch)
        return symbol(_level(len(self.switches) - 1))

    def _direction(self, argument: Expr) -> Vector:
        values = np.array(list(map(function_of(argument, self._names, self._constants).value, self._probes)))
        return values / np.linalg.norm(values)

    def treads_at(self, u: Vector) -> Pieces:
        pieces = [0] * len(self.switches)
        for j, (switch, argument) in enumerate(zip(self.switches, self._arguments, strict=True)):  # inner ones first
            pieces[j] = switch.tread(argument.value(_with_levels(u, pieces)))
        return tuple(pieces)

    def arguments(self, u: Vector, pieces: Pieces) -> tuple[Vector, Matrix]:
        """And their gradients."""
        y = _with_levels(u, pieces)
        both = [
            (plane[0] @ y + plane[1], plane[0]) if plane else (each.value(y), each.subgradient(y))
            for each, plane in zip(self._arguments, self._planes, strict=True)
        ]
        return np.array([value for value, _ in both]), np.array([slope[: len(u)] for _, slope in both])

    def values(self, u: Vector, pieces: Pieces) -> Vector:
        """At the foot of any riser."""
        y = _with_levels(u, pieces)
        return np.array([each.value(y) for each in self._functions])

    def jacobian(self, u: Vector, pieces: Pieces) -> Matrix:
        y = _with_levels(u, pieces)
        return np.array([each.subgradient(y)[: len(u)] for each in self._functions])

    def jump(self, u: Vector, pieces: Pieces, j: int) -> tuple[Vector, Matrix]:
        """By how much F and its Jacobian change when switch j goes up a level."""
        foot = _with_levels(u, pieces)
        top = foot + (np.arange(len(foot)) == len(u) + j)
        values, slopes = np.zeros(len(self._functions)), np.zeros((len(self._functions), len(u)))
        for each in self.obstacles[j : j + 1]:
            values[each.node] = self._sign * each.side
        for i in self._users[j]:
            function = self._functions[i]
            values[i] = function.value(top) - function.value(foot)
            slopes[i] = (function.subgradient(top) - function.subgradient(foot))[: len(u)]
        return values, slopes


def _level(place: int) -> str:
    return f"level {place}"  # no typed name has a space


def _with_levels(u: Vector, pieces: Sequence[int]) -> Vector:
    return np.append(u, np.array(pieces) // 2)
