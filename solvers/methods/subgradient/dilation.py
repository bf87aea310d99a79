"""Shor's r-algorithm: steepest descent in a space that is stretched along the difference of successive subgradients.

With x = B·y, the subgradient in y is Bᵀg. The difference of two subgradients points across the valley that lies between
them, so shrinking B that way makes the valley wider in y.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Phase, Status, Steps, Trouble
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.subgradient.parts.rules import Stride
from solvers.methods.subgradient.parts.step import Move, SubgradientStep
from solvers.methods.subgradient.parts.walk import Walk
from solvers.numerics.feasible import linear_equalities
from solvers.numerics.nearest import units_of
from solvers.numerics.polytope import Space
from solvers.numerics.reach import size_of
from solvers.problems import Optimization

QUICK_SEARCH = 3  # a search with more strides than this lengthens them
LONGER = 1.2
MOST_STRIDES, MOST_RETREATS = 400, 20
FADING = 0.7  # how fast a long move is forgotten


def r_algorithm(task: Task[Optimization], dilation: float, step: float | None) -> Steps[SubgradientStep]:
    walk = Walk(task)
    return walk.to_its_end(_steps(walk, dilation, step or size_of(task.problem) / 5), has_test=True)


def _steps(walk: Walk, dilation: float, stride: float) -> Steps[SubgradientStep]:
    x, size = walk.start, walk.problem.size
    basis = free = Space(walk.feasible, x, _first_units(walk.problem)).basis
    here, calm, reach = walk.ask(x), 0, stride
    g = here.slope
    while steepness := math.hypot(*g @ basis):
        heading = basis @ (g @ basis / steepness)
        try:
            # Along an axis that has seldom been squeezed, the usual stride would be far longer than any recent move.
            found = _search(walk, x, here, heading, min(stride, reach / math.hypot(*heading)))
        except Halt:
            yield here
            raise
        before, basis = basis, _dilated(basis, found.slope - g, dilation)
        move = Move(x, Stride(math.dist(x, found.x), ""), heading, found.x, found.answer.x)
        yield DilationStep(**vars(here.with_move(move)), strides=found.strides, before=before, after=basis)

        bend = abs((found.slope - g) @ (found.x - x))  # no point between is lower than the ends by more than this
        calm = calm + 1 if bend <= walk.task.tolerance / 10 else 0
        stride, reach = max(stride, found.length), max(move.stride.length, FADING * reach)
        x, g, here = found.x, found.slope, replace(found.answer, previous=here.value)
        if calm > size:
            yield here
            return _come_to_rest(walk, here, calm)
    yield here
    if np.any(here.slope @ free):
        return Ending(Status.STALLED, "Space has been stretched until rounding hides the slope. Loosen the tolerance.")
    return walk.at_rest("The slope is 0" + " along the feasible set" * bool(here.steepness))


def _first_units(problem: Optimization) -> Vector:
    """Without a box, a start such as (250, 0.0005) is taken to say that the unknowns differ in scale."""
    sizes = abs(problem.start)
    if problem.box or not sizes.all() or sizes.max() <= 100 * sizes.min():
        return units_of(problem.box, problem.size)
    return np.maximum(sizes / sizes.max(), 1e-7)  # a tinier entry more likely stands for 0


def _come_to_rest(walk: Walk, here: SubgradientStep, calm: int) -> Ending:
    """A test that passes at the last point says nothing of a better, earlier one."""
    if here.value - walk.best <= walk.task.tolerance + 1e-14 * abs(here.value):
        message = f"For {counted(calm, 'step')} the slopes have promised less than the tolerance."
        return Ending(Status.CONVERGED, f"{message} That is the method's own test; it gives no bound.")
    advice = f"f may be badly scaled, or not {walk.problem.voice['convex']}. Try a shorter first stride."
    return Ending(Status.STALLED, f"The steps have come to rest at a point that is worse than an earlier one. {advice}")


class Found(NamedTuple):
    x: Vector
    slope: Vector
    answer: SubgradientStep  # at the nearest feasible point
    strides: int
    length: float  # of the last one


def _search(walk: Walk, x: Vector, last: SubgradientStep, heading: Vector, length: float) -> Found:
    """Stride on until f stops falling. A stride is taken back, and shortened, if it ends where f has no value, or if
    it has leapt over a ridge, which a convex f does not have."""
    strides = retreats = 0
    while strides < MOST_STRIDES:
        ahead, may_retreat = x - length * heading, retreats < MOST_RETREATS
        try:
            answer, slope = _ask_anywhere(walk, ahead)
        except Halt as halt:
            if not (may_retreat and isinstance(halt.ending, Trouble)):
                raise
            answer = None
        if answer is None or (may_retreat and _is_past_a_ridge(last, answer)):
            length, retreats = length / 4, retreats + 1
            continue
        x, last, strides = ahead, answer, strides + 1
        length *= LONGER if strides >= QUICK_SEARCH else 1
        if not slope @ heading > 0:
            return Found(x, slope, answer, strides, length)
    raise Halt(
        Ending(Status.STALLED, f"After {MOST_STRIDES} strides the line search is not done. Lengthen the stride.")
    )


def _is_past_a_ridge(start: SubgradientStep, end: SubgradientStep) -> bool:
    """Has f risen by more than its slope at the end can account for?"""
    rise = end.value - start.value
    return rise > max(0.0, float(end.slope @ (end.x - start.x))) * 2 + 1e-9 * abs(start.value)


def _ask_anywhere(walk: Walk, x: Vector) -> tuple[SubgradientStep, Vector]:
    """f is asked only where feasible. Outside, an exact penalty on the distance adds a slope that leads back."""
    here = walk.ask(walk.feasible.project(x))
    distance = math.dist(x, here.x)
    if distance <= 1e-14 * abs(x).max():
        return here, here.slope
    return here, here.slope + 2 * here.steepness * (x - here.x) / distance


def _dilated(basis: Matrix, difference: Vector, dilation: float) -> Matrix:
    across = difference @ basis
    if not np.isfinite(across).all():
        return basis
    across = across / (math.hypot(*across) or 1)
    return basis + (1 / dilation - 1) * np.outer(basis @ across, across)


@dataclass(frozen=True, kw_only=True)
class DilationStep(SubgradientStep):
    strides: int
    before: Matrix  # B: the unit ball of y is the ellipsoid B·y in x
    after: Matrix

    def narrate(self, say: Voice) -> list[Phase]:
        strides = counted(self.strides, "stride")
        search = f"The steepest way in the stretched space, followed for {strides}, {self.arrival()}."
        longest, *_, shortest = np.tile(np.linalg.svd(self.after, compute_uv=False), 2)
        shape = f": its axes are now as {number(longest / shortest, 3)} to 1" if self.after.shape[1] > 1 else ""
        dilate = f"The metric's ellipse is squeezed along the change in g{shape}."
        return [self.asking(say), Phase("move", search), Phase("dilate", dilate)]


R_ALGORITHM = Method(
    name="r-algorithm",
    title="Shor's r-algorithm",
    solve=r_algorithm,
    takes=Optimization,
    needs=(linear_equalities,),
    options=(
        Number("dilation", "Dilation α", "How much space is stretched at each step.", 3.0, above=1, below=100),
        Number("step", "First stride", "By default it suits the box or the start.", None, above=0),
    ),
    max_steps=2000,
    pseudocode=(
        Line("repeat", "from x = the start and B = I, repeat"),
        Line("ask", "take f(x) and a subgradient g", 1),
        Line("move", "stride along −BBᵀg while f falls", 1),
        Line("dilate", "shrink B by α along the change in g", 1),
        Line("stop", "until the steps no longer change f"),
    ),
    explanation=Explanation(
        idea="When a step crosses a valley, the difference between the subgradients before and after points straight "
        "across it. Stretch space that way, and the valley becomes wider. In the original variables the unit ball "
        "becomes an ellipse that lies along the valley, and steepest descent follows it.",
        guarantee="None is known for this practical form on general convex functions. In practice the error falls by "
        "a steady factor, about as fast as with a bundle method, and no subproblem is solved.",
        failure="It stores an $n \\times n$ matrix, and gives no bound. Its test shows only that the steps have "
        "stopped changing $f$.",
        reference="N. Z. Shor and N. G. Zhurbenko, A minimization method using the operation of extension of the space "
        "in the direction of the difference of two successive gradients, Cybernetics 7 (1971).",
    ),
)
