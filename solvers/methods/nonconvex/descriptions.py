"""The methods that take any function: their settings, pseudocode and explanations."""

from solvers.core.method import Explanation, Line, Method, no_constraints
from solvers.core.options import Number
from solvers.methods.nonconvex.gradient_sampling import gradient_sampling
from solvers.methods.nonconvex.parts import discrete_descent
from solvers.methods.nonconvex.smoothing import smoothing
from solvers.methods.nonconvex.stochastic_smoothing import stochastic_smoothing
from solvers.problems import Optimization

MAYNE_POLAK = (
    "D. Q. Mayne and E. Polak, Nondifferential optimization via adaptive smoothing, Journal of Optimization Theory "
    "and Applications 43 (1984)."
)


def _radius(symbol: str, what: str) -> Number:
    return Number("radius", f"First {symbol}", f"{what} Left empty, it follows the box or the start.", None, above=0)


def _inequalities_only(problem: Optimization) -> str | None:
    has_equation = any(constraint.equality for constraint in problem.constraints)
    return "takes no equations as constraints, since they leave no room for its cube" if has_equation else None


GRADIENT_SAMPLING = Method(
    name="gradient-sampling",
    title="Gradient sampling",
    solve=gradient_sampling,
    takes=Optimization,
    options=(
        _radius("radius ε", "The radius of the ball in which gradients are sampled."),
        Number(
            "samples",
            "Samples a step",
            "With n unknowns at least n + 1 are taken. Left empty, 2n + 2.",
            None,
            above=1,
            below=1001,
            whole=True,
        ),
    ),
    tolerance=1e-5,
    max_steps=3000,
    is_random=True,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "sample gradients within ε of x", 1),
        Line("nearest", "w ← their hull's point nearest 0", 1),
        Line("shrink", "if ‖w‖ ≤ ν: shrink ε and ν", 1),
        Line("move", "else: search along −w", 1),
        Line("stop", "until ε and ‖w‖ are tiny"),
    ),
    explanation=Explanation(
        idea="A random point is almost never on a kink, so it has a gradient. A few of them, from a ball around $x$, "
        "come from both sides of any kink in the ball. The point $w$ of their hull that is nearest to 0 makes an acute "
        "angle with them all, so $-w$ leads downhill along the kink and not into it.",
        guarantee="If $f$ is locally Lipschitz, bounded below, and continuously differentiable on an open set of full "
        "measure, then with probability 1 every limit point is Clarke stationary. That may be a saddle, or a minimum "
        "that is only local.",
        failure="Each step costs more than $n$ gradients. A sample can miss a piece that is active only in a thin "
        "wedge, and then the step is wasted.",
        reference="J. V. Burke, A. S. Lewis and M. L. Overton, SIAM Journal on Optimization 15 (2005).",
    ),
)

DISCRETE_GRADIENT = Method(
    name="discrete-gradient",
    title="Discrete gradient method",
    solve=discrete_descent.solve,
    takes=Optimization,
    options=(_radius("distance λ", "How far from x the probes are."),),
    tolerance=1e-4,
    max_steps=5000,
    pseudocode=(
        Line("repeat", "repeat, with d ← −w/‖w‖"),
        Line("ask", "probe f at x + λd", 1),
        Line("move", "if f falls enough: search along d", 1),
        Line("gather", "else: add Γ, made from values", 1),
        Line("nearest", "w ← the hull's point nearest 0", 2),
        Line("shrink", "if ‖w‖ ≤ δ: shrink λ and δ", 2),
        Line("stop", "until λ and ‖w‖ are tiny"),
    ),
    explanation=Explanation(
        idea="It asks for values only. Short moves beside a probe $x + \\lambda d$ give all but one entry of a "
        "discrete gradient $\\Gamma$, and the last is set so that $f(x + \\lambda d) - f(x) = \\lambda\\, \\Gamma "
        "\\cdot d$. So a probe that fails yields a $\\Gamma$ that explains why, and the next probe points elsewhere.",
        guarantee="After finitely many probes, one leads downhill or the hull comes within $\\delta$ of 0. If $f$ is "
        "semismooth and its quasidifferentials are polytopes, limit points are Clarke stationary.",
        failure="Each probe costs $n$ values, and a curved kink takes many short steps. Differences drown in rounding "
        "when $f$ is large beside its changes.",
        reference="A. M. Bagirov, Approximate methods in nonsmooth optimization (2008).",
    ),
)

SMOOTHING = Method(
    name="smoothing",
    title="Adaptive smoothing",
    solve=smoothing,
    takes=Optimization,
    needs=(_inequalities_only,),
    options=(_radius("half-width ε", "Half the side of the cube over which f is averaged."),),
    tolerance=1e-3,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "f_ε ← the mean of f on the cube", 1),
        Line("nearest", "w ← ∇f_ε, from opposite faces", 1),
        Line("shrink", "if ‖w‖ ≤ γ: halve ε and γ", 1),
        Line("move", "else: Armijo step along −w", 1),
        Line("refine", "if it gains < δ: finer quadrature", 2),
        Line("stop", "until ε and γ are tiny"),
    ),
    explanation=Explanation(
        idea="The mean $f_\\varepsilon$ of $f$ over a cube has no kinks, and its gradient needs only values: the mean "
        "over one face less that over the opposite face, divided by $2\\varepsilon$. Descend on it, then shrink the "
        "cube. With constraints, $\\psi = \\max c_j$ is smoothed too, and near the boundary $w$ is the point between "
        "$\\nabla f_\\varepsilon$ and $\\nabla \\psi_\\varepsilon$ that is nearest to 0.",
        guarantee="$\\nabla f_\\varepsilon$ is a mean of gradients from within the cube. So if $f$ is locally "
        "Lipschitz and the quadrature grows without end, limit points are Clarke stationary.",
        failure="The integrals cost many values, and more with each unknown. As $\\varepsilon$ shrinks, "
        "$f_\\varepsilon$ bends ever more sharply at a kink, and descent slows.",
        reference=MAYNE_POLAK,
    ),
)

STOCHASTIC_SMOOTHING = Method(
    name="stochastic-smoothing",
    title="Stochastic smoothing",
    solve=stochastic_smoothing,
    takes=Optimization,
    needs=(no_constraints,),
    options=(
        _radius("half-width ε", "Half the side of the cube over which f is averaged."),
        Number("step", "First step", "Its length. Left empty, it follows the box or the start.", None, above=0),
    ),
    max_steps=500,
    is_random=True,
    pseudocode=(
        Line("repeat", "for k = 1, 2, …, with ε ∝ 1/√k"),
        Line("ask", "ask f at a random point a face", 1),
        Line("nearest", "wᵢ ← (upper − lower)/2ε", 1),
        Line("move", "x ← x − λw, with λ ∝ 1/k^¾", 1),
        Line("stop", "until the budget is spent"),
    ),
    explanation=Explanation(
        idea="One random point on a face of the cube, and the point opposite, give a poor estimate of a slope of "
        "$f_\\varepsilon$, but one that is right on average. Steps that shrink slowly average the noise away, at a "
        "cost of $2n$ values each.",
        guarantee="With $\\sum \\lambda = \\infty$ and $\\sum \\lambda^2 < \\infty$, bounded iterates approach "
        "stationary points of $f_\\varepsilon$ with probability 1 when $\\varepsilon$ is fixed. Here the cube shrinks "
        "too, more slowly than the steps.",
        failure="It has no test of convergence, so it always ends with its budget. Steps may go uphill, and each "
        "further digit costs many times the steps of the last.",
        reference=MAYNE_POLAK,
    ),
)
