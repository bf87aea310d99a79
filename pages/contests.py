"""Ready-made races and sweeps, each a click away."""

from typing import NamedTuple

import streamlit as st

from pages.fields.widgets import Pages
from pages.server.jobs import RaceView
from pages.state.desk import race_parameters
from solvers.common.json_text import squeeze
from solvers.compare.ready_made import RACES, SWEEPS, ReadyRace, ReadySweep
from solvers.problems.experiment import check_experiment
from solvers.problems.storage import LINK_PARAMETER, to_token
from solvers.registry import METHODS, home_of

COLUMNS = 3


class Card(NamedTuple):
    title: str
    point: str
    page: str
    parameters: dict[str, str]


def show_contests(pages: Pages) -> None:
    with st.container(key="home"):
        st.subheader("Races", anchor=False)
        st.markdown("Up to six methods on one problem, under one player. Every method's page has **Race**.")
        _show_cards("race", list(map(_race_card, RACES)), pages)
        st.subheader("Sweeps", anchor=False)
        st.markdown("One method, run again and again as an option or the start changes. Every page has **Sweep**.")
        _show_cards("sweep", list(map(_sweep_card, SWEEPS)), pages)


def _race_card(race: ReadyRace) -> Card:
    family = home_of(METHODS[race.entries[0]["method"]], race.experiment)
    parameters = race_parameters(race.experiment, RaceView(race.entries, race.clock, race.layout))
    return Card(race.title, race.point, family.name, parameters)


def _sweep_card(sweep: ReadySweep) -> Card:
    family = home_of(METHODS[sweep.experiment["method"]], sweep.experiment)
    parameters = {LINK_PARAMETER: to_token(check_experiment(sweep.experiment)), "sweep": squeeze(sweep.plan)}
    return Card(sweep.title, sweep.point, family.name, parameters)


def _show_cards(kind: str, cards: list[Card], pages: Pages) -> None:
    places = [place for _ in range(0, len(cards), COLUMNS) for place in st.columns(COLUMNS, border=True)]
    for k, (place, card) in enumerate(zip(places, cards, strict=False)):
        with place.container(key=f"card-{kind}-{k}", gap="xsmall"):
            st.page_link(pages[card.page], label=f"**{card.title}**", query_params=card.parameters | {"step": "auto"})
            st.markdown(card.point)
