"""A problem that is solved by a row of decisions. A region is the set of plans that begin with some of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from solvers.common.arrays import Vector
from solvers.common.records import Step
from solvers.problems.afield.base import Typed

Region = tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Decisions(Typed):
    KEY, USUAL_METHOD = "search", "nested-partitions"
    MEASURE: ClassVar[str]
    SPLIT: ClassVar[str]  # what a decision is about

    def choices(self, region: Region) -> list[int]:
        """For the next decision. There are none once the plan is whole."""
        raise NotImplementedError

    def leanings(self, region: Region, choices: list[int]) -> Sequence[float]:
        """The odds that knowledge of the problem gives to each."""
        raise NotImplementedError

    def branch(self, region: Region) -> str:
        """Its last decision, in a word or two."""
        raise NotImplementedError

    def label(self, region: Region) -> str:
        """Of its branch in the tree."""
        return self.branch(region)

    def evaluate(self, plan: Region) -> tuple[Vector, float]:
        """Its x and its value."""
        raise NotImplementedError

    def neighbours(self, plan: Region) -> Iterator[Region]:
        """The plans that differ by the least change."""
        raise NotImplementedError

    def best_of(self, steps: Sequence[Step]) -> Step | None:
        """Of equally good plans, the first: the search stays with that one."""
        return super().best_of(steps[::-1])
