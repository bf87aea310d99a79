"""Opening a saved experiment or lesson. Whichever it is, the visitor is taken to its page."""

import streamlit as st

from pages.server.reading import read_saved
from pages.state.desk import WATCH, Pages, desk_of, family_for
from pages.state.shelf import shelf_of_visitor
from solvers.common.errors import InputError
from solvers.registry import FAMILIES


def show_opener(label: str, pages: Pages) -> None:
    """Raises InputError for a file that cannot be opened, having changed nothing."""
    round_ = st.session_state.setdefault("uploads", 0)
    with st.popover(label, icon=":material/folder_open:"):
        file = st.file_uploader(label, key=f"upload-{round_}", label_visibility="collapsed")
    if file is None or file.file_id == st.session_state.get("refused-upload"):
        return
    try:
        content = read_saved(file.getvalue())
    except InputError:
        st.session_state["refused-upload"] = file.file_id  # the field stays, to take the next file
        raise
    if "slides" in content:
        shelf_of_visitor().receive(content)
        page = "lessons"
    else:
        family = family_for(content) or FAMILIES[0]
        desk_of(family).open(content, family)
        desk_of(family).mode, page = WATCH, family.name
    st.session_state["uploads"] += 1  # a new field, so that the file is opened once
    st.switch_page(pages[page])
