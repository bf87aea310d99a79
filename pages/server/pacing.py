"""A run and its drawing, fitted together into the time that a page allows. Fewer steps are better than none."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from pages.server.pool.limits import MOST_SECONDS, out_of_time
from pages.server.pool.stopwatch import Overtime, Stopwatch
from pages.server.titles import titled
from plots.verdicts import verdict_of
from solvers.common.records import Ending, Halt, Status
from solvers.common.wording import counted
from solvers.compare.entries import Entry
from solvers.compare.race import Race, run_race
from solvers.core.result import Result, Timed
from solvers.driver import run_timed

MOST_STEPS = 20_000
# Readings of the stopwatch, in seconds.
RACE_ENDS = 2.5
RUN_ENDS = 3.5  # between two steps; and sooner, the more steps there are to draw
STEP_ENDS = 4.5  # within a step
DRAWING_ENDS = 5.8
LEAST_TO_DRAW = 1e-4  # seconds for each step
SAMPLE = 1000  # steps that are drawn first, to learn how many there is time for

OUT_OF_TIME = Ending(
    Status.BUDGET,
    f"Time ran out before the method's own test passed: a page has {MOST_SECONDS:g} s to run it and draw it. "
    "Loosen the tolerance, or use minorant run, which allows more.",
)
Drawing = TypeVar("Drawing")


def capped(experiment: Mapping[str, Any], seconds: float = MOST_SECONDS) -> Any:
    limits = {"max_seconds": min(experiment.get("max_seconds", seconds), seconds)}
    if "max_steps" in experiment:
        limits["max_steps"] = min(experiment["max_steps"], MOST_STEPS)
    return {**experiment, **limits}


def drawn_run(
    experiment: Mapping[str, Any], draw: Callable[[Result], Drawing], spent: float = 0.0
) -> tuple[Drawing, Result]:
    """With the result as it was drawn. `spent` seconds of the page's time are gone already."""
    stopwatch, steps = Stopwatch(spent), 0

    def pace(problem: object, step: object) -> bool:
        nonlocal steps
        steps += 1
        if stopwatch.seconds + steps * LEAST_TO_DRAW > RUN_ENDS:
            raise Halt(OUT_OF_TIME)
        return False

    run = _halted(stopwatch, lambda: run_timed(capped(experiment), pace))
    if run.result.ending is OUT_OF_TIME and not run.result.steps:
        raise out_of_time()

    def draw_first(count: int) -> tuple[Drawing, Result]:
        result = _first_steps(run, count).result
        message = titled(result.ending.message, result.method.name)
        result = replace(result, ending=replace(result.ending, message=message))
        return draw(result), result

    return _most_in_time(stopwatch, draw_first, len(run.result.steps))


def drawn_race(
    experiment: Mapping[str, Any], entries: Sequence[Entry], draw: Callable[[Race], Drawing], spent: float = 0.0
) -> tuple[Drawing, Race]:
    """With the race as it was drawn."""
    stopwatch, entries = Stopwatch(spent), [{key: capped(entry)[key] for key in entry} for entry in entries]
    race = _halted(stopwatch, lambda: run_race(capped(experiment), entries, shared_seconds=RACE_ENDS - spent / 2))

    def draw_first(count: int) -> tuple[Drawing, Race]:
        runners = [replace(each, run=each.run and _first_steps(each.run, count)) for each in race.runners]
        return draw(shortened := replace(race, runners=runners)), shortened

    return _most_in_time(stopwatch, draw_first, max(len(run.result.steps) for run in race.runs))


def _halted(stopwatch: Stopwatch, run: Callable[[], Drawing]) -> Drawing:
    """A Halt within a step ends the run, and keeps its steps. Before the first step there is nothing to keep."""
    try:
        with stopwatch.until(STEP_ENDS, Halt(OUT_OF_TIME)):
            return run()
    except Halt:
        raise out_of_time() from None


def _most_in_time(stopwatch: Stopwatch, draw_first: Callable[[int], Drawing], steps: int) -> Drawing:
    count, began = steps if steps <= 2 * SAMPLE else SAMPLE, stopwatch.seconds
    try:
        with stopwatch.until(MOST_SECONDS):
            drawing = draw_first(count)
    except Overtime:
        return draw_first(max(count // 10, 1))
    if count < steps:
        # It errs on the safe side, since part of the sample's time went on the backdrop, which does not grow.
        affordable = count * (DRAWING_ENDS - stopwatch.seconds) / max(stopwatch.seconds - began, 1e-3)
        with suppress(Overtime), stopwatch.until(DRAWING_ENDS):
            if affordable > count:
                drawing = draw_first(steps if affordable >= steps else 100 * int(affordable / 100))
    return drawing


def _first_steps(run: Timed, count: int) -> Timed:
    whole = run.result
    if count >= len(whole.steps):
        return run
    message = (
        f"The {MOST_SECONDS:g} s that a page has were enough to draw only {count:,} of this run's "
        f"{counted(len(whole.steps), 'step')}. The whole run's verdict is “{verdict_of(whole.ending)}”; "
        "minorant run gives all its steps."
    )
    evaluations = {kind: min(calls, run.calls[count - 1]) for kind, calls in whole.evaluations.items()}
    result = replace(whole, steps=whole.steps[:count], ending=Ending(Status.BUDGET, message), evaluations=evaluations)
    return Timed(result, run.calls[:count], run.seconds)
