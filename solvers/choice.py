"""The choice of a method for a problem."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from solvers.common.errors import InputError
from solvers.core.method import Method
from solvers.formula import Formula
from solvers.formula.convexity import prove_convex
from solvers.formula.expression import Operation
from solvers.methods.lipschitz.family import LIPSCHITZ
from solvers.methods.lipschitz.parts.proofs import constant_of, curvature_of, is_quick_to_prove
from solvers.methods.lipschitz.parts.proofs.constant import Constant
from solvers.methods.lipschitz.parts.proofs.curvature import Curvature
from solvers.problems import Optimization, Problem
from solvers.problems.equations import Equations
from solvers.problems.overdetermined import Overdetermined
from solvers.registry import EVERY_METHOD, METHODS, family_of, method_named

KINKED = {"abs", "max", "min", "largest", "max_over", "choose", "less", "equal", "floor"}
NEED_SMOOTHNESS = ("barrier", "parabolas", "bfgs", "conjugate-gradient", "gradient-descent", "sqp", "multistart")
MOST_FOR_A_SEARCH = 30  # unknowns; beyond that a search of the whole box gets nowhere
MOST_PARABOLAS, MOST_CONES = 250, 3000  # by an estimate that is often a third of the true number
WITHOUT_ENVELOPES = {"max_over", "choose", "less", "equal", "floor"}
MOST_TO_BRANCH_ON, MOST_TO_RELAX = 4, 150  # unknowns, and operations in the formulas that are not linear
LARGEST_FOR_CONES = 1e3  # of f's scale: round a smooth minimum, cones grow in number as √(scale/tolerance)


def ranking(problem: Problem, branches: bool = True) -> list[str]:
    """Names of methods, with the strongest guarantee that the formula allows first. Some may not take the problem."""
    smooth = not any(KINKED & _operations(formula) for formula in problem.formulas)
    if problem.preferred or type(problem) is not Optimization:
        first = [*problem.preferred, *([] if smooth else ["smoothing-newton"])]
    elif problem.integer:
        first = ["branch-and-bound"]
    elif is_convex(problem):
        first = [*([] if problem.box else ["bfgs"]), "proximal-bundle"]
    else:
        first = ["branch-and-bound"] if branches and _suits_branching(problem) else _global_methods(problem)
        first += ["bfgs", "multistart", *_minimax_methods(problem), "gradient-sampling"]
    return [name for name in [*first, *METHODS] if smooth or name not in NEED_SMOOTHNESS]


def _operations(formula: Formula) -> set[str]:
    return {node.name for node in formula.expression.atoms(Operation)}


def _has_a_bump(problem: Optimization) -> bool:
    """Whether a sample shows f above a chord. That is far quicker than a proof of convexity that fails."""
    ends = problem.bounds.sample(32).reshape(2, 16, -1)
    left, right, middle = (np.array([problem.objective.value(x) for x in each]) for each in (*ends, ends.mean(axis=0)))
    with np.errstate(all="ignore"):
        return bool(np.any(middle - (left + right) / 2 > 1e-6 * (abs(left) + abs(right))))


def is_convex(problem: Optimization) -> bool:
    if problem.box and not is_quick_to_prove(problem) and _has_a_bump(problem):
        return False
    return prove_convex(problem.objective, problem.box) and all(
        function.affine() is not None if equality else prove_convex(function, problem.box)
        for function, equality in problem.constraints
    )


def _global_methods(problem: Optimization) -> list[str]:
    """A method that proves its answer comes first if it is likely to finish."""
    if problem.box is None or problem.size > MOST_FOR_A_SEARCH:
        return []
    if problem.size > 2 or not is_quick_to_prove(problem):
        return ["basin-hopping"]
    if isinstance(curvature := curvature_of(problem), Curvature):
        is_cheap = _minorants_needed(problem, curvature.value / 2, power=2) <= MOST_PARABOLAS
        return ["parabolas"] if is_cheap else ["basin-hopping", "parabolas"]
    if (problem.size == 1 or problem.constraints) and isinstance(constant := constant_of(problem), Constant):
        is_cheap = _minorants_needed(problem, constant.value, power=1) <= MOST_CONES
        is_cheap &= problem.scale.value <= LARGEST_FOR_CONES
        return [*["piyavskii"] * is_cheap, "basin-hopping", "outer-approximation"]
    return ["basin-hopping"]


def _suits_branching(problem: Optimization) -> bool:
    """Where no other global method takes the constraints, and the tree is likely to be small."""
    sides = [each.function for each in problem.constraints]
    curved = [each for each in (problem.objective, *sides) if each.affine() is None]
    if not (problem.box and sides) or (problem.size <= 2 and all(each.affine() is not None for each in sides)):
        return False
    has_envelopes = not any(WITHOUT_ENVELOPES & each.kinds for each in curved)
    is_small = problem.size <= MOST_TO_BRANCH_ON and sum(each.operations for each in curved) <= MOST_TO_RELAX
    return has_envelopes and is_small


def _minorants_needed(problem: Optimization, constant: float, power: int) -> float:
    """Roughly, to cover the box. One that falls as constant·r^power rules out its point's surroundings as far as r."""
    box = problem.bounds
    with np.errstate(all="ignore"):
        values = np.sort(problem.objective.values(*box.sample(1024).T))
        radii = ((np.maximum(values, values[8]) - values[0]) / constant) ** (1 / power)
        return float(np.maximum(box.widths / (2 * radii[:, None]), 1).prod(axis=1).mean()) if constant else 1.0


def _minimax_methods(problem: Optimization) -> list[str]:
    has_interval = "max_over" in _operations(problem.formulas[0])
    return ["extremal-basis"] if has_interval else ["minimax-newton"]


def first_that_fits(problem: Problem, near: Method | None = None) -> Method | None:
    """The best method that can take the problem: if there is one, from the same family as `near`."""
    relatives = family_of(near).methods if near and not problem.preferred else ()
    if near in LIPSCHITZ.methods and isinstance(problem, Optimization) and problem.constraints:
        relatives += (METHODS["branch-and-bound"],)  # the global method that takes any constraints
    candidates = (method_named(name, type(problem)) for name in ranking(problem))
    return next(_able(sorted(candidates, key=lambda method: method not in relatives), problem), None)


def understudies(method: Method, problem: Problem) -> list[Method]:
    """What may take over if the default choice does not finish soon. The size of a tree cannot be told beforehand."""
    if method is not METHODS["branch-and-bound"] or type(problem) is not Optimization or problem.integer:
        return []
    others = (METHODS[name] for name in dict.fromkeys(ranking(problem, branches=False)) if name != method.name)
    return list(islice(_able(others, problem), 2))


class Remedy(NamedTuple):
    method: Method
    options: dict[str, str]
    remark: str


def second_try(method: Method, problem: Problem) -> Remedy | None:
    """What a practitioner would try next, if the default choice has failed."""
    if method is METHODS["newton-homotopy"]:
        return Remedy(method, {"direction": "both"}, "Going forward the path failed, so it was followed both ways.")
    projection = METHODS["variable-projection"]
    if method is METHODS["levenberg-marquardt"] and not projection.objection(problem):
        return Remedy(projection, {}, f"{method.name} was tried first, and failed, so {projection.name} ran.")
    return None


def _able(candidates: Iterable[Method], problem: Problem) -> Iterator[Method]:
    return (method for method in candidates if not (method.is_brought or method.objection(problem)))


class Unsuited(InputError):
    """The method cannot take the problem. A page offers `instead` in one click."""

    def __init__(self, message: str, instead: str | None = None) -> None:
        super().__init__(message)
        self.instead = instead


def choose_method(name: str | None, problem: Problem) -> Method:
    if name is None:
        if method := first_that_fits(problem):
            return method
        able = (each for each in EVERY_METHOD if each.keeps_whole or not problem.integer)
        method = next(method for method in able if method.is_for(problem))
    else:
        method = method_named(name, type(problem))
    if objection := method.objection(problem):
        if type(problem) is Equations and Overdetermined in method.kinds:
            objection = (
                "takes these equations only as a problem of least squares: "
                'tick “Accept a compromise”, or give "norm": "l2"'
            )
        other = first_that_fits(problem, near=method)
        advice = f"{other.name} can take it as it is." if other else "No other method can take it as it is."
        raise Unsuited(f"{method.name} {objection}. {advice}", other.name if other else None)
    return method
