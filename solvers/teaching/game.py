"""The game: f is hidden, the student picks points and is told only what the method would be told."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.errors import InputError
from solvers.core.oracle import Kind, Oracle
from solvers.core.result import Result
from solvers.driver import oracle_calls, run_timed
from solvers.problems import Equations, Optimization, Problem
from solvers.problems.experiment import Experiment

Question = ParamSpec("Question")
Reply = TypeVar("Reply")


class Answer(NamedTuple):
    x: Vector
    value: float  # of f; for equations, of F in one unknown and of ‖F‖ in two
    slope: Vector | None
    merit: float  # less is better; infinite at a point that is not allowed


@dataclass(frozen=True)
class Game:
    rival: Result  # the method's whole run
    rival_answers: list[Answer]  # at the points that it asked about within the same number of calls
    calls: int
    answers: list[Answer]
    is_contest: bool  # could the method try anything but its start?

    @property
    def problem(self) -> Problem:
        return self.rival.problem

    @property
    def region(self) -> Box:
        reach = np.maximum(1.5 * abs(self.problem.start), 3.0)
        return self.problem.box or Box(-reach, reach)

    @property
    def is_over(self) -> bool:
        return len(self.answers) >= self.calls

    @property
    def your_best(self) -> float:
        return min((answer.merit for answer in self.answers), default=math.inf)

    @property
    def rival_best(self) -> float:
        return min((answer.merit for answer in self.rival_answers), default=math.inf)


@dataclass
class Told:
    """All that a student has learnt of one function, in any game."""

    picks: list[list[float]] = field(default_factory=list)
    revealed_under: object = None
    is_spoilt: bool = False

    def is_fair(self, picks: list[list[float]], final_terms: object) -> bool:
        """Notes a game as it stands, with its terms if it is over. Does it account for all that the student knows?"""
        shared = min(len(picks), len(self.picks))
        self.is_spoilt |= picks[:shared] != self.picks[:shared]
        if self.revealed_under is None:
            self.picks, self.revealed_under = self.picks + picks[shared:], final_terms
        return not self.is_spoilt and picks == self.picks and final_terms == self.revealed_under


class Witness(Oracle):
    """It notes each point that is asked about, with the calls made by then."""

    seen: list[tuple[int, Vector]]

    def _note(self, x: object) -> None:
        if self._counting and isinstance(x, np.ndarray) and x.dtype == float and x.shape == self.problem.start.shape:
            self.seen.append((oracle_calls(self.calls), x.copy()))

    def _noting(self, ask: Callable[Question, Reply]) -> Callable[Question, Reply]:
        def noted(*arguments: Question.args, **named: Question.kwargs) -> Reply:
            reply = ask(*arguments, **named)
            self._note(arguments[0] if arguments else None)
            return reply

        return noted

    def trial_value(self, x: Vector) -> float:
        return self._noting(super().trial_value)(x)

    def trial_gradient(self, x: Vector) -> Vector:
        return self._noting(super().trial_gradient)(x)

    def residual(self, x: Vector) -> Vector:
        return self._noting(super().residual)(x)

    def counted(
        self, evaluate: Callable[Question, Reply], *kinds: Kind, points: Callable[Question, int] | None = None
    ) -> Callable[Question, Reply]:
        return self._noting(super().counted(evaluate, *kinds, points=points))


def play(experiment: Experiment, picks: Sequence[Sequence[float]], calls: int) -> Game:
    """Both sides have the same number of calls, and each is credited with the best point that it asked about, even in
    a step that it could not finish. The student is told slopes if the method asks for them."""
    asked: list[tuple[int, Vector]] = []

    class OfThisGame(Witness):
        seen = asked

    timed = run_timed({**experiment, "max_steps": calls, "goal": None}, kind=OfThisGame)
    problem = timed.result.problem
    if not isinstance(problem, Optimization | Equations) or "vary" in experiment:
        raise InputError("The game needs a function to minimise or maximise, or equations to solve.")
    if problem.size > 2:
        raise InputError(f"The game is played by clicking, so in one or two unknowns; this has {problem.size}.")
    asked += [(spent, step.x) for step, spent in zip(timed.result.steps, timed.calls, strict=True)]
    in_order = sorted(asked, key=lambda pair: pair[0])
    tried = list(dict.fromkeys(tuple(x) for spent, x in in_order if spent <= calls))[:calls]
    with_slope = timed.result.evaluations["gradient"] > 0
    with np.errstate(all="ignore"):
        answers = [_ask(problem, np.array(x, dtype=float), with_slope) for x in picks[:calls]]
        theirs = [_ask(problem, np.array(x), with_slope=False) for x in tried]
    has_finished = bool(tried) and oracle_calls(timed.result.evaluations) <= calls
    return Game(timed.result, theirs, calls, answers, len(tried) > 1 or has_finished)


def height(problem: Problem, x: Vector) -> float:
    """What the picture of the game shows at x."""
    if isinstance(problem, Optimization):
        return problem.objective.value(x)
    assert isinstance(problem, Equations)
    residual = problem.residual(x)
    return float(residual[0] if problem.size == 1 else math.hypot(*residual))


def _ask(problem: Optimization | Equations, x: Vector, with_slope: bool) -> Answer:
    value = height(problem, x)
    if not math.isfinite(value):
        return Answer(x, value, None, math.inf)
    if isinstance(problem, Optimization):
        slope, worth = problem.objective.subgradient(x), value if problem.is_feasible(x) else math.inf
    else:
        jacobian, worth = problem.jacobian(x), abs(value)
        slope = jacobian[0] if problem.size == 1 else problem.residual(x) @ jacobian / (value or 1)
    return Answer(x, value, slope if with_slope and np.isfinite(slope).all() else None, worth)


def mystery(family: str, size: int, seed: int) -> dict[str, Any]:
    """A function of the sort that a family is made for, which nobody has seen: the same for the same number."""
    random = np.random.default_rng(seed)

    def drawn(low: float, high: float) -> str:
        return f"{random.uniform(low, high):.2f}"

    names = "xy"[:size]
    offsets = [f"({name} - {drawn(-3.5, 3.5)})" for name in names]
    if size == 2:  # a valley that lies askew
        skew = drawn(-0.9, 0.9)
        offsets = [f"({offsets[0]} + {skew}{offsets[1]})", f"({offsets[1]} - {skew}{offsets[0]})"]
    quadratic = " + ".join(f"{drawn(0.1, 0.3 + 0.7 * k)}{offset}^2" for k, offset in enumerate(offsets))
    kinks = " + ".join(f"{drawn(0.5, 1 + 2 * k)}|{offset[1:-1]}|" for k, offset in enumerate(offsets))
    waves = " + ".join(
        f"{drawn(1, 2)}sin({drawn(0.8, 2.2 if size == 2 else 3.6)}{name} + {drawn(0, 6)})"
        for name in names * (3 - size)
    )
    problem: dict[str, Any] = {"box": [[-5.0, 5.0]] * size, "start": [-4.0, 4.0][:size]}
    if family == "homotopy":
        equations = [f"{drawn(0.05, 0.2)}{each}^3 + {each} + {drawn(0.5, 1.5)}sin(2{each})" for each in offsets]
        return problem | {"solve": [each.replace("- -", "+ ").replace("+ -", "- ") for each in equations]}
    shapes = {"lipschitz": f"{waves} + ({quadratic})/3", "smooth": f"{quadratic} + 0.02({quadratic})^2"}
    formula = f"{shapes.get(family, f'{quadratic} + {kinks}')} + {drawn(-5, 5)}"
    return problem | {"minimize": formula.replace("- -", "+ ").replace("+ -", "- ")}
