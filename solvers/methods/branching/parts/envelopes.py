"""Lines and planes that enclose one operation over the ranges of its operands. Each allows for its own rounding."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.rounding import EPSILON
from solvers.formula import Function
from solvers.formula.intervals import Interval, enclose
from solvers.formula.intervals.arithmetic import EVERYTHING
from solvers.formula.intervals.enclosure import enclose_steps
from solvers.formula.intervals.jets import CONTINUOUS
from solvers.methods.branching.parts.lifting import Term
from solvers.numerics.proved_program import Rows
from solvers.numerics.underestimators import planes_under

PIECES = 12  # into which the range of a curve's operand is cut
TANGENTS = slice(0, None, 2)  # the knots at which a convex curve gets its first tangents


def sparse_rows(box: Box, limits: Any, *entries: tuple[Any, Any]) -> Rows:
    """Each entry is a column and its weight: one for all the rows, or one for each."""
    limits = np.atleast_1d(limits)
    matrix, every = np.zeros((len(limits), len(box.low))), np.arange(len(limits))
    for columns, weights in entries:
        matrix[every, columns] += weights
    return Rows(matrix, limits)


def product_rows(terms: Sequence[Term], box: Box) -> Rows:
    """McCormick's four planes: (u − a)(v − b) has a known sign when a and b are ends, and is linear in w = uv."""
    triples = [(*t.operands, t.column) if t.kind == "multiply" else (t.column, *t.operands[::-1]) for t in terms]
    u, v, w = np.tile(np.array(triples).T, 4)
    a_is_low, b_is_low = np.repeat([[True, False, True, False], [True, False, False, True]], len(terms), axis=1)
    a, b = np.where(a_is_low, box.low[u], box.high[u]), np.where(b_is_low, box.low[v], box.high[v])
    sign = np.where(a_is_low == b_is_low, 1.0, -1.0)
    return sparse_rows(box, sign * a * b, (u, sign * b), (v, sign * a), (w, -sign))


def kink_rows(term: Term, box: Box) -> list[Rows]:
    """A maximum is above each piece, and below the sum of the chords of what each piece can add."""
    w, pieces = term.column, np.array(term.operands)
    if term.kind == "abs":
        ends = np.array([box.low[pieces[0]], box.high[pieces[0]]], dtype=np.float64)
        return [sparse_rows(box, [0.0, 0.0], (pieces[0], [1, -1]), (w, -1)), _hull(term, -1, ends, -np.abs(ends), box)]
    sign = 1 if term.kind == "max" else -1
    low, high = np.sort(sign * np.array([box.low[pieces], box.high[pieces]]), axis=0)
    level = low.max()
    shares = np.where(high > level, (high - level) / (high - low) * (1 + 4 * EPSILON), 0.0)
    limit = level - shares @ low + (len(low) + 4) * EPSILON * (abs(level) + shares @ abs(low))
    chord = sparse_rows(box, limit, (w, sign), *zip(pieces, -sign * shares, strict=True))
    return [sparse_rows(box, np.zeros(len(pieces)), (pieces, sign), (w, -sign)), chord]


def curve_rows(terms: Sequence[Term], box: Box) -> tuple[list[Rows], NDArray[np.int_]]:
    """For terms w = φ(u) with one φ. Also says of each whether it is convex (1), concave (−1) or neither here.

    Where φ is convex it is above its tangents. Otherwise, on a piece of width h it is above its chord less
    max φ″·h²/8, and the lower hull of those chords is taken. The same is done for −φ.
    """
    u = [term.operands[0] for term in terms]
    low, high = box.low[u, None], box.high[u, None]
    knots = np.minimum(low + (high - low) * np.linspace(0, 1, PIECES + 1), high)
    knots[:, -1:] = high
    lefts, rights = np.hstack([knots, knots[:, :-1]]), np.hstack([knots, knots[:, 1:]])  # the knots, then the pieces
    value, slope, curvature = _jets(terms[0].function, lefts, rights)
    at_knots, on_pieces = np.s_[:, : PIECES + 1], np.s_[:, PIECES + 1 :]
    bends = curvature[on_pieces]
    shapes = np.where((bends.low >= 0).all(axis=1), 1, np.where((bends.high <= 0).all(axis=1), -1, 0))
    rows = []
    for sign, heights, bend in ((1, value.low, bends.high), (-1, -value.high, -bends.low)):
        sag = np.maximum(bend, 0) * np.diff(knots) ** 2 / 8 * (1 + 8 * EPSILON)
        ends = np.array([heights[at_knots][:, :-1], heights[at_knots][:, 1:]]) - sag
        ends = np.where(ends.mean(axis=0) >= heights[on_pieces], ends, heights[on_pieces])
        floors = np.hstack([ends[0, :, :1], np.minimum(ends[0, :, 1:], ends[1, :, :-1]), ends[1, :, -1:]])
        rows += [_hull(term, sign, knots[k], floors[k], box) for k, term in enumerate(terms) if shapes[k] != sign]
    chosen = np.zeros(value.low.shape, dtype=bool)
    chosen[at_knots][shapes != 0, TANGENTS] = True
    owners = np.nonzero(chosen)[0]
    touched = [terms[k] for k in owners.tolist()], shapes[owners], knots[chosen[at_knots]]
    return [*rows, _tangents(*touched, value[chosen], slope[chosen], box)], shapes


def tangent_rows(terms: Sequence[Term], shapes: NDArray[np.int_], z: Vector, box: Box) -> Rows:
    """At z, for terms with one φ that are convex or concave."""
    points = z[[term.operands[0] for term in terms]]
    value, slope, _ = _jets(terms[0].function, points, points, order=1)
    return _tangents(terms, shapes, points, value, slope, box)


def mean_value_rows(function: Function, column: int, box: Box) -> Rows:
    """For w = f(x), whatever f is made of: where it is continuous, its slopes bound its change from the centre."""
    size = len(function.variables)
    side = Box(box.low[:size], box.high[:size])
    centre = side.project(side.centre)
    found = enclose(function, np.array([side.low, centre]), np.array([side.high, centre]), order=1)
    low, high = found.gradient[0].ends() if found.continuous[0] else np.outer([-np.inf, np.inf], np.ones(size))
    slopes = Interval(np.array([low, -high]), np.array([high, -low]))  # of f, and of −f
    heights = np.array([found.value.low[1], -found.value.high[1]])
    weights, offsets = planes_under(np.array([centre, centre]), heights, slopes, side)
    return sparse_rows(box, -offsets, (column, [-1, 1]), *enumerate(weights.T))


def _jets(curve: Function, low: Matrix, high: Matrix, order: int = 2) -> tuple[Interval, Interval, Interval]:
    """φ, φ′ and φ″ on each interval. The last is unbounded unless φ is continuous there."""
    jet = enclose_steps(curve, low.reshape(-1, 1), high.reshape(-1, 1), order)[curve.tape.result]
    is_whole, bend = jet.grade >= CONTINUOUS, jet.hessian[0, 0] if jet.hessian else EVERYTHING
    slope = jet.slopes[0] if jet.slopes else EVERYTHING

    def shaped(found: Interval, is_known: Any) -> Interval:
        known = np.broadcast_to(is_known, low.size)
        ends = np.where(known, found.low, -np.inf), np.where(known, found.high, np.inf)
        return Interval(*(end.reshape(low.shape) for end in ends))

    return shaped(jet.value, True), shaped(slope, is_whole), shaped(bend, is_whole)


def _tangents(
    terms: Sequence[Term], signs: NDArray[np.int_], points: Vector, value: Interval, slope: Interval, box: Box
) -> Rows:
    u, w = [term.operands[0] for term in terms], [term.column for term in terms]
    heights = np.where(signs > 0, value.low, -value.high)
    slopes = Interval(*np.sort(signs * slope.ends(), axis=0)[..., None])
    weights, offsets = planes_under(points[:, None], heights, slopes, Box(box.low[u, None], box.high[u, None]))
    return sparse_rows(box, -offsets, (u, weights[:, 0]), (w, -signs))


def _hull(term: Term, sign: int, knots: Vector, floors: Vector, box: Box) -> Rows:
    """sign·w is above the lower hull of these points, whose slopes are those of the chords, made to rise."""
    chords = np.diff(floors) / np.diff(knots)
    slopes = np.unique(isotonic_regression(chords).x) if np.isfinite(chords).all() else np.empty(0)
    rises = np.outer(slopes, knots)
    offsets = (floors - rises - 4 * EPSILON * (abs(floors) + abs(rises))).min(axis=1)
    return sparse_rows(box, -offsets, (term.operands[0], slopes), (term.column, -sign))
