"""What the methods that learn from simulated walks share: features, walks and step sizes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.errors import InputError, quoted
from solvers.common.records import Ending, Halt, Phase, Status, Untested
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Task
from solvers.core.options import Choice, Number, Text
from solvers.formula import parse_formula
from solvers.methods.neuro_dynamic.parts.estimates import greedy_said
from solvers.problems.afield.grid import Estimate, Grid
from solvers.problems.afield.rows import check_count, lines_of

ARCHITECTURE = (
    Choice(
        "architecture",
        "Architecture",
        "How the estimate depends on the weights r.",
        "table",
        choices={"table": "A table", "features": "Linear features", "partition": "A partition into squares"},
    ),
    Text(
        "features",
        "Features",
        "Formulas in the column x and the row y, parted by semicolons.",
        "1; x; y",
        ("architecture", ("features",)),
    ),
    Number("side", "Side of a square", "In cells.", 2, ("architecture", ("partition",)), least=1, below=21, whole=True),
)
EPISODES = Number("episodes", "Walks", "Each step simulates one walk.", 150, least=1, below=5001, whole=True)
STEP_SIZE = Number("step_size", "First step size", "γ in the first walk.", 0.5, above=0, below=100)
HALVING = Number("halving", "Walks until it halves", "With this as h, walk k uses γ·h/(h + k).", 100, above=0)
EXPLORATION = Number("exploration", "Exploration", "The chance of trying a random move.", 0.1, least=0, below=1)


def features_of(problem: Grid, architecture: str, features: str, side: int) -> Matrix:
    """A row φ(i) for each cell, scaled so that the longest has length 1. That of an exit is 0."""
    points = problem.points[: problem.size]
    if architecture == "features":
        check_count(len(texts := lines_of(features)), 1, 30, "features")
        rows = np.column_stack([_feature(text, points) for text in texts])
    else:
        squares = (points - 1) // (side if architecture == "partition" else 1)
        parts = np.unique(squares, axis=0, return_inverse=True)[1].ravel()
        rows = np.eye(parts.max() + 1)[parts]
    rows /= np.linalg.norm(rows, axis=1).max() or 1
    return np.pad(rows, ((0, len(problem.cells) - problem.size), (0, 0)))


def _feature(text: str, points: Matrix) -> Vector:
    formula = parse_formula(text)
    for name in set(formula.names) - {"x", "y"}:
        raise InputError(f"The feature {quoted(text)} may use only the column x and the row y, not {quoted(name)}.")
    function = formula.among(["x", "y"]).bind(["x", "y"], {})
    if not np.isfinite(values := np.array([function.value(point) for point in points])).all():
        raise InputError(f"The feature {quoted(text)} has no value in some cell. x and y count from 1.")
    return values / (abs(values).max() or 1)


class Move(NamedTuple):
    state: int
    control: int
    cost: float
    next: int


def walk(task: Task[Grid], control_at: Callable[[int], int]) -> Iterator[Move]:
    """From the start, or from a random cell if there is none. Each move is an oracle call. A long walk is cut short."""
    problem, random = task.problem, task.random
    cost_of = task.oracle.counted(problem.costs.item, "value")
    state = int(random.integers(problem.size)) if problem.origin is None else problem.origin
    for _ in range(100 + 10 * problem.size):
        control = control_at(state)
        after = problem.targets.item(state, any_move(task) if random.random() < problem.slip else control)
        yield Move(state, control, cost_of(after), after)
        if (state := after) >= problem.size:
            return


def any_move(task: Task[Grid]) -> int:
    return int(4 * task.random.random())


def guard(problem: Grid, estimate: Vector) -> Vector:
    if not abs(estimate).max() <= 1e12 * abs(problem.costs).max():
        raise Halt(Ending(Status.DIVERGED, "The weights grow without limit. Take a smaller step size, or a table."))
    return estimate


def ending_after(episodes: int) -> Untested:
    return Untested(message=f"It has no test of its own, and stops after {counted(episodes, 'walk')}.")


@dataclass(frozen=True, kw_only=True)
class Walked(Estimate):
    moves: list[Move]
    differences: list[float]
    step_size: float

    def narrate(self, say: Voice) -> list[Phase]:
        ending = "reaches an exit" if self.moves[-1].next >= len(self.x) else "is cut short"
        cost, largest = sum(move.cost for move in self.moves), max(self.differences, key=abs)
        largest *= abs(largest) > 1e-12 * abs(self.x).max()  # the rest is rounding
        change = f"The largest temporal difference on it was {number(largest, 3)}, and γ = {number(self.step_size, 3)}."
        return [
            Phase("walk", f"A walk {ending} after {counted(len(self.moves), 'move')}, at a cost of {number(cost)}."),
            Phase("learn", change if self.is_of_random_walk else f"{change} {greedy_said(self.value)}"),
        ]

    def quantities(self, sense: int) -> dict[str, Any]:
        return {"step_size": self.step_size}
