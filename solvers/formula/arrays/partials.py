"""The first and second derivatives of one step in its operands, entry by entry."""

from collections.abc import Sequence
from types import SimpleNamespace

import numpy as np

from solvers.formula.primitives import ELEMENTARY, Number, array_function

SWITCHES = ("less", "equal", "floor")
_NUMPY = SimpleNamespace(pi=np.pi, **{name: array_function(name) for name in ELEMENTARY})


class Tie(ArithmeticError):
    """Two pieces meet, and nothing says which to take."""


def partials(kind: str, result: Number, at: Sequence[Number], leans: Sequence[Number] | None) -> Sequence[Number]:
    """At a tie the piece is taken that leads when the operands move as they `lean`."""
    u, v = at[0], at[-1]
    match kind:
        case "add" | "total":
            return [1.0] * len(at)
        case "negate":
            return [-1.0]
        case "multiply":
            return [v, u]
        case "divide":
            return [1 / v, -result / v]
        case "power":
            return [np.where(v == 0, 0.0, v * u ** (v - 1)), np.where((u == 0) & (v > 0), 0.0, result * np.log(u))]
        case "odd_power":
            return [v * np.abs(u) ** (v - 1), 0.0]
        case "abs":
            side: Number = u if u.all() else np.where(u == 0, _needed(leans)[0], u)
            return [np.where(side < 0, -1.0, 1.0)]
        case "length":
            if result.all():
                return [u / result]
            way = _needed(leans)[0] + 0 * u
            return [way / (np.linalg.norm(way) or 1.0)]
        case "largest":
            leads = u == result
            if np.count_nonzero(leads) > 1:
                leads = np.arange(len(u)) == np.where(leads, _needed(leans)[0], -np.inf).argmax()
            return [leads]
        case "max" | "min":
            return _leaders(np.array([each == result for each in at]), leans, 1 if kind == "max" else -1)
        case "choose":
            return [0.0, u == 1, u == 0]
        case "less" | "equal" | "floor":
            if np.any(u == (result if kind == "floor" else v)):
                _needed(leans)
            return [0.0] * len(at)
    return [ELEMENTARY[kind].slope(_NUMPY, u)]


def _needed(leans: Sequence[Number] | None) -> Sequence[Number]:
    if leans is None:
        raise Tie
    return leans


def _leaders(is_active: Number, leans: Sequence[Number] | None, sign: int) -> list[Number]:
    if is_active.sum(axis=0).max() <= 1:
        return list(is_active)
    *rises, _ = np.broadcast_arrays(*_needed(leans), is_active[0])
    first = np.where(is_active, sign * np.array(rises), -np.inf).argmax(axis=0)
    return [first == place for place in range(len(is_active))]


def just_beyond(kind: str, result: Number, at: Sequence[Number], leans: Sequence[Number]) -> Number:
    """The value of a switch once its operands have moved a little as they lean."""
    if kind == "floor":
        return result - ((at[0] == result) & (leans[0] < 0))
    return np.where(at[0] == at[1], leans[0] < leans[1] if kind == "less" else leans[0] == leans[1], result)


def second_partials(kind: str, result: Number, at: Sequence[Number]) -> list[tuple[int, int, Number]]:
    """Those that may not be 0, in operands i ≤ j."""
    u, v = at[0], at[-1]
    match kind:
        case "multiply":
            return [(0, 1, 1.0)]
        case "divide":
            return [(0, 1, -1 / v**2), (1, 1, 2 * result / v**2)]
        case "odd_power":
            return [(0, 0, np.copysign(1, u) * v * (v - 1) * np.abs(u) ** (v - 2))]
        case "power":
            in_base = np.where(v * (v - 1) == 0, 0.0, v * (v - 1) * u ** (v - 2))
            return [(0, 0, in_base), (0, 1, result / u * (1 + v * np.log(u))), (1, 1, result * np.log(u) ** 2)]
    return [(0, 0, ELEMENTARY[kind].curvature(_NUMPY, u))] if kind in ELEMENTARY else []
