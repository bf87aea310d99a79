"""The answer on a network: its total, and the edges that it uses."""

from collections.abc import Callable

import numpy as np

from plots.answer.cells import Table, cell, cells
from plots.answer.points import Summary, bound_rows
from solvers.common.records import MaybeNotBest, Status
from solvers.core.result import Result
from solvers.problems.networks.base import CutEnding, NetworkProblem
from solvers.problems.networks.connection import Connection, PlaneConnection
from solvers.problems.networks.max_flow import MaxFlow
from solvers.problems.networks.network import Network
from solvers.problems.networks.routing import Routing


def total_table(result: Result, found: Summary, measure: str) -> Table:
    rows = [[measure, cell(found["value"]) or "no plan was found"], *bound_rows(result.problem, found)]
    is_open = result.ending.claims_stand and result.ending.status is not Status.CONVERGED
    note = "This plan is not proved best: there may be better." * isinstance(result.ending, MaybeNotBest)
    return Table("Total", [], rows, "The run did not converge: there may be better." if is_open else note)


def cut_tables(result: Result) -> list[Table]:
    problem, ending = result.problem, result.ending
    if not isinstance(ending, CutEnding) or not isinstance(problem, NetworkProblem):
        return []
    network, edges = problem.network, np.flatnonzero(problem.network.leaving(ending.side))
    rows = [[network.edge_names[j], cell(network.capacities[j])] for j in edges]
    side = ", ".join(network.names[node] for node in np.flatnonzero(ending.side))
    return [Table("Cut", ["edge", "capacity"], rows, f"{'These edges leave' if rows else 'No edge leaves'} {side}.")]


def connection_tables(result: Result, found: Summary) -> list[Table]:
    problem = result.problem
    assert isinstance(problem, Connection)
    rows = [[problem.variables[j], cell(problem.lengths[j])] for j in np.flatnonzero(found["x"] or [])]
    chosen = [Table("Chosen edges", ["edge", "length"], rows)] if rows else []
    return [total_table(result, found, "length"), *chosen, *cut_tables(result)]


def flow_rows(network: Network, found: Summary, detail: Callable[[int, float], float]) -> list[list[str]]:
    """For each edge in use: its ends in the direction of the flow, the flow, and a `detail` of that edge and flow."""
    rows = []
    for j, flow in enumerate(found["x"] or []):
        if flow:
            ends = [network.names[network.tails[j]], network.names[network.heads[j]]][:: 1 if flow > 0 else -1]
            rows.append([*ends, cell(abs(flow)), cell(detail(j, abs(flow)))])
    return rows


def max_flow_tables(result: Result, found: Summary) -> list[Table]:
    problem = result.problem
    assert isinstance(problem, MaxFlow)
    rows = flow_rows(problem.network, found, lambda j, _: problem.network.capacities[j])
    return [
        total_table(result, found, "flow"),
        Table("Flows", ["from", "to", "flow", "capacity"], rows),
        *cut_tables(result),
    ]


def routing_tables(result: Result, found: Summary) -> list[Table]:
    problem, tables = result.problem, [total_table(result, found, "cost")]
    assert isinstance(problem, Routing)
    network = problem.network
    if paths := found.get("paths"):
        rows = [[each["nodes"][0], each["nodes"][-1], "→".join(each["nodes"]), cell(each["amount"])] for each in paths]
        tables.append(Table("Paths", ["from", "to", "path", "amount"], rows))
        numbers = np.column_stack(
            [network.costs, found["x"], network.capacities, found.get("tolls") or np.full(network.edge_count, np.nan)]
        )
        rows = [[name, *cells(row)] for name, row in zip(network.edge_names, numbers.tolist(), strict=True)]
        note = "One more unit of an edge's capacity saves at most its toll." * (
            result.ending.status is Status.CONVERGED
        )
        tables.append(Table("Edges", ["edge", "cost", "load", "capacity", "toll"], rows, note, len(rows) > 30))
    return [*tables, *cut_tables(result)]


def plane_tables(result: Result, found: Summary) -> list[Table]:
    junctions = [[str(k), *cells(place, 6)] for k, place in enumerate(found.get("junctions", []), start=1)]
    lines = [cells([*start, *end], 6) for start, end in found.get("lines", [])]
    return [
        total_table(result, found, "length"),
        *[Table("Junctions", ["no.", "x", "y"], junctions)] * bool(junctions),
        *[Table("Lines", ["from x", "from y", "to x", "to y"], lines, is_folded=True)] * bool(lines),
    ]


TABLES: dict[type, Callable[[Result, Summary], list[Table]]] = {
    Routing: routing_tables,
    PlaneConnection: plane_tables,
    Connection: connection_tables,
    MaxFlow: max_flow_tables,
}
