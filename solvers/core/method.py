"""How a method describes itself. Pages, docs and the tests that every method must pass are built from this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Generic, NamedTuple, TypeVar, get_args

import numpy as np

from solvers.common.records import Ending, Steps
from solvers.core.options import Number, Option, Scale, Text, settle
from solvers.core.oracle import Oracle
from solvers.formula.arrays.function import TooLong
from solvers.formula.python.function import BlackBox, NoFormula
from solvers.problems import Optimization, Problem
from solvers.problems.scale import Quantity

AnyProblem = TypeVar("AnyProblem", bound=Problem, covariant=True)
QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)


@dataclass(frozen=True)
class Task(Generic[AnyProblem]):
    """What a method is handed, beside its options."""

    problem: AnyProblem
    oracle: Oracle
    tolerance: float
    random: np.random.Generator
    ratios: Mapping[Quantity, float] = field(default_factory=dict)
    stated_tolerance: float | None = None  # the user's or the method's, before it shrank with the scale or a check
    tolerance_is_given: bool = False  # by the user, so that it must be met even if rounding is coarser
    notices: list[str] = field(default_factory=list)  # a method may add to them
    record: Callable[[Any], None] = lambda step: None  # takes a step from within a callback, which cannot yield it

    def tolerance_for(self, quantity: Quantity) -> float:
        """For a test on a second quantity, which has a scale of its own: a radius beside a slope, say."""
        return self.tolerance * self.ratios.get(quantity, 1.0)


class Line(NamedTuple):
    """A line of pseudocode. A phase of a step lights the line that has its key."""

    key: str
    text: str
    indent: int = 0


@dataclass(frozen=True, kw_only=True)
class TypedMethod(Text):
    """An option that holds the method itself. Each function is given the settings."""

    lines: Callable[[Mapping[str, Any]], tuple[Line, ...]]  # its pseudocode
    constants: Callable[[Mapping[str, Any]], list[str]]  # the names that the experiment must give values


class Explanation(NamedTuple):
    idea: str
    guarantee: str
    failure: str
    reference: str


Need = Callable[[Any], str | None]  # given a problem, what it lacks, to follow the method's name; None if nothing


@dataclass(frozen=True, kw_only=True)
class Method:
    name: str
    title: str
    solve: Callable[..., Steps[Any]]  # called with a Task, and each option by name
    takes: type[Problem] | tuple[type[Problem], ...]
    needs: tuple[Need, ...] = ()
    options: tuple[Option, ...] = ()
    tolerance: float = 1e-6
    tolerance_on: Quantity = "value"  # the default shrinks with the problem's scale of this
    has_test: bool = True  # if not, only the budget ends it
    has_tolerance: bool = True  # if its test is exact, no field, sweep or message offers one
    # Given the Result, the ending that refutes what the method assumed of f, if the formula does. It is not counted.
    assumption: Callable[[Any], Ending | None] | None = None
    max_steps: int = 1000
    is_random: bool = False  # does it draw on `Task.random`?
    keeps_whole: bool = False  # can it take `integer`?
    is_brought: bool = False  # the user supplies its steps, so it is never chosen for them
    pseudocode: tuple[Line, ...]
    explanation: Explanation

    @property
    def kinds(self) -> tuple[type[Problem], ...]:
        return self.takes if isinstance(self.takes, tuple) else (self.takes,)

    def is_for(self, problem: Problem) -> bool:
        return type(problem) in self.kinds or self.name in problem.guests

    def objection(self, problem: Problem) -> str | None:
        """Why this method cannot take the problem, or None if it can."""
        if not self.is_for(problem):
            return problem.objection_to(self.name)
        if problem.integer and not self.keeps_whole:
            return f"cannot keep {problem.variables[problem.integer[0]]} whole, as integer asks"
        try:
            return next(filter(None, (need(problem) for need in self.needs)), None)
        except TooLong as limit:
            return limit.reason

    def scale_of(self, option: Number, problem: Problem, experiment: Mapping[str, Any]) -> Scale | None:
        """The stops of an option's slider, if it has one for this problem."""
        settings = settle(self.options, experiment.get("options", {}))
        return option.scale(problem, experiment.get("tolerance", self.tolerance), settings) if option.scale else None


class Example(NamedTuple):
    title: str
    lesson: str  # the one thing that it teaches
    experiment: Mapping[str, Any]


class Group(Enum):
    """The headings under which the menu lists families, in their order."""

    MAIN = "The four views"
    NEIGHBOURS = "Beside the four views"
    DATA = "Data"
    NETWORKS = "Networks and prices"
    OWN = "Your own"
    FURTHER = "Further afield"


@dataclass(frozen=True)
class Family:
    """Methods that share an idea, a picture and a page."""

    name: str  # also the page's address
    title: str
    summary: str
    methods: tuple[Method, ...]
    examples: tuple[Example, ...]  # the page opens on the first
    group: Group = Group.FURTHER
    showpiece: int = 0  # the example that plays on the home page
    guests: tuple[str, ...] = ()  # methods of other families that can take this family's kind of problem
    hosts_with: str = ""  # the key that makes a problem this family's, if its kind is not enough
    adapt: Callable[[Method], Method] | None = None  # makes a guest into a method for the family's own problem
    rivals: tuple[str, ...] = ()  # methods of other families that a new race begins with


def a_box(problem: Problem) -> str | None:
    return 'needs a box to search, such as "box": [[-5, 5]] for one unknown' if problem.box is None else None


def a_formula(problem: Problem) -> str | None:
    """For a method that looks inside f without reading its tape."""
    functions = getattr(problem, "functions", None) or [getattr(problem, "objective", None)]
    return NoFormula().reason if isinstance(functions[0], BlackBox) else None


def no_constraints(problem: Optimization) -> str | None:
    return "takes no constraints other than the box" if problem.constraints else None


def unknowns_at_most(most: int) -> Need:
    def need(problem: Problem) -> str | None:
        limit = "one unknown" if most == 1 else f"at most {most} unknowns"
        return f"works in {limit}, and this problem has {problem.size}" if problem.size > most else None

    return need
