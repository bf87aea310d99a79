"""A race: several methods on one problem."""

import time
from dataclasses import dataclass
from typing import Any

from solvers.common.errors import InputError, unknown_name
from solvers.compare.entries import Entry, check_entries, entered, names_of
from solvers.core.result import Timed
from solvers.driver import oracle_calls, run_timed
from solvers.problems import Problem, build_problem
from solvers.problems.experiment import Experiment, check_experiment
from solvers.registry import method_named

UNSUITED = "unsuited"
VIEWS = {"clock": ("steps", "calls"), "layout": ("overlaid", "side-by-side")}  # the first of each is the usual


def read_view(value: object, key: str) -> str:
    if value is None:
        return VIEWS[key][0]
    if not isinstance(value, str) or value not in VIEWS[key]:
        raise unknown_name(key, value, VIEWS[key])
    return value


@dataclass(frozen=True)
class Runner:
    name: str
    method: str
    run: Timed | None
    refusal: str = ""  # why there is no run

    def row(self) -> dict[str, Any]:
        """Its line in the table of results."""
        row = {"name": self.name, "method": self.method, "status": UNSUITED, "message": self.refusal}
        if self.run is None:
            return row | dict.fromkeys(("value", "bound", "bound_kind", "steps", "calls", "seconds"))
        result = self.run.result
        summary = result.summary()
        costs = {"steps": len(result.steps), "calls": oracle_calls(result.evaluations), "seconds": self.run.seconds}
        return row | {key: summary[key] for key in ("status", "message", "value", "bound", "bound_kind")} | costs


@dataclass(frozen=True)
class Race:
    experiment: Experiment
    problem: Problem
    runners: list[Runner]
    entries: list[Entry]

    @property
    def runs(self) -> list[Timed]:
        return [runner.run for runner in self.runners if runner.run]


def run_race(given: object, methods: object, shared_seconds: float | None = None) -> Race:
    """With `shared_seconds`, each method gets an equal part of the time that those before it have left."""
    experiment, entries = check_experiment(given), check_entries(methods)
    problem, began = build_problem(experiment), time.monotonic()
    runners = []
    for place, (name, entry) in enumerate(zip(names_of(entries, type(problem)), entries, strict=True)):
        own = entered(experiment, entry)
        if shared_seconds is not None:
            share = max(shared_seconds - (time.monotonic() - began), 0.1) / (len(entries) - place)
            own["max_seconds"] = min(own.get("max_seconds", share), round(share, 2))
        runners.append(_enter(name, own, problem))
    if not any(runner.run for runner in runners):
        raise InputError(" ".join(["No method in the race can take this problem.", *(r.refusal for r in runners)]))
    return Race(experiment, problem, runners, entries)


def _enter(name: str, experiment: Experiment, problem: Problem) -> Runner:
    method = method_named(experiment["method"], type(problem))
    if objection := method.objection(problem):
        return Runner(name, method.name, None, f"{method.name} {objection}.")
    try:
        return Runner(name, method.name, run_timed(experiment))
    except InputError as error:
        return Runner(name, method.name, None, str(error))
