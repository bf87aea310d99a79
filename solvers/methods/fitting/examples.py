"""The examples of the Fitting page."""

from solvers.core.method import Example
from solvers.problems.tables.sets import SETS

OXYGEN = SETS["oxygen"].fit
POOR_MODEL = {"fit": "a*exp(b*t)", "data": {"t": [0, 1, 2, 3, 4, 5], "y": [8, 1, 0.5, 2, 4, 3]}, "start": [2, 0.3]}
WAVE = {  # 2 sin 3t, to one decimal
    "t": [0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.25, 3.5, 3.75, 4],
    "y": [0, 1.4, 2, 1.6, 0.3, -1.1, -2, -1.7, -0.6, 0.9, 1.9, 1.8, 0.8, -0.6, -1.8, -1.9, -1.1],
}
LASSO = SETS["stackloss"].fit | {"penalty": "lambda*(|b| + |c| + |d|)", "constants": {"lambda": 150}}
SCATTER = {"t": [0.4, 1.9, 1.7, 3.9, 3.2, 5.8, 5.1, 7.3], "y": [1.3, 0.6, 3.1, 2.2, 5.0, 4.1, 6.9, 6.0]}

EXAMPLES = (
    Example(
        "A curve settles",
        "The trust region doubles while the quadratic model predicts well. At step 2 it does not, so the step is "
        "refused and the region shrinks. Near the fit, the model's contours and f's agree.",
        OXYGEN | {"start": [40, 0.8], "method": "levenberg-marquardt"},
    ),
    Example(
        "Halve the step",
        "The first model's minimiser is far beyond the valley, so the step is halved until f falls. Later steps are "
        "taken whole.",
        SETS["puromycin"].fit | {"method": "gauss-newton"},
    ),
    Example(
        "Two legs",
        "The step goes straight downhill, turns towards the model's minimiser, and stops at the region's boundary.",
        OXYGEN | {"start": [40, 0.1], "method": "dogleg"},
    ),
    Example(
        "Find the peak",
        "The first curve barely touches the peak, so it widens until it feels it. With three parameters a step has up "
        "to three legs.",
        SETS["peak"].fit | {"method": "steihaug"},
    ),
    Example(
        "Large residuals: a correction",
        "No exponential fits these rows, so the Gauss–Newton model has the wrong curvature. Corrected, it needs under "
        "20 steps; Levenberg–Marquardt needs over 100.",
        POOR_MODEL | {"method": "structured-quasi-newton"},
    ),
    Example(
        "Large residuals: a switch",
        "After three steps f no longer falls by a fifth, and BFGS takes over. Gauss–Newton alone needs over 100 steps.",
        POOR_MODEL | {"method": "fletcher-xu"},
    ),
    Example(
        "An outlier in three norms",
        "The 1-norm goes through the ten rows and ignores the eleventh. Open the tab Outlier to see it tilt least "
        "squares and rule the maximum norm; click to add your own.",
        SETS["anscombe"].fit | {"norm": "l1", "method": "r-algorithm"},
    ),
    Example(
        "The worst row rules",
        "The maximum norm seeks the narrowest band that holds every row. At the end three rows touch it, one more "
        "than there are parameters.",
        SETS["puromycin"].fit | {"norm": "max", "start": [0.2, 120], "method": "sequential-lp"},
    ),
    Example(
        "A bad stretch of years",
        "Six years stand far above the rest, but in the 1-norm the line keeps to the other eighteen. The misfit is "
        "convex with kinks, so a bundle method can minimise it.",
        SETS["calls"].fit | {"norm": "l1", "method": "proximal-bundle"},
    ),
    Example(
        "A maximum of minima",
        "Three lines, joined by min and max, bend to the data. The misfit has kinks and is not convex; discrete "
        "gradients need only its values (Bagirov, Clausen and Kohler, 2008).",
        SETS["zigzag"].fit | {"method": "discrete-gradient", "tolerance": 0.01},
    ),
    Example(
        "Separate two classes",
        "No line parts these classes, but a maximum of minima of three does. The error is 0 once the model is at "
        "least 1 on one class and at most −1 on the other (Bagirov, 2005).",
        SETS["classes"].fit | {"method": "discrete-gradient"},
    ),
    Example(
        "Failure: full steps never settle",
        "The residuals are so large that the parabola is far too flat, and each step overshoots. Turn on halving to "
        "cure it. After Dennis and Schnabel (1983).",
        {
            "fit": "exp(b*t)",
            "data": {"t": [1, 2, 3], "y": [2, 4, -4]},
            "start": [0.3],
            "method": "gauss-newton",
            "options": {"damped": False},
            "max_steps": 25,
        },
    ),
    Example(
        "Failure: the wrong valley",
        "The data has the frequency 3, but the nearest valley is not the deepest, and the wave all but gives up. "
        "Click nearer to w = 3.",
        {
            "fit": "a*sin(w*t)",
            "data": WAVE,
            "box": [[-1, 3], [0.2, 4]],
            "start": [2, 1.1],
            "method": "levenberg-marquardt",
        },
    ),
    Example(
        "Along the valley's floor",
        "For each K the best V is a linear fit, so only K is searched for, and every point lies on the floor of the "
        "valley. With a growth curve in calendar years, Levenberg–Marquardt would crawl.",
        SETS["puromycin"].fit | {"method": "variable-projection"},
    ),
    Example(
        "A lasso drops a column",
        "The penalty charges for each coefficient's size. Acid explains too little to pay for its own, which is "
        "exactly 0. Move its weight, and watch the Path.",
        LASSO | {"method": "proximal-newton"},
    ),
    Example(
        "Logistic regression",
        "No line parts these classes. The logistic loss finds the one that makes the observed classes likeliest.",
        {"data": SETS["classes"].numbers, "fit": "a*u + b*v + c", "norm": "logistic", "method": "proximal-newton"},
    ),
    Example(
        "Errors in both variables",
        "If t is measured no better than y, a row's error is its distance from the line, so the residuals slant. "
        "The ordinary fit, from which it starts, is too flat.",
        {"fit": "a + b*t", "data": SCATTER, "norm": "orthogonal", "method": "levenberg-marquardt"},
    ),
    Example(
        "A fit with a constraint",
        "The curve's first slope, a·b, may not exceed s. The best fit is then where a contour of f touches the edge "
        "of what is allowed. Move s until the constraint lets go.",
        OXYGEN
        | {
            "subject_to": ["a*b <= s"],
            "constants": {"s": 80},
            "start": [140, 0.2],
            "method": "constrained-gauss-newton",
        },
    ),
    Example(
        "More equations than unknowns",
        "Four measured distances to beacons give four circles, which do not quite meet. Least squares finds the "
        "point that misses them least. Untick “Accept a compromise”, and the verdict is that no solution was found.",
        {
            "solve": [
                "sqrt(x^2 + y^2) = 3.3",
                "sqrt((x - 6)^2 + y^2) = 3.2",
                "sqrt((x - 1)^2 + (y - 5)^2) = 3.1",
                "sqrt((x - 6)^2 + (y - 5)^2) = 4.8",
            ],
            "norm": "l2",
            "box": [[-1, 7], [-1, 6]],
            "start": [5.5, 4],
            "method": "levenberg-marquardt",
        },
    ),
    Example(
        "Three legs",
        "The double dogleg turns towards the full step sooner than Powell's. Compare it with the exact path, which "
        "holds the best step for every radius.",
        {
            "fit": "a + b*t",
            "data": {"t": [0, 1, 2, 3, 4, 5], "y": [9.2, 7.1, 6.3, 3.8, 2.9, 0.7]},
            "start": [2, -2],
            "method": "dogleg",
            "options": {"path": "double"},
        },
    ),
    Example(
        "Newton's model curves down",
        "With the full Hessian the first models have no minimum, so the path is the indefinite dogleg. At "
        "the end the digits double, though the residuals are large.",
        POOR_MODEL | {"start": [1, -0.3], "method": "dogleg", "options": {"hessian": "newton"}},
    ),
    Example(
        "The best point in a plane",
        "With three parameters, the step is the best one in the plane of −g and the full step. The label on the exact "
        "step says how little that loses.",
        SETS["peak"].fit | {"method": "dogleg", "options": {"path": "plane"}},
    ),
    Example(
        "A correction that cannot curve down",
        "The factorised update corrects J itself, so the corrected model always has a minimum, and its contours are "
        "ellipses. Choose another estimate of S, and count the steps.",
        POOR_MODEL | {"method": "structured-quasi-newton", "options": {"correction": "factorized-bfgs"}},
    ),
    Example(
        "Failure: a switch that ends slowly",
        "Al-Baali and Fletcher keep whichever matrix explained the last step better. Near the end that is mostly JᵀJ, "
        "so the run takes over 100 steps. Go back to JᵀJ only when f falls by a fifth, and it takes under 20.",
        POOR_MODEL | {"method": "fletcher-xu", "options": {"switch": "al-baali-fletcher"}},
    ),
    Example(
        "Plain BFGS on a fit",
        "After the first step, BFGS learns only from the change of gradient, as if f were no sum of squares. Let it "
        "go back to JᵀJ, and it needs fewer steps. Bartholomew-Biggs's secant vector alone does not help here.",
        OXYGEN | {"start": [40, 0.8], "method": "fletcher-xu", "options": {"switch": "never", "secant": "plain"}},
    ),
    Example(
        "A lasso, knot by knot",
        "The penalty begins so heavy that b, c and d are all 0. As its weight falls to λ, they are freed in turn. "
        "Lower λ, and acid comes in too.",
        LASSO | {"method": "lasso-path"},
    ),
)
