"""A family's page: the problem, the player, the settings, and what there is to read and take away."""

from functools import partial

import streamlit as st

from pages.fields.settings import show_settings
from pages.fields.statement import show_statement
from pages.fields.widgets import Attempt, bound, show_error, show_notice, show_problem
from pages.parts.explanation import show_explanation
from pages.parts.opening import show_opener
from pages.parts.player import show_player
from pages.parts.racing import choose_rivals, show_race_fields
from pages.parts.sharing import show_sharing
from pages.parts.sweeping import open_swept_run, run_sweep, show_sweep_fields
from pages.server import jobs
from pages.server.workers import compute_in_time_left
from pages.state.desk import MODES, PARAMETERS, RACE, SWEEP, Desk, Pages, desk_of, family_for, set_address
from pages.state.draft import Draft
from solvers.choice import Unsuited
from solvers.core.method import Family, Method
from solvers.problems.experiment import check_experiment
from solvers.problems.storage import LINK_PARAMETER, TooLargeForLink, from_token
from solvers.registry import METHODS, home_of


def show_workbench(family: Family, pages: Pages) -> None:
    desk = desk_of(family)
    draft = desk.draft
    with Attempt("The link could not be opened.") as following:
        _follow_link(family, desk, pages)
    with st.container(gap="xsmall"):
        typed, understood = st.columns([5, 4], vertical_alignment="center")
        # These are always there, even when empty, so that the player below keeps its place, and with it its state.
        messages, stage = st.container(gap="xxsmall"), st.container()
    with typed:
        show_statement(draft)
    with messages, Attempt() as running:
        link_notices = _write_address(desk)
        experiment = check_experiment(draft.experiment)
        if desk.mode == SWEEP:
            draft.shown = run_sweep(desk)
        else:
            draft.shown = compute_in_time_left(jobs.playable, experiment, desk.race())
    shown, error = draft.shown, running.error

    with understood.container(key="understood", gap=None):
        if shown:
            show_problem(shown.latex)
    with stage:
        on_pick = partial(open_swept_run, desk) if desk.mode == SWEEP else draft.pick
        shared_step = show_player(shown.scene, f"player-{family.name}", on_pick, shares=True) if shown else None
    with st.sidebar:
        _show_mode(family, desk)
        show_settings(family, draft)
        with Attempt("The file could not be opened.") as opening:
            show_opener("Open a saved experiment", pages)
    with messages:
        for each in filter(None, (following.error, opening.error, error)):
            show_error(each, draft.experiment.get("method"), *(rival["method"] for rival in desk.rivals))
        for notice in [*shown.notices, *link_notices] if shown and not error else ():
            show_notice(notice)
        instead = error.instead if isinstance(error, Unsuited) else shown.instead if shown and not error else None
        if instead:
            _offer(METHODS[instead], draft, pages)
    if draft.method:
        show_explanation(draft.method)
    if shared_step is not None and not error:
        show_sharing(desk, shared_step, pages)
    elif shared_step is not None:
        st.toast("Mend the error first: the picture is of the last experiment that could be run.")


def _show_mode(family: Family, desk: Desk) -> None:
    def change(mode: str) -> None:
        desk.mode = mode
        if mode == RACE and not desk.rivals:
            desk.rivals = choose_rivals(family, desk.draft)

    choice = bound("mode", desk.mode, change)
    st.segmented_control("View", MODES, required=True, label_visibility="collapsed", width="stretch", **choice)
    if desk.mode == RACE:
        show_race_fields(family, desk)
    if desk.mode == SWEEP:
        show_sweep_fields(desk)


def _follow_link(family: Family, desk: Desk, pages: Pages) -> None:
    """Open what is in the address bar, unless this page put it there."""
    parameters = {key: st.query_params[key] for key in PARAMETERS if key in st.query_params}
    if LINK_PARAMETER not in parameters or parameters == desk.address:
        return
    if (owner := family_for(from_token(parameters[LINK_PARAMETER])) or family) is not family:
        st.switch_page(pages[owner.name], query_params=st.query_params.to_dict())
    desk.follow(parameters, family)
    desk.address = parameters


def _write_address(desk: Desk) -> list[str]:
    """Returns a notice if the address cannot hold the experiment."""
    try:
        desk.address, notices = desk.parameters(), []
    except TooLargeForLink as error:
        desk.address, notices = {}, [str(error)]
    set_address(desk.address)
    return notices


def _offer(method: Method, draft: Draft, pages: Pages) -> None:
    if st.button(f"Try {method.title} on this problem", key="instead"):
        offered = Draft({})
        offered.open(draft.experiment)
        offered.choose_method(method.name)
        family = home_of(method, offered.experiment)
        desk_of(family).draft.open(offered.experiment)
        st.switch_page(pages[family.name])
