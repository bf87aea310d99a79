"""A sweep: one method, run again and again while one option, or the start, changes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.readers import read_number, read_point, read_table, read_text, read_whole
from solvers.core.method import Method, TypedMethod
from solvers.core.options import Choice, Flag, Number, Option, Scale, settle
from solvers.problems import Problem
from solvers.problems.constants import draws_constants
from solvers.problems.experiment import Experiment

START = "start"
TOLERANCE = Number("tolerance", "Tolerance", "", None, above=0)
SEED = Number("seed", "Seed", "", 0, least=0, below=2**32, whole=True)
OF_THE_RUN = {each.name: each for each in (TOLERANCE, SEED)}  # keys of the experiment, and no options of the method
SWEEP_KEYS = ("over", "from", "to", "count")
USUAL_COUNT = 25
USUAL_COUNT_ON_A_MAP = 11  # along each side
MOST_RUNS = 1000
LOG_RATIO = 30  # ends that are this many times apart are swept on a logarithmic scale


@dataclass(frozen=True)
class Sweep:
    """`ticks` holds the values along each axis of the picture: two for a map of starts, else one."""

    experiment: Experiment
    over: str
    titles: list[str]
    ticks: list[list[Any]]
    start: list[float]
    is_log: bool = False
    is_constant: bool = False  # is `over` one of the constants, and no option?

    @property
    def is_choice(self) -> bool:
        return isinstance(self.ticks[0][0], str | bool)

    @property
    def settings(self) -> list[tuple[Any, ...]]:
        return list(product(*self.ticks))

    def experiment_at(self, setting: Sequence[Any]) -> dict[str, Any]:
        if self.over == START:
            return {**self.experiment, START: [*setting, *self.start[len(setting) :]]}
        if self.over in OF_THE_RUN and not self.is_constant:
            return {**self.experiment, self.over: setting[0]}
        if self.is_constant:
            return {**self.experiment, "constants": self.experiment["constants"] | {self.over: setting[0]}}
        return {**self.experiment, "options": self.experiment.get("options", {}) | {self.over: setting[0]}}


def sweepable(method: Method, experiment: Mapping[str, Any]) -> dict[str, Option]:
    """The options that the present settings make use of."""
    settings = settle(method.options, experiment.get("options", {}))
    options = [each for each in method.options if isinstance(each, Number | Choice | Flag) and each.applies(settings)]
    numbers = experiment.get("constants", {})
    if any(isinstance(each, TypedMethod) for each in method.options):  # its constants are its options
        options += [_as_option(name, value) for name, value in numbers.items() if isinstance(value, int | float)]
    # A seed that also draws the constants would make each run another problem.
    has_seed = method.is_random and ("constants_seed" in experiment or not draws_constants(experiment))
    return {option.name: option for option in [*options, *[TOLERANCE] * method.has_tolerance, *[SEED] * has_seed]}


def _as_option(name: str, value: float) -> Number:
    """A constant of a typed method."""
    return Number(name, name, "", value, least=0 if value > 0 else -math.inf)


def check_sweep(given: object) -> dict[str, Any]:
    plan = {key: value for key, value in read_table(given, "A sweep").items() if value is not None}
    for key, value in plan.items():
        if key not in SWEEP_KEYS:
            raise unknown_name("key of a sweep", key, SWEEP_KEYS)
        (read_text if key == "over" else read_number)(value, f"The sweep's {quoted(key)}")
    return plan


def plan_sweep(experiment: Experiment, problem: Problem, method: Method, given: object) -> Sweep:
    plan = check_sweep(given)
    over, start = plan.get("over", START), problem.start.tolist()
    if over == START:
        return Sweep(experiment, over, *_starts(experiment, problem, plan), start)
    options = sweepable(method, experiment)
    if over not in options:
        raise unknown_name("setting to sweep", over, [*options, START])
    option = options[over]
    if not isinstance(option, Number):
        choices: list[Any] = list(option.choices) if isinstance(option, Choice) else [False, True]
        return Sweep(experiment, over, [option.label], [choices], start)
    usual = usual_range(option, method, experiment, method.scale_of(option, problem, experiment))
    low, high = (float(option.check(plan.get(end, value))) for end, value in zip(("from", "to"), usual, strict=True))
    if low >= high:
        raise InputError(f"A sweep must go from a lower value to a higher one, not from {low:g} to {high:g}.")
    read_point([low, high], "a sweep's range")
    count = read_whole(plan.get("count", USUAL_COUNT), "The number of runs", 2, MOST_RUNS)
    is_log = low > 0 and high >= LOG_RATIO * low
    values = _rounded((np.geomspace if is_log else np.linspace)(low, high, count), option.whole)
    return Sweep(experiment, over, [option.label], [values], start, is_log, _is_constant(option, method))


def sweep_of_values(experiment: Experiment, problem: Problem, method: Method, over: str, values: list[Any]) -> Sweep:
    """Over exactly these values of an option or a constant."""
    options = {each.name: each for each in method.options} | sweepable(method, experiment)
    if over not in options:
        raise unknown_name("setting to give values for", over, options)
    option, plain = options[over], [each.item() if isinstance(each, np.generic) else each for each in values]
    if not plain:
        raise InputError("A sweep needs at least one value.")
    ticks = [option.check(each) for each in plain]
    if not isinstance(ticks[0], str | bool):
        ticks = sorted(set(ticks), key=lambda each: read_number(each, "Each value of a sweep"))
    is_log = not isinstance(ticks[0], str | bool) and 0 < LOG_RATIO * ticks[0] <= ticks[-1]
    return Sweep(
        experiment, over, [option.label], [ticks], problem.start.tolist(), is_log, _is_constant(option, method)
    )


def _is_constant(option: Option, method: Method) -> bool:
    return option not in (*method.options, *OF_THE_RUN.values())


def usual_range(
    option: Number, method: Method, experiment: Mapping[str, Any], scale: Scale | None
) -> tuple[float, float]:
    """That of the option's slider; or all of a narrow range but its ends; or some decades around the present value."""
    if scale:
        return scale.stops[0], scale.stops[-1]
    if option is SEED:
        return 0, USUAL_COUNT - 1
    if option is TOLERANCE:
        return experiment.get("tolerance", method.tolerance), max(0.1, 100 * experiment.get("tolerance", 0))
    present = experiment.get("options", {}).get(option.name, option.default)
    present = present if isinstance(present, int | float) else 1.0
    floor = max(option.above, option.least)
    if option.whole:
        low = math.floor(max(floor, present - 20)) + 1
        return low, min(option.below - 1, max(2 * present, low + 20))
    if math.isfinite(floor):
        excess, room = (present - floor) or 1.0, option.below - floor
        if room < 32 * excess:
            return floor + 0.04 * room, floor + 0.96 * room
        return floor + excess / 30, floor + excess * 30
    reach = max(abs(present), 1.0)
    return present - reach, min(present + reach, (present + option.below) / 2)


def _starts(experiment: Experiment, problem: Problem, plan: dict[str, Any]) -> tuple[list[str], list[list[float]]]:
    """The centres of equal cells of the box, along its first one or two unknowns."""
    if "cluster" in experiment or "mixture" in experiment or not problem.start.size:
        raise InputError("This kind of problem has no start to sweep. Choose an option, if the method has one.")
    sides = min(problem.size, 2)
    usual, most = (USUAL_COUNT, MOST_RUNS) if sides == 1 else (USUAL_COUNT_ON_A_MAP, math.isqrt(MOST_RUNS))
    count = read_whole(plan.get("count", usual), "The number of starts along a side", 2, most)
    reach = np.maximum(1.5 * abs(problem.start[:sides]).max(), 1.0) * np.ones(problem.size)
    low, high = (problem.box.low, problem.box.high) if problem.box else (-reach, reach)
    shares = (np.arange(count) + 0.5) / count
    titles = [f"start: {name}" for name in problem.variables[:sides]]
    return titles, [_rounded(low[i] + shares * (high[i] - low[i])) for i in range(sides)]


def _rounded(values: Any, whole: bool = False) -> list[float]:
    """To the fewest digits that keep them evenly spaced, so that a run opens with a number fit to read."""
    if whole:
        return sorted({round(value) for value in values.tolist()})
    gaps = np.gradient(values)
    inner = [
        round(v, 2 - math.floor(math.log10(g))) if g > 0 else v for v, g in zip(values.tolist(), gaps, strict=True)
    ]
    return [min(max(value, float(values[0])), float(values[-1])) for value in inner]
