"""A Python function f(x, a), whose solution or optimum is followed as the constant a moves."""

import inspect
from dataclasses import replace
from typing import Any, cast

import numpy as np

from solvers.common.box import Box
from solvers.common.errors import InputError
from solvers.formula import canonical_name, parse_constraint
from solvers.formula.python.calls import Budget, within
from solvers.formula.python.function import BlackBox
from solvers.formula.python.source import Remembering, VariedSource
from solvers.problems.base import Problem
from solvers.problems.experiment import DERIVATIVES, Experiment, problem_key
from solvers.problems.optimization import Optimization, restrictions
from solvers.problems.python import build_python, setup_calls
from solvers.problems.varied import VariedEquations, VariedOptimization, read_quantity, read_sweep

SHARED = ("formulas", "variables", "box", "start", "start_is_given", "sense", "remarks")


def build_varied_python(experiment: Experiment) -> Problem:
    key, stated = problem_key(experiment), cast(dict[str, Any], experiment)
    constants = {canonical_name(name): value for name, value in experiment.get("constants", {}).items()}
    sweep = read_sweep(experiment["vary"], constants)
    given = {role: _of_two(stated[role], sweep.name) for role in (key, DERIVATIVES[key]) if role in stated}
    at_start = stated | {role: each.held_at(sweep.begin) for role, each in given.items()}
    held = build_python(cast(Experiment, at_start | {"constants": constants | {sweep.name: sweep.begin}}))
    names = (*held.variables, sweep.name)
    numbers = {name: value for name, value in held.constants.items() if name != sweep.name}

    function, derivative = given[key].joined(), given[DERIVATIVES[key]].joined() if len(given) > 1 else None
    lengths = np.append(held.scale.short_lengths, sweep.width)
    fields: dict[str, Any] = {name: getattr(held, name) for name in SHARED} | {"constants": numbers, "sweep": sweep}
    fields["calls_per_slope"] = 0 if derivative else 2 * len(names)
    if "quantity" in experiment:
        fields["quantity"] = read_quantity(experiment["quantity"], held, list(names), numbers)
    if not isinstance(held, Optimization):
        source = VariedSource(function, derivative, held.size, lengths, None)
        functions = tuple(BlackBox.of(source, names, row) for row in range(held.size))
        return _measured(VariedEquations(**fields, functions=functions), experiment)

    box = held.box and Box(np.append(held.box.low, sweep.low), np.append(held.box.high, sweep.high))
    objective = BlackBox.of(VariedSource(function, derivative, 1, lengths, box), names, sign=held.sense)
    rules = [part for text in experiment.get("subject_to", []) for part in parse_constraint(text, held.scope)]
    joint = replace(
        held,
        variables=names,
        constants=numbers,
        start=np.append(held.start, sweep.begin),
        box=box,
        objective=objective,
        constraints=restrictions(rules, names, numbers),
    )
    _measured(joint, experiment)
    return VariedOptimization(**fields, held=held, joint=joint)


def _of_two(function: Remembering, name: str) -> Remembering:
    try:
        inspect.signature(function.function).bind(None, None)
    except TypeError:
        called = function.name
        raise InputError(f"With vary, {called} must take the constant too, as in {called}(x, {name}).") from None
    except ValueError:  # a function in C may have no signature
        pass
    return function


def _measured(problem: Problem, experiment: Experiment) -> Problem:
    with within(Budget(setup_calls(experiment))):
        assert problem.scale
    return problem
