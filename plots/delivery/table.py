"""The steps of a run, or the results of a race, as a table."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from typing import Any

IN_ONE_CELL = ("x", "x_imag", "start", "multipliers", "basis", "roots", "sensitivity", "primal")
# These columns follow a method's own, which so keep the places that released programs count on.
INNER = ("g", "step_size", "d", "cut_offset", "constraint_offset", "constraint_g", "matrix", "tip", "tip_height")
INNER_OF_EQUATIONS = ("jacobian", "tangent", "predictor", "marginal_value")
MOST_SPREAD = 400  # columns for one quantity


def steps_as_csv(result: dict[str, Any]) -> str:
    """From the result as a dict."""
    steps = list(map(_spread, result["steps"]))
    found = dict.fromkeys(key for step in steps for key in step if key not in ("x", "caption")) or ["value", "bound"]
    keys = sorted(found, key=lambda key: key.partition(" ")[0] in INNER + INNER_OF_EQUATIONS)
    points = [_flat(step["x"]) for step in steps]
    names = _coordinate_names(result["variables"], max(map(len, points), default=0))
    rows = (
        [k, *point, *[None] * (len(names) - len(point)), *(step.get(key) for key in keys), step["caption"]]
        for k, (step, point) in enumerate(zip(steps, points, strict=True))
    )
    return as_csv(["step", *names, *keys, "caption"], rows)


def _spread(step: dict[str, Any]) -> dict[str, Any]:
    """A vector g takes the columns "g 1", "g 2", …, and a matrix "matrix 1 1", "matrix 1 2", …."""
    cells: dict[str, Any] = {}
    for key, value in step.items():
        rows = value if key not in IN_ONE_CELL and isinstance(value, list) and value else None
        if rows and len(flat := _flat(rows)) <= MOST_SPREAD and all(isinstance(each, float | None) for each in flat):
            for i, row in enumerate(rows, start=1):
                entries = enumerate(row, start=1) if isinstance(row, list) else [("", row)]
                cells |= {f"{key} {i} {j}".strip(): entry for j, entry in entries}
        else:
            cells[key] = value
    return cells


def rows_as_csv(rows: Sequence[dict[str, Any]]) -> str:
    return as_csv(list(rows[0]), (list(row.values()) for row in rows))


def _flat(x: list[Any]) -> list[Any]:
    """The centres of clusters are a list of points."""
    return [number for entry in x for number in (entry if isinstance(entry, list) else [entry])]


def _coordinate_names(variables: list[str], count: int) -> list[str]:
    if count <= len(variables):
        return variables
    return [f"{variables[i % len(variables)]} {i // len(variables) + 1}" for i in range(count)]


def as_csv(header: list[str], rows: Iterable[Sequence[Any]]) -> str:
    """The byte-order mark makes spreadsheets read it as UTF-8."""
    table = io.StringIO()
    csv.writer(table).writerows(map(_cell, row) for row in [header, *rows])
    return "\ufeff" + table.getvalue()


def _cell(value: Any) -> Any:
    """A spreadsheet runs text that begins like a formula."""
    if isinstance(value, list | dict):
        return json.dumps(value)
    return f"'{value}" if isinstance(value, str) and value.lstrip(" \n").startswith(tuple("=+-@\t\r")) else value
