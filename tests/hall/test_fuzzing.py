"""A little of what `tests.hall.fuzzing` does at length."""

from random import Random

import numpy as np
import pytest

from solvers.numerics.nearest import nearest_point
from solvers.registry import METHODS
from tests.hall import fuzzing

CASES = {"formula": 120, "link": 60, "file": 60, "race": 8, "sweep": 15, "game": 15, "lesson": 12}


def verdicts(kind, seeds, method=None):
    cases = [fuzzing.case_of(kind, Random(seed), method) for seed in seeds]
    found = [(fuzzing.verdict(kind, case), case) for case in cases]
    assert [each for each in found if each[0] not in ("ran", "refused")] == []
    return {verdict for verdict, _ in found}


@pytest.mark.parametrize("kind", CASES)
def test_random_input_is_run_or_refused(kind):
    assert "ran" in verdicts(kind, range(CASES[kind]))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_survives_extreme_experiments(method):
    verdicts("experiment", [f"{method} {k}" for k in range(2)], method)


def test_a_fault_would_be_seen(monkeypatch):
    monkeypatch.setattr(fuzzing, "scene_of", lambda result: 1 / 0)
    assert fuzzing.verdict("formula", "x").startswith("ZeroDivisionError")


@pytest.mark.parametrize("ends", [{"to": 1.7e308}, {"from": 1e300, "to": 1.7e308}])
def test_a_sweep_to_the_largest_numbers_is_refused(ends):
    experiment = {"minimize": "|x|", "box": [[-1, 2]], "method": "kelley"}
    assert fuzzing.verdict("sweep", {"experiment": experiment, "plan": {"over": "drop_after", **ends}}) == "refused"


def test_a_symbol_too_far_away_to_measure_is_still_drawn():
    assert fuzzing.verdict("formula", "(y > 0)*(1e300)") == "ran"


def test_a_sweep_over_a_box_too_thin_for_linear_algebra_is_made():
    experiment = {
        "minimize": "(x - 1)^2/4 + (y - 0.5)^2/2 + |x + 2y - 1|/4",
        "box": [[0, 1e-300], [-1e99, 1e99]],
        "method": "volumetric-center",
        "max_steps": 2,
    }
    assert fuzzing.verdict("sweep", {"experiment": experiment, "plan": {}}) == "ran"


@pytest.mark.parametrize(
    "experiment",
    [
        {"minimize": "x", "subject_to": ["x^(1/3) = 1e300"], "method": "hypodifferential"},
        {"minimize": "y + 0x", "box": [[0, 1e-300], [-1e99, 1e99]], "method": "center-of-gravity"},
        {"minimize": "|x| + |y|", "start": [0, 0], "method": "gradient-sampling", "options": {"radius": 5e-324}},
        {
            "maximize": "x",
            "subject_to": ["y = pi", "ceil(x) >= 1e300"],
            "box": [[-5, 5]] * 2,
            "method": "center-of-gravity",
        },
        {
            "fit": "a*(1 - exp(-b*x))",
            "data": {"x": [1, 2, 3, 5, 7, 10], "y": [109, 149, 149, 191, 213, 224]},
            "box": [[1, 1.000000000000001], [-5, 5]],
            "method": "r-algorithm",
            "options": {"step": 1e300},
        },
    ],
    ids=[
        "an infinite slope",
        "corners that overflow",
        "a step that underflows",
        "a wall that the solver refuses",
        "a metric that overflows",
    ],
)
def test_numbers_at_the_edge_of_floating_point_end_in_a_status(experiment):
    assert fuzzing.verdict("experiment", experiment | {"max_steps": 40, "max_seconds": 0.5}) == "ran"


def test_ends_too_far_apart_to_square_are_still_mapped():
    experiment = {"fit": "a*exp(b*t)", "data": {"t": [1e-300, 1e-300], "y": [8, 1]}, "method": "fletcher-xu"}
    assert fuzzing.verdict("sweep", {"experiment": experiment | {"max_steps": 12}, "plan": {"count": 2}}) == "ran"


def test_faces_that_overflow_have_no_nearest_point():
    with np.errstate(all="ignore"):
        assert nearest_point(np.array([[np.inf, 1], [1, 1]]), np.array([-1.0, -1.0])) is None
