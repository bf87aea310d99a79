"""The examples do what their lessons say, and the duals are true duals."""

import math
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from solvers.driver import run_experiment
from solvers.methods.cutting_planes.accpm import analytic_centre
from solvers.methods.cutting_planes.center_of_gravity import centroid
from solvers.methods.cutting_planes.examples import EXAMPLES
from solvers.numerics.cuts import Cuts
from solvers.problems.published.duals import COVERING, FLOW
from tests.cutting_planes.support import run


def example(title, **changes):
    return run_experiment({**next(each.experiment for each in EXAMPLES if each.title == title), **changes})


def test_only_the_failures_fail():
    for each in EXAMPLES:
        assert (run_experiment(each.experiment).ending.status == "converged") != each.title.startswith("Failure")


def test_kelley_leaps_where_the_bundle_method_does_not():
    title = "Kelley throws a good start away"
    assert example(title).steps[1].x.tolist() == [-2, -2]
    assert max(abs(step.x).max() for step in example(title, method="proximal-bundle").steps) < 0.5


def test_the_ellipsoid_needs_more_steps_than_the_polygon():
    title = "One ellipse after another"
    assert len(example(title).steps) > 2 * len(example(title, method="center-of-gravity").steps)


@pytest.mark.parametrize("title", ["A proximal term around the centre", "Serious and null steps"])
def test_the_bundle_examples_have_both_kinds_of_step(title):
    assert {step.test.is_serious for step in example(title).steps[1:]} == {True, False}


def test_the_volumetric_centre_stays_nearer_the_middle():
    result = example("The volumetric centre")
    cuts, distances = Cuts(2), []
    for step in result.steps[:-1]:
        cuts.add(step.answer.cut)
        faces = step.space.polytope(cuts, step.x, step.answer.best)
        middle, analytic = (find(faces, step.centre.axes).point for find in (centroid, analytic_centre))
        offsets = np.linalg.solve(step.centre.axes, np.column_stack([step.centre.point - middle, analytic - middle]))
        distances.append(np.linalg.norm(offsets, axis=0))
    volumetric, analytic = np.mean(distances, axis=0)
    assert volumetric < analytic / 2


def test_the_penalty_is_exact_above_its_threshold():
    answers = {t: example("An exact penalty", constants={"t": t}, tolerance=1e-8).summary()["x"] for t in (1.4, 1.43)}
    assert answers[1.4] == pytest.approx([-2, -2], abs=1e-3)
    assert math.hypot(*answers[1.43]) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("dual", [COVERING, FLOW], ids=["covering", "flow"])
def test_each_cut_is_a_plan_and_the_maximum_is_that_of_the_linear_relaxation(dual):
    result = run("kelley", maximize=dual.formula, box=[[0, 6], [0, 6]], start=[0, 3])
    for step, plan, shown in zip(result.steps, result.plans, result.to_dict()["steps"], strict=True):
        assert sum(option.cost for option in plan.options) + step.x @ plan.excess == pytest.approx(-step.value)
        assert plan.excess == pytest.approx(-step.answer.cut.slope)
        assert shown["primal"] == plan.choices
    plans = list(product(*dual.decisions))
    costs = np.array([sum(option.cost for option in plan) for plan in plans])
    loads = np.array([np.sum([option.load for option in plan], axis=0) for plan in plans])
    relaxed = linprog(costs, loads.T, dual.limits, np.ones((1, len(plans))), [1]).fun
    assert result.summary()["value"] == pytest.approx(relaxed)
    assert relaxed < costs[np.all(loads <= dual.limits, axis=1)].min()
