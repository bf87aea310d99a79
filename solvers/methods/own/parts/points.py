"""Read recorded points: a table, or the lists that Python, MATLAB, Julia, R and Mathematica print."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError, quoted
from solvers.common.wording import counted
from solvers.formula import canonical_name
from solvers.problems.tables.columns import holds_numbers
from solvers.problems.tables.layout import NO_HEADER
from solvers.problems.tables.reading import read_pasted

_NUMBER = r"[-+]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|(?i:nan|inf))"
_GROUP = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_ENTRY = re.compile(r"[^\s,;]+")
_RESPELLINGS = {
    r"(?:np|numpy)\.float[0-9]+\(([^()]*)\)": r"\1",
    r"`[0-9.]*": "",  # Mathematica's marks of precision
    r"\*\^": "e",
    "−": "-",
    r"(?<=\bx)[\[(]([0-9]+)[\])]": r"\1",  # x[0] as a heading
    r"\[,([0-9]+)\]": r"x\1",  # R's headings of columns
    r"(?m)^ *\[[0-9]+,\]": "",  # and of rows
    r"(?m)^ *(?:\[\[[0-9]+\]\] *$|\[[0-9]+\](?= +[-0-9.]))": "",  # R's lists
    r"(?m)^ *(?:[0-9]+(?:×[0-9]+|-element) \w+\{.*:|\w+ =) *$": "",  # Julia's and MATLAB's titles
}
_FACTOR = re.compile(rf"\s*({_NUMBER}) \*\s*\n")  # MATLAB prints a common factor above a matrix
_COUNTERS = ("k", "i", "n", "it", "iter", "iteration", "step", "epoch", "index")
_VALUES = ("f", "fx", "f(x)", "value", "fval", "objective", "loss", "cost")

Columns = dict[str, Vector]


def points_in(
    given: str | list[Any], variables: Sequence[str], value: Callable[[Vector], float], notices: list[str]
) -> Matrix:
    """A row for each point. `value` serves to recognise a column of values."""
    columns = _columns_of(given, notices) if isinstance(given, str) else _unnamed(given)
    table, size = np.column_stack(list(columns.values())), len(variables)
    if chosen := _by_name(list(columns), variables):
        table = np.column_stack([columns[name] for name in chosen])
    elif table.shape[1] == size and (counter := _counter_among(columns, variables)):
        raise InputError(f"The column {quoted(counter)} counts the steps, so a column for one unknown is missing.")
    elif table.shape[1] != size:
        chosen = _by_content(columns, size, value)
        if chosen is None and len(table) != size:
            raise InputError(
                f"Each point has {counted(table.shape[1], 'number')}, but the problem has {counted(size, 'unknown')}. "
                f"Give one number for each, or head the columns {', '.join(variables[:4])}{', …' * (size > 4)}."
            )
        notices += ["Each column is read as a point."] * (chosen is None and size > 1)
        table = table.T if chosen is None else np.column_stack([columns[name] for name in chosen])
    if chosen and (others := [name for name in columns if name not in chosen]):
        notices.append(f"Left out of the points: {', '.join(map(quoted, others[:6]))}{', …' * (len(others) > 6)}.")
    return table


def _columns_of(text: str, notices: list[str]) -> Columns:
    if re.search(r"\.\.\.|…|⋮|Columns? [0-9]+ through", text):
        raise InputError("The points were cut short or wrapped when they were printed. Save them as CSV instead.")
    for pattern, replacement in _RESPELLINGS.items():
        text = re.sub(pattern, replacement, text)
    if rows := _bracketed_rows(text):
        return _unnamed(rows)
    factor = _FACTOR.match(text)
    reading = read_pasted(text[factor.end() :] if factor else text)
    notices += [f"About the points: {note}" for note in reading.notes if not note.startswith(NO_HEADER)]
    numbers = {name: np.array(cells, dtype=float) for name, cells in reading.columns.items() if holds_numbers(cells)}
    if any(note.startswith(NO_HEADER) for note in reading.notes):
        numbers = {f"column {place}": column for place, column in enumerate(numbers.values(), start=1)}
    elif any(re.fullmatch(_NUMBER, name) and not name.isdecimal() for name in numbers):  # a point, not a header
        stranger = next((name for name in numbers if not re.fullmatch(r"[-+.0-9eE]+", name)), "")
        raise InputError(
            f"The first row of the points holds {quoted(stranger)}, which is no number. Mend or remove it."
        )
    return {name: column * float(factor[1] if factor else 1) for name, column in numbers.items()}


def _bracketed_rows(text: str) -> list[list[float]]:
    """The innermost brackets that hold numbers. If there is one pair, semicolons or lines part its rows."""
    groups = [(group, _ENTRY.findall(group[1])) for group in _GROUP.finditer(text)]
    numeric = [group for group, entries in groups if entries and all(re.fullmatch(_NUMBER, each) for each in entries)]
    numeric = [group for group in numeric if not re.fullmatch(r"\([^\s,]*\)", group[0])]  # an accountant's minus
    covered = sum(group[0].count("\n") + 1 for group in numeric)
    if not numeric or 2 * covered < len(re.findall(r"(?m)^.*[0-9]", text)) - 1:  # a remark above a table, such as (1)
        return []
    for group, entries in groups:
        is_among = numeric[0].start() <= group.start() <= numeric[-1].start()
        strangers = [each for each in entries if not re.fullmatch(_NUMBER, each)]
        if is_among and strangers and len(strangers) < len(entries) and group[0][0] == numeric[0][0][0]:
            raise InputError(f"In the points, {quoted(group[0])} holds {quoted(strangers[0])}, which is no number.")
    rows = [group[1] for group in numeric]
    if len(rows) == 1:
        rows = re.split(";" if ";" in rows[0] else "(?<!,)\n", rows[0])
    return [list(map(float, entries)) for row in rows if (entries := _ENTRY.findall(row))]


def _unnamed(rows: list[Any]) -> Columns:
    rows = [row if isinstance(row, list) else [row] for row in rows]
    for place, row in enumerate(rows, start=1):
        if len(row) != len(rows[0]):
            raise InputError(f"Point {place:,} has {counted(len(row), 'number')}, but the first has {len(rows[0])}.")
    return {f"column {place}": column for place, column in enumerate(np.array(rows, dtype=float).T, start=1)}


def _by_name(names: list[str], variables: Sequence[str]) -> list[str] | None:
    """Headed by the unknowns' own names, or as the entries of x, counted from 0 or 1."""
    spelt = {canonical_name(name): name for name in names if not name.startswith("column ")}
    for known in (spelt, {name.lower(): typed for name, typed in spelt.items()}):
        for wanted in (
            [f"x{k}" for k in range(len(variables))],
            variables,
            [f"x{k + 1}" for k in range(len(variables))],
        ):
            if all(name in known for name in wanted) and (wanted is variables or "x0" in wanted or "x0" not in known):
                return [known[name] for name in wanted]
    return None


def _counter_among(columns: Columns, variables: Sequence[str]) -> str | None:
    named = (name for name in columns if name.strip().lower() in _COUNTERS and name not in variables)
    return next((name for name in named if len(columns[name]) > 1 and (np.diff(columns[name]) == 1).all()), None)


def _by_content(columns: Columns, size: int, value: Callable[[Vector], float]) -> list[str] | None:
    """Without a column that counts the steps, and one that holds the values."""
    names = [name for name in columns if name.strip().lower() not in (*_COUNTERS, *_VALUES)]
    if len(names) > size and len(first := columns[names[0]]) > 1 and (np.diff(first) == 1).all() and first[0] in (0, 1):
        names = names[1:]
    if len(names) == size:
        return names
    for place in range(len(names) if len(names) == size + 1 else 0):
        rest = names[:place] + names[place + 1 :]
        rows = zip(np.column_stack([columns[name] for name in rest])[:3], columns[names[place]], strict=False)
        if all(math.isclose(value(x), recorded, rel_tol=1e-2, abs_tol=1e-4) for x, recorded in rows):
            return rest
    return None
