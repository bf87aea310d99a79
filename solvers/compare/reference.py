"""What errors are measured against: the known optimum, else one that is proved, else only the best value found.

No method sees any of this. The work is limited by count, never by the clock, so a chart is the same on any machine.
"""

import json
import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from solvers.choice import first_that_fits, is_convex
from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.records import Status
from solvers.compare.merit import best_so_far
from solvers.core.result import Result
from solvers.driver import run_experiment
from solvers.formula.python.calls import BUDGET
from solvers.problems import Optimization, Problem, build_problem
from solvers.problems.experiment import has_python_function
from solvers.problems.fitting import Fit

PROBLEM = ("minimize", "maximize", "subject_to", "variables", "constants", "box", "shapes", "integer")
OF_A_RUN = ("method", "options", "start", "tolerance", "goal")
PROVERS = ("parabolas", "piyavskii")
MOST_STEPS = 120
MOST_WORK = 60_000  # steps × (the formula's cost + unknowns²)
PRECISION = 1e-10  # this and the next are shares of the problem's own scale
USEFUL_GAP = 1e-5
NO_DEADLINE = 1e9


class Reference(NamedTuple):
    """Its value is that of the function that is minimised."""

    kind: Literal["known", "proved", "found"]
    value: float
    within: float = 0.0  # errors below this cannot be told from 0
    x: Vector | None = None  # a minimiser, if a separate run has converged to one
    refuted: float | None = None  # the experiment's `optimum`, if a point was found that is better


class Enclosure(NamedTuple):
    low: float  # proved, or −∞
    high: float
    x: Vector | None = None

    @classmethod
    def of(cls, result: Result) -> "Enclosure":
        last = result.steps[-1] if result.steps and result.ending.claims_stand else None
        low = last.bound if last and last.proved and last.bound is not None else -math.inf
        return cls(low, float(min(best_so_far(result), default=math.inf)))


def stated_optimum(experiment: Mapping[str, Any], problem: Problem, best: float) -> Reference | None:
    """The experiment's `optimum`, unless `best` beats it by more than its rounding and the constraints allow."""
    if "optimum" not in experiment:
        return None
    value, (_, digits, exponent) = (
        problem.sense * experiment["optimum"],
        Decimal(repr(experiment["optimum"])).normalize().as_tuple(),
    )
    rounding = 0.5 * 10.0 ** int(exponent) if len(digits) > 3 and int(exponent) < 0 else 0.0  # as in 1.9522, not 0.25
    slack = (1e-5 if getattr(problem, "constraints", ()) else 1e-13) * max(problem.scale.value, abs(value))
    if best < value - 2 * rounding - slack:
        return None
    return Reference("known", value, max(rounding, value - best, 1e-15 * abs(value)))


def reference_for(
    experiment: Mapping[str, Any], problem: Problem, seen: Sequence[Enclosure], apart: Enclosure | None = None
) -> Reference | None:
    """From what runs have `seen`, and what one found `apart`. None if no feasible value is known at all."""
    every = [*seen, *filter(None, [apart])]
    low, high = max(each.low for each in every), min(each.high for each in every)
    x, refuted = apart.x if apart else None, experiment.get("optimum")
    known = stated_optimum(experiment, problem, high)
    if known and low <= known.value + 2 * known.within + 1e-13 * problem.scale.value:
        return known._replace(x=x)
    if high == math.inf:
        return None
    if high - low <= USEFUL_GAP * problem.scale.value:
        return Reference("proved", high, max(abs(high - low), 1e-15 * abs(high)), x, refuted)
    return Reference("found", high, max(1e-15 * abs(high), 1e-20 * problem.scale.value), x, refuted)


def reference_of(experiment: Mapping[str, Any], problem: Problem, seen: Sequence[Enclosure]) -> Reference | None:
    """For a race or a sweep. A separate run is made only if it could improve on what is known."""
    reference = reference_for(experiment, problem, seen)
    if (
        reference
        and reference.kind != "found"
        and (reference.kind == "known" or reference.within < 10 * PRECISION * problem.scale.value)
    ):
        return reference
    return reference_for(experiment, problem, seen, solved_apart(experiment, problem, "any"))


def solved_apart(
    experiment: Mapping[str, Any], problem: Problem, way: Literal["if convex", "as convex", "any"]
) -> Enclosure | None:
    """What a short run of the most suitable method finds: "as convex" takes convexity on trust until it is refuted.

    It depends on the problem alone, so a new start or a new option costs nothing.
    """
    if isinstance(problem, Fit) and way == "as convex":
        return _fitted_apart(experiment, problem)
    if type(problem) is not Optimization:
        return None
    if has_python_function(experiment):
        return _solved_for_drawing(experiment, problem) if way == "as convex" else None
    stated = {key: experiment[key] for key in PROBLEM if key in experiment}
    if any(isinstance(value, str) for value in stated.get("constants", {}).values()):
        stated["seed"] = experiment.get("constants_seed", experiment.get("seed", 0))  # such constants may be random
    try:
        return _solved(json.dumps(stated), way)
    except (TypeError, InputError):  # a problem that is not text; or one that has no value at the usual start
        return None


@lru_cache(maxsize=64)
def _solved(stated: str, way: str) -> Enclosure | None:
    experiment = json.loads(stated)
    problem = build_problem(experiment)
    assert isinstance(problem, Optimization)
    functions = [problem.objective, *(each.function for each in problem.constraints)]
    work = sum(function.cost for function in functions) + problem.size**2
    if (steps := min(MOST_STEPS, MOST_WORK // work)) < 5 * problem.size or (name := _solver(problem, way)) is None:
        return None
    settings = {"method": name, "max_steps": steps, "max_seconds": NO_DEADLINE}
    change = max(problem.scale.value, 1e-3 * abs(problem.objective.value(problem.start)))
    result = run_experiment(
        experiment | settings | {"tolerance": PRECISION * (problem.scale.slope if name == "bfgs" else change)}
    )
    return _found_by(result, problem)


def _fitted_apart(experiment: Mapping[str, Any], problem: Fit) -> Enclosure | None:
    """By the default method, which for a model that is linear in its parameters takes a few steps."""
    if not problem.objective.declared_convex or len(problem.objective.targets) * problem.size > MOST_WORK:
        return None
    stated = {key: value for key, value in experiment.items() if key not in OF_A_RUN}
    return _found_by(run_experiment(stated | {"max_steps": MOST_STEPS, "max_seconds": NO_DEADLINE}), problem)


def _solved_for_drawing(experiment: Mapping[str, Any], problem: Optimization) -> Enclosure | None:
    """A Python function gets one such run, with what its pictures have left of their calls."""
    if (budget := BUDGET.get()) is None or not budget.is_for_drawing:
        return None
    steps = min(MOST_STEPS, budget.left // (1 + max(problem.calls_per_slope, 1)) - 2)
    if "minimiser" not in budget.runs and steps >= 5 * problem.size:
        stated = {key: value for key, value in experiment.items() if key in (*PROBLEM, "gradient", "start", "seed")}
        settings = {"method": "proximal-bundle", "max_steps": steps, "max_seconds": NO_DEADLINE, "check_calls": 0}
        result = run_experiment(stated | settings | {"tolerance": 0.1 * USEFUL_GAP * problem.scale.value})
        budget.runs["minimiser"] = _found_by(result, problem)
    return budget.runs.get("minimiser")


def _found_by(result: Result, problem: Optimization) -> Enclosure | None:
    best = problem.best_of(result.steps)
    if best is None or not result.ending.claims_stand:
        return None
    return Enclosure.of(result)._replace(x=best.x if result.ending.status is Status.CONVERGED else None)


def _solver(problem: Optimization, way: str) -> str | None:
    if is_convex(problem):
        method = first_that_fits(problem)
        return method.name if method and method.name == "bfgs" else "proximal-bundle"
    if way == "any" and problem.box and problem.size <= 2:
        method = first_that_fits(problem)
        return method.name if method and method.name in PROVERS else None
    return "proximal-bundle" if way == "as convex" else None
