"""The jam, each cure on the same function, and what else the methods can teach."""

from solvers.core.method import Example

# A narrow valley inside a steeper one, and a plane that closes their foot. The minimum is −9, at (0, −3).
TRAP = {"minimize": "max(4|x| + 5y, 14|x| + 3y, -3y - 18)", "box": [[-3.5, 3.5], [-5, 6]], "start": [1, 5]}
DISC = {
    "minimize": "max(2 - x, 2 - y)",
    "subject_to": ["x^2 + y^2 <= 2"],
    "box": [[-2, 2], [-2, 2]],
    "start": [0.5, -1],
}

EXAMPLES = (
    Example(
        "Failure: steepest descent jams",
        "Each step is the steepest there is, and ends on the next kink. The steps shrink so fast that they add up to "
        "(0, 0), where the valley still falls. The minimum is at (0, −3).",
        TRAP | {"method": "minimax-steepest"},
    ),
    Example(
        "Cure: count pieces within ε",
        "The same function. Once the piece across the valley is within ε of the top, its gradient joins the hull and "
        "the direction turns along the valley.",
        TRAP | {"method": "minimax-epsilon", "options": {"epsilon": 4}, "tolerance": 1e-3},
    ),
    Example(
        "Cure: let every piece have a say",
        "The same function. Each gradient is set back by its piece's distance from the top (see Side view), so the "
        "piece across the valley bends the direction more and more as it rises.",
        TRAP | {"method": "hypodifferential"},
    ),
    Example(
        "Cure: sample gradients nearby",
        "The same function. The ball reaches across the kinks, so the hull holds gradients from both sides, and its "
        "nearest point leads along the valley.",
        TRAP | {"method": "gradient-sampling", "options": {"radius": 1.2}, "tolerance": 1e-3},
    ),
    Example(
        "Cure: probe with values only",
        "The same function. A probe that fails adds a discrete gradient to the hull, which turns the next probe. Each "
        "step here is one probe.",
        TRAP | {"method": "discrete-gradient", "options": {"radius": 1.5}, "tolerance": 1e-2},
    ),
    Example(
        "Cure: average over a cube",
        "The same function. Its mean over a cube has rounded contours and nothing to jam on. As the cube shrinks, they "
        "sharpen into those of f.",
        TRAP | {"method": "smoothing", "options": {"radius": 1.5}, "tolerance": 1e-2},
    ),
    Example(
        "Cure: average by chance",
        "The same function. Four values a step give a rough gradient of the mean. The path staggers past (0, 0), and "
        "never learns that it has arrived.",
        TRAP | {"method": "stochastic-smoothing", "options": {"radius": 1.5, "step": 3}, "max_steps": 150},
    ),
    Example(
        "Cure: model every piece",
        "The same function. Its pieces are planes, so the maximum of their models is f itself, and one step arrives.",
        TRAP | {"method": "minimax-newton"},
    ),
    Example(
        "Cure: keep four pieces",
        "The same function. The four highest pieces all fall with y, so their lowest point is at the box's edge. "
        "There the fifth is the worst, and one swap finishes.",
        TRAP | {"method": "extremal-basis"},
    ),
    Example(
        "Chebyshev's alternation",
        "The best cubic for eᵗ: each swap takes in the worst point, until the error has five equal peaks of "
        "alternating sign. Type another function in place of exp(t), or another degree in place of 3.",
        {
            "minimize": "max_over(|exp(t) - sum(x_k t^k, k, 0, 3)|, t, -1, 1)",
            "start": [0, 0, 0, 0],
            "method": "extremal-basis",
        },
    ),
    Example(
        "A polynomial against a corner",
        "A corner is hard to follow: the best polynomial of degree 5 is still 0.05 away. Its seven peaks include one "
        "at the corner itself.",
        {
            "minimize": "max_over(|abs(t - 0.3) - sum(x_k t^k, k, 0, 5)|, t, -1, 1)",
            "start": [0, 0, 0, 0, 0, 0],
            "method": "extremal-basis",
            "tolerance": 1e-4,
        },
    ),
    Example(
        "Newton follows a curved kink",
        "The model has the same kinks as f, nearly, so the error is squared at each step even though the minimum is on "
        "one. This is problem CB2 of Lukšan and Vlček (2000).",
        {
            "minimize": "max(x^2 + y^4, (2 - x)^2 + (2 - y)^2, 2exp(y - x))",
            "box": [[-1, 3], [-1, 3]],
            "start": [-0.5, 2.5],
            "method": "minimax-newton",
        },
    ),
    Example(
        "The mean melts back into f",
        "A wide window averages the small dips away, so the path passes them all. Then the window narrows, and the "
        "mean sinks into the kink.",
        {
            "minimize": "|x|/2 + |sin(3x)|/2",
            "box": [[-4, 6]],
            "start": [4.5],
            "method": "smoothing",
            "options": {"radius": 1.5},
            "tolerance": 1e-2,
        },
    ),
    Example(
        "Smoothing with a constraint",
        "When the cube reaches the boundary, the constraint's gradient joins the hull. A stage ends when the two "
        "gradients oppose each other.",
        DISC | {"method": "smoothing", "options": {"radius": 0.5}, "tolerance": 1e-2},
    ),
    Example(
        "A constraint as one more piece",
        "The constraint joins the hull as (c, ∇c). Its weight grows as the boundary comes near.",
        DISC | {"method": "hypodifferential", "tolerance": 1e-3},
    ),
    Example(
        "Along a curved kink",
        "The valley is a parabola, and f is not convex. The hull's nearest point follows it round.",
        {
            "minimize": "8|y - x^2| + (1 - x)^2",
            "box": [[-1.6, 1.6], [-0.7, 2.5]],
            "start": [-1, 2],
            "method": "gradient-sampling",
            "options": {"radius": 0.3},
            "tolerance": 1e-3,
        },
    ),
    Example(
        "Failure: only a local minimum",
        "Looking around is not looking everywhere. The test passes in the pit where f = 1; the other has f = 0.",
        {
            "minimize": "min(|x - 2| + |y - 1| + 1, |x + 2| + |y + 1|)",
            "box": [[-4, 4], [-3, 3]],
            "start": [3, -1.5],
            "method": "discrete-gradient",
            "tolerance": 1e-2,
        },
    ),
    Example(
        "Round the kinks, then sharpen them",
        "In the shaded strip a parabola stands in for the kink, so Newton's method can follow the valley. Then the "
        "strip narrows, and the blue contours sharpen into those of f.",
        {
            "minimize": "2|y - x^2/2| + (x - 1)^2/2 + y",
            "box": [[-2.5, 2.5], [-1, 3]],
            "start": [-2, 1],
            "method": "rounded-kinks",
            "options": {"width": 0.6},
            "tolerance": 1e-3,
        },
    ),
    Example(
        "Slopes that miss by at most ε",
        "The function that jams steepest descent is convex. Each search either gains ε, or finds a slope of the "
        "ε-subdifferential that was missing. Watch the known part grow within the whole.",
        TRAP | {"method": "epsilon-subgradient", "options": {"epsilon": 12}, "tolerance": 1e-2},
    ),
    Example(
        "Steepest feasible descent",
        "The path never leaves the feasible set. Along the flat side its normal is taken off the gradient. At the "
        "curved side the two gradients' hull gives a way that leads inwards.",
        {
            "minimize": "max(y + 0.8x, 2x - 2)",
            "subject_to": ["x^2 + y^2 <= 4", "y >= x - 1.5"],
            "box": [[-2.5, 2.5], [-2.5, 2.5]],
            "start": [1.8, 0.5],
            "method": "minimax-steepest",
            "options": {"constraints": "feasible"},
            "tolerance": 1e-2,
        },
    ),
    Example(
        "Chance, with ever more samples",
        "Step k averages about √k estimates, so w grows steadier: see Noise. Outside the disc the step is for the "
        "constraint instead. So x crosses the edge to and fro, by ever shorter steps, and closes in on (1, 1).",
        DISC | {"method": "stochastic-smoothing", "options": {"growth": 0.5, "step": 1}, "max_steps": 80},
    ),
)
