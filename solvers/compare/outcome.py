"""How one run ended, without its steps. Sweeps and profiles are made of many of these."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from solvers.common.errors import InputError
from solvers.common.records import Step
from solvers.compare.merit import merit
from solvers.compare.race import UNSUITED
from solvers.driver import oracle_calls, run_timed
from solvers.problems import Problem


class Outcome(NamedTuple):
    status: str
    message: str
    x: list[float] | None = None
    value: float | None = None
    steps: int = 0
    calls: int = 0
    size: int = 0  # the number of unknowns
    reached: bool = False  # did it get as far as its goal?


def outcome_of(experiment: Mapping[str, Any], goal: float | None = None) -> Outcome:
    """With a goal, the run is stopped at the first feasible value that is as good."""

    def enough(problem: Problem, step: Step) -> bool:
        return goal is not None and merit(problem, step) <= problem.sense * goal

    try:
        result = run_timed(experiment, enough).result
    except InputError as error:
        return Outcome(UNSUITED, str(error))
    summary = result.summary()
    return Outcome(
        **{key: summary[key] for key in ("status", "message", "x", "value")},
        steps=len(result.steps),
        calls=oracle_calls(result.evaluations),
        size=result.problem.size,
        reached=bool(result.steps) and enough(result.problem, result.steps[-1]),
    )
