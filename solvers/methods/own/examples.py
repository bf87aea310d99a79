"""Rules to alter, and a record to replay."""

from typing import Any

from solvers.core.method import Example

QUADRATIC = {"minimize": "(x^2 + 10y^2)/2", "start": [4.0, 1.0], "optimum": 0.0}
CREASE = {"minimize": "|x| + 3|y|", "start": [4.0, 1.0], "optimum": 0.0}
BANANA = {"minimize": "10(y - x^2)^2 + (1 - x)^2", "start": [-1.2, 1.0], "optimum": 0.0}
NEWTON = """\
[[-1.2       1.      ]
 [-0.97551   0.901224]
 [ 0.008352 -0.967915]
 [ 0.057058  0.000883]
 [ 0.957287  0.105987]
 [ 0.95977   0.921151]
 [ 0.999995  0.998372]
 [ 1.        1.      ]
 [ 1.        1.      ]]"""


def _rule(*lines: str, **constants: float) -> dict[str, Any]:
    return {"method": "update-rule", "options": {"update": "\n".join(lines)}, "constants": constants}


EXAMPLES = (
    Example(
        "Momentum",
        "The point keeps a part of its last move. With beta = 0 this is gradient descent, which needs more steps here.",
        QUADRATIC | _rule("v = beta v - t g(x)", "x = x + v", beta=0.6, t=0.08),
    ),
    Example(
        "Look ahead first",
        "Nesterov's rule asks for g where the momentum is about to lead, and so brakes earlier.",
        QUADRATIC | _rule("v = beta v - t g(x + beta v)", "x = x + v", beta=0.6, t=0.08),
    ),
    Example(
        "A sign step",
        "Each entry moves by the same length, however steep f is along it. The lengths must shrink.",
        CREASE | _rule("x = x - t rho^k sign(g(x))", t=1.1, rho=0.85),
    ),
    Example(
        "Adam",
        "Each entry's step is its mean slope over its typical slope, so at first it is t in every unknown.",
        BANANA
        | _rule(
            "m = beta1 m + (1 - beta1) g(x)",
            "s = beta2 s + (1 - beta2) g(x)^2",
            "d = m/(1 - beta1^k)",
            "x = x - t d/(sqrt(s/(1 - beta2^k)) + 1e-8)",
            t=0.3,
            beta1=0.9,
            beta2=0.999,
        )
        | {"max_steps": 600},
    ),
    Example(
        "Keep a step only if it helps",
        "A rule may ask for values too. This one lengthens its step after a success, and halves it after a failure.",
        QUADRATIC
        | _rule(
            "h = if(k == 1, t, h)",
            "z = x - h g(x)",
            "h = if(f(z) < f(x), 1.2h, h/2)",
            "x = if(f(z) < f(x), z, x)",
            t=0.3,
        ),
    ),
    Example(
        "Stay in the box",
        "A rule knows nothing of the box or the constraints, unless it uses project.",
        {"minimize": "(x - 3)^2 + 4(y - x/2)^2", "box": [[-2, 2], [-2, 2]], "start": [-1.5, 1.5]}
        | _rule("x = project(x - t g(x))", t=0.12),
    ),
    Example(
        "Recorded points",
        "These are the steps of Newton's method, as NumPy prints them. Paste your own in their place.",
        BANANA | {"method": "replay", "options": {"points": NEWTON}},
    ),
    Example(
        "Failure: steps that are too long",
        "Along y the curvature is 10, so any t above 2/10 overshoots by more each time. Move t below that.",
        QUADRATIC | _rule("x = x - t g(x)", t=0.23) | {"max_steps": 150},
    ),
    Example(
        "Failure: steps that shrink too fast",
        "The lengths add up to less than the way to the minimum. x comes to rest, and the check finds the way on.",
        CREASE | _rule("x = x - t rho^k g(x)", t=1.0, rho=0.6),
    ),
)
