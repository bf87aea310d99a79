"""The built-in data sets, each with its makers."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from solvers.problems.tables.columns import Columns, check_columns, holds_numbers


@dataclass(frozen=True)
class DataSet:
    title: str
    credit: str
    columns: Columns
    model: str | None = None  # one that suits the set
    start: Sequence[float] = ()
    norm: str | None = None

    @property
    def numbers(self) -> Columns:
        """Without the columns of text."""
        return {name: cells for name, cells in self.columns.items() if holds_numbers(cells)}

    @property
    def fit(self) -> dict[str, Any]:
        """The experiment that fits the set's model to it."""
        norm = {"norm": self.norm} if self.norm else {}
        return {"fit": self.model, "data": self.numbers, "start": list(self.start), **norm}


SETS = {
    name: DataSet(**entry | {"columns": check_columns(entry["columns"])})
    for name, entry in tomllib.loads(Path(__file__).with_name("sets.toml").read_text(encoding="utf-8")).items()
}


def set_holding(data: Columns) -> DataSet | None:
    return next((each for each in SETS.values() if data in (each.columns, each.numbers)), None)
