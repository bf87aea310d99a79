"""A root is a root in any units, and a small residual is none. Each method's own test must see that, with no check."""

import numpy as np
import pytest

from solvers.driver import run_experiment
from tests.homotopy.support import solve, specials, vary

KINKED = ["semismooth-newton", "smoothing-newton"]
each_method = pytest.mark.parametrize(
    "method", ["newton", "newton-homotopy", "fixed-point-homotopy", "complex-homotopy", *KINKED]
)
each_disguise = pytest.mark.parametrize(
    ("factors", "units", "shift"),
    [((1e8, 1e8), (1, 1), 0), ((1e-8, 1e8), (1, 1), 0), ((1, 1), (1e7, 1e-7), 0), ((1, 1), (1, 1), 1e6)],
)


@pytest.fixture(autouse=True)
def no_check(monkeypatch):
    monkeypatch.setattr("solvers.driver.check_ending", lambda result: None)


def disguised(formulas, factors, units, shift):
    x, y = (f"(({name} - {shift})/{unit})" for name, unit in zip("xy", units, strict=True))
    return [
        f"{factor}*({each.replace('X', x).replace('Y', y)})" for factor, each in zip(factors, formulas, strict=True)
    ]


@each_method
def test_an_equation_in_si_units_is_solved(method):
    result = solve("1.6e-19 V = 3.2e-19", method)
    assert (result.ending.status, result.summary()["x"]) == ("converged", pytest.approx([2]))


@each_method
@pytest.mark.parametrize("equation", ["1/x", "1e-12(x^2 + 1)"])
def test_a_small_residual_is_no_root(method, equation):
    result = solve(equation, method, start=[1.2], max_steps=120, tolerance=1e-6)
    assert result.ending.status != "converged" or (
        equation != "1/x" and abs(result.summary()["x_imag"][0]) == pytest.approx(1)
    )


@each_method
@each_disguise
def test_a_disguised_system_ends_where_the_plain_one_does(method, factors, units, shift):
    equations = disguised(["X^2 + Y^2 - 5", "Y - X^3 - 1"], factors, units, shift)
    result = solve(";".join(equations), method, start=np.array([1.5, 2.5]) * units + shift)
    assert result.ending.status == "converged"
    assert (np.array(result.summary()["x"]) - shift) / units == pytest.approx([1, 2], abs=1e-5)


@pytest.mark.parametrize("method", KINKED)
@each_disguise
def test_so_does_a_disguised_variational_inequality(method, factors, units, shift):
    box = np.array([[0, 5], [0, 5]]) * np.array(units)[:, None] + shift
    functions = disguised(["2X + Y - 1", "X + 2Y + 1"], factors, units, shift)
    result = run_experiment({"complementarity": functions, "box": box.tolist(), "method": method})
    assert result.ending.status == "converged"
    assert (np.array(result.summary()["x"]) - shift) / units == pytest.approx([0.5, 0], abs=1e-6)


def test_a_given_tolerance_that_rounding_forbids_is_not_called_met():
    assert solve("1e9 (x^2 - 2)", "newton").ending.status == "converged"
    assert solve("1e9 (x^2 - 2)", "newton", tolerance=1e-9).ending.status == "stalled"


def test_the_folds_of_a_shifted_curve_are_found():
    result = vary("(x - 1e6)^3 - (x - 1e6) - a", -1, 1, [1e6 - 1.3])
    assert result.ending.status == "converged"
    assert specials(result, "fold") == pytest.approx([-2 / 27**0.5, 2 / 27**0.5])


def test_the_fixed_point_homotopy_keeps_to_its_path_in_a_small_box_far_away():
    equation = "2u + 1.5u^2 + 0.1u^3".replace("u", "(x - 1e6)")
    result = solve(equation, "fixed-point-homotopy", start=[1e6 - 2.4], box=[[1e6 - 3, 1e6 + 1]])
    assert np.array(result.summary()["x"]) - 1e6 == pytest.approx([(-15 - 145**0.5) / 2])
