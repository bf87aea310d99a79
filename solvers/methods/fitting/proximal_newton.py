"""Proximal Newton: minimise a quadratic model of the smooth part s plus the penalty's sizes h, exactly.

The model's Hessian is Gauss and Newton's, JᵀWJ, where W holds the loss's curvature at each row. For a lasso the
model is s itself, so one step solves it. For the logistic loss this is iteratively reweighted least squares.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from solvers.common.records import Ending, Phase, Status, Step, Steps
from solvers.common.wording import Voice, counted, number
from solvers.core.method import Explanation, Line, Method, Task, no_constraints
from solvers.numerics.lasso import lasso_minimiser
from solvers.numerics.split import a_split, split_of
from solvers.problems.fitting import Fit
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.norms import curvatures_above_logistic

SHORTEST = 2.0**-30  # share of the step
TRUSTED = 2.0**-5  # share, below which the model is taken to be poor
RIDGE = 1e-13  # of the diagonal, so that the model has a minimum


def proximal_newton(task: Task[Fit]) -> Steps["NewtonFitStep"]:
    oracle, x = task.oracle, task.problem.start
    with oracle.uncounted():
        split = split_of(task.problem.objective)
    assert split.sizes is not None
    weights, centres = split.sizes  # h(x) = Σ w·|x − c|
    gradient, hessian = oracle.counted(split.smooth.subgradient, "gradient"), oracle.counted(split.smooth.hessian)
    # Far from its minimum the logistic loss is all but straight, and Newton's model is of no use.
    above = None
    if isinstance(split.smooth, Misfit) and split.smooth.norm == "logistic":
        above = oracle.counted(partial(split.smooth.hessian_with, curvatures_above_logistic))
    fx = oracle.value(x)
    first, is_far = fx, False
    while True:
        g, H = gradient(x), above(x) if above and is_far else hessian(x)
        if not (np.isfinite(g).all() and np.isfinite(H).all()):
            yield NewtonFitStep(x=x, value=fx)
            return Ending(Status.UNDEFINED, "The model has no finite slope here. Try another start.")
        H = H + np.diag(RIDGE * H.diagonal())
        aim = centres + lasso_minimiser(H, g - H @ (x - centres), weights)  # minimises g·d + ½dᵀHd + h(x + d)
        promised = split.simple(x) - split.simple(aim) - float(g @ (aim - x))
        is_last = promised <= task.tolerance * max(abs(fx), 1e-12 * abs(first))
        share, y, fy = 1.0, aim, oracle.trial_value(aim)
        while not (is_last or fy <= fx - share * promised / 4) and share > SHORTEST:
            share /= 2
            fy = oracle.trial_value(y := x + share * (aim - x))
        is_poor = not np.isfinite(promised) or share < TRUSTED or not H.diagonal().all()
        if above and is_poor and not is_far:
            is_far = True
            continue
        if not fy < fx:
            yield NewtonFitStep(x=x, value=fx)
            break
        zeros = int(np.count_nonzero((aim == centres) & (weights > 0)))
        gain = promised - float((aim - x) @ H @ (aim - x)) / 2
        yield NewtonFitStep(x=x, value=fx, promised=gain, share=share, zeros=zeros, is_far=is_far)
        x, fx, is_far = y, fy, False
        if is_last:
            yield NewtonFitStep(x=x, value=fx)
            break
    if is_last or promised <= 1e-8 * abs(fx):
        return Ending(Status.CONVERGED, "The model promises no further gain, within the tolerance or rounding.")
    return Ending(Status.STALLED, "No share of the model's step lowers f. Try another start.")


@dataclass(frozen=True, kw_only=True)
class NewtonFitStep(Step):
    promised: float | None = None
    share: float = 1.0
    zeros: int = 0
    is_far: bool = False

    def narrate(self, say: Voice) -> list[Phase]:
        asked = Phase("ask", f"With {say.point(self.x)}, f = {say.value(self.value)}.")
        if self.promised is None:
            return [asked]
        held = f" holds {counted(self.zeros, 'parameter')} at a kink of the penalty, and" * bool(self.zeros)
        far = "The loss is too straight here for Newton's model, so parabolas above it serve. " * self.is_far
        model = Phase("model", f"{far}The model's minimiser{held} promises a gain of {number(self.promised, 3)}.")
        taken = "The whole step is taken." if self.share == 1 else f"f falls enough at {number(self.share)} of the way."
        return [asked, model, Phase("move", taken)]


def _sizes_only(problem: Fit) -> str | None:
    if problem.box:
        return "takes no box"
    return (
        None
        if split_of(problem.objective).sizes
        else "takes smooth terms and one size, such as |a|, for each parameter"
    )


PROXIMAL_NEWTON = Method(
    name="proximal-newton",
    title="Proximal Newton",
    solve=proximal_newton,
    takes=Fit,
    needs=(no_constraints, a_split, _sizes_only),
    tolerance=1e-12,
    tolerance_on="ratio",
    max_steps=200,
    pseudocode=(
        Line("repeat", "repeat until the model promises no gain"),
        Line("ask", "ask for f, and the slopes at each row", 1),
        Line("model", "minimise quadratic model + penalty", 1),
        Line("move", "go there, or halve the step", 1),
    ),
    explanation=Explanation(
        idea="Replace the smooth part of $f$ by a quadratic, keep the penalty's sizes as they are, and minimise the "
        "sum exactly. Parameters that are not worth their penalty come out as exactly 0. The quadratic knows each "
        "column's units, so the steps do not depend on them.",
        guarantee="For a lasso the model is $f$ itself, so one step solves it. For the logistic loss of a linear "
        "model, the number of correct digits doubles at each step near the minimum.",
        failure="If a line parts two classes, the logistic loss has no minimum without a penalty. For a model that "
        "is not linear in its parameters, the minimum found may be only a local one.",
        reference="J. D. Lee, Y. Sun and M. A. Saunders, Proximal Newton-type methods for minimizing composite "
        "functions, SIAM Journal on Optimization 24 (2014).",
    ),
)
