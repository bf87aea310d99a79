"""Equations read as a structure: K u + β(u) = l, where each node has a force law βᵢ of its own displacement uᵢ."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.formula import Function
from solvers.formula.algebra import negate
from solvers.formula.arrays.function import function_of
from solvers.formula.expression import symbol
from solvers.methods.homotopy.parts.laws.law import Branch, Law
from solvers.methods.homotopy.parts.linear_algebra import norm, solve_or_none
from solvers.problems import Equations
from solvers.problems.frames import CORNERED, frame_of
from solvers.problems.obstacles import NOT_A_REGION, Obstacle, obstacles_of, room_between

MOST_NODES = 60
LARGEST_ENERGY = 1e280
DISPLACEMENT = "the displacement"  # no typed name has a space


@dataclass(frozen=True)
class Structure:
    K: Matrix
    load: Vector
    pattern: Vector  # of the load that is added for each unit of a varied constant
    formulas: tuple[Function, ...]  # each βᵢ
    obstacles: tuple[Obstacle, ...] = ()

    @classmethod
    def of(cls, problem: Equations) -> Self | None:
        """The terms with a switch or a kink are the law. None unless the rest are linear."""
        functions, n, obstacles = problem.functions, problem.size, obstacles_of(problem)
        has_laws = obstacles or any(CORNERED & each.kinds for each in functions)
        if n > MOST_NODES or not has_laws or not (frame := frame_of(problem)):
            return None
        rows, laws = frame.sign * frame.planes, frame.laws if frame.sign > 0 else map(negate, frame.laws)
        formulas = tuple(
            function_of(law.xreplace({symbol(name): symbol(DISPLACEMENT)}), [DISPLACEMENT], functions[0].constants)
            for name, law in zip(problem.variables, laws, strict=True)
        )
        return cls(rows[:, :n], -rows[:, -1], -rows[:, n:-1].sum(axis=1), formulas, obstacles)

    def under(self, t: float) -> Self:
        moved = tuple(each._replace(place=each.at(t)) for each in self.obstacles)
        return replace(self, load=self.load + t * self.pattern, obstacles=moved)

    @cached_property
    def room(self) -> Box:
        return room_between(self.obstacles, len(self.load))

    def contact_forces(self, u: Vector) -> Vector | None:
        """The push of the obstacles on each node, upwards; None if there are none."""
        if not self.obstacles:
            return None
        pushes = np.array([law.force(each) for law, each in zip(self.laws, u, strict=True)]) - self.reactions(u)
        return np.where(np.where(pushes > 0, u <= self.room.low, u >= self.room.high), pushes, 0.0)

    def reactions(self, u: Vector) -> Vector:
        """What the supports must bear, if the nodes are to rest at u."""
        return self.load - self.K @ u

    @cached_property
    def laws(self) -> list[Law]:
        """Empty unless all are made of straight pieces."""
        with np.errstate(all="ignore"):
            found = {tape: Law.of(each) for tape, each in {each.tape: each for each in self.formulas}.items()}
        laws = [law for each in self.formulas if (law := found[each.tape])]
        if len(laws) < len(self.formulas):
            return []
        return [
            replace(law, floor=low, ceiling=high)
            for law, low, high in zip(laws, self.room.low, self.room.high, strict=True)
        ]

    @property
    def is_symmetric(self) -> bool:
        return bool(abs(self.K - self.K.T).max() <= 1e-12 * abs(self.K).max())

    @cached_property
    def lengths(self) -> tuple[float, float]:
        """A typical displacement, and a typical force."""
        stiffness = max(abs(self.K).max(), *(abs(law.slopes).max() for law in self.laws)) or 1.0
        force = max(abs(self.load).max(), *(abs(law.intercepts).max() for law in self.laws))
        length = max(abs(law.corners).max(initial=0) for law in self.laws) or force / stiffness
        # An obstacle that is far out of reach says nothing of the scale.
        length = max(length, abs(self.room.project(0 * self.load)).max())
        length = length or max((abs(each.place) for each in self.obstacles), default=0) or 1.0
        return length, max(force, stiffness * length)

    def energy(self, u: Vector) -> float:
        return float(self.energies(u))

    def energies(self, u: Matrix) -> Vector:
        """Of each row."""
        return ((u @ self.K / 2 - self.load) * u).sum(axis=-1) + sum(map(Law.energy, self.laws, u.T))

    def misfit(self, u: Vector) -> float:
        """‖F‖, with the force at a jump chosen to make it least."""
        forces, needed = np.sort([law.forces(each) for law, each in zip(self.laws, u, strict=True)]), self.reactions(u)
        return norm(needed - np.clip(needed, *forces.T))

    def solve(self, branches: Sequence[Branch], load: Vector) -> Vector | None:
        """With each node on the line of its branch. None if that fixes no single u."""
        is_held, u = np.array([each.is_upright for each in branches]), np.array([each.low for each in branches])
        slopes, intercepts = np.array([(each.slope, each.intercept) for each in branches]).T
        free, matrix = ~is_held, (self.K + np.diag(slopes))[np.ix_(~is_held, ~is_held)]
        if free.any():
            least = np.linalg.svd(matrix, compute_uv=False)[-1]
            found = solve_or_none(matrix, (load - intercepts - self.K[:, is_held] @ u[is_held])[free])
            if found is None or least <= 1e-13 * max(abs(self.K).max(), abs(slopes).max()):
                return None
            u[free] = found
        return u

    def overshoots(self, u: Vector, branches: Sequence[Branch], load: Vector) -> Vector:
        """0 for each node that is on its branch, within rounding."""
        found = np.array(
            [each.overshoot(at, r, self.lengths) for each, at, r in zip(branches, u, load - self.K @ u, strict=True)]
        )
        return np.where(abs(found) > 1e-10, found, 0.0)


def structure_of(problem: Equations) -> Structure:
    """For a method that has declared that it needs one."""
    structure = Structure.of(problem)
    assert structure is not None
    assert structure.laws
    return structure


def a_structure(problem: Equations) -> str | None:
    if not (structure := Structure.of(problem)):
        return (
            f"needs up to {MOST_NODES} equations K u + β(u) = l, in which the terms with if, sign, abs, max or min "
            "hold only that equation's own unknown, and the rest are linear"
            + f". With equations, subject_to lists rigid obstacles. {NOT_A_REGION}"
            * bool(obstacles_of(problem))
        )
    if not structure.laws:
        return "needs force laws of finitely many straight pieces, written with if, sign, abs, max or min"
    with np.errstate(all="ignore"):
        if not np.prod(structure.lengths) < LARGEST_ENERGY:
            return "needs other units, as the energy is too large for a computer's numbers"
    return None if structure.is_symmetric else "needs a symmetric K in K u + β(u) = l, so that there is an energy"
