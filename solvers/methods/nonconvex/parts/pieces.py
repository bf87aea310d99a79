"""The smooth pieces φ of f = max φ, with their values and derivatives at a point."""

import math
from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Halt, Status, Trouble
from solvers.common.wording import number, vector
from solvers.core.oracle import Kind, Oracle
from solvers.formula import Function
from solvers.formula.derivatives import expand
from solvers.formula.expression import operation
from solvers.formula.forms import forms_of
from solvers.formula.gradients import subgradient
from solvers.formula.peaks import peaks
from solvers.formula.tape import Tape, tape_of
from solvers.numerics.box_problem import BoxProblem
from solvers.numerics.hull import Hull, least_norm

GRID = 17  # points of an interval that stand for it, beside its peaks


class Piece(NamedTuple):
    form: int
    place: float | None = None  # on the interval of a max_over


class TaylorModels(NamedTuple):
    """Of some pieces at one point; a row each."""

    pieces: list[Piece]
    values: Vector
    gradients: Matrix
    hessians: Matrix

    def only(self, rows: Iterable[int]) -> "TaylorModels":
        kept = list(rows)
        return TaylorModels([self.pieces[i] for i in kept], *(column[kept] for column in self[1:]))

    @property
    def gaps(self) -> Vector:
        """How far each is below the top."""
        return self.values.max() - self.values

    @property
    def slope(self) -> float:
        return float(abs(self.gradients).max())

    def split(self, epsilon: float) -> tuple["TaylorModels", "TaylorModels"]:
        """The ε-active pieces; and the four highest of the rest, with their values measured from the top."""
        rest = [i for i in np.argsort(self.gaps) if self.gaps[i] > epsilon][:4]
        return self.only(np.flatnonzero(self.gaps <= epsilon)), self._replace(values=-self.gaps).only(rest)

    def rounding(self, x: Vector, travelled: float) -> float:
        """Pieces this near to the top cannot be told from it, after a line search in a computer's numbers."""
        top = abs(self.values.max())
        return 1e-13 * (top + self.split(1e-6 * (1 + top))[0].slope * (float(np.abs(x).sum()) + travelled))

    def hypodifferential(self, f: BoxProblem, x: Vector) -> Hull:
        """The hull of the (φᵢ − f, ∇φᵢ). It holds 0 where x is stationary."""
        return hypodifferential_hull(-self.gaps / f.unit, self.gradients, f.normals(x))

    def negative_curvature(self, hull: Hull) -> Vector | None:
        """At a stationary point, a direction along the kink in which the pieces, as weighted in the hull, bend down."""
        active, lagrangian = self.gradients[hull.weights > 1e-9], np.tensordot(hull.weights, self.hessians, 1)
        is_held = abs(hull.nearest - hull.weights @ hull.points)[1:] > 1e-9 * self.slope  # by a side of the box
        across = np.vstack([(active - active[0]) / (self.slope or 1), np.diag(1.0 * is_held)])
        along = null_space(across, 1e-7)
        curvatures, directions = np.linalg.eigh(along.T @ lagrangian @ along)
        rounding = 1e-7 * float(hull.weights @ abs(self.hessians).max(axis=(1, 2)))
        return along @ directions[:, 0] if curvatures.min(initial=0) < -rounding else None


def hypodifferential_hull(a: Vector, v: Matrix, normals: Matrix) -> Hull:
    return least_norm(np.column_stack([a, v]), np.insert(normals, 0, 0, axis=1))


class Pieces:
    def __init__(self, function: Function, oracle: Oracle, is_counted: bool = True) -> None:
        self.is_counted = is_counted  # of several functions that are asked at one point, only one is
        self.function, self.oracle, self.forms = function, oracle, forms_of(function)
        self.size, self._constants = len(function.variables), list(function.constants.values())
        # When all are wanted, plain forms are run on one tape, as they share most of their terms.
        plain = [form.expression for form in self.forms if form.over is None]
        self._shared = tape_of(operation("max", *plain), function.tape.names) if plain else function.tape
        self._positions = {step.expression: position for position, step in enumerate(self._shared.steps)}
        self._tapes: dict[int, Tape] = {}
        ends = {step.expression: step.operands[:2] for step in function.tape.steps}
        known = function.constant_parts
        overs = {i: form.over for i, form in enumerate(self.forms) if form.over}
        self._intervals = {i: (known[ends[over][0]], known[ends[over][1]]) for i, over in overs.items()}

    def name(self, piece: Piece) -> str:
        over = self.forms[piece.form].over
        return f"{over.index_name} = {number(piece.place or 0, 4)}" if over else f"piece {piece.form + 1}"

    def at(self, x: Vector, second_order: bool = False, among: Sequence[Piece] | None = None) -> TaylorModels:
        """All the pieces, or those `among`. It counts as one gradient of f, however many they are."""
        kinds: list[Kind] = ["gradient", "hessian"] if second_order else ["gradient"] if self.is_counted else []
        return self.oracle.counted(self._expanded, *kinds)(x, among, second_order, GRID)

    def maximum(self, pieces: Sequence[Piece], x: Vector) -> float:
        """+∞ if one has no value."""
        values = self.oracle.counted(lambda: [self._value(piece, x) for piece in pieces], "value")()
        return max(values) if all(map(math.isfinite, values)) else math.inf

    def highest(self, x: Vector) -> Piece:
        return self._ranked(x)[0]

    def first_basis(self, x: Vector, count: int) -> list[Piece]:
        """The highest pieces; or some from along the intervals, a form at a time: for |error|, signs then alternate."""
        turns = zip(cycle(self._intervals.items()), np.linspace(0, 1, count))
        return [Piece(form, float(np.interp(t, [0, 1], ends))) for (form, ends), t in turns] or self._ranked(x)[:count]

    def _ranked(self, x: Vector) -> list[Piece]:
        found = self.oracle.counted(self._expanded, "gradient")(x, None, False, 0)
        return [found.pieces[i] for i in np.argsort(found.gaps, kind="stable")]

    def _all(self, x: Vector, grid: int) -> list[Piece]:
        """Every plain piece; and of an interval, those that are higher than their neighbours, then an even grid."""
        found = [Piece(i) for i in range(len(self.forms)) if i not in self._intervals]
        for form, ends in self._intervals.items():
            code = self._tape(form).array_code
            places = peaks(lambda y, *rest, code=code: code(*rest, y), [*ends, *x, *self._constants]).places
            found += [Piece(form, place) for place in places.tolist()]
        found += [Piece(form, y) for form, ends in self._intervals.items() for y in np.linspace(*ends, grid).tolist()]
        return list(dict.fromkeys(found))

    def _expanded(self, x: Vector, among: Sequence[Piece] | None, second_order: bool, grid: int) -> TaylorModels:
        pieces = among or self._all(x, grid)
        inputs, rows = [*x.tolist(), *self._constants], []
        wants_most = 2 * sum(piece.place is None for piece in pieces) > len(self.forms)
        shared = expand(self._shared, inputs, self.size, second_order) if wants_most else None
        for form, place in pieces:
            own = inputs if place is None else [*inputs, place]
            if shared and place is None:
                value, gradient, hessian = shared[self._positions[self.forms[form].expression]]
            else:
                value, gradient, hessian = expand(tape := self._tape(form), own, self.size, second_order)[tape.result]
            if math.isfinite(value) and not np.isfinite(gradient).all():  # at the tip of a norm, a limit will do
                tape = self._tape(form)
                gradient = np.array(subgradient(tape, tape.depends_on(self.size), own)[: self.size])
            if not (math.isfinite(value) and np.isfinite(gradient).all()):
                message = f"A piece has no finite slope at {vector(x)}. Move the start or the box away from that point."
                raise Halt(Trouble(Status.UNDEFINED, message, x))
            rows.append((value, gradient, hessian if np.isfinite(hessian).all() else np.zeros_like(hessian)))
        return TaylorModels(list(pieces), *map(np.array, zip(*rows, strict=True)))

    def _value(self, piece: Piece, x: Vector) -> float:
        tape, index = self._tape(piece.form), [] if piece.place is None else [piece.place]
        return tape.run(math, [*x.tolist(), *self._constants, *index])[tape.result]

    def _tape(self, form: int) -> Tape:
        """Its names are the function's, then any index."""
        if form not in self._tapes:
            expression, over = self.forms[form]
            self._tapes[form] = tape_of(expression, (*self.function.tape.names, *([over.index.name] if over else [])))
        return self._tapes[form]
