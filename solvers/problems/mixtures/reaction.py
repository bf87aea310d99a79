"""A reaction among the components of a mixture, such as A + 2 B = C."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError, quoted, unknown_name

ARROW = re.compile(r"<[=-]*>|[=-]+>|[=⇌⇄↔→]")
TERM = re.compile(r"(\d+\.?\d*|\.\d+)\s*\*?\s*(.+)")
LARGEST_CONSTANT, LARGEST_COEFFICIENT = 1e6, 20


@dataclass(frozen=True)
class Reaction:
    nu: Vector  # for each component: below 0 for a reactant, above 0 for a product, 0 if it is inert
    constant: float  # Π(xᵢγᵢ)^νᵢ at equilibrium

    @property
    def reference(self) -> int:
        """A component k for which νₖ − ν_T·xₖ is never 0."""
        return int(np.argmin(self.nu) if self.nu.sum() > 0 else np.argmax(self.nu))

    def transformed(self, x: Matrix) -> Matrix:
        """Xᵢ = (νₖxᵢ − νᵢxₖ)/(νₖ − ν_T·xₖ), for each row: the reaction leaves these as they are."""
        nu, k = self.nu, self.reference
        return (nu[k] * x - nu * x[..., [k]]) / (nu[k] - nu.sum() * x[..., [k]])

    def is_halted_in(self, x: Vector) -> bool:
        """With a reactant and a product both absent, it can run neither way."""
        return bool((x[self.nu < 0] == 0).any() and (x[self.nu > 0] == 0).any())


def read_reaction(text: str, constant: float | None, names: Sequence[str]) -> Reaction:
    sides, nu = ARROW.split(text), np.zeros(len(names))
    if len(sides) != 2 or not all(term.strip() for side in sides for term in side.split("+")):
        raise InputError(f"A reaction has components on each side of one =, as in A + 2 B = C; found {quoted(text)}.")
    for sign, side in zip((-1, 1), sides, strict=True):
        for term in side.split("+"):
            coefficient, place = _term(term.strip(), names)
            if nu[place] * sign < 0:
                raise InputError(f"{quoted(names[place])} is on both sides of the reaction. Keep it on one.")
            nu[place] += sign * coefficient
    if constant is None:
        raise InputError("The reaction needs its equilibrium constant: give equilibrium, such as 8.")
    if not 1 / LARGEST_CONSTANT <= constant <= LARGEST_CONSTANT:
        raise InputError(f"The equilibrium constant must be from 1e-6 to 1e6, not {constant:g}.")
    return Reaction(nu, constant)


def _term(term: str, names: Sequence[str]) -> tuple[float, int]:
    """A name may itself begin with a digit, and its case matters only if two names differ in nothing else."""
    places = {name.strip().lower(): i for i, name in enumerate(names)} | {name: i for i, name in enumerate(names)}
    match = None if term.lower() in places else TERM.fullmatch(term)
    coefficient, name = (float(match[1]), match[2]) if match else (1.0, term)
    if name.lower() not in places:
        raise unknown_name("component of the reaction", name, names)
    if not 0 < coefficient <= LARGEST_COEFFICIENT:
        raise InputError(f"In the reaction, the number before {quoted(name)} must be above 0, and at most 20.")
    return coefficient, places.get(name, places[name.lower()])
