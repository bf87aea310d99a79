"""Fourteen choices of β in d₊ = −g₊ + β·d. With exact searches on a quadratic, all give the same direction."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from solvers.common.arrays import Vector


@dataclass(frozen=True)
class Iteration:
    """One step, from which the rules are worked out. A rule that divides by 0 gives a β that is not finite."""

    g: Vector
    new: Vector  # g₊
    d: Vector
    s: Vector  # the step, a multiple of d
    sigma: float  # of the line search

    @property
    def y(self) -> Vector:
        return self.new - self.g


def fr(t: Iteration) -> float:
    return t.new.dot(t.new) / t.g.dot(t.g)


def dy(t: Iteration) -> float:
    return t.new.dot(t.new) / t.y.dot(t.d)


def cd(t: Iteration) -> float:
    return -t.new.dot(t.new) / t.g.dot(t.d)


def prp(t: Iteration) -> float:
    return t.new.dot(t.y) / t.g.dot(t.g)


def hs(t: Iteration) -> float:
    return t.new.dot(t.y) / t.y.dot(t.d)


def ls(t: Iteration) -> float:
    return -t.new.dot(t.y) / t.g.dot(t.d)


def ts(t: Iteration) -> float:
    return prp(t) if 0 <= prp(t) <= fr(t) else fr(t)


def hus(t: Iteration) -> float:
    return max(0, min(prp(t), fr(t)))


def ls_cd(t: Iteration) -> float:
    return max(0, min(ls(t), cd(t)))


def gn(t: Iteration) -> float:
    return max(-fr(t), min(prp(t), fr(t)))


def hdy(t: Iteration) -> float:
    return max(-(1 - t.sigma) / (1 + t.sigma) * dy(t), min(hs(t), dy(t)))


def hdyz(t: Iteration) -> float:
    return max(0, min(hs(t), dy(t)))


def ccomb(t: Iteration) -> float:
    """Aims at conjugacy, y·d₊ = 0, however inexact the search (Andrei's equation 11)."""
    return _blend(t, aim=t.new.dot(t.y) / t.y.dot(t.s))


def ndomb(t: Iteration) -> float:
    """Aims at Newton's direction, as far as the secant equation shows it (Andrei's equation 13)."""
    return _blend(t, aim=(t.new.dot(t.y) - t.new.dot(t.s)) / t.y.dot(t.s))


def _blend(t: Iteration, aim: float) -> float:
    """(1 − θ)·PRP + θ·DY, with θ in [0, 1] as near to giving `aim` as it can be. This β multiplies s, not d."""
    first, second = prp(t), t.new.dot(t.new) / t.y.dot(t.s)
    theta = min(max((aim - first) / (second - first), 0), 1) if second != first else 0
    return (1 - theta) * first + theta * second


class Rule(NamedTuple):
    title: str
    beta: Callable[[Iteration], float]
    times_step: bool = False  # d₊ = −g₊ + β·s


CLASSICAL = {
    "fr": Rule("Fletcher–Reeves", fr),
    "dy": Rule("Dai–Yuan", dy),
    "cd": Rule("Conjugate descent", cd),
    "prp": Rule("Polak–Ribière–Polyak", prp),
    "hs": Rule("Hestenes–Stiefel", hs),
    "ls": Rule("Liu–Storey", ls),
}
HYBRIDS = {
    "ts": Rule("Touati-Ahmed–Storey", ts),
    "hus": Rule("Hu–Storey", hus),
    "ls-cd": Rule("LS, capped by CD", ls_cd),
    "gn": Rule("Gilbert–Nocedal", gn),
    "hdy": Rule("Hybrid Dai–Yuan", hdy),
    "hdyz": Rule("Hybrid Dai–Yuan, ≥ 0", hdyz),
    "ccomb": Rule("Andrei's conjugate blend", ccomb, times_step=True),
    "ndomb": Rule("Andrei's Newton blend", ndomb, times_step=True),
}
RULES = CLASSICAL | HYBRIDS
