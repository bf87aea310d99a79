"""The answer of a run or a race, as tables of text. The page, the offline page and the command all show these."""

import json
from collections.abc import Callable, Mapping

import numpy as np

from plots.answer import afield, networks, sites
from plots.answer.cells import Table, cell, outwards
from plots.answer.clusters import cluster_tables
from plots.answer.points import Summary, optimum_tables, solution_tables
from plots.answer.prices import column_tables, dual_tables
from plots.answer.roots import region_tables, root_tables, special_tables
from plots.answer.steps import steps_table
from plots.verdicts import verdict_of
from solvers.common.wording import counted
from solvers.compare.race import Race
from solvers.compare.winner import outcome_of_race
from solvers.core.result import Result
from solvers.driver import oracle_calls
from solvers.problems import Optimization
from solvers.problems.clustering import Clustering
from solvers.problems.lagrangian.dual import Dual

__all__ = ["Table", "answer_of", "tables_of"]

# By the class of a structured problem.
TABLES: dict[type, Callable[[Result, Summary], list[Table]]] = {
    **networks.TABLES,
    **afield.TABLES,
    **sites.TABLES,
}
SEEK_EVERY_ROOT = ("all-roots", "total-degree", "every-equilibrium")


def tables_of(result: Result) -> list[Table]:
    """What was found, without the steps."""
    with np.errstate(all="ignore"):
        found = result.summary()
        return [*_findings(result, found), *special_tables(result, found), *region_tables(found)]


def _findings(result: Result, found: Summary) -> list[Table]:
    if tables := TABLES.get(type(result.problem)):
        return tables(result, found)
    if isinstance(result.problem, Dual):
        return dual_tables(result, found)
    if result.method.name == "dantzig-wolfe" and result.steps:
        return column_tables(result, found)
    if isinstance(result.problem, Optimization):
        return optimum_tables(result, found)
    if isinstance(result.problem, Clustering):
        return cluster_tables(result, found)
    if roots := root_tables(result, found):
        return roots
    if result.method.name in SEEK_EVERY_ROOT:  # its last point is only where it looked last
        return [Table("Roots", ["no.", *result.problem.variables], [], "None was found.")]
    return solution_tables(result, found)


def answer_of(subject: Result | Race, files: Mapping[str, str] | None = None) -> str:
    """As JSON, for the player's `Answer`. `files` are offered for download, by name."""
    headline, tables = _of_race(subject) if isinstance(subject, Race) else _of_run(subject)
    answer = {"headline": headline, "tables": [table._asdict() for table in tables], "files": dict(files or {})}
    return json.dumps(answer, ensure_ascii=False, separators=(",", ":"))


def _of_run(result: Result) -> tuple[str, list[Table]]:
    numbers = f" (0–{len(result.steps) - 1:,})" * (len(result.steps) > 1)  # as the player numbers them
    cost = (
        f"{counted(len(result.steps), 'step')}{numbers} and {counted(oracle_calls(result.evaluations), 'oracle call')}"
    )
    headline = f"{result.method.title}: {verdict_of(result.ending).lower()}, after {cost}."
    if not result.steps:
        return f"{headline} {result.ending.message}", []
    return headline, [*tables_of(result), steps_table(result)]


def _of_race(race: Race) -> tuple[str, list[Table]]:
    outcome = outcome_of_race(race)
    tables = []
    for place, runner in sorted(enumerate(race.runners), key=lambda pair: pair[0] not in outcome.leaders):
        is_folded = place not in outcome.leaders[:1]
        for table in tables_of(runner.run.result) if runner.run else ():
            tables.append(
                table._replace(title=f"{runner.name}: {table.title.lower()}", is_folded=is_folded or table.is_folded)
            )
    columns = ["method", "status", "value", "bound", "steps", "oracle calls"]
    return outcome.reason, [*tables, Table("All methods", columns, _standings(race), is_folded=True)]


def _standings(race: Race) -> list[list[str]]:
    rows = []
    for runner in race.runners:
        if runner.run is None:
            rows.append([runner.name, "does not fit", "", "", "", ""])
            continue
        row = runner.row()
        bound = (
            "" if row["bound"] is None else f"{outwards(row['bound'], race.problem.sense > 0)} ({row['bound_kind']})"
        )
        verdict = verdict_of(runner.run.result.ending).lower()
        rows.append([runner.name, verdict, cell(row["value"]), bound, str(row["steps"]), str(row["calls"])])
    return rows
