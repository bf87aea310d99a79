"""Piyavskii's method: minimise f on an interval, given a Lipschitz constant K, a bound on its slope.

Each value gives a cone f(xₖ) − K·|x − xₖ| that lies below f. The upper envelope of the cones is a saw, with a tooth
between each two neighbouring points. The tip of the lowest tooth is a lower bound on the minimum, and the next point.
"""

import math

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task, a_box, no_constraints, unknowns_at_most
from solvers.methods.lipschitz.parts.assumptions import check_lipschitz
from solvers.methods.lipschitz.parts.lipschitz_constant import LipschitzConstant, with_lipschitz_constant
from solvers.methods.lipschitz.parts.options import GROWTH, LIPSCHITZ_OPTION
from solvers.methods.lipschitz.parts.records import ConeStep, Point
from solvers.methods.lipschitz.parts.saw_tooth import SawTooth, first_points
from solvers.problems import Optimization


@with_lipschitz_constant()
def piyavskii(task: Task[Optimization], lipschitz: LipschitzConstant) -> Steps[ConeStep]:
    saw, best = SawTooth(task.problem.bounds.high), math.inf
    x, *first = first_points(task.problem)  # the two ends of the interval, then the start if one is given
    while True:
        fx = task.oracle.value(x)
        best = min(best, fx)
        K = lipschitz.update(x, fx)  # the same at every step, unless it is adaptive
        for a, fa, b, fb in saw.split(x, fx, K):  # the intervals [a, b] between x and its neighbours
            z = (a + b) / 2 + (fa - fb) / (2 * K)  # where the cones of a and b meet
            height = (fa + fb) / 2 - K * (b - a) / 2
            saw.add_tooth(a, b, z, height)
        x_next, height = saw.lowest()  # of all the teeth
        lower = height - lipschitz.rounding
        yield ConeStep(x=x, value=fx, best=best, bound=lower, tip=Point(x_next, height))
        if best - lower <= task.tolerance and not first:
            return lipschitz.ending(best, lower)
        x = first.pop(0) if first else x_next


PIYAVSKII = Method(
    name="piyavskii",
    title="Piyavskii's saw-tooth",
    solve=piyavskii,
    takes=Optimization,
    needs=(unknowns_at_most(1), a_box, no_constraints),
    options=(LIPSCHITZ_OPTION, GROWTH),
    tolerance=1e-4,  # near a smooth minimum the steps grow as 1/√tolerance
    assumption=check_lipschitz,
    max_steps=20_000,
    pseudocode=(
        Line("constant", "K ← a Lipschitz constant of f"),
        Line("repeat", "repeat, with xₖ at each end first"),
        Line("ask", "evaluate f(xₖ); keep the best value", 1),
        Line("cone", "add the cone f(xₖ) − K·|x − xₖ|", 1),
        Line("tip", "xₖ₊₁ ← the envelope's lowest point", 1),
        Line("stop", "until best − lower bound ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="If the slope of $f$ never exceeds $K$, one value $f(x_k)$ bounds $f$ at every other point: "
        "$f(x) \\ge f(x_k) - K\\,|x - x_k|$. The cones together form a saw below $f$. The method looks next where "
        "the saw is lowest, since only there could $f$ be much better than the best value so far.",
        guarantee="The global minimum lies between the saw's lowest point and the best value. On an interval of "
        "length $L$ the gap falls below $\\varepsilon$ within about $KL/\\varepsilon$ steps.",
        failure="With $K$ too small the cones cut into $f$ and can hide the minimum. With $K$ too large, or a flat "
        "minimum, the method crawls. A pole, a jump or a cusp has no constant at all.",
        reference="S. A. Piyavskii, An algorithm for finding the absolute extremum of a function, USSR Computational "
        "Mathematics and Mathematical Physics 12 (1972); B. O. Shubert, SIAM Journal on Numerical Analysis 9 (1972).",
    ),
)
