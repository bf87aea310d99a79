"""Mayne and Polak's outer approximation with constraint dropping: forget the cones that raised the envelope little."""

import math
from dataclasses import replace

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Task
from solvers.core.options import Number
from solvers.methods.lipschitz.outer_approximation import (
    ADD_A_CONE,
    CONE_OPTIONS,
    MINIMIZE,
    OUTER_APPROXIMATION,
    REFERENCE,
)
from solvers.methods.lipschitz.parts.cone_envelope import ConeEnvelope
from solvers.methods.lipschitz.parts.first_points import points_to_begin
from solvers.methods.lipschitz.parts.lipschitz_constant import LipschitzConstant, with_lipschitz_constant
from solvers.methods.lipschitz.parts.options import SLACK
from solvers.methods.lipschitz.parts.records import ConeStep
from solvers.problems import Optimization


@with_lipschitz_constant()
def outer_approximation_dropping(
    task: Task[Optimization], lipschitz: LipschitzConstant, first_points: list[list[float]] | None, decay: float
) -> Steps[ConeStep]:
    psi = ConeEnvelope(task, lipschitz.constant, lipschitz.epsilon)  # ψ(x) = max of f(xⱼ) − ε − K·‖x − xⱼ‖∞, j kept
    (x, *first), psi_x, lower, i = points_to_begin(task.problem, first_points), -math.inf, -math.inf, 0
    error: dict[
        int, float
    ] = {}  # f(xⱼ) − ε − ψⱼ(xⱼ), where ψⱼ is the envelope that chose xⱼ; ψ₀ is the start's own cone
    while True:
        fx = task.oracle.value(x)
        best = psi.note(x, fx)
        lipschitz.update(x, fx)
        if lipschitz.constant > psi.slope:  # an adaptive K has grown: x is chosen again, and earlier bounds are void
            psi.steepen(lipschitz.constant)
            dropped, lower = [], -math.inf
        else:
            error[i] = (fx - lipschitz.epsilon - psi_x) / psi.unit if i else 0.0
            dropped = [j for j in psi.kept if error[j] <= decay**j - decay**i]
            psi.add_cone(i, x, fx)
            psi.drop(dropped)
            lipschitz.forget(dropped)
        tip = psi.minimize()
        lower = max(lower, tip.value - lipschitz.rounding)  # ψ may sink, but an earlier bound still holds
        yield ConeStep(
            x=x, value=fx, best=best, bound=lower, tip=tip, has_cone=i in psi.kept, dropped=dropped, kept=len(psi.kept)
        )
        if best - lower <= task.tolerance and lipschitz.has_evidence:
            return lipschitz.ending(best, lower)
        (x, psi_x), i = (first.pop(0), -math.inf) if first else tip, i + 1


DECAY = Number(
    "decay",
    "Decay δ",
    "Step i drops the cone of step j once δʲ − δⁱ exceeds the height by which that cone raised the envelope. "
    "Nearer 1, dropping starts later and goes on longer.",
    0.99,
    above=0,
    below=1,
)
DROP = Line("drop", "drop cone j if f(xⱼ) − ψⱼ(xⱼ) ≤ δʲ − δⁱ", 1)

OUTER_APPROXIMATION_DROPPING = replace(
    OUTER_APPROXIMATION,
    name="outer-approximation-dropping",
    title="Outer approximation, dropping cones",
    solve=outer_approximation_dropping,
    options=(*CONE_OPTIONS, DECAY, SLACK),
    pseudocode=(*ADD_A_CONE, DROP, *MINIMIZE),
    explanation=Explanation(
        idea="Cone $j$ raised the envelope by its approximation error, $f(x_j) - \\psi_j(x_j)$. Step $i$ keeps it only "
        "while that exceeds $\\delta^j - \\delta^i$. This threshold rises with a cone's age, but is ever lower for "
        "later cones, so a place that has to be evaluated again is in the end remembered.",
        guarantee="Every limit of the points is still a global minimiser. The envelope can sink when a cone goes, so "
        "the bound is the highest of its lowest points so far. Cones may be lowered by a slack $\\varepsilon$, which "
        "the paper does not do. Until the gap closes, each then raises the envelope by more than the tolerance less "
        "$\\varepsilon$, so late ones stay and the run ends.",
        failure="What is forgotten is often evaluated again, so a smaller model is paid for in values of $f$. The "
        "threshold is in the units of $f$, so if $f$ varies by much more than 1, hardly any cone goes. If $f$ "
        "varies by less, that is taken as the unit, which the paper does not do.",
        reference=REFERENCE.format(3),
    ),
)
