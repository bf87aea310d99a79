"""The options that say where a constant comes from, with their sliders."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from solvers.common.wording import number
from solvers.core.options import Number, Scale
from solvers.methods.lipschitz.parts.proofs import constant_of, pairs_of
from solvers.methods.lipschitz.parts.proofs.constant import Constant
from solvers.problems import Optimization


def around_proved(proved: float | None) -> Scale | None:
    """From a sixteenth of the proved constant to sixteen times it."""
    if not proved or not 1e-290 < proved < 1e290:
        return None
    stops = tuple(float(f"{proved * 2 ** (i / 6):.3g}") if i else proved for i in range(-24, 25))
    return Scale(stops, "unsafe", f"proved: {number(proved)}", "slower")


def _slope_scale(norm: float, problem: Optimization, tolerance: float, settings: Mapping[str, Any]) -> Scale | None:
    if epsilon := settings.get("epsilon"):
        return around_proved(pairs_of(problem, epsilon, norm).constant(epsilon))
    found = constant_of(problem, norm)
    return around_proved(found.value) if isinstance(found, Constant) else None


LIPSCHITZ_OPTION = Number(
    "lipschitz",
    "Lipschitz constant K",
    "A bound on the slope of f: on the 1-norm of its gradient, or for cones on rectangles on each partial derivative. "
    "With auto it is proved by interval arithmetic; with adaptive it is estimated from the values seen; a number is "
    "taken on trust.",
    "auto",
    above=0,
    below=1e150,
    words=("auto", "adaptive"),
    scale=partial(_slope_scale, math.inf),
)
LIPSCHITZ_L1_OPTION = replace(LIPSCHITZ_OPTION, scale=partial(_slope_scale, 1))
SLACK = Number(
    "epsilon",
    "Slack ε",
    "How far every cone is moved away from f. Above 0, f need only be continuous, so it may have cusps. It must be "
    "below the tolerance.",
    0,
    least=0,
)
NEARBY = Number(
    "nearby",
    "Test chords nearby",
    "The adaptive K is also held against the 2n points this far from each new one, so it overlooks fewer valleys.",
    None,
    only_with=("lipschitz", ("adaptive",)),
    above=0,
    if_empty=lambda settings: "no",
)
GROWTH = Number(
    "growth",
    "Growth γ",
    "The adaptive K starts at 1, or less if f is nearly level, and is multiplied by γ until it is γ times the "
    "steepest chord seen.",
    2.0,
    only_with=("lipschitz", ("adaptive",)),
    least=1.5,
    below=1e6,
)
