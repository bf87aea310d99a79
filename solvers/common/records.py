"""What a method yields at each step, and what it returns when it ends."""

from collections.abc import Generator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple, TypeVar

from solvers.common.arrays import Matrix, Vector
from solvers.common.wording import Voice, vector


class Status(StrEnum):
    CONVERGED = "converged"  # the method's own test passed, and the check of the returned point agrees
    BUDGET = "budget"
    STALLED = "stalled"
    DIVERGED = "diverged"
    INFEASIBLE = "infeasible"
    UNDEFINED = "undefined"
    ASSUMPTION_VIOLATED = "assumption_violated"


class Phase(NamedTuple):
    """One part of a step: the key of its line of pseudocode, and a sentence with the step's own numbers."""

    line: str
    sentence: str


@dataclass(frozen=True, kw_only=True)
class Step:
    """What changed in one step. Values and bounds are those of the function that is minimised."""

    x: Vector
    value: float
    bound: float | None = None
    proved: bool = False  # did the program establish the hypothesis that the bound rests on?

    def narrate(self, say: Voice) -> list[Phase]:
        """The step in plain words, in the order of the pseudocode."""
        bound = "" if self.bound is None else f" The {say['lower']} bound is {say.bound(self.bound)}."
        return [Phase("ask", f"At {vector(self.x.flat)} the value is {say.value(self.value)}.{bound}")]

    def report(self) -> dict[str, Any]:
        """Further keys for this step in the result."""
        return {}

    def quantities(self, sense: int) -> dict[str, Any]:
        """Also in the result: the numbers that one needs to redo the step by hand. `sense` is −1 for a maximum."""
        return {}

    def special_points(self) -> list[dict[str, Any]]:
        """The folds and branch points that a path passed in this step."""
        return []


class Evidence(NamedTuple):
    """A point, or a way from the returned point, that speaks against a claim. Every picture shows it."""

    name: str
    points: Matrix  # a row each
    values: Vector | None = None  # of the function that is minimised


@dataclass(frozen=True)
class Ending:
    """Why a run ended, and what to try. A subclass adds the evidence for the picture to show."""

    status: Status
    message: str
    instead: str | None = field(default=None, kw_only=True)  # a method that would do better; a page offers it
    evidence: Evidence | None = field(default=None, kw_only=True, compare=False)

    @property
    def claims_stand(self) -> bool:
        """Any other ending shows that the hypothesis behind a bound is false, or that there is nothing to bound."""
        return self.status in (Status.CONVERGED, Status.BUDGET, Status.STALLED)


@dataclass(frozen=True)
class Trouble(Ending):
    """An ending caused by the function at one point."""

    at: Vector


@dataclass(frozen=True)
class MaybeNotBest(Ending):
    """A heuristic has come to its end, and its own bound leaves room for a better plan."""


@dataclass(frozen=True)
class Compromise(Ending):
    """At a least sum of squares of equations that do not all hold. It has converged only if that was asked for."""


@dataclass(frozen=True)
class YesOrNo(Ending):
    """Of a question: converged is a yes, infeasible is a no, and stalled leaves it open."""


@dataclass(frozen=True)
class GoalReached(Ending):
    """The run was stopped at a value as good as the experiment's `goal`. Like a budget, that proves nothing."""


@dataclass(frozen=True)
class Untested(Ending):
    """The end of a method that has no test of convergence. Only the check of its point can call it converged."""

    status: Status = Status.CONVERGED
    message: str = ""


class Halt(Exception):
    """Ends a run from deep inside a method. The driver keeps the steps so far."""

    def __init__(self, ending: Ending) -> None:
        super().__init__(ending.message)
        self.ending = ending


AnyStep = TypeVar("AnyStep", bound=Step)
Steps = Generator[AnyStep, None, Ending]
