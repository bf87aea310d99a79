"""The αBB relaxation: g(x) − Σ αᵢ(xᵢ − lᵢ)(uᵢ − xᵢ) is below g on the box [l, u], and convex if α is large enough.

α comes from an interval Hessian, by the scaled Gershgorin theorem (Adjiman, Dallwig, Floudas and Neumaier, 1998).
A local solve finds the relaxation's lowest point. The bound is then proved from tangent planes there.
"""

from dataclasses import dataclass, replace

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.formula import Function
from solvers.formula.intervals import enclose
from solvers.methods.branching.parts.envelopes import mean_value_rows
from solvers.methods.branching.parts.lifting import rows_of
from solvers.methods.branching.parts.relaxation import ByIntervals, Relaxed, Underestimator
from solvers.numerics.local_solve import Conditions, local_solve
from solvers.numerics.proved_program import ProvedProgram, Rows
from solvers.numerics.underestimators import Sag, gershgorin


@dataclass(frozen=True)
class Bowl(Sag):
    """The convex function under sign·g."""

    g: Function
    sign: int

    def heights(self, points: Matrix) -> Vector:
        return self.sign * self.g.values(*points.T) - self.sag(points)

    def tangents(self, points: Matrix) -> tuple[Matrix, Vector]:
        found = enclose(self.g, points, points, order=1)
        return self.planes(points, *(each if self.sign > 0 else -each for each in (found.value, found.gradient)))


@dataclass(frozen=True)
class Bowls(Underestimator):
    objective: Bowl | None  # None where f is not smooth
    constraints: list[Bowl]
    planes: Rows  # in x: the constraints that are linear or not smooth

    def heights(self, points: Matrix) -> Vector:
        return self.objective.heights(points) if self.objective else super().heights(points)

    def excess(self, points: Matrix) -> Vector:
        """Above 0 where a relaxed constraint is violated."""
        rows = [
            *(bowl.heights(points) for bowl in self.constraints),
            *(points @ self.planes.matrix.T - self.planes.limits).T,
        ]
        return np.fmax.reduce([np.full(len(points), -1.0), *rows])


class AlphaBB(ByIntervals):
    def _enclosed(self) -> list[int]:
        return [0, *self.lifted.curved]

    def _improved(self, rough: Relaxed, box: Box, ranges: Box, level: float) -> Relaxed:
        f, size = self.lifted.functions[0], self.problem.size
        objective = next(iter(self._bowls(f, (1,), box)), None)
        bowls = Bowls(rough.bound, objective, *self._constraints(box))
        x = self._lowest(objective, bowls, box) if objective else box.centre
        nearby = x + 1e-3 * np.vstack([np.diag(box.widths), -np.diag(box.widths)])
        points = box.project(np.vstack([x, nearby, box.sample(8)]))

        # The last column is f, which is above the tangents of its bowl. As in the textbook, nothing else holds it up.
        top = float(enclose(f, box.low[None], box.high[None]).value.high[0])
        depth = 2 * float(objective.sag(box.centre)) if objective else 0.0
        columns = Box(np.append(box.low, rough.bound - depth), np.append(box.high, top))
        rows = [_widened(*bowl.tangents(points), 0) for bowl in bowls.constraints]
        rows += [_widened(bowls.planes.matrix, -bowls.planes.limits, 0)]
        rows += [_widened(*objective.tangents(points), -1) if objective else mean_value_rows(f, size, columns)]
        program = ProvedProgram(np.eye(size + 1)[size], 0.0, columns)
        program.add(Rows.stacked(rows, size + 1))
        z, bound, noise, _ = program.solve()
        if z is not None and not (objective and bowls.excess(x[None])[0] <= 1e-9):
            x = z[:size]
        by, blame = "alpha-bb" if objective else "intervals", self.uses.max(axis=0).astype(float)
        return replace(rough, bound=bound, x=x, by=by, noise=noise, blame=blame, underestimator=bowls)

    def _bowls(self, g: Function, signs: tuple[int, ...], box: Box) -> list[Bowl]:
        """None, if g is not proved smooth on the box."""
        hessian = enclose(g, box.low[None], box.high[None], order=2).hessian[0]
        if not np.isfinite(hessian.magnitude).all():
            return []
        return [Bowl(gershgorin(hessian if sign > 0 else -hessian, box.widths), box, g, sign) for sign in signs]

    def _constraints(self, box: Box) -> tuple[list[Bowl], Rows]:
        lifted, size, bowls, planes = self.lifted, self.problem.size, [], []
        for index, (_, is_equality) in enumerate(self.problem.constraints, start=1):
            if index not in lifted.curved:
                planes.append(rows_of(lifted.table[index, [*range(size), -1]][None], is_equality))
            elif found := self._bowls(lifted.functions[index], (1, -1)[: 1 + is_equality], box):
                bowls += found
            else:
                at_zero = Box(np.append(box.low, 0), np.append(box.high, 0))
                matrix, limits = mean_value_rows(lifted.functions[index], size, at_zero)
                planes += [Rows(matrix[: 1 + is_equality, :size], limits[: 1 + is_equality])] * bool(
                    np.isfinite(limits).all()
                )
        return bowls, Rows.stacked(planes, size)

    def _lowest(self, objective: Bowl, bowls: Bowls, box: Box) -> Vector:
        oracle, (matrix, limits), curved = self.task.oracle, bowls.planes, bowls.constraints
        conditions = Conditions(
            lambda x: np.hstack([*(b.sign * b.g.value(x) - b.sag(x) for b in curved), matrix @ x - limits]),
            lambda x: np.vstack([*(b.sign * b.g.subgradient(x) + b.tilt(x) for b in curved), matrix]),
            np.zeros(len(curved) + len(limits), dtype=bool),
        )
        return local_solve(
            lambda x: oracle.trial_value(x) - float(objective.sag(x)),
            lambda x: oracle.trial_gradient(x) + objective.tilt(x),
            conditions,
            box.centre,
            box,
        )


def _widened(slopes: Matrix, offsets: Vector, weight_of_f: float) -> Rows:
    return Rows(np.column_stack([slopes, np.full(len(slopes), weight_of_f)]), -offsets)
