"""The rules of composition on arrays. A vector is convex if each of its entries is."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from solvers.common.arrays import Matrix
from solvers.common.box import Box
from solvers.common.rounding import EPSILON
from solvers.formula.arrays.function import ArrayFunction
from solvers.formula.arrays.tape import ArrayStep
from solvers.formula.convexity.rules import Prover, side_of
from solvers.formula.convexity.terms import Quadratic, Terms, is_semidefinite
from solvers.formula.intervals import Interval
from solvers.formula.intervals.arrays import array_jets
from solvers.formula.intervals.jets import Jet

MOST_EXACT_ENTRIES = 2000  # of a matrix that is tested in fractions, not counting zeros


class ArrayProver(Prover):
    def __init__(self, function: ArrayFunction, box: Box) -> None:
        super().__init__(function, box)
        self.tape = function.arrays

    @cached_property
    def steps(self) -> Sequence[ArrayStep]:
        return self.tape.steps

    @cached_property
    def _jets(self) -> list[Jet]:
        return array_jets(self.tape, self._box.low[None], self._box.high[None], 0)

    def number(self, position: int) -> Fraction | None:
        kind, _, size, value = self.steps[position]
        return Fraction(float(value)) if kind == "number" and size == 1 and np.isfinite(value) else None

    def quadratic(self, terms: Terms) -> Quadratic | None:
        return None  # nothing is multiplied out

    def _bend_together(self, terms: Terms, doubtful: list[int]) -> bool:
        return False

    def _is_constant(self, position: int) -> bool:
        return not self.tape.varies[position]

    def _is_affine(self, position: int) -> bool:
        return self.tape.is_affine[position]

    def _term_bends(self, term: int, sign: int) -> bool:
        kind, operands = self.steps[term][:2]
        if self._is_affine(term):
            return True
        if kind == "total" and (form := self._form(operands[0])) is not None:
            return is_positive_semidefinite(sign * form)
        if weighted := self._weighted(term):
            return self.bends(weighted[0], sign * weighted[1])
        match kind:
            case "join":
                return all(self.bends(each, sign) for each in operands)
            case "largest":
                return sign > 0 and self.bends(operands[0], 1)
            case "length":
                side = side_of(self._range(operands[0]))
                return sign > 0 and (self._is_affine(operands[0]) or (side != 0 and self.bends(operands[0], side)))
            case "multiply" if self._is_entropy(*operands) or self._is_entropy(*operands[::-1]):
                return sign > 0
        return super()._term_bends(term, sign)

    def _weighted(self, term: int) -> tuple[int, int] | None:
        """If the step is a sum of entries of one operand, with weights of one sign: that operand, and the sign."""
        kind, operands, _, matrix = self.steps[term]
        if kind in ("total", "take"):
            return operands[0], 1
        moving = [i for i in operands if self.tape.varies[i]]
        if kind == "matvec":
            weights = matrix
        elif (kind == "multiply" and len(moving) == 1) or (kind == "divide" and moving == [operands[0]]):
            weights = self.steps[operands[operands[0] == moving[0]]].data
        else:
            return None
        side = side_of(Interval(weights, weights)) if np.isfinite(weights).all() else 0
        return (moving[0], side) if side else None

    def _summands(self, position: int) -> Terms:
        """Only the signs of the weights mean anything, and a term that has both gets the negative one."""
        found: Terms = {}
        for term, weight in self.terms(position).items():
            weighted = self._weighted(term) if term >= 0 else None
            parts = self._summands(weighted[0]) if weighted else {term: Fraction(1)}
            for part, factor in parts.items():
                signed = weight * factor * (weighted[1] if weighted else 1)
                found[part] = min(found.get(part, signed), signed)
        return found

    def _form(self, product: int) -> Matrix | None:
        """Q, if the step is u times Q u with u affine."""
        kind, operands = self.steps[product][:2]
        for u, image in (operands, operands[::-1]) if kind == "multiply" else ():
            step = self.steps[image]
            if step[:2] == ("matvec", (u,)) and step.size == self.steps[u].size and self._is_affine(u):
                return step.data
        return None

    def _is_entropy(self, u: int, logarithm: int) -> bool:
        """u log u and u log(u/q), with u affine and q above 0."""
        kind, operands = self.steps[logarithm][:2]
        if kind not in ("log", "log2", "log10") or not self._is_affine(u):
            return False
        inner = self.steps[operands[0]]
        return operands[0] == u or (inner.kind in ("multiply", "divide") and self._weighted(operands[0]) == (u, 1))


def is_positive_semidefinite(matrix: Matrix) -> bool:
    """Whether x'Q x is never negative: by eigenvalues that are clear of rounding, or else exactly."""
    symmetric, size = (matrix + matrix.T) / 2, len(matrix)
    diagonal = symmetric.diagonal()
    if (diagonal < 0).any():
        return False
    if (diagonal > 0).all():
        scale = np.outer(diagonal**-0.5, diagonal**-0.5)
        doubt = 8 * size * EPSILON * np.linalg.norm(matrix * scale)
        if np.isfinite(doubt) and abs(least := np.linalg.eigvalsh(symmetric * scale)[0]) > doubt:
            return bool(least > 0)
    if np.count_nonzero(matrix) > MOST_EXACT_ENTRIES:
        return False
    return is_semidefinite({(i, j): Fraction(float(matrix[i, j])) for i, j in np.argwhere(matrix).tolist()})
