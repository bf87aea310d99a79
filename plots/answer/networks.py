"""The answer on a network: its total, and the edges that it uses."""

from collections.abc import Callable

import numpy as np

from plots.answer.cells import Table, cell
from plots.answer.points import Summary, bound_rows
from solvers.common.records import Status
from solvers.core.result import Result
from solvers.problems.networks.base import CutEnding, NetworkProblem
from solvers.problems.networks.connection import Connection
from solvers.problems.networks.max_flow import MaxFlow


def total_table(result: Result, found: Summary, measure: str) -> Table:
    rows = [[measure, cell(found["value"]) or "no plan was found"], *bound_rows(result.problem, found)]
    is_open = result.ending.claims_stand and result.ending.status is not Status.CONVERGED
    return Table("Total", [], rows, "The run did not converge: there may be better." * is_open)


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


def max_flow_tables(result: Result, found: Summary) -> list[Table]:
    problem, rows = result.problem, []
    assert isinstance(problem, MaxFlow)
    network, flows = problem.network, found["x"] or []
    for j in np.flatnonzero(flows):
        ends = [network.names[network.tails[j]], network.names[network.heads[j]]][:: 1 if flows[j] > 0 else -1]
        rows.append([*ends, cell(abs(flows[j])), cell(network.capacities[j])])
    return [
        total_table(result, found, "flow"),
        Table("Flows", ["from", "to", "flow", "capacity"], rows),
        *cut_tables(result),
    ]


TABLES: dict[type, Callable[[Result, Summary], list[Table]]] = {
    Connection: connection_tables,
    MaxFlow: max_flow_tables,
}
