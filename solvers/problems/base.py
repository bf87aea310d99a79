"""What every kind of problem has: unknowns, perhaps a box, and a start."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.errors import InputError, quoted
from solvers.common.readers import MOST_ITEMS
from solvers.common.records import Ending, Step
from solvers.common.wording import Voice, counted
from solvers.formula import Formula, canonical_name, name_latex, natural_order
from solvers.formula.arrays.scope import Scope
from solvers.formula.limits import MAX_UNKNOWNS
from solvers.formula.names import array_latex
from solvers.problems.constants import numbers_of
from solvers.problems.experiment import Experiment
from solvers.problems.scale import Scale, measure


@dataclass(frozen=True, kw_only=True)
class Problem(ABC):
    formulas: tuple[Formula, ...]
    variables: tuple[str, ...]
    constants: dict[str, float]  # the numbers; arrays are in `scope`
    box: Box | None
    start: Vector
    start_is_given: bool
    integer: tuple[int, ...] = ()  # the places in x of the unknowns that must be whole
    sense: int = 1  # −1 when the user maximises
    remarks: tuple[str, ...] = ()  # notices that do not come from the formulas
    calls_per_slope: int = 0  # of a Python function, if its slopes are differences

    @property
    def size(self) -> int:
        return len(self.variables)

    @property
    def scope(self) -> Scope | None:
        return self.formulas[0].scope if self.formulas else None

    @cached_property
    def vectors(self) -> dict[str, list[int]]:
        """The places in x of each unknown vector's entries."""
        if not (scope := self.scope):
            return {}
        places = {name: place for place, name in enumerate(self.variables)}
        used = [name for name in scope.vectors if scope.entries_of(name)[0] in places]
        return {name: [places[entry] for entry in scope.entries_of(name)] for name in used}

    @property
    def arguments_latex(self) -> str:
        """The unknowns, with each vector by its own name."""
        owners = {place: array_latex(name) for name, places in self.vectors.items() for place in places}
        return ", ".join(dict.fromkeys(owners.get(k) or name_latex(name) for k, name in enumerate(self.variables)))

    @property
    def sizes_latex(self) -> list[str]:
        """A line with the shape of each array, if there are any."""
        arrays, used = self.scope.arrays if self.scope else {}, {name for each in self.formulas for name in each.names}
        shapes = {name: (len(places),) for name, places in self.vectors.items()}
        listed = [*shapes.items(), *((name, array.shape) for name, array in arrays.items() if name in used)]
        spaces = [(array_latex(name), r" \times ".join(map(str, shape))) for name, shape in listed]
        return [r",\; ".join(rf"{name} \in \mathbb{{R}}^{{{sides}}}" for name, sides in spaces)] * bool(listed)

    @cached_property
    def scale(self) -> Scale:
        return measure(self.start, self.box, None, ())

    @property
    def voice(self) -> Voice:
        return Voice(self.sense)

    @property
    def notices(self) -> list[str]:
        """What the user should know of how the problem was understood."""
        of_formulas = (notice for formula in self.formulas for notice in formula.notices)
        return list(dict.fromkeys([*of_formulas, *self.remarks]))

    @property
    def guests(self) -> tuple[str, ...]:
        """Methods that were written for another kind of problem, but can take this one."""
        return ()

    def objection_to(self, method: str) -> str:
        """Why a method that is neither made for this problem nor its guest cannot take it."""
        return "is for another kind of problem"

    @property
    def preferred(self) -> tuple[str, ...]:
        """The methods to try first when none is named."""
        return ()

    @property
    @abstractmethod
    def latex(self) -> list[str]:
        """The problem as it was understood, a line each."""

    @abstractmethod
    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        """The keys `x` and `value` of the result, and any others that this kind of problem fills."""


def best_and_bound(sense: int, best: Step | None, last: Step | None) -> dict[str, Any]:
    """The answer of a search for an optimum, in the user's sense. `last` is the step whose bound stands, if any."""
    answer: dict[str, Any] = {} if best is None else {"x": best.x, "value": sense * best.value}
    if last is not None and last.bound is not None:
        answer |= {"bound": sense * last.bound, "bound_kind": "proved" if last.proved else "assumed"}
    return answer


def shared_fields(experiment: Experiment, formulas: Sequence[Formula]) -> dict[str, Any]:
    """The fields of `Problem`, checked against one another."""
    scope = formulas[0].scope
    constants = dict(scope.numbers) if scope else numbers_of(experiment)
    variables = _unknowns(experiment, formulas, scope or Scope(constants))
    described = unknowns_listed(variables, scope)
    sides, start = experiment.get("box"), experiment.get("start")
    if scope and len(variables) in scope.vectors.values():  # the one unknown is a vector
        sides = sides * len(variables) if sides and len(sides) == 1 else sides
        start = start * len(variables) if start and len(start) == 1 else start
    if sides is not None and len(sides) != len(variables):
        raise InputError(f"The box has {counted(len(sides), 'side')}, but the problem has {described}.")
    if start is not None and len(start) != len(variables):
        raise InputError(f"The start has {counted(len(start), 'number')}, but the problem has {described}.")
    box = None if sides is None else Box(*np.array(sides).T)
    # Ones, not zeros: 0 is so often the answer, a pole, or the edge of a domain.
    usual_start = np.ones(len(variables)) if box is None else box.centre
    return {
        "formulas": tuple(formula.among([*variables, *constants]) for formula in formulas),
        "variables": variables,
        "constants": constants,
        "box": box,
        "start": usual_start if start is None else np.array(start),
        "start_is_given": start is not None,
    }


def unknowns_listed(variables: Sequence[str], scope: Scope | None) -> str:
    """21 unknowns (t, x1 … x20)."""
    listed = ", ".join(variables)
    for name in scope.vectors if scope else ():
        entries = scope.entries_of(name) if scope else ()
        listed = listed.replace(", ".join(entries), f"{entries[0]} … {entries[-1]}") if entries[2:] else listed
    return f"{counted(len(variables), 'unknown')} ({listed})"


def names_in(formulas: Sequence[Formula]) -> list[str]:
    """Every name in the formulas: those of the first one's head in its order, then the rest in natural order."""
    head = formulas[0].head or ()
    return [*head, *natural_order({name for formula in formulas for name in formula.names} - set(head))]


def _unknowns(experiment: Experiment, formulas: Sequence[Formula], scope: Scope) -> tuple[str, ...]:
    constants, most = {*scope.numbers, *scope.arrays}, MAX_UNKNOWNS if scope.vectors else MOST_ITEMS
    names = [name for name in names_in(formulas) if name not in constants]
    unknowns = [entry for name in names for entry in scope.entries_of(name)]
    if clash := constants.intersection(unknowns):
        raise InputError(f"{quoted(min(clash))} is a constant, and also an entry of an unknown vector. Rename it.")
    if "variables" in experiment:
        listed = [entry for name in experiment["variables"] for entry in scope.entries_of(canonical_name(name))]
        for name, count in Counter(listed).items():
            if count > 1:
                raise InputError(f"variables lists {quoted(name)} twice.")
            if name in constants:
                raise InputError(f"{quoted(name)} is in both variables and constants; it can be only one.")
        if missing := [name for name in names if not set(listed).issuperset(scope.entries_of(name))]:
            raise InputError(f"{', '.join(missing)} must be listed in variables, or given a value in constants.")
        unknowns = listed
    if not unknowns:
        raise InputError("The problem has no unknown. Use one, such as x; a constant function is written f(x) = 5.")
    if len(unknowns) > most:
        raise InputError(f"The problem has {len(unknowns):,} unknowns; the limit is {most:,}.")
    for name in scope.vectors.keys() - {*names, *map(canonical_name, experiment.get("variables", ()))}:
        if scope.entries_of(name)[0] not in unknowns:
            raise InputError(f"shapes gives a size to {quoted(name)}, which is in no formula.")
    return tuple(unknowns)
