"""Fourteen choices of β in d₊ = −g₊ + β·d. With exact searches on a quadratic, all give the same direction."""

from collections.abc import Callable
from typing import NamedTuple

from solvers.common.arrays import Vector


class Iteration:
    """The six classical β, for a step s along d that took the gradient from g to `new`. They need not be finite."""

    def __init__(self, g: Vector, new: Vector, d: Vector, s: Vector, sigma: float) -> None:
        y = new - g
        self.fr, self.prp = new.dot(new) / g.dot(g), new.dot(y) / g.dot(g)
        self.dy, self.hs = new.dot(new) / y.dot(d), new.dot(y) / y.dot(d)
        self.cd, self.ls = -new.dot(new) / g.dot(d), -new.dot(y) / g.dot(d)
        self.new, self.y, self.s, self.sigma = new, y, s, sigma  # σ is the line search's

    def blend(self, aim: float) -> float:
        """(1 − θ)·PRP + θ·DY, with θ in [0, 1] as near to giving aim/(y·s) as it can be. It multiplies s, not d."""
        dy, wanted = self.new.dot(self.new) / self.y.dot(self.s), aim / self.y.dot(self.s)
        theta = min(max((wanted - self.prp) / (dy - self.prp), 0), 1) if dy != self.prp else 0
        return (1 - theta) * self.prp + theta * dy


class Rule(NamedTuple):
    title: str
    beta: Callable[[Iteration], float]
    times_step: bool = False  # d₊ = −g₊ + β·s


CLASSICAL = {
    "fr": Rule("Fletcher–Reeves", lambda b: b.fr),
    "dy": Rule("Dai–Yuan", lambda b: b.dy),
    "cd": Rule("Conjugate descent", lambda b: b.cd),
    "prp": Rule("Polak–Ribière–Polyak", lambda b: b.prp),
    "hs": Rule("Hestenes–Stiefel", lambda b: b.hs),
    "ls": Rule("Liu–Storey", lambda b: b.ls),
}
HYBRIDS = {
    "ts": Rule("Touati-Ahmed–Storey", lambda b: b.prp if 0 <= b.prp <= b.fr else b.fr),
    "hus": Rule("Hu–Storey", lambda b: max(0, min(b.prp, b.fr))),
    "ls-cd": Rule("LS, capped by CD", lambda b: max(0, min(b.ls, b.cd))),
    "gn": Rule("Gilbert–Nocedal", lambda b: max(-b.fr, min(b.prp, b.fr))),
    "hdy": Rule("Hybrid Dai–Yuan", lambda b: max(-(1 - b.sigma) / (1 + b.sigma) * b.dy, min(b.hs, b.dy))),
    "hdyz": Rule("Hybrid Dai–Yuan, ≥ 0", lambda b: max(0, min(b.hs, b.dy))),
    # Andrei's equation 11 aims at conjugacy, y·d₊ = 0, however inexact the search; his 13 at Newton's direction.
    "ccomb": Rule("Andrei's conjugate blend", lambda b: b.blend(b.new.dot(b.y)), times_step=True),
    "ndomb": Rule("Andrei's Newton blend", lambda b: b.blend(b.new.dot(b.y) - b.new.dot(b.s)), times_step=True),
}
RULES = CLASSICAL | HYBRIDS
