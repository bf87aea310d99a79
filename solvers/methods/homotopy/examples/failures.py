"""Examples in which a method fails."""

from solvers.core.method import Example
from solvers.methods.homotopy.examples.laws import SUPPORT
from solvers.methods.homotopy.examples.roots import CUBIC
from solvers.methods.homotopy.examples.varying import S_CURVE

CIRCLE_AND_LINE = {"solve": ["x^2 + y^2 = 1", "x + y = 2"], "box": [[-2, 2], [-2, 2]]}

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
        "The tangent at 0 leads to 1, and the tangent at 1 leads back to 0. From a grey start no root is reached "
        "soon: those close to 0 or 1 are drawn into the same cycle.",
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
