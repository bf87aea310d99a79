"""The home page: each family at work, and a way into it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import streamlit as st

from pages.fields.binding import bound, pressed
from pages.fields.messages import show_errors
from pages.fields.widgets import Pages
from pages.menu import HEADINGS
from pages.parts.player import show_preview
from pages.server import jobs
from pages.server.workers import compute
from pages.state.desk import desk_of, family_for
from pages.state.draft import Draft
from pages.state.sheet import Sheet
from pages.state.stating import restate
from pages.state.work import current_work, sheet_of
from solvers.common.errors import InputError
from solvers.problems.experiment import Experiment, check_experiment
from solvers.problems.storage import LINK_PARAMETER, from_token
from solvers.registry import FAMILIES, MAIN_VIEWS, METHODS, home_of

SAMPLE = "|x - 1| + sin(3x)"
START = (3.5, 2.0, -2.5)  # off the middle of the box, where so many functions are least that there would be no run


def previews() -> list[jobs.Playable]:
    showpieces = (check_experiment(family.examples[family.showpiece].experiment) for family in MAIN_VIEWS)
    return [compute(jobs.playable, experiment, None) for experiment in showpieces]


@dataclass
class Lobby(Sheet):
    """The home page keeps only what was typed into its field, and passes a link on."""

    LINK_KEYS = (LINK_PARAMETER,)

    text: str = ""

    def follow(self, parameters: Mapping[str, str]) -> str:
        with suppress(InputError):
            return (family_for(from_token(parameters[LINK_PARAMETER])) or FAMILIES[0]).name
        return FAMILIES[0].name  # if the link is damaged, any page will say so


def experiment_for(text: str) -> Experiment:
    """A function to minimise in the usual box, or else equations to solve, with the default method."""
    try:
        return _with_method("minimize", text)
    except InputError:
        if "=" in text:
            with suppress(InputError):
                return _with_method("solve", [part.strip() for part in text.split(";") if part.strip()])
        raise


def _with_method(kind: str, statement: str | list[str]) -> Experiment:
    draft = Draft({kind: statement})
    restate(draft, kind, statement)
    if kind == "minimize":
        draft.use_box(True)
        with suppress(InputError):  # f may have no value there
            start = [START[i % len(START)] for i in range(len(draft.unknowns))]
            experiment = check_experiment(draft.experiment | {"start": start})
            return {**experiment, "method": compute(jobs.best_method, experiment)}
    return {**draft.checked(), "method": compute(jobs.best_method, draft.checked())}


def _open(lobby: Lobby) -> None:
    """The problem that the page had stays among its examples, and Undo brings it back."""
    experiment = experiment_for(lobby.text.strip() or SAMPLE)
    family = home_of(METHODS[experiment["method"]], experiment)
    desk_of(family).open(experiment, {})
    current_work().destination = family.name


def _show_field() -> None:
    """In a form, so that only Enter or the button leaves the page."""
    lobby = sheet_of("", Lobby)
    with st.form("try", border=False), st.container(key="statement", horizontal=True, wrap=False, gap="xsmall"):
        st.text_input(
            "Function or equation",
            placeholder=f"Type a function, such as {SAMPLE}, or an equation",
            label_visibility="collapsed",
            autocomplete="off",
            **bound("home-function", lobby.text, partial(setattr, lobby, "text")),
        )
        st.form_submit_button("Watch", type="primary", **pressed("home-open", partial(_open, lobby)))
    with st.container(gap=None):
        show_errors(None)


def show_home(pages: Pages) -> None:
    with st.container(key="home"):
        st.title("minorant", anchor=False)
        st.markdown(
            "**See how nonsmooth and global optimisation methods think.** "
            "Watch them work on your own problem, one explained step at a time."
        )
        _show_field()
        cards = [card for _ in range(0, len(MAIN_VIEWS), 2) for card in st.columns(2, border=True)]
        for card, family, preview in zip(cards, MAIN_VIEWS, previews(), strict=False):
            with card.container(key=f"card-{family.name}", gap="xsmall"):
                st.page_link(
                    pages[family.name],
                    label=f"**{family.title}**",
                    icon=":material/arrow_forward:",
                    icon_position="right",
                )
                show_preview(preview.scene, key=f"preview-{family.name}")
                st.markdown(family.summary)
        columns = [column for _ in range(0, len(HEADINGS), 4) for column in st.columns(4)]
        for column, (heading, names) in zip(columns, HEADINGS.items(), strict=False):
            column.markdown(f"**{heading}**")
            for name in names:
                column.page_link(pages[name])
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                "This browser keeps your problems, tables and lessons. The server stores nothing.", width="content"
            )
            st.button("Clear what is kept", key="clear-work")  # keeper.js asks, and does it
