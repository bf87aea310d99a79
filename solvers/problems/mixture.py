"""Find the azeotropes of a mixture: the compositions that boil into a vapour of the same composition.

A point is the mole fractions, then the temperature in °C.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.records import Ending, Step
from solvers.common.wording import counted, number
from solvers.problems.base import Problem
from solvers.problems.components import COMPONENTS, CREDIT, spelt_out
from solvers.problems.equations import answer_from
from solvers.problems.experiment import Experiment

PRESSURE = 760.0  # mmHg
ZERO_CELSIUS = 273.15
GAS_CONSTANT = 1.987  # cal/(mol K)
MOST_COMPONENTS = 8  # there may be a branch for each subset
LARGEST_ENERGY = 50_000.0
HOTTEST = 5000.0


@dataclass(frozen=True, kw_only=True)
class Mixture(Problem):
    antoine: Matrix  # a row (A, B, C) for each component
    volumes: Vector
    energies: Matrix
    is_named: bool  # are the constants ours, or the user's?

    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        for key in ("subject_to", "variables", "constants", "box", "start"):
            if experiment.get(key):
                raise InputError(f"{key} does not go with mixture: every composition is searched. Leave it out.")
        given = experiment["mixture"]
        if not 2 <= len(given) <= MOST_COMPONENTS:
            raise InputError(f"A mixture needs from 2 to {MOST_COMPONENTS} components; this has {len(given)}.")
        is_named = any(isinstance(entry, str) for entry in given)
        components = _looked_up(given) if is_named else given
        names = [component["name"] for component in components]
        for place, component in enumerate(components):
            _check(component, place, names)
        antoine, volumes, energies = (
            np.array([each[key] for each in components]) for key in ("antoine", "volume", "energy")
        )
        return cls(
            formulas=(),
            variables=(*names, "T"),
            constants={},
            box=_region(antoine, volumes, energies),
            start=np.append(np.eye(len(names))[0], _boiling_point(*antoine[0])),
            start_is_given=False,
            antoine=antoine,
            volumes=volumes,
            energies=energies,
            is_named=is_named,
        )

    @property
    def names(self) -> tuple[str, ...]:
        return self.variables[:-1]

    def listed(self, among: Iterable[int]) -> str:
        *others, last = (self.names[i] for i in sorted(among))
        return f"{', '.join(others)} and {last}" if others else last

    @property
    def boiling_points(self) -> Vector:
        return np.array([_boiling_point(*row) for row in self.antoine])

    @property
    def notices(self) -> list[str]:
        return [CREDIT] if self.is_named else []

    @property
    def latex(self) -> list[str]:
        return [r"x_i \, \gamma_i(x, T) \, P_i(T) = x_i \cdot 760 \, \mathrm{mmHg}"]

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        return answer_from(steps)


def _looked_up(given: list[Any]) -> list[dict[str, Any]]:
    if not all(isinstance(entry, str) for entry in given):
        raise InputError("In a mixture, give every component by its name alone, or every one with its constants.")
    names = [name.strip().lower() for name in given]
    for name in names:
        if name not in COMPONENTS:
            raise InputError(f"{unknown_name('component', name, COMPONENTS)} Or enter the constants.")
    components = spelt_out(names)
    for component in components:
        if None in component["energy"]:
            pair = f"{component['name']} with {names[component['energy'].index(None)]}"
            raise InputError(f"There are no Wilson energies here for {pair}, which do not mix. Leave one of them out.")
    return components


def _check(component: dict[str, Any], place: int, names: list[str]) -> None:
    name, energy = quoted(component["name"]), component["energy"]
    if not 0 < len(component["name"].strip()) <= 40:
        raise InputError(f"The name of component {place + 1} must have from 1 to 40 characters.")
    if names.count(component["name"]) > 1:
        raise InputError(f"The mixture lists {name} twice.")
    if len(component["antoine"]) != 3:
        raise InputError(f"antoine of {name} must be [A, B, C], not {counted(len(component['antoine']), 'number')}.")
    a, b, c = component["antoine"]
    if not (a > math.log10(PRESSURE) and b > 0 and -ZERO_CELSIUS < _boiling_point(a, b, c) < HOTTEST):
        raise InputError(
            f"With these Antoine constants {name} does not boil at 760 mmHg. They must be for "
            "log₁₀(P/mmHg) = A − B/(T + C), with T in °C."
        )
    if len(energy) != len(names):
        raise InputError(f"energy of {name} needs a number for each of the {len(names)} components, not {len(energy)}.")
    if energy[place] != 0:
        raise InputError(f"The energy of {name} with itself must be 0, not {number(energy[place])}.")
    if max(map(abs, energy)) > LARGEST_ENERGY:
        raise InputError(f"An energy of {name} is beyond {LARGEST_ENERGY:,.0f} in size. The unit is cal/mol.")


def _boiling_point(a: float, b: float, c: float, pressure: float = PRESSURE) -> float:
    room = a - math.log10(pressure)
    return b / room - c if room > 0 else math.inf


def _region(antoine: Matrix, volumes: Vector, energies: Matrix) -> Box:
    """A box that holds every azeotrope below HOTTEST.

    At an azeotrope Σ xᵢ ln(P/Pᵢ) = Σ xᵢ ln γᵢ, and by Wilson's equation that is −Σ xᵢ ln Σⱼ Λᵢⱼxⱼ, which lies between
    −ln max Λ and ln n. So some Pᵢ is at least P/n, and some Pᵢ is at most P·max Λ.
    """
    count = len(volumes)
    coldest = max(min(_boiling_point(a, b, c, PRESSURE / count) for a, b, c in antoine), 1 - ZERO_CELSIUS)
    exponents = np.maximum(-energies, 0) / (GAS_CONSTANT * (coldest + ZERO_CELSIUS))
    log_largest = float((np.log(volumes) - np.log(volumes)[:, None] + exponents).max())
    hottest = max(_boiling_point(a, b, c, PRESSURE * math.exp(min(log_largest, 600))) for a, b, c in antoine)
    return Box(
        np.append(np.zeros(count), math.floor(coldest)), np.append(np.ones(count), math.ceil(min(hottest, HOTTEST)) + 1)
    )
