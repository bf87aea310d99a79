"""Mayne and Polak's outer approximation: Piyavskii's idea in several variables.

In the ∞-norm each cone is a pyramid. Their envelope ψ lies below f, and its lowest point is the next point.
"""

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task, a_box, unknowns_at_most
from solvers.methods.lipschitz.parts.assumptions import check_lipschitz
from solvers.methods.lipschitz.parts.cone_envelope import ConeEnvelope
from solvers.methods.lipschitz.parts.first_points import FIRST_POINTS, points_to_begin
from solvers.methods.lipschitz.parts.linear import linear_constraints
from solvers.methods.lipschitz.parts.lipschitz_constant import LipschitzConstant, with_lipschitz_constant
from solvers.methods.lipschitz.parts.options import GROWTH, LIPSCHITZ_OPTION, NEARBY, SLACK
from solvers.methods.lipschitz.parts.records import ConeStep
from solvers.problems import Optimization


@with_lipschitz_constant()
def outer_approximation(
    task: Task[Optimization], lipschitz: LipschitzConstant, first_points: list[list[float]] | None
) -> Steps[ConeStep]:
    psi = ConeEnvelope(task, lipschitz.constant, lipschitz.epsilon)  # ψ(x) = max of f(xᵢ) − ε − K·‖x − xᵢ‖∞
    (x, *first), i = points_to_begin(task.problem, first_points), 0
    while True:
        fx = task.oracle.value(x)
        best = psi.note(x, fx)
        lipschitz.update(x, fx)
        if lipschitz.constant > psi.slope:  # an adaptive K has grown, so x is chosen again
            psi.steepen(lipschitz.constant)
        else:
            psi.add_cone(i, x, fx)
        tip = psi.minimize()
        lower = tip.value - lipschitz.rounding
        yield ConeStep(x=x, value=fx, best=best, bound=lower, tip=tip, has_cone=i in psi.kept)
        if best - lower <= task.tolerance and lipschitz.has_evidence:
            return lipschitz.ending(best, lower)
        x, i = first.pop(0) if first else tip.x, i + 1


ADD_A_CONE = (
    Line("constant", "K ← a Lipschitz constant of f"),
    Line("ask", "repeat: evaluate f(xᵢ); keep the best"),
    Line("cone", "add the cone f(xᵢ) − K·‖x − xᵢ‖∞ to ψ", 1),
)
MINIMIZE = (Line("tip", "xᵢ₊₁ ← the lowest point of ψ", 1), Line("stop", "until best − lower bound ≤ tolerance"))
CONE_OPTIONS = (LIPSCHITZ_OPTION, GROWTH, NEARBY, FIRST_POINTS)
REFERENCE = (
    "D. Q. Mayne and E. Polak, Outer approximation algorithm for non-differentiable optimization problems, "
    "memorandum UCB/ERL M83/40, University of California, Berkeley (1983), section {}."
)

OUTER_APPROXIMATION = Method(
    name="outer-approximation",
    title="Outer approximation",
    solve=outer_approximation,
    takes=Optimization,
    needs=(unknowns_at_most(4), a_box, linear_constraints),
    options=(*CONE_OPTIONS, SLACK),
    tolerance=0.01,
    assumption=check_lipschitz,
    max_steps=2000,
    pseudocode=(*ADD_A_CONE, *MINIMIZE),
    explanation=Explanation(
        idea="If $K$ bounds $\\|\\nabla f\\|_1$, each value puts a pyramid $f(x_i) - K\\,\\|x - x_i\\|_\\infty$ "
        "under $f$. Where it stands above the best value, in a square about $x_i$, the minimum cannot be. The method "
        "looks next at the lowest point of the pyramids' envelope $\\psi$, until the squares cover the box. With a "
        "slack $\\varepsilon$ every pyramid is lowered by that much, as Vanderbei proposes, so $f$ may have cusps.",
        guarantee="The envelope's lowest point is found exactly, over the box and any linear constraints. It is a "
        "lower bound, and it rises to the global minimum. The paper calls this step a linear program, but $\\psi$ is "
        "not convex. An adaptive $K$ is held against the points that got no cone too, which the paper leaves out.",
        failure="Around a smooth minimum the squares are tiny: in $n$ unknowns a gap of $\\varepsilon$ takes about "
        "$\\varepsilon^{-n/2}$ steps. One steep corner makes every pyramid thin. A $K$ that is too small, typed or "
        "adaptive, can hide the minimum.",
        reference=REFERENCE.format("2; the adaptive constant is in section 5"),
    ),
)
