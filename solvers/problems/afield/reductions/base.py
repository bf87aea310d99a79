"""What a reduction can say of an instance, of its image, and of a choice in both."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from solvers.common.records import Ending, Step
from solvers.problems.afield.base import Typed

Picks = tuple[int, ...]  # places among the variables, in the order of their choice
Timetable = dict[int, tuple[int, float]]  # for some jobs, the machine and the start


class Shop(NamedTuple):
    """Can these jobs all be done by the deadline?"""

    names: Sequence[str]
    durations: Sequence[int]
    machines: int
    deadline: float
    pinned: Mapping[int, int] = {}  # jobs that must start at a given time
    arcs: Sequence[tuple[int, int]] = ()  # the first job must end before the second starts


@dataclass(frozen=True, kw_only=True)
class Reduction(Typed):
    KEY, USUAL_METHOD = "reduce", "reduction"
    IS_YES_OR_NO = True
    QUESTION: ClassVar[str]
    IMAGE: ClassVar[str]

    @property
    def construction(self) -> str:
        raise NotImplementedError

    def offered(self, picks: Picks) -> list[int]:
        """Whatever a plain name could mean next."""
        return [k for k in range(self.size) if k not in picks]

    def rivals(self, pick: int) -> list[int]:
        """Those of which only one can be picked, this one among them."""
        return [pick]

    def full_name(self, pick: int) -> str:
        """It tells apart those that share a name: 11@2 is the second 11."""
        return f"{self.variables[pick]}@{self.variables[: pick + 1].count(self.variables[pick])}"

    def worth_trying(self, picks: Picks) -> list[int]:
        """If the picks are part of any certificate that a search has not passed, one of these leads to one."""
        raise NotImplementedError

    def conflict(self, picks: Picks) -> str:
        """Why the last pick cannot stand, if it cannot."""
        raise NotImplementedError

    def is_whole(self, picks: Picks) -> bool:
        raise NotImplementedError

    def said(self, picks: Picks) -> tuple[str, str]:
        """The last pick, in this instance and in its image."""
        raise NotImplementedError

    def certificate(self, picks: Picks) -> str:
        raise NotImplementedError

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        picks = getattr(self.best_of(steps), "picks", None)
        return super().answer(steps, ending) | {"certificate": None if picks is None else self.certificate(picks)}

    @property
    def latex(self) -> list[str]:
        return [rf"\text{{{self.QUESTION}}} \;\to\; \text{{{self.IMAGE}}}"]


@dataclass(frozen=True, kw_only=True)
class ToShop(Reduction):
    """The first jobs are the images of the variables."""

    shop: Shop

    def timetable(self, picks: Picks) -> Timetable:
        raise NotImplementedError
