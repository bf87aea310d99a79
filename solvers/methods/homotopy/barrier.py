"""The barrier method: minimise a smooth f subject to m inequalities cᵢ(x) ≤ 0, and linear equalities.

The centre x(t) minimises t·f(x) − Σ log(−cᵢ(x)). As t grows the centres trace the central path, which leads through the
inside of the feasible set to the optimum. If the problem is convex, f(x(t)) is at most m/t above the minimum.
"""

import math
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Halt, Status, Steps, Trouble
from solvers.common.wording import vector
from solvers.core.method import Explanation, Line, Method, Task, a_formula
from solvers.core.options import Number
from solvers.methods.homotopy.parts.interior.centring import Centring, PhaseOne, is_centred
from solvers.methods.homotopy.parts.interior.duality import Duality
from solvers.methods.homotopy.parts.interior.steps import BarrierStep, finished, no_centre, no_interior, not_centred
from solvers.numerics.feasible import linear_equalities
from solvers.problems import Optimization

MOST_NEWTON_STEPS = 150  # for one t
FAR = 1e12  # times the problem's own lengths


def barrier(task: Task[Optimization], t: float | None, growth: float) -> Steps[BarrierStep]:
    problem, centring = task.problem, Centring(task.problem, task.oracle)
    duality, m = Duality(centring), centring.m
    x = yield from phase_one(centring, duality)
    t = t or 10.0 ** math.floor(math.log10(m / problem.scale.value))  # so that m/t is about as much as f varies
    step = BarrierStep(x=x, value=task.oracle.value(x), t=t, m=m, slacks=centring.slacks(x), proved=duality.is_proved)
    newton, before, count = centring.newton(x, t), math.inf, 0
    while True:
        step = replace(step, x=x, t=t, slacks=centring.slacks(x), decrement=newton.decrement, multipliers=None)
        if is_centred(newton, before):
            bounds = [each for each in (step.bound, duality.bound(x, step.value, t, newton)) if each is not None]
            yield (step := replace(step, bound=max(bounds, default=None), multipliers=newton.multipliers))
            if (m / t if step.bound is None else step.value - step.bound) <= task.tolerance:
                return finished(step, problem.voice)
            if m / t < 1e-3 * task.tolerance:  # the gap no longer follows m/t
                return not_centred(x, t)
            t *= growth
            newton, count = centring.newton(x, t), 0
        else:
            yield step
        size = centring.step_size(x, t, newton)  # halved until the step stays inside, and gains enough
        if not size or (count := count + 1) > MOST_NEWTON_STEPS:
            return not_centred(x, t)
        aim, x = x + newton.direction, x + size * newton.direction
        if (abs(x - problem.start) > FAR * centring.lengths).any():
            return no_centre(x, t)
        with task.oracle.uncounted():  # the line search has just asked
            step = replace(step, value=task.oracle.value(x), aim=aim, size=size)
        newton, before = centring.newton(x, t), newton.decrement


def phase_one(inner: Centring, duality: Duality) -> Generator[BarrierStep, None, Vector]:
    """A point strictly inside. The same method lowers σ, by which all inequalities are loosened, until x needs none."""
    problem, x = inner.problem, inner.onto_equalities(inner.problem.start)
    with inner.oracle.uncounted():
        if any(each.equality and each.violation(x) > 1e-6 * (1 + abs(inner.b).max()) for each in problem.constraints):
            raise Halt(duality.infeasible(x) or Ending(Status.STALLED, "The equalities contradict one another."))
    if _has_room(inner, x):
        return x
    if not (np.isfinite(inner.slacks(x)).all() and np.isfinite(inner.normals(x)).all()):
        raise Halt(Trouble(Status.UNDEFINED, f"A constraint has no value or slope at {vector(x)}. Move the start.", x))
    centring = PhaseOne(inner, x)

    def record(z: Vector, t: float, aim: Vector | None = None) -> BarrierStep:
        with inner.oracle.uncounted():
            x, value = z[:-1], inner.oracle.trial_value(z[:-1])
        return BarrierStep(x=x, value=value, t=t, m=inner.m, slacks=inner.slacks(x), aim=aim, loosening=float(z[-1]))

    z = centring.start
    yield record(z, inner.m)
    for t in inner.m * 10.0 ** np.arange(14):
        for _ in range(MOST_NEWTON_STEPS):
            newton = centring.newton(z, t)
            if newton.decrement < 1e-2 or not (size := centring.step_size(z, t, newton)):
                break
            aim, z = (z + newton.direction)[:-1], z + size * newton.direction
            yield record(z, t, aim)
            if _has_room(inner, z[:-1]):
                return z[:-1]
        if z[-1] > inner.m / t and (ending := duality.infeasible(z[:-1])):
            raise Halt(ending)
    raise Halt(no_interior(z[:-1]))


def _has_room(centring: Centring, x: Vector) -> bool:
    """More than rounding gives to a point on the edge."""
    slacks = centring.slacks(x)
    return bool((slacks > 0).all() and (slacks > 1e-14 * abs(centring.normals(x)) @ abs(x)).all())


def an_inequality(problem: Optimization) -> str | None:
    has_one = problem.box or any(not each.equality for each in problem.constraints)
    return None if has_one else "needs a box or an inequality, for its barrier to stand on"


BARRIER = Method(
    name="barrier",
    title="Barrier method",
    solve=barrier,
    takes=Optimization,
    needs=(a_formula, an_inequality, linear_equalities),
    options=(
        Number("t", "First t", "The first weight of f. By default m/t is about as much as f varies.", None, above=0),
        Number("growth", "Growth of t", "The factor μ by which t grows at each centre.", 10.0, above=1, below=1e9),
    ),
    pseudocode=(
        Line("enter", "phase I: find x strictly inside"),
        Line("begin", "repeat, on t·f − Σ log(−cᵢ):"),
        Line("aim", "d ← Newton's step", 1),
        Line("ask", "halve d until it gains; x ← x + d", 1),
        Line("raise", "if x is the centre, t ← μ·t", 1),
        Line("stop", "until the gap, about m/t, is small"),
    ),
    explanation=Explanation(
        idea="The barrier $-\\sum \\log(-c_i)$ is infinite on the edge of the feasible set. With $t f$ added, its "
        "lowest point is a compromise between a low $f$ and room on all sides. As $t$ grows these centres trace the "
        "central path to the optimum, and each is a good start for Newton's method to find the next.",
        guarantee="If the problem is convex, $f$ at the exact centre is at most $m/t$ above the minimum, where $m$ "
        "counts the inequalities and the sides of the box. In a box, the bound that is reported is the lowest value of "
        "the Lagrangian's tangent plane, which holds however the point is centred.",
        failure="It needs second derivatives, and a feasible set with an inside. Without convexity the path can lead "
        "to a local minimum, and $m/t$ bounds nothing. In an unbounded set there may be no centre.",
        reference="A. V. Fiacco and G. P. McCormick, Nonlinear Programming: Sequential Unconstrained Minimization "
        "Techniques (1968); S. Boyd and L. Vandenberghe, Convex Optimization (2004), chapter 11.",
    ),
)
