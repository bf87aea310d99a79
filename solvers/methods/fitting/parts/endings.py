"""The last step of a fit, and why it is the last."""

import numpy as np

from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import counted, number
from solvers.methods.fitting.parts.iterates import ROUNDING, Iterate, Linearization
from solvers.methods.fitting.parts.polyhedral_model import PolyhedralModel
from solvers.methods.fitting.parts.steps import FitStep, LinearStep
from solvers.problems.fitting import Fit
from solvers.problems.regression.misfit import Misfit

BEST = "No other parameters do better."
UNDETERMINED = "Here the data cannot tell all the parameters apart: drop one, or try another start."


def last_step(here: Linearization) -> Steps[FitStep]:
    yield FitStep.at(here)
    if ending := _blurred(here):
        return ending
    if not here.is_stationary:
        return _stuck(here, "No step lowers f by more than rounding")
    if is_exact := here.f <= here.noise:
        reason = "The model meets every row, up to rounding"
    elif ending := _plateau(here):
        return ending
    elif here.cosine <= here.task.tolerance:
        reason = f"The residuals are at right angles to every way the model can move (cosine {number(here.cosine, 2)})"
    else:
        reason = "What is left to gain is less than the rounding error of the sum of squares"
    if here.tangent_plane.curvatures.size < here.scaling.free.sum():
        warning = UNDETERMINED
    else:
        warning = BEST if is_exact else _caveat(here)
    return Ending(Status.CONVERGED, f"{reason}: the sum of squares is {number(here.f, 6)}. {warning}")


def constrained_ending(here: Linearization, active: int, has_passed: bool) -> Ending:
    if not has_passed:
        return _stuck(here, "No step lowers the merit function by more than rounding")
    held = f"with {counted(active, 'constraint')} active" if active else "with no constraint active"
    is_convex = here.misfit.is_linear and all(each.function.affine() for each in here.task.problem.constraints)
    found = f"No move that the constraints allow gains anything, {held}: the sum of squares is {number(here.f, 6)}."
    caveat = "No other feasible parameters do better." if is_convex else "Another start might find a better fit."
    return _blurred(here) or _plateau(here) or Ending(Status.CONVERGED, f"{found} {caveat}")


def last_linear_step(here: PolyhedralModel, slope: float, radius: float) -> Steps[LinearStep]:
    yield LinearStep(x=here.x, value=here.f, slope=slope)
    quantity = here.task.problem.norm.quantity
    if ending := _blurred(here):
        return ending
    if here.f <= here.noise:
        return Ending(Status.CONVERGED, f"The {quantity} is 0, up to rounding.")
    if not radius > min(1e6 * here.noise, here.f / 10):
        return _stuck(here, "The trust region has shrunk until rounding hides any gain")
    sign = "no gain to speak of" if slope <= here.task.tolerance else "no gain that rounding would not hide"
    found = f"The linear program finds {sign}: the {quantity} is {number(here.f, 6)}."
    return _plateau(here) or Ending(Status.CONVERGED, f"{found} {_caveat(here)}")


def is_negligible(misfit: Misfit, error: float, f: float) -> bool:
    """Beside the misfit f; or, for a fit that is all but exact, beside the spread of the data."""
    sizes = abs(misfit.targets)
    spread = np.ptp(misfit.targets) or sizes.max() or 1
    return bool(error <= 1e-3 * f + misfit.largest_change(1e-5 * spread + 16 * ROUNDING * sizes))


def _blurred(here: Iterate) -> Ending | None:
    """Where the model's terms all but cancel, rounding would let any point pass the test."""
    misfit, blur = here.misfit, here.blur / 4
    doubt = float(misfit.largest_change(abs(here.residuals) + blur) - misfit.largest_change(here.residuals))
    if is_negligible(misfit, doubt / 10, here.f):
        return None
    return Ending(
        Status.STALLED,
        f"The parameters cannot hold this fit in double precision: the model's terms cancel so nearly that rounding "
        f"moves its values by {number(blur.max(), 2)}.{here.task.problem.centring_advice or ' Try another start.'}",
    )


def _plateau(here: Iterate) -> Ending | None:
    """A parameter without effect passes any test. That is natural only in a linear model, or in an idle piece."""
    idle = [name for name, size in zip(here.task.problem.variables, here.sensitivities, strict=True) if not size]
    if not idle or here.misfit.is_linear or here.misfit.model.has_kinks:
        return None
    sign = f"Here the model does not respond to {', '.join(idle)} at all, so no slope shows the way."
    advice = f"This may be a plateau rather than a minimum: try another start.{here.task.problem.centring_advice}"
    return Ending(Status.STALLED, f"{sign} {advice}")


def _caveat(here: Iterate) -> str:
    if here.misfit.norm == "orthogonal":
        return "Distances are not linear in the parameters, so another start might find a better fit."
    if not here.misfit.is_linear:
        return "The model is not linear, so another start might find a better fit."
    return unbeaten(here.task.problem)


def unbeaten(problem: Fit) -> str:
    return "No other feasible parameters do better." if problem.constraints else BEST


def _stuck(here: Iterate, sign: str) -> Ending:
    cause = f"{sign}, though the test has not passed."
    if here.misfit.model.has_kinks:
        advice = "The model has kinks, where its linearisation misleads."
        return Ending(Status.STALLED, f"{cause} {advice}", instead="discrete-gradient")
    if here.misfit.centre.any() and any(abs(np.log10(abs(here.x[here.x != 0]))) > 250):
        advice = "The parameters cannot hold a better fit in double precision: one is near the end of its range."
    else:
        advice = "The model is nearly flat in a parameter here, or at the edge of its domain: try another start."
    return Ending(Status.STALLED, f"{cause} {advice}{here.task.problem.centring_advice}")
