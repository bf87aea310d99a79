"""The examples that teach the cutting-plane methods."""

from solvers.core.method import Example

CB2 = {
    "minimize": "max(x^2 + y^4, (2 - x)^2 + (2 - y)^2, 2exp(y - x))",
    "box": [[-0.5, 2.5], [-0.5, 2]],
    "start": [0, 0],
}
KINKED_CURVE = {"minimize": "x^2/2 + exp(-x) + |x - 1|/2", "box": [[-1.5, 3]], "start": [-0.05], "tolerance": 1e-3}
CREASE = {
    "minimize": "(x - 1)^2/4 + (y - 0.5)^2/2 + |x + 2y - 1|/4",
    "box": [[-3, 3], [-2.5, 2.5]],
    "start": [-2.4, -1.6],
    "tolerance": 1e-3,
}
GOOD_START = {"minimize": "x^2 + 2y^2", "box": [[-2, 2], [-2, 2]], "start": [0.15, 0.1], "tolerance": 1e-3}

EXAMPLES = (
    Example(
        "Tangents under a convex curve",
        "Each tangent lies under the graph. Their maximum is the model, and its lowest point is the next question.",
        KINKED_CURVE | {"method": "kelley"},
    ),
    Example(
        "A shrinking polygon",
        "In two variables each cut slices the region where the minimum can still be. Open the surface to see "
        "the facets of the model. This is problem CB2 of Lukšan and Vlček (2000).",
        CB2 | {"method": "kelley", "tolerance": 1e-3},
    ),
    Example(
        "The largest ball",
        "The polygon holds the minimum. Each question is asked at the centre of the largest ball inside it, and the "
        "cut then removes half that ball or more. The camera follows it down.",
        CREASE | {"method": "chebyshev-center"},
    ),
    Example(
        "The centre of gravity",
        "No line through the polygon's balance point leaves much more than half on one side. Open the chart of the "
        "area to see it fall faster than the guarantee.",
        CREASE | {"method": "center-of-gravity"},
    ),
    Example(
        "The analytic centre",
        "Every face pushes the point away, even those that no longer touch the polygon. The ellipse takes the "
        "polygon's shape, where a ball could not.",
        CREASE | {"method": "accpm"},
    ),
    Example(
        "The volumetric centre",
        "The point is where Dikin's ellipse is largest. Old faces hardly push it, so it stays nearer the middle than "
        "the analytic centre does.",
        CREASE | {"method": "volumetric-center"},
    ),
    Example(
        "One ellipse after another",
        "Only an ellipse is remembered. Wrapping the kept part takes back some of what was cut off, so it needs more "
        "steps than the methods that keep the polygon.",
        CREASE | {"method": "ellipsoid", "start": [0, 0]},
    ),
    Example(
        "A proximal term around the centre",
        "The proximal term keeps each step near the centre. A serious step moves the centre; a null step only mends "
        "the model.",
        KINKED_CURVE | {"method": "proximal-bundle", "start": [-0.8], "options": {"step": 2.8}},
    ),
    Example(
        "Serious and null steps",
        "The rings are contours of the model plus the proximal term, creased where cuts meet. The solid path joins "
        "the centres, and each dotted spur is a null step.",
        CB2 | {"method": "proximal-bundle", "start": [-0.2, 1.7], "tolerance": 1e-3},
    ),
    Example(
        "Projection on a level set",
        "The inner polygon is where the model reaches the level. The step goes to its nearest point, not to the "
        "model's lowest one.",
        CREASE | {"method": "level"},
    ),
    Example(
        "Kelley throws a good start away",
        "The start is almost perfect, yet the next point is a far corner: a plane is always lowest at an edge. "
        "Choose the proximal bundle method to see the cure for this instability.",
        GOOD_START | {"method": "kelley"},
    ),
    Example(
        "Planes are found exactly",
        "A function made of planes needs only one cut on each face around its minimum. Then the gap closes.",
        {
            "minimize": "max(2x + y, -x + 2y - 1, -2x - y, x - 3y - 2, y/2 + 0.3x + 0.4)",
            "box": [[-3, 3], [-3, 3]],
            "start": [2, 1],
            "method": "kelley",
        },
    ),
    Example(
        "A term kept exact",
        "The model keeps x² whole and cuts only the rest, so each cut is a parabola. Clear the option to see how many "
        "more straight cuts are needed.",
        {
            "minimize": "x^2 + max(1 - x, x/2, 2x - 2)",
            "box": [[-2, 3]],
            "start": [2.5],
            "method": "kelley",
            "options": {"exact": "x^2"},
        },
    ),
    Example(
        "Feasibility cuts around a disc",
        "At a point that is not feasible, the constraint is cut in place of f. Kelley's points close in on the disc "
        "from outside.",
        {
            "maximize": "x + 2y",
            "subject_to": ["x^2 + y^2 <= 1", "y <= x + 0.5"],
            "box": [[-2, 2], [-1.5, 1.5]],
            "start": [-0.5, -0.5],
            "method": "kelley",
            "tolerance": 1e-3,
        },
    ),
    Example(
        "An exact penalty",
        "The kink is a penalty of t for each unit of distance outside the unit disc. Slide t: above √2 ≈ 1.41 the "
        "minimum is exactly on the circle, and below that it escapes to the box.",
        {
            "minimize": "x + y + t*max(0, sqrt(x^2 + y^2) - 1)",
            "constants": {"t": 1.6},
            "box": [[-2, 2], [-2, 2]],
            "start": [1.5, 0.5],
            "method": "level",
            "tolerance": 1e-3,
        },
    ),
    Example(
        "Four variables",
        "The picture is a slice through the best point, on which the model rises to meet f. "
        "The gap shows the cost of more variables: many steps lift the bound only a little.",
        {
            "minimize": "(x1 - 1)^2 + 2(x2 + 0.5)^2 + x3^2 + (x4 - x1)^2 + |x1 + x2 + x3 - 2|",
            "box": [[-3, 3]] * 4,
            "start": [-2, 2, -1, 1],
            "method": "kelley",
            "tolerance": 1e-3,
        },
    ),
    Example(
        "A lasso",
        "The data b come from 3 of the 12 columns of A, with noise. The 1-norm has a kink wherever an entry is 0, and "
        "holds most entries there. Raise lam, and fewer are left.",
        {
            "minimize": "norm(A x - b)^2/2 + lam norm(x, 1)",
            "constants": {
                "A": "randn(30, 12)",
                "b": "A [0, 2, 0, 0, 0, -1.5, 0, 0, 1, 0, 0, 0] + randn(30)/2",
                "lam": 6,
            },
            "start": [0] * 12,
            "method": "proximal-bundle",
            "tolerance": 1e-4,
        },
    ),
    Example(
        "Failure: f is not convex",
        "On a bumpy function a tangent can pass above the graph, and slice off the true minimum.",
        {"minimize": "sin(3x) + x^2/4", "box": [[-3, 3]], "start": [2], "method": "kelley"},
    ),
    Example(
        "Failure: nothing is feasible",
        "The two discs do not meet. Once their feasibility cuts leave no room, that is proved.",
        {
            "minimize": "x + y",
            "subject_to": ["(x + 1)^2 + y^2 <= 1", "(x - 1.2)^2 + (y - 0.5)^2 <= 1"],
            "box": [[-2.5, 2.5], [-2, 2]],
            "start": [-1.5, 1.5],
            "method": "chebyshev-center",
        },
    ),
)
