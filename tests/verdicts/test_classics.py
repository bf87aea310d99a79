"""The field's counterexamples, and problems in awkward units, as a user would run them."""

import numpy as np
import pytest
from scipy.optimize import linprog

import minorant


def run(**experiment):
    return minorant.run(experiment).to_dict()


@pytest.mark.parametrize(
    "experiment",
    [
        {"minimize": "1/x", "box": [[-1, 2]], "method": "direct"},
        {"minimize": "tan(x)", "box": [[0, 3]], "method": "direct"},
        {"minimize": "log(x^2 + y^2)", "box": [[-1, 2], [-1, 2]], "method": "direct"},
        {"maximize": "1/(x^2 + y^2)", "method": "nelder-mead"},
    ],
)
def test_a_pole_is_no_optimum(experiment):
    result = run(**experiment)
    assert result["status"] == "diverged" and "without limit" in result["message"]


@pytest.mark.parametrize(
    "experiment",
    [
        {"minimize": "log(x)", "box": [[1e-40, 1]], "method": "direct"},
        {"minimize": "log(x^2 + 1e-24)", "box": [[-1, 2]], "method": "direct"},
        {"minimize": "(3e-10/r)^12 - (3e-10/r)^6", "box": [[0, 1]], "method": "basin-hopping"},
        {"minimize": "|x - 0.3|^0.1", "box": [[-1, 2]], "method": "direct"},
        {"minimize": "(3e-10/r)^12 - (3e-10/r)^6", "box": [[1e-10, 1]], "start": [4e-10], "method": "nelder-mead"},
    ],
)
def test_a_deep_narrow_well_is_no_pole(experiment):
    assert run(**experiment)["status"] != "diverged"


@pytest.mark.parametrize(
    ("formula", "is_attained"), [("atan(x)", False), ("exp(-x)", False), ("exp(-1/x^2)", True), ("max(x, -5)", True)]
)
def test_a_limit_that_no_point_reaches_is_named(formula, is_attained):
    assert ("may be no minimum" in run(minimize=formula)["message"]) != is_attained


@pytest.mark.parametrize(("radius", "matters"), [(1, True), (2, False)])
def test_a_value_that_rests_on_the_allowance_is_named(radius, matters):
    discs = [f"(x - 1)^2 + y^2 <= {radius}", f"(x + 1)^2 + y^2 <= {radius}"]
    assert ("here it matters" in run(minimize="y", subject_to=discs)["message"]) == matters


def test_constraints_that_clash_in_small_units_are_not_said_to_be_met():
    assert "misses them by" in run(satisfy=["x >= 2e-9", "x <= 1e-9"])["message"]


def test_a_new_start_is_advised_only_where_it_can_help():
    assert "repeat or contradict" in run(solve=["x + y = 1", "2x + 2y = 2"], start=[3, 1], method="newton")["message"]
    assert "Move the start" in run(solve=["x^2 + y = 4", "y = 1"], start=[0, 0], method="newton")["message"]


def test_the_default_path_is_followed_both_ways():
    cubic = {"solve": ["x^3 - 2x - 5 = 0"], "start": [0]}
    assert run(**cubic)["x"] == pytest.approx([2.0945515])
    assert run(**cubic, method="newton-homotopy")["status"] == "diverged"


def test_the_default_fits_arrhenius_law():
    kelvins = np.arange(300.0, 401, 20)
    rates = 1e13 * np.exp(-1e5 / 8.314 / kelvins) * (1 + 0.01 * (-1) ** np.arange(6))
    result = run(fit="a*exp(-b/(8.314t))", data={"t": kelvins, "y": rates})
    assert result["status"] == "converged" and result["x"][1] == pytest.approx(1e5, rel=0.02)


@pytest.mark.parametrize("formula", ["(t - 1700000000.5)^2 + |y|", "|f - 2.4e9|"])
def test_the_bundle_method_stays_near_a_distant_minimiser(formula):
    result = run(minimize=formula)
    assert result["value"] < 1e-6 and max(abs(np.array([step["x"] for step in result["steps"]])).flat) < 1e13
    assert result["status"] == "converged" or "×10⁻" in result["message"]


@pytest.mark.parametrize("norm", ["l1", "max"])
@pytest.mark.parametrize(
    ("model", "limit", "most"), [("a + b*t", "b <= 8/140400", 8), ("a + b*t + c*t^2", "c <= 0", 0)]
)
def test_a_constrained_fit_in_timestamps(norm, model, limit, most):
    u = np.linspace(0, 1, 40)
    y = 10 * u + 5 * u**2 + np.random.default_rng(0).normal(size=40)
    terms, errors = np.vander(u, model.count("+") + 1, True), np.eye(40) if norm == "l1" else np.ones((40, 1))
    size = terms.shape[1]
    costs = np.repeat([0, 1], [size, errors.shape[1]])
    bounds = [(None, most if k == size - 1 else None) for k in range(len(costs))]
    best = linprog(costs, np.block([[terms, -errors], [-terms, -errors]]), np.concatenate([y, -y]), bounds=bounds)
    result = run(fit=model, norm=norm, subject_to=[limit], data={"t": 1.7e9 + 3600 * np.arange(40), "y": y})
    assert result["status"] == "converged" and result["value"] == pytest.approx(best.fun, rel=1e-5)


def test_goldfarb_wang_refreshes_terms_in_calendar_years():
    u = np.linspace(0, 1, 70)
    data = {"t": np.arange(1950, 2020), "y": 10 * u + 5 * u**2 + np.random.default_rng(0).standard_t(2, 70)}
    result = run(fit="a + b*t + c*t^2", loss="log(1 + r^2)", data=data, method="goldfarb-wang", max_steps=15)
    assert result["status"] == "converged"


@pytest.mark.parametrize(("key", "f", "side"), [("minimize", "3x + 2y", "lower"), ("maximize", "-3x - 2y", "upper")])
def test_prices_give_a_bound_on_the_problem_as_typed(key, f, side):
    message = run(**{key: f}, subject_to=["x + 3y >= 14"], box=[[0, 7], [0, 6]], relax=[1])["message"]
    assert f"best {side} bound" in message and "maximum" not in message and "minimum" not in message


def test_nesterovs_nested_bars():
    f = minorant.parse("|x - 1|/4 + |y - 2|x| + 1|")
    assert f.value([-1, 1]) == 0.5 and not f.notices
    assert minorant.parse("|+x|").value([-2]) == 2


def test_values_at_the_end_of_the_floats_can_be_drawn():
    assert "<html" in minorant.run({"minimize": "-exp(x)", "box": [[0, 1000]], "max_steps": 3}).to_html()


def test_a_smooth_well_beside_a_pole_is_no_kink():
    result = run(minimize="6.1e-39/r^2 - 2.3e-28/r")
    assert result["status"] == "converged" and result["x"] == pytest.approx([2 * 6.1e-39 / 2.3e-28], rel=1e-6, abs=0)


def test_a_fall_that_only_rounding_allows_is_not_unbounded():
    result = run(minimize="y", subject_to=["sqrt(x^2 + y^2) <= x"])
    assert result["status"] == "stalled" and "only rounding" in result["message"]
    assert run(minimize="y", subject_to=["sqrt(x^2 + y^2) <= 2x"])["status"] == "diverged"
    assert run(minimize="y", subject_to=["y^2 <= x"])["status"] != "stalled"


@pytest.mark.parametrize("formula", ["|x|^0.01", "|x - 0.1|^0.005"])
def test_a_sharp_cusp_is_no_pole(formula):
    assert run(minimize=formula, box=[[-0.3, 0.5]], start=[0.2], method="nelder-mead")["status"] != "diverged"
