"""The total-degree homotopy's equations, in p = −log(1 − t)."""

import numpy as np

from solvers.methods.homotopy.parts.analytic import Analytic, Complexes, polished, real_curve


class TotalDegree:
    """H(z, p) = t·F(z) + (1 − t)·γ·(zᵈ − 1), with each γ random, and of the size that its F has on the unit circles."""

    def __init__(self, f: Analytic, degrees: list[int], random: np.random.Generator) -> None:
        self.f, self.degrees = f, np.array(degrees)
        circles = np.exp(2j * np.pi * random.random((8, len(degrees))))
        self.sizes = np.max([abs(f.values(z)) for z in circles], axis=0)
        self.gamma = np.exp(2j * np.pi * random.random(len(degrees))) * self.sizes / 2
        self.curve = real_curve(self.values, self.slopes, np.ones(len(degrees)))

    def values(self, z: Complexes, p: float) -> Complexes:
        return -np.expm1(-p) * self.f.values(z) + np.exp(-p) * self.gamma * (z**self.degrees - 1)

    def slopes(self, z: Complexes, p: float) -> tuple[Complexes, Complexes]:
        easy = np.diag(np.exp(-p) * self.gamma * self.degrees * z ** (self.degrees - 1))
        in_p = np.exp(-p) * (self.f.values(z) - self.gamma * (z**self.degrees - 1))
        return -np.expm1(-p) * self.f.jacobian(z) + easy, in_p

    def simple_root_near(self, z: Complexes, p: float) -> Complexes | None:
        """The root, if the Jacobian hardly changes between this point of a path and its end."""
        try:
            jacobian = self.f.jacobian(z)
            others = [self.slopes(z, p)[0], self.f.jacobian(z - np.linalg.solve(jacobian, self.f.values(z)))]
            change = np.max([abs(np.linalg.eigvals(np.linalg.solve(jacobian, other)) - 1) for other in others])
        except np.linalg.LinAlgError:
            return None
        return polished(self.f, z) if change < 0.02 else None
