"""Examples of equations with kinks, and of complementarity."""

from solvers.core.method import Example

ONE_KINK = {"solve": ["min(max(x/4, 2x + x^2), 1 + x/2) = 0"], "box": [[-1.2, 1.6]], "start": [1.1]}
TWO_KINKS = {"solve": ["|x| + y^2 = 2", "max(x, 2x - 1) = y^3 + y"], "box": [[-3, 3], [-3, 3]], "start": [2.5, 2.5]}
INEQUALITY = {"complementarity": ["x^3 + x + y - 12", "2y - x + y^3/3 - 1"], "box": [[-1, 1.5], [-1, 2]]}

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
