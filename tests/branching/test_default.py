"""With no method named, the tree has a trial, and another method takes over if it does not finish."""

import pytest

from pages.server.jobs import best_method
from solvers import fallbacks
from solvers.driver import run_experiment

SPHERE = {"minimize": "x y + y z + x z", "subject_to": ["x^2 + y^2 + z^2 = 1"], "box": [[-1, 1]] * 3}


@pytest.fixture(autouse=True)
def short_trial(monkeypatch):
    monkeypatch.setattr(fallbacks, "TRIAL_STEPS", 20)


def test_a_whole_curve_of_optima_is_handed_over_with_what_was_proved():
    found = run_experiment(SPHERE).summary()
    assert (found["method"], found["status"], found["value"]) == ("multistart", "converged", pytest.approx(-0.5))
    assert "proved that the minimum is at least −" in found["notices"][-1]
    assert best_method(SPHERE) == "multistart"


def test_a_named_method_keeps_its_whole_budget():
    result = run_experiment(SPHERE | {"method": "branch-and-bound", "max_steps": 25})
    assert (result.method.name, len(result.steps)) == ("branch-and-bound", 25)


@pytest.mark.parametrize(("options", "name"), [({"starts": 3}, "multistart"), ({"order": "depth"}, "branch-and-bound")])
def test_options_go_to_the_method_that_has_them(options, name):
    assert run_experiment(SPHERE | {"options": options, "max_steps": 5}).method.name == name


def test_a_worse_local_minimum_does_not_displace_the_trees_point():
    well = "(x - 1)^2/10 - 2exp(-400(x + 1)^2) + |y|"
    experiment = {"minimize": well, "subject_to": ["x^2 + y^2 <= 3"], "box": [[-2, 2]] * 2, "start": [1, 0.5]}
    assert run_experiment(experiment | {"max_steps": 6}).summary()["value"] < -1.6


def test_a_proof_that_nothing_is_feasible_goes_on():
    result = run_experiment({"minimize": "|x|", "subject_to": ["x^2 + y^2 <= 1", "x y >= 0.501"], "box": [[-3, 3]] * 2})
    assert (result.method.name, result.ending.status) == ("branch-and-bound", "infeasible")
    assert len(result.steps) > 20


def test_a_gap_that_closes_too_slowly_is_not_pursued():
    result = run_experiment(SPHERE | {"minimize": "1e12(x y + y z + x z) + |x|", "tolerance": 1e-9})
    assert (result.method.name, result.ending.status, len(result.steps)) == ("branch-and-bound", "budget", 20)
