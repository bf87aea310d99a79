"""The unknowns that must be whole numbers."""

import math
from collections.abc import Sequence

from solvers.common.errors import InputError, quoted
from solvers.common.wording import number
from solvers.formula import canonical_name, name_latex
from solvers.formula.names import array_latex
from solvers.problems.base import Problem, unknowns_listed

LARGEST = 2.0**52


def whole_places(names: Sequence[str], problem: Problem) -> tuple[int, ...]:
    """Their places in x. A vector's name serves all its entries."""
    known = {name: [place] for place, name in enumerate(problem.variables)} | problem.vectors
    for name in names:
        if canonical_name(name) not in known:
            listed = unknowns_listed(problem.variables, problem.scope)
            raise InputError(f"integer lists {quoted(name)}, which is not an unknown. The problem has {listed}.")
    places = sorted({place for name in names for place in known[canonical_name(name)]})
    if box := problem.box:
        for place in places:
            _check_side(problem.variables[place], box.low[place], box.high[place])
    return tuple(places)


def _check_side(name: str, low: float, high: float) -> None:
    side = f"{name} must be whole, but its side of the box, [{number(low)}, {number(high)}],"
    if math.ceil(low) > high:
        raise InputError(f"{side} holds no whole number.")
    if max(-low, high) > LARGEST:
        raise InputError(f"{side} goes beyond {number(LARGEST, 2)}, where a computer's numbers skip whole ones.")


def whole_latex(problem: Problem) -> list[str]:
    """A line that names them, if there are any."""
    vectors = {name: places for name, places in problem.vectors.items() if set(places) <= set(problem.integer)}
    owners = {place: array_latex(name) for name, places in vectors.items() for place in places}
    names = dict.fromkeys(owners.get(place) or name_latex(problem.variables[place]) for place in problem.integer)
    return [", ".join(names) + r" \text{ whole}"] * bool(names)
