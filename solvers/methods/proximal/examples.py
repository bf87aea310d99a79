"""The examples of the page of proximal and accelerated methods."""

from solvers.core.method import Example

SMALL_LASSO = {"minimize": "(x - 2)^2/2 + (x + 3y - 2.5)^2/4 + |x| + 2|y|", "start": [-1.5, 2.5]}
LASSO = {
    "minimize": "norm(A x - b)^2/2 + lambda norm(x, 1)",
    "constants": {"A": "randn(30, 16)", "b": "3 randn(30)", "lambda": 14},
}
VALLEY = {"minimize": "(x^2 + 25y^2)/2", "start": [10, 1.5], "optimum": 0}
TRIANGLE = {"minimize": "(x - 0.9)^2 + (y - 0.75)^2", "subject_to": ["x + y <= 2"], "box": [[0, 2.5], [0, 2.5]]}

EXAMPLES = (
    Example(
        "A step, then a pull",
        "A gradient step on the smooth part, then a pull towards the axes. A point that lands in a shaded band is "
        "pulled exactly on to its axis.",
        SMALL_LASSO | {"method": "proximal-gradient", "options": {"step": 0.12}, "tolerance": 1e-4},
    ),
    Example(
        "The model that a step minimises",
        "The smooth part is replaced by a parabola, and the kink is kept. The lowest point of that is the next point.",
        {"minimize": "exp(x/2) + (x - 2)^2/4 + 1.5|x|", "start": [4], "method": "proximal-gradient"}
        | {"box": [[-2, 5]], "options": {"step": 0.4}},
    ),
    Example(
        "A lasso: the entries die",
        "Each step shrinks every entry by the same amount. Those that the data do not hold up reach exactly 0.",
        LASSO | {"method": "proximal-gradient", "tolerance": 1e-4},
    ),
    Example(
        "FISTA",
        "The same step, taken from a point ahead. The guarantee falls like 1/k² in place of 1/k.",
        {"minimize": "(x - 6)^2/20 + (x + 8y - 6)^2/40 + |x|/5 + |y|", "start": [-4, 3], "method": "proximal-gradient"}
        | {"options": {"accelerate": True}, "tolerance": 1e-3},
    ),
    Example(
        "Raise a parabola until it touches",
        "Where it touches is the next point. Its tip traces Moreau's envelope, which is smooth and has the same "
        "minimum. The method lands on the kink exactly.",
        {"minimize": "|x - 1| + max(0, x - 3) + x^2/10", "box": [[-3, 7]], "start": [6], "method": "proximal-point"}
        | {"options": {"step": 0.7}},
    ),
    Example(
        "No zigzag",
        "Subgradient steps cross this crease again and again. A proximal step stops on it, and then follows it.",
        {"minimize": "|x + y| + 3|x - 2y|", "box": [[-2, 5], [-2, 4]], "start": [4, -1], "method": "proximal-point"}
        | {"options": {"step": 0.2}},
    ),
    Example(
        "Two copies come to agree",
        "x listens to the smooth part, and z to the kinks. The sum of their disagreements pulls them together.",
        SMALL_LASSO | {"method": "admm", "options": {"rho": 2}, "tolerance": 1e-4},
    ),
    Example(
        "A heavy ball in a valley",
        "Across the valley the steps cancel, and along it they add up. Set the momentum to 0 to see the difference.",
        VALLEY | {"method": "heavy-ball", "options": {"step": 0.06, "momentum": 0.6}, "tolerance": 1e-4},
    ),
    Example(
        "Look ahead, and ripple",
        "Nesterov's momentum keeps growing, so the point overshoots and the error ripples. Switch on Restart.",
        VALLEY | {"method": "nesterov", "options": {"step": 0.03}, "tolerance": 1e-3},
    ),
    Example(
        "Head for a vertex",
        "Each step aims at a corner, so the path zigzags. The tangent's value at that corner is a bound.",
        TRIANGLE | {"start": [0.2, 0.4], "method": "frank-wolfe", "tolerance": 0.02},
    ),
    Example(
        "Failure: too long a step",
        "The greatest curvature is L = 5.1, and t = 0.8 is far above 2/L. Each step overshoots by more than the last.",
        SMALL_LASSO | {"start": [-1, 3], "method": "proximal-gradient", "options": {"step": 0.8}},
    ),
    Example(
        "Failure: the ball never settles",
        "f is smooth, with curvatures from 1 to 25, and these are Polyak's best settings for such a quadratic. But f "
        "is no quadratic, and the ball is caught in a cycle of three points.",
        {"minimize": "12.5x^2 - 12max(x - 1, 0)^2 + 12max(x - 2, 0)^2", "start": [3.3], "method": "heavy-ball"}
        | {"options": {"step": 1 / 9, "momentum": 4 / 9}, "max_steps": 60, "optimum": 0},
    ),
)
