"""The Gauss–Newton method: replace each residual by its tangent, and solve that linear least-squares problem."""

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Flag
from solvers.methods.fitting.parts.line_search import search_along_lines
from solvers.methods.fitting.parts.steps import FitStep
from solvers.problems.fitting import Fit, squares_only


def gauss_newton(task: Task[Fit], damped: bool) -> Steps[FitStep]:
    return search_along_lines(task, damped=damped)


GAUSS_NEWTON_METHOD = Method(
    name="gauss-newton",
    title="Gauss–Newton",
    solve=gauss_newton,
    takes=Fit,
    needs=(squares_only,),
    options=(Flag("damped", "Halve until f falls", "Without this, every step is taken in full.", True),),
    tolerance=1e-7,
    pseudocode=(
        Line("repeat", "repeat"),
        Line("ask", "r, J ← the residuals at θ, and their slopes", 1),
        Line("model", "bowl ← ‖r + Jp‖²", 1),
        Line("step", "p ← its bottom; halve until f falls", 1),
        Line("judge", "θ ← θ + p", 1),
        Line("stop", "until r is at right angles to J's columns"),
    ),
    explanation=Explanation(
        idea="Replace each residual by its tangent, and the sum of squares becomes a bowl, $\\|r + Jp\\|^2$. Go to its "
        "bottom, which is a linear least-squares problem, and repeat. First derivatives alone give nearly all that "
        "Newton's method gets from second ones.",
        guarantee="A model that is linear in its parameters is fitted in one step. Near a fit with no residuals and "
        "independent parameters, the correct digits double at each step; with small residuals the error falls by a "
        "fixed factor.",
        failure="Full steps can overshoot, and with large residuals they may never settle. Halving cures that, but not "
        "a nearly singular $J$, which sends the step far off in a useless direction.",
        reference="C. F. Gauss, Theoria Motus (1809); H. O. Hartley, Technometrics 3 (1961).",
    ),
)
