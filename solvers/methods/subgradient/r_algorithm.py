"""Shor's r-algorithm: steepest descent in a space that is stretched along the difference of successive subgradients.

With x = B·w, the subgradient in w is Bᵀg. The difference of two subgradients points across the valley that lies between
them, so shrinking B that way makes the valley wider in w.
"""

import math
from dataclasses import dataclass

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.subgradient.parts.endings import Stationary, explains_ending
from solvers.methods.subgradient.parts.line_search import LineSearch, Point
from solvers.methods.subgradient.parts.step import Move, SubgradientStep, norm
from solvers.numerics.feasible import linear_equalities
from solvers.numerics.nearest import units_of
from solvers.numerics.polytope import Space
from solvers.numerics.reach import size_of
from solvers.problems import Optimization


@explains_ending
def r_algorithm(task: Task[Optimization], dilation: float, step: float | None) -> Steps[SubgradientStep]:
    units = _first_units(task.problem)
    search = LineSearch(task, step or size_of(task.problem) / 5, units)
    here = search.ask(search.feasible.project(task.problem.start))
    B = free = Space(search.feasible, here.x, units).basis  # at first I, within any equalities
    calm = 0
    while (here.g @ B).any() and abs(B).max() > 1e-200 and calm <= task.problem.size:
        direction = B @ (here.g @ B / norm(here.g @ B))  # BBᵀg/‖Bᵀg‖: steepest in the stretched space
        there = search.along(here, direction)  # x − t·direction, with t grown until f stops falling
        if isinstance(there, Ending):
            yield SubgradientStep(**here.record)
            return there
        r = unit((there.g - here.g) @ B)
        before, B = B, B + (1 / dilation - 1) * np.outer(B @ r, r)  # space is stretched by α along r
        move = Move(here.x, here.answer.value, direction, math.dist(here.x, there.x), there.x, there.answer.point)
        yield DilationStep(**here.record, move=move, trials=search.trials, before=before, after=B)
        here, calm = there, calm + 1 if _promise(here, there) <= task.tolerance / 10 else 0
        if calm > task.problem.size and (out := search.way_out(here, free)):  # the test passed too soon
            move = Move(here.x, here.answer.value, here.x - out.x, math.dist(here.x, out.x), out.x, out.x)
            yield DilationStep(**here.record, move=move, trials=0, before=B, after=B)
            here, calm = out, 0
    yield SubgradientStep(**here.record)
    return _ending(task, here, calm, search.best, free)


def unit(v: Vector) -> Vector:
    return v / norm(v) if 0 < norm(v) < math.inf else np.zeros(len(v))


def _promise(here: Point, there: Point) -> float:
    """Between two points a convex f is lower than at both by at most this, apart from the rounding of x."""
    change = there.g - here.g
    return float(abs(change @ (there.x - here.x)) - 1e-15 * abs(change) @ abs(there.x))


def _first_units(problem: Optimization) -> Vector:
    """Without a box, a start such as (250, 0.0005) is taken to say that the unknowns differ in scale."""
    sizes = abs(problem.start)
    if problem.box or not sizes.all() or sizes.max() <= 100 * sizes.min():
        return units_of(problem.box, problem.size)
    return np.maximum(sizes / sizes.max(), 1e-7)  # a tinier entry more likely stands for 0


def _ending(task: Task[Optimization], here: Point, calm: int, best: float, free: Matrix) -> Ending:
    if calm <= task.problem.size:
        if np.any(here.answer.slope @ free):
            return Ending(Status.STALLED, "Space is stretched until rounding hides the slope. Loosen the tolerance.")
        return Stationary(message="The slope is 0" + " along the feasible set" * bool(here.answer.slope.any()))
    # A point that is feasible only within the allowance may be a little better than the minimum.
    leeway = 1e-5 * abs(here.answer.slope) @ task.problem.scale.short_lengths if task.problem.constraints else 0
    noise = 1e-14 * (abs(best) + abs(here.g) @ abs(here.x))
    if here.answer.value - best <= task.tolerance + leeway + noise:  # the test says nothing of an earlier point
        message = f"For {counted(calm, 'step')} the slopes have promised less than the tolerance."
        return Ending(Status.CONVERGED, f"{message} That is the method's own test; it gives no bound.")
    advice = f"f may be badly scaled, or not {task.problem.voice['convex']}. Try a shorter first step."
    return Ending(Status.STALLED, f"The steps have come to rest at a point that is worse than an earlier one. {advice}")


@dataclass(frozen=True, kw_only=True)
class DilationStep(SubgradientStep):
    trials: int  # of the line search; 0 for a way out of a false rest
    before: Matrix  # B: the unit ball of w is the ellipsoid B·w in x
    after: Matrix

    @property
    def goes_against_g(self) -> bool:
        return False

    def narrate(self, say: Voice) -> list[Phase]:
        if not self.trials:
            news = "The steps have almost stopped, but one way is still better for all the recent slopes."
            same = Phase("dilate", "The metric stays as it is.")
            return [self.asking(say), Phase("move", f"{news} It {self.arrival()}."), same]
        trials = counted(self.trials, "trial step")
        search = f"The steepest way in the stretched space, followed for {trials}, {self.arrival()}."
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
        Number(
            "step",
            "First step size",
            "That of the line search. By default it suits the box or the start.",
            None,
            above=0,
        ),
    ),
    max_steps=2000,
    pseudocode=(
        Line("repeat", "from x = the start and B = I, repeat"),
        Line("ask", "take f(x) and a subgradient g", 1),
        Line("move", "step along −BBᵀg while f falls", 1),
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
        "stopped changing $f$, which a long thin valley also brings about. So before it stops, this version tries a "
        "direction that is downhill for all the recent subgradients. The paper has no such step.",
        reference="N. Z. Shor and N. G. Zhurbenko, A minimization method using the operation of extension of the space "
        "in the direction of the difference of two successive gradients, Cybernetics 7 (1971).",
    ),
)
