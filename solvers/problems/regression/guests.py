"""The methods of other families that can take a fit, and why the rest cannot."""

from collections.abc import Sequence

from solvers.common.box import Box
from solvers.formula import Function
from solvers.formula.convexity import prove_convex
from solvers.problems.optimization import Restriction
from solvers.problems.regression.misfit import Misfit
from solvers.problems.regression.norms import NORMS

# Methods of optimisation that ask only for values and subgradients, and so take a table of any length.
GUESTS = (
    *("r-algorithm", "discrete-gradient", "gradient-sampling", "proximal-bundle", "level", "kelley", "accpm"),
    *("center-of-gravity", "chebyshev-center", "volumetric-center", "ellipsoid"),
    *("subgradient", "deflected-subgradient", "path-level"),
    *("nesterov", "heavy-ball", "stochastic-subgradient", "nelder-mead", "gradient-descent"),
)
GUESTS_THAT_SPLIT = ("proximal-gradient", "admm")  # they need a smooth misfit
# These read the misfit as one formula.
GUESTS_OF_SHORT_TABLES = ("hypodifferential", "minimax-epsilon", "minimax-steepest", "minimax-newton", "bfgs")
GUESTS_WITHOUT_CONSTRAINTS = (*GUESTS_THAT_SPLIT, "proximal-point", "newton", "lasso-path")
EVERY_GUEST = (*GUESTS, *GUESTS_WITHOUT_CONSTRAINTS, *GUESTS_OF_SHORT_TABLES, "sqp")


def guests_of(misfit: Misfit, has_constraints: bool) -> tuple[str, ...]:
    return tuple(name for name in EVERY_GUEST if not objection_to_guest(name, misfit, has_constraints))


def objection_to_guest(method: str, misfit: Misfit, has_constraints: bool) -> str | None:
    if method == "sqp" and not has_constraints:
        return "takes a fit only if it has constraints"
    if has_constraints and method in (*GUESTS_WITHOUT_CONSTRAINTS, *GUESTS_OF_SHORT_TABLES):
        return "takes no constraints on a fit, other than the box"
    if method in GUESTS_OF_SHORT_TABLES and misfit.norm == "orthogonal":
        return "needs the misfit written out as one formula, and distances from a curve have none"
    if method in GUESTS_OF_SHORT_TABLES and not misfit.can_be_written_out:
        return "needs the misfit written out as one formula, and this table is too long for that"
    if method == "newton" and not NORMS[misfit.norm].curvatures:
        return f"needs curvature, and the {NORMS[misfit.norm].quantity} has kinks"
    if method == "newton" and misfit.penalty and _has_corners(misfit.penalty):
        return "needs curvature, and the penalty has kinks"
    return None


def for_constraints(misfit: Misfit, constraints: Sequence[Restriction], box: Box | None) -> tuple[str, ...]:
    """The methods to try first."""
    may_have_kinks = misfit.model.has_kinks or not NORMS[misfit.norm].curvatures or bool(misfit.penalty)
    is_convex = misfit.declared_convex and all(
        each.equality or prove_convex(each.function, box) for each in constraints
    )
    convex = ["proximal-bundle"] * is_convex
    if any(_has_corners(each.function) for each in constraints):  # a corner has no tangent
        return (*convex, "gradient-sampling")
    programs = ["sequential-lp"] * (not misfit.model.has_kinks and not (box and is_convex))  # a bundle proves a bound
    return ("constrained-gauss-newton", *programs, *["sqp"] * (not may_have_kinks), *convex, "gradient-sampling")


def _has_corners(function: Function) -> bool:
    return bool(function.kinds & {"abs", "max", "min"})
