"""The jobs behind `reading.py`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pages.server.naming import formulas_in
from pages.server.pool.limits import allowed
from solvers.common.errors import InputError
from solvers.common.json_text import read_json
from solvers.common.readers import MOST_ITEMS
from solvers.compare.entries import entered
from solvers.compare.sweep import check_sweep
from solvers.core.method import TypedMethod
from solvers.core.options import settle
from solvers.formula import Formula
from solvers.formula.arrays.scope import Scope
from solvers.problems.experiment import check_experiment
from solvers.problems.storage import MOST_BYTES
from solvers.problems.tables.delimited import decoded
from solvers.problems.tables.matrix import read_array
from solvers.problems.tables.naming import ModelText, read_model
from solvers.problems.tables.numerals import Mark
from solvers.problems.tables.reading import Reading, read_pasted, read_table
from solvers.registry import METHODS
from solvers.teaching.lesson import check_lesson, check_slide

MOST_POINTS_BYTES = 2_000_000
FILE_SECONDS = 60  # the largest workbook needs most of them


def _outline(formula: Formula) -> Formula:
    """Its names. The server has no use for the expression, which would take as long to unpickle as to parse."""
    return replace(formula, expression=None, latex="", scope=formula.scope and Scope(sizes=formula.scope.sizes))


def outlines(statement: Mapping[str, Any]) -> list[Formula]:
    formulas = formulas_in(statement)
    if (count := len({name for formula in formulas for name in formula.names})) > 2 * MOST_ITEMS:
        raise InputError(f"There are {count:,} names; the limit is {MOST_ITEMS} unknowns and as many constants.")
    return list(map(_outline, formulas))


def model_outline(text: str, columns: list[str]) -> ModelText:
    model = read_model(text, columns)
    return model._replace(formula=_outline(model.formula))


@allowed(FILE_SECONDS)
def table(content: bytes | str, decimal: Mark | None) -> Reading:
    return read_table(content, decimal) if isinstance(content, bytes) else read_pasted(content, decimal)


@allowed(FILE_SECONDS)
def array(content: bytes | str, name: str) -> list[Any]:
    return read_array(content, name)


@allowed(FILE_SECONDS)
def saved(content: bytes) -> Any:
    given = read_json(content, "file", MOST_BYTES)
    keys = set(given) if isinstance(given, dict) else set()
    if keys & {"lesson", "slides"}:
        return check_lesson(given)
    if "experiment" not in keys:
        return {"experiment": check_experiment(given)}
    sweep = {"sweep": check_sweep(given.pop("sweep"))} if "sweep" in keys else {}
    slide = check_slide(given)
    first = {"experiment": entered(slide["experiment"], slide["race"][0])} if "race" in slide else {}
    return slide | first | sweep


def constants_of_rule(method: str, options: Mapping[str, Any]) -> list[str]:
    declared = METHODS[method].options
    settings = settle(declared, options)
    return [name for option in declared if isinstance(option, TypedMethod) for name in option.constants(settings)]


@allowed(FILE_SECONDS)
def points_text(content: bytes) -> str:
    """A file of points as text that can be edited. A workbook becomes a table with tabs."""
    if len(content) > MOST_POINTS_BYTES:
        raise InputError(f"The file is too large: the limit is {MOST_POINTS_BYTES // 10**6} MB. Use fewer points.")
    if not content.strip():
        raise InputError("The file is empty. It needs a row for each point.")
    if not content.startswith((b"PK", b"\xd0")):
        return decoded(content)[0]
    columns = read_table(content).columns
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    return "\n".join("\t".join("" if cell is None else str(cell) for cell in row) for row in rows)
