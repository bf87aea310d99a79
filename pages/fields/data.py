"""The panel in which data is chosen, edited, pasted or uploaded."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, bound_text, listen, pressed
from pages.fields.components import mount
from pages.fields.messages import show_error, show_notice
from pages.fields.widgets import as_markdown, file_field
from pages.server.reading import read_table
from pages.state.cells import with_text, without_row
from pages.state.draft import Draft
from pages.state.tables import use_reading, use_set
from pages.state.work import current_work
from solvers.common.errors import InputError, quoted
from solvers.common.readers import read_text, read_whole
from solvers.common.wording import counted
from solvers.problems.tables.columns import MOST_ROWS, Columns, row_count
from solvers.problems.tables.numerals import AmbiguousDecimal, Mark
from solvers.problems.tables.reading import MOST_BYTES
from solvers.problems.tables.sets import SETS, set_holding

MOST_EDITED_ROWS = 2000
MOST_EDITED_CELLS = 40_000
SHOWN_ROWS = 100  # of a larger table
MARKS: dict[Mark, str] = {".": "point", ",": "comma"}
Loading = Callable[[Mark | None], None]  # given the decimal mark, if it has been chosen


@dataclass
class Panel:
    """What has yet to become data."""

    pasted: str = ""
    trouble: InputError | None = None
    retry: Loading | None = None

    def load(self, loading: Loading, decimal: Mark | None = None) -> None:
        """If it fails, the old data stays, and the panel says why."""
        self.trouble = self.retry = None
        try:
            loading(decimal)
        except InputError as error:
            self.trouble, self.retry = error, loading


def show_data(draft: Draft) -> None:
    panel: Panel = st.session_state.setdefault(f"panel-{draft.kind}", Panel())
    opened = st.popover("Data", icon=":material/table:", key=f"data-{draft.kind}", on_change="rerun")
    if not opened.open:  # a table is slow to send, and the panel is mostly closed
        if panel.trouble:  # of an edit that the closing click entered
            st.toast(as_markdown(f"The data is as it was. {panel.trouble}"))
        panel.trouble = None
        return
    with opened, st.container(width=430, gap="xsmall"):
        _built_in(draft, panel)
        with st.container(gap="xsmall"):  # always there, so that the table keeps its place
            show_trouble(panel)
        table, paste, file = st.tabs(["Table", "Paste", "File"])
        with table:
            _grid(draft, panel)
        with paste:
            _paste_field(draft, panel)
        with file:
            label = f"A CSV, TSV or xlsx file, of up to {MOST_ROWS:,} rows"
            file_field(label, "table", partial(_read, draft, panel), max_upload_size=MOST_BYTES // 10**6)


def show_credit(draft: Draft) -> None:
    data = draft.experiment.get("data", {})
    known = set_holding(data)
    st.caption(as_markdown(f"{counted(row_count(data), 'row')} of data. {known.credit if known else ''}"))
    mode = bound("edits-rows", draft.edits_rows, partial(setattr, draft, "edits_rows"))
    st.toggle("Edit rows by clicks", help="A click on the picture of the data adds a row, or removes its dot.", **mode)


def _built_in(draft: Draft, panel: Panel) -> None:
    def choose(title: str | None) -> None:
        panel.trouble = None
        if title:
            use_set(draft, by_title[title])

    by_title = {each.title: each for each in SETS.values()}
    known = set_holding(draft.experiment.get("data", {}))
    choice = bound("data-set", known and known.title, choose)
    st.selectbox("Built-in set", by_title, index=None, placeholder="Your own; or choose one", **choice)


def show_trouble(panel: Panel) -> None:
    if isinstance(panel.trouble, AmbiguousDecimal) and panel.retry:
        show_notice(f"Which number is {quoted(panel.trouble.cell)}? The others are then read in the same way.")
        with st.container(horizontal=True):
            for mark, word in MARKS.items():
                choice = pressed(f"decimal-{word}", partial(panel.load, panel.retry, mark))
                st.button(f"{panel.trouble.readings[mark]:.12g} (decimal {word})", **choice)
    elif panel.trouble:
        show_error(panel.trouble)


def _grid(draft: Draft, panel: Panel) -> None:
    def present() -> Columns:
        return draft.experiment.get("data") or {"x": [], "y": []}

    def put(data: Columns) -> None:
        draft.experiment["data"], draft.is_own = data, True

    def enter(edit: Any) -> None:
        row, column, text = read_whole(edit[0], "A row", 0, MOST_ROWS), int(edit[1]), read_text(edit[2], "A cell")
        panel.load(lambda decimal: put(with_text(present(), row, column, text, decimal)))

    data = present()
    if (rows := row_count(data)) > MOST_EDITED_ROWS or rows * len(data) > MOST_EDITED_CELLS:
        st.dataframe({name: cells[:SHOWN_ROWS] for name, cells in data.items()}, height=250)
        st.caption(f"The first {SHOWN_ROWS} rows. A table of this size is edited in its own file.")
        return
    listen("cells", enter)
    listen("remove row", lambda row: put(without_row(present(), read_whole(row, "A row", 0, MOST_ROWS))))
    table = json.dumps({"names": list(data), "rows": list(zip(*data.values(), strict=True))})
    mount(__file__, "grid", {"table": table, "time": current_work().clock})


def _paste_field(draft: Draft, panel: Panel) -> None:
    st.text_area(
        "Rows, from a spreadsheet or typed",
        placeholder="time, height\n0, 1.2\n1, 2.9\n2, 5.1",
        height=190,
        **bound_text("pasted", panel.pasted, partial(setattr, panel, "pasted")),
    )
    st.button("Use these rows", **pressed("use-pasted", lambda: _read(draft, panel, panel.pasted)))


def _read(draft: Draft, panel: Panel, content: bytes | str) -> None:
    panel.load(lambda decimal: use_reading(draft, read_table(content, decimal)))
