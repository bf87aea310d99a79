"""Levenberg and Marquardt's method, as a trust region: the step is the model's lowest point within the radius.

That point solves (B + λI)p = −g for some λ ≥ 0. With λ = 0 it is the Gauss–Newton step; as λ grows it shortens, and
turns towards steepest descent.
"""

import numpy as np

from solvers.common.records import Steps
from solvers.common.wording import number
from solvers.core.method import Explanation, Method, Task
from solvers.methods.fitting.parts.quadratic import Quadratic, length
from solvers.methods.fitting.parts.steps import FitStep
from solvers.methods.fitting.parts.trust_region import Proposal, pseudocode, trust_region
from solvers.problems.fitting import Fit, squares_only

MOST_ITERATIONS = 50


def levenberg_marquardt(task: Task[Fit]) -> Steps[FitStep]:
    return trust_region(task, lowest_within)


def lowest_within(model: Quadratic, radius: float) -> Proposal:
    """Moré and Sorensen's iteration: Newton's method on 1/‖z(λ)‖ = 1/radius, which is nearly linear in λ."""
    if model.is_bowl and length(model.bottom) <= radius:
        return Proposal(model.bottom, "Go all the way to the bottom, inside the region")

    # λ is counted from where B + λI is singular, if B is no bowl. It starts too small, and rises to the answer.
    shift = max(0.0, -float(model.curvatures.min()))
    curvatures, slopes = model.curvatures + shift, model.slopes / radius
    damping = max(float((abs(slopes) - curvatures).max()), np.finfo(float).tiny)
    for _ in range(MOST_ITERATIONS):
        z = -slopes / (curvatures + damping)
        if length(z) <= 1 + 1e-9:
            break
        damping += (length(z) - 1) * length(z) ** 2 / float(z @ (z / (curvatures + damping)))
    if shift and length(z) < 1:  # the "hard case": no slope along the axis that curves down, so go along it
        z[np.argmin(curvatures)] += np.sqrt(1 - z @ z)
    return Proposal(radius * z, f"Go to the lowest point on the region's edge (λ = {number(damping + shift, 2)})")


LEVENBERG_MARQUARDT = Method(
    name="levenberg-marquardt",
    title="Levenberg–Marquardt",
    solve=levenberg_marquardt,
    takes=Fit,
    needs=(squares_only,),
    tolerance=1e-7,
    pseudocode=pseudocode("p ← its lowest point in the trust region"),
    explanation=Explanation(
        idea="Replace each residual by its tangent, and the sum of squares becomes a bowl, $\\|r + Jp\\|^2$. That is "
        "true only nearby, so take its lowest point within a trust region. If $f$ falls as the bowl promised, the "
        "region grows; if not, it shrinks, and the step turns towards steepest descent.",
        guarantee="If the model is smooth and the parameters stay bounded, the gradient tends to 0 from any start. "
        "Near a fit with no residuals and independent parameters, the correct digits double at each step.",
        failure="It finds the nearest valley, which need not be the deepest. When the residuals stay large the bowl "
        "has the wrong curvature, and the end is slow.",
        reference="K. Levenberg (1944); D. W. Marquardt (1963); J. J. Moré, Lecture Notes in Mathematics 630 (1978); "
        "J. J. Moré and D. C. Sorensen, SIAM Journal on Scientific and Statistical Computing 4 (1983).",
    ),
)
