"""Find the azeotropes of a mixture: the compositions that boil into a vapour of the same composition.

A point is the mole fractions, then the temperature in °C.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.records import Ending, Step
from solvers.common.wording import counted, listed, number
from solvers.problems.base import Problem
from solvers.problems.equations import answer_from
from solvers.problems.experiment import Experiment
from solvers.problems.mixtures.components import ACTIVITIES, COMPONENTS, CREDIT, PAIRS, spelt_out
from solvers.problems.mixtures.reaction import Reaction, read_reaction

PRESSURE = 760.0  # mmHg
ZERO_CELSIUS = 273.15
GAS_CONSTANT = 1.987  # cal/(mol K)
MOST_COMPONENTS = 8  # there may be a branch for each subset
# For each constant of a pair: its name, its largest size, and a hint at its unit.
LIMITS = {
    "energy": ("Wilson energy", 50_000, "The unit is cal/mol."),
    "nrtl": ("NRTL energy", 50_000, "The unit is cal/mol."),
    "alpha": ("NRTL α", 2, "It is usually from 0.2 to 0.5."),
    "margules": ("Margules constant", 20, "It has no unit: it is ln γ of a trace of one component in the other."),
}
HOTTEST = 5000.0


@dataclass(frozen=True, kw_only=True)
class Mixture(Problem):
    antoine: Matrix  # a row (A, B, C) for each component
    activity: str  # the model of the liquid
    liquid: dict[str, Matrix]  # that model's constants, by their keys
    reaction: Reaction | None
    is_named: bool  # are the constants ours, or the user's?

    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        for key in ("subject_to", "variables", "constants", "box", "start"):
            if experiment.get(key):
                raise InputError(f"{key} does not go with mixture: every composition is searched. Leave it out.")
        given = experiment["mixture"]
        if not 2 <= len(given) <= MOST_COMPONENTS:
            raise InputError(f"A mixture needs from 2 to {MOST_COMPONENTS} components; this has {len(given)}.")
        if (activity := experiment.get("activity", "wilson").strip().lower()) not in ACTIVITIES:
            raise unknown_name("activity", activity, ACTIVITIES)
        is_named = any(isinstance(entry, str) for entry in given)
        components = _looked_up(given, activity) if is_named else given
        names = [component["name"] for component in components]
        for place, component in enumerate(components):
            _check(component, place, names)
        antoine = np.array([each["antoine"] for each in components])
        liquid = {key: _gathered(components, key) for key in ACTIVITIES[activity].keys}
        text = experiment.get("reaction", "").strip()
        return cls(
            formulas=(),
            variables=(*names, "T"),
            constants={},
            box=_region(antoine, activity, liquid),
            start=np.append(np.eye(len(names))[0], _boiling_point(*antoine[0])),
            start_is_given=False,
            antoine=antoine,
            activity=activity,
            liquid=liquid,
            reaction=read_reaction(text, experiment.get("equilibrium"), names) if text else None,
            is_named=is_named,
        )

    @property
    def names(self) -> tuple[str, ...]:
        return self.variables[:-1]

    @property
    def can_split(self) -> bool:
        return ACTIVITIES[self.activity].can_split

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("reactive-azeotropes",) if self.reaction else ("heterogeneous-azeotropes",) * self.can_split

    def of(self, among: Iterable[int]) -> Self:
        """Some of the components alone, for their equilibrium: the box and the start are not narrowed."""
        kept = list(among)
        liquid = {key: table[np.ix_(*[kept] * table.ndim)] for key, table in self.liquid.items()}
        variables = (*(self.names[i] for i in kept), "T")
        return replace(self, variables=variables, antoine=self.antoine[kept], liquid=liquid, reaction=None)

    def described(self, x: Vector) -> str:
        """35.0% acetone, 65.0% chloroform."""
        return ", ".join(f"{share:.1%} {name}" for share, name in zip(x, self.names, strict=False) if share > 0)

    def listed(self, among: Iterable[int]) -> str:
        return listed([self.names[i] for i in sorted(among)], most=len(self.names))

    @cached_property
    def boiling_points(self) -> Vector:
        return np.array([_boiling_point(*row) for row in self.antoine])

    @property
    def notices(self) -> list[str]:
        return [CREDIT] if self.is_named else []

    @property
    def latex(self) -> list[str]:
        if self.reaction:
            constant = f"{self.reaction.constant:g}".replace("e", r"\mathrm{e}")
            boiling = r"x_i \, \gamma_i \, P_i(T) = y_i \cdot 760 \, \mathrm{mmHg}"
            return [boiling, r"X(x) = X(y)", rf"\prod (x_i \gamma_i)^{{\nu_i}} = {constant}"]
        return [r"x_i \, \gamma_i(x, T) \, P_i(T) = x_i \cdot 760 \, \mathrm{mmHg}"]

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        answer = answer_from(steps)
        details = [each for step in steps for each in step.report().get("azeotropes", ())]
        rejected = [point for step in steps for point in getattr(step, "rejected", ())]
        return answer | ({"azeotropes": details} if details else {}) | ({"rejected": rejected} if rejected else {})


def no_reaction(problem: Problem) -> str | None:
    return "takes no reaction" if isinstance(problem, Mixture) and problem.reaction else None


def a_reaction(problem: Mixture) -> str | None:
    return None if problem.reaction else "needs a reaction among the components, such as A + B = C"


def _looked_up(given: list[Any], activity: str) -> list[dict[str, Any]]:
    if not all(isinstance(entry, str) for entry in given):
        raise InputError("In a mixture, give every component by its name alone, or every one with its constants.")
    names = [name.strip().lower() for name in given]
    for name in names:
        if name not in COMPONENTS:
            raise InputError(f"{unknown_name('component', name, COMPONENTS)} Or enter the constants.")
    components, model = spelt_out(names, activity), ACTIVITIES[activity]
    for component, key in product(components, PAIRS.keys() & model.keys):
        if None in component[key]:
            pair = f"{component['name']} with {names[component[key].index(None)]}"
            what = "Wilson energies" if activity == "wilson" else f"{model.title} constants"
            raise InputError(f"There are no {what} here for {pair}. Enter them, or choose another model.")
    return components


def _check(component: dict[str, Any], place: int, names: list[str]) -> None:
    name = quoted(component["name"])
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


def _gathered(components: list[dict[str, Any]], key: str) -> Matrix:
    """One constant of the model, for every component or every pair."""
    names = [quoted(each["name"]) for each in components]
    for place, (name, component) in enumerate(zip(names, components, strict=True)):
        if key not in component:
            raise InputError(f"In component {place + 1}, {quoted(key)} is missing. This model of the liquid needs it.")
        if key in PAIRS:
            row, (what, largest, unit) = component[key], LIMITS[key]
            if len(row) != len(names):
                raise InputError(
                    f"{key} of {name} needs a number for each of the {len(names)} components, not {len(row)}."
                )
            if None in row:
                raise InputError(f"The {what} of {name} with {names[row.index(None)]} is missing. Enter it.")
            if row[place] != 0:
                raise InputError(f"The {what} of {name} with itself must be 0, not {number(row[place])}.")
            if max(map(abs, row)) > largest:
                raise InputError(f"A {what} of {name} is beyond {largest:,} in size. {unit}")
    table = np.array([each[key] for each in components])
    for i, j in np.argwhere(table != table.T) if key == "alpha" else ():
        raise InputError(f"The NRTL α of {names[i]} with {names[j]} must be the same both ways.")
    return table


def _boiling_point(a: float, b: float, c: float, pressure: float = PRESSURE) -> float:
    room = a - math.log10(pressure)
    return b / room - c if room > 0 else math.inf


def _region(antoine: Matrix, activity: str, liquid: dict[str, Matrix]) -> Box:
    """A box that holds every liquid that boils below HOTTEST, and does not split.

    There Σ xᵢγᵢPᵢ = P. Each xᵢγᵢ is at most 1, so some Pᵢ is at least P/n. By Jensen's inequality, some Pᵢ is at most
    P·exp(−Σ xᵢ ln γᵢ), and each model has a floor under that sum.
    """
    count = len(antoine)
    lowest = PRESSURE / count / (2 if ACTIVITIES[activity].can_split else 1)  # with room for those that do split
    if activity == "margules":  # at a solution, Σ xᵢ ln(P/Pᵢ) = Σ xᵢ ln γᵢ, which has a ceiling
        lowest = min(lowest, 0.9 * PRESSURE * math.exp(-liquid["margules"].max() * (1 - 1 / count) / 2))
    coldest = max(min(_boiling_point(a, b, c, lowest) for a, b, c in antoine), 1 - ZERO_CELSIUS)
    heat, floor = GAS_CONSTANT * (coldest + ZERO_CELSIUS), 0.0
    if activity == "wilson":  # −ln max Λ
        sizes = np.log(liquid["volume"])
        floor = -(sizes - sizes[:, None] + np.maximum(-liquid["energy"], 0) / heat).max()
    elif activity == "nrtl":  # the sum is a mean of the τ
        floor = liquid["nrtl"].min() / heat
    elif activity == "margules":
        floor = liquid["margules"].min() / 2
    hottest = max(_boiling_point(a, b, c, PRESSURE * math.exp(min(-floor, 600))) for a, b, c in antoine)
    return Box(
        np.append(np.zeros(count), math.floor(coldest)), np.append(np.ones(count), math.ceil(min(hottest, HOTTEST)) + 1)
    )
