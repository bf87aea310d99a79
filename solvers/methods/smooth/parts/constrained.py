"""A point of a problem with constraints, and the quadratic program that stands for the problem near it."""

import math
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import solve_triangular

from solvers.common.arrays import Matrix, Vector
from solvers.common.lapack import lstsq
from solvers.common.records import Halt
from solvers.common.rounding import EPSILON
from solvers.core.method import Task
from solvers.core.oracle import no_value_at, too_large_at
from solvers.numerics.nearest import nearest_point
from solvers.problems import Optimization

REACH = 10  # no step is longer than so many of the problem's lengths


class ConstrainedPoint:
    """f and the constraints c at x; and, when they are first needed, the gradient g and the constraints' Jacobian A.

    Each constraint is cᵢ ≤ 0 or cᵢ = 0. One evaluation is of f and all of them.
    """

    def __init__(self, task: Task[Optimization], x: Vector) -> None:
        problem = task.problem
        self.task, self.x = task, problem.box.project(x) if problem.box else x
        self._functions = [problem.objective, *(each.function for each in problem.constraints)]
        self.is_equality = np.array([each.equality for each in problem.constraints], dtype=bool)
        values = task.oracle.counted(lambda: np.array([each.value(self.x) for each in self._functions]), "value")()
        self.f, self.c, self.has_values = float(values[0]), values[1:], bool(np.isfinite(values).all())
        self.violations = self.excess(self.c)

    @cached_property
    def _slopes(self) -> Matrix:
        ask = self.task.oracle.counted(lambda: [each.subgradient(self.x) for each in self._functions], "gradient")
        return np.array(ask())

    @property
    def g(self) -> Vector:
        return self._slopes[0]

    @property
    def A(self) -> Matrix:
        return self._slopes[1:]

    @property
    def is_usable(self) -> bool:
        return self.has_values and bool(np.isfinite(self._slopes).all())

    def checked(self) -> Self:
        if self.is_usable:
            return self
        if math.isinf(self.f):
            raise Halt(too_large_at(self.x))
        name = "f" if math.isnan(self.f) else "The slope of f or a constraint" if self.has_values else "A constraint"
        raise Halt(no_value_at(self.x, name))

    def excess(self, c: Vector) -> Vector:
        """By how much these values of the constraints violate them."""
        return np.where(self.is_equality, abs(c), np.maximum(c, 0))

    @property
    def infeasibility(self) -> float:
        """The largest violation, in multiples of what is allowed."""
        return float((self.violations / self.task.problem.allowances).max(initial=0))

    @property
    def margins(self) -> Vector:
        """How far inside each inequality to aim, if its units are so large that rounding would leave x infeasible."""
        problem = self.task.problem
        blur = 4 * EPSILON * (abs(self.A) @ abs(self.x) + problem.scale.functions)
        return np.where(~self.is_equality & (blur > problem.allowances / 10), blur, 0)

    def rounding(self, weights: Vector) -> float:
        """How far rounding may move f + weights·violations."""
        return (
            8
            * EPSILON
            * float(np.append(1, weights) @ (abs(np.append(self.f, self.c)) + abs(self._slopes) @ abs(self.x)))
        )


class Solution(NamedTuple):
    """Of a quadratic program."""

    d: Vector
    multipliers: Vector  # of the constraints, with g + Bd + Aᵀλ = 0 in the unknowns that the box leaves free
    is_restoration: bool = False  # the linearised constraints cannot be met, so d only lessens their violation


def quadratic_program(here: ConstrainedPoint, B: Matrix) -> Solution:
    """The least g·d + ½ d·Bd with cᵢ + Aᵢ·d ≤ 0 or = 0, in the box; failing that, the least violation."""
    problem, size, count = here.task.problem, len(here.x), len(here.c)
    reach = REACH * np.maximum(problem.scale.lengths, abs(here.x - problem.start))
    up, down = (problem.box.high - here.x, here.x - problem.box.low) if problem.box else (reach, reach)
    signed = np.vstack([np.eye(count), -np.eye(count)[here.is_equality]])  # an equality is two inequalities
    normals = np.vstack([signed @ here.A, np.eye(size), -np.eye(size)])
    limits = np.concatenate([-signed @ (here.c + here.margins), up, down])
    if found := _lowest(B, here.g, normals, limits):
        return Solution(found[0], found[1][: len(signed)] @ signed)

    # Each constraint may give way by an amount s, on its own scale, and Σ s² is minimised. So this is Gauss–Newton.
    sizes, lengths = np.array(problem.scale.functions), problem.scale.lengths
    give = np.vstack([-abs(signed) * sizes, np.zeros((2 * size, count))])
    damping = 1e-8 * (float(np.square(here.A * lengths / sizes[:, None]).max(initial=0)) or 1)
    curvatures = np.append(damping / lengths**2, np.ones(count))
    found = _lowest(np.diag(curvatures), np.zeros(size + count), np.hstack([normals, give]), limits)
    return Solution(found[0][:size] if found else np.zeros(size), np.zeros(count), is_restoration=True)


def _lowest(B: Matrix, g: Vector, normals: Matrix, limits: Vector) -> tuple[Vector, Vector] | None:
    """With B = LLᵀ and z = Lᵀd + L⁻¹g, the program asks for the point z of a polyhedron that is nearest to 0."""
    inverse = solve_triangular(np.linalg.cholesky(B), np.eye(len(g)), lower=True, check_finite=False)
    faces, shift = normals @ inverse.T, inverse @ g
    found = nearest_point(faces, limits + faces @ shift)
    if found is None:
        return None
    z, active = found.point - shift, found.weights > 0
    if active.any():  # that difference has lost digits, which the active constraints need
        lengths = np.linalg.norm(faces[active], axis=1)
        z += lstsq(faces[active] / lengths[:, None], (limits - faces @ z)[active] / lengths)
    return z @ inverse, found.weights
