"""The answers of shipping and of covering."""

from collections.abc import Callable

import numpy as np

from plots.answer.cells import Table, cell
from plots.answer.networks import cut_tables, flow_rows, total_table
from plots.answer.points import Summary
from solvers.core.result import Result
from solvers.problems.networks.covering import Centres, Covering, MaxCoverage
from solvers.problems.networks.shipping import Shipping


def shipping_tables(result: Result, found: Summary) -> list[Table]:
    problem = result.problem
    assert isinstance(problem, Shipping)
    rows = flow_rows(problem.network, found, lambda j, flow: problem.costs[j](flow))
    used = [Table("Flows", ["from", "to", "flow", "cost"], rows)] if rows else []
    return [total_table(result, found, "cost"), *used, *cut_tables(result)]


def covering_tables(result: Result, found: Summary) -> list[Table]:
    problem = result.problem
    assert isinstance(problem, Covering)
    total, names = total_table(result, found, problem.measure), problem.variables
    if found["x"] is None:
        return [total]
    is_open = np.array(found["x"]) > 0.5
    covers = problem.within(found["value"] if isinstance(problem, Centres) else problem.radii) & is_open
    sites = [[names[j], cell(problem.site_costs[j]), str(covers[:, j].sum())] for j in np.flatnonzero(is_open)]
    nearest = np.where(covers, problem.distances, np.inf)
    rows = [
        [name, names[row.argmin()] if row.min() < np.inf else "left out", cell(row.min())]
        for name, row in zip(names, nearest, strict=True)
    ]
    columns = ["client", "nearest site", "distance"]
    priced = [step for step in result.steps if step.prices is not None]
    if priced and not hasattr(priced[0], "nodes"):  # in a tree, each node has prices of its own
        prices = max(priced[::-1], key=lambda step: getattr(step, "height", 0)).prices
        rows, columns = [[*row, cell(price)] for row, price in zip(rows, prices, strict=True)], [*columns, "price"]
    return [total, Table("Open sites", ["site", "cost", "clients in reach"], sites), Table("Clients", columns, rows)]


TABLES: dict[type, Callable[[Result, Summary], list[Table]]] = {
    Shipping: shipping_tables,
    **dict.fromkeys((Covering, MaxCoverage, Centres), covering_tables),
}
