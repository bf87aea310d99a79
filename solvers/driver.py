"""Runs a method. The budget, the counts and the status are kept here, so that methods need hold only mathematics."""

import time
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from solvers.choice import choose_method
from solvers.common.records import Ending, Halt, Status, Step, Steps
from solvers.common.wording import counted
from solvers.core.method import Task
from solvers.core.options import settle
from solvers.core.oracle import Oracle
from solvers.core.result import Result
from solvers.problems import Problem, build_problem
from solvers.problems.experiment import check_experiment

USUAL_SECONDS = 60.0


class Timed(NamedTuple):
    result: Result
    calls: list[int]  # oracle calls made by the end of each step
    seconds: float


def run_experiment(given: object) -> Result:
    return run_timed(given).result


def run_timed(given: object, enough: Callable[[Problem, Step], bool] | None = None) -> Timed:
    """`enough` may end the run early, as its budget would."""
    experiment = check_experiment(given)
    problem = build_problem(experiment)
    method = choose_method(experiment.get("method"), problem)
    settings = settle(method.options, experiment.get("options", {}))
    tolerance = experiment.get("tolerance", method.tolerance)
    oracle = Oracle(problem, experiment.get("max_seconds", USUAL_SECONDS))
    task = Task(problem, oracle, tolerance, np.random.default_rng(experiment.get("seed", 0)))
    calls: list[int] = []

    def count(step: Step) -> None:
        calls.append(oracle_calls(oracle.calls))
        if enough and enough(problem, step):
            raise Halt(Ending(Status.BUDGET, "It was stopped on reaching the accuracy that was asked for."))

    began = time.perf_counter()
    running = method.solve(task, **settings)
    steps, ending = collect(running, oracle, experiment.get("max_steps", method.max_steps), count)
    result = Result(experiment, problem, method, settings, tolerance, steps, ending, dict(oracle.calls))
    return Timed(result, calls, time.perf_counter() - began)


def oracle_calls(evaluations: Mapping[str, int]) -> int:
    """One call may return a value and its derivatives, so calls are as many as the answers of the commonest kind."""
    return max(evaluations.values())


def collect(
    running: Steps[Step], oracle: Oracle, max_steps: int, on_step: Callable[[Step], None] = lambda step: None
) -> tuple[list[Step], Ending]:
    out_of_steps = Ending(
        Status.BUDGET,
        f"The budget of {counted(max_steps, 'step')} ran out before the method's own test passed. "
        "Allow more steps, or loosen the tolerance.",
    )
    steps: list[Step] = []
    try:
        with np.errstate(all="ignore"):  # a number that is not finite is met by a status, not by a warning
            # After its last step the method runs on with the oracle closed, so that its own test can still pass.
            while True:
                step = next(running)
                if len(steps) == max_steps:
                    return steps, out_of_steps
                steps.append(step)
                on_step(step)
                oracle.enforce_deadline()
                oracle.check_budget()
                if len(steps) == max_steps:
                    oracle.close(out_of_steps)
    except StopIteration as stop:
        return steps, stop.value
    except Halt as halt:
        return steps, halt.ending
    except np.linalg.LinAlgError:
        message = "The method's linear algebra broke down in rounding. Give the unknowns and the values like sizes."
        return steps, Ending(Status.STALLED, message)
