"""f = s + h: the terms that have a kink make the simple part h, and the rest the smooth part s."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from solvers.common.arrays import Matrix, Vector
from solvers.formula import Function, algebra
from solvers.formula.arrays.nodes import kind_of, node
from solvers.formula.python.function import BlackBox
from solvers.formula.spelling import Arrays, spelt
from solvers.formula.summands import Summands, Term
from solvers.numerics.proximal import Length, Piece, Sizes
from solvers.problems import Optimization
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.norms import NORMS


@dataclass(frozen=True)
class Split:
    smooth: Function
    pieces: tuple[Piece, ...] = ()  # of h
    smooth_terms: tuple[Term, ...] = ()
    simple_terms: tuple[Term, ...] = ()
    is_quadratic: bool = False  # s, that is
    obstacle: Term | str | None = None  # a term that is neither smooth nor simple, or else why there is no split

    def simple(self, x: Vector) -> float:
        return float(sum(piece.value(x) for piece in self.pieces))

    @cached_property
    def hessian(self) -> Matrix | None:
        """Of s, if it is the same everywhere."""
        if not self.is_quadratic:
            return None
        hessian = self.smooth.hessian(np.cos(np.arange(len(self.smooth.variables)) + 0.5))  # off the kink of a norm
        return (hessian + hessian.T) / 2 if np.isfinite(hessian).all() else None

    @cached_property
    def curvatures(self) -> Vector | None:
        """Its eigenvalues, rising."""
        return None if self.hessian is None else np.linalg.eigvalsh(self.hessian).astype(float)

    @property
    def sizes(self) -> tuple[Vector, Vector] | None:
        """(w, c), if h is Σ wᵢ·|xᵢ − cᵢ| or nothing."""
        if not self.pieces:
            return np.zeros(len(self.smooth.variables)), np.zeros(len(self.smooth.variables))
        piece = self.pieces[0]
        is_plain = len(self.pieces) == 1 and isinstance(piece, Sizes) and piece.weights.shape[1] == 1
        return (piece.weights[:, 0], piece.centres[:, 0]) if is_plain and isinstance(piece, Sizes) else None

    def texts(self, problem: Optimization) -> tuple[str, str]:
        """s and h, in words."""
        smooth = spelt(self.smooth_terms, arrays_of(problem))
        if isinstance(self.smooth, Misfit):
            smooth = f"the {NORMS[self.smooth.norm].quantity}" + f" + {smooth}" * bool(self.smooth_terms)
        elif isinstance(self.smooth, BlackBox):
            smooth = "f"
        return smooth, spelt(self.simple_terms, arrays_of(problem))


def arrays_of(problem: Optimization) -> Arrays:
    return problem.scope.arrays if problem.scope else {}


def a_split(problem: Optimization) -> str | None:
    obstacle = split_of(problem.objective).obstacle
    if isinstance(obstacle, Term):
        term = spelt([obstacle._replace(weight=problem.sense * obstacle.weight)], arrays_of(problem))
        obstacle = (
            f"the term {term} has a kink, and is not simple. Simple terms are sizes of single unknowns, such as "
            f"2|x − 1|, and norms of the unknowns, with a {'plus' if problem.sense > 0 else 'minus'} sign"
        )
    return obstacle and f"finds no split into a smooth and a simple part: {obstacle}"


@lru_cache(maxsize=4)
def split_of(function: Function) -> Split:
    if isinstance(function, BlackBox):  # nothing can be read from it, so it is taken to be smooth
        return Split(function)
    if isinstance(function, Misfit):
        return _split_misfit(function)
    reader = _Reader(function.variables, function.constants)
    for term in reader.of(function.expression):
        if not reader.take(term):
            return Split(function, obstacle=term)
    sizes = [Sizes.of(len(function.variables), reader.kinks)] if reader.kinks else []
    pieces: list[Piece] = [*sizes, *reader.lengths]
    smooth = reader.function(reader.smooth) if reader.simple else function
    is_quadratic = all(reader.degree(term.expression) <= 2 for term in reader.smooth)
    return Split(smooth, tuple(pieces), tuple(reader.smooth), tuple(reader.simple), is_quadratic)


def _split_misfit(misfit: Misfit) -> Split:
    if not NORMS[misfit.norm].curvatures or misfit.model.has_kinks:
        culprit = "model" if misfit.model.has_kinks else NORMS[misfit.norm].quantity
        return Split(misfit, obstacle=f"the {culprit} has kinks")
    is_quadratic = misfit.norm == "l2" and misfit.is_linear
    if misfit.penalty is None:
        return Split(misfit, is_quadratic=is_quadratic)
    parts = split_of(misfit.penalty)
    smooth = misfit.with_penalty(parts.smooth if parts.smooth_terms else None)
    is_quadratic &= parts.is_quadratic
    return Split(smooth, parts.pieces, parts.smooth_terms, parts.simple_terms, is_quadratic, parts.obstacle)


class _Offsets(NamedTuple):
    """The entries aᵢ·(x − cᵢ), each in one unknown."""

    places: NDArray[np.intp]
    centres: Vector
    factors: Vector  # |a|


class _Reader(Summands):
    def __init__(self, variables: tuple[str, ...], constants: dict[str, float]) -> None:
        super().__init__(variables, constants)
        self.smooth: list[Term] = []
        self.simple: list[Term] = []
        self.kinks: list[tuple[int, float, float]] = []
        self.lengths: list[Length] = []

    def take(self, term: Term) -> bool:
        """False if it belongs to neither part."""
        if not term.weight or self._as_sizes(term) or self._as_length(term):
            return True
        self.smooth.append(term)
        return not self.has_kink(term.expression)

    def _offsets(self, *parts: Expr) -> _Offsets | None:
        planes = self.planes(node("join", *parts) if parts[1:] else parts[0])
        if planes is None or (np.count_nonzero(planes[0], axis=1) != 1).any():
            return None
        slopes = planes[0].sum(axis=1)
        return _Offsets(abs(planes[0]).argmax(axis=1), -planes[1] / slopes + 0.0, abs(slopes))

    def _as_sizes(self, term: Term) -> bool:
        """|a·x + b| and sums of such. So too max(u, v), which is (u + v)/2 + |u − v|/2."""
        part, weights = term.expression, np.array([term.weight])
        is_summed = kind_of(part) in ("total", "matvec")
        if kind_of(part) == "matvec":
            part, weights = part.operands[1], weights * part.operands[0].array
        elif is_summed and kind_of(part := part.operands[0]) == "multiply":
            factor, part = sorted(part.operands, key=self.degree)
            if self.degree(factor):
                return False
            weights = weights * self.value(factor)
        if kind_of(part) in ("max", "min") and len(part.operands) == 2 and len(weights) == 1:
            (u, v), sign = part.operands, 1 if part.name == "max" else -1
            size, mean = algebra.apply("abs", algebra.subtract(u, v)), algebra.add(u, v) if v != 0 else u
            size, mean = (node("total", each) if is_summed else each for each in (size, mean))
            if self.degree(mean) > 1 or not self._as_sizes(Term(sign * weights.item() / 2, size)):
                return False
            self.smooth += self.of(mean, weights.item() / 2)
            return True
        if kind_of(part) != "abs" or (weights < 0).any() or not (found := self._offsets(part.operands[0])):
            return False
        if len(weights) not in (1, len(found.places)):
            return False
        self.kinks += zip(found.places.tolist(), found.centres.tolist(), weights * found.factors, strict=True)
        self.simple.append(term)
        return True

    def _as_length(self, term: Term) -> bool:
        part, squares = term.expression, [1.0]
        if kind_of(part) == "length":
            order, entries = 2.0, list(part.operands)
        elif kind_of(part) in ("largest", "max") and all(kind_of(each) == "abs" for each in part.operands):
            order, entries = math.inf, [each.operands[0] for each in part.operands]
        elif kind_of(part) == "sqrt" and self._squared(part) == 2:
            inner = list(self.of(part.operands[0]))
            order, entries, squares = 2.0, [each.operands[0] for _, each in inner], [weight for weight, _ in inner]
        else:
            return False
        if term.weight < 0 or not (found := self._offsets(*entries)):
            return False
        factors = found.factors * np.sqrt(squares)
        if np.ptp(factors) > 1e-15 * factors[0] or len(set(found.places)) < len(found.places):
            return False
        self.lengths.append(Length(found.places, found.centres, term.weight * factors[0], order))
        self.simple.append(term)
        return True
