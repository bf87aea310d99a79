"""The envelope of paraboloids that share one curvature M, and its lowest point, in exact arithmetic.

Adding (M/2)·‖x‖² turns every paraboloid into a plane, so the region above the envelope into a polyhedron. The envelope
is concave on each face, so it is lowest at a vertex. A new plane cuts some vertices off, and makes a new one on each
edge that it crosses (Breiman and Cutler, 1993). Floats would disagree about near ties and tear the graph of edges;
whole numbers cannot. A vertex that a plane only touches is kept, so each vertex always lies on just n + 1 faces.
"""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count, product
from operator import mul
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.methods.lipschitz.parts.linear import HalfSpaces
from solvers.methods.lipschitz.parts.records import Point


class Paraboloid(NamedTuple):
    point: Vector
    value: float
    slope: Vector
    curvature: float  # downwards

    def at(self, x: Vector | Matrix) -> Vector:
        offset = x - self.point
        return self.value + offset @ self.slope - self.curvature / 2 * (offset**2).sum(axis=-1)


@dataclass(eq=False, slots=True)
class _Vertex:
    place: tuple[int, ...]  # (x, w, 1), times a whole number; (0, 1, 0) is infinitely high
    faces: frozenset[int]
    neighbours: dict[int, "_Vertex"] = field(default_factory=dict)  # by the face that the edge to it leaves
    is_cut_off: bool = False

    @property
    def x(self) -> Vector:
        return np.array([entry / self.place[-1] for entry in self.place[:-2]])


class Paraboloids:
    def __init__(self, box: Box, half_spaces: HalfSpaces) -> None:
        self._box, self._half_spaces = box, half_spaces
        self._faces, self._serials = count(2 * len(box.low) + 2), count()
        self._waiting: list[tuple[float, int, _Vertex]] = []

    def add(self, paraboloid: Paraboloid) -> None:
        if self._waiting:
            self._cut(_whole(self._plane(paraboloid)))
        else:
            self._begin(paraboloid, self._box, self._half_spaces)

    def _begin(self, first: Paraboloid, box: Box, half_spaces: HalfSpaces) -> None:
        self._curvature = Fraction(first.curvature)
        *slope, _, offset = self._plane(first)
        vertices = {}
        for sides in product((0, 1), repeat=len(box.low) + 1):  # of the box, then floor or ceiling
            x = [Fraction((box.low, box.high)[side][i]) for i, side in enumerate(sides[:-1])]
            place = [*[0] * len(x), 1, 0] if sides[-1] else [*x, sum(map(mul, slope, x)) + offset, 1]
            vertices[sides] = _Vertex(_whole(place), frozenset(2 * i + side for i, side in enumerate(sides)))
        for sides, vertex in vertices.items():
            for i, side in enumerate(sides):
                vertex.neighbours[2 * i + side] = vertices[(*sides[:i], 1 - side, *sides[i + 1 :])]
            self._enter(vertex)
        for normal, limit in zip(*half_spaces, strict=True):
            # A little wider, so that rounding in the constraints' own numbers cannot shut out a feasible point.
            margin = 4e-16 * (abs(limit) + abs(normal) @ np.maximum(abs(box.low), abs(box.high)))
            self._cut(_whole([*map(Fraction, normal), 0, -Fraction(limit) - Fraction(margin)]))

    def lowest(self) -> Point | None:
        """None if no point is feasible. The height is rounded down."""
        while self._waiting and self._waiting[0][2].is_cut_off:
            heappop(self._waiting)
        if not self._waiting:
            return None
        height, _, vertex = self._waiting[0]
        return Point(self._half_spaces.nudged(vertex.x, self._box), height)

    def likely_next(self, most: int) -> list[Vector]:
        """Vertices that are low, and so may soon be lowest."""
        return [vertex.x for _, _, vertex in self._waiting[:most] if not vertex.is_cut_off]

    def _plane(self, paraboloid: Paraboloid) -> list[Fraction]:
        """p, such that p·(x, w, 1) > 0 where the lifted paraboloid is above w."""
        point, slope = list(map(Fraction, paraboloid.point)), list(map(Fraction, paraboloid.slope))
        pull = [self._curvature * entry for entry in point]
        offset = Fraction(paraboloid.value) - sum(y * (g + p / 2) for y, g, p in zip(point, slope, pull, strict=True))
        return [*(g + p for g, p in zip(slope, pull, strict=True)), Fraction(-1), offset]

    def _cut(self, plane: Sequence[int]) -> None:
        def excess(vertex: _Vertex) -> int:
            return sum(map(mul, plane, vertex.place))

        # The vertices that go are connected, so one leads to them all. It is nearly always the first in the heap.
        standing = (vertex for _, _, vertex in self._waiting if not vertex.is_cut_off)
        if (first := next((vertex for vertex in standing if excess(vertex) > 0), None)) is None:
            return
        first.is_cut_off = True
        face, going = next(self._faces), [first]
        loose_ends: dict[frozenset[int], tuple[_Vertex, int]] = {}
        for gone in going:
            over = excess(gone)
            for left, other in gone.neighbours.items():
                if other.is_cut_off:
                    continue
                if (under := excess(other)) > 0:
                    other.is_cut_off = True
                    going.append(other)
                    continue
                place = _reduced([over * u - under * v for u, v in zip(other.place, gone.place, strict=True)])
                edge = gone.faces - {left}
                new = _Vertex(place, edge | {face}, {face: other})
                other.neighbours[min(other.faces - edge)] = new
                for each in edge:  # two new vertices that share all their other faces are neighbours
                    if (end := loose_ends.pop(new.faces - {each}, None)) is None:
                        loose_ends[new.faces - {each}] = new, each
                    else:
                        new.neighbours[each], end[0].neighbours[end[1]] = end[0], new
                self._enter(new)
            gone.neighbours = {}

    def _enter(self, vertex: _Vertex) -> None:
        *x, w, scale = vertex.place
        if not scale:
            return
        top, bottom = self._curvature.as_integer_ratio()
        above, below = 2 * bottom * w * scale - top * sum(map(mul, x, x)), 2 * bottom * scale**2
        try:
            height = math.nextafter(above / below, -math.inf)
        except OverflowError:
            height = -math.inf if above < 0 else sys.float_info.max
        heappush(self._waiting, (height, next(self._serials), vertex))


def _whole(entries: Sequence[Fraction | int]) -> tuple[int, ...]:
    scale = math.lcm(*(entry.denominator for entry in entries))
    return tuple(entry.numerator * (scale // entry.denominator) for entry in entries)


def _reduced(entries: list[int]) -> tuple[int, ...]:
    divisor = math.gcd(*entries)
    return tuple(entry // divisor for entry in entries)
