"""Place k centres so that the rows of a table, each served by its nearest centre, cost least in all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.readers import LARGEST_COORDINATE, MOST_ITEMS
from solvers.common.records import Ending, Step
from solvers.common.wording import counted
from solvers.problems.base import Problem
from solvers.problems.dissimilarities import DISSIMILARITIES, SQUARED, Dissimilarity
from solvers.problems.tables.columns import row_count
from solvers.problems.tables.table import Table, complete_rows
from solvers.problems.terrain import Terrain

Labels = NDArray[np.intp]
BLOCK = 4096  # rows


@dataclass(frozen=True, kw_only=True)
class Clustering(Problem):
    """The variables are the columns. A row costs its dissimilarity or, on a terrain, the loss of its signal."""

    rows: Matrix
    is_kept: NDArray[np.bool_]  # for each row of the data
    positions: tuple[int, ...]  # of the columns in the data
    count: int  # of clusters
    drawn: tuple[int, ...]  # the columns that a picture shows: two, if there are two
    terrain: Terrain | None
    dissimilarity: Dissimilarity = SQUARED

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        if "subject_to" in experiment:
            raise InputError("subject_to goes with minimize or maximize, not with cluster.")
        table = complete_rows(experiment, experiment.get("variables"))
        _check_sizes(table)
        names, rows = table.names, np.ascontiguousarray(table.values)
        count = _count(experiment["cluster"], rows)
        terrain = Terrain.build(experiment, names, rows) if "terrain" in experiment else None
        if terrain and "start" in experiment:
            raise InputError("On a terrain the access points are placed one at a time, so there is no start to give.")
        for key in () if terrain else ("box", "mast"):
            if key in experiment:
                raise InputError(f"With cluster, {key} needs a terrain: plain centres go wherever the rows are.")
        if (dissimilarity := experiment.get("dissimilarity", "squared")) not in DISSIMILARITIES:
            raise unknown_name("dissimilarity", dissimilarity, DISSIMILARITIES)
        if terrain and "dissimilarity" in experiment:
            raise InputError("On a terrain a row costs the loss of its signal, so dissimilarity does not go with it.")
        return cls(
            formulas=(terrain.formula,) if terrain else (),
            variables=names,
            constants=dict(experiment.get("constants", {})),
            box=terrain.site if terrain else None,
            start=_start(experiment["start"], count, names) if "start" in experiment else rows.mean(axis=0),
            start_is_given="start" in experiment,
            remarks=table.notices,
            rows=rows,
            is_kept=np.isin(np.arange(row_count(experiment["data"])), table.rows),
            positions=table.positions,
            count=count,
            drawn=_drawn(experiment.get("drawn"), names),
            terrain=terrain,
            dissimilarity=DISSIMILARITIES[dissimilarity],
        )

    @property
    def suits_means(self) -> bool:
        """Whether the mean of some rows is the best place for their centre."""
        return self.terrain is None and self.dissimilarity == SQUARED

    def costs(self, centres: Matrix, rows: Matrix | None = None) -> Matrix:
        """What each centre (down) would charge each row (across)."""
        rows = self.rows if rows is None else rows
        return self.terrain.losses(centres, rows) if self.terrain else cdist(centres, rows, self.dissimilarity.metric)

    def assign(self, centres: Matrix, rows: Matrix | None = None) -> tuple[Labels, Vector]:
        """Each row's cheapest centre, and its cost. In blocks, so that memory does not grow as rows × centres."""
        rows = self.rows if rows is None else rows
        labels, least = np.empty(len(rows), dtype=np.intp), np.empty(len(rows))
        for first in range(0, len(rows), BLOCK):
            block = slice(first, first + BLOCK)
            costs = self.costs(centres, rows[block])
            labels[block], least[block] = costs.argmin(axis=0), costs.min(axis=0)
        return labels, least

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("k-means",) if self.start_is_given else ("global-k-means", "nonsmooth-clustering")

    @property
    def extent(self) -> Box:
        return self.box or Box(self.rows.min(axis=0), self.rows.max(axis=0))

    @property
    def latex(self) -> list[str]:
        if self.terrain:
            return [rf"\mathrm{{height}} = {self.terrain.formula.latex}"]
        return [rf"f = \sum_{{i=1}}^{{{len(self.rows)}}} \min_{{j \le {self.count}}} {self.dissimilarity.latex}"]

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        if not steps:
            return {}
        centres = steps[-1].x
        labels = self.assign(centres)[0]
        sizes, in_order = np.bincount(labels, minlength=len(centres)), iter(labels.tolist())
        by_row = [next(in_order) if is_kept else None for is_kept in self.is_kept]
        return {"x": centres, "value": steps[-1].value, "sizes": sizes, "labels": by_row}


def _check_sizes(table: Table) -> None:
    for name, column in zip(table.names, table.values.T, strict=True):
        if abs(column).max() > LARGEST_COORDINATE:
            raise InputError(f"The column {quoted(name)} may hold numbers of size at most {LARGEST_COORDINATE:g}.")
    if 0 < np.ptp(table.values, axis=0).max() < 1 / LARGEST_COORDINATE:
        raise InputError("The rows are too close together to square their distances. Use smaller units.")


def _count(count: int, rows: Matrix) -> int:
    if count > len(rows):
        raise InputError(f"{counted(len(rows), 'row')} cannot make {counted(count, 'cluster')}. Ask for fewer.")
    if count > MOST_ITEMS:
        raise InputError(f"{count:,} clusters are too many; the limit is {MOST_ITEMS}.")
    distinct = set()
    for row in rows:
        distinct.add(tuple(row))
        if len(distinct) >= count:
            return count
    points = counted(len(distinct), "different point")
    raise InputError(f"The rows hold only {points}, which cannot make {count} clusters. Ask for fewer.")


def _start(start: Sequence[float], count: int, names: Sequence[str]) -> Vector:
    if len(start) != count * len(names):
        raise InputError(
            f"The start lists the centres one after another, so {counted(count, 'cluster')} in "
            f"{counted(len(names), 'column')} need {count * len(names)} numbers, not {len(start)}."
        )
    return np.array(start, dtype=float)


def _drawn(chosen: Sequence[str] | None, names: Sequence[str]) -> tuple[int, ...]:
    wanted = min(2, len(names))
    if chosen is None:
        return tuple(range(wanted))
    if not len(chosen) == len(set(chosen)) == wanted:
        raise InputError(f"drawn must name {counted(wanted, 'different column')}, not {quoted(chosen)}.")
    for name in chosen:
        if name not in names:
            raise unknown_name("clustered column", name, names)
    return tuple(map(names.index, chosen))
