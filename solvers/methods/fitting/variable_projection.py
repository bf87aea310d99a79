"""Variable projection: solve for the parameters that enter linearly, and search only in the others.

For a·exp(b·t), the best a for any b is a linear fit. What is left is a problem in b alone.
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.fitting.levenberg_marquardt import more_sorensen
from solvers.methods.fitting.parts.conditioning import well_conditioned
from solvers.methods.fitting.parts.endings import last_step
from solvers.methods.fitting.parts.iterates import Linearization
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel, Scaling, norm
from solvers.methods.fitting.parts.steps import ASK, JUDGE, REPEAT, FitStep
from solvers.methods.fitting.parts.trust_region import ACCEPTABLE, gain_ratio, next_radius
from solvers.problems.fitting import Fit, squares_only
from solvers.problems.regression.basis import best_coefficients, lengths, or_one


@well_conditioned
def variable_projection(task: Task[Fit]) -> Steps[FitStep]:
    here = Reduced.separated(task, task.problem.start).checked()  # with the best linear parameters for the others
    radius = math.sqrt(here.f)
    while not here.is_stationary:
        J = here.projected  # what the other parameters can do that the linear ones cannot
        model = QuadraticModel.least_squares(here.r, J, Scaling(here.scale, ~here.is_linear))  # m(p) = ‖r + Jp‖²
        if not model.g.any() or here.rounding_hides(model.decrease((step := more_sorensen(model, radius)).p)):
            break
        there = Reduced.separated(task, here.x + step.p)  # the linear parameters are solved for afresh
        rho = gain_ratio(here, there, model.decrease(step.p))  # actual over predicted decrease
        yield FitStep.in_region(here, step, there, rho, radius)
        radius = next_radius(radius, norm(step.z), rho)
        here = there if rho > ACCEPTABLE else here
    return (yield from last_step(here))


class Reduced(Linearization):
    """The problem that is left in the other parameters."""

    @property
    def is_linear(self) -> NDArray[np.bool_]:
        return np.isin(range(len(self.x)), self.misfit.model.linear_parameters)

    @cached_property
    def projected(self) -> Matrix:
        """Kaufman's Jacobian: J less its projection on the linear parameters' columns."""
        terms = self.J[:, self.is_linear] / or_one(lengths(self.J[:, self.is_linear]))
        others = self.J * ~self.is_linear
        return others - terms @ best_coefficients(terms, others)

    @cached_property
    def scale(self) -> Vector:
        return or_one(np.where(self.is_linear, self.sensitivities, lengths(self.projected)))


def _separable(problem: Fit) -> str | None:
    if problem.objective.norm == "orthogonal":
        return "needs residuals that are linear in some parameters, and distances are not"
    if not 0 < len(problem.objective.model.linear_parameters) < problem.size:
        return "needs some parameters that enter linearly and some that do not, as in a*exp(b*t)"
    return "takes no box" if problem.box else None


VARIABLE_PROJECTION = Method(
    name="variable-projection",
    title="Variable projection",
    solve=variable_projection,
    takes=Fit,
    needs=(squares_only, _separable),
    tolerance=1e-7,
    tolerance_on="ratio",
    pseudocode=(
        REPEAT,
        ASK,
        Line("model", "project the linear parameters out of J", 1),
        Line("step", "p ← the least ‖r + Jp‖² with ‖p‖ ≤ Δ", 1),
        Line("solve", "at θ + p, solve for the linear ones", 1),
        *JUDGE,
    ),
    explanation=Explanation(
        idea="In $a e^{bt}$ the best $a$ for any $b$ is a linear fit. So solve for such parameters at every point, and "
        "take Levenberg–Marquardt steps in the others alone. The path keeps to the floor of the valley, however "
        "narrow and curved that is. The start's linear parameters are not used.",
        guarantee="While the linear terms are independent, the smaller problem has the same minima as the whole one. "
        "Kaufman's Jacobian, used here, drops a term of Golub and Pereyra's, but gives the exact gradient.",
        failure="It still finds only the nearest minimum. Where two linear terms become alike, as two exponentials "
        "with one rate do, their coefficients grow without limit.",
        reference="G. H. Golub and V. Pereyra, SIAM Journal on Numerical Analysis 10 (1973); "
        "L. Kaufman, BIT 15 (1975).",
    ),
)
