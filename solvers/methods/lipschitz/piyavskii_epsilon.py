"""Vanderbei's extension of Piyavskii's method to functions that are merely continuous.

For every ε > 0 there is a K with |f(x) − f(y)| ≤ K·|x − y| + ε. So the same saw, lowered by ε, lies below f. Each
tooth comes from its two neighbours alone, though beside a cusp a farther cone may be higher, by less than ε.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solvers.common.errors import InputError
from solvers.common.records import Status, Step, Steps, Trouble
from solvers.common.wording import number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number, Scale
from solvers.methods.lipschitz.parts.constant import Obstacle
from solvers.methods.lipschitz.parts.constant_options import GROWTH, LIPSCHITZ_OPTION, around_proved
from solvers.methods.lipschitz.parts.hypothesis import SlopeLimit
from solvers.methods.lipschitz.parts.obstacles import as_read, explain, show_obstacle
from solvers.methods.lipschitz.parts.proofs import constant_of, modulus_of
from solvers.methods.lipschitz.piyavskii import PIYAVSKII, saw
from solvers.problems import Optimization


def piyavskii_epsilon(
    task: Task[Optimization], epsilon: float | None, lipschitz: float | str, growth: float
) -> Steps[Step]:
    problem, epsilon = task.problem, epsilon or task.tolerance / 2
    if epsilon >= task.tolerance:
        raise InputError(
            f"The option epsilon, {epsilon:g}, must be below the tolerance, {task.tolerance:g}: "
            "the gap never closes beyond ε."
        )
    if lipschitz == "adaptive":
        return saw(task, SlopeLimit(problem, 1.0, "adaptive", growth, epsilon=epsilon))
    if lipschitz != "auto":
        return saw(task, SlopeLimit(problem, float(lipschitz), "typed", epsilon=epsilon))
    constant = modulus_of(problem, epsilon).constant(epsilon)
    if constant is None:
        return show_obstacle(task, _why_no_pair(problem, epsilon))
    return saw(task, SlopeLimit(problem, constant, "proved", epsilon=epsilon))


def _why_no_pair(problem: Optimization, epsilon: float) -> Trouble:
    found = constant_of(problem)
    if isinstance(found, Obstacle) and found.kind in ("undefined", "pole"):
        return explain(found, problem)
    modulus = modulus_of(problem, epsilon)
    at = found.at if isinstance(found, Obstacle) else modulus.nodes[[np.argmax(modulus.slopes.magnitude)]]
    at = as_read(at, problem)
    if isinstance(found, Obstacle) and found.kind == "jump":
        status, finding = Status.ASSUMPTION_VIOLATED, f"f jumps near {vector(at)}, and no K could be proved"
    else:
        status, finding = Status.STALLED, f"With the rounding of f near {vector(at)}, no K could be proved"
    advice = "Raise ε and the tolerance, or use direct, which needs no constant."
    return Trouble(status, f"{finding} for ε = {number(epsilon)}. {advice}", at, instead="direct")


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
            "tolerance. It is half the tolerance unless you choose.",
            None,
            above=0,
            scale=_epsilon_scale,
        ),
        replace(LIPSCHITZ_OPTION, scale=_slope_scale),
        GROWTH,
    ),
    tolerance=0.01,  # at a square root's cusp K grows as 1/ε
    max_steps=20_000,
    pseudocode=(
        Line("constant", "K ← κ(ε), from the formula"),
        Line("repeat", "repeat, with y at each end first"),
        Line("ask", "ask for f(y); keep the best value", 1),
        Line("cone", "add the cone f(y) − K·|x − y| − ε", 1),
        Line("tip", "y ← the envelope's lowest point", 1),
        Line("stop", "until best − envelope(y) ≤ tolerance"),
    ),
    explanation=Explanation(
        idea="At a cusp no cone fits under $f$, but one that is lowered a little does. On an interval, $f$ is "
        "continuous exactly when every $\\varepsilon > 0$ has a $K$ with $|f(x) - f(y)| \\le K\\,|x - y| + "
        "\\varepsilon$. The least such $K$ is $\\kappa(\\varepsilon)$; for $\\sqrt{|x|}$ it is $1/(4\\varepsilon)$.",
        guarantee="The global minimum lies between the lowered saw and the best value. The gap tends to "
        "$\\varepsilon$ or less, so any tolerance above $\\varepsilon$ is met in finitely many steps.",
        failure="A small $\\varepsilon$ needs steep cones, and a large one leaves little of the tolerance: both cost "
        "steps. A pole, or a jump of more than $\\varepsilon$, has no pair $(\\varepsilon, K)$.",
        reference="R. J. Vanderbei, Extension of Piyavskii's algorithm to continuous global optimization, report "
        "SOR-97-01, Princeton University (1997).",
    ),
)
