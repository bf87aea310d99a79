"""The cheapest flow at a price for each unit, which the methods for concave costs solve again and again."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Halt, Status
from solvers.common.region import Region, Solver
from solvers.common.wording import numbers_apart
from solvers.core.method import Task
from solvers.problems.networks.base import CutEnding
from solvers.problems.networks.costs import Line, Span
from solvers.problems.networks.shipping import Shipping

NEAR = 1e-10  # of all that is shipped: a flow as near as this to a jump is at it


class Flow(NamedTuple):
    on_arcs: Vector
    x: Vector  # on the edges
    cost: float  # the true one
    bound: float  # proved to be below the least that the lines can sum to


class LinearFlow:
    """It has an unknown for each arc: each way in which an edge can be crossed."""

    def __init__(self, task: Task[Shipping]) -> None:
        self.task, self.problem = task, task.problem
        network = self.problem.network
        self.edges, tails, heads, self.signs = np.array(network.arcs).T
        with task.oracle.uncounted():  # this reads the formulas
            self.costs = [self.problem.costs[j] for j in self.edges]
            self.spans: tuple[Span, ...] = tuple(cost.pieces for cost in self.costs)
            # The cost at no flow is paid once, though an edge has two arcs.
            self._twice = 0.0 if network.directed else math.fsum(cost(0.0) for cost in self.problem.costs)
        self.names = [f"{network.names[u]}→{network.names[v]}" for u, v in zip(tails, heads, strict=True)]
        self.names = list(network.edge_names) if network.directed else self.names
        rows, count = np.zeros((network.node_count, len(tails))), len(tails)
        rows[tails, np.arange(count)], rows[heads, np.arange(count)] = 1, -1
        most, equal = np.array([cost.most for cost in self.costs]), np.ones(network.node_count, dtype=bool)
        self._solver = Solver(Region(rows, self.problem.supplies, equal, 0 * most, most, most < 0))
        self._lines: dict[tuple[int, Span], Line] = {}

    def chords(self, spans: Sequence[Span]) -> list[Line]:
        with self.task.oracle.uncounted():
            for key in zip(self.edges.tolist(), spans, strict=True):
                if key not in self._lines:
                    self._lines[key] = self.problem.costs[key[0]].chord(key[1])
        return [self._lines[key] for key in zip(self.edges.tolist(), spans, strict=True)]

    def cheapest(self, lines: Sequence[Line], spans: Sequence[Span]) -> Flow | None:
        """None if no flow keeps to these spans."""
        return self.task.oracle.counted(self._cheapest, "value")(lines, spans)

    def _cheapest(self, lines: Sequence[Line], spans: Sequence[Span]) -> Flow | None:
        heights, slopes = np.array(lines).T
        if not np.isfinite([heights, slopes]).all():
            name = self.names[int(np.argmin(np.isfinite(heights + slopes)))]
            raise Halt(
                Ending(Status.UNDEFINED, f"No line can be shown to lie below the cost of {name}. Has it a pole?")
            )
        self._solver.set_ends(np.array([span[0].low for span in spans]), np.array([span[-1].high for span in spans]))
        found = self._solver.minimise(slopes)
        if found.status == "infeasible":
            return None
        if found.status != "optimal":
            raise Halt(Ending(Status.STALLED, "Rounding defeats the linear flow. Give the costs like sizes."))
        on_arcs = self._snapped(found.x)
        net = np.bincount(self.edges, self.signs * on_arcs).astype(float)
        x = np.sign(net) * self._snapped(abs(net)) + 0.0
        bound = math.fsum([self._solver.region.proved_bound(slopes, found.multipliers), *heights, -self._twice])
        return Flow(on_arcs, x, self.problem.cost_of(x), bound - 2.0**-51 * (abs(bound) + abs(self._twice)))

    def _snapped(self, flows: Vector) -> Vector:
        """Of the arcs, or of the edges, which are the first arcs."""
        near, flows = NEAR * self.problem.total, flows.copy()
        for arc in np.flatnonzero(flows):
            ends = (end for piece in self.spans[arc] for end in piece[:2] if abs(end - flows[arc]) <= near)
            flows[arc] = next(ends, flows[arc])
        return flows

    def blocked(self) -> Ending:
        """A set of nodes whose supply cannot all leave it. The multipliers of a contradiction rank the nodes for it."""
        network, supplies, solver = self.problem.network, self.problem.supplies, self._solver
        room = np.minimum(network.capacities, 2 * self.problem.total)[self.edges]
        solver.set_ends(0 * room, room)
        ranks = solver.contradiction()
        sides = [ranks <= level for level in np.unique(ranks)]
        side = max(sides, key=lambda side: supplies[side].sum() - network.capacities[network.leaving(side)].sum())
        surplus, way_out = supplies[side].sum(), network.capacities[network.leaving(side)].sum()
        if not surplus > way_out:
            return Ending(Status.STALLED, "No flow was found, but no cut shows why. Give the amounts like sizes.")
        must, can = numbers_apart(surplus, way_out)
        edges = network.leaving(side)
        why = f"{network.edges_said(edges)} can carry only {can}" if edges.any() else "no edge leads out"
        return CutEnding(Status.INFEASIBLE, f"{must} must leave {network.nodes_said(side)}, but {why}.", side)
