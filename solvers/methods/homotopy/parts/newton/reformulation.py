"""Equations Φ = 0 for a variational inequality on a convex set K, with P for the projection onto K.

natural map   x − P(x − F(x))       which is min(x, F) for x ≥ 0
inside        z − P(z − F(P(z)))    the same roots, but F is asked only in K
normal map    F(P(z)) + z − P(z)    likewise; its root is z = x − F(x), and the solution is x = P(z)
"""

from dataclasses import replace

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function
from solvers.methods.homotopy.parts.newton.kinks import PROJECTED, jacobian_of, kinked, values_of
from solvers.methods.homotopy.parts.newton.newton_step import NewtonStep
from solvers.methods.homotopy.parts.units import slope_units
from solvers.numerics.projection import projection
from solvers.problems import Equations
from solvers.problems.complementarity import Complementarity


class Reformulation:
    """For typed equations, or a set that is a box, Φ is a formula."""

    def __init__(self, problem: Equations, form: str) -> None:
        self.problem, self.form = problem, form
        self.functions: list[Function] = kinked(problem, form)

    def values(self, z: Vector) -> Vector:
        return values_of(self.functions, z)

    def jacobian(self, z: Vector) -> Matrix:
        return jacobian_of(self.functions, z)

    def point(self, z: Vector) -> Vector:
        """The x that the iterate z stands for."""
        if isinstance(self.problem, Complementarity) and self.form in PROJECTED:
            return self.problem.bounds.project(z)
        return z

    def record(self, step: NewtonStep) -> NewtonStep:
        return step if (x := self.point(step.x)) is step.x else replace(step, x=x, z=step.x)


class OnConvexSet(Reformulation):
    """Each value of Φ takes a projection."""

    def __init__(self, problem: Complementarity, form: str) -> None:
        self.problem, self.form, self.functions = problem, form, list(problem.functions)
        self._set = problem.bounds, problem.constraints
        self.unit = float(slope_units(problem, ordinary=2).max())  # one for all of F, or its direction would change

    def project(self, z: Vector) -> tuple[Vector, Matrix]:
        return projection(*self._set, z)

    def values(self, z: Vector) -> Vector:
        x = self.point(z)
        F = self.problem.residual(x) / self.unit
        return F + z - x if self.form == "normal" else z - self.project(z - F)[0]

    def jacobian(self, z: Vector) -> Matrix:
        identity = np.eye(len(z))
        x, inner = self.project(z) if self.form in PROJECTED else (z, identity)
        F, J = self.problem.residual(x) / self.unit, self.problem.jacobian(x) @ inner / self.unit
        return J + identity - inner if self.form == "normal" else identity - self.project(z - F)[1] @ (identity - J)

    def point(self, z: Vector) -> Vector:
        return self.project(z)[0] if self.form in PROJECTED else z


def reformulated(problem: Equations, form: str) -> Reformulation:
    if isinstance(problem, Complementarity) and problem.constraints:
        return OnConvexSet(problem, form)
    return Reformulation(problem, form)
