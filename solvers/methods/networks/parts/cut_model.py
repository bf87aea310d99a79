"""The cut model of joining terminals: choose shares x of the edges, so that at least 1 leaves each set that holds the
first terminal but not all. In its directed form each edge is two arcs, and the tree points away from that terminal."""

import math

import numpy as np

from solvers.common.arrays import Mask, Matrix, Vector
from solvers.common.highs import linear_program, power_of_two, solved
from solvers.common.records import Ending, Halt, Status
from solvers.common.region import Region
from solvers.methods.networks.parts.residual import cut_below
from solvers.problems.networks.connection import Connection
from solvers.problems.networks.paths import ShortestPaths

WHOLE_WITHIN = 1e-6
MOST_NESTED = 4
Decisions = dict[int, int]  # 0 or 1, for the unknowns that a branch has fixed


class CutModel:
    def __init__(self, problem: Connection, by_arcs: bool) -> None:
        self.problem, self.root = problem, problem.terminals[0]
        self.network = problem.network.as_arcs() if by_arcs else problem.network  # its edges are the unknowns
        self.edge_of = np.arange(self.network.edge_count) % problem.network.edge_count
        self.lengths, count = problem.lengths[self.edge_of], self.network.edge_count
        self.rows: Matrix = np.zeros((0, count))
        self._known: set[bytes] = set()
        self._unit = power_of_two(max(float(np.median(self.lengths)), 1e-6 * self.lengths.max()))
        self._highs, self._all = linear_program(dual_feasibility_tolerance=1e-10), np.arange(count, dtype=np.int32)
        self._highs.addVars(count, np.zeros(count), np.ones(count))
        self._highs.changeColsCost(count, self._all, self.lengths / self._unit)

    def solve(self, decisions: Decisions) -> tuple[Vector, float] | None:
        """The linear program of the cuts so far: its solution, and a proved bound. None if no tree is left."""
        low, high = np.zeros(len(self._all)), np.ones(len(self._all))
        low[list(decisions)] = high[list(decisions)] = list(decisions.values())
        if not self.network.reached_from(self.root, high > 0)[list(self.problem.terminals)].all():
            return None
        self._highs.changeColsBounds(len(low), self._all, low, high)
        if not solved(self._highs):
            raise Halt(
                Ending(Status.STALLED, "Rounding defeated the linear program. Give the lengths more like sizes.")
            )
        solution = self._highs.getSolution()
        multipliers = np.array(solution.row_dual) * self._unit
        used = multipliers > 0
        region = Region(-self.rows[used], -np.ones(used.sum()), ~used[used], low, high, low < 0)
        x = np.array(solution.col_value).clip(0, 1)
        return np.where(x > 1e-9, x, 0.0), max(0.0, region.proved_bound(self.lengths, multipliers[used]))

    def violated(self, x: Vector) -> list[Mask]:
        """Sets that less than 1 leaves, by a greatest flow to each terminal. Filling a cut brings out the next."""
        sides: list[Mask] = []
        for terminal in self.problem.terminals[1:]:
            capacities = x.copy()
            for _ in range(MOST_NESTED if self.network.directed else 1):
                if not (found := cut_below(self.network, capacities, self.root, terminal, 1 - WHOLE_WITHIN)):
                    break
                sides += found
                capacities[self.network.leaving(found[1])] = 1
        return sides

    def add(self, sides: list[Mask]) -> list[Mask]:
        """Returns those that are new."""
        new = []
        for side in sides:
            if (row := self.network.leaving(side)).tobytes() not in self._known:
                self._known.add(row.tobytes())
                self._highs.addRow(1, math.inf, row.sum(), self._all[row], np.ones(row.sum()))
                new.append(side)
        self.rows = np.vstack([self.rows, *map(self.network.leaving, new)])
        return new

    def on_edges(self, x: Vector) -> Vector:
        return np.minimum(np.bincount(self.edge_of, x), 1)

    def rounded(self, x: Vector) -> Vector:
        """A tree: join the nearest terminal again and again, as if the shares x were already paid for."""
        network, chosen = self.problem.network, np.zeros(self.problem.network.edge_count)
        unpaid = self.problem.lengths * np.maximum(1 - self.on_edges(x), 1e-12)
        paths, joined, left = ShortestPaths(network, unpaid), [self.root], list(self.problem.terminals[1:])
        while left:
            i, k = np.unravel_index(paths.distances[np.ix_(joined, left)].argmin(), (len(joined), len(left)))
            for arc in paths.path(joined[i], left[k])[::-1]:
                if arc.head in joined:
                    break
                chosen[arc.edge] = 1
                joined.append(arc.head)
            left = [node for node in left if node not in joined]
        return chosen


def least_whole(x: Vector) -> int | None:
    """The unknown that is nearest to ½, unless all are whole."""
    nearest = int(abs(x - 0.5).argmin())
    return nearest if WHOLE_WITHIN < x[nearest] < 1 - WHOLE_WITHIN else None
