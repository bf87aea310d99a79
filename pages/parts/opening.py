"""Opening a saved experiment, race, sweep or lesson. Whichever it is, the visitor is taken to its page."""

from typing import Any

import streamlit as st

from pages.fields.widgets import file_field
from pages.server.reading import read_saved
from pages.state.desk import desk_of, family_for
from pages.state.shelf import Shelf
from pages.state.work import current_work, sheet_of
from solvers.common.errors import InputError
from solvers.registry import FAMILIES


def show_opener(label: str) -> None:
    with st.popover(label, icon=":material/folder_open:"):
        file_field(label, "saved", _open, label_visibility="collapsed")


def _open(content: bytes) -> None:
    try:
        given: Any = read_saved(content)
    except InputError as error:
        raise InputError(f"The file could not be opened. {error}") from None
    if "slides" in given:
        sheet_of(page := "lessons", Shelf).receive(given)
    else:
        family = family_for(given["experiment"]) or FAMILIES[0]
        desk_of(family).open(given["experiment"], given)
        page = family.name
    if page != (work := current_work()).page:
        work.destination = page
