"""A problem whose objective or equations are a Python function. Only a program can state one: JSON holds no code."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np

from solvers.common.errors import InputError
from solvers.common.wording import counted, number
from solvers.formula import Formula, canonical_name, parse_constraint
from solvers.formula.formula import parse_objective
from solvers.formula.python.calls import Budget, within
from solvers.formula.python.function import BlackBox
from solvers.formula.python.source import Source
from solvers.problems.base import Problem, shared_fields
from solvers.problems.constants import scope_of
from solvers.problems.equations import Equations
from solvers.problems.experiment import Experiment, problem_key
from solvers.problems.optimization import Optimization, restrictions
from solvers.problems.scale import measure
from solvers.problems.starts import usable_start

SETUP_CALLS = 100  # to find a start and the problem's scale, and to test a derivative


def build_python(experiment: Experiment) -> Problem:
    key = problem_key(experiment)
    function, derivative = (
        cast(Any, experiment).get(each) for each in (key, "jacobian" if key == "solve" else "gradient")
    )
    stated = cast(Experiment, {**experiment, key: _stand_in(experiment)} | _shapes(experiment))
    scope = scope_of(stated)
    formula = _as_called(parse_objective(_stand_in(experiment), scope), function.name, key == "solve")
    constraints = [part for text in experiment.get("subject_to", []) for part in parse_constraint(text, scope)]
    fields = shared_fields(stated, [formula, *(each.formula for each in constraints)])
    variables, start, box = fields["variables"], fields["start"], fields["box"]
    if len(variables) != sum(len(scope.entries_of(name)) if scope else 1 for name in formula.names):
        raise InputError(
            f"The constraints use a name that is no unknown of {function.name}. Its unknowns are x1, x2, …."
        )
    lengths = measure(start, box, None, ()).short_lengths
    problem: Optimization | Equations
    if key == "solve":
        source = Source(function, derivative, len(variables), lengths, None)
        problem = Equations(**fields, functions=tuple(BlackBox.of(source, variables, i) for i in range(len(start))))
    else:
        source, sense = Source(function, derivative, 1, lengths, box), -1 if key == "maximize" else 1
        objective, rules = (
            BlackBox.of(source, variables, sign=sense),
            restrictions(constraints, variables, fields["constants"]),
        )
        problem = Optimization(**fields, sense=sense, objective=objective, constraints=rules)
        problem.check_start()
    return _prepared(problem, source, setup_calls(experiment))


def setup_calls(experiment: Experiment) -> int:
    return SETUP_CALLS if experiment.get("check_calls") != 0 else 0


def _prepared(problem: Problem, source: Source, calls: int) -> Problem:
    source.values(problem.start)
    with within(Budget(calls)):
        if not problem.start_is_given:
            start = usable_start(problem.start, problem.box, lambda x: bool(np.isfinite(source.values(x)).all()))
            problem = replace(problem, start=start)
        differences = 0 if source.derivative else 2 * problem.size
        problem = replace(problem, remarks=tuple(_doubts(problem, source)), calls_per_slope=differences)
        assert problem.scale  # it is measured now, within the budget
    return problem


def _doubts(problem: Problem, source: Source) -> list[str]:
    """A wrong derivative is the commonest mistake. One direction, at a point off any usual kink, shows most."""
    if source.derivative is None:
        return []
    lengths, turn = source.lengths, np.cos(np.arange(problem.size) + 0.5)
    x = problem.start + 0.0123 * lengths * turn
    x = 0.99 * problem.box.project(x) + 0.01 * problem.box.centre if problem.box else x
    move = 1e-5 * lengths * turn[::-1]
    before, here, after = (source.values(x + side * move) for side in (-1, 0, 1))
    with np.errstate(all="ignore"):
        slopes = source.jacobian(x)
        seen, said = (after - before) / 2, slopes @ move
        slack = 1e-2 * abs(slopes) @ abs(move) + 2 * abs(after - 2 * here + before) + 1e-12 * abs(here)
        wrong = np.flatnonzero(abs(seen - said) > slack)
    return [
        f"The derivative seems wrong: over a short step near the start it predicts a change of {number(said[i], 3)}"
        f"{f' in equation {i + 1}' * (source.count > 1)}, but the function changes by {number(seen[i], 3)}."
        for i in wrong[:1]
    ]


def _size(experiment: Mapping[str, Any]) -> int:
    sizes = [len(experiment[key]) for key in ("variables", "start", "box") if key in experiment]
    if not (size := experiment.get("shapes", {}).get("x") or max(sizes, default=0)):
        raise InputError("A Python function needs a start or a box, which tells how many unknowns it has.")
    return size


def _is_vector(experiment: Mapping[str, Any]) -> bool:
    return _size(experiment) > 1 and experiment.get("variables", ["x"]) == ["x"]


def _shapes(experiment: Mapping[str, Any]) -> dict[str, Any]:
    return {"shapes": {"x": _size(experiment)}} if _is_vector(experiment) else {}


def _stand_in(experiment: Mapping[str, Any]) -> str:
    """A formula in the same unknowns, so that the box, the start and constraints are read as they always are."""
    names = list(map(canonical_name, experiment.get("variables", ["x"])))
    return "sum(x)" if _is_vector(experiment) else f"f({', '.join(names)}) = 0"


def _as_called(formula: Formula, name: str, is_equation: bool) -> Formula:
    shown = re.sub(r"[^A-Za-z0-9]+", " ", name).strip()
    return replace(formula, text=name, latex=rf"\text{{{shown}, in Python}}" + " = 0" * is_equation, notices=())


def remark_on_differences(problem: Problem) -> str:
    return (
        f"No derivative was given, so slopes are central differences, each counted as "
        f"{counted(problem.calls_per_slope, 'value')}. Beside a kink they are not subgradients."
    )
