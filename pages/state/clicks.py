"""Clicks on the picture: they move the start or the prices, add and remove rows of data, or choose an item."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from pages.state.cells import without_row
from pages.state.choosing import choose_method
from pages.state.draft import Draft
from solvers.common.errors import InputError
from solvers.common.readers import read_number
from solvers.methods.reductions.certificate import CERTIFICATE
from solvers.methods.reductions.parts.choices import after_click, still_on_offer
from solvers.problems import build_problem
from solvers.problems.afield.reductions.base import Reduction
from solvers.problems.tables.columns import LARGEST_NUMBER, MOST_ROWS, holds_numbers, row_count

REACH = 0.015  # a share of each column's range: about the size of a dot
MOST_ROWS_TO_AIM_AT = 500
FEWEST_ROWS = 2


def read_click(picked: Any) -> dict[int, float]:
    """Coordinates by the index of their unknown. They come from the browser, so they may be anything."""
    try:
        return {int(index): read_number(value, "A click") for index, value in picked}
    except (TypeError, ValueError, OverflowError):
        return {}


def pick(draft: Draft, picked: object) -> None:
    """Move the start to a click, or add a row of data there. Negative indices are of the data's columns."""
    if not (changes := read_click(picked)):
        return
    if any(index < 0 for index in changes):
        if draft.edits_rows:
            _click_row(draft.experiment, {~index: value for index, value in changes.items()})
            draft.is_own = True
        else:
            draft.news = "To add or remove rows here, switch on “Edit rows by clicks” in the settings."
        return
    if draft.kind in CHOOSERS:
        with suppress(InputError):  # the page shows that error, over the picture of an earlier problem
            for item in changes:
                CHOOSERS[draft.kind](draft, item)
        return
    if draft.experiment.get("relax"):
        _set_prices(draft, changes)
        return
    draft.set_start(changes)
    draft.keep_start_in_box()


def _choose(draft: Draft, item: int) -> None:
    """The visitor's own choices take over from a search."""
    problem, is_under_way = build_problem(draft.checked()), draft.experiment.get("method") == CERTIFICATE.name
    if isinstance(problem, Reduction) and item < problem.size:
        so_far = draft.experiment.get("options", {}).get("choices", "") if is_under_way else ""
        choose_method(draft, CERTIFICATE.name)
        draft.set_option("choices", after_click(problem, so_far, item) or None)


def drop_stale_choices(draft: Draft) -> None:
    """After the problem was edited. Items that are gone would only give an error."""
    if draft.kind in CHOOSERS and isinstance(made := draft.experiment.get("options", {}).get("choices"), str):
        with suppress(InputError):  # the page shows that error, and the choices wait
            problem = build_problem(draft.checked())
            if isinstance(problem, Reduction) and (kept := still_on_offer(problem, made)) != made:
                draft.set_option("choices", kept or None)
                draft.news = "Choices that this instance lacks were dropped. Undo brings them back."


CHOOSERS = {"reduce": _choose}  # the kinds of problem whose pictures have items


def _set_prices(draft: Draft, changes: Mapping[int, float]) -> None:
    """The picture is of the prices, and shows all of them. A run moves any that is out of their box into it."""
    if sorted(changes) == list(range(len(changes))):
        draft.put("prices", [changes[i] for i in range(len(changes))])


def _click_row(experiment: dict[str, Any], clicked: Mapping[int, float]) -> None:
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
