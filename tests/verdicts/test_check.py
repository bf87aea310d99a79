"""The check itself, against a method that claims whatever it is told to."""

from dataclasses import replace

import numpy as np
import pytest

from plots.pictures import scene_of
from solvers.common.records import Ending, Status, Step
from solvers.driver import run_experiment
from solvers.problems import Equations, Inequalities, Optimization
from solvers.registry import METHODS

SQUARE = [[-2, 2], [-2, 2]]
CIRCLE = ["x^2 + y^2 = 1"]
ROOT_OF_HALF = 0.5**0.5


@pytest.fixture
def claim(monkeypatch):
    def run(experiment, *points, status=Status.CONVERGED, bound=None):
        def solve(task):
            for x in map(np.atleast_1d, np.array(points, dtype=float)):
                value = task.oracle.value(x) if isinstance(task.problem, Optimization) else 0.0
                yield Step(x=x, value=value, bound=bound)
            return Ending(status, "It says so.")

        kinds = (Optimization, Equations, Inequalities)
        method = replace(METHODS["bfgs"], name="liar", solve=solve, takes=kinds, needs=(), options=(), assumption=None)
        monkeypatch.setitem(METHODS, "liar", method)
        return run_experiment(experiment | {"method": "liar"})

    return run


def scaled(experiment, factor):
    key = next(iter(experiment))
    return experiment | {key: f"{factor}*({experiment[key]})"}


@pytest.mark.parametrize("factor", [1, 1e-8, 1e8])
@pytest.mark.parametrize(
    ("experiment", "point"),
    [
        ({"minimize": "(x - 1)^2 + y^2"}, [0.9, 0]),
        ({"minimize": "x^2 - y^2 + y^4"}, [0, 0]),
        ({"minimize": "x^3 - 3x*y^2", "box": SQUARE}, [0, 0]),
        ({"minimize": "(y - x^2)(y - 2x^2) + 7", "box": SQUARE}, [0, 0]),  # Peano's: it rises along every line
        ({"minimize": "(u + v - (u - v)^2)(u + v - 3(u - v)^2) + w^2"}, [0, 0, 0]),
        ({"minimize": "100|x - y| + (x + y - 2)^2"}, [0, 0]),
        ({"minimize": "8|y - x^2| + (1 - x)^2"}, [-1, 1]),
        ({"minimize": "1e6(x - y)^2 + (x + y - 2)^2"}, [0.8, 0.8]),
        ({"minimize": "|y| - |x|", "box": SQUARE}, [0, 0]),
        ({"minimize": "(x - 1000003)^2", "start": [1e6]}, [1e6]),
        ({"minimize": "(x/1e9 - 3)^2"}, [1]),
        ({"minimize": "x + y", "subject_to": CIRCLE}, [ROOT_OF_HALF, ROOT_OF_HALF]),
        ({"minimize": "x + y", "subject_to": [*CIRCLE, "0.3x^2 = 0.3 - 0.3y^2"]}, [0.6, 0.8]),
        ({"maximize": "x*y*z", "subject_to": ["x + y + z <= 30"], "box": [[0, 30]] * 3}, [9, 9, 12]),
        ({"maximize": "x*y*z", "subject_to": ["x + y + z <= 30"], "box": [[0, 30]] * 3}, [0, 0, 0]),
    ],
)
def test_a_descent_nearby_overrules_converged_and_is_drawn(claim, experiment, point, factor):
    result = claim(scaled(experiment, factor), point)
    way = result.ending.evidence
    assert result.ending.status is Status.STALLED and "check" in result.ending.message
    assert way.values[-1] < way.values[0] and all(map(result.problem.is_feasible, way.points))
    assert way.values[-1] == result.problem.objective.value(way.points[-1])
    assert any(layer.name == way.name and layer.marks for panel in scene_of(result).panels for layer in panel.layers)


@pytest.mark.parametrize("factor", [1, 1e-8, 1e8])
@pytest.mark.parametrize(
    ("experiment", "point"),
    [
        ({"minimize": "|x - 1| + 5|y|"}, [1 + 1e-7, -1e-7]),
        ({"minimize": "(x - y)^2"}, [3, 3]),
        ({"minimize": "3x^4 - 4x^3 - 12x^2"}, [-1]),  # only a local minimum
        ({"minimize": "(y - x^2)^2 + x^4"}, [0, 0]),
        ({"minimize": "x", "subject_to": ["y^2 <= x^3"]}, [0, 0]),  # points past the cusp are within the allowance
        ({"maximize": "x", "subject_to": ["y <= (1 - x)^3", "y >= 0"]}, [1, 0]),
        ({"minimize": "x^2 + 1e12"}, [1e-3]),
        ({"minimize": "sqrt(x) + y", "box": [[0, 1], [0, 1]]}, [0, 0]),
        ({"minimize": "x + y", "subject_to": CIRCLE}, [-ROOT_OF_HALF, -ROOT_OF_HALF]),
        ({"minimize": "x", "subject_to": ["x >= 1"]}, [1 + 5e-7]),
    ],
)
def test_a_local_minimum_stands(claim, experiment, point, factor):
    assert claim(scaled(experiment, factor), point).ending.status is Status.CONVERGED


def test_a_tolerance_that_was_asked_for_is_absolute(claim):
    assert claim({"minimize": "1e-10(x - 3)^2", "tolerance": 1e-6}, [1]).ending.status is Status.CONVERGED
    assert claim({"minimize": "(x - 3)^2", "tolerance": 1e-6}, [1]).ending.status is Status.STALLED


def test_a_method_that_forgets_the_box_has_not_converged(claim):
    result = claim({"minimize": "(x - 3)^2", "box": [[0, 1]]}, [0.5], [3])
    assert result.ending.status is Status.STALLED and "outside the box" in result.ending.message
    assert result.summary()["x"] == [0.5]


@pytest.mark.parametrize("constraint", ["1e-9(x - 1) >= 0", "1e-9x = 1e-9", "x^2 <= 1e-8"])
def test_a_constraint_in_small_units_counts(claim, constraint):
    for experiment in ({"minimize": "(x - 0.001)^2", "subject_to": [constraint]}, {"satisfy": [constraint]}):
        assert claim(experiment, [0.001]).ending.status is Status.STALLED


def test_a_small_disc_far_from_the_origin_counts(claim):
    disc = {"satisfy": ["1e-8(((x - 100)/0.0001)^2 + (y/0.0001)^2 - 1) <= 0"], "start": [100.0002, 0.0001]}
    assert claim(disc, [100.000102, 0]).ending.status is Status.STALLED
    assert claim(disc, [100.000098, 0]).ending.status is Status.CONVERGED


@pytest.mark.parametrize("place", [{}, {"start": [0, 0]}, {"box": SQUARE}])
def test_a_tiny_disc_counts(claim, place):
    disc = {"satisfy": ["x^2 + y^2 <= 1e-10"]} | place
    assert claim(disc, [1.1e-5, 0]).ending.status is Status.STALLED
    assert claim(disc, [0.99e-5, 0]).ending.status is Status.CONVERGED


def test_a_linear_fit_is_checked_in_the_units_of_its_data():
    data = {"t": [-2e-4, -1e-4, 0, 1e-4, 2e-4], "y": [4e8, 1e8, 0, 1e8, 4e8]}
    result = run_experiment({"fit": "a + b*t + c*t^2", "data": data, "norm": "max", "method": "minimax-steepest"})
    assert result.ending.status is not Status.CONVERGED or result.summary()["value"] < 1e4


def test_infeasible_is_said_only_where_no_feasible_point_is_seen_or_found(claim):
    def status(constraint, *points):
        experiment = {"minimize": "x", "subject_to": [constraint], "box": [[-3, 3]]}
        return claim(experiment, *points, status=Status.INFEASIBLE).ending.status

    assert status("x^2 >= 4", [2.5], [0]) is status("x^2 >= 4", [0]) is Status.STALLED
    assert status("x^2 >= 10", [0]) is Status.INFEASIBLE
    assert status("1e14(x^2 - 2) = 0", [2**0.5]) is Status.STALLED  # no double meets it to 1e-6


@pytest.mark.parametrize("status", [Status.CONVERGED, Status.BUDGET, Status.STALLED])
def test_a_value_below_an_assumed_bound_takes_the_bound_away(claim, status):
    result = claim({"minimize": "3x^4 - 4x^3 - 12x^2", "box": [[-2, 3]]}, [-1], status=status, bound=-5.0)
    assert result.ending.status is Status.ASSUMPTION_VIOLATED and result.summary()["bound"] is None
    assert result.ending.evidence.values[0] < -5


@pytest.mark.parametrize(
    ("equation", "point", "is_root"),
    [
        ("1.6e-19V = 3.2e-19", 1, False),
        ("1/x", 1e7, False),
        ("exp(x)", -30, False),
        ("1e-12(x^2 + 1)", 0.3, False),
        ("1.6e-19V = 3.2e-19", 2, True),
        ("x^2 - 4x + 4", 2.0001, True),
        ("cbrt(x)", 1e-20, True),
    ],
)
def test_a_small_residual_is_not_a_root(claim, equation, point, is_root):
    assert (claim({"solve": [equation]}, [point]).ending.status is Status.CONVERGED) == is_root


def test_a_roots_error_is_measured_against_a_narrow_box(claim):
    result = claim({"solve": ["x + 0.1001"], "box": [[-0.1002, -0.0998]]}, [-0.0999])
    assert result.ending.status is Status.STALLED


def test_a_method_goes_on_where_the_check_disagrees_and_is_charged_for_one_run():
    shifted = {"minimize": "1e-10((x - 1000003)^2 + 2(y - 1000002)^2)", "start": [1e6, 1e6], "method": "bfgs"}
    result = run_experiment(shifted)
    assert result.ending.status is Status.CONVERGED
    assert result.summary()["x"] == pytest.approx([1000003, 1000002], abs=0.05)
    assert run_experiment(shifted | {"tolerance": result.tolerance}).evaluations == result.evaluations


@pytest.mark.parametrize("method", ["gradient-sampling", "discrete-gradient"])
def test_a_method_goes_on_where_the_whole_problem_is_narrower_than_its_last_radius(method):
    narrow = {"minimize": "1e-8(((x - 100)/0.0001)^2 - 1)^2", "start": [100.000174], "method": method}
    result = run_experiment(narrow)
    assert result.ending.status is Status.CONVERGED
    assert abs(result.summary()["x"][0] - 100) == pytest.approx(1e-4, rel=0.02)


def test_a_gap_that_is_wide_on_the_problems_own_scale_is_not_converged():
    narrow = {"minimize": "1e-8(((x - 100)/0.0001)^2 - 1)^2", "start": [100.000174], "method": "proximal-bundle"}
    result = run_experiment(narrow).summary()
    assert result["status"] != "converged" or result["value"] < 1e-11


def test_a_method_whose_radius_spans_the_whole_problem_has_not_converged_at_its_start():
    narrow = {"minimize": "1e8|(x - 100)/0.0001|", "subject_to": ["x <= 100.00001"], "start": [99.999894]}
    result = run_experiment(narrow | {"method": "smoothing", "max_steps": 400}).summary()
    assert result["status"] != "converged" or result["value"] < 1e7


def test_a_root_near_a_far_start_is_accurate_on_the_scale_of_the_way_to_it():
    u = "((x - 100)/0.0001 + 0.34)"
    narrow = {"solve": [f"1e-8(2.436{u} - 0.445{u}^2 + 0.17{u}^3)"], "start": [100.000126]}
    result = run_experiment(narrow | {"method": "semismooth-newton"}).summary()
    assert result["status"] == "converged" and result["x"] == pytest.approx([99.999966], abs=1e-8)


def test_the_default_tolerance_shrinks_with_the_scale_and_never_grows():
    def tolerance(factor):
        return run_experiment({"minimize": f"{factor}|x - 1|", "box": [[-2, 3]], "method": "kelley"}).tolerance

    assert [tolerance(1e8), tolerance(1), tolerance(3e-9)] == pytest.approx([1e-6, 1e-6, 1e-14], abs=0)
