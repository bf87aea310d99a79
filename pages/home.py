"""The home page: each family at work, and a way into it."""

from collections.abc import Mapping
from contextlib import suppress

import streamlit as st

from pages.fields.widgets import Pages
from pages.parts.player import show_preview
from pages.server import jobs
from pages.server.workers import compute
from pages.state.desk import family_for
from pages.state.sheet import Sheet
from solvers.common.errors import InputError
from solvers.problems.experiment import check_experiment
from solvers.problems.storage import LINK_PARAMETER, from_token
from solvers.registry import FAMILIES, MAIN_VIEWS

SECTIONS = {
    "More": [*(family.name for family in FAMILIES if family not in MAIN_VIEWS), "explorer"],
    "Compare": ["races", "profiles"],
    "Teach": ["lessons", "game"],
}


def previews() -> list[jobs.Playable]:
    showpieces = (check_experiment(family.examples[family.showpiece].experiment) for family in MAIN_VIEWS)
    return [compute(jobs.playable, experiment, None) for experiment in showpieces]


class Lobby(Sheet):
    """The home page has no work of its own, and passes a link on."""

    LINK_KEYS = (LINK_PARAMETER,)

    def follow(self, parameters: Mapping[str, str]) -> str:
        with suppress(InputError):
            return (family_for(from_token(parameters[LINK_PARAMETER])) or FAMILIES[0]).name
        return FAMILIES[0].name  # if the link is damaged, any page will say so


def show_home(pages: Pages) -> None:
    with st.container(key="home"):
        st.title("minorant", anchor=False)
        st.markdown(
            "**See how nonsmooth and global optimisation methods think.** "
            "Type a function, pick a method, and watch it work, one explained step at a time."
        )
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
        for column, (heading, names) in zip(st.columns(len(SECTIONS)), SECTIONS.items(), strict=True):
            column.markdown(f"**{heading}**")
            for name in names:
                column.page_link(pages[name])
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                "This browser keeps your problems, tables and lessons. The server stores nothing.", width="content"
            )
            st.button("Clear what is kept", key="clear-work")  # keeper.js asks, and does it
