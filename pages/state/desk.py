"""What a visitor has set up on one family's page, and its form in the address bar."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from pages.server import jobs
from pages.server.workers import compute
from pages.state.draft import Draft
from solvers.common.errors import InputError
from solvers.common.json_text import squeeze, unsqueeze
from solvers.compare.entries import MOST_ENTRIES, Entry, check_entries, entered
from solvers.compare.race import VIEWS, read_view
from solvers.compare.sweep import Sweep, check_sweep
from solvers.core.method import Family
from solvers.problems.experiment import Experiment, check_experiment
from solvers.problems.storage import LINK_PARAMETER, from_token, to_token
from solvers.registry import METHODS, home_of

Pages = Mapping[str, st.Page]
WATCH, RACE, SWEEP = MODES = ("Watch", "Race", "Sweep")
PARAMETERS = (LINK_PARAMETER, "race", "clock", "layout", "sweep")


@dataclass
class Desk:
    draft: Draft
    mode: str = WATCH
    rivals: list[Entry] = field(default_factory=list)  # they race against the draft's own method
    clock: str = VIEWS["clock"][0]
    layout: str = VIEWS["layout"][0]
    plan: dict[str, Any] = field(default_factory=dict)  # of the sweep
    sweep: Sweep | None = None  # the one on show
    address: dict[str, str] | None = None  # what this page last put in the address bar

    def race(self) -> jobs.RaceView | None:
        if self.mode != RACE:
            return None
        own = {"method": self.draft.experiment.get("method"), "options": self.draft.experiment.get("options", {})}
        return jobs.RaceView(check_entries([own, *self.rivals]), self.clock, self.layout)

    def parameters(self) -> dict[str, str]:
        parameters = {LINK_PARAMETER: to_token(check_experiment(self.draft.experiment))}
        if race := self.race():
            parameters |= {"race": squeeze(race.entries[1:]), "clock": self.clock, "layout": self.layout}
        if self.mode == SWEEP:
            parameters["sweep"] = squeeze(check_sweep(self.plan))
        return parameters

    def open(self, experiment: Experiment, family: Family) -> None:
        self.draft.open({**experiment, "method": method_for(experiment) or family.methods[0].name})

    def follow(self, parameters: Mapping[str, str], family: Family) -> None:
        """Nothing changes unless the whole link can be read."""
        experiment = from_token(parameters[LINK_PARAMETER])
        rivals = unsqueeze(parameters["race"]) if "race" in parameters else self.rivals
        if "race" in parameters and rivals != []:
            rivals = check_entries(rivals, MOST_ENTRIES - 1)
        plan = check_sweep(unsqueeze(parameters["sweep"])) if "sweep" in parameters else self.plan
        clock, layout = (read_view(parameters.get(key), key) for key in VIEWS)
        self.open(experiment, family)
        self.mode = RACE if "race" in parameters else SWEEP if "sweep" in parameters else WATCH
        self.rivals, self.plan, self.clock, self.layout = rivals, plan, clock, layout


def desk_of(family: Family) -> Desk:
    """Each page keeps its own, so that a visit to another loses nothing."""
    key = f"desk-{family.name}"
    if key not in st.session_state:
        st.session_state[key] = Desk(Draft({}))
        st.session_state[key].draft.open(family.examples[0].experiment)
    return st.session_state[key]


def method_for(experiment: Experiment) -> str | None:
    """The method that the experiment names, or the one that would be chosen for it, if that can be told."""
    with suppress(InputError):
        return experiment.get("method") or compute(jobs.best_method, experiment)
    return None


def family_for(experiment: Experiment) -> Family | None:
    method = METHODS.get(method_for(experiment) or "")
    return home_of(method, experiment) if method else None


def race_parameters(experiment: Mapping[str, Any], race: jobs.RaceView) -> dict[str, str]:
    """The address of a race, on the page of its first method."""
    checked = check_experiment(experiment)
    first, *rivals = check_entries(race.entries)
    rivals = [{**rival, "options": entered(checked, rival).get("options", {})} for rival in rivals]
    token = to_token(entered(checked, first))
    return {LINK_PARAMETER: token, "race": squeeze(rivals), "clock": race.clock, "layout": race.layout}


def race_of(slide: Mapping[str, Any]) -> jobs.RaceView | None:
    views = (read_view(slide.get(key), key) for key in VIEWS)
    return jobs.RaceView(slide["race"], *views) if "race" in slide else None


def set_address(parameters: Mapping[str, str], owned: tuple[str, ...] = PARAMETERS) -> None:
    """Each change is an entry in the browser's history, so there is none unless something is new."""
    if {key: st.query_params[key] for key in owned if key in st.query_params} != parameters:
        st.query_params.from_dict(parameters)
