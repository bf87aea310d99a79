"""The examples that teach the homotopy methods. Each lesson says what really happens in it."""

from typing import Any

from solvers.core.method import Example

CUBIC: dict[str, Any] = {"solve": ["x^3 - 2x + 2 = 0"], "box": [[-2.3, 2.3]]}
CIRCLE_AND_EXP = {"solve": ["x^2 + y^2 = 4", "y = exp(x) - 1"], "box": [[-4, 4], [-4, 4]]}
S_CURVE = {"solve": ["x^3 - x = a"], "vary": {"name": "a", "from": -1, "to": 1}, "start": [-1.3]}
HIMMELBLAU = {"solve": ["4x^3 + 4x y + 2y^2 - 42x = 14", "4y^3 + 2x^2 + 4x y - 26y = 22"], "box": [[-5, 5], [-5, 5]]}
ROD = {"solve": ["x = a sin(x)"], "vary": {"name": "a", "from": 0, "to": 3}, "box": [[-3, 3]], "start": [0]}
CUBE_ROOTS = {"solve": ["x^3 - 3x y^2 = 1", "3x^2 y = y^3"], "box": [[-2, 2], [-2, 2]]}
FREUDENSTEIN_ROTH = {"solve": ["x - y^3 + 5y^2 - 2y = 13", "x + y^3 + y^2 - 14y = 29"], "box": [[-5, 70], [-3, 5]]}
KEPLER = {"solve": ["x - 0.9 sin(x) = a"], "vary": {"name": "a", "from": -3, "to": 3}, "start": [-3]}
TWO_VALLEYS = {"minimize": "(x^2 - 1)^2 - a x", "vary": {"name": "a", "from": -3, "to": 4}, "box": [[-1.2, 1.2]]}
CIRCLE_AND_LINE = {"solve": ["x^2 + y^2 = 1", "x + y = 2"], "box": [[-2, 2], [-2, 2]]}
ONE_KINK = {"solve": ["min(max(x/4, 2x + x^2), 1 + x/2) = 0"], "box": [[-1.2, 1.6]], "start": [1.1]}
TWO_KINKS = {"solve": ["|x| + y^2 = 2", "max(x, 2x - 1) = y^3 + y"], "box": [[-3, 3], [-3, 3]], "start": [2.5, 2.5]}
INEQUALITY = {"complementarity": ["x^3 + x + y - 12", "2y - x + y^3/3 - 1"], "box": [[-1, 1.5], [-1, 2]]}
LOOP = {"solve": ["(x - a/2)(x^2 + a^2 - 1) = 0"], "vary": {"name": "a", "from": -1.5, "to": 1.5}, "box": [[-1.5, 1.5]]}
TERNARY = {"mixture": ["acetone", "chloroform", "methanol"]}

TO_ONE_ROOT = (
    Example(
        "Round two folds",
        "The graph slides up as t rises, and the root moves left along it. At the local minimum the root would vanish, "
        "so t must fall again until the root is over the hump.",
        CUBIC | {"start": [1.9], "method": "newton-homotopy"},
    ),
    Example(
        "Two curves cross",
        "Each equation is a curve, and a root is where they cross. As t rises both curves move, and the path is the "
        "trace of their crossing.",
        CIRCLE_AND_EXP | {"start": [2.5, -2], "method": "newton-homotopy"},
    ),
    Example(
        "A long way round",
        "At a fold the two curves only touch. From there t falls far below 0 before the path turns again and reaches "
        "the root. The system is Freudenstein and Roth's (1963).",
        FREUDENSTEIN_ROTH | {"start": [15, -2], "method": "newton-homotopy"},
    ),
    Example(
        "Many folds, with a slider",
        "Every ripple of the graph is a pair of folds. Lower a to 0.3 and they all melt away.",
        {
            "solve": ["x + a sin(3x) = 0"],
            "constants": {"a": 1},
            "box": [[-1.5, 7.5]],
            "start": [6.81],  # a crest of the sine, where the slope is about 1 whatever a is
            "method": "newton-homotopy",
        },
    ),
    Example(
        "A line bends into a cubic",
        "The line x − c turns into F. From this start Newton's method cycles and the Newton homotopy escapes, but F "
        "points outwards far away, so this path must reach the root.",
        CUBIC | {"start": [0], "method": "fixed-point-homotopy"},
    ),
    Example(
        "Round the singularity",
        "On the real line the path ends at β = ½, where x = 0 and the slope vanishes. One step round the web avoids "
        "that point, and leads to a complex root.",
        {"solve": ["x^2 + 1 = 0"], "start": [1], "method": "complex-homotopy"},
    ),
    Example(
        "Newton's basins",
        "These are the real and imaginary parts of z³ = 1. Wherever two colours meet, the third is there too. Drag "
        "the start along a border.",
        CUBE_ROOTS | {"start": [-1.2, 0.25], "method": "newton"},
    ),
)
TO_EVERY_ROOT = (
    Example(
        "Seven roots at once",
        "The seven roots of x⁷ = 1 leave the unit circle together, and never meet. Three land on the real axis.",
        {"solve": ["x^7 - 4x^3 + x^2 + 3x = 0.5"], "method": "total-degree"},
    ),
    Example(
        "A double root, and infinity",
        "Two quadratics allow four roots, but these hyperbolas only touch. Two paths meet there; the other two have no "
        "root to go to, and x or y grows without end.",
        {"solve": ["x y = 4", "x y + x + y = 8"], "method": "total-degree"},
    ),
    Example(
        "Nine roots, proved",
        "Large boxes far from both curves go at once. Only where the curves cross must boxes be small. These are the "
        "stationary points of Himmelblau's function.",
        HIMMELBLAU | {"method": "all-roots"},
    ),
)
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
POLYGON: dict[str, Any] = {
    "maximize": "x + 2y",
    "subject_to": ["x + y <= 4", "y - x <= 1.5", "x - y <= 2.5"],
    "box": [[0, 4], [0, 3.2]],
    "method": "barrier",
}
CENTRAL_PATHS = (
    Example(
        "The central path",
        "For a small t the contours echo the polygon. As t grows they are pressed into the best corner, and a few "
        "Newton steps lead from each centre to the next.",
        POLYGON | {"start": [0.4, 0.3], "options": {"t": 0.1}, "tolerance": 1e-3},
    ),
    Example(
        "Phase I finds a way in",
        "The start is outside the lens, where the barrier has no value. Phase I loosens the constraints, and tightens "
        "them again until its point is inside.",
        {
            "minimize": "(x - 2)^2 + (y - 2)^2",
            "subject_to": ["x^2 + y^2 <= 2", "(x - 1.5)^2 + (y + 0.8)^2 <= 1"],
            "box": [[-2, 2.5], [-2, 2.5]],
            "start": [-1.7, 1.9],
            "method": "barrier",
            "tolerance": 1e-3,
        },
    ),
    Example(
        "A wall that sharpens",
        "The barrier lifts the graph to infinity at both ends. Divided by a growing t, it hugs f ever more closely, "
        "and its lowest point slides to the edge.",
        {"minimize": "(x - 3)^2/4", "box": [[0, 2]], "start": [0.3], "method": "barrier", "tolerance": 1e-3}
        | {"options": {"t": 1, "growth": 4}},
    ),
)
SUPPORT = "u + if(u < 0, 0, if(u < 1, 2u, 0)) = p"


def glued_string(nodes: int, **load: float) -> dict[str, Any]:
    """Of length 1, tied down before its first node, and lifted by its last. D takes the differences of neighbours."""
    constants = {"n": nodes, "D": "eye(n) - diag(ones(n - 1), -1)", "K": "n D'D"}
    return {
        "solve": ["K u + if(u < 1, 12u, 0)/n = p l"],
        "constants": constants | {"l": "linspace(1, n, n) > n - 1"} | load,
        "start": [0] * nodes,
    }


LAWS = (
    Example(
        "A support that breaks",
        "A spring, and a support that breaks at u = 1. At p = 3 the path turns down the filled jump, and at p = 1 it "
        "turns up again. In between there are three equilibria.",
        {"solve": [SUPPORT], "vary": {"name": "p", "from": 0, "to": 4}, "start": [0], "method": "arclength"}
        | {"options": {"jumps": "fill", "step": 0.1}},
    ),
    Example(
        "A glued string peels off",
        "Each time a node's glue breaks, the load must fall before the next node takes it up. The law is the term "
        "with if, and n is the number of nodes: change either.",
        glued_string(5)
        | {"vary": {"name": "p", "from": 0, "to": 6}}
        | {"method": "arclength", "options": {"jumps": "fill", "step": 0.2}},
    ),
    Example(
        "Three equilibria, one a peak",
        "The line of the spring meets the law three times. The one on the filled jump is a peak of the energy, which "
        "no descent would find.",
        {"solve": [SUPPORT], "constants": {"p": 2}, "method": "every-equilibrium"},
    ),
    Example(
        "Every way to bear one load",
        "Under this load the string can rest with more or less of it peeled off, and between each two such shapes is "
        "one with a node on the point of breaking.",
        glued_string(4, p=3) | {"method": "every-equilibrium"},
    ),
    Example(
        "One break leads to the next",
        "The force that a broken node has lost is put back as a load, and that breaks its neighbour. The energy falls "
        "at every step.",
        glued_string(8, p=4.5) | {"method": "difference-of-convex"},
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
)
KINKS = (
    Example(
        "A kink sharpens",
        "The root is on a kink. The corners are rounded off by ε, and sharpen as x closes in. In the last steps the "
        "correct digits double.",
        ONE_KINK | {"method": "smoothing-newton"},
    ),
    Example(
        "Complementarity",
        "Each pair (x, F) must end on the L: one of the two is 0, and the other is not negative. The problem is "
        "Kojima and Shindo's (1986).",
        {
            "complementarity": [
                "3x1^2 + 2x1 x2 + 2x2^2 + x3 + 3x4 - 6",
                "2x1^2 + x1 + x2^2 + 10x3 + 2x4 - 2",
                "3x1^2 + x1 x2 + 2x2^2 + 2x3 + 9x4 - 9",
                "x1^2 + 3x2^2 + 2x3 + 3x4 - 3",
            ],
            "start": [1, 1, 1, 1],
            "method": "semismooth-newton",
        },
    ),
    Example(
        "An inequality on a box",
        "F has no root in the box. The solution is on its edge, where −F pushes straight outwards.",
        INEQUALITY | {"start": [-0.6, -0.6], "method": "smoothing-newton"},
    ),
    Example(
        "Newton across kinks",
        "Each step uses the Jacobian of whichever piece is active. Once that is the solution's piece, the error is "
        "squared at every step.",
        TWO_KINKS | {"method": "semismooth-newton"},
    ),
    Example(
        "The normal map",
        "F has no value where x or y is negative, where the other forms may ask for it. The normal map asks only at "
        "the projection of its iterate z, which ends outside the set, at x − F(x).",
        {"complementarity": ["x^1.5 + y - 2", "y^1.5 - x + 3"], "start": [3, 2], "method": "semismooth-newton"}
        | {"options": {"form": "normal"}},
    ),
    Example(
        "Only the slope is smoothed",
        "Each step takes its slope from the rounded graph, and its height from the true one. So it aims at the true "
        "root from the first.",
        ONE_KINK | {"method": "smoothing-newton", "options": {"residual": "unsmoothed"}},
    ),
    Example(
        "An inequality on a disc",
        "The field −F swirls, so it is the gradient of nothing. At the solution it points straight out of the disc, "
        "and the projection leads back to the same point.",
        {
            "complementarity": ["(x + y)/2 - 1.2", "(y - x)/2 - 0.3"],
            "subject_to": ["x^2 + y^2 <= 1"],
            "box": [[-1.5, 2], [-1.5, 2]],
            "start": [-0.7, -0.4],
            "method": "semismooth-newton",
        },
    ),
)
# Made-up liquids. Each has benzene's vapour pressure, times a number.
A_AND_B = [
    {"name": "A", "antoine": [7.16136, 1184.24, 217.572], "margules": [0, 3]},
    {"name": "B", "antoine": [6.86033, 1184.24, 217.572], "margules": [3, 0]},
]
A_B_AND_C = [
    {"name": name, "antoine": [a, 1184.24, 217.572]} for name, a in [("A", 7.46239), ("B", 7.16136), ("C", 6.86033)]
]
MIXTURES = (
    Example(
        "Four azeotropes",
        "Three branches leave the pure components along the edges. One of them gives birth to a fourth, which moves "
        "inside the triangle.",
        TERNARY | {"method": "azeotrope-homotopy"},
    ),
    Example(
        "Methanol and benzene",
        "As the liquid turns real its boiling curve sags. The azeotrope enters at pure methanol, and ends colder than "
        "either component.",
        {"mixture": ["methanol", "benzene"], "method": "azeotrope-homotopy"},
    ),
    Example(
        "No azeotrope is missed",
        "Each edge is searched, then the inside, at every temperature that could boil. It proves that there are just "
        "the four that the homotopy finds.",
        TERNARY | {"method": "all-roots"},
    ),
    Example(
        "Benzene with two alcohols",
        "By NRTL, benzene forms an azeotrope with each alcohol, and there is no other. The table has the measurements. "
        "The published NRTL figure for methanol is far off, as its authors say.",
        {"mixture": ["methanol", "benzene", "n-propanol"], "activity": "nrtl", "method": "azeotrope-homotopy"},
    ),
    Example(
        "Underestimators close in",
        "A box is discarded when even the convex functions under ±ln K cannot all reach 0 in it. They sag less as the "
        "boxes shrink, until only the azeotrope's box is left.",
        {"mixture": ["benzene", "n-propanol"], "method": "convex-underestimators"},
    ),
    Example(
        "A double tangent",
        "Two made-up liquids dislike each other. Their blend seems to be an azeotrope, but its Gibbs energy dips "
        "below the tangent. It splits in two, and the true azeotrope is on their tie line.",
        {"mixture": A_AND_B, "activity": "margules", "method": "heterogeneous-azeotropes"},
    ),
    Example(
        "Water and butanol",
        "Together the two liquids boil colder than either alone, and their vapour is their own blend. Condensed, it "
        "splits again, so a decanter can do what distilling cannot.",
        {"mixture": ["water", "n-butanol"], "activity": "nrtl", "method": "heterogeneous-azeotropes"},
    ),
    Example(
        "A reaction makes an azeotrope",
        "These made-up liquids are ideal, so they have no azeotrope. But with A + B ⇌ C, one blend boils unchanged: "
        "the reaction replaces just what the vapour takes.",
        {
            "mixture": A_B_AND_C,
            "activity": "ideal",
            "reaction": "A + B = C",
            "equilibrium": 8,
            "method": "reactive-azeotropes",
        },
    ),
)
FAILURES = (
    Example(
        "Failure: the path escapes",
        "From 0 the path folds once and runs off to infinity. The root is on the same path, but the other way: set "
        "the direction to backward.",
        CUBIC | {"start": [0], "method": "newton-homotopy"},
    ),
    Example(
        "Failure: the path closes",
        "The line misses the circle at t = 1, so their crossing goes round the circle and comes back to the start.",
        CIRCLE_AND_LINE | {"start": [0.6, -0.8], "method": "newton-homotopy"},
    ),
    Example(
        "Failure: Newton cycles",
        "The tangent at 0 leads to 1, and the tangent at 1 leads back to 0. Starts close by are drawn into the same "
        "cycle.",
        CUBIC | {"start": [0], "method": "newton"},
    ),
    Example(
        "Failure: stopped by a fold",
        "With a held, each correction is vertical. Just beyond the fold there is nothing near to find, so the steps "
        "shrink and stop.",
        S_CURVE | {"box": [[-1.6, 1.6]], "method": "natural-parameter"},
    ),
    Example(
        "Failure: the path picks a corner",
        "f is not convex. The central path leads to the corner (−1, 1), a local minimum, although f is lower at "
        "(2, 1). Here m/t bounds nothing.",
        {"minimize": "-x^2 + 0.9x - y", "box": [[-1, 2], [0, 1]], "start": [-0.5, 0.3], "method": "barrier"}
        | {"options": {"t": 3}, "tolerance": 1e-3},
    ),
    Example(
        "Failure: not the least energy",
        "The convex model never sees the support break, so the descent rests at u = 2/3. Drag the start beyond 1: at "
        "u = 2 the energy is lower.",
        {"solve": [SUPPORT], "constants": {"p": 2}, "start": [-0.3], "box": [[-0.5, 2.8]]}
        | {"method": "difference-of-convex"},
    ),
    Example(
        "Failure: a root that only touches",
        "The simple root is proved. At the double root F neither leaves out 0 nor has a regular slope, so the boxes "
        "there stay undecided.",
        {"solve": ["(x - 1)^2 (x + 1.5) = 0"], "box": [[-2, 2.2]], "method": "all-roots"},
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
EXAMPLES = (
    *TO_ONE_ROOT,
    *TO_EVERY_ROOT,
    *VARYING,
    *PRICES,
    *STEADY_STATES,
    *CENTRAL_PATHS,
    LASSO,
    *LAWS,
    *KINKS,
    *MIXTURES,
    *FAILURES,
)
