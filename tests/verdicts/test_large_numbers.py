"""Points and values that are far from 1, as they are in SI units, get the verdicts that small ones do."""

import math

import numpy as np
import pytest

import minorant
from solvers.common.wording import Voice
from solvers.problems import build_problem


def run(method=None, **experiment):
    return minorant.run(experiment | ({"method": method} if method else {})).to_dict()


@pytest.mark.parametrize("method", [None, "gradient-descent", "conjugate-gradient", "r-algorithm"])
@pytest.mark.parametrize("formula", ["log(x)", "sqrt(x)", "x^0.1", "log(x) + log(y)", "log(x) - (y - 2)^2"])
def test_a_slow_rise_without_end_is_no_maximum(formula, method):
    assert run(method, maximize=formula, max_steps=100)["status"] != "converged"


@pytest.mark.parametrize("formula", ["-log(x)", "x^3"])
def test_an_endless_descent_is_called_one(formula):
    assert "unbounded below" in run(minimize=formula)["message"]


def test_a_distant_minimum_is_reached():
    result = run(minimize="x/1e20 - log(x)")
    assert result["status"] == "converged"
    assert result["x"] == pytest.approx([1e20], rel=1e-2)


def test_a_slope_that_rounding_hides_is_no_minimum():
    result = run(minimize="(x/6e23 - 1)^2")
    assert result["status"] == "stalled"
    assert "still falls" in result["message"]
    assert "unbounded" not in result["message"]


@pytest.mark.parametrize("formula", ["x", "log(x)"])
def test_the_point_that_ran_away_is_the_one_returned(formula):
    result = run("r-algorithm", maximize=formula)
    assert result["status"] == "diverged"
    assert f"rises to {Voice().value(result['value'], 3)} " in result["message"]


@pytest.mark.parametrize("factor", [1e12, 1e25])
@pytest.mark.parametrize(
    ("formula", "box", "least"),
    [
        ("sin(x) + sin(10x/3)", [[2.7, 7.5]], -1.8995993491521),
        ("|x - 0.3| + exp(y) - 2y", [[-1, 1]] * 2, 2 - math.log(4)),
    ],
)
def test_a_gap_that_rounding_holds_open_is_still_narrow_and_proved(formula, box, least, factor):
    result = run(minimize=f"{factor}*({formula})", box=box)
    assert result["status"] in ("converged", "stalled") and result["bound_kind"] == "proved"
    assert [result["bound"], result["value"]] == pytest.approx([factor * least] * 2, rel=1e-9)


def test_a_default_tolerance_never_grows_and_the_message_gives_one_that_works():
    experiment = {"minimize": "1e12*(sin(x) + sin(10x/3))", "box": [[2.7, 7.5]]}
    result = run(**experiment)
    assert result["status"] == "stalled"
    advised = float(result["message"].partition("Loosen the tolerance to ")[2].split()[0].rstrip("."))
    assert run(**experiment, tolerance=advised)["status"] == "converged"


def test_the_default_does_not_crawl_with_cones_on_a_large_function():
    result = run(minimize="1e6*(sin(x) + |x - 4|/5)", box=[[0, 7]])
    assert result["status"] == "converged"
    assert result["x"] == pytest.approx([2 * math.pi - math.acos(-0.2)], abs=1e-4)


def test_an_interval_in_the_last_digits_is_rounded_outwards():
    assert Voice().between(133738280000.24, 133738280000.309) == "between 133738280000.2 and 133738280000.4"


@pytest.mark.parametrize(
    ("equation", "method", "root"),
    [
        ("r^3 = 3.986e14*86164^2/(4 pi^2)", None, (3.986e14 * 86164**2 / (4 * math.pi**2)) ** (1 / 3)),
        ("r^3 = 3.986e14*86164^2/(4 pi^2)", "newton", (3.986e14 * 86164**2 / (4 * math.pi**2)) ** (1 / 3)),
        ("exp(x) = 1e30", None, math.log(1e30)),
        ("x^2 = 2e30", None, math.sqrt(2e30)),
        ("sqrt(x) = 1e10", None, 1e20),
    ],
)
def test_a_root_far_from_the_start_is_found_and_believed(equation, method, root):
    result = run(method, solve=[equation])
    assert result["status"] == "converged"
    assert result["x"] == pytest.approx([root], rel=1e-12)


@pytest.mark.parametrize("equation", ["x^2 = -1e30", "atan(x) = 2", "1e30/x = 0"])
def test_a_path_to_no_root_still_escapes(equation):
    assert run(solve=[equation])["status"] == "diverged"


def test_a_huge_residual_does_not_make_the_jacobian_singular():
    assert "singular" not in run(solve=["n*p = 1e32", "n - p = 1e21"], max_steps=3)["message"]


def test_a_tiny_disc_is_measured_by_its_own_depth_where_one_coordinate_of_the_start_is_an_offset():
    disc = "1e-8 ((x/1e-4 + 0.55)^2 + ((y + 0.1)/1e-4 - 0.14)^2 - 0.25) <= 0"
    problem = build_problem({"minimize": "x + y", "subject_to": [disc], "start": [2.8e-5, -0.100039]})
    edge = np.array([-0.55e-4, -0.1 + 0.64e-4])
    assert problem.is_feasible(edge) and not problem.is_feasible(edge + np.array([0, 2e-8]))


def test_a_largest_residual_that_falls_only_along_a_narrow_valley_is_not_called_least():
    y = 1e-9 * np.array([-24.1, -15.6, -2.1, 7.3, 5.4, 21.2, 32.5, 29.4, 39.8])
    data = {"t": (100 + 5e-5 * np.arange(-4, 5)).tolist(), "y": y.tolist()}
    result = run("minimax-epsilon", fit="a + b*t", data=data, norm="max", max_steps=400)
    assert result["status"] != "converged" or result["value"] == pytest.approx(5.55e-9, rel=1e-3)
