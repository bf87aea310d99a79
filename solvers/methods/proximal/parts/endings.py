"""Why a run ends. The checks stand here, round the methods' loops."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import wraps
from typing import Any

from solvers.common.records import Ending, Halt, Status, Steps
from solvers.common.wording import number
from solvers.core.method import Task
from solvers.formula.convexity import prove_convex
from solvers.methods.proximal.parts.steps import GradientStep, TestedStep
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.reach import has_run_away, search_for_no_minimum, unbounded
from solvers.numerics.split import split_of
from solvers.problems import Optimization

Loop = Callable[..., Iterator[TestedStep]]


def is_proved_convex(problem: Optimization) -> bool:
    feasible = FeasibleSet(problem)
    return prove_convex(problem.objective, feasible.hull) and feasible.is_proved_convex()


def with_ending(test: str) -> Callable[[Loop], Callable[..., Steps[TestedStep]]]:
    """For a loop that returns when its `test` passes. The run also ends if it flies off."""

    def decorate(loop: Loop) -> Callable[..., Steps[TestedStep]]:
        @wraps(loop)
        def run(task: Task[Optimization], **options: Any) -> Steps[TestedStep]:
            problem, steps = task.problem, list[TestedStep]()
            try:
                for step in loop(task, **options):
                    steps.append(step)
                    yield step
                    if has_run_away(problem, step.x):
                        is_lower = step.value < steps[0].value
                        return unbounded(problem, step.x, step.value) if is_lower else _flew_off(steps)
            except Halt as halt:
                with task.oracle.uncounted():
                    return _explained(problem, steps, halt.ending)
            with task.oracle.uncounted():
                return _at_rest(problem, steps, test)

        return run

    return decorate


def _too_long(steps: list[TestedStep]) -> str:
    """A sentence, if the descent lemma failed lately."""
    return next((step.advice for step in steps[-10:] if isinstance(step, GradientStep) and step.advice), "")


def _flew_off(steps: list[TestedStep]) -> Ending:
    return Ending(Status.DIVERGED, f"Each step overshoots by more than the last.{_too_long(steps)}")


def _explained(problem: Optimization, steps: list[TestedStep], ending: Ending) -> Ending:
    if ending.status is not Status.BUDGET:
        return replace(ending, message=ending.message + _too_long(steps))
    if type(ending) is not Ending or not steps:
        return ending
    if steps[-1].value < steps[0].value and (found := search_for_no_minimum(problem)):
        return replace(found, message=f"A separate check with longer steps finds that {found.message}")
    split = split_of(problem.objective)
    if any(isinstance(step, GradientStep) and not step.remark for step in steps[:1]) and (
        split.obstacle or split.pieces
    ):
        message = f"{ending.message} f has kinks, where its gradient need not shrink, and this method assumes none."
        return replace(ending, message=message, instead="proximal-bundle" if split.obstacle else "proximal-gradient")
    return replace(ending, message=ending.message + _too_long(steps))


def _at_rest(problem: Optimization, steps: list[TestedStep], test: str) -> Ending:
    say, last, best = problem.voice, steps[-1], min(step.value for step in steps)
    slope = next((step.slope for step in steps[::-1] if step.slope is not None), math.nan)
    passed = f"{test} is {number(slope, 2)}, within the tolerance"
    if is_proved_convex(problem):
        return Ending(Status.CONVERGED, f"{passed}, and f is proved {say['convex']}, so this is a {say['minimum']}.")
    if last.value > best + 1e-4 * (problem.scale.value + abs(best)):
        return Ending(Status.STALLED, f"{passed}, but an earlier point was better. Start again from there.")
    claim = f"a {say['minimum']} if f is {say['convex']}, but otherwise perhaps only a local one"
    return Ending(Status.CONVERGED, f"{passed}. The point is stationary: {claim}.")
