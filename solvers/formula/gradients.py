"""Gradients by the chain rule, run backwards along the tape, and their limits where the rule does not apply.

At a kink, taking any active piece at each tie can go wrong: max(x, 0) - max(-x, 0) is x, yet a careless choice gives
it the slope 0 or 2. So we take the gradient at x + δd, in long floats, for a δ far below the spacing of ordinary ones
and a direction d that lies along no kink. All ties are then broken by one real point, and the result is a limit of
true gradients: a Clarke subgradient. The same limit serves at the tip of a norm, where the rule gives 0/0.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from types import SimpleNamespace
from typing import Any

import mpmath
import numpy as np
import sympy

from solvers.common.arrays import Vector
from solvers.formula import algebra
from solvers.formula.primitives import ELEMENTARY, Library, Number
from solvers.formula.tape import Tape, laid_out

_NEAR, _NEARER = 2.0**-140, 2.0**-200
_BITS = 900  # enough to see a change of order δ⁴
_TRIES = 16
_LONG_TAPE = 500  # steps


class _Tie(ArithmeticError):
    """Two pieces meet, so the chain rule does not apply."""


def subgradient(tape: Tape, varies: Sequence[bool], inputs: Sequence[float]) -> list[float]:
    """The slope in each name, at a point where the function has a value."""
    values = tape.run(math, inputs)
    with suppress(ArithmeticError, ValueError):
        slopes = chain_rule(tape, varies, math, values, stop_at_ties=True)
        if all(map(math.isfinite, slopes)):
            return slopes
    if len(tape.steps) > _LONG_TAPE:
        with suppress(ArithmeticError, ValueError):
            slopes = _term_by_term(tape, varies, values)
            if all(map(math.isfinite, slopes)):
                return slopes
    return limit_of_gradients(tape, varies, inputs)


def _term_by_term(tape: Tape, varies: Sequence[bool], values: Sequence[float]) -> list[float]:
    """Long floats are slow, so in a long sum only the terms that are at a kink get them, all at one nearby point."""
    at_kink = [False] * len(tape.names)
    for position, step in enumerate(tape.steps[len(at_kink) :], start=len(at_kink)):
        is_tied = step.primitive.is_tied if varies[position] else None
        is_tip = varies[position] and step.kind in ("sqrt", "power", "odd_power") and values[step.operands[0]] == 0
        is_corner = is_tied is not None and is_tied(values[position], *(values[i] for i in step.operands))
        at_kink.append(is_tip or is_corner or any(at_kink[i] for i in step.operands))
    terms = _terms(tape, varies, values)
    smooth = chain_rule(tape, varies, math, values, seeds={i: terms[i] for i in terms if not at_kink[i]})
    kinked = [algebra.multiply(sympy.Float(terms[i]), tape.steps[i].expression) for i in terms if at_kink[i]]
    rest, count = laid_out(algebra.add(*kinked), tape.names), len(tape.names)
    limit = limit_of_gradients(rest, rest.depends_on(sum(varies[:count])), values[:count])
    return [one + other for one, other in zip(smooth, limit, strict=True)]


def _terms(tape: Tape, varies: Sequence[bool], values: Sequence[float]) -> dict[int, float]:
    """The result as a weighted sum of steps, but for a constant."""
    weights = {tape.result: 1.0}
    for position in range(tape.result, -1, -1):
        step = tape.steps[position]
        moving = [place for place, i in enumerate(step.operands) if varies[i]] if position in weights else []
        is_scaled = (step.kind == "multiply" and len(moving) == 1) or (step.kind == "divide" and moving == [0])
        if moving and (is_scaled or step.kind in ("add", "negate")):
            weight = weights.pop(position)
            slopes = dict(step.primitive.partials(math, values[position], *(values[i] for i in step.operands)))
            for place in moving:
                weights[step.operands[place]] = weights.get(step.operands[place], 0.0) + weight * slopes[place]
    return weights


def chain_rule(
    tape: Tape,
    varies: Sequence[bool],
    m: Library,
    values: Sequence[Number],
    *,
    stop_at_ties: bool = False,
    pieces_as_in: Sequence[Number] | None = None,
    seeds: Mapping[int, float] | None = None,
) -> list[Number]:
    """The slope in each name, from the values of all steps. The active pieces may be taken from another point.

    Only steps that the result rests on get a weight, so an inactive piece cannot spoil the gradient. With `seeds`
    the slopes are those of a weighted sum of steps, in place of the result.
    """
    if values[tape.result] != values[tape.result]:
        raise ValueError("no value")
    weights: dict[int, Number] = {tape.result: 1.0} if seeds is None else dict(seeds)
    for position, primitive in reversed(tape.primitives.items()):
        if position not in weights or not varies[position]:
            continue
        places, weight = tape.steps[position].operands, weights[position]
        source = pieces_as_in if pieces_as_in and primitive.piece else values
        result, operands = source[position], tuple(map(source.__getitem__, places))
        if stop_at_ties and primitive.is_tied and primitive.is_tied(result, *operands):
            raise _Tie
        for place, slope in primitive.partials(m, result, *operands):
            if varies[operand := places[place]]:
                weights[operand] = weights.get(operand, 0.0) + weight * slope
    return [weights.get(position, 0.0) for position in range(len(tape.names))]


def limit_of_gradients(tape: Tape, varies: Sequence[bool], inputs: Sequence[float]) -> list[float]:
    """Approach from a side where the function is defined, and if possible from one where it does not jump."""
    m = long_floats()
    point = [m.mpf(value) for value in inputs]
    # Constant parts keep their values as floats, so that x - sqrt(2) is 0 where it seemed to be.
    floats = tape.run(math, inputs)
    constants = {i: m.mpf(value) for i, value in enumerate(floats) if not varies[i] and math.isfinite(value)}
    here = tape.run(m, point, constants)[tape.result]
    across_a_jump = None
    for direction in _skew_directions(len(inputs)):
        moves = [along if varies[position] else 0.0 for position, along in enumerate(direction)]
        near, nearer = (
            tape.run(m, [value + distance * move for value, move in zip(point, moves, strict=True)], constants)
            for distance in (_NEAR, _NEARER)
        )
        # A step that stands still has no slope, even under a root: take sqrt(max(x, 0)) where x < 0.
        moving = [varies[i] and near[i] != nearer[i] for i in range(len(near))]
        try:
            limit = list(map(_limit, chain_rule(tape, moving, m, near), chain_rule(tape, moving, m, nearer)))
        except (ArithmeticError, ValueError):
            continue
        if _limit(near[tape.result] - here, nearer[tape.result] - here) == 0:
            return limit
        across_a_jump = across_a_jump or limit
    return across_a_jump or [math.nan] * len(inputs)


def _limit(near: Number, nearer: Number) -> float:
    """Where a quantity is heading, from its values at two tiny distances."""
    if abs(nearer) < 0.99 * abs(near) and abs(nearer) < 1e-3:
        return 0.0
    if abs(nearer) > 1.01 * abs(near) and abs(nearer) > 10:
        return math.copysign(math.inf, nearer)
    return float(nearer)


def skew_direction(count: int, generator: np.random.Generator | None = None) -> Vector:
    """All entries rise, with no simple ratio between them. It is the same every time."""
    return -np.sort(-(generator or np.random.default_rng(0)).uniform(0.1, 1, count))


def _skew_directions(count: int) -> list[list[float]]:
    """All rising, all falling, then any."""
    generator = np.random.default_rng(0)
    sizes = skew_direction(count, generator)
    return [sizes.tolist(), (-sizes).tolist(), *generator.normal(size=(_TRIES - 2, count)).tolist()]


@cache
def long_floats(bits: int = _BITS) -> Library:
    """An mpmath of our own that, like `math`, raises where there is no real value or the numbers are absurd."""
    m = mpmath.MPContext()
    m.prec, m.trap_complex = bits, True

    def guarded(function: Any) -> Any:
        def checked(*operands: Number) -> Number:
            if not abs(operands[-1]) < 1e308:
                raise OverflowError
            result = function(*operands)
            if not (isinstance(result, m.mpf) and m.isfinite(result)):
                raise ValueError("no value")
            return result

        return checked

    functions = {"pow": m.power, "log2": lambda u: m.log(u, 2), "floor": m.floor}
    functions |= {name: getattr(m, name) for name in ELEMENTARY if name not in functions}
    return SimpleNamespace(mpf=m.mpf, pi=m.pi, **{name: guarded(function) for name, function in functions.items()})
