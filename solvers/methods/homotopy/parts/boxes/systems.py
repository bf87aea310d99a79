"""The systems whose roots are sought: typed equations, or a mixture, one choice of components at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.formula import Function
from solvers.formula.intervals import Interval, enclose
from solvers.formula.intervals.enclosure import enclose_steps
from solvers.formula.primitives import ELEMENTARY
from solvers.methods.homotopy.parts.boxes.interval_tests import Encloser, Enclosure, Flags, exactly, interval_sum
from solvers.methods.homotopy.parts.mixtures.wilson import INTERVALS, volatility
from solvers.problems import Equations
from solvers.problems.mixture import Mixture


@dataclass(frozen=True)
class System:
    box: Box
    enclose: Encloser
    residual: Callable[[Vector], Vector]
    placed: Callable[[Matrix], Matrix]  # rows of its own coordinates, as points of the problem
    admits: Callable[[Vector], bool]  # is this root one of those asked for?
    among: tuple[int, ...] = ()  # of a mixture: the components that are present
    title: str = ""  # their names


def systems_of(problem: Equations | Mixture) -> list[System]:
    box = problem.box
    assert box is not None
    if isinstance(problem, Mixture):
        everyone = range(len(problem.names))
        return [_face(problem, box, among) for size in everyone[1:] for among in combinations(everyone, size + 1)]
    slack = 1e-13 * np.maximum(abs(box.low), abs(box.high))  # a root on the edge is computed to within rounding
    is_inside = Box(box.low - slack, box.high + slack).holds
    return [System(box, partial(_enclose_equations, problem), problem.residual, box.project, is_inside)]


def _enclose_equations(problem: Equations, low: Matrix, high: Matrix) -> Enclosure:
    rows = [enclose(function, low, high, order=1) for function in problem.functions]
    is_void = np.zeros(len(low), dtype=bool)
    for function, row in zip(problem.functions, rows, strict=True):
        if not row.defined.all():
            is_void |= _has_no_value(function, low, high)
    value, jacobian = (
        Interval(np.stack([part.low for part in parts], axis=1), np.stack([part.high for part in parts], axis=1))
        for parts in ([row.value for row in rows], [row.gradient for row in rows])
    )
    return Enclosure(value, jacobian, np.all([row.continuous for row in rows], axis=0), is_void)


def _has_no_value(function: Function, low: Matrix, high: Matrix) -> Flags:
    """Is some root or logarithm given nothing of its domain? Under an `if` that would prove nothing."""
    is_void = np.zeros(len(low), dtype=bool)
    if not function.can_be_written_out:
        return is_void
    steps = function.tape.steps
    if not any(step.kind == "choose" for step in steps):
        jets = enclose_steps(function, low, high, 0)
        for step in steps:
            operands = [jets[i] for i in step.operands]
            if step.kind in ELEMENTARY:
                least, most = ELEMENTARY[step.kind].domain
                is_void |= (operands[0].value.high < least) | (operands[0].value.low > most)
            elif step.kind == "power" and (operands[1].number or 0) % 1:
                is_void |= operands[0].value.high < 0
    return is_void


def _face(mixture: Mixture, region: Box, among: tuple[int, ...]) -> System:
    """ln Kᵢ = 0 for each component that is present. The unknowns are T and every fraction but the last."""
    present, kept = list(among), [*among[:-1], -1]

    def placed(points: Matrix) -> Matrix:
        full = np.zeros((len(points), mixture.size))
        full[:, kept] = points
        full[:, among[-1]] = 1 - points[:, :-1].sum(axis=1)
        return full

    def residual(point: Vector) -> Vector:
        state = volatility(mixture, placed(point[None])[:, present], point[None, -1:], among=present)
        return (state.activity + state.pressure)[0]

    def bounds(low: Matrix, high: Matrix) -> Enclosure:
        last, celsius = 1 - interval_sum(Interval(low[:, :-1], high[:, :-1]), 1), Interval(low[:, -1:], high[:, -1:])
        x = Interval(np.column_stack([low[:, :-1], last.low]), np.column_stack([high[:, :-1], last.high]))
        state = volatility(mixture, x, celsius, INTERVALS, present)
        by_x = state.activity_by_x[:, :, :-1] - state.activity_by_x[:, :, -1:]
        by_heat = state.activity_by_heat + state.pressure_by_heat
        jacobian = Interval(np.dstack([by_x.low, by_heat.low]), np.dstack([by_x.high, by_heat.high]))
        is_smooth = (state.sums.low > 0).all(axis=1) & (
            celsius + exactly(mixture.antoine[present, 2])
        ).excludes_zero().all(axis=1)
        return Enclosure(
            state.activity + state.pressure, jacobian, is_smooth & (celsius.low[:, 0] > -273), last.high < 0
        )

    def admits(point: Vector) -> bool:
        return bool(np.all(placed(point[None])[0, present] > 0))

    return System(
        Box(region.low[kept], region.high[kept]), bounds, residual, placed, admits, among, mixture.listed(among)
    )
