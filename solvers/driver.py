"""Runs a method. The budget, the counts and the verdict are kept here, so that methods need hold only mathematics."""

import re
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solvers.choice import choose_method, understudies
from solvers.common.arrays import Vector
from solvers.common.progress import report_step
from solvers.common.records import Ending, GoalReached, Halt, Status, Step, Untested
from solvers.common.wording import counted, number, vector
from solvers.core.budget import Collector
from solvers.core.method import QUANTITIES, Method, Task
from solvers.core.options import settle
from solvers.core.oracle import Oracle
from solvers.core.result import Result, Timed, merit
from solvers.fallbacks import run_default
from solvers.problems import Problem, build_problem
from solvers.problems.experiment import Experiment, check_experiment, has_python_function
from solvers.problems.python import remark_on_differences
from solvers.verdicts import Objection, check_ending, conclusion_of
from solvers.verdicts.caveats import with_caveats
from solvers.verdicts.objection import verdict_on
from solvers.verdicts.rationed import rationed

USUAL_SECONDS = 60.0
OF_A_TEST = re.compile(r",? before the method's own test passed|, or loosen the tolerance")
TIGHTENINGS = (1e-2, 1e-5, 1e-9, 1e-16)  # of the tolerance, where the check disagrees with the method


def run_experiment(given: object) -> Result:
    return run_timed(given).result


def run_timed(
    given: object,
    enough: Callable[[Problem, Step], bool] | None = None,
    kind: type[Oracle] = Oracle,
    is_checked: bool = True,
) -> Timed:
    """`enough` may end the run early, as its budget would. Each attempt asks a new oracle of this `kind`."""
    began = time.monotonic()
    experiment = check_experiment(given)
    problem = build_problem(experiment)
    method = choose_method(experiment.get("method"), problem)

    def run(method: Method, most_steps: int | None = None, start: Vector | None = None, **options: str) -> Timed:
        stated = experiment if start is None else experiment | {"start": start.tolist()}
        stated = stated | {"options": options} if options else stated
        posed = problem if start is None else build_problem(stated)
        attempt = _attempts(stated, posed, method, most_steps, began, enough, kind)
        timed = _with_caveats(_checked(attempt)) if is_checked else attempt(1.0)
        ending, better_starts = conclusion_of(timed.result)
        for better in better_starts if is_checked and not posed.start_is_given else ():
            if (again := run(method, most_steps, better, **options)).result.summary()["solutions"]:
                usual = f"No start was given, and {vector(posed.start)} led to no solution."
                return again.remarked(f"{usual} So it is {vector(better)}, found by a search.")
        return timed.ended(ending)

    return run(method) if "method" in experiment else run_default(run, method, problem, experiment)


def default_method(experiment: Experiment) -> Method:
    """The method that runs if none is named. Where there is an understudy, only a run can tell."""
    problem = build_problem(experiment)
    method = choose_method(None, problem)
    return run_experiment(experiment | {"method": None}).method if understudies(method, problem) else method


def _attempts(
    experiment: Experiment,
    problem: Problem,
    method: Method,
    most_steps: int | None,
    began: float,
    enough: Callable[[Problem, Step], bool] | None,
    kind: type[Oracle],
) -> Callable[[float], Timed]:
    """A function that makes the run, with its tolerance multiplied by a given factor."""
    settings = settle(method.options, experiment.get("options", {}))
    shrinkages = {each: 1.0 if "tolerance" in experiment else problem.scale.shrinkage(each) for each in QUANTITIES}
    tolerances = {each: experiment.get("tolerance", method.tolerance) * shrinkages[each] for each in QUANTITIES}
    ratios = {each: tolerances[each] / tolerances[method.tolerance_on] for each in QUANTITIES}

    def attempt(tightening: float) -> Timed:
        tolerance, calls = tolerances[method.tolerance_on] * tightening, []
        oracle = kind(problem, experiment.get("max_seconds", USUAL_SECONDS), began)
        random = np.random.default_rng(experiment.get("seed", 0))
        stated = experiment.get("tolerance", method.tolerance)

        def count(step: Step) -> None:
            calls.append(oracle_calls(oracle.calls))
            report_step(method.name, len(calls))
            if "goal" in experiment and merit(problem, step) <= problem.sense * experiment["goal"]:
                reached = f"the goal, {number(experiment['goal'], 10)}, after {counted(calls[-1], 'oracle call')}"
                raise Halt(GoalReached(Status.BUDGET, f"It was stopped on reaching {reached}."))
            if enough and enough(problem, step):
                raise Halt(Ending(Status.BUDGET, "It was stopped on reaching the accuracy that was asked for."))

        collector = Collector(oracle, most_steps or experiment.get("max_steps", method.max_steps), count)
        task = Task(
            problem, oracle, tolerance, random, ratios, stated, "tolerance" in experiment, record=collector.take
        )
        started = time.perf_counter()
        steps, ending = collector.run(method.solve(task, **settings))
        if oracle.took_differences:
            task.notices.append(remark_on_differences(problem))
        if method.is_brought or not (method.has_test and method.has_tolerance):  # no test, or none to loosen
            ending = replace(ending, message=OF_A_TEST.sub("", ending.message))
        result = Result(
            experiment, problem, method, settings, tolerance, steps, ending, dict(oracle.calls), task.notices
        )
        return Timed(result, calls, time.perf_counter() - started)

    return attempt


def _checked(attempt: Callable[[float], Timed]) -> Timed:
    """Where the check disagrees, the method goes on: the same run is made again, with a tighter tolerance.

    The longer run is kept if it is better. If not, the method is jammed, and the objection stands.
    """
    run = attempt(1.0)
    objection = _objection_to(run.result)
    if isinstance(ending := run.result.ending, Untested):
        return run.ended(verdict_on(ending, objection))
    # A Python function is spared runs that may be thrown away.
    for tightening in () if has_python_function(run.result.experiment) else TIGHTENINGS:
        if objection is None or objection.shortfall is None:
            break
        longer = attempt(tightening)
        again = _objection_to(longer.result)
        if _is_better(longer.result, again, run.result, objection):
            run, objection = longer, again
        elif longer.result.ending.status is not Status.CONVERGED:
            break
        elif objection.ending.status is Status.CONVERGED and tightening < TIGHTENINGS[0]:
            break  # it is good enough, and twice it has done no better
    return run.ended(objection.ending) if objection else run


def _with_caveats(run: Timed) -> Timed:
    if has_python_function(run.result.experiment):  # its calls are rationed
        return run
    with np.errstate(all="ignore"), suppress(Halt, np.linalg.LinAlgError):
        return run.ended(with_caveats(run.result))
    return run


def _objection_to(result: Result) -> Objection | None:
    try:
        with np.errstate(all="ignore"):
            return rationed(check_ending, result) if has_python_function(result.experiment) else check_ending(result)
    except Halt as halt:  # a page's time ran out during the check
        return Objection(halt.ending) if result.ending.status is Status.CONVERGED else None
    except np.linalg.LinAlgError:
        message = "The method's own test passed, but its point could not be checked: the numbers there are too extreme."
        return Objection(Ending(Status.STALLED, message)) if result.ending.status is Status.CONVERGED else None


def _is_better(longer: Result, again: Objection | None, shorter: Result, objection: Objection) -> bool:
    shortfall = objection.shortfall or 0.0
    if longer.ending.status is Status.CONVERGED:
        return again is None or (again.shortfall is not None and again.shortfall < shortfall / 2)
    if objection.ending.status is Status.CONVERGED:  # the shorter run was good enough
        return False
    before, after = (each.problem.answer(each.steps, each.ending).get("value") for each in (shorter, longer))
    return after is not None and (before is None or longer.problem.sense * (before - after) > shortfall / 2)


def ran_out_of_time(result: Result) -> bool:
    """Only then does a run depend on the machine."""
    return result.ending.status is Status.BUDGET and result.ending.message.startswith("Time ran out")


def oracle_calls(evaluations: Mapping[str, int]) -> int:
    """One call may return a value and its derivatives, so calls are as many as the answers of the commonest kind."""
    return max(evaluations.values())
