"""The last step of a fit, and why it is the last."""

from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import number
from solvers.methods.fitting.parts.iterates import Iterate, Linearization
from solvers.methods.fitting.parts.polyhedral_model import PolyhedralModel
from solvers.methods.fitting.parts.steps import FitStep, LinearStep

BEST = "No other parameters do better."


def last_step(here: Linearization) -> Steps[FitStep]:
    yield FitStep.at(here)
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
        warning = "Here the data cannot tell all the parameters apart: drop one, or try another start."
    else:
        warning = BEST if is_exact else _caveat(here)
    return Ending(Status.CONVERGED, f"{reason}: the sum of squares is {number(here.f, 6)}. {warning}")


def last_linear_step(here: PolyhedralModel, slope: float, radius: float) -> Steps[LinearStep]:
    yield LinearStep(x=here.x, value=here.f, slope=slope)
    quantity = here.task.problem.norm.quantity
    if here.f <= here.noise:
        return Ending(Status.CONVERGED, f"The {quantity} is 0, up to rounding.")
    if not radius > 1e3 * here.noise:
        return _stuck(here, "The trust region has shrunk until rounding hides any gain")
    sign = "no gain to speak of" if slope <= here.task.tolerance else "no gain that rounding would not hide"
    found = f"The linear program finds {sign}: the {quantity} is {number(here.f, 6)}."
    return _plateau(here) or Ending(Status.CONVERGED, f"{found} {_caveat(here)}")


def _plateau(here: Iterate) -> Ending | None:
    """A parameter without effect passes any test. That is natural only in a linear model, or in an idle piece."""
    idle = [name for name, size in zip(here.task.problem.variables, here.sensitivities, strict=True) if not size]
    if not idle or here.misfit.is_linear or here.misfit.model.has_kinks:
        return None
    sign = f"Here the model does not respond to {', '.join(idle)} at all, so no slope shows the way."
    return Ending(Status.STALLED, f"{sign} This may be a plateau rather than a minimum: try another start.")


def _caveat(here: Iterate) -> str:
    return BEST if here.misfit.is_linear else "The model is not linear, so another start might find a better fit."


def _stuck(here: Iterate, sign: str) -> Ending:
    cause = f"{sign}, though the test has not passed."
    if here.misfit.model.has_kinks:
        advice = "The model has kinks, where its linearisation misleads."
        return Ending(Status.STALLED, f"{cause} {advice}", instead="discrete-gradient")
    advice = "The model is nearly flat in a parameter here, or at the edge of its domain: try another start."
    return Ending(Status.STALLED, f"{cause} {advice}")
