"""The app's pages, and the menu that leads to them."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.contests import show_contests
from pages.explorer import Probe, show_explorer
from pages.fields.widgets import Pages
from pages.game import Table, show_game
from pages.home import SECTIONS, Lobby, show_home
from pages.lessons import show_lessons
from pages.profiles import Setup, show_profiles
from pages.state.desk import Desk
from pages.state.sheet import Sheet
from pages.state.shelf import Shelf
from pages.state.work import current_work
from pages.workbench import show_workbench
from solvers.registry import FAMILIES, MAIN_VIEWS

OTHERS: dict[str, tuple[str, Callable[[Pages], None]]] = {
    "explorer": ("Subdifferential explorer", show_explorer),
    "races": ("Races and sweeps", show_contests),
    "profiles": ("Performance profiles", show_profiles),
    "lessons": ("Lessons", show_lessons),
    "game": ("Beat the method", show_game),
}
BLANKS: dict[str, Callable[[], Sheet]] = {  # each page's sheet of the work, as it first opens
    **{family.name: partial(Desk, family) for family in FAMILIES},
    "": Lobby,
    "explorer": Probe,
    "races": Sheet,
    "profiles": Setup,
    "lessons": Shelf,
    "game": Table,
}


def build_pages() -> dict[str, st.Page]:
    """By their addresses. Each page is given them all, so that it can lead to another."""
    pages: dict[str, st.Page] = {}
    pages[""] = st.Page(partial(show_home, pages), title="Home", url_path="home", default=True)
    for family in FAMILIES:
        pages[family.name] = st.Page(partial(show_workbench, family, pages), title=family.title, url_path=family.name)
    for name, (title, show) in OTHERS.items():
        pages[name] = st.Page(partial(show, pages), title=title, url_path=name)
    return pages


def menu_of(pages: Pages) -> dict[str, list[st.Page]]:
    """The main views stand in the bar itself; the rest are one click deeper."""
    sections = {"": ["", *(family.name for family in MAIN_VIEWS)], **SECTIONS}
    return {heading: [pages[name] for name in names] for heading, names in sections.items()}


def show_phone_menu(pages: Pages) -> None:
    """On a narrow screen Streamlit would put the menu in the sidebar, above the settings."""
    menu = st.popover("Menu", key=f"menu-{current_work().arrival[0]}", on_change="rerun", type="tertiary")
    for heading, listed in menu_of(pages).items() if menu.open else ():
        if heading:
            menu.caption(heading)
        for page in listed:
            menu.page_link(page)
