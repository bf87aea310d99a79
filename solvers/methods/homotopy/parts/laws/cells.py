"""The filled graph, a cell at a time. In a cell every switch keeps to one piece, and the path is an ordinary curve."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.core.oracle import Oracle
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.laws.switches import Pieces, Switched
from solvers.methods.homotopy.parts.linear_algebra import solve_or_none

LIGHT = 30  # the z count for this much less than x and a in the length of a step
MOST_PIVOTS = 20  # for each switch, at one corner
MOST_CELLS = 256  # that are searched round one corner


class Cell:
    """A point is w = (x, z, a). On a tread, zⱼ is the switch's argument; on a riser, the fraction of the jump made.

    So each z has limits, and the path leaves the cell as it would leave a box.
    """

    def __init__(
        self, switched: Switched, oracle: Oracle, region: Box, units: Vector, pieces: Pieces, u: Vector
    ) -> None:
        """`region` and `units` are those of u = (x, a)."""
        self.switched, self.pieces, self._n, self._units = switched, pieces, len(u) - 1, units
        self._oracle, self.with_pieces = oracle, partial(Cell, switched, oracle, region, units)
        self.on_riser = np.array(pieces) % 2 == 1
        pairs = zip(switched.switches, pieces, strict=True)
        low, self._risers = np.array([(each.riser(piece // 2 - 1), each.riser(piece // 2)) for each, piece in pairs]).T
        self._z = Box(np.where(self.on_riser, 0, low), np.where(self.on_riser, 1, self._risers))
        self.limits = Box(self.joined(region.low, self._z.low), self.joined(region.high, self._z.high))
        reach = np.nan_to_num(abs(oracle.counted(switched.arguments)(u, pieces)[1]), posinf=0) @ units
        self._z_units = np.where(self.on_riser | (reach == 0), 1.0, reach)
        self.curve = Curve(
            oracle.counted(self._residual, "value"),
            oracle.counted(self._jacobian, "gradient"),
            self.joined(units, LIGHT * self._z_units),
        )

    def joined(self, u: Vector, z: Vector) -> Vector:
        return np.concatenate([u[:-1], z, u[-1:]])

    def u_of(self, w: Vector) -> Vector:
        return np.append(w[: self._n], w[-1])

    def z_of(self, w: Vector) -> Vector:
        return w[self._n : -1]

    def _residual(self, w: Vector) -> Vector:
        u, z, switched = self.u_of(w), self.z_of(w), self.switched
        jumps = sum(z[j] * switched.jump(u, self.pieces, j)[0] for j in np.flatnonzero(self.on_riser).tolist())
        arguments = switched.arguments(u, self.pieces)[0]
        return np.append(switched.values(u, self.pieces) + jumps, arguments - np.where(self.on_riser, self._risers, z))

    def _jacobian(self, w: Vector) -> Matrix:
        u, z, switched = self.u_of(w), self.z_of(w), self.switched
        in_u, in_z = switched.jacobian(u, self.pieces), np.zeros((self._n, len(z)))
        for j in np.flatnonzero(self.on_riser).tolist():
            in_z[:, j], slopes = switched.jump(u, self.pieces, j)
            in_u += z[j] * slopes
        in_u, in_z = (
            np.vstack([in_u, switched.arguments(u, self.pieces)[1]]),
            np.vstack([in_z, np.diag(self.on_riser - 1.0)]),
        )
        return np.column_stack([in_u[:, :-1], in_z, in_u[:, -1]])

    def beyond(self, w: Vector, j: int, way: int) -> tuple["Cell", Vector]:
        """The next cell up or down switch j's staircase, and the same point in it. A riser of no height is skipped."""
        u, z, pieces = self.u_of(w), self.z_of(w).copy(), list(self.pieces)
        pieces[j] += way
        if pieces[j] % 2:
            jump, slopes = self._oracle.counted(self.switched.jump, "value")(u, tuple(pieces), j)
            sizes = np.nan_to_num(abs(slopes), posinf=0) @ (self._units + abs(u))
            pieces[j] += way * bool((abs(jump) <= 1e-11 * sizes).all())
        cell = self.with_pieces(tuple(pieces), u)
        z[j] = (cell._z.low if way > 0 else cell._z.high)[j]
        return cell, self.joined(u, z)

    def entered(self, w: Vector, heading: Vector) -> tuple["Cell", PathPoint] | None:
        """The cell and the tangent by which the path goes on from w, with the coordinate in `heading` moving so.

        Where several switches are at a corner at once, they are passed one by one, by steps of no length.
        """
        cell, is_start = self, bool(heading[-1])
        for _ in range(MOST_PIVOTS * len(self.pieces)):
            if not (point := cell.curve.first_point(w)):
                return None
            point = point if point.tangent @ heading >= 0 else point.reversed()
            if not (blocked := cell._blocked(w, cell.z_of(point.tangent))):
                return cell, point
            j, way = blocked[0]
            cell, w = cell.beyond(w, j, way)
            heading = heading if is_start else way * np.eye(len(w))[self._n + j]
        return None

    def ways_from(self, w: Vector) -> Iterator[tuple["Cell", PathPoint]]:
        """Every path that leaves the corner w, in this cell or in another that meets it there."""
        waiting, seen = deque([(self, w)]), {self.pieces}
        while waiting:
            cell, w = waiting.popleft()
            if point := cell.curve.first_point(w):
                ways = (point, point.reversed())
                yield from ((cell, each) for each in ways if not cell._blocked(w, cell.z_of(each.tangent)))
            for j, way in (*cell._blocked(w, cell._z_units), *cell._blocked(w, -cell._z_units)):
                if len(seen) < MOST_CELLS and (neighbour := cell.beyond(w, j, way))[0].pieces not in seen:
                    seen.add(neighbour[0].pieces)
                    waiting.append(neighbour)

    def _blocked(self, w: Vector, rates: Vector) -> list[tuple[int, int]]:
        """The switches whose z would leave its limits at once at these rates, each with the way that it goes."""
        z, rates = self.z_of(w), rates / self._z_units
        room = np.where(rates > 0, self._z.high - z, z - self._z.low) / self._z_units
        return [(int(j), int(np.sign(rates[j]))) for j in np.flatnonzero((room < 1e-10) & (abs(rates) > 1e-10))]

    def solution_near(self, u: Vector) -> tuple["Cell", Vector] | None:
        """With a held: Newton's method in the cell, and then in a neighbour for as long as a z is out of its limits."""
        cell, w = self, self.joined(u, self._oracle.counted(self.switched.arguments)(u, self.pieces)[0])
        for _ in range(MOST_PIVOTS * (len(self.pieces) + 5)):
            step = (
                solve_or_none(cell.curve.jacobian(w)[:, :-1], -cell.curve.residual(w))
                if cell.curve.residual(w).any()
                else 0 * w[1:]
            )
            if step is None:
                return None
            w = w + np.append(step, 0.0)
            if cell.curve.length(np.append(step, 0.0)) < 1e-11:
                excess = (cell.z_of(w) - cell._z.project(cell.z_of(w))) / cell._z_units
                if not (outside := np.flatnonzero(abs(excess) > 1e-12)).size:
                    return cell, cell.joined(cell.u_of(w), cell._z.project(cell.z_of(w)))
                cell, w = cell.beyond(w, int(outside[0]), int(np.sign(excess[outside[0]])))
        return None

    def seen(self, point: PathPoint, sense: float) -> PathPoint:
        """Without the z. In place of a determinant it has the rate at which a moves in this sense."""
        tangent = self.u_of(point.tangent)
        return replace(point, u=self.u_of(point.u), tangent=tangent, determinant=sense * point.rise)

    @classmethod
    def at(cls, switched: Switched, oracle: Oracle, region: Box, units: Vector, u: Vector) -> Self:
        return cls(switched, oracle, region, units, oracle.counted(switched.treads_at)(u), u)
