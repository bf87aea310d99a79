"""The centring problem: minimise t·f(x) − Σ log sᵢ(x), where the slack sᵢ = −cᵢ is the room that an inequality has."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag, null_space

from solvers.common.arrays import Matrix, Vector
from solvers.common.lapack import lstsq
from solvers.common.records import Halt, Status, Trouble
from solvers.common.wording import vector
from solvers.core.oracle import Oracle
from solvers.formula.arrays.function import Stack
from solvers.numerics.backtracking import backtrack
from solvers.problems import Optimization

CENTRED = 1e-4  # a Newton decrement this small marks a point of the central path
NEAR = 0.1  # below this, full steps square the decrement; if they do not, rounding is the cause
ARMIJO = 0.01


class Newton(NamedTuple):
    direction: Vector
    decrement: float  # the step's length in the norm of the Hessian
    multipliers: Vector  # 1/(t·sᵢ), as the step would leave them to first order


class Centring:
    """The sides of the box are inequalities like any other, and come last. Steps keep to the linear equalities."""

    def __init__(self, problem: Optimization, oracle: Oracle) -> None:
        self.problem, self.oracle, size = problem, oracle, problem.size
        self.places = [i for i, each in enumerate(problem.constraints) if not each.equality]
        self._inequalities = [problem.constraints[i].function for i in self.places]
        self._stack = Stack(self._inequalities)
        self._curved = [(i, each) for i, each in enumerate(self._inequalities) if each.affine() is None]
        self.m = len(self.places) + 2 * size * (problem.box is not None)
        planes = [plane for each, equality in problem.constraints if equality and (plane := each.affine())]
        self.A, self.b = np.reshape([a for a, _ in planes], (-1, size)), -np.array([b for _, b in planes])
        self.lengths = problem.scale.lengths
        self.basis = self.lengths[:, None] * (null_space(self._unit_rows()[0]) if planes else np.eye(size))

    def _unit_rows(self) -> tuple[Matrix, Vector]:
        sizes = np.linalg.norm(self.A * self.lengths, axis=1) + 1e-300
        return self.A * self.lengths / sizes[:, None], sizes

    def onto_equalities(self, x: Vector) -> Vector:
        rows, sizes = self._unit_rows()
        return x + self.lengths * lstsq(rows, (self.b - self.A @ x) / sizes) if len(rows) else x

    def slacks(self, x: Vector) -> Vector:
        box = self.problem.box
        return np.concatenate(
            [-self.oracle.counted(self._stack.values)(x), *([x - box.low, box.high - x] if box else [])]
        )

    def normals(self, x: Vector) -> Matrix:
        """The gradient of each cᵢ."""
        own = [self.oracle.counted(self._stack.jacobian)(x)] if self.places else []
        return np.vstack([*own, *([-np.eye(len(x)), np.eye(len(x))] if self.problem.box else [])])

    def bending(self, x: Vector, weights: Vector) -> Matrix:
        """Σ weightᵢ·∇²cᵢ."""
        hessians = (weights[i] * self.oracle.counted(each.hessian)(x) for i, each in self._curved)
        return sum(hessians, np.zeros((len(x), len(x))))

    def cost(self, x: Vector, t: float) -> float:
        return t * self.oracle.trial_value(x)

    def cost_slopes(self, x: Vector, t: float) -> tuple[Vector, Matrix]:
        hessian = self.oracle.counted(self.problem.objective.hessian, "hessian")
        return t * self.oracle.subgradient(x), t * hessian(x)

    def height(self, x: Vector, t: float) -> float:
        """Infinite outside, where f is never asked."""
        slacks = self.slacks(x)
        return self.cost(x, t) - float(np.log(slacks).sum()) if (slacks > 0).all() else math.inf

    def newton(self, x: Vector, t: float) -> Newton:
        slacks, (slope, curvature) = self.slacks(x), self.cost_slopes(x, t)
        rows, curvature = self.normals(x) / slacks[:, None], curvature + self.bending(x, 1 / slacks)
        if not (np.isfinite(rows).all() and np.isfinite(curvature).all()):
            message = f"f or a constraint has no second derivative at {vector(x[: self.problem.size])}. Move the start."
            raise Halt(Trouble(Status.UNDEFINED, message, x[: self.problem.size]))
        gradient, reach = slope + rows.sum(axis=0), np.maximum(self.lengths, abs(x) * (self.problem.box is None))
        least = np.diag(np.sqrt(1e-14 * (1 + abs(slope) @ reach)) / reach)  # so that a level direction gets no step
        N = self.basis
        d = N @ _descent(np.vstack([rows, least]) @ N, N.T @ curvature @ N, gradient @ N)
        return Newton(d, math.sqrt(abs(gradient @ d)), np.maximum(1 + rows @ d, 0) / (t * slacks))

    def step_size(self, x: Vector, t: float, newton: Newton) -> float:
        """The first of 1, ½, ¼, … that stays inside and lowers the height enough; 0 if none does."""
        here = self.height(x, t)

        def is_enough(size: float) -> bool:
            there = self.height(x + size * newton.direction, t)
            noise = 1e-15 * abs(here) + (1e-13 * abs(here) + NEAR**2) * (newton.decrement < NEAR)
            return there < here - ARMIJO * size * newton.decrement**2 + noise

        return backtrack(float, is_enough, shortest=1e-18).accepted or 0.0


class PhaseOne(Centring):
    """A point is (x, σ): minimise σ, with each inequality loosened by σ times its own size.

    A fixed pull towards the start keeps the centres finite in an unbounded set. It counts for less as t grows.
    """

    def __init__(self, inner: Centring, x: Vector) -> None:
        self.problem, self.oracle, self.m, self._inner = inner.problem, inner.oracle, inner.m, inner
        slacks = inner.slacks(x)
        sizes = np.maximum(np.linalg.norm(inner.normals(x) * inner.lengths, axis=1), abs(slacks))
        self.sizes = np.where(sizes > 0, sizes, 1.0)
        self.start = np.append(x, 0.5 - (slacks / self.sizes).min())
        self.lengths, self.basis = np.append(inner.lengths, 1.0), block_diag(inner.basis, 1.0)
        distance = np.max(-slacks / (np.linalg.norm(inner.normals(x) * inner.lengths, axis=1) + 1e-9 * self.sizes))
        self._pull = np.append((inner.lengths * max(1.0, distance)) ** -2, 0.0)

    def slacks(self, x: Vector) -> Vector:
        return self._inner.slacks(x[:-1]) + x[-1] * self.sizes

    def normals(self, x: Vector) -> Matrix:
        return np.column_stack([self._inner.normals(x[:-1]), -self.sizes])

    def bending(self, x: Vector, weights: Vector) -> Matrix:
        return block_diag(self._inner.bending(x[:-1], weights), 0.0)

    def cost(self, x: Vector, t: float) -> float:
        return self.oracle.counted(lambda: float(t * x[-1] + self._pull @ (x - self.start) ** 2 / 2), "value")()

    def cost_slopes(self, x: Vector, t: float) -> tuple[Vector, Matrix]:
        slope = self._pull * (x - self.start) + t * np.eye(len(x))[-1]
        return self.oracle.counted(lambda: (slope, np.diag(self._pull)), "gradient", "hessian")()


def is_centred(newton: Newton, before: float) -> bool:
    """`before` is the decrement of the last step for the same t."""
    return newton.decrement <= CENTRED or before / 2 < newton.decrement <= before < NEAR / 10


def _descent(rows: Matrix, curvature: Matrix, gradient: Vector) -> Vector:
    """Solve (rowsᵀ·rows + curvature)·d = −gradient, with any negative eigenvalue of that matrix turned positive.

    Near the edge the rows grow as t, so their product is never formed: it would lose half the digits.
    """
    if not gradient.size:  # the equalities leave one point
        return gradient
    values, vectors = np.linalg.eigh(curvature)
    roots = np.sqrt(abs(values))[:, None] * vectors.T
    _, sizes, axes = np.linalg.svd(np.vstack([rows, roots]), full_matrices=False)
    whitening = axes.T / sizes
    negative = roots[values < 0] @ whitening
    values, vectors = np.linalg.eigh(np.eye(len(gradient)) - 2 * negative.T @ negative)
    frame = whitening @ vectors
    return -frame @ (gradient @ frame / np.maximum(abs(values), 1e-6))
