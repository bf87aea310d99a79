"""Vanderbei's extension of Piyavskii's method to functions that are merely continuous.

For every ε > 0 there is a K with |f(x) − f(z)| ≤ K·|x − z| + ε. So the same saw, lowered by ε, lies below f. Each
tooth comes from its two neighbours alone, though beside a cusp a farther cone may be higher, by less than ε.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number, Scale
from solvers.methods.lipschitz.parts.assumptions import check_lipschitz
from solvers.methods.lipschitz.parts.lipschitz_constant import LipschitzConstant, with_lipschitz_constant
from solvers.methods.lipschitz.parts.options import GROWTH, LIPSCHITZ_OPTION, around_proved
from solvers.methods.lipschitz.parts.proofs import modulus_of
from solvers.methods.lipschitz.parts.records import ConeStep, Point
from solvers.methods.lipschitz.parts.saw_tooth import SawTooth, first_points
from solvers.methods.lipschitz.piyavskii import PIYAVSKII
from solvers.problems import Optimization


@with_lipschitz_constant()
def piyavskii_epsilon(task: Task[Optimization], lipschitz: LipschitzConstant) -> Steps[ConeStep]:
    saw, best = SawTooth(task.problem.bounds.high), math.inf
    x, *first = first_points(task.problem)  # the two ends of the interval, then the start if one is given
    while True:
        fx = task.oracle.value(x)
        best = min(best, fx)
        K = lipschitz.update(x, fx)
        for a, fa, b, fb in saw.split(x, fx, K):  # the intervals [a, b] between x and its neighbours
            z = (a + b) / 2 + (fa - fb) / (2 * K)  # where the cones of a and b meet
            height = (fa + fb) / 2 - K * (b - a) / 2
            saw.add_tooth(a, b, z, height)
        x_next, height = saw.lowest()
        lower = height - lipschitz.epsilon  # every cone is lowered by ε, which covers the rounding of f too
        yield ConeStep(x=x, value=fx, best=best, bound=lower, tip=Point(x_next, lower))
        if best - lower <= task.tolerance and not first:
            return lipschitz.ending(best, lower)
        x = first.pop(0) if first else x_next


def _epsilon_scale(problem: Optimization, tolerance: float, settings: Mapping[str, Any]) -> Scale:
    stops = tuple(float(f"{tolerance * i / 20:.6g}") for i in range(1, 20))
    return Scale(stops, "steep cones", "tolerance/2", "low cones")


def _slope_scale(problem: Optimization, tolerance: float, settings: Mapping[str, Any]) -> Scale | None:
    epsilon = settings["epsilon"] or tolerance / 2
    return around_proved(modulus_of(problem, epsilon).constant(epsilon))


PIYAVSKII_EPSILON = Method(
    name="piyavskii-epsilon",
    title="Piyavskii with lowered cones",
    solve=piyavskii_epsilon,
    takes=Optimization,
    needs=PIYAVSKII.needs,
    options=(
        Number(
            "epsilon",
            "Slack ε",
            "How far every cone is moved away from f. More slack allows flatter cones, but uses up more of the "
            "tolerance. It must be below the tolerance, and is half of it unless you choose.",
            None,
            above=0,
            scale=_epsilon_scale,
        ),
        replace(LIPSCHITZ_OPTION, scale=_slope_scale),
        GROWTH,
    ),
    tolerance=0.01,  # at a square root's cusp K grows as 1/ε
    assumption=check_lipschitz,
    max_steps=20_000,
    pseudocode=(
        Line("constant", "K ← κ(ε), from the formula"),
        Line("repeat", "repeat, with xₖ at each end first"),
        Line("ask", "evaluate f(xₖ); keep the best value", 1),
        Line("cone", "add the cone f(xₖ) − K·|x − xₖ| − ε", 1),
        Line("tip", "xₖ₊₁ ← the envelope's lowest point", 1),
        Line("stop", "until best − lower bound ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="At a cusp no cone fits under $f$, but one that is lowered a little does. On an interval, $f$ is "
        "continuous exactly when every $\\varepsilon > 0$ has a $K$ with $|f(x) - f(z)| \\le K\\,|x - z| + "
        "\\varepsilon$. The least such $K$ is $\\kappa(\\varepsilon)$; for $\\sqrt{|x|}$ it is $1/(4\\varepsilon)$.",
        guarantee="The global minimum lies between the lowered saw and the best value. The gap tends to "
        "$\\varepsilon$ or less, so any tolerance above $\\varepsilon$ is met in finitely many steps. The pair is "
        "proved by interval arithmetic, where the paper has rules for sums, products and compositions.",
        failure="A small $\\varepsilon$ needs steep cones, and a large one leaves little of the tolerance: both cost "
        "steps. A pole, or a jump of more than $\\varepsilon$, has no pair $(\\varepsilon, K)$.",
        reference="R. J. Vanderbei, Extension of Piyavskii's algorithm to continuous global optimization, report "
        "SOR-97-01, Princeton University (1997).",
    ),
)
