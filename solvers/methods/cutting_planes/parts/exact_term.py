"""Kelley's method for f = h + r, where h is cheap: the model keeps h whole, and cuts only r."""

import math
from dataclasses import replace

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.records import Halt, Status, Trouble
from solvers.common.wording import vector
from solvers.core.method import Task
from solvers.formula import Function
from solvers.formula.algebra import negate, subtract
from solvers.formula.formula import parse_objective
from solvers.formula.python.function import BlackBox
from solvers.methods.cutting_planes.parts.model import CuttingPlaneModel
from solvers.methods.cutting_planes.parts.step import Answer
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.safe_cuts import made_safe
from solvers.problems import Optimization

PRECISION = 1e-4  # of the model's minimum, as a share of the gap
MOST_TANGENTS = 200  # in one step


def split(problem: Optimization, text: str) -> tuple[Function, Function]:
    """The typed term and the rest, both as they are minimised."""
    term = parse_objective(text, problem.scope)
    known = (*problem.variables, *problem.constants, *problem.vectors, *(problem.scope.arrays if problem.scope else ()))
    if strangers := [name for name in term.names if name not in known]:
        raise InputError(f"The option exact uses {', '.join(strangers)}, which the problem does not. Type a term of f.")
    if isinstance(problem.objective, BlackBox):
        raise InputError("A term cannot be taken out of a Python function. Leave that option out.")
    whole = problem.formulas[0]
    parts = term.expression, subtract(whole.expression, term.expression)
    names = tuple(dict.fromkeys([*whole.names, *term.names]))
    exact, rest = (
        replace(whole, expression=part if problem.sense > 0 else negate(part), names=names).bind(
            problem.variables, problem.constants
        )
        for part in parts
    )
    return exact, rest


class ModelWithExactTerm(CuttingPlaneModel):
    """The model h + max(cuts of r) is not made of planes. Tangents of its own minimise it, and cost no calls."""

    def __init__(self, task: Task[Optimization], text: str) -> None:
        self._exact, self._rest = split(task.problem, text)
        super().__init__(task)
        self._cuts_of_rest = Cuts(task.problem.size)

    def height(self, x: Vector) -> float:
        return self._cut_of(self._exact, x).value + self._cuts_of_rest.model(x)

    def add_rows(self, answer: Answer) -> None:
        if answer.feasibility_cut:
            self.program.add(answer.feasibility_cut)
        if answer.cut:
            self._cuts_of_rest.add(self._cut_of(self._rest, answer.x))

    def minimise(self) -> tuple[Vector | None, float]:
        x, lowest, least = self.answer.x, None, math.inf
        for _ in range(MOST_TANGENTS):
            self.program.add(self._tangent(x))
            if (found := super().minimise()[0]) is None:
                return None, self.bound
            x = found
            if (height := self.height(x)) < least or lowest is None:
                lowest, least = x, height
            gap = self.best - self.bound if self.best < math.inf else abs(self.answer.value - self.bound)
            if least - self.bound <= max(PRECISION * gap, self.task.tolerance / 10):
                break
            self.task.oracle.check_budget()
        return lowest, self.bound

    def _tangent(self, x: Vector) -> Cut:
        own, rest = self._cut_of(self._exact, x), self._cuts_of_rest[int(self._cuts_of_rest.heights(x).argmax())]
        mean = Cuts(len(x), (own, rest)).combined(np.ones(2), x)
        return Cut(x, 2 * mean.value, 2 * mean.slope, error=2 * mean.error, slope_error=2 * mean.slope_error)

    def _cut_of(self, part: Function, x: Vector) -> Cut:
        with self.task.oracle.uncounted():  # h is known, and the oracle's answer less h is that of r
            cut = made_safe(Cut(x, part.value(x), part.subgradient(x)), part)
        if not all(map(math.isfinite, [cut.value, *cut.slope])):
            message = f"The exact term has no finite value or slope at {vector(x)}. Keep the box away from that point."
            raise Halt(Trouble(Status.UNDEFINED, message, x))
        return cut
