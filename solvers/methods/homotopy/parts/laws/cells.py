"""The filled graph, a cell at a time. In a cell every switch keeps to one piece, and the path is an ordinary curve."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.core.oracle import Oracle
from solvers.methods.homotopy.parts.continuation.curve import Curve, PathPoint
from solvers.methods.homotopy.parts.laws.switches import Pieces, Switched
from solvers.methods.homotopy.parts.linear_algebra import solve_or_none
from solvers.numerics.linear_systems import sizes_along

LIGHT = 30  # the z count for this much less than x and a in the length of a step
MOST_PIVOTS = 20  # for each switch, at one corner
MOST_ITERATIONS = 60  # of Newton's method, in one cell
SINGULAR = 1e12  # a step of this length comes from a matrix that is singular but for rounding
MOST_CELLS = 256  # that are searched round one corner


class Cell:
    """A point is w = (x, z, a). On a tread, zⱼ is the switch's argument; on a riser, the fraction of the jump made.

    At an obstacle it is the force of contact. Each z has limits, so the path leaves the cell as it would a box.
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
        self.touches = self.on_riser & [each.is_obstacle for each in switched.switches]
        top = np.where(self.touches, np.inf, 1)
        self._z = Box(np.where(self.on_riser, 0, low), np.where(self.on_riser, top, self._risers))
        self.limits = Box(self.joined(region.low, self._z.low), self.joined(region.high, self._z.high))
        reach = np.nan_to_num(abs(oracle.counted(switched.arguments)(u, pieces)[1]), posinf=0) @ units
        self._z_units = np.where(self.on_riser | (reach == 0), 1.0, reach)
        if self.touches.any():
            forces = np.nan_to_num(abs(oracle.counted(switched.jacobian)(u, pieces)), posinf=0) @ units
            self._z_units[self.touches] = forces.max() or 1.0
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

    def contact_forces(self, w: Vector) -> Vector | None:
        """The push of the obstacles on each node, upwards; None if there are none."""
        pushes = np.zeros(self._n)
        for each, force in zip(self.switched.obstacles, self.z_of(w) * self.touches, strict=False):
            pushes[each.node] -= each.side * force
        return pushes if self.switched.obstacles else None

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

    def straight_through(self, w: Vector) -> tuple["Cell", PathPoint] | None:
        """Past all the switches that are at a corner together. A path that was symmetric stays so."""
        cell, exits = self, self.at_limits(w)
        for j, way in exits:
            cell, w = cell.beyond(w, j, way)
        ways = [point, point.reversed()] if (point := cell.curve.first_point(w)) else []
        return next(((cell, each) for each in ways if not cell._blocked(w, cell.z_of(each.tangent))), None)

    def ways_from(self, w: Vector) -> Iterator[tuple["Cell", PathPoint]]:
        """Every path that leaves the corner w, in this cell or in another that meets it there."""
        waiting, seen = deque([(self, w)]), {self.pieces}
        while waiting:
            cell, w = waiting.popleft()
            if point := cell.curve.first_point(w):
                ways = (point, point.reversed())
                yield from ((cell, each) for each in ways if not cell._blocked(w, cell.z_of(each.tangent)))
            for j, way in cell.at_limits(w):
                if len(seen) < MOST_CELLS and (neighbour := cell.beyond(w, j, way))[0].pieces not in seen:
                    seen.add(neighbour[0].pieces)
                    waiting.append(neighbour)

    def at_limits(self, w: Vector) -> list[tuple[int, int]]:
        """The switches that are at a corner, each with its way out of the cell."""
        return [*self._blocked(w, self._z_units), *self._blocked(w, -self._z_units)]

    def _blocked(self, w: Vector, rates: Vector) -> list[tuple[int, int]]:
        """The switches whose z would leave its limits at once at these rates, each with the way that it goes."""
        z, rates = self.z_of(w), rates / self._z_units
        room = np.where(rates > 0, self._z.high - z, z - self._z.low) / self._z_units
        return [(int(j), int(np.sign(rates[j]))) for j in np.flatnonzero((room < 1e-10) & (abs(rates) > 1e-10))]

    def solution_near(self, u: Vector) -> tuple["Cell", Vector] | None:
        """With a held: Newton's method in the cell, and then in a neighbour for as long as a z is out of its limits."""
        waiting = [(self, self.joined(u, self._oracle.counted(self.switched.arguments)(u, self.pieces)[0]))]
        seen: set[Pieces] = set()
        while waiting and len(seen) < MOST_CELLS + MOST_PIVOTS * len(self.pieces):
            self._oracle.check_clock()
            cell, w = waiting.pop()
            seen.add(cell.pieces)
            w, is_solved = cell._newton(w)
            excess = (cell.z_of(w) - cell._z.project(cell.z_of(w))) / cell._z_units
            exits = [(w, int(j), int(np.sign(excess[j]))) for j in np.flatnonzero(abs(excess) > 1e-12)]
            if is_solved and not exits:
                return cell, cell.joined(cell.u_of(w), cell._z.project(cell.z_of(w)))
            neighbours = (cell.beyond(*each) for each in (exits if is_solved else cell._slides(w)))
            waiting += list(islice((each for each in neighbours if each[0].pieces not in seen), 2))[::-1]
        return None

    def _newton(self, w: Vector) -> tuple[Vector, bool]:
        """The last point, and whether it is a solution."""
        for _ in range(MOST_ITERATIONS):
            if not (residual := self.curve.residual(w)).any():
                return w, True
            if (step := solve_or_none(self.curve.jacobian(w)[:, :-1], -residual)) is None:
                break
            if (length := self.curve.length(np.append(step, 0.0))) > SINGULAR:
                break
            w = w + np.append(step, 0.0)
            if length < 1e-11 * max(1.0, 1e-3 * self.curve.length(w)):
                return w, True
        return w, False

    def _slides(self, w: Vector) -> Iterator[tuple[Vector, int, int]]:
        """Where a law is flat, the nodes are free to slide: each way, as far as the first corner."""
        scaled = self.curve.jacobian(w)[:, :-1] * self.curve.units[:-1]
        if not np.isfinite(scaled).all():
            return
        _, sizes, rows = np.linalg.svd(scaled / sizes_along(scaled, 1)[:, None])
        for free in rows[sizes <= 1e-9 * sizes[0]]:
            for d in np.outer([1, -1], np.append(np.where(abs(free) > 1e-9, free, 0), 0) * self.curve.units):
                rates = self.z_of(d)
                room = np.where(rates > 0, self._z.high, self._z.low) - self.z_of(w)
                reach = np.divide(room, rates, out=np.full(len(room), np.inf), where=rates != 0)
                if np.isfinite(reach[j := int(reach.argmin())]):
                    yield w + reach[j] * d, j, int(np.sign(rates[j]))

    def seen(self, point: PathPoint, sense: float) -> PathPoint:
        """Without the z. In place of a determinant it has the rate at which a moves in this sense."""
        tangent = self.u_of(point.tangent)
        return replace(point, u=self.u_of(point.u), tangent=tangent, determinant=sense * point.rise)

    @classmethod
    def at(cls, switched: Switched, oracle: Oracle, region: Box, units: Vector, u: Vector) -> Self:
        return cls(switched, oracle, region, units, oracle.counted(switched.treads_at)(u), u)
