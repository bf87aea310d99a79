"""What a visitor has set up on one family's page, and its form in the address bar."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from pages.server import jobs
from pages.server.workers import compute
from pages.state.draft import Draft
from pages.state.rules import rule_constants
from pages.state.sheet import Sheet
from pages.state.work import sheet_of
from solvers.common.errors import InputError
from solvers.common.json_text import squeeze, unsqueeze
from solvers.common.readers import read_text
from solvers.compare.entries import MOST_ENTRIES, Entry, check_entries, entered
from solvers.compare.race import VIEWS, read_view
from solvers.compare.sweep import SEED, START, TOLERANCE, Sweep, check_sweep, sweepable
from solvers.core.method import Family
from solvers.problems.experiment import STRUCTURED, Experiment, check_experiment
from solvers.problems.storage import LINK_PARAMETER, LONGEST_TOKEN, from_token, to_token
from solvers.registry import METHODS, home_of

WATCH, RACE, SWEEP, CHECK = MODES = ("Watch", "Race", "Sweep", "Check")


@dataclass
class Desk(Sheet):
    LINK_KEYS = (LINK_PARAMETER, "race", "clock", "layout", "sweep", "check")

    family: Family = field(compare=False)
    draft: Draft = field(default_factory=lambda: Draft({}))
    mode: str = WATCH
    rivals: list[Entry] = field(default_factory=list)  # they race against the draft's own method
    clock: str = VIEWS["clock"][0]
    layout: str = VIEWS["layout"][0]
    plan: dict[str, Any] = field(default_factory=dict)  # of the sweep
    points: str = ""  # a student's, as typed
    planned_for: str | None = None  # the method
    sweep: Sweep | None = field(default=None, compare=False)  # the one on show

    def __post_init__(self) -> None:
        self.draft.open(self.family.examples[0].experiment)
        self.tidy()

    def tidy(self) -> None:
        with suppress(InputError):  # while a rival's rule cannot be read, its sliders stay
            self.draft.fit_rivals(self._constants_of_rivals())
        self.draft.drop_stale_claims()

    def _constants_of_rivals(self) -> list[str]:
        rivals = self.rivals if self.mode == RACE else ()
        return list(dict.fromkeys(name for rival in rivals for name in rule_constants(rival)))

    def race(self) -> jobs.RaceView | None:
        if self.mode != RACE:
            return None
        own = {"method": self.draft.experiment.get("method"), "options": self.draft.experiment.get("options", {})}
        return jobs.RaceView(check_entries([own, *self.rivals]), self.clock, self.layout)

    @property
    def has_start(self) -> bool:
        return self.draft.kind not in ("cluster", "mixture", *STRUCTURED)

    def modes(self) -> list[str]:
        """A sweep is offered only if there is something to change."""
        with suppress(InputError):  # the run reports a wrong option
            if not self.has_start and self.draft.method and not sweepable(self.draft.method, self.draft.experiment):
                return [mode for mode in MODES if mode != SWEEP or mode == self.mode]
        return list(MODES)

    def present_plan(self) -> dict[str, Any]:
        """The plan, as far as it suits the method and its options. The rest waits for them to come back."""
        over, method = self.plan.get("over", START), self.draft.method
        if method is None or (over == START and self.has_start):
            return self.plan
        with suppress(InputError):  # the run reports a wrong option
            if over not in (offered := sweepable(method, self.draft.experiment)):
                usual = (name for name in (SEED.name, TOLERANCE.name, *offered) if name in offered)
                return {} if self.has_start or not offered else {"over": next(usual)}
        if over == TOLERANCE.name:
            return self.plan
        return self.plan if self.planned_for == method.name else {"over": over}

    def set_plan(self, plan: Mapping[str, Any]) -> None:
        self.plan, self.planned_for = dict(plan), self.draft.experiment.get("method")

    def comparison(self) -> dict[str, Any]:
        """What a saved race or sweep has beside its experiment."""
        if race := self.race():
            return {"race": race.entries, "clock": race.clock, "layout": race.layout}
        return {"sweep": check_sweep(self.present_plan())} if self.mode == SWEEP else {}

    def open(self, experiment: Experiment, comparison: Mapping[str, Any]) -> None:
        """A race's first entry is the experiment's own method."""
        self.draft.replace({**experiment, "method": method_for(experiment) or self.family.methods[0].name})
        self.mode = RACE if "race" in comparison else SWEEP if "sweep" in comparison else WATCH
        if self.mode == RACE:
            self.rivals[:] = check_entries(comparison["race"], MOST_ENTRIES)[1:]
            self.clock, self.layout = (read_view(comparison.get(key), key) for key in VIEWS)
            with suppress(InputError):  # a race opens with the constants that it has
                self.draft.of_rivals = self._constants_of_rivals()
        if self.mode == SWEEP:
            self.set_plan(check_sweep(comparison["sweep"]))

    def parameters(self) -> dict[str, str]:
        parameters = {LINK_PARAMETER: to_token(self.draft.checked())} | self.comparison()
        if self.mode == CHECK:  # a long list stays out of the address, but the browser keeps it
            token = squeeze(self.points)
            parameters["check"] = token if len(token) <= LONGEST_TOKEN else squeeze(None)
        if "race" in parameters:
            parameters["race"] = parameters["race"][1:]
        return {key: value if isinstance(value, str) else squeeze(value) for key, value in parameters.items()}

    def follow(self, parameters: Mapping[str, str]) -> str | None:
        if LINK_PARAMETER not in parameters:
            return None
        experiment = from_token(parameters[LINK_PARAMETER])
        if (owner := family_for(experiment) or self.family) is not self.family:
            return owner.name
        comparison = {key: unsqueeze(text) if key in ("race", "sweep") else text for key, text in parameters.items()}
        if "race" in comparison:
            rivals = comparison["race"] and check_entries(comparison["race"], MOST_ENTRIES - 1)
            comparison["race"] = [self.family.methods[0].name, *(rivals or ())]
        self.open(experiment, comparison)
        if "check" in parameters:
            points = unsqueeze(parameters["check"])
            self.mode, self.points = CHECK, self.points if points is None else read_text(points, "The link's points")
        return None


def desk_of(family: Family) -> Desk:
    return sheet_of(family.name, Desk)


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
