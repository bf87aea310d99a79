"""The app's pages, and the menu and the search that lead to them."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.contests import show_contests
from pages.explorer import Probe, show_explorer
from pages.feed import Worksheet, show_feed
from pages.fields.binding import bound
from pages.fields.widgets import Pages
from pages.game import Memory, Table, show_game
from pages.home import Lobby, show_home
from pages.lessons import show_lessons
from pages.menu import HEADINGS, SECTIONS
from pages.profiles import Setup, show_profiles
from pages.state.choosing import choose_method
from pages.state.desk import Desk, desk_of
from pages.state.sheet import Sheet
from pages.state.shelf import Shelf
from pages.state.varying import examples_for
from pages.state.work import current_work
from pages.workbench import show_workbench
from solvers.problems.experiment import check_experiment
from solvers.registry import FAMILIES, MAIN_VIEWS, METHODS, family_of

OTHERS: dict[str, tuple[str, Callable[[Pages], None]]] = {
    "explorer": ("Subdifferential explorer", show_explorer),
    "feed": ("Derivatives by a table", show_feed),
    "races": ("Races and sweeps", show_contests),
    "profiles": ("Performance profiles", show_profiles),
    "lessons": ("Lessons", show_lessons),
    "game": ("Beat the method", show_game),
}
FINDABLE = {name: f"{method.title} · {name}" for name, method in METHODS.items()}
BLANKS: dict[str, Callable[[], Sheet]] = {  # each page's sheet of the work, as it first opens
    **{family.name: partial(Desk, family) for family in FAMILIES},
    "": Lobby,
    "explorer": Probe,
    "feed": Worksheet,
    "races": Sheet,
    "profiles": Setup,
    "lessons": Shelf,
    "game": Table,
    "told": Memory,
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


def menu_of(pages: Pages, deeper: dict[str, list[str]] = SECTIONS) -> dict[str, list[st.Page]]:
    """The main views stand in the bar itself; the rest are one click deeper."""
    sections = {"": ["", *(family.name for family in MAIN_VIEWS)], **deeper}
    return {heading: [pages[name] for name in names] for heading, names in sections.items()}


def show_finder() -> None:
    """Every method, by its title or its name in Python. It is only a magnifier until it has the focus."""
    choice = bound(f"finder-{st.session_state.get('searches', 0)}", None, _open_method)
    st.selectbox(
        "Search by name",
        FINDABLE,
        index=None,
        format_func=FINDABLE.__getitem__,
        placeholder="Find a method",
        filter_mode="contains",
        label_visibility="collapsed",
        **choice,
    )


def _open_method(name: str | None) -> None:
    """On the visitor's own problem, if its page has one; otherwise on its first example."""
    if name not in METHODS:
        return
    st.session_state["searches"] = st.session_state.get("searches", 0) + 1  # a new field has no focus, so it closes
    family, work = family_of(METHODS[name]), current_work()
    desk, examples = desk_of(family), examples_for(METHODS[name])
    if examples and not desk.draft.is_own:
        desk.open(check_experiment(examples[0]), {})
    else:
        choose_method(desk.draft, name)
    if family.name != work.page:
        work.destination = family.name


def show_phone_menu(pages: Pages) -> None:
    """On a narrow screen Streamlit would put the menu in the sidebar, above the settings."""
    menu = st.popover("Menu", key=f"menu-{current_work().arrival[0]}", on_change="rerun", type="tertiary")
    for heading, listed in menu_of(pages, HEADINGS).items() if menu.open else ():
        if heading:
            menu.caption(heading)
        for page in listed:
            menu.page_link(page)
