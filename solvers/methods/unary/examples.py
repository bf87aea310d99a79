"""The examples of the Unary optimisation page."""

import math
from typing import Any

from solvers.core.method import Example
from solvers.problems.tables.sets import SETS

SOFT = "sqrt(1 + r^2) - 1"
CALLS = {"fit": SETS["calls"].model, "data": SETS["calls"].numbers}
STACK = {"fit": SETS["stackloss"].model, "data": SETS["stackloss"].numbers}


def made_up(rows: int, columns: int) -> dict[str, Any]:
    """y is the sum of the columns, with a small error in each row and a large one in every eighth."""
    data = {f"u{j}": [round(math.sin(i * i * j + j * j), 1) for i in range(rows)] for j in range(1, columns + 1)}
    errors = [0.3 * math.sin(7 * i * i) + 6 * (i % 8 == 3) for i in range(rows)]
    y = [round(sum(row) + error, 2) for *row, error in zip(*data.values(), errors, strict=True)]
    return {"fit": " + ".join(f"a{j}*u{j}" for j in range(1, columns + 1)), "data": data | {"y": y}}


EXAMPLES = (
    Example(
        "Only some terms are refreshed",
        "A robust fit of 21 rows. Each row is a term of the Hessian, and is lit when its curvature is brought up to "
        "date. The kept ellipse strays from the true one, and is right again by the end.",
        STACK | {"loss": SOFT, "method": "goldfarb-wang", "options": {"criterion": "history"}},
    ),
    Example(
        "Failure: no saving at the end",
        "The gradient falls faster than the curvatures settle, so by the last step every term is refreshed. "
        "That costs more than Newton's method: see the chart Work.",
        made_up(24, 3) | {"loss": SOFT, "method": "goldfarb-wang"},
    ),
    Example(
        "Huber's loss",
        "A row's curvature is 1 within c of the fit, and 0 beyond. So only a row that crosses that limit is ever "
        "stale, and with 18 unknowns, up to 3 updates are cheaper than a factorisation.",
        made_up(64, 18)
        | {"loss": "if(|r| < c, r^2/2, c*|r| - c^2/2)", "constants": {"c": 1.5}, "method": "chen-deng-zhang"},
    ),
    Example(
        "A loss that gives up on outliers",
        "Cauchy's loss curves downwards beyond |r| = c, so from this start the Hessian has no minimum, and a trust "
        "region is needed. The six wild years end with almost no pull: open the tab Curve.",
        CALLS | {"loss": "log(1 + (r/c)^2)", "constants": {"c": 2}, "method": "chen-deng-zhang"},
    ),
    Example(
        "An old Hessian as preconditioner",
        "With 32 unknowns the authors' rule keeps a factorisation for a step or more, and mends the step by three "
        "conjugate gradients. The chart Saving shows what that would save in larger problems.",
        made_up(96, 32) | {"loss": SOFT, "method": "deng-wang-zhang"},
    ),
)
