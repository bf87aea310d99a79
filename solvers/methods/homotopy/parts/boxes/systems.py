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
from solvers.methods.homotopy.parts.boxes.interval_tests import Encloser, Enclosure, Flags, interval_sum
from solvers.methods.homotopy.parts.mixtures.equilibrium import ln_k
from solvers.methods.homotopy.parts.mixtures.jets import Jet
from solvers.problems import Equations
from solvers.problems.mixtures.mixture import Mixture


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
    present, kept, liquid = list(among), [*among[:-1], -1], mixture.of(among)

    def placed(points: Matrix) -> Matrix:
        full = np.zeros((len(points), mixture.size))
        full[:, kept] = points
        full[:, among[-1]] = 1 - points[:, :-1].sum(axis=1)
        return full

    def residual(point: Vector) -> Vector:
        return ln_k(liquid, placed(point[None])[:, present], point[None, -1:])[0]

    def bounds(low: Matrix, high: Matrix) -> Enclosure:
        F = enclose_ratios(liquid, low, high, order=1)
        jacobian = Interval(F.slope.low.transpose(1, 2, 0), F.slope.high.transpose(1, 2, 0))
        is_smooth = np.isfinite(F.value.magnitude).all(axis=1) & np.isfinite(jacobian.magnitude).all(axis=(1, 2))
        return Enclosure(F.value, jacobian, is_smooth & (low[:, -1] > -273), _last_fraction(low, high).high < 0)

    def admits(point: Vector) -> bool:
        return bool(np.all(placed(point[None])[0, present] > 0))

    return System(
        Box(region.low[kept], region.high[kept]), bounds, residual, placed, admits, among, mixture.listed(among)
    )


def enclose_ratios(liquid: Mixture, low: Matrix, high: Matrix, order: int) -> Jet:
    """ln K and its derivatives, over boxes in every fraction but the last, and T."""
    last, seeds = _last_fraction(low, high), np.eye(low.shape[1])
    x = Interval(np.column_stack([low[:, :-1], last.low]), np.column_stack([high[:, :-1], last.high]))
    slopes = np.column_stack([seeds[:, :-1], seeds[:, -1] - 1])
    celsius = Jet.linear(Interval(low[:, -1:], high[:, -1:]), seeds[:, -1:], order)
    return ln_k(liquid, Jet.linear(x, slopes, order), celsius)


def _last_fraction(low: Matrix, high: Matrix) -> Interval:
    return 1 - interval_sum(Interval(low[:, :-1], high[:, :-1]), 1)
