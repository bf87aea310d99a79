"""The choice of a method for a problem."""

from solvers.common.errors import InputError
from solvers.core.method import Method
from solvers.formula import Formula
from solvers.formula.convexity import prove_convex
from solvers.formula.expression import Operation
from solvers.methods.lipschitz.parts.proofs import constant_of, curvature_of
from solvers.methods.lipschitz.parts.proofs.constant import Constant
from solvers.methods.lipschitz.parts.proofs.curvature import Curvature
from solvers.problems import Optimization, Problem
from solvers.registry import METHODS, family_of, method_named

KINKED = {"abs", "max", "min", "max_over", "choose", "less", "equal", "floor"}
NEED_SMOOTHNESS = ("parabolas", "bfgs", "conjugate-gradient", "gradient-descent", "sqp", "multistart")
MOST_FOR_DIRECT = 10  # unknowns; beyond that a search of the whole box gets nowhere


def ranking(problem: Problem) -> list[str]:
    """Names of methods, with the strongest guarantee that the formula allows first. Some may not take the problem."""
    smooth = not any(KINKED & _operations(formula) for formula in problem.formulas)
    if problem.preferred or type(problem) is not Optimization:
        first = [*problem.preferred, *([] if smooth else ["smoothing-newton"])]
    elif _is_convex(problem):
        first = [*([] if problem.box else ["bfgs", "sqp"]), "proximal-bundle"]
    else:
        first = [*_global_methods(problem), "bfgs", "multistart", *_minimax_methods(problem), "gradient-sampling"]
    return [name for name in [*first, *METHODS] if smooth or name not in NEED_SMOOTHNESS]


def _operations(formula: Formula) -> set[str]:
    return {node.name for node in formula.expression.atoms(Operation)}


def _is_convex(problem: Optimization) -> bool:
    return prove_convex(problem.objective, problem.box) and all(
        function.affine() is not None if equality else prove_convex(function, problem.box)
        for function, equality in problem.constraints
    )


def _global_methods(problem: Optimization) -> list[str]:
    if problem.box is None or problem.size > MOST_FOR_DIRECT:
        return []
    if problem.size <= 2 and isinstance(curvature_of(problem), Curvature):
        return ["parabolas", "direct"]
    if problem.size <= 2 and isinstance(constant_of(problem), Constant):
        return ["piyavskii", "direct", "outer-approximation"]
    return ["direct"]


def _minimax_methods(problem: Optimization) -> list[str]:
    has_interval = "max_over" in _operations(problem.formulas[0])
    return ["extremal-basis"] if has_interval else ["minimax-newton"]


def first_that_fits(problem: Problem, near: Method | None = None) -> Method | None:
    """The best method that can take the problem: if there is one, from the same family as `near`."""
    relatives = family_of(near).methods if near and not problem.preferred else ()
    candidates = sorted(map(method_named, ranking(problem)), key=lambda method: method not in relatives)
    return next((method for method in candidates if not method.objection(problem)), None)


class Unsuited(InputError):
    """The method cannot take the problem. A page offers `instead` in one click."""

    def __init__(self, message: str, instead: str | None = None) -> None:
        super().__init__(message)
        self.instead = instead


def choose_method(name: str | None, problem: Problem) -> Method:
    if name is None:
        if method := first_that_fits(problem):
            return method
        method = next(method for method in METHODS.values() if method.is_for(problem))
    else:
        method = method_named(name)
    if objection := method.objection(problem):
        other = first_that_fits(problem, near=method)
        advice = f"{other.name} can take it as it is." if other else "No other method can take it as it is."
        raise Unsuited(f"{method.name} {objection}. {advice}", other.name if other else None)
    return method
