"""What every kind of problem has: unknowns, perhaps a box, and a start."""

from abc import ABC, abstractmethod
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
from solvers.formula import Formula, canonical_name, natural_order
from solvers.problems.experiment import Experiment
from solvers.problems.scale import Scale, measure


@dataclass(frozen=True, kw_only=True)
class Problem(ABC):
    formulas: tuple[Formula, ...]
    variables: tuple[str, ...]
    constants: dict[str, float]
    box: Box | None
    start: Vector
    start_is_given: bool
    sense: int = 1  # −1 when the user maximises
    remarks: tuple[str, ...] = ()  # notices that do not come from the formulas

    @property
    def size(self) -> int:
        return len(self.variables)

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


def shared_fields(experiment: Experiment, formulas: Sequence[Formula]) -> dict[str, Any]:
    """The fields of `Problem`, checked against one another."""
    constants = {canonical_name(name): value for name, value in experiment.get("constants", {}).items()}
    variables = _unknowns(experiment, formulas, constants)
    described = f"{counted(len(variables), 'unknown')} ({', '.join(variables)})"
    sides, start = experiment.get("box"), experiment.get("start")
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


def names_in(formulas: Sequence[Formula]) -> list[str]:
    """Every name in the formulas: those of the first one's head in its order, then the rest in natural order."""
    head = formulas[0].head or ()
    return [*head, *natural_order({name for formula in formulas for name in formula.names} - set(head))]


def _unknowns(experiment: Experiment, formulas: Sequence[Formula], constants: dict[str, float]) -> tuple[str, ...]:
    unknowns = [name for name in names_in(formulas) if name not in constants]
    if "variables" in experiment:
        listed = [canonical_name(name) for name in experiment["variables"]]
        for name in listed:
            if listed.count(name) > 1:
                raise InputError(f"variables lists {quoted(name)} twice.")
            if name in constants:
                raise InputError(f"{quoted(name)} is in both variables and constants; it can be only one.")
        if missing := [name for name in unknowns if name not in listed]:
            raise InputError(f"{', '.join(missing)} must be listed in variables, or given a value in constants.")
        unknowns = listed
    if not unknowns:
        raise InputError("The problem has no unknown. Use one, such as x; a constant function is written f(x) = 5.")
    if len(unknowns) > MOST_ITEMS:
        raise InputError(f"The problem has {len(unknowns):,} unknowns; the limit is {MOST_ITEMS}.")
    return tuple(unknowns)
