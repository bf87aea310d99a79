"""Experiments as files and links."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from solvers.common.errors import InputError, quoted
from solvers.common.json_text import read_json, squeeze, unsqueeze
from solvers.common.wording import counted
from solvers.problems.experiment import Experiment, check_experiment
from solvers.problems.tables import reading
from solvers.problems.tables.columns import row_count
from solvers.problems.tables.numerals import AmbiguousDecimal

MOST_BYTES = 60_000_000  # the largest table fits
LINK_PARAMETER = "e"
LONGEST_TOKEN = 8000  # for data: many proxies and mail programs cut off a longer address
MOST_LINKED_CELLS = 10_000  # beyond this it is not worth trying

Check = Callable[[Any], Mapping[str, Any]]


class TooLargeForLink(InputError):
    """The experiment can still be run, and saved as a file."""


def load_file(path: str | PathLike[str], check: Check = check_experiment) -> Any:
    if not isinstance(path, str | PathLike):
        raise InputError(f"Expected the path of a file, not {quoted(path)}.")
    return read_experiment(content_of(Path(path), MOST_BYTES), Path(path).parent, check)


def read_experiment(content: bytes, tables_in: Path | None = None, check: Check = check_experiment) -> Any:
    """Only with `tables_in` may `data` be the path of a table. What a visitor sends must never open a file."""
    given = read_json(content, "experiment", MOST_BYTES)
    if tables_in is not None and isinstance(given, dict) and isinstance(given.get("data"), str):
        path = tables_in / given["data"]
        table = content_of(path, reading.MOST_BYTES)
        try:
            columns, notes, empty_rows = reading.read_table(table, given.pop("decimal", None))
        except InputError as error:
            mend = ' Beside "data", write "decimal": "." or "decimal": ",".' * isinstance(error, AmbiguousDecimal)
            raise InputError(f"{path.name}: {error}{mend}") from None
        notes += [f"{counted(empty_rows, 'empty row')} left out."] * bool(empty_rows)
        given |= {"data": columns} | ({"data_notes": notes} if notes else {})
    return check(given)


def content_of(path: Path, most_bytes: int) -> bytes:
    """One byte more than allowed, if there is one, so that the reader can tell."""
    try:
        with path.open("rb") as file:
            return file.read(most_bytes + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None


def to_token(experiment: Mapping[str, Any]) -> str:
    """The experiment as it stands in a link."""
    data = experiment.get("data")
    if "network" in experiment and len(squeeze(experiment)) > LONGEST_TOKEN:
        raise TooLargeForLink(
            "The network is too large for a link, so the address does not hold this run. To keep or share it, save "
            "the experiment: the file holds the network."
        )
    if not data:
        return _with_arrays(experiment)
    if row_count(data) * len(data) <= MOST_LINKED_CELLS and len(token := squeeze(experiment)) <= LONGEST_TOKEN:
        return token
    raise TooLargeForLink(
        f"The data ({counted(row_count(data), 'row')}) is too large for a link, so the address does not hold this "
        "run. To keep or share it, save the experiment: the file holds the data."
    )


def _with_arrays(experiment: Mapping[str, Any]) -> str:
    lists = [value for value in experiment.get("constants", {}).values() if isinstance(value, list)]
    cells = sum(len(row) if isinstance(row, list) else 1 for rows in lists for row in rows)
    if cells <= MOST_LINKED_CELLS and (len(token := squeeze(experiment)) <= LONGEST_TOKEN or not lists):
        return token
    raise TooLargeForLink(
        f"The arrays ({cells:,} entries) are too large for a link, so the address does not hold this run. To keep or "
        "share it, save the experiment: the file holds them. An array drawn from a seed, such as randn(100, 20), fits."
    )


def from_token(token: str) -> Experiment:
    return check_experiment(unsqueeze(token))
