"""Linear constraints, and the small linear program that finds the lowest point above a few planes."""

import sys
from typing import NamedTuple

import highspy
import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.highs import linear_program
from solvers.common.records import Ending, Halt, Status
from solvers.core.method import Task
from solvers.methods.lipschitz.parts.records import Point
from solvers.problems import Optimization

NOTHING_FEASIBLE = Ending(
    Status.INFEASIBLE, "No point of the box meets all the constraints. Loosen one, or widen the box."
)


class HalfSpaces(NamedTuple):
    """normals @ x ≤ limits. An equality is two of them."""

    normals: Matrix
    limits: Vector

    @classmethod
    def of(cls, problem: Optimization) -> "HalfSpaces":
        rows = []
        for constraint in problem.constraints:
            affine = constraint.function.affine()
            assert affine is not None
            row = np.append(affine[0], -affine[1])
            rows += [row, -row] if constraint.equality else [row]
        table = np.array(rows).reshape(-1, problem.size + 1)
        return cls(table[:, :-1], table[:, -1])

    def hold(self, x: Vector) -> bool:
        return not len(self.limits) or bool((self.normals @ x <= self.limits).all())

    def nudged(self, x: Vector, box: Box) -> Vector:
        """In large units a point that only rounding puts outside may count as infeasible. Move it just inside."""
        z = x
        for _ in range(4):
            if self.hold(z):
                return z
            for normal, limit in zip(*self, strict=True):
                if (excess := normal @ z - limit) > 0:
                    margin = 1e-15 * (abs(limit) + abs(normal) @ abs(z))
                    z = box.project(z - (excess + margin) * normal / max(normal @ normal, 1e-300))
        return x  # an equality leaves no inside


def is_feasible(task: Task[Optimization], x: Vector) -> bool:
    """Linear constraints are data that a method knows, so this asks the oracle nothing."""
    with task.oracle.uncounted():
        return task.problem.is_feasible(x)


def linear_constraints(problem: Optimization) -> str | None:
    is_linear = all(constraint.function.affine() is not None for constraint in problem.constraints)
    return None if is_linear else "takes only linear constraints"


class PlaneProgram:
    """Minimises the maximum of planes over a box and half-spaces. Their directions are fixed, so HiGHS stays warm.

    An LP solver's tolerances are absolute, so each program is posed about its own box, in that box's units.
    """

    def __init__(self, directions: Matrix, whole: Box, half_spaces: HalfSpaces) -> None:
        self._directions, self._half_spaces = directions, half_spaces
        self._shape = whole.widths / whole.widths.max()
        self._row_sizes = np.maximum(abs(half_spaces.normals * self._shape).max(axis=1), 1e-300)
        self._highs = linear_program(primal_feasibility_tolerance=1e-10, dual_feasibility_tolerance=1e-10)
        size = len(self._shape)
        self._columns = np.arange(size + 1, dtype=np.int32)
        self._highs.addVars(size + 1, np.full(size + 1, -np.inf), np.full(size + 1, np.inf))
        self._highs.changeColCost(size, 1.0)
        rows = [np.append(-direction * self._shape, 1) for direction in directions]
        rows += [np.append(-row, 0) for row in half_spaces.normals * self._shape / self._row_sizes[:, None]]
        for row in rows:
            self._highs.addRow(-np.inf, np.inf, size + 1, self._columns, row)

    def lowest(self, heights: Vector, slope: float, box: Box, ceilings: Vector | None = None) -> Point:
        """The least w with heights[j] ≤ w − slope·directions[j]·(x − box.centre) ≤ ceilings[j] for all j.

        It is never too high; it is infinite if no point is feasible.
        """
        centre, radii, (normals, limits) = box.centre, box.widths / 2, self._half_spaces
        ends = np.array([heights, np.full_like(heights, np.inf) if ceilings is None else ceilings])
        reach = radii / self._shape
        unit, slack = float(reach.max()) or 1.0, limits - normals @ centre
        for row, (floor, ceiling) in enumerate(((ends.T - heights.max()) / (slope * unit)).tolist()):
            self._highs.changeRowBounds(row, floor, ceiling)
        for row, floor in enumerate((-slack / (self._row_sizes * unit)).tolist(), start=len(heights)):
            self._highs.changeRowBounds(row, min(floor, 1e6), np.inf)
        self._highs.changeColsBounds(len(centre), self._columns[:-1], -reach / unit, reach / unit)
        self._highs.run()
        status = self._highs.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return Point(centre, np.inf)
        solution = self._highs.getSolution()
        weights, prices = np.split(np.array(solution.row_dual), [len(heights)])
        used = np.where(weights > 0, *ends)
        weights, used = np.where(np.isfinite(used), np.array([weights, used]), 0.0)
        if status != highspy.HighsModelStatus.kOptimal or (total := weights.sum()) <= 0:
            raise Halt(Ending(Status.STALLED, "A linear program could not be solved. Rescale the unknowns."))

        # Weak duality: this bound holds however roughly the solver knows the multipliers.
        weights, prices = weights / total, np.maximum(prices, 0) * slope / (self._row_sizes * total)
        tilt = slope * (weights @ self._directions) + prices @ normals
        sizes = abs(weights) @ (abs(used) + slope * radii.sum())
        sizes += prices @ (abs(limits) + abs(normals) @ (abs(centre) + radii))
        height = weights @ used - prices @ slack - abs(tilt) @ radii - 32 * sys.float_info.epsilon * sizes
        return Point(box.project(centre + unit * self._shape * solution.col_value[:-1]), float(height))
