"""Well-conditioned terms in place of a model's own.

In timestamps, 1, t and t² are so nearly parallel that rounding loses what tells them apart. 1, t − m and (t − m)² give
the same curves, and are not. So the inputs are centred where that changes no curve, and the terms then made orthogonal.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.lapack import lstsq
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.model import blocks

FLAT = 1e-14  # a singular value below this fraction of the largest is rounding error


class Basis:
    """The columns of `terms` = J·`change` are orthonormal, or 0 for each direction in which the model cannot move."""

    def __init__(
        self, jacobian: Matrix, centring: Matrix | None = None, poll: Callable[[], None] = lambda: None
    ) -> None:
        factor = triangle_by_blocks(jacobian, poll=poll)
        sizes = or_one(lengths(factor))
        _, singular, axes = np.linalg.svd(factor / sizes)
        singular = np.pad(singular, (0, len(sizes) - len(singular)))
        kept = singular > FLAT * singular[0]
        self.rank = int(kept.sum())
        self.spectrum = singular / (singular[0] or 1)  # of J, once its columns have one length
        self._jacobian, self._turn = jacobian, axes.T * kept / or_one(singular) / sizes[:, None]
        centring = np.eye(len(sizes)) if centring is None else centring
        self.change = centring @ self._turn
        idle = np.where(abs(axes[~kept]) > 1e-7, axes[~kept], 0) / sizes
        self.is_determined = ~(idle @ centring.T).any(axis=0)  # for each parameter

    @classmethod
    def at(cls, misfit: Misfit, x: Vector, poll: Callable[[], None] = lambda: None) -> "Basis":
        if not misfit.is_linear or not misfit.centre.any():
            return cls(misfit.jacobian(x), poll=poll)
        centring = _centring(misfit, x)
        is_centred = (centring != np.eye(len(x))).any(axis=0)
        jacobian = misfit.model.jacobian(x, misfit.inputs - misfit.centre)
        if not is_centred.all():
            jacobian[:, ~is_centred] = misfit.jacobian(x)[:, ~is_centred]
        return cls(jacobian, centring, poll)

    @cached_property
    def terms(self) -> Matrix:
        return (self._turn.T @ self._jacobian.T).T  # stored by columns, as a Jacobian is


def _centring(misfit: Misfit, x: Vector) -> Matrix:
    """C with J(t − centre) = J(t)·C, in the columns that have one; the others are the identity's.

    It is found at points all round the origin, where the terms are far from parallel.
    """
    identity, reach = np.eye(len(x)), np.maximum(2 * abs(misfit.centre), abs(misfit.inputs).max(axis=0))
    points = reach * np.cos(np.random.default_rng(0).uniform(0, np.pi, (20 + 4 * len(x), len(reach))))
    plain, shifted = (misfit.model.jacobian(x, points - shift) for shift in (0, misfit.centre))
    plain, shifted = (np.where(np.isfinite(each).all(axis=0), each, 0) for each in (plain, shifted))
    sizes, shifted_sizes = or_one(lengths(plain)), or_one(lengths(shifted))
    weights = lstsq(plain / sizes, shifted / shifted_sizes)
    weights[abs(weights) < 1e-12] = 0
    centring = weights / sizes[:, None] * shifted_sizes
    is_exact = lengths(plain / sizes @ weights - shifted / shifted_sizes) < 1e-11
    return np.where(is_exact & (abs(centring.diagonal() - 1) < 1e-6), centring, identity)


def standard_errors(misfit: Misfit, x: Vector, is_free: NDArray[np.bool_]) -> Vector:
    """The roots of the diagonal of s²(JᵀJ)⁻¹, where s² = f/(rows − rank). NaN where that is not defined."""
    basis = Basis.at(misfit, x) if is_free.all() else Basis(misfit.jacobian(x) * is_free)
    freedom = len(misfit.targets) - basis.rank
    deviation = np.sqrt(misfit.value(x) / freedom) if freedom > 0 else np.nan
    return np.where(basis.is_determined, deviation * lengths(basis.change.T), np.nan)


def best_coefficients(terms: Matrix, wanted: Vector, rcond: float = 1e-12) -> Vector:
    """The c with the least ‖terms·c − wanted‖, whatever the sizes of the terms. NaN if one is not finite."""
    sizes = or_one(abs(terms).max(axis=0))
    if not (np.isfinite(sizes).all() and np.isfinite(wanted).all()):
        return np.full(len(sizes), np.nan)
    return (lstsq(terms / sizes, wanted, rcond=rcond).T / sizes).T


def triangle(matrix: Matrix) -> Matrix:
    """R of matrix = QR."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def triangle_by_blocks(*columns: Matrix, poll: Callable[[], None]) -> Matrix:
    """R of these columns side by side. `poll` is called between blocks of rows."""
    factors: list[Matrix] = []
    for rows in blocks(len(columns[0])):
        if factors:
            poll()
        factors = [triangle(np.vstack([*factors, np.column_stack([each[rows] for each in columns])]))]
    return factors[0]


def lengths(matrix: Matrix) -> Vector:
    """Of the columns, without overflow."""
    return np.hypot.reduce(matrix, axis=0, initial=0.0)


def or_one(sizes: Vector) -> Vector:
    return np.where(sizes == 0, 1.0, sizes)
