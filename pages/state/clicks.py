"""Rows of data, added and removed by clicks on the picture."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pages.state.cells import without_row
from solvers.problems.tables.columns import LARGEST_NUMBER, MOST_ROWS, holds_numbers, row_count

REACH = 0.015  # a share of each column's range: about the size of a dot
MOST_ROWS_TO_AIM_AT = 500
FEWEST_ROWS = 2


def click_row(experiment: dict[str, Any], clicked: Mapping[int, float]) -> None:
    """Remove the row that is under the click, or else add one. `clicked` has a value for some columns, by position."""
    data = experiment.get("data", {})
    columns, rows = list(data.values()), row_count(data)
    is_sound = all(0 <= j < len(columns) and abs(value) <= LARGEST_NUMBER for j, value in clicked.items())
    if not is_sound or not all(holds_numbers(columns[j]) for j in clicked):
        return
    if FEWEST_ROWS < rows <= MOST_ROWS_TO_AIM_AT and (hit := _row_at(columns, clicked)) is not None:
        experiment["data"] = without_row(data, hit)
    elif rows < MOST_ROWS:
        experiment["data"] = {name: [*cells, clicked.get(j)] for j, (name, cells) in enumerate(data.items())}


def _row_at(columns: list[list[Any]], clicked: Mapping[int, float]) -> int | None:
    values = np.array([columns[j] for j in clicked], dtype=float).T
    spans = np.nanmax(values, axis=0) - np.nanmin(values, axis=0)
    offsets = abs(values - list(clicked.values())) / np.where(spans > 0, spans, 1)
    distances = np.nan_to_num(offsets.max(axis=1), nan=np.inf)
    return int(distances.argmin()) if distances.min() <= REACH else None
