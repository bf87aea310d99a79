"""How one run ended, without its steps. Sweeps and profiles are made of many of these."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from solvers.common.errors import InputError
from solvers.compare.merit import merit
from solvers.compare.race import UNSUITED
from solvers.compare.reference import Enclosure
from solvers.driver import oracle_calls, ran_out_of_time, run_experiment


class Outcome(NamedTuple):
    status: str
    message: str
    x: list[float] | None = None
    value: float | None = None
    steps: int = 0
    calls: int = 0
    size: int = 0  # the number of unknowns
    reached: bool = False  # did it get as far as the experiment's goal?
    was_hurried: bool = False  # did time run out?
    enclosure: Enclosure = Enclosure(-math.inf, math.inf)  # what it showed of the optimum


def outcome_of(experiment: Mapping[str, Any]) -> Outcome:
    try:
        result = run_experiment(experiment)
    except InputError as error:
        return Outcome(UNSUITED, str(error))
    summary, problem, goal = result.summary(), result.problem, experiment.get("goal")
    return Outcome(
        **{key: summary[key] for key in ("status", "message", "x", "value")},
        steps=len(result.steps),
        calls=oracle_calls(result.evaluations),
        size=problem.size,
        reached=goal is not None and any(merit(problem, step) <= problem.sense * goal for step in result.steps[-1:]),
        was_hurried=ran_out_of_time(result),
        enclosure=Enclosure.of(result),
    )
