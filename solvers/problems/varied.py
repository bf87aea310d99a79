"""Follow a solution, or an optimum, as one constant moves. A point y is the unknowns, then that constant."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, cast

import numpy as np

from solvers.common.errors import InputError, quoted
from solvers.common.records import Ending, Step
from solvers.common.wording import number
from solvers.formula import Function, canonical_name, parse_constraint
from solvers.formula.errors import shortened
from solvers.formula.formula import parse_objective
from solvers.problems.base import Problem, names_in
from solvers.problems.equations import Equations, answer_from, entries_of
from solvers.problems.experiment import Experiment, problem_key
from solvers.problems.obstacles import Obstructed, fields_of, read_obstacles
from solvers.problems.optimization import Optimization
from solvers.problems.scale import Scale, measure


@dataclass(frozen=True)
class Sweep:
    name: str
    begin: float
    goal: float  # the end of the range that is made for first
    low: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low

    @property
    def ends(self) -> list[float]:
        """Those that the start is not on, the goal first."""
        return [end for end in (self.goal, self.low if self.goal == self.high else self.high) if end != self.begin]


@dataclass(frozen=True)
class Crossed(Ending):
    regions: list[tuple[float, float]]  # of the range: within each, the feasible set moves continuously
    continuity: Literal["proved", "sampled"]  # how that is known


class Quantity(NamedTuple):
    """What the user chose to draw the branch by."""

    text: str
    function: Function  # of y


@dataclass(frozen=True, kw_only=True)
class VariedEquations(Equations):
    """Its functions are of y, so its Jacobian has a last column for the constant."""

    sweep: Sweep
    quantity: Quantity | None = None

    @cached_property
    def scale(self) -> Scale:
        return measure(np.append(self.start, self.sweep.begin), None, None, self.functions)


@dataclass(frozen=True, kw_only=True)
class VariedObstructed(VariedEquations, Obstructed):
    """An obstacle may move with the constant."""

    @property
    def loads(self) -> list[list[float]]:
        return [[self.sweep.low], [self.sweep.high]]


@dataclass(frozen=True, kw_only=True)
class VariedOptimization(Problem):
    sweep: Sweep
    held: Optimization  # with the constant at its start
    joint: Optimization  # with the constant as a last unknown
    quantity: Quantity | None = None

    @cached_property
    def scale(self) -> Scale:
        return self.held.scale

    @property
    def latex(self) -> list[str]:
        return self.held.latex

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        answer: dict[str, Any] = answer_from(steps)
        answer |= {"regions": ending.regions, "continuity": ending.continuity} if isinstance(ending, Crossed) else {}
        for point in answer["special_points"]:
            point |= {key: self.sense * point[key] for key in ("value", "value_before") if key in point}
        return answer | {"value": self.sense * answer["value"]} if "value" in answer else answer


def build_varied(experiment: Experiment) -> Problem:
    key = problem_key(experiment)
    if key not in ("solve", "minimize", "maximize"):
        raise InputError(f"vary goes with solve, minimize or maximize, not with {key}.")
    constants = {canonical_name(name): value for name, value in experiment.get("constants", {}).items()}
    sweep = read_sweep(experiment["vary"], constants)
    constants.pop(sweep.name, None)
    at_start = cast(Experiment, {**experiment, "constants": constants | {sweep.name: sweep.begin}})
    held = Equations.build(at_start) if key == "solve" else Optimization.build(at_start)
    obstacles = experiment.get("subject_to", []) * (key == "solve")
    conditions = [part.formula for text in obstacles for part in parse_constraint(text, held.scope)]
    if sweep.name not in names_in([*held.formulas, *conditions]):
        raise InputError(f"The constant to vary, {quoted(sweep.name)}, is in no formula. Use it, or vary another.")
    fields = {
        name: getattr(held, name) for name in ("formulas", "variables", "box", "start", "start_is_given", "sense")
    }
    numbers = {name: value for name, value in held.constants.items() if name != sweep.name}
    fields |= {"constants": numbers, "sweep": sweep}
    names = [*held.variables, sweep.name]
    if "quantity" in experiment:
        fields["quantity"] = read_quantity(experiment["quantity"], held, names, numbers)
    if isinstance(held, Equations):
        free = VariedEquations(**fields, functions=entries_of(held.formulas, names, numbers))
        if not obstacles:
            return free
        return VariedObstructed(**fields_of(free), **read_obstacles(obstacles, free, [sweep.low, sweep.high]))
    widened = {**experiment, "constants": constants, "variables": names, "start": [*held.start, sweep.begin]}
    if held.box:
        widened["box"] = [*zip(held.box.low, held.box.high, strict=True), [sweep.low, sweep.high]]
    return VariedOptimization(**fields, held=held, joint=Optimization.build(cast(Experiment, widened)))


def read_quantity(text: str, held: Problem, names: list[str], numbers: dict[str, float]) -> Quantity:
    formula = parse_objective(text, held.scope)
    known = {*names, *numbers, *held.vectors, *(held.scope.arrays if held.scope else ())}
    if strangers := [name for name in formula.names if name not in known]:
        raise InputError(f"The quantity to draw uses {quoted(strangers[0])}, which the problem does not.")
    return Quantity(shortened(text), formula.bind(names, numbers))


def read_sweep(vary: dict[str, Any], constants: dict[str, Any]) -> Sweep:
    name, low, high = canonical_name(vary["name"]), *sorted([vary["from"], vary["to"]])
    begin = constants.get(name, vary["from"])
    if isinstance(begin, list | str):
        raise InputError(f"The constant to vary, {quoted(name)}, must be a plain number.")
    if not low <= begin <= high:
        raise InputError(
            f"The constant {quoted(name)} starts at {number(begin)}, outside the range in which it varies, "
            f"[{number(low)}, {number(high)}]."
        )
    return Sweep(name, begin, vary["from"] if begin == vary["to"] else vary["to"], low, high)
