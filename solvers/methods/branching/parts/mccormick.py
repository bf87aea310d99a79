"""McCormick's relaxation: each term of the lifted problem may lie anywhere between its envelopes.

That is a linear program. If the problem is linear it has no terms, and this is the textbook's LP relaxation.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.rounding import EPSILON
from solvers.core.method import Task
from solvers.formula import Function
from solvers.methods.branching.parts.envelopes import curve_rows, kink_rows, mean_value_rows, product_rows, tangent_rows
from solvers.methods.branching.parts.lifting import Lifted
from solvers.methods.branching.parts.relaxation import ByIntervals, Relaxed, Underestimator
from solvers.numerics.proved_program import ProvedProgram, Rows
from solvers.problems import Optimization

MOST_ROUNDS = 25  # of adding tangents, in one box
MOST_CORNERS = 30
MOST_SHRUNK = 30  # sides


@dataclass(frozen=True)
class Polyhedron(Underestimator):
    cost: Vector  # with the constant last
    ranges: Box
    envelopes: list[Rows]
    constraints: Rows

    def program(self, is_constrained: bool = True) -> ProvedProgram:
        program = ProvedProgram(self.cost[:-1], self.cost[-1], self.ranges)
        program.add(Rows.stacked([*self.envelopes, *[self.constraints] * is_constrained], len(self.cost) - 1))
        return program

    def heights(self, points: Matrix) -> Vector:
        if not self.cost[points.shape[1] : -1].any():  # f is linear
            return points @ self.cost[: points.shape[1]] + self.cost[-1]
        program = self.program(is_constrained=False)
        return np.maximum([program.least_at(x) for x in points], self.floor)

    def outline(self) -> Matrix:
        """The polygon of two unknowns that the relaxed constraints leave. Each side is pushed out until it holds."""
        program, sides = self.program(), np.maximum(self.ranges.widths[:2], 1e-300)
        found = (program.farthest(way / sides) for way in np.array([(1, 0.01), (-0.5, 1), (-0.5, -1)]))
        corners, k = [each for each in found if each is not None], 0
        while k < len(corners) < MOST_CORNERS:
            along = (corners[(k + 1) % len(corners)] - corners[k]) / sides
            normal = np.array([along[1], -along[0]]) / sides
            beyond = program.farthest(normal) if along.any() else None
            if beyond is not None and normal @ (beyond - corners[k]) > 1e-3 * math.hypot(*along):
                corners.insert(k + 1, beyond)
            else:
                k += 1
        return np.array(corners).reshape(-1, 2)


class McCormick(ByIntervals):
    splits_in_the_middle = False

    def __init__(self, task: Task[Optimization], lifted: Lifted) -> None:
        super().__init__(task, lifted)
        self.columns = np.array([term.column for term in lifted.terms], dtype=int)
        self.curves: dict[Function, list[int]] = {}  # the terms that share one φ are worked on together
        for k, term in enumerate(lifted.terms):
            if term.kind == "curve":
                self.curves.setdefault(term.function, []).append(k)

    def shrunk(self, box: Box, relaxed: Relaxed, best: float) -> Box:
        """Two linear programs for each unknown of a curved term: how far can it go, with f ≤ best?"""
        chosen = np.flatnonzero(self.uses.any(axis=0) & ~self.problem.must_be_whole)
        if not (isinstance(relaxed.underestimator, Polyhedron) and 0 < len(chosen) <= MOST_SHRUNK):
            return box
        program, cost = relaxed.underestimator.program(), self.lifted.table[0]
        program.add(Rows(cost[None, :-1], np.array([best - cost[-1] + 4 * EPSILON * (abs(best) + abs(cost[-1]))])))
        low, high = box.low.copy(), box.high.copy()
        low[chosen], high[chosen] = np.transpose([program.side(int(j)) for j in chosen])
        room = box.widths / 200  # a side that closed up could not be split
        return Box(box.project(np.fmin(low, relaxed.x - room)), box.project(np.fmax(high, relaxed.x + room)))

    def _enclosed(self) -> list[int]:
        return self.lifted.curved

    def _improved(self, rough: Relaxed, box: Box, ranges: Box, level: float) -> Relaxed:
        lifted, size = self.lifted, self.problem.size
        envelopes, shapes = self._envelopes(ranges)
        polyhedron = Polyhedron(rough.bound, lifted.table[0], ranges, envelopes, lifted.constraints)
        program = polyhedron.program()
        relaxed = replace(rough, bound=-math.inf, by="mccormick" if lifted.terms else "program")
        for rounds in range(MOST_ROUNDS):
            z, bound, noise, prices = program.solve()
            relaxed = replace(relaxed, bound=max(bound, relaxed.bound), underestimator=polyhedron)
            if z is None:
                break
            errors = np.array([t.function.value(z[list(t.operands)]) - z[t.column] for t in lifted.terms])
            costs = self._costs(errors, prices, ranges)
            relaxed = replace(relaxed, x=z[:size], noise=noise, blame=costs @ self.uses / (costs.sum() or 1))
            # A tangent mends a convex term that z is below. Only a split mends the rest.
            is_mendable = shapes * errors > 0
            gain, is_whole = abs(errors * prices[self.columns])[is_mendable].sum(), self.problem.is_whole(z[:size])
            is_worthwhile = gain > max(self.task.tolerance / 8, noise, costs.sum() / 4) and (is_whole or rounds < 3)
            if relaxed.bound >= level or not is_worthwhile:
                break
            envelopes.append(self._tangents(is_mendable, shapes, z, ranges))
            program.add(envelopes[-1])
        return relaxed.at_least(rough.bound)

    def _envelopes(self, ranges: Box) -> tuple[list[Rows], NDArray[np.int_]]:
        terms, rows = self.lifted.terms, [self.lifted.sums]
        shapes = np.zeros(len(terms), dtype=int)
        if products := [term for term in terms if term.kind in ("multiply", "divide")]:
            rows.append(product_rows(products, ranges))
        for group in self.curves.values():
            found, shapes[group] = curve_rows([terms[k] for k in group], ranges)
            rows += found
        for term in terms:
            if term.kind in ("abs", "max", "min"):
                rows += kink_rows(term, ranges)
            elif term.kind == "other":
                rows.append(mean_value_rows(term.function, term.column, ranges))
        return rows, shapes

    def _tangents(self, chosen: NDArray[np.bool_], shapes: NDArray[np.int_], z: Vector, ranges: Box) -> Rows:
        groups = ([k for k in group if chosen[k]] for group in self.curves.values())
        rows = [tangent_rows([self.lifted.terms[k] for k in ks], shapes[ks], z, ranges) for ks in groups if ks]
        return Rows.stacked(rows, self.lifted.width)

    def _costs(self, errors: Vector, prices: Vector, ranges: Box) -> Vector:
        """What each term's error takes from the bound. If that is nothing, they only make the point infeasible."""
        widths = ranges.widths[self.columns]
        if (is_wild := ~np.isfinite(errors * widths)).any():
            return is_wild.astype(float)
        costs = abs(errors) * prices[self.columns]
        return costs if costs.sum() > self.task.tolerance / 8 else abs(errors) / np.maximum(widths, 1e-300)
