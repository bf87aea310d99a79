"""The equilibria x = (CS + I)/τ of a network with inputs x and outputs S = g(x)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from solvers.common.arrays import Matrix, Vector
from solvers.methods.hopfield.parts.states import free_energy
from solvers.problems.afield.hopfield.base import Hopfield

ACCURACY = 1e-10
CLOSE = 0.2  # on the neurons' range, taken as −1 to 1


@dataclass(frozen=True)
class Equilibria:
    problem: Hopfield
    fields: Callable[[Vector], Vector]  # the problem's, counted

    @property
    def hot(self) -> float:
        """Above this temperature the free energy is convex, so there is only one equilibrium."""
        problem = self.problem
        return problem.half * float(np.linalg.eigvalsh(problem.connections)[-1]) or problem.strength

    def velocity(self, x: Vector, tau: float) -> Vector:
        return self.fields(self.problem.outputs(x)) / tau - x

    def slopes(self, x: Vector) -> Vector:
        return self.problem.half * (1 - np.tanh(x) ** 2)

    def jacobian(self, x: Vector, tau: float) -> Matrix:
        return self.problem.connections * self.slopes(x) / tau - np.eye(len(x))

    def growth(self, x: Vector, tau: float) -> tuple[float, Vector]:
        """The Jacobian's largest eigenvalue, and its direction. An equilibrium is stable if that is below 0."""
        roots, last = np.sqrt(self.slopes(x)), len(x) - 1
        sizes, ways = eigh(roots[:, None] * self.problem.connections * roots / tau, subset_by_index=(last, last))
        way = self.problem.connections @ (roots * ways[:, 0])
        return float(sizes[0]) - 1, way / (abs(way).max() or 1)

    def is_pitchfork(self, x: Vector, tau: float) -> bool:
        """At a branch point: does the equation have no quadratic term along the direction that turns unstable?"""
        terms = np.tanh(x) * self.slopes(x) * self.growth(x, tau)[1] ** 3
        return bool(abs(terms.sum()) <= 1e-4 * abs(terms).sum() + 1e-9)

    def nearby(self, start: Vector, tau: float) -> Vector | None:
        """By Newton's method, which finds a stable or an unstable one alike. None if it finds none close by."""
        x = start
        for _ in range(8):
            if _is_still(velocity := self.velocity(x, tau), x):
                return x if apart(x, start) < CLOSE else None
            try:
                x = x - np.linalg.solve(self.jacobian(x, tau), velocity)
            except np.linalg.LinAlgError:
                break
        return None

    def downhill(self, x: Vector, tau: float) -> Iterator[Vector]:
        """By implicit Euler steps of the flow, each as long as lets the free energy fall."""
        problem, pace = self.problem, 1.0
        level, noise = (
            free_energy(problem, problem.outputs(x), tau),
            1e-14 * (problem.strength + problem.offset) * len(x),
        )
        for _ in range(300):
            if _is_still(velocity := self.velocity(x, tau), x):
                break
            trial = x + np.linalg.solve(np.eye(len(x)) / pace - self.jacobian(x, tau), velocity)
            if (lower := free_energy(problem, problem.outputs(trial), tau)) <= level + noise:
                x, level, pace = trial, lower, 2.3 * pace
                yield x
            else:
                pace /= 4.1


def apart(x: Vector, other: Vector) -> float:
    return float(abs(np.tanh(x) - np.tanh(other)).max())


def _is_still(velocity: Vector, x: Vector) -> bool:
    return bool(abs(velocity).max() <= ACCURACY * (1 + abs(x).max()))
