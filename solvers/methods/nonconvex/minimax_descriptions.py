"""The methods for a maximum of smooth pieces: their settings, pseudocode and explanations."""

from solvers.core.method import Explanation, Line, Method
from solvers.core.options import Number
from solvers.methods.nonconvex.extremal_basis import extremal_basis
from solvers.methods.nonconvex.hypodifferential import hypodifferential
from solvers.methods.nonconvex.minimax_epsilon import minimax_epsilon
from solvers.methods.nonconvex.minimax_newton import minimax_newton
from solvers.methods.nonconvex.minimax_steepest import minimax_steepest
from solvers.methods.nonconvex.parts.pieces import a_maximum, maxima
from solvers.problems import Optimization

DEMYANOV = "V. F. Demyanov, Nondifferentiable optimization: minimax problems, in the Encyclopedia of Optimization."

MINIMAX_STEEPEST = Method(
    name="minimax-steepest",
    title="Steepest descent for a maximum",
    solve=minimax_steepest,
    takes=Optimization,
    needs=(a_maximum,),
    tolerance=1e-5,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "take ∇φ of the pieces at the top", 1),
        Line("nearest", "w ← their hull's point nearest 0", 1),
        Line("move", "x ← the lowest point along −w", 1),
        Line("stop", "until w = 0"),
    ),
    explanation=Explanation(
        idea="Where several pieces of $f = \\max \\varphi_i$ are at the top, the hull of their gradients is the "
        "subdifferential. If $w$ is its nearest point to 0, no direction falls faster than $-w$. Go that way as far as "
        "it helps.",
        guarantee="Every step lowers $f$, and if $w = 0$ the point is stationary. Nothing is promised of the limit.",
        failure="It cannot see a piece that is just below the top, so it runs into that piece at once, and again from "
        "the other side. The steps can shrink so fast that they add up to a point that is not stationary: it jams.",
        reference=DEMYANOV,
    ),
)

MINIMAX_EPSILON = Method(
    name="minimax-epsilon",
    title="ε-steepest descent",
    solve=minimax_epsilon,
    takes=Optimization,
    needs=(a_maximum,),
    options=(
        Number(
            "epsilon",
            "First ε",
            "Pieces this near to the top count. Left empty, it follows the slope at the start.",
            None,
            above=0,
        ),
    ),
    tolerance=1e-5,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "take ∇φ of pieces within ε of f", 1),
        Line("nearest", "w ← their hull's point nearest 0", 1),
        Line("shrink", "if w is nearly 0: halve ε", 1),
        Line("move", "else: x ← the lowest along −w", 1),
        Line("stop", "until ε and ‖w‖ are tiny"),
    ),
    explanation=Explanation(
        idea="Count every piece within $\\varepsilon$ of the top as if it were at the top. The direction then lowers "
        "them all, and any other piece has to climb by $\\varepsilon$ before it can stop the step.",
        guarantee="If the pieces are continuously differentiable and the start's level set is bounded, each "
        "$\\varepsilon$ takes finitely many steps, and every limit point is stationary.",
        failure="It is still steepest descent: it zigzags in a narrow smooth valley, and creeps along a curved kink "
        "once $\\varepsilon$ is small.",
        reference=DEMYANOV,
    ),
)

HYPODIFFERENTIAL = Method(
    name="hypodifferential",
    title="Hypodifferential descent",
    solve=hypodifferential,
    takes=Optimization,
    needs=(maxima,),
    tolerance=1e-5,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "take (φ − f, ∇φ) of every piece", 1),
        Line("nearest", "(a, v) ← the hull's point nearest 0", 1),
        Line("move", "x ← the lowest point along −v", 1),
        Line("stop", "until (a, v) = 0"),
    ),
    explanation=Explanation(
        idea="Give each gradient one more coordinate: how far its piece is below the top. A low piece is then far from "
        "0 and has little say, but its say grows gradually as it rises. So the direction never jumps, and there is no "
        "$\\varepsilon$ to choose. A constraint $c \\le 0$ joins as the point $(c, \\nabla c)$.",
        guarantee="If the pieces are continuously differentiable and the start's level set is bounded, every limit "
        "point is stationary.",
        failure="It mixes values with slopes, so its speed depends on the units of $x$. Near the end a piece just "
        "below the top counts almost fully, and the steps can become very short.",
        reference=DEMYANOV,
    ),
)

MINIMAX_NEWTON = Method(
    name="minimax-newton",
    title="Newton's method for a maximum",
    solve=minimax_newton,
    takes=Optimization,
    needs=(a_maximum,),
    max_steps=300,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "model each piece by a quadratic", 1),
        Line("model", "minimise their maximum, near x", 1),
        Line("move", "go there, or else look nearer", 1),
        Line("nearest", "until the hypodifferential holds 0"),
    ),
    explanation=Explanation(
        idea="No one quadratic can follow a kink, but the maximum of several can. Replace each piece by its Taylor "
        "model of second order, and go to the lowest point of their maximum within a trust region.",
        guarantee="Every step lowers $f$. Near a minimum at which the pieces are strongly convex, the error is squared "
        "at each step. If the pieces are quadratics, the model is $f$ itself.",
        failure="It needs every piece's Hessian, and each step solves a minimax problem of its own. If the models are "
        "not convex, that is solved only locally.",
        reference=DEMYANOV,
    ),
)

EXTREMAL_BASIS = Method(
    name="extremal-basis",
    title="Extremal basis method",
    solve=extremal_basis,
    takes=Optimization,
    needs=(a_maximum,),
    max_steps=300,
    pseudocode=(
        Line("begin", "basis ← n + 2 of the pieces"),
        Line("repeat", "repeat"),
        Line("move", "x ← minimiser of the basis's max", 1),
        Line("ask", "find the worst piece at x", 1),
        Line("swap", "swap it for an idle one", 1),
        Line("stop", "until none is above that level"),
    ),
    explanation=Explanation(
        idea="However many pieces there are, $n + 1$ of them hold a minimum in place. Keep $n + 2$ and minimise their "
        "maximum: one is then idle, and can make way for the piece that is worst. For the best polynomial, the error "
        "ends with $n + 1$ equal peaks of alternating sign: Chebyshev's alternation.",
        guarantee="If the pieces are strongly convex, the basis's level rises at each swap and the points tend to the "
        "minimiser. When it stops, the point is nearly stationary for $f$.",
        failure="$f$ need not fall from step to step. With pieces that are flat or not convex the level can stand "
        "still or drop, and the swaps can go round in circles.",
        reference=DEMYANOV,
    ),
)
