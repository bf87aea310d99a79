"""A choice in one instance, with its image in the other."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.records import Ending, Phase, Status, YesOrNo
from solvers.common.search_tree import TreeStep
from solvers.common.wording import Voice
from solvers.problems.afield.reductions.base import Picks, Reduction, ToShop

REFERENCE = "M. R. Garey and D. S. Johnson, Computers and Intractability, Freeman (1979)."


@dataclass(frozen=True, kw_only=True)
class Chosen(TreeStep):
    """x has 1 for each pick. The value of a certificate is the image's finishing time, or the arcs of its path."""

    problem: Reduction
    picks: Picks
    preface: str = ""
    outcome: Phase | None = None

    def narrate(self, say: Voice) -> list[Phase]:
        outcome = [self.outcome] if self.outcome else []
        if not self.picks:
            return [Phase("build", self.problem.construction), *outcome]
        here, there = self.problem.said(self.picks)
        return [Phase("choose", self.preface + here), Phase("image", there), *outcome]

    def report(self) -> dict[str, Any]:
        return super().report() | {"picks": [self.problem.variables[k] for k in self.picks]}


def fields_of(problem: Reduction, picks: Picks) -> dict[str, Any]:
    value = problem.shop.deadline if isinstance(problem, ToShop) else len(picks) + 1
    x = np.isin(np.arange(problem.size), picks).astype(float)
    return {"x": x, "value": value if problem.is_whole(picks) else math.inf, "problem": problem, "picks": picks}


def yes(problem: Reduction, picks: Picks) -> Ending:
    return YesOrNo(Status.CONVERGED, f"The answer is yes, in both instances: {problem.certificate(picks)}.")


def no(reason: str) -> Ending:
    return YesOrNo(Status.INFEASIBLE, f"The answer is no, in both instances: {reason}.")
