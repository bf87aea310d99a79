"""Fields for vectors and matrices: each is typed, drawn from the seed, pasted, uploaded or edited in a table."""

import json
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound_text, listen, pressed
from pages.fields.components import mount
from pages.fields.data import Panel
from pages.fields.messages import show_error
from pages.fields.widgets import as_markdown, file_field, number_field
from pages.server import array_jobs
from pages.server.reading import read_array
from pages.server.workers import compute_whole
from pages.state.arrays import as_text, definitions, shape_of
from pages.state.cells import with_text, without_row
from pages.state.draft import Draft
from pages.state.stating import define
from pages.state.work import current_work
from solvers.common.errors import InputError, quoted
from solvers.common.readers import read_text, read_whole
from solvers.formula import canonical_name
from solvers.formula.arrays.scope import described
from solvers.formula.limits import MAX_UNKNOWNS
from solvers.formula.names import CONSTANTS
from solvers.formula.reading.ambiguity import AS_ARRAYS
from solvers.problems.constants import FUNCTION_KEYS, RELATION_KEYS, TAKE_ARRAYS, draws_constants, has_arrays
from solvers.problems.tables.columns import Columns
from solvers.problems.tables.reading import MOST_BYTES

MOST_TYPED, MOST_EDITED, MOST_EDITED_COLUMNS = 24, 4000, 50  # entries
ADVICE = ("give shapes", "define the array", AS_ARRAYS)  # in what is said of array notation where there is no array


def show_arrays(draft: Draft) -> None:
    if draft.kind not in TAKE_ARRAYS:
        return
    for name, value in definitions(draft.constants).items():
        with st.container(horizontal=True, wrap=False, gap="xxsmall", vertical_alignment="bottom"):
            hint = f"{described(shape_of(value))}, as given" if isinstance(value, list) else ""
            text = bound_text(f"array-{name}", as_text(value, MOST_TYPED), partial(_type, draft, name))
            st.text_input(as_markdown(name), placeholder=hint, autocomplete="off", **text)
            if isinstance(value, list | str):
                _panel(draft, name)
    for name, size in draft.experiment.get("shapes", {}).items():
        number_field(f"Entries of {as_markdown(name)}", f"shape-{name}", size, partial(_set_size, draft, name))
    with st.container(horizontal=True, gap="xsmall"):
        if draws_constants(draft.experiment):
            st.button("Draw again", help="Use the next seed.", **pressed("draw-again", partial(_draw_again, draft)))
        _adder(draft)


def offer_arrays(draft: Draft, messages: Sequence[str]) -> None:
    """Where array notation was refused, or read as numbers."""
    if has_arrays(draft.experiment) or not any(advice in each for each in messages for advice in ADVICE):
        return
    statement = {key: draft.experiment[key] for key in FUNCTION_KEYS + RELATION_KEYS if key in draft.experiment}
    with suppress(InputError):
        if found := compute_whole(array_jobs.arrays_that_fit, statement):
            names = ", ".join([*found["constants"], *found.get("shapes", ())])
            label = f"Make arrays of {names}, drawn at random" if found["constants"] else f"Make {names} a vector"
            st.button(as_markdown(label), **pressed("make-arrays", partial(_take_offer, draft, found)))


def _take_offer(draft: Draft, found: dict[str, Any]) -> None:
    draft.put("shapes", found.get("shapes"))
    define(draft, found["constants"])


def _type(draft: Draft, name: str, text: str) -> None:
    """An empty field takes the constant away. If a formula uses its name, it comes back as a slider."""
    try:
        value: Any = float(text) if abs(float(text)) < float("inf") else text
    except ValueError:
        value = text.strip() or None
    define(draft, {name: value})


def _set_size(draft: Draft, name: str, size: object) -> None:
    draft.put_in("shapes", name, None if size is None else read_whole(size, f"“Entries of {name}”", 1, MAX_UNKNOWNS))
    define(draft, {})


def _draw_again(draft: Draft) -> None:
    seed = draft.experiment.pop("constants_seed", draft.experiment.get("seed", 0))
    draft.put("seed", seed + 1 if isinstance(seed, int | float) else 0)


def _adder(draft: Draft) -> None:
    opened = st.popover("Add an array", key="add-array", on_change="rerun")
    if not opened.open:
        return
    with opened, st.container(width=330, gap="xsmall"):
        st.text_input(
            "A constant",
            placeholder="such as A = randn(100, 20), or b = [1, 2, 3]",
            help="A name alone makes a table, to paste or upload into.",
            autocomplete="off",
            **bound_text("new-array", "", partial(_add, draft)),
        )
        for name in draft.named_unknowns:
            if name not in draft.vectors and name not in draft.experiment.get("shapes", {}):
                change, label = partial(_set_size, draft, name), f"Entries of {as_markdown(name)}"
                number_field(label, f"new-shape-{name}", None, change, placeholder="1, or as its use says")


def _add(draft: Draft, text: str) -> None:
    typed, _, value = text.partition("=")
    name = canonical_name(typed)
    if not name.isidentifier() or name in CONSTANTS:
        raise InputError(f"{quoted(text)} does not begin with a name that is free. Write it as A = randn(100, 20).")
    _type(draft, name, value) if value.strip() else define(draft, {name: [[1.0, 0.0], [0.0, 1.0]]})


def _panel(draft: Draft, name: str) -> None:
    panel: Panel = st.session_state.setdefault(f"panel-array-{name}", Panel())
    opened = st.popover("Edit", key=f"open-{name}", on_change="rerun")
    if not opened.open:
        panel.trouble = None
        return

    def use(content: bytes | str) -> None:
        panel.load(lambda decimal: define(draft, {name: read_array(content, name)}))

    with opened, st.container(width=430, gap="xsmall"):
        with st.container():  # always there, so that the table keeps its place
            if panel.trouble:
                show_error(panel.trouble)
        table, paste, file = st.tabs(["Table", "Paste", "File"])
        with table:
            _grid(draft, name, panel)
        with paste:
            pasted = bound_text(f"pasted-{name}", panel.pasted, partial(setattr, panel, "pasted"))
            st.text_area("Rows, from a spreadsheet, NumPy or MATLAB", placeholder="1 2 3\n4 5 6", height=190, **pasted)
            st.button("Use these rows", **pressed(f"use-{name}", lambda: use(panel.pasted)))
        with file:
            file_field("A CSV, TSV or xlsx file", f"file-{name}", use, max_upload_size=MOST_BYTES // 10**6)


def _grid(draft: Draft, name: str, panel: Panel) -> None:
    def present() -> tuple[tuple[int, ...], Columns | None]:
        given: dict[str, Any] = {
            key: draft.experiment[key] for key in ("constants", "seed", "constants_seed") if key in draft.experiment
        }
        shape, rows = compute_whole(array_jobs.entries_of, given, name, MOST_EDITED)
        if rows is None or shape[1:] > (MOST_EDITED_COLUMNS,):
            return shape, None
        columns: list[Any] = list(zip(*rows, strict=True)) if shape[1:] else [rows]
        return shape, {str(j): list(column) for j, column in enumerate(columns, start=1)}

    def put(columns: Columns) -> None:
        rows = [[cell or 0.0 for cell in row] for row in zip(*columns.values(), strict=True)]
        define(draft, {name: (rows if len(columns) > 1 else [row[0] for row in rows]) or None})

    def enter(edit: Any) -> None:
        row, column, text = read_whole(edit[0], "A row", 0, MOST_EDITED), int(edit[1]), read_text(edit[2], "A cell")
        panel.load(lambda decimal: put(with_text(present()[1] or {}, row, column, text, decimal)))

    try:
        shape, columns = present()
    except InputError:  # the page shows why
        return
    is_drawn = isinstance(draft.constants.get(name), str)
    note = " An edit turns the formula into these numbers, which make a longer link." * is_drawn
    st.caption(as_markdown(f"{name} is {described(shape)}.{note if columns else ' It is not edited here.'}"))
    if columns:
        listen("cells", enter)
        listen("remove row", lambda row: put(without_row(present()[1] or {}, read_whole(row, "A row", 0, MOST_EDITED))))
        rows = [[float(f"{cell:.6g}") for cell in row] for row in zip(*columns.values(), strict=True)]
        table = json.dumps({"names": list(columns), "rows": rows})
        mount(__file__, "grid", {"table": table, "time": current_work().clock}, key=f"grid-{name}")
