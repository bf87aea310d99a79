"""The smooth pieces φ of f = max φ, with their values and derivatives at a point."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Status, Trouble
from solvers.common.wording import number, vector
from solvers.core.oracle import Oracle
from solvers.formula import Function
from solvers.formula.derivatives import expand
from solvers.formula.expression import operation
from solvers.formula.gradients import subgradient
from solvers.formula.max_over import MaxOver
from solvers.formula.peaks import peaks
from solvers.formula.tape import Tape, tape_of
from solvers.methods.nonconvex.parts.forms import NotAMaximum, forms_of
from solvers.numerics.penalty import penalised
from solvers.problems import Optimization

GRID = 17  # points of an interval that stand for it, beside its peaks


class Piece(NamedTuple):
    form: int
    place: float | None = None  # on the interval of a max_over


class Survey(NamedTuple):
    """Some pieces at one point; a row each."""

    pieces: list[Piece]
    values: Vector
    gradients: Matrix
    hessians: Matrix

    def only(self, rows: Iterable[int]) -> "Survey":
        kept = list(rows)
        return Survey([self.pieces[i] for i in kept], self.values[kept], self.gradients[kept], self.hessians[kept])

    @property
    def gaps(self) -> Vector:
        """How far each is below the top."""
        return self.values.max() - self.values

    def near_top(self, within: float) -> "Survey":
        return self.only(np.flatnonzero(self.gaps <= within))


class Pieces:
    def __init__(self, function: Function, oracle: Oracle) -> None:
        self.function, self.oracle, self.forms = function, oracle, forms_of(function)
        self.size, self._constants = len(function.variables), list(function.constants.values())
        # When all are wanted, plain forms are run on one tape, as they share most of their terms.
        plain = [form.expression for form in self.forms if form.over is None]
        self._shared = tape_of(operation("max", *plain), function.tape.names) if plain else function.tape
        self._positions = {step.expression: position for position, step in enumerate(self._shared.steps)}
        self._tapes: dict[int, Tape] = {}
        self._intervals = {i: self._ends(form.over) for i, form in enumerate(self.forms) if form.over}

    def name(self, piece: Piece) -> str:
        over = self.forms[piece.form].over
        return f"{over.index_name} = {number(piece.place or 0, 4)}" if over else f"piece {piece.form + 1}"

    def spread(self, count: int) -> list[Piece]:
        """Pieces from along the intervals, taking the forms in turn: for |error|, the signs then alternate."""
        forms, shares = list(self._intervals), np.linspace(0, 1, count)
        turns = [(forms[k % len(forms)], share) for k, share in enumerate(shares)] if forms else []
        return [Piece(form, float(np.interp(share, [0, 1], self._intervals[form]))) for form, share in turns]

    def peaks(self, x: Vector) -> list[Piece]:
        """Every plain piece, and those of an interval that are higher than their neighbours."""
        found = [Piece(i) for i in range(len(self.forms)) if i not in self._intervals]
        for form, ends in self._intervals.items():
            code = self._tape(form).array_code
            places = peaks(lambda y, *rest, code=code: code(*rest, y), [*ends, *x, *self._constants]).places
            found += [Piece(form, place) for place in places.tolist()]
        return found

    def survey(self, x: Vector, pieces: Sequence[Piece] | None = None, second_order: bool = False) -> Survey:
        """These pieces, or all. It counts as one gradient of f, however many they are."""
        if pieces is None:
            grid = [Piece(form, y) for form, ends in self._intervals.items() for y in np.linspace(*ends, GRID).tolist()]
            pieces = list(dict.fromkeys(self.peaks(x) + grid))
        for kind in ("gradient", "hessian")[: 1 + second_order]:
            self.oracle.charge(kind)
        inputs, rows = [*x.tolist(), *self._constants], []
        wants_most = 2 * sum(piece.place is None for piece in pieces) > len(self.forms)
        shared = expand(self._shared, inputs, self.size, second_order) if wants_most else None
        for form, place in pieces:
            own = inputs if place is None else [*inputs, place]
            if shared and place is None:
                value, gradient, hessian = shared[self._positions[self.forms[form].expression]]
            else:
                value, gradient, hessian = expand(self._tape(form), own, self.size, second_order)[
                    self._tape(form).result
                ]
            if math.isfinite(value) and not np.isfinite(gradient).all():  # at the tip of a norm, a limit will do
                tape = self._tape(form)
                gradient = np.array(subgradient(tape, tape.depends_on(self.size), own)[: self.size])
            if not (math.isfinite(value) and np.isfinite(gradient).all()):
                message = f"A piece has no finite slope at {vector(x)}. Move the start or the box away from that point."
                raise Halt(Trouble(Status.UNDEFINED, message, x))
            rows.append((value, gradient, hessian if np.isfinite(hessian).all() else np.zeros_like(hessian)))
        return Survey(list(pieces), *map(np.array, zip(*rows, strict=True)))

    def top(self, x: Vector, pieces: Sequence[Piece]) -> float:
        """The maximum of these pieces; +∞ if one has no value."""
        self.oracle.charge("value")
        inputs, values = [*x.tolist(), *self._constants], []
        for form, place in pieces:
            tape = self._tape(form)
            values.append(tape.run(math, inputs if place is None else [*inputs, place])[tape.result])
        return max(values) if all(map(math.isfinite, values)) else math.inf

    def stalled_at_a_tip(self, x: Vector, reach: float) -> Ending | None:
        """A norm passes for one smooth piece, but at its tip it is none, and the methods cannot get past."""
        tape, nearby = self.function.tape, x + 1e-3 * reach * np.cos(np.arange(1, self.size + 1))
        here, there = (tape.run(math, [*point.tolist(), *self._constants]) for point in (x, nearby))
        if not any(abs(here[root]) < abs(there[root]) / 100 for root in tape.roots(here)):
            return None
        message = (
            f"At {vector(x)} a root in f is 0, as at the tip of a norm, so f is not made of smooth pieces "
            "there. gradient-sampling does not need that."
        )
        return Ending(Status.STALLED, message, instead="gradient-sampling")

    def _tape(self, form: int) -> Tape:
        """Its names are the function's, then any index."""
        if form not in self._tapes:
            expression, over = self.forms[form]
            self._tapes[form] = tape_of(expression, (*self.function.tape.names, *([over.index.name] if over else [])))
        return self._tapes[form]

    def _ends(self, over: MaxOver) -> tuple[float, float]:
        tapes = [tape_of(end, self.function.tape.names) for end in over.operands[:2]]
        low, high = (tape.run(math, [0.0] * self.size + self._constants)[tape.result] for tape in tapes)
        return low, high


def a_maximum(problem: Optimization) -> str | None:
    """The need of a minimax method that meets its constraints by a penalty."""
    with_penalty = penalised(problem, problem.constraints, 1).objective
    return _lack(problem, problem.objective, "f") or _lack(problem, with_penalty, "f with its constraints")


def maxima(problem: Optimization) -> str | None:
    """The need of one that takes inequalities as they are."""
    with_penalty = penalised(problem, [each for each in problem.constraints if each.equality], 1).objective
    lack = _lack(problem, problem.objective, "f") or _lack(problem, with_penalty, "f with its constraints")
    own = (_lack(problem, each.function, "a constraint") for each in problem.constraints if not each.equality)
    return lack or next(filter(None, own), None)


def _lack(problem: Optimization, function: Function, name: str) -> str | None:
    try:
        forms_of(function)
    except NotAMaximum as obstacle:
        shape = "a maximum" if problem.sense > 0 or name == "a constraint" else "a minimum"
        return f"needs {shape} of smooth pieces, and the formula of {name} does not show one: {obstacle}"
    return None
