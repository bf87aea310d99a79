"""When no method is named, the default's failure is not the last word: what a practitioner would try next is tried."""

import math
from collections.abc import Callable
from itertools import product

from solvers.choice import second_try, understudies
from solvers.common.records import Status
from solvers.common.wording import counted
from solvers.core.method import Method
from solvers.core.result import Result, Timed, merit
from solvers.problems import Optimization, Problem
from solvers.problems.experiment import Experiment, has_python_function

TRIAL_STEPS = 200  # for a default choice that has an understudy


def run_default(run: Callable[..., Timed], method: Method, problem: Problem, experiment: Experiment) -> Timed:
    """`run` takes a method, and may take a budget of steps, a start and options."""
    if not (others := understudies(method, problem)):
        is_left_alone = experiment.get("options") or has_python_function(experiment)
        return run(method) if is_left_alone else _with_second_try(run, method)
    if options := set(experiment.get("options", ())):  # they tell which method is meant
        return run(next((each for each in (method, *others) if options <= {o.name for o in each.options}), method))
    return _with_understudies(run, method, others, experiment.get("max_steps"))


def _with_second_try(run: Callable[..., Timed], method: Method) -> Timed:
    """If the default fails by itself, and a usual remedy converges to something as good, that run serves."""
    first = run(method)
    tried, problem = first.result, first.result.problem
    if tried.ending.status not in (Status.STALLED, Status.DIVERGED) or not (remedy := second_try(method, problem)):
        return first
    second = run(remedy.method, **remedy.options)
    if second.result.ending.status is not Status.CONVERGED:
        return first
    if isinstance(problem, Optimization) and tried.steps and second.result.best_values[-1] > tried.best_values[-1]:
        return first
    return second.remarked(remedy.remark)


def _with_understudies(
    run: Callable[..., Timed], method: Method, others: list[Method], given_steps: int | None
) -> Timed:
    """The first method has a short trial. If it does not finish, another's answer serves, if that is as good."""
    budget = given_steps or method.max_steps
    trial = run(method, min(budget, TRIAL_STEPS))
    tried, problem = trial.result, trial.result.problem
    is_cut_short = tried.ending.status is Status.BUDGET and tried.ending.message.startswith("The budget of")
    if not (is_cut_short or tried.ending.status is Status.STALLED):
        return trial
    best = min(tried.steps, key=lambda step: merit(problem, step), default=None)
    to_match = merit(problem, best) if best else math.inf
    for other, start in product(others, (None, best.x) if best and to_match < math.inf else (None,)):
        second = run(other, start=start)
        if second.result.ending.status is Status.CONVERGED:
            slack = max(tried.tolerance, 1e-6 * problem.scale.value)
            if second.result.best_values[-1] <= to_match + slack:
                return second.remarked(_handover(tried, other, start is not None))
    goes_on = is_cut_short and budget > TRIAL_STEPS and (given_steps or not _is_too_slow(tried, budget))
    return run(method) if goes_on else trial


def _is_too_slow(tried: Result, budget: int) -> bool:
    """Would the gap still be open at the budget's end, if each doubling of the steps did as much as the last?"""
    count, bounds = len(tried.steps), [-math.inf if step.bound is None else step.bound for step in tried.steps]
    before, now = (float(tried.best_values[k]) - bounds[k] for k in (count // 2, -1))
    return 0 < now <= before < math.inf and now * (now / before) ** math.log2(budget / count) > tried.tolerance


def _handover(tried: Result, other: Method, from_its_best: bool) -> str:
    say, name, last = tried.problem.voice, tried.method.name, tried.steps[-1] if tried.steps else None
    words = f"{name} was tried first, and had not finished in {counted(len(tried.steps), 'step')}, so {other.name} ran"
    words += " from its best point." if from_its_best else "."
    if last and last.proved and last.bound is not None and tried.ending.claims_stand:
        limit = say.bound(last.bound)
        words += f" It had proved that the {say['minimum']} is at {'least' if say.sense > 0 else 'most'} {limit}."
    return f"{words} Choose {name} to go on with the proof."
