"""Examples of the search for one root, and for every root."""

from typing import Any

from solvers.core.method import Example

CUBIC: dict[str, Any] = {"solve": ["x^3 - 2x + 2 = 0"], "box": [[-2.3, 2.3]]}
CIRCLE_AND_EXP = {"solve": ["x^2 + y^2 = 4", "y = exp(x) - 1"], "box": [[-4, 4], [-4, 4]]}
HIMMELBLAU = {"solve": ["4x^3 + 4x y + 2y^2 - 42x = 14", "4y^3 + 2x^2 + 4x y - 26y = 22"], "box": [[-5, 5], [-5, 5]]}
CUBE_ROOTS = {"solve": ["x^3 - 3x y^2 = 1", "3x^2 y = y^3"], "box": [[-2, 2], [-2, 2]]}
FREUDENSTEIN_ROTH = {"solve": ["x - y^3 + 5y^2 - 2y = 13", "x + y^3 + y^2 - 14y = 29"], "box": [[-5, 70], [-3, 5]]}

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
