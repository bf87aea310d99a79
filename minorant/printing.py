"""Results as the command prints them."""

from collections.abc import Sequence
from typing import Any

from plots.answer import Table, tables_of
from plots.teaching.grades import Grades, marks_table, missed_table, remarks
from solvers.core.result import Result


def summary(result: Result) -> str:
    calls = ", ".join(f"{count} {kind}" for kind, count in result.evaluations.items() if count)
    facts = [("method", result.method.name), ("status", result.ending.status.value)]
    facts += [("steps", str(len(result.steps))), ("evaluations", calls or "none")]
    words = "\n".join([*result.notices, result.ending.message])
    return "\n\n".join([aligned(facts), *map(_table, tables_of(result)), words])


def _table(table: Table) -> str:
    rows = [table.columns, *table.rows] if table.columns else [[name, "=", value] for name, value in table.rows]
    return "\n".join(filter(None, [table.title, aligned(rows) if table.rows else "", table.note]))


def standings(table: Sequence[dict[str, Any]], outcome: str) -> str:
    rows = [["method", "status", "value", "bound", "steps", "calls", "seconds"]]
    for row in table:
        costs = ["-"] * 3 if row["calls"] is None else [str(row["steps"]), str(row["calls"]), f"{row['seconds']:.3f}"]
        rows.append([row["name"], row["status"], _number(row["value"]), _bound(row), *costs])
    reasons = [f"{row['name']}: {row['message']}" for row in table if row["status"] != "converged"]
    return "\n".join([aligned(rows), outcome, *reasons])


def report_of(grades: Grades) -> str:
    parts = [aligned(marks_table(grades)) if grades["students"] else "No file could be graded."]
    if len(missed := missed_table(grades)) > 1:
        parts.append(f"The questions that most got wrong\n{aligned(missed)}")
    return "\n\n".join(filter(None, [*parts, "\n".join(remarks(grades))]))


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _number(value: float | None) -> str:
    return "-" if value is None else f"{value:.12g}"


def _bound(result: dict[str, Any]) -> str:
    return "-" if result["bound"] is None else f"{result['bound']} ({result['bound_kind']})"
