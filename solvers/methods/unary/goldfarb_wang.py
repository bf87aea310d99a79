"""Goldfarb and Wang's partial-update Newton method: refresh only the terms of the Hessian that have changed enough."""

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice, Number
from solvers.methods.unary.parts.kept import ETA, MEMORY, History, KeptHessian
from solvers.methods.unary.parts.points import Point
from solvers.methods.unary.parts.steps import ASK, REPEAT, UnaryStep, taken
from solvers.problems.unary import Unary


def goldfarb_wang(
    task: Task[Unary], criterion: str, eta: float, memory: int, sigma: float, alpha: float
) -> Steps[UnaryStep]:
    here = Point.at_start(task)  # x, with the gradient g and each term's curvature φᵢ
    B, history = KeptHessian(here), History(here, memory)  # B = Σ φᵢaᵢaᵢᵀ
    while not here.is_stationary:
        t, there = here.search(-B.solve(here.g)) if B.inverse is not None else (0, here)  # Bs = −g
        if is_safeguarded := not t:
            B.factorize(here.safe_phi)
            t, there = here.search(-B.solve(here.g))
        if not t:
            break
        yield UnaryStep.of(here, B, f"Solve Bs = −∇f, and {taken(t)}.", is_safeguarded)
        history.add(here := there)
        change = abs(here.phi - B.phi)
        if criterion == "gradient":
            stale = change / (change + here.fair_gradient_norm) >= eta
        elif criterion == "power":
            stale = change >= sigma * here.fair_gradient_norm**alpha
        else:
            stale = (change > history.largest) & history.is_full
        B.update(here.phi, stale)
    yield UnaryStep.at(here)
    return here.ending()


GOLDFARB_WANG = Method(
    name="goldfarb-wang",
    title="Goldfarb–Wang",
    solve=goldfarb_wang,
    takes=Unary,
    tolerance=1e-8,
    tolerance_on="ratio",
    max_steps=200,
    options=(
        Choice(
            "criterion",
            "Keep a term while",
            "Δ is how far the term's kept curvature is from its true one.",
            "gradient",
            choices={
                "gradient": "Δ/(Δ + ‖∇f‖) < η",
                "history": "Δ is within its recent changes",
                "power": "Δ < σ·‖∇f‖^α",
            },
        ),
        ETA,
        MEMORY,
        Number("sigma", "Factor σ", "A larger one keeps more terms.", 1.0, ("criterion", ("power",)), above=0),
        Number(
            "alpha",
            "Power α",
            "The order of convergence is 1 + α. Below 0.618, terms are still kept near the end.",
            0.5,
            ("criterion", ("power",)),
            above=0,
            below=1,
        ),
    ),
    pseudocode=(
        REPEAT,
        ASK,
        Line("refresh", "a rank-one update for each stale φᵢ", 1),
        Line("step", "solve Bs = −∇f; halve s until f falls", 1),
    ),
    explanation=Explanation(
        idea="The Hessian of $\\sum U(a_i \\cdot x - b_i)$ is $\\sum \\varphi_i a_i a_i^T$, in which only the numbers "
        "$\\varphi_i = U''$ change. Keep each old one that is near enough. To refresh one is a change of rank one, "
        "which costs $n^2$ where a new factorisation costs $n^3/6$.",
        guarantee="Near a minimum with a regular Hessian the order of convergence is 2 for the first criterion, and "
        "the positive root of $t^{p+1} = t^p + 1$ for the second: 1.618 for $p = 1$.",
        failure="With the first criterion nearly every term is refreshed at every late step, which costs more than "
        "Newton's method does. If $B$ is not positive definite, all its terms are replaced by positive ones.",
        reference="D. Goldfarb and S. Wang, SIAM Journal on Optimization 3 (1993); for the third criterion, J. Z. "
        "Zhang, N. Y. Deng and L. H. Chen, as told in Numerical methods for unary optimization, Encyclopedia of "
        "Optimization (2009).",
    ),
)
