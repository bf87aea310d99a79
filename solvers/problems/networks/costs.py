"""The cost of an edge as its flow grows: its pieces between jumps, and lines that are proved to lie below it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.formula import Function
from solvers.formula.convexity import prove_convex
from solvers.formula.intervals import enclose

CELLS, MOST_JUMPS = 32, 12
SLIVER = 1e-7  # of all that is shipped: a flow must pass a jump by this much to be on its open and cheaper side
ROUNDING = 2.0**-50


class Piece(NamedTuple):
    """Flows between two jumps. At an end that belongs to its neighbour, the cost is taken just inside."""

    low: float
    high: float
    first: float  # the least and the most flow that are truly in it
    last: float
    is_concave: bool


class Line(NamedTuple):
    height: float  # at no flow
    slope: float

    def at(self, flow: float) -> float:
        return self.height + self.slope * flow


Span = tuple[Piece, ...]  # the flows that are still allowed


@dataclass(frozen=True, eq=False)
class Cost:
    """φ(x) = rate·x, or a formula, plus a fixed charge if x > 0."""

    rate: float
    fixed: float
    rebate: Function | None  # minus the formula, which is convex where φ is concave
    most: float  # the flow never needs to be more
    sliver: float

    def __call__(self, flow: float) -> float:
        return (-self.rebate.value([flow]) if self.rebate else self.rate * flow) + self.fixed * (flow > 0)

    def graph(self, flows: Vector) -> Vector:
        return (-self.rebate.values(flows) if self.rebate else self.rate * flows) + self.fixed * (flows > 0)

    def marginal(self, flow: float) -> float:
        """φ′, without the fixed charge."""
        return -float(self.rebate.subgradient([flow])[0]) if self.rebate else self.rate

    @property
    def is_linear(self) -> bool:
        return not self.fixed and (self.rebate is None or self.rebate.affine() is not None)

    @cached_property
    def never_falls(self) -> bool:
        if self.rebate is None:
            return self.rate >= 0
        ends = _near_zero_finely(0.0, self.most)
        found = enclose(self.rebate, ends[:-1, None], ends[1:, None], order=1)
        return bool(found.continuous.all() and (found.gradient.high[1:] <= 0).all())

    @cached_property
    def pieces(self) -> Span:
        points = sorted({*([0.0] * bool(self.fixed)), *self._jumps()})
        pieces, low, first = [], 0.0, 0.0
        for point in points:
            before, after = math.nextafter(point, -math.inf), max(math.nextafter(point, math.inf), 1e-300)
            joins_left = first <= before and self._is_continuous(before, point)
            joins_right = after <= self.most and self._is_continuous(point, after) and not (self.fixed and not point)
            if joins_left and joins_right:
                continue
            if joins_left:
                pieces.append(self._piece(low, point, first, point))
            elif first <= before:
                pieces.append(self._piece(low, point, first, before))
            if not (joins_left or joins_right):
                pieces.append(self._piece(point, point, point, point))
            low, first = point, point if joins_right else after
        return (*pieces, *([self._piece(low, self.most, first, self.most)] if first <= self.most else ()))

    def _piece(self, low: float, high: float, first: float, last: float) -> Piece:
        """A solver cannot tell an open end from a closed one. That is harmless if the end itself is no dearer."""
        if first > low and self(first) < self(low):
            low = first = min(low + self.sliver, last)
        if last < high and self(last) < self(high):
            high = last = max(high - self.sliver, first)
        return Piece(low, high, first, last, self._is_concave(first, last))

    def _jumps(self) -> list[float]:
        """A cell that is not proved continuous is divided until it holds only two numbers."""
        cells = np.array([[0.0, self.most]])
        for _ in range(13 if self.rebate else 0):
            assert self.rebate is not None
            cells = cells[~enclose(self.rebate, cells[:, :1], cells[:, 1:]).continuous]
            if not 0 < len(cells) <= 2 * MOST_JUMPS:
                return []
            ends = np.linspace(cells[:, 0], cells[:, 1], CELLS + 1, axis=1)
            found, cells = cells, np.unique(np.stack([ends[:, :-1], ends[:, 1:]], axis=-1).reshape(-1, 2), axis=0)
            cells = cells[cells[:, 0] < cells[:, 1]]
        return [min(cell, key=lambda end: len(repr(end))) for cell in found.tolist()] if self.rebate else []

    def _is_continuous(self, low: float, high: float) -> bool:
        return self.rebate is None or bool(enclose(self.rebate, np.array([[low]]), np.array([[high]])).continuous[0])

    def _is_concave(self, low: float, high: float) -> bool:
        if self.rebate is None or low == high:
            return True
        if not self._is_continuous(low, high):
            return False
        if prove_convex(self.rebate, Box(np.array([low]), np.array([high]))):
            return True
        ends = np.linspace(low, high, CELLS + 1)
        return bool((enclose(self.rebate, ends[:-1, None], ends[1:, None], order=2).hessian.low >= 0).all())

    def _at_least(self, flow: float) -> float:
        """φ, less its rounding."""
        if flow not in self._floors:
            at = np.array([[flow]])
            own = -float(enclose(self.rebate, at, at).value.high[0]) if self.rebate else self.rate * flow
            self._floors[flow] = own + self.fixed * (flow > 0) - ROUNDING * (abs(own) + self.fixed * (flow > 0))
        return self._floors[flow]

    @cached_property
    def _floors(self) -> dict[float, float]:
        return {}

    def chord(self, span: Span) -> Line:
        """The chord over these flows, lowered until it lies below φ. On a concave φ it does already."""
        left, right = span[0], span[-1]
        rise, width = self._at_least(right.last) - self._at_least(left.first), right.high - left.low
        slope = rise / width if width > 0 else 0.0
        height = min(self._least_less(piece, slope) for piece in span)
        return Line(height - ROUNDING * (abs(height) + abs(slope) * right.high), slope)

    def _least_less(self, piece: Piece, slope: float) -> float:
        """A bound on φ(x) − slope·x over a piece."""
        if piece.is_concave or self.rebate is None:
            return min(self._at_least(flow) - slope * flow for flow in (piece.first, piece.last))
        ends = _near_zero_finely(piece.first, piece.last)
        widths, found = np.diff(ends), enclose(self.rebate, ends[:-1, None], ends[1:, None], order=2)
        at_ends = -enclose(self.rebate, ends[:, None], ends[:, None]).value.high - slope * ends
        lesser, slopes = np.minimum(at_ends[:-1], at_ends[1:]), found.gradient
        steepest = np.maximum(abs(slopes.low[:, 0] + slope), abs(slopes.high[:, 0] + slope))
        by_value = -found.value.high - np.maximum(slope * ends[:-1], slope * ends[1:])
        by_slope = np.where(found.continuous, lesser - steepest * widths * 0.51, -np.inf)
        by_bend = np.where(found.smooth, lesser - np.maximum(-found.hessian.low[:, 0, 0], 0) * widths**2 / 7.9, -np.inf)
        return float(np.fmax.reduce([by_value, by_slope, by_bend]).min()) + self.fixed * (piece.first > 0)

    def split(self, span: Span, flow: float) -> tuple[Span, Span]:
        """At the jump that is nearest to this flow; or, if there is none, at the flow."""
        if len(span) > 1:
            at = min(range(1, len(span)), key=lambda k: abs(span[k].low - flow))
            return span[:at], span[at:]
        (piece,) = span
        margin = (piece.high - piece.low) * (1e-9 if piece.is_concave else 0.2)
        flow = min(max(flow, piece.low + margin), piece.high - margin)
        halves = piece._replace(high=flow, last=flow), piece._replace(low=flow, first=flow)
        left, right = (each._replace(is_concave=each.is_concave or self._is_concave(*each[2:4])) for each in halves)
        return (left,), (right,)

    def up_to(self, most: float) -> "Cost":
        return self if most == self.most else replace(self, most=most)


def _near_zero_finely(low: float, high: float) -> Vector:
    """The ends of cells. A root is steep beside 0, so there they shrink."""
    even = np.linspace(low, high, CELLS + 1)
    return np.union1d(even, [*even[1] * 8.0 ** -np.arange(1, 34)] if low < 1e-200 < high else []).clip(low, high)
