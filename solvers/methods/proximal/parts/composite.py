"""f = s + h, as a method sees it: it asks the oracle about s, and knows h and the feasible set by heart."""

from dataclasses import replace

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Halt, Status
from solvers.core.method import Task
from solvers.formula.python.function import BlackBox
from solvers.methods.proximal.parts.balls import ball_of
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.proximal import Sizes, prox_of_sum
from solvers.numerics.split import Split, split_of
from solvers.problems import Optimization


class Composite:
    def __init__(self, task: Task[Optimization], splits: bool = True) -> None:
        """If it does not split, all of f counts as smooth, and h is only the feasible set."""
        self.task, self.oracle, problem = task, task.oracle, task.problem
        with self.oracle.uncounted():
            found = split_of(problem.objective)
            is_whole = found.obstacle is not None or (bool(found.pieces) and not splits)
            self.split = Split(problem.objective) if is_whole else found
            self.curvatures, self.ball = self.split.curvatures, ball_of(problem)
            self.feasible = FeasibleSet(problem, self.oracle)
        self._smooth = replace(problem, objective=self.split.smooth) if self.split.pieces else problem
        self._values: dict[bytes, float] = {}
        self.is_readable = not isinstance(problem.objective, BlackBox)
        self.start = self.project(problem.start)

    def describe(self) -> str:
        """Says how f was split, in a notice. Returns a shorter form, for the first caption."""
        problem = self.task.problem
        smooth, simple = self.split.texts(problem)
        name, is_confined = "f" if problem.sense > 0 else "−f", bool(problem.box or problem.constraints)
        if not self.split.pieces:
            rest = "h is only the feasible set, whose prox is the projection" if is_confined else "h = 0"
            return f"No term of {name} has a kink, so all of it is the smooth part s, and {rest}."
        self.task.notices.append(f"{name} is split into the smooth part s = {smooth} and the simple part h = {simple}.")
        return f"The simple part is h = {simple}{', within the feasible set' * is_confined}."

    def smooth(self, x: Vector) -> float:
        """s(x), or NaN. The last few answers are remembered."""
        if (key := x.tobytes()) not in self._values:
            with self.oracle.about(self._smooth):
                self._values = dict([*list(self._values.items())[-2:], (key, self.oracle.trial_value(x))])
        return self._values[key]

    def gradient(self, x: Vector) -> Vector:
        """∇s(x)."""
        with self.oracle.about(self._smooth):
            return self.oracle.subgradient(x)

    def value(self, x: Vector) -> float:
        value = self.smooth(x) + self.split.simple(x)
        return value if np.isfinite(value) else self.oracle.value(x)  # which ends the run, and says why

    def project(self, v: Vector) -> Vector:
        return self.ball.project(v) if self.ball else self.feasible.project(v)

    def prox(self, v: Vector, t: float) -> Vector:
        """The feasible x that minimises h(x) + ‖x − v‖²/(2t)."""
        if not (np.isfinite(v).all() and 0 < t < np.inf):
            raise Halt(Ending(Status.DIVERGED, "The step is beyond a computer's numbers. Choose another step size."))
        pieces = self.split.pieces
        if len(pieces) == 1 and isinstance(pieces[0], Sizes) and not self.feasible.constraints:
            return self.project(pieces[0].prox(v, t))  # each unknown is a problem by itself
        return prox_of_sum(pieces, self.project, v, t)

    def kinks_at(self, x: Vector) -> int:
        """How many entries lie exactly on a kink of a size in h."""
        sizes = (piece for piece in self.split.pieces if isinstance(piece, Sizes))
        return sum(int(((each.centres == x[:, None]) & (each.weights > 0)).any(axis=1).sum()) for each in sizes)
