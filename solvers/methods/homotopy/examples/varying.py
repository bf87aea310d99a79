"""Examples of solutions, optima and steady states as a constant moves."""

from typing import Any

from solvers.core.method import Example

S_CURVE = {"solve": ["x^3 - x = a"], "vary": {"name": "a", "from": -1, "to": 1}, "start": [-1.3]}
ROD = {"solve": ["x = a sin(x)"], "vary": {"name": "a", "from": 0, "to": 3}, "box": [[-3, 3]], "start": [0]}
KEPLER = {"solve": ["x - 0.9 sin(x) = a"], "vary": {"name": "a", "from": -3, "to": 3}, "start": [-3]}
TWO_VALLEYS = {"minimize": "(x^2 - 1)^2 - a x", "vary": {"name": "a", "from": -3, "to": 4}, "box": [[-1.2, 1.2]]}
LOOP = {"solve": ["(x - a/2)(x^2 + a^2 - 1) = 0"], "vary": {"name": "a", "from": -1.5, "to": 1.5}, "box": [[-1.5, 1.5]]}

VARYING = (
    Example(
        "An S-curve",
        "Between its two folds the equation has three solutions. The method goes round both, with a falling for a "
        "while.",
        S_CURVE | {"method": "arclength"},
    ),
    Example(
        "A rod buckles",
        "A rigid rod on a spring, under a load a. Beyond a = 1 it can lean either way: two new branches leave the "
        "upright one, and both are followed.",
        ROD | {"method": "arclength"},
    ),
    Example(
        "A loop on a line",
        "A circle crosses the line at two branch points. It is followed once, through both its folds, and ends where "
        "it began.",
        LOOP | {"start": [-0.75], "method": "arclength"},
    ),
    Example(
        "Sensitivity, and drift",
        "The solution is integrated, never solved for. At this loose tolerance ‖F‖ drifts away from 0; tighten it and "
        "the drift shrinks. This is Kepler's equation.",
        KEPLER | {"method": "davidenko", "tolerance": 1e-3},
    ),
    Example(
        "Bratu's problem on 20 points",
        "Heat in a slab that warms itself: u″ + a·exp(u) = 0, with D for the second difference. Below the fold there "
        "are two profiles, a cool one and a hot one. Beyond it there is none.",
        {
            "solve": ["D u + a exp(u) = 0"],
            "constants": {"n": 20, "D": "(n + 1)^2 (diag(ones(n - 1), 1) - 2 eye(n) + diag(ones(n - 1), -1))"},
            "vary": {"name": "a", "from": 0, "to": 4},
            "box": [[-1, 5]] * 20,
            "start": [0] * 20,
            "method": "arclength",
        },
    ),
    Example(
        "An optimum jumps",
        "As a tilts the two valleys, the optimum leaves the box's edge, jumps to the other valley when that is as "
        "deep, and meets the other edge. The value only kinks.",
        TWO_VALLEYS | {"method": "parametric-optimum"},
    ),
)
PRICES = (
    Example(
        "What an hour is worth",
        "A workshop's hours of labour are limited to a. That constraint's multiplier is the slope of the best profit: "
        "3 for each hour at first, and less after each kink, where the best plan changes.",
        {
            "maximize": "3x + 4y",
            "subject_to": ["x + 2y <= a", "x + y <= 4", "x <= 3"],
            "box": [[0, 5], [0, 5]],
            "vary": {"name": "a", "from": 1, "to": 10},
            "method": "parametric-optimum",
            "options": {"points": 14},
            "tolerance": 1e-4,
        },
    ),
    Example(
        "The best capacity",
        "A larger disc brings the point nearer to (3, 2), but costs 1.5 for each unit of a. The search follows the "
        "tangent downhill, to where the shadow price just pays for that.",
        {
            "minimize": "(x - 3)^2 + (y - 2)^2 + 1.5a",
            "subject_to": ["x^2 + y^2 <= a"],
            "box": [[-3.5, 3.5], [-3.5, 3.5]],
            "vary": {"name": "a", "from": 0.5, "to": 6},
            "method": "parametric-optimum",
            "options": {"points": 12, "best": True},
        },
    ),
    Example(
        "A feasible set that collapses",
        "Zlobec's linear program. From θ = 1 on, x2 = 1 is feasible; just below it, only the point (1, 0, 0, 0) is. So "
        "the optimal value jumps, and there are two regions of stability.",
        {
            "minimize": "-x2",
            "subject_to": ["x1 + x2 + x3 = 1", "x1 + theta x2 - x4 = 1"],
            "box": [[0, 2]] * 4,
            "vary": {"name": "theta", "from": 0, "to": 2},
            "start": [1, 0, 0, 0],
            "method": "parametric-optimum",
            "options": {"points": 8},
            "tolerance": 1e-4,
        },
    ),
    Example(
        "An island appears",
        "The optimum moves smoothly, but the feasible set does not: a second piece appears from nowhere, and a region "
        "of stability ends there. Where the two pieces merge, nothing jumps.",
        {
            "minimize": "x",
            "subject_to": ["(x^2 - 1)^2 + x/2 <= a"],
            "box": [[-2, 2]],
            "vary": {"name": "a", "from": -0.3, "to": 1.5},
            "method": "parametric-optimum",
            "options": {"points": 10},
        },
    ),
)
STABILITY: dict[str, Any] = {"method": "arclength", "options": {"stability": True}}
STEADY_STATES = (
    Example(
        "An oscillation is born",
        "The Brusselator, a model of a chemical reaction. At b = 2 two eigenvalues cross the imaginary axis. Open "
        "Flow: the orbits stop spiralling in, and settle on a cycle.",
        {
            "solve": ["1 - (b + 1)x + x^2 y", "b x - x^2 y"],
            "vary": {"name": "b", "from": 1, "to": 3},
            "box": [[0, 4], [0, 5]],
            "start": [1, 1],
            "quantity": "y",
        }
        | STABILITY,
    ),
    Example(
        "A switch with a memory",
        "The upper and lower branches are stable, and the one between the folds is not. Raise a past a fold and the "
        "state must leap; lower it again and the state stays.",
        S_CURVE | {"solve": ["a + x - x^3"]} | STABILITY,
    ),
    Example(
        "Lorenz's steady states",
        "At r = 1 the state of rest hands its stability to two new branches. Both lose it at Hopf points, at "
        "r = 470/19. The two real eigenvalues that pass through ±λ on the way make no Hopf point.",
        {
            "solve": ["10(y - x)", "x (r - z) - y", "x y - 8z/3"],
            "vary": {"name": "r", "from": 0, "to": 30},
            "box": [[-10, 10], [-10, 10], [-1, 30]],
            "start": [0, 0, 0],
            "quantity": "x",
            "method": "arclength",
            "options": {"stability": True, "step": 0.1},
        },
    ),
)
LASSO = Example(
    "The lasso's path",
    "As the weight falls, the entries leave 0 one by one, each when its pull reaches the weight. Between those "
    "knots the path is straight.",
    {
        "minimize": "norm(A x - b)^2/2 + lambda norm(x, 1)",
        "constants": {"A": "randn(20, 6)", "b": "3 randn(20)"},
        "vary": {"name": "lambda", "from": 30, "to": 0},
        "method": "lasso-path",
    },
)
