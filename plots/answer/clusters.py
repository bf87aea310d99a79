"""The centres of a clustering, and the user's own table with each row's cluster."""

from itertools import count

from plots.answer.cells import Table, cell, cells
from plots.answer.points import Summary
from plots.delivery.table import as_csv
from solvers.common.errors import InputError
from solvers.common.records import Status
from solvers.core.result import Result
from solvers.problems.clustering import Clustering


def cluster_tables(result: Result, found: Summary) -> list[Table]:
    if found["x"] is None:
        return []
    centres = enumerate(zip(found["sizes"], found["x"], strict=True), start=1)
    rows = [[str(k), str(size), *cells(centre)] for k, (size, centre) in centres]
    note = "" if result.ending.status is Status.CONVERGED else "The run did not converge: there may be better."
    assert isinstance(result.problem, Clustering)
    total = [["total loss" if result.problem.terrain else result.problem.dissimilarity.quantity, cell(found["value"])]]
    if left_out := found["labels"].count(None):
        total.append(["rows left out", str(left_out)])
    return [Table("Centres", ["cluster", "rows", *result.problem.variables], rows, note), Table("Total", [], total)]


def clustered_csv(result: Result) -> str:
    """Clusters are counted from 1, as the centres are. A row that was left out has none."""
    if (labels := result.summary().get("labels")) is None:
        raise InputError("This run has no clusters to save.")
    data = result.experiment["data"]
    name = next(name for k in count(1) if (name := "cluster" if k == 1 else f"cluster {k}") not in data)
    columns = [[_as_typed(each) for each in column] for column in data.values()]
    clusters = [None if label is None else label + 1 for label in labels]
    return as_csv([*data, name], zip(*columns, clusters, strict=True))


def _as_typed(entry: object) -> object:
    return int(entry) if isinstance(entry, float) and entry.is_integer() and abs(entry) < 1e15 else entry
