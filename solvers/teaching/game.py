"""The game: f is hidden, the student picks points and is told only what the method would be told."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.errors import InputError
from solvers.common.records import Step
from solvers.compare.merit import merit
from solvers.core.result import Result
from solvers.driver import run_timed
from solvers.problems import Equations, Optimization, Problem
from solvers.problems.experiment import Experiment


class Answer(NamedTuple):
    x: Vector
    value: float  # of f; for equations, of F in one unknown and of ‖F‖ in two
    slope: Vector | None
    merit: float  # less is better; infinite at a point that is not allowed


@dataclass(frozen=True)
class Game:
    rival: Result  # the method's whole run
    rival_steps: list[Step]  # those that it could afford
    calls: int
    answers: list[Answer]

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
        return min((merit(self.problem, step) for step in self.rival_steps), default=math.inf)


def play(experiment: Experiment, picks: Sequence[Sequence[float]], calls: int) -> Game:
    """The student is told slopes if the method asks for them, and both have the same number of calls."""
    timed = run_timed({**experiment, "max_steps": calls})
    problem = timed.result.problem
    if not isinstance(problem, Optimization | Equations) or "vary" in experiment:
        raise InputError("The game needs a function to minimise or maximise, or equations to solve.")
    if problem.size > 2:
        raise InputError(f"The game is played by clicking, so in one or two unknowns; this has {problem.size}.")
    affordable = [step for step, spent in zip(timed.result.steps, timed.calls, strict=True) if spent <= calls]
    with_slope = timed.result.evaluations["gradient"] > 0
    with np.errstate(all="ignore"):
        answers = [_ask(problem, np.array(x, dtype=float), with_slope) for x in picks[:calls]]
    return Game(timed.result, affordable, calls, answers)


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
    bowl = " + ".join(f"{drawn(0.1, 0.3 + 0.7 * k)}{offset}^2" for k, offset in enumerate(offsets))
    kinks = " + ".join(f"{drawn(0.5, 1 + 2 * k)}|{offset[1:-1]}|" for k, offset in enumerate(offsets))
    waves = " + ".join(
        f"{drawn(1, 2)}sin({drawn(0.8, 2.2 if size == 2 else 3.6)}{name} + {drawn(0, 6)})"
        for name in names * (3 - size)
    )
    problem: dict[str, Any] = {"box": [[-5.0, 5.0]] * size, "start": [-4.0, 4.0][:size]}
    if family == "homotopy":
        equations = [f"{drawn(0.05, 0.2)}{each}^3 + {each} + {drawn(0.5, 1.5)}sin(2{each})" for each in offsets]
        return problem | {"solve": [each.replace("- -", "+ ").replace("+ -", "- ") for each in equations]}
    shapes = {"lipschitz": f"{waves} + ({bowl})/3", "smooth": f"{bowl} + 0.02({bowl})^2"}
    formula = f"{shapes.get(family, f'{bowl} + {kinks}')} + {drawn(-5, 5)}"
    return problem | {"minimize": formula.replace("- -", "+ ").replace("+ -", "- ")}
