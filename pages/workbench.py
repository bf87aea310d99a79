"""A family's page: the problem, the player, the settings, and what there is to read and take away."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.fields.arrays import offer_arrays
from pages.fields.binding import bound, pressed
from pages.fields.kinds import FIELDS
from pages.fields.messages import Attempt, show_errors, show_notice
from pages.fields.settings import show_settings
from pages.fields.statement import show_statement
from pages.fields.widgets import Pages, show_problem
from pages.parts.answer import show_answer
from pages.parts.checking import run_check, show_check_fields
from pages.parts.explanation import show_explanation
from pages.parts.knobs import offer_drags
from pages.parts.opening import show_opener
from pages.parts.player import show_player
from pages.parts.racing import choose_rivals, show_race_fields
from pages.parts.sharing import show_sharing
from pages.parts.sweeping import open_swept_run, run_sweep, show_sweep_fields
from pages.server import jobs
from pages.server.workers import compute_in_time_left
from pages.state.choosing import choose_method
from pages.state.clicks import CHOOSERS, pick
from pages.state.desk import CHECK, RACE, SWEEP, Desk, desk_of
from pages.state.draft import Draft
from pages.state.work import current_work
from solvers.choice import Unsuited
from solvers.core.method import Family, Method
from solvers.problems.storage import TooLargeForLink
from solvers.registry import METHODS, home_of


def show_workbench(family: Family, pages: Pages) -> None:
    desk = desk_of(family)
    draft = desk.draft
    with st.container(gap="xsmall"):
        typed, understood = st.columns([5, 4], vertical_alignment="center")
        # These are always there, even when empty, so that the player below keeps its place, and with it its state.
        beside, column = _beside_and_column() if draft.kind in FIELDS else (None, st)
        messages, stage, answer = column.container(gap="xxsmall"), column.container(), st.container(gap=None)
    with typed:
        show_statement(draft)
    with messages, Attempt() as running:
        experiment, link_notices = draft.checked(), _link_notices(desk)
        if desk.mode == SWEEP:
            draft.shown = run_sweep(desk)
        elif desk.mode == CHECK:
            draft.shown = run_check(desk)
        else:
            draft.shown = compute_in_time_left(jobs.playable, experiment, desk.race())
    shown, error = draft.shown, running.error

    with understood.container(key="understood", gap=None):
        if shown:
            show_problem(shown.latex)
    if beside is not None:
        with beside:
            FIELDS[draft.kind].beside(draft)
    with stage:
        on_pick = partial(open_swept_run, desk) if desk.mode == SWEEP else partial(pick, draft)
        offer = offer_drags(desk, shown.experiment) if shown and desk.mode not in (SWEEP, CHECK) else None
        key, queues = f"player-{family.name}", draft.kind in CHOOSERS
        shared_step = show_player(shown.scene, key, on_pick, True, offer, queues) if shown else None
    with st.sidebar.container(key="settings"):
        _show_mode(family, desk)
        show_settings(family, draft)
        show_opener("Open a saved experiment")
    with messages:
        show_errors(error, draft.experiment.get("method"), *(rival["method"] for rival in desk.rivals))
        if shown and not error:
            show_notice(*shown.notices, *link_notices)
        offer_arrays(draft, [str(error)] if error else shown.notices if shown else [])
        instead = error.instead if isinstance(error, Unsuited) else shown.instead if shown and not error else None
        if instead:
            switch = pressed("instead", partial(_switch, METHODS[instead], draft))
            st.button(f"Try {METHODS[instead].title} on this problem", **switch)
    if draft.news:
        st.toast(draft.news)
        draft.news = ""
    with answer:
        if shown:
            show_answer(shown, f"answer-{family.name}", desk.mode == RACE)
    if draft.method:
        show_explanation(draft.method)
    if shared_step is not None and not error:
        show_sharing(desk, shared_step, pages)
    elif shared_step is not None:
        st.toast("Mend the error first: the picture is of the last experiment that could be run.")


def _beside_and_column() -> tuple[DeltaGenerator, DeltaGenerator]:
    """Messages go over the player alone, so that an editor beside it does not move under the pointer."""
    row = st.container(horizontal=True, key="stage")
    return row.container(width="content"), row.container(gap="xsmall")


def _show_mode(family: Family, desk: Desk) -> None:
    def change(mode: str) -> None:
        desk.mode = mode
        if mode == RACE and not desk.rivals:
            desk.rivals[:] = choose_rivals(family, desk.draft)

    choice = bound("mode", desk.mode, change)
    st.segmented_control("View", desk.modes(), required=True, label_visibility="collapsed", width="stretch", **choice)
    if desk.mode == RACE:
        show_race_fields(family, desk)
    if desk.mode == SWEEP:
        show_sweep_fields(desk)
    if desk.mode == CHECK:
        show_check_fields(desk)


def _link_notices(desk: Desk) -> list[str]:
    try:
        desk.parameters()
    except TooLargeForLink:
        return ["The data is too large for a link. This browser keeps it; to share it, save the experiment."]
    return []


def _switch(method: Method, draft: Draft) -> None:
    family = home_of(method, draft.experiment)
    if (other := desk_of(family).draft) is not draft:
        other.replace(draft.experiment)
        current_work().destination = family.name
    choose_method(other, method.name)
