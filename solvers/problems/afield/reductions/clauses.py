"""3-SAT to a path with forbidden pairs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from typing import Any, Self

from solvers.common.errors import InputError, quoted
from solvers.common.wording import counted
from solvers.problems.afield.reductions.base import Picks, Reduction
from solvers.problems.afield.rows import check_count, lines_of, words_of

MOST_CLAUSES, MOST_VARIABLES = 16, 16


@dataclass(frozen=True, kw_only=True)
class Satisfiability(Reduction):
    """The variables are the literals as they stand in the clauses, and also the nodes. One is picked in each layer."""

    TASK, QUESTION, IMAGE = "3-sat", "a true literal in every clause", "a path with no forbidden pair"
    layers: list[list[int]]

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        lines = lines_of(re.sub(r"∧|&+|\band\b", ";", experiment[cls.KEY].get("clauses", "")))
        check_count(len(lines), 1, MOST_CLAUSES, "clauses")
        literals: list[str] = []
        layers = []
        for line in lines:
            words = list(map(literal_in, words_of(re.sub(r"[()∨|]|\bor\b", " ", re.sub(r"\bnot\s+", "¬", line)))))
            if not 1 <= len(words) <= 3 or not all(re.fullmatch(r"¬?\w{1,20}", word) for word in words):
                raise InputError(f"A clause is one to three literals, as in a -b c; found {quoted(line)}.")
            layers.append(list(range(len(literals), len(literals) + len(words))))
            literals += words
        check_count(len({each.lstrip("¬") for each in literals}), 1, MOST_VARIABLES, "variables")
        return cls(variables=tuple(literals), layers=layers)

    @cached_property
    def forbidden(self) -> list[tuple[int, int]]:
        pairs = ((i, j) for one, other in combinations(self.layers, 2) for i, j in product(one, other))
        return [(i, j) for i, j in pairs if self.variables[i] == negated(self.variables[j])]

    @property
    def construction(self) -> str:
        return (
            f"Each clause becomes a layer of nodes between s and t, {len(self.layers)} in all. A literal and its "
            f"negation must not both be on the path, which makes {counted(len(self.forbidden), 'forbidden pair')}."
        )

    def offered(self, picks: Picks) -> list[int]:
        return next((layer for layer in self.layers if set(layer).isdisjoint(picks)), [])

    def clause_of(self, pick: int) -> int:
        return next(clause for clause, layer in enumerate(self.layers, start=1) if pick in layer)

    def rivals(self, pick: int) -> list[int]:
        return self.layers[self.clause_of(pick) - 1]

    def full_name(self, pick: int) -> str:
        return f"{self.variables[pick]}@{self.clause_of(pick)}"

    def worth_trying(self, picks: Picks) -> list[int]:
        free = [k for k in self.offered(picks) if not self.conflict((*picks, k))]
        return [k for k in free if self.variables[k] in (self.variables[i] for i in picks)][:1] or free

    def conflict(self, picks: Picks) -> str:
        clashes = (self.variables[k] for k in picks if self.variables[k] == negated(self.variables[picks[-1]]))
        return next((f"{literal} is already true, so the path holds a forbidden pair" for literal in clashes), "")

    def is_whole(self, picks: Picks) -> bool:
        return len(picks) == len(self.layers) and not self.conflict(picks)

    def barred(self, picks: Picks) -> list[int]:
        """The literals that the picks make false."""
        return sorted({j for pair in self.forbidden for i, j in (pair, pair[::-1]) if i in picks})

    def said(self, picks: Picks) -> tuple[str, str]:
        literal, clause = self.variables[picks[-1]], self.clause_of(picks[-1])
        ahead = sum(set(self.rivals(k)).isdisjoint(picks) for k in self.barred(picks))
        barred = f", and is barred from {counted(ahead, 'node')} in the layers that are left" * bool(ahead)
        return (
            f"Satisfy clause {clause} by making {literal} true.",
            f"The path goes through {literal} in layer {clause}{barred}.",
        )

    def certificate(self, picks: Picks) -> str:
        literals = sorted({self.variables[k] for k in picks}, key=lambda each: each.lstrip("¬"))
        return ", ".join(f"{each.lstrip('¬')} {'false' if each[0] == '¬' else 'true'}" for each in literals)


def literal_in(word: str) -> str:
    return re.sub("^[-−~!]", "¬", word)


def negated(literal: str) -> str:
    return literal[1:] if literal[0] == "¬" else f"¬{literal}"
