"""The sliders of a typed method: one for each name that it needs, and one for each decimal number in it."""

import re
from collections.abc import Mapping
from typing import Any

from pages.server.reading import constants_of_rule
from solvers.core.method import TypedMethod
from solvers.registry import METHODS

DECIMAL = re.compile(r"#.*|(?<![\w.^])(?P<number>(?:[0-9]*\.[0-9]+|[0-9]+(?=[eE]-[0-9]))(?:[eE][-+]?[0-9]+)?)")
SHARES = (*(k / 20 for k in range(17)), 0.85, 0.88, 0.9, 0.92, 0.94, 0.95, 0.96, 0.97, 0.98, 0.99, 0.995, 0.999)
ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8)
USUAL_SHARES = re.compile(r"beta|rho|mu|gamma|theta|mom|decay|[bmqr][0-9]*$")


def rule_constants(experiment: Mapping[str, Any]) -> list[str]:
    """Raises an InputError if the rule cannot be read."""
    method = METHODS.get(experiment.get("method", ""))
    if method is None or not any(isinstance(option, TypedMethod) for option in method.options):
        return []
    return constants_of_rule(method.name, experiment.get("options", {}))


def first_value(name: str) -> float:
    """By custom, some names are shares just below 1. Most others are step sizes."""
    return 0.9 if USUAL_SHARES.match(name) else 1e-8 if name.startswith("eps") else 0.1


def stops_around(value: float) -> list[float]:
    """For a share such as 0.9, from 0 to nearly 1; for a size, some decades. None if it is neither."""
    if not 1e-100 < value < 1e100:
        return []
    if 0.5 <= value < 1:
        return sorted({*SHARES, value, 1.0, 1.5, 2.0})
    power = int(f"{value:e}".partition("e")[2])
    return sorted({value, *(float(f"{digits}e{each}") for each in range(power - 2, power + 2) for digits in ROUND)})


def decimals_in(rule: str) -> list[re.Match[str]]:
    """Whole numbers and exponents are left alone, as they are seldom meant to be tuned."""
    return [found for found in DECIMAL.finditer(rule) if found["number"]]


def with_decimal(rule: str, place: int, value: float) -> str:
    """It stays a decimal, and so keeps its slider."""
    for found in decimals_in(rule)[place : place + 1]:
        rule = f"{rule[: found.start()]}{value!r}{rule[found.end() :]}"
    return rule
