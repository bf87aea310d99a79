"""The examples that teach the subgradient methods."""

from solvers.core.method import Example

CB2 = {
    "minimize": "max(x^2 + y^4, (2 - x)^2 + (2 - y)^2, 2exp(y - x))",
    "box": [[-0.5, 2.5], [-0.5, 2]],
    "start": [0, 0],
}
VALLEY = {
    "minimize": "|x| + 3|y|",
    "box": [[-2, 5], [-2, 2]],
    "start": [4, 1],
    "method": "subgradient",
    "max_steps": 60,
}
NARROW = {"minimize": "|x + y| + 5|x - 2y|", "box": [[-2, 5], [-2, 3]], "start": [4, 0.5], "tolerance": 1e-3}

EXAMPLES = (
    Example(
        "Zigzag down a valley",
        "The subgradient points mostly across the valley, so many steps go uphill. Yet a step that is short "
        "enough lands inside the circle round the minimiser, so the circle shrinks.",
        VALLEY
        | {"box": [[-4.6, 4.6], [-3.4, 3.4]], "start": [3, 1], "max_steps": 23}
        | {"options": {"rule": "divergent", "step": 1.5, "decay": "1/sqrt(k)"}},
    ),
    Example(
        "A step that goes uphill",
        "The start is on the crease, where a whole segment of subgradients is valid. The oracle returns one end "
        "of it, and along that one f rises at once.",
        VALLEY | {"start": [4, 0], "options": {"rule": "geometric", "step": 1.5, "ratio": 0.93}},
    ),
    Example(
        "Polyak knows the target",
        "Given the optimal value, each step goes to where the tangent plane reaches it. At a sharp minimum the "
        "error then falls by a fixed factor a step.",
        VALLEY | {"options": {"rule": "polyak", "target": 0}, "tolerance": 1e-4},
    ),
    Example(
        "Halving needs only a bound",
        "The target 0 is too hopeful (the minimum is near 1.95), so the steps overshoot until γ has been halved "
        "often enough. This is problem CB2 of Lukšan and Vlček (2000).",
        CB2
        | {
            "method": "subgradient",
            "options": {"rule": "halving", "target": 0},
            "max_steps": 100,
        },
    ),
    Example(
        "Projection on the box",
        "The free minimum is outside the box. A step that leaves is pulled back to the nearest point inside, "
        "so the path slides along its side.",
        {
            "minimize": "(x - 3)^2/2 + |y - x/2|",
            "box": [[-2, 2], [-1.5, 2]],
            "start": [-1.5, 1.5],
            "method": "subgradient",
            "options": {"rule": "divergent", "step": 1.5, "decay": "1/sqrt(k)"},
            "max_steps": 40,
        },
    ),
    Example(
        "A level that is learnt",
        "The minimum is not known, so the steps aim δ below the record. When they only bounce about, δ is halved and "
        "the steps resume from the best point. Watch the level in the chart of values.",
        CB2 | {"method": "path-level", "options": {"delta": 4, "max_path": 2.5}, "max_steps": 80},
    ),
    Example(
        "Deflection cancels the zigzag",
        "Part of the last direction is added to −g, and the sum runs along the valley. With the plain method, the "
        "same rule needs about twenty times as many steps.",
        NARROW | {"method": "deflected-subgradient", "options": {"rule": "polyak", "target": 0}},
    ),
    Example(
        "Stretching space",
        "The ellipse is the unit ball of the stretched space. Each crossing of the valley squeezes it, until it lies "
        "along the valley and the steps follow it.",
        NARROW | {"method": "r-algorithm"},
    ),
    Example(
        "Projection on a disc",
        "A step that leaves the feasible set is pulled back to its nearest point, so the path creeps round the rim.",
        {
            "minimize": "|x - 2| + 2|y - 1.5|",
            "subject_to": ["x^2 + y^2 <= 1"],
            "box": [[-1.5, 2.5], [-1.5, 2]],
            "start": [0.6, -0.7],
            "method": "subgradient",
            "options": {"rule": "geometric", "step": 0.7, "ratio": 0.9},
            "max_steps": 25,
        },
    ),
    Example(
        "Into a wedge",
        "Each step crosses the farthest inequality, and goes half as far again. With γ = 1 it would only creep "
        "towards the corner.",
        {
            "satisfy": ["y <= 0.4x", "y >= 0.6 - 0.25x", "(x - 2)^2 + y^2 <= 4"],
            "box": [[-3, 4.5], [-2.5, 3]],
            "start": [-2, 1.8],
            "method": "relaxation",
        },
    ),
    Example(
        "The largest of 100 planes",
        "Twenty unknowns. Each step answers only the plane that is highest, so the planes take turns: see “Pieces”. "
        "At the minimum, 21 of them are level with one another.",
        {
            "minimize": "max(A x + b)",
            "constants": {"A": "randn(100, 20)", "b": "randn(100)"},
            "box": [[-5, 5]] * 20,
            "start": [0] * 20,
            "method": "subgradient",
            "options": {"step": 0.5},
            "max_steps": 1000,
        },
    ),
    Example(
        "Failure: a constant step",
        "Steps of one length reach the kink, then hop across it for ever. The error stays at the step's size.",
        {
            "minimize": "max(-2x, x^2/4 + x/2)",
            "box": [[-2, 4]],
            "start": [3.6],
            "method": "subgradient",
            "options": {"rule": "constant", "step": 0.8},
            "max_steps": 20,
        },
    ),
    Example(
        "Failure: stopping short",
        "With ρ = 0.8 all the lengths add up to 5, and the zigzag wastes most of that. The point comes to rest "
        "far from the minimum.",
        VALLEY | {"options": {"rule": "geometric", "step": 1, "ratio": 0.8}, "tolerance": 1e-3},
    ),
    Example(
        "Mirror descent on a triangle",
        "Nearness is measured by entropy. Its balls flatten against the sides, so the path never needs projecting.",
        {
            "minimize": "max(3x + y, x + 2y + z, 4z + y/2)",
            "subject_to": ["x + y + z = 1"],
            "box": [[0, 1], [0, 1], [0, 1]],
            "start": [0.1, 0.8, 0.1],
            "method": "mirror-descent",
            "options": {"step": 0.7, "decay": "1/sqrt(k)"},
            "max_steps": 60,
        },
    ),
    Example(
        "One term at a time",
        "Each step asks one of 40 terms. With a constant step the points form a cloud, and their average settles in "
        "it. A larger batch shrinks the cloud.",
        {
            "minimize": "mean(abs(A x - A c - r))",
            "constants": {"A": "randn(40, 2)", "r": "randn(40)/2", "c": [1, 1]},
            "start": [-2, 3],
            "method": "stochastic-subgradient",
            "options": {"rule": "constant", "step": 0.2},
            "max_steps": 120,
        },
    ),
    Example(
        "Polyak's step on kept cuts",
        "Each step goes to the nearest point at which the last three tangents all reach the target. So it cannot undo "
        "the step before, and the zigzag is gone. Keep one cut to see it return.",
        CB2
        | {"method": "subgradient", "options": {"rule": "polyak", "target": 1.9522245, "cuts": 3}, "tolerance": 1e-5},
    ),
    Example(
        "A learnt level, with kept cuts",
        "When the kept tangents leave no point at the level, it is out of reach, and δ is halved without a long path.",
        CB2 | {"method": "path-level", "options": {"delta": 4, "max_path": 2.5, "cuts": 5}, "max_steps": 25},
    ),
    Example(
        "One projection in place of two",
        "The plain step leaves the box, and is pulled back almost to where it began. The nearest point that is in the "
        "box and on the target's side is much further along.",
        {
            "minimize": "(x - 1)^2/2 + 4y",
            "box": [[-3, 3], [0, 3]],
            "start": [-2.5, 1.5],
            "method": "subgradient",
            "options": {"rule": "polyak", "target": 0, "projection": "joint"},
            "tolerance": 1e-4,
        },
    ),
)
