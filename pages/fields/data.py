"""The panel in which data is chosen, edited, pasted or uploaded."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from pages.fields.widgets import as_markdown, bound, show_error
from pages.server.reading import read_table
from pages.state.draft import Draft
from pages.state.tables import use_reading, use_set
from solvers.common.errors import InputError
from solvers.common.wording import counted
from solvers.problems.tables.columns import MOST_ROWS, Columns, check_columns, holds_numbers, row_count
from solvers.problems.tables.reading import MOST_BYTES
from solvers.problems.tables.sets import SETS, set_holding

MOST_EDITED_ROWS = 2000
NUMBERS = st.column_config.NumberColumn(format="%.12g")
TROUBLE, EDITION = "data-trouble", "data-edition"


def show_data(draft: Draft) -> None:
    panel = st.popover("Data", icon=":material/table:", key=f"data-{draft.kind}", on_change="rerun")
    if not panel.open:  # a table is slow to send, and the panel is mostly closed
        return
    with panel, st.container(width=430, gap="xsmall"):
        _built_in(draft)
        table, paste, file = st.tabs(["Table", "Paste", "File"])
        with table:
            _editor(draft)
        with paste:
            _paste_field(draft)
        with file:
            _file_field(draft)
        if trouble := st.session_state.get(TROUBLE):
            show_error(trouble)


def show_credit(draft: Draft) -> None:
    data = draft.experiment.get("data", {})
    known = set_holding(data)
    st.caption(as_markdown(f"{counted(row_count(data), 'row')} of data. {known.credit if known else ''}"))


def _built_in(draft: Draft) -> None:
    def choose(title: str | None) -> None:
        st.session_state[TROUBLE] = None
        if title:
            use_set(draft, by_title[title])

    by_title = {each.title: each for each in SETS.values()}
    known = set_holding(draft.experiment.get("data", {}))
    choice = bound("data-set", known and known.title, choose)
    st.selectbox("Built-in set", by_title, index=None, placeholder="Your own; or choose one", **choice)


def _editor(draft: Draft) -> None:
    data = draft.experiment.get("data") or {"x": [], "y": []}
    if row_count(data) > MOST_EDITED_ROWS:
        st.dataframe({name: cells[:100] for name, cells in data.items()}, height=250)
        st.caption(f"The first 100 rows. A table of more than {MOST_EDITED_ROWS:,} is edited in its own file.")
        return

    def apply() -> None:
        st.session_state[EDITION] = st.session_state.get(EDITION, 0) + 1  # the next editor starts from the new table
        _attempt(lambda: draft.put("data", check_columns(edited(data, st.session_state[key]))))

    key = f"data-editor-{st.session_state.get(EDITION, 0)}"
    kinds = {
        name: st.column_config.TextColumn() if any(cells) and not holds_numbers(cells) else NUMBERS
        for name, cells in data.items()
    }
    # As floats: in a column of whole numbers the editor would take no others.
    st.data_editor(check_columns(data), key=key, on_change=apply, num_rows="dynamic", column_config=kinds, height=250)
    st.caption("A click on the picture of the data adds a row; a click on a row's dot removes it.")


def edited(data: Columns, changes: Mapping[str, Any]) -> Columns:
    """The table after the changes that Streamlit's editor reports."""
    gone, cells_changed = set(changes["deleted_rows"]), {int(row): new for row, new in changes["edited_rows"].items()}
    return {
        name: [cells_changed.get(row, {}).get(name, cell) for row, cell in enumerate(cells) if row not in gone]
        + [row.get(name) for row in changes["added_rows"]]
        for name, cells in data.items()
    }


def _paste_field(draft: Draft) -> None:
    def use() -> None:
        st.session_state["data-last-pasted"] = text = st.session_state["data-pasted"]
        _read(draft, text)

    with st.form("data-paste", border=False):
        st.text_area(
            "Rows, from a spreadsheet or typed",
            st.session_state.get("data-last-pasted", ""),
            placeholder="time, height\n0, 1.2\n1, 2.9\n2, 5.1",
            height=190,
            key="data-pasted",
        )
        st.form_submit_button("Use these rows", on_click=use)


def _file_field(draft: Draft) -> None:
    def use() -> None:
        if file := st.session_state["data-file"]:
            _read(draft, file.getvalue())

    label = f"A CSV, TSV or xlsx file, of up to {MOST_ROWS:,} rows"
    st.file_uploader(label, key="data-file", on_change=use, max_upload_size=MOST_BYTES // 10**6)


def _read(draft: Draft, content: bytes | str) -> None:
    _attempt(lambda: use_reading(draft, read_table(content)))


def _attempt(change: Callable[[], None]) -> None:
    """If it fails, the old data stays, and the panel says why."""
    try:
        change()
        st.session_state[TROUBLE] = None
    except InputError as error:
        st.session_state[TROUBLE] = error
