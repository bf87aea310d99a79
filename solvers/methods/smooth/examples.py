"""The examples of the Smooth descent page."""

from solvers.core.method import Example

QUADRATIC = {"minimize": "6x^2 + y^2", "start": [1.5, 6], "options": {"curvature": 0.001}, "tolerance": 1e-3}
BEND = {"minimize": "5(y - x^2)^2 + (1 - x)^2", "box": [[-1.6, 1.6], [-1, 3]], "start": [-0.6, 2.4]}
ROSENBROCK = {"minimize": "100(y - x^2)^2 + (1 - x)^2", "start": [-1.2, 1], "method": "conjugate-gradient"}
KINK = {"minimize": "3|x| + |y|", "box": [[-2.5, 2.5], [-2, 5]], "start": [1.5, 4]}

EXAMPLES = (
    Example(
        "The steepest way zigzags",
        "Each exact search stops where it touches a contour, so the next direction is at right angles to it. "
        "The path crosses the valley again and again.",
        QUADRATIC | {"method": "gradient-descent"},
    ),
    Example(
        "Conjugate: two steps",
        "On the same quadratic, −g plus β times the last direction points straight at the minimum. A quadratic in "
        "n unknowns takes at most n steps.",
        QUADRATIC | {"method": "conjugate-gradient"},
    ),
    Example(
        "Wolfe's two conditions",
        "The first trial is too short: the slope is still steep. The second is too long: f is above the dashed "
        "line. Any step in the band between will do.",
        {
            "minimize": "x^4/40 + x^2/10 - x",
            "box": [[-2, 3.3]],
            "start": [-1],
            "method": "gradient-descent",
            "options": {"decrease": 0.3, "curvature": 0.6, "wolfe": "weak"},
            "tolerance": 1e-3,
        },
    ),
    Example(
        "Restarts round a bend",
        "In a curved valley the memory soon goes stale. Powell's test sees that successive gradients are not at "
        "right angles, and starts again from −g.",
        BEND | {"method": "conjugate-gradient"},
    ),
    Example(
        "BFGS learns the valley",
        "The ellipse is a contour of the model, and d aims at its centre. Step by step it stretches along the "
        "valley, and near the end every first trial is accepted.",
        BEND | {"method": "bfgs"},
    ),
    Example(
        "Failure: Fletcher–Reeves jams",
        "Without restarts β stays near 1, so d stays almost at right angles to −g and the steps are short. "
        "Turn the restarts on, or choose prp.",
        ROSENBROCK | {"options": {"beta": "fr", "restart": False}, "max_steps": 40},
    ),
    Example(
        "A hybrid gets free",
        "Hu and Storey take the smaller of PRP's β and FR's, and never less than 0. On the same problem it "
        "converges within the 40 steps, without restarts.",
        ROSENBROCK | {"options": {"beta": "hus", "restart": False}, "max_steps": 40},
    ),
    Example(
        "Failure: stuck on a kink",
        "The first search ends on the kink. From there −g leads across it and up the other side, so the method "
        "stops far from the minimum.",
        KINK | {"method": "gradient-descent"},
    ),
    Example(
        "BFGS on a kink",
        "The weak conditions let it step across the kink, and the model takes it for a huge curvature. "
        "f falls towards 0, but ‖g‖ never does, so its test cannot pass.",
        KINK | {"method": "bfgs", "max_steps": 30},
    ),
    Example(
        "Failure: level, but a saddle",
        "On the line y = 0 the gradient has no part across it, so the path ends at the saddle between two "
        "minima. The check of the ending finds the way down that it missed. Move the start a little.",
        {
            "minimize": "x^2 + x^4/8 + y^4/4 - y^2",
            "box": [[-2.5, 2.5], [-2.5, 2.5]],
            "start": [1.8, 0],
            "method": "gradient-descent",
        },
    ),
    Example(
        "A constraint, by its tangent",
        "Each step minimises a quadratic model on the linearised constraint, which closes in on the circle's tangent. "
        "At the end −g is a multiple λ of the circle's normal: open the tab Multipliers.",
        {
            "minimize": "(x - 2)^2 + 2(y - 1)^2",
            "subject_to": ["x^2 + y^2 = 1"],
            "box": [[-2, 3], [-1.5, 2.5]],
            "start": [-0.8, 1.3],
            "method": "sqp",
        },
    ),
    Example(
        "Many starts",
        "The disc that is forbidden leaves three local minima on its rim. Each run finds the one in whose basin it "
        "starts, and the runs stop when a fourth has become unlikely.",
        {
            "minimize": "x^2 + y^2 + 0.3(x^3 - 3x y^2) + 0.2y",
            "subject_to": ["x^2 + y^2 >= 1"],
            "box": [[-1.5, 1.5], [-1.5, 1.5]],
            "start": [0.8, 1.2],
            "method": "multistart",
        },
    ),
    Example(
        "A fixed step",
        "x ← x − t·g, with no search. The curvatures are 1 and 10, so t must stay below 2/10. Try 0.1, and 0.21.",
        {"minimize": "(x^2 + 10y^2)/2", "start": [8, 2], "method": "gradient-descent", "options": {"step": 0.17}},
    ),
    Example(
        "A simplex tumbles",
        "With values alone, the triangle flips over its best side, stretches along the valley, and shrinks at the end.",
        {"minimize": "5(y - x^2)^2 + (1 - x)^2", "start": [-1.2, 1.6], "method": "nelder-mead", "tolerance": 1e-4},
    ),
    Example(
        "Failure: the simplex collapses",
        "McKinnon's function is smooth and strictly convex. From this simplex every step contracts, towards a point "
        "that is no minimum.",
        {
            "minimize": "6x^2 + 354min(x, 0)^2 + y + y^2",
            "box": [[-0.5, 1.5], [-1, 1.2]],
            "method": "nelder-mead",
            "options": {"simplex": [[0, 0], [1, 1], [(1 + 33**0.5) / 8, (1 - 33**0.5) / 8]]},
            "tolerance": 1e-4,
        },
    ),
    Example(
        "Newton's method",
        "Each step goes to the centre of the quadratic model's ellipse. Near the minimum, the digits double each time.",
        {"minimize": "exp(x + 3y - 0.1) + exp(x - 3y - 0.1) + exp(-x - 0.1)", "start": [-1, 0.9], "method": "newton"},
    ),
    Example(
        "DFP mends its model slowly",
        "Another member of Broyden's family, in the same valley. With loose searches its ellipse stays too small for "
        "many steps. Choose the strong conditions and σ = 0.001, and every member takes the same path.",
        BEND | {"method": "bfgs", "options": {"update": "dfp"}},
    ),
    Example(
        "Goldstein's two lines",
        "A step must end between two lines: below the upper, so it is not too long, and above the lower, so it is not "
        "too short. Neither needs a slope. Put σ below ½, and the band misses the minimum.",
        {
            "minimize": "x^4/40 + x^2/10 - x",
            "box": [[-2, 4]],
            "start": [-1],
            "method": "gradient-descent",
            "options": {"decrease": 0.25, "curvature": 0.75, "wolfe": "goldstein"},
            "tolerance": 1e-3,
        },
    ),
)
