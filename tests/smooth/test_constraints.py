"""Sequential quadratic programming and multistart: the subproblem, the merit, the KKT conditions, and the endings."""

import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import minimize

from plots.delivery.payload import to_json
from plots.pictures import scene_of
from solvers.driver import run_experiment
from tests.smooth.test_pictures import example, marks

each_method = pytest.mark.parametrize("method", ["sqp", "multistart"])
CIRCLE = {"minimize": "x + 2y", "subject_to": ["x^2 + y^2 = 5"], "start": [3, 0.5]}
HOCK_SCHITTKOWSKI_71 = {
    "minimize": "x1 x4 (x1 + x2 + x3) + x3",
    "subject_to": ["x1 x2 x3 x4 >= 25", "x1^2 + x2^2 + x3^2 + x4^2 = 40"],
    "box": [[1, 5]] * 4,
    "start": [1, 5, 5, 1],
}


def run(experiment, method="sqp", **more):
    return run_experiment({**experiment, "method": method, **more})


def test_the_published_point_and_multipliers():
    result = run(HOCK_SCHITTKOWSKI_71)
    assert result.ending.status == "converged"
    assert result.steps[-1].x == pytest.approx([1, 4.7429996, 3.8211500, 1.3794083])
    assert result.steps[-1].qp.multipliers == pytest.approx([0.55229366, 0.16146857], rel=1e-5)


def test_each_step_solves_its_quadratic_program_and_lowers_the_merit():
    result = run(CIRCLE)
    assert len(result.steps) > 5
    for step, following in pairwise(result.steps):
        (x, y), d, (multiplier,), (mu,) = step.x, step.qp.d, step.qp.multipliers, step.mu
        assert x**2 + y**2 - 5 + 2 * step.x @ d == pytest.approx(0, abs=1e-12)
        assert [1, 2] + step.B @ d + 2 * multiplier * step.x == pytest.approx([0, 0], abs=1e-9)
        assert mu >= abs(multiplier) and np.linalg.eigvalsh(step.B).min() > 0
        assert following.value + mu * following.violation < step.value + mu * step.violation + 1e-13
    errors = [np.linalg.norm(step.x - [-1, -2]) for step in result.steps]
    assert errors[-1] < 1e-6 and errors[-1] < errors[-3] / 1000


@pytest.mark.parametrize("seed", range(10))
def test_on_convex_problems_it_agrees_with_scipy(seed):
    random = np.random.default_rng(seed)
    aim, plane, cuts = (random.normal(size=shape).round(2) for shape in (4, 4, (3, 4)))

    def linear(row):
        return " + ".join(f"({a})*x{j}" for j, a in enumerate(row))

    constraints = [f"{linear(plane)} = 0.1", "x0^2 + x1^2 + x2^2 + x3^2 <= 1", *(f"{linear(a)} <= 0.5" for a in cuts)]
    objective = " + ".join(f"cosh(x{j} - ({a}))" for j, a in enumerate(aim))
    result = run({"minimize": objective, "subject_to": constraints}).summary()
    conditions = [
        {"type": "eq", "fun": lambda x: plane @ x - 0.1},
        {"type": "ineq", "fun": lambda x: np.append(0.5 - cuts @ x, 1 - x @ x)},
    ]
    reference = minimize(lambda x: np.cosh(x - aim).sum(), np.zeros(4), constraints=conditions, tol=1e-12)
    assert result["status"] == "converged"
    assert result["value"] == pytest.approx(reference.fun, abs=1e-5)


@pytest.mark.parametrize(("value", "constraint"), [(1e-8, 1e8), (1e8, 1e-8), (1, 1)])
@pytest.mark.parametrize(("unit", "shift"), [(1, 0), (1e-5, 0), (1e5, 0), (1, 1e6)])
def test_units_make_no_difference(value, constraint, unit, shift):
    x = f"((x - {shift})/{unit})"
    experiment = {"minimize": f"{value}*({x} + 2y)", "subject_to": [f"{constraint}*({x}^2 + y^2 - 5) = 0"]}
    result = run(experiment, start=[shift + 3 * unit, 0.5]).summary()
    assert result["status"] == "converged"
    assert [(result["x"][0] - shift) / unit, result["x"][1]] == pytest.approx([-1, -2], abs=1e-3)


@each_method
@pytest.mark.parametrize(
    ("experiment", "x"),
    [
        ({"maximize": "x y", "subject_to": ["x + y = 2", "2x + 2y = 4"], "start": [5, -1]}, [1, 1]),
        ({"minimize": "(x - 3)^2 + y^2", "subject_to": ["x^2 + y^2 = 1"], "start": [0.001, 0.001]}, [1, 0]),
        ({"minimize": "x log(x) + y log(y)", "subject_to": ["x + y = 1"], "start": [5, 0.01]}, [0.5, 0.5]),
        ({"minimize": "-x - y", "subject_to": ["x + 2y <= 4", "3x + y <= 7"]}, [2, 1]),
        ({"minimize": "f(x, y) = 0", "subject_to": ["x + y = 3", "x - y = 1"]}, [2, 1]),
        ({"minimize": "(x - 2)^2"}, [2]),
    ],
)
def test_awkward_problems(method, experiment, x):
    result = run(experiment, method)
    assert result.ending.status == "converged"
    assert result.summary()["x"] == pytest.approx(x, abs=1e-4)
    assert result.ending.message in to_json(scene_of(result))


@each_method
@pytest.mark.parametrize(
    ("experiment", "status"),
    [
        ({"minimize": "x + y", "subject_to": ["x^2 + y^2 <= 1", "x >= 2"]}, "infeasible"),
        ({"minimize": "x^2", "subject_to": ["x >= 1", "x <= 0"]}, "infeasible"),
        ({"minimize": "x + y + z", "subject_to": ["x^2 + y^2 + z^2 = -1"]}, "infeasible"),
        ({"minimize": "x", "subject_to": ["y >= x"]}, "diverged"),
        ({"maximize": "x", "subject_to": ["x y = 1"], "start": [2, 1]}, "diverged"),
        ({"minimize": "log(-1 - x^2)", "subject_to": ["x >= 1"]}, "undefined"),
    ],
)
def test_a_failure_is_named_and_drawn(method, experiment, status):
    result = run(experiment, method, options={"starts": 4} if method == "multistart" else {})
    assert result.ending.status == status
    assert result.ending.message in to_json(scene_of(result))


def test_an_inequality_in_large_units_is_met_despite_rounding():
    for radius in range(2, 9):
        constraint = f"1e8((x - 1e6)^2 + y^2 - {radius}) <= 0"
        result = run({"minimize": "x - 1e6 + y", "subject_to": [constraint], "start": [1e6 + 3, 1]}).summary()
        assert (result["status"], result["value"]) == ("converged", pytest.approx(-((2 * radius) ** 0.5), rel=1e-5))


def test_many_unknowns_from_a_start_where_f_is_level():
    result = run({"minimize": "sum(k (x_k - 1)^2, k, 1, 60)", "subject_to": ["sum(x_k^2, k, 1, 60) <= 1"]})
    k, (multiplier,) = np.arange(1, 61), result.steps[-1].qp.multipliers
    assert result.ending.status == "converged" and len(result.steps) < 60
    assert result.steps[-1].x == pytest.approx(k / (k + multiplier), abs=1e-6)


def test_a_maximum_is_not_passed_off_as_a_minimum():
    at_the_top = CIRCLE | {"start": [1, 2]}
    assert run(at_the_top).ending.status == "stalled"
    default = run_experiment(at_the_top).summary()
    assert (default["method"], default["status"], default["value"]) == ("multistart", "converged", pytest.approx(-5))


def test_multistart_says_when_its_minimum_is_only_local():
    result = run({"maximize": "x y z", "subject_to": ["x + y + z <= 30"], "start": [9, 9, 9]}, "multistart").summary()
    assert result["value"] == pytest.approx(1000)
    assert "only local" in result["message"] and "without limit" in result["message"]
    hyperbola = run({"maximize": "x + y", "subject_to": ["x y = 1"], "start": [2, 1]}, "multistart").ending
    assert hyperbola.status != "converged" or "only local" in hyperbola.message


def test_a_cusp_is_not_cut_short_by_the_allowed_violation():
    cusp = {"minimize": "(x - 2)^2 + y^2", "subject_to": ["0 <= y <= (1 - x)^3"], "start": [-2, -2]}
    for seed in range(3):
        result = run(cusp, "multistart", seed=seed, options={"starts": 6}).summary()
        assert result["value"] == pytest.approx(1, abs=1e-3)


def test_many_starts_find_three_minima_and_stop_by_the_rule():
    result = example("Many starts")
    angles = np.linspace(0, 2 * np.pi, 100_001)
    assert result.summary()["value"] == pytest.approx((1 + 0.3 * np.cos(3 * angles) + 0.2 * np.sin(angles)).min())
    runs = len(result.steps) - 1
    assert result.steps[-1].minima == 3
    assert 3 * (runs - 1) / (runs - 5) < 3.5 <= 3 * (runs - 2) / (runs - 6)


def test_the_picture_shows_the_program_and_the_multipliers():
    result = example("A constraint, by its tangent")
    scene, step, last = scene_of(result), result.steps[1], len(result.steps) - 1
    assert all(each.x @ each.x > 1 - 1e-12 for each in result.steps)
    (line,), (outline,) = (
        marks(scene, "Map", name, 1) for name in ("linearised constraints", "quadratic model's contour")
    )
    assert step.x @ step.x - 1 + 2 * (line - step.x) @ step.x == pytest.approx([0, 0], abs=1e-9)
    moves, g = np.vstack([step.qp.d, outline - step.x]), result.problem.objective.subgradient(step.x)
    assert np.ptp(moves @ g + np.sum(moves @ step.B * moves, axis=1) / 2) < 1e-9
    (steepest,), (pull,) = (marks(scene, "Multipliers", name, last) for name in ("−g", "each λᵢ∇cᵢ, head to tail"))
    assert pull == pytest.approx(steepest, abs=1e-5)


def test_a_breakdown_of_the_linear_algebra_prints_nothing():
    code = "import minorant; minorant.run({'minimize': 'x', 'subject_to': ['y^2 <= x^3'], 'method': 'sqp'})"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout == b""
