"""Does a liquid split in two? It does if its Gibbs energy of mixing dips anywhere below the tangent plane there.

M. L. Michelsen, The isothermal flash problem, parts I and II, Fluid Phase Equilibria 9 (1982).
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit, softmax

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.core.oracle import Oracle
from solvers.methods.homotopy.parts.mixtures.equilibrium import ln_gamma
from solvers.problems.mixtures.mixture import Mixture

ROUNDING = 1e-9  # a dip no deeper than this is none
SAMPLES, DESCENTS, SUBSTITUTIONS = 500, 12, 50


class Dip(NamedTuple):
    w: Vector  # the liquid that lies lowest beneath the plane, of those that were tried
    depth: float  # in units of RT

    @property
    def splits(self) -> bool:
        return self.depth > ROUNDING


def potentials(mixture: Mixture, x: Matrix, celsius: float | Matrix) -> Matrix:
    """μᵢ = ln xᵢγᵢ, for each row. The tangent plane at x has the height μ·w above w."""
    return np.log(np.maximum(x, 1e-300)) + ln_gamma(mixture, x, np.atleast_2d(celsius))


def gibbs(mixture: Mixture, x: Matrix, celsius: float) -> Vector:
    """The energy of mixing, in units of RT."""
    return (x * potentials(mixture, x, celsius)).sum(axis=1)


def deepest_dip(mixture: Mixture, z: Vector, celsius: float) -> Dip:
    """A dip proves that z splits. To find none is no proof: it descends from each pure liquid, and the best samples."""
    present = np.flatnonzero(z > 0)
    liquid, n = mixture.of(present), len(present)
    plane = potentials(liquid, z[None, present], celsius)[0]
    spread = np.log(Box(np.zeros(n), np.ones(n)).sample(SAMPLES)) ** 2
    samples = spread / spread.sum(axis=1, keepdims=True)
    tried = [np.vstack([np.eye(n), samples[np.argsort(gibbs(liquid, samples, celsius) - samples @ plane)[:DESCENTS]]])]
    for _ in range(SUBSTITUTIONS):  # where the dip is deepest, wᵢγᵢ(w) is in proportion to zᵢγᵢ(z)
        tried.append(softmax(plane - ln_gamma(liquid, tried[-1], np.array([[celsius]])), axis=1))
    w = np.vstack(tried)
    depths = w @ plane - gibbs(liquid, w, celsius)
    deepest = np.zeros(len(z))
    deepest[present] = w[np.nanargmax(depths)]
    return Dip(deepest, float(np.nanmax(depths)))


def tangent_plane_test(oracle: Oracle, mixture: Mixture, z: Vector, celsius: float) -> Dip:
    tries = SAMPLES + SUBSTITUTIONS * (DESCENTS + np.count_nonzero(z))
    return oracle.counted(deepest_dip, "value", points=lambda *_: int(tries))(mixture, z, celsius)


def would_split(oracle: Oracle, mixture: Mixture, point: Vector) -> bool:
    return mixture.can_split and tangent_plane_test(oracle, mixture, point[:-1], point[-1]).splits


def split(oracle: Oracle, mixture: Mixture, z: Vector, celsius: float, w: Vector) -> tuple[Matrix, float]:
    """The two liquids of least energy that z parts into, and the first one's share. It begins as a drop of w."""
    present, liquids = np.flatnonzero(z > 0), np.zeros((2, len(z)))
    liquid, z, w = mixture.of(present), z[present], w[present]
    mu = oracle.counted(potentials, "value", points=lambda *_: 2)

    def moles(v: Vector) -> Matrix:
        return z * expit(np.array([v, -v]))

    def energy(v: Vector) -> tuple[float, Vector]:
        n = moles(v)
        first, second = mu(liquid, n / n.sum(axis=1, keepdims=True), celsius)
        return n[0] @ first + n[1] @ second, (first - second) * n[0] * n[1] / z

    drop = np.maximum(w / z, 1e-12) / (w / z).max()
    start = min((logit(size * drop) for size in (0.9, 0.5, 0.1, 0.01, 1e-4)), key=lambda v: energy(v)[0])
    n = moles(minimize(energy, start, jac=True, method="BFGS", options={"gtol": 1e-9}).x)
    liquids[:, present] = n / n.sum(axis=1, keepdims=True)
    return liquids, float(n[0].sum())


def tell_of_rejected(count: int) -> str:
    """To follow the verdict of a search that knows of one liquid only."""
    which = "One solution fails" if count == 1 else f"{count} solutions fail"
    return f" {which} the tangent-plane test: a liquid that would split is no azeotrope." * bool(count)
