"""The answers of the problems further afield."""

from collections.abc import Callable

from plots.answer.cells import Table, cell, cells
from plots.answer.points import Summary
from solvers.common.records import Status
from solvers.core.result import Result
from solvers.problems.afield.decisions import Decisions
from solvers.problems.afield.grid import Grid
from solvers.problems.afield.hopfield.base import Hopfield
from solvers.problems.afield.reductions.base import Reduction, ToShop
from solvers.problems.afield.schedule import Schedule
from solvers.problems.afield.selection import Selection
from solvers.problems.afield.tasks import NETWORKS, REDUCTIONS, SEARCHES

NO_BOUND = "The method has no bound: there may be better."


def network_tables(result: Result, found: Summary) -> list[Table]:
    problem = result.problem
    assert isinstance(problem, Hopfield)
    if found["value"] is None:
        return [Table("Solution", [], [[problem.MEASURE, "no solution was found"]])]
    rows = [[problem.MEASURE, cell(found["value"])], *([key, cell(found[key])] for key in ("energy", "penalty"))]
    rows += [[f"side {k}", ", ".join(side)] for k, side in enumerate(found.get("sides", ()), start=1)]
    rows += [["tour", " → ".join([*found["tour"], found["tour"][0]])]] if "tour" in found else []
    sites = [[name, site] for name, site in found.get("assignment", {}).items()]
    return [Table("Solution", [], rows, NO_BOUND), *[Table("Sites", ["object", "site"], sites)] * bool(sites)]


def grid_tables(result: Result, found: Summary) -> list[Table]:
    problem = result.problem
    assert isinstance(problem, Grid)
    if found["x"] is None:
        return []
    totals = [
        ["following the greedy moves", cell(found["value"]) or "it may never end"],
        ["the least possible", cell(problem.overall(problem.exact))],
    ]
    states = zip(problem.points.tolist(), found["x"], found["exact"], found["policy"], strict=False)
    rows = [[*cells([*point, estimate, exact]), move] for point, estimate, exact, move in states]
    return [
        Table("Expected cost", [], totals, "The mean over all cells." if problem.origin is None else "From the start."),
        Table("Cells", ["x", "y", "estimate", "exact", "greedy move"], rows, is_folded=len(rows) > 12),
    ]


def search_tables(result: Result, found: Summary) -> list[Table]:
    problem = result.problem
    assert isinstance(problem, Decisions)
    tables, x = [Table("Best found", [], [[problem.MEASURE, cell(found["value"])]], NO_BOUND)], found["x"] or []
    if isinstance(problem, Schedule):
        tasks = zip(problem.variables, x, problem.jobs, strict=False)
        rows = [[name, *cells([start, start + job.duration])] for name, start, job in tasks]
        return [*tables, Table("Schedule", ["task", "start", "finish"], rows)]
    assert isinstance(problem, Selection)
    columns = zip(problem.variables, x, problem.gains, strict=False)
    rows = [[name, "yes" if used else "no", cell(gain, 4)] for name, used, gain in columns]
    note = "The error includes the price of the columns. " * bool(problem.price)
    return [
        *tables,
        Table("Columns", ["column", "used", "gain in bits"], rows, f"{note}Test the choice on fresh rows."),
    ]


def reduction_tables(result: Result, found: Summary) -> list[Table]:
    problem = result.problem
    assert isinstance(problem, Reduction)
    answer = {Status.CONVERGED: "yes", Status.INFEASIBLE: "no"}.get(result.ending.status, "not settled")
    rows = [["answer", answer], *[["certificate", found["certificate"]]] * (answer == "yes")]
    tables = [Table("Both instances", [], rows, problem.construction)]
    if answer == "yes" and isinstance(problem, ToShop):
        shop, placed = problem.shop, sorted(problem.timetable(result.steps[-1].picks).items(), key=lambda pair: pair[1])
        rows = [
            [shop.names[k], *cells([machine + 1, start, start + shop.durations[k]])] for k, (machine, start) in placed
        ]
        tables.append(Table("The image's schedule", ["job", "machine", "start", "finish"], rows, is_folded=True))
    return tables


TABLES: dict[type, Callable[[Result, Summary], list[Table]]] = {
    **dict.fromkeys(NETWORKS, network_tables),
    Grid: grid_tables,
    **dict.fromkeys(SEARCHES, search_tables),
    **dict.fromkeys(REDUCTIONS, reduction_tables),
}
