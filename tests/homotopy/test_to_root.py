"""The real and complex homotopies that seek one root: every accepted point lies on its path."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.methods.homotopy.examples import EXAMPLES
from solvers.methods.homotopy.parts.units import slope_units
from solvers.numerics.analytic import Analytic
from solvers.problems.published.systems import PROBLEMS
from tests.homotopy.support import solve, specials

each_system = pytest.mark.parametrize("published", PROBLEMS, ids=lambda published: published.name)


def assert_on_path(result):
    problem, c = result.problem, result.problem.start
    for step in result.steps:
        f = problem.residual(step.x) / (1 if result.method.name == "newton-homotopy" else slope_units(problem))
        easy = f - problem.residual(c) if result.method.name == "newton-homotopy" else step.x - c
        assert step.t * f + (1 - step.t) * easy == pytest.approx(0, abs=1e-10 * (1 + abs(f).max()))


@each_system
@pytest.mark.parametrize("method", ["newton-homotopy", "fixed-point-homotopy"])
def test_a_published_system_is_solved_from_its_usual_start_along_the_path(published, method):
    result = run_experiment({**published.experiment, "method": method, "tolerance": 1e-9})
    assert_on_path(result)
    assert (result.ending.status, result.steps[-1].t) == ("converged", 1)
    assert np.linalg.norm(result.problem.residual(result.steps[-1].x)) <= 1e-9


def test_the_folds_are_where_the_slope_vanishes():
    result = solve("x^3 - 2x + 2", "newton-homotopy", start=[1.9])
    f = np.polynomial.Polynomial([2, -2, 0, 1])
    assert specials(result, "fold") == pytest.approx(1 - f(np.sqrt(2 / 3) * np.array([-1, 1])) / f(1.9), abs=1e-12)


@settings(max_examples=15, deadline=None, derandomize=True, database=None)
@given(st.lists(st.integers(-9, 9), min_size=5, max_size=5), st.floats(-3, 3))
def test_the_fixed_point_homotopy_solves_whatever_points_outwards(coefficients, start):
    terms = " + ".join(f"({c})*x^{power}" for power, c in enumerate(coefficients))
    result = solve(f"x^5 + {terms}", "fixed-point-homotopy", start=[start + 0.0123])
    assert result.ending.status == "converged"
    assert_on_path(result)


@pytest.mark.parametrize(("a", "folds"), [(-2, None), (0.3, 0), (1, 6), (3, None)])
def test_the_example_with_many_folds_reaches_a_root_wherever_its_slider_is(a, folds):
    example = next(each for each in EXAMPLES if each.title.startswith("Many folds"))
    result = run_experiment({**example.experiment, "constants": {"a": a}})
    assert result.ending.status == "converged"
    assert folds in (None, len(specials(result, "fold")))


@pytest.mark.parametrize(
    ("equations", "method", "start", "status", "cause"),
    [
        ("x^3 - 2x + 2", "newton-homotopy", [0], "diverged", "escapes"),
        ("x + sin(3x)", "newton-homotopy", [5], "diverged", "escapes"),
        ("exp(x)", "newton-homotopy", [1], "diverged", "escapes"),
        ("1 - x", "fixed-point-homotopy", [0], "diverged", "escapes"),
        ("x^2 + y^2 = 1; x + y = 2", "newton-homotopy", [0.6, -0.8], "stalled", "closed"),
        ("x^2 - 1; y^2 - 1", "newton-homotopy", [0, 0], "stalled", "singular"),
        ("sqrt(x) + 1", "newton-homotopy", [1], "undefined", "no value"),
        ("log(x)", "fixed-point-homotopy", [-1], "undefined", "no value"),
        ("x^2 + 1", "complex-homotopy", [0], "stalled", "singular"),
        ("sqrt(x) + 1", "complex-homotopy", [1], "stalled", "blocked"),
    ],
)
def test_a_failure_says_which_it_is(equations, method, start, status, cause):
    ending = solve(equations, method, start=start).ending
    assert ending.status == status
    assert cause in ending.message


@pytest.mark.parametrize("direction", ["backward", "both"])
def test_the_root_may_lie_the_other_way(direction):
    result = solve("x^3 - 2x + 2", "newton-homotopy", start=[0], options={"direction": direction})
    assert result.summary()["x"] == pytest.approx([-1.7692923542386314])


@pytest.mark.parametrize(
    ("equation", "start", "root"),
    [("x^2", 1, 0), ("x - 1e9", 1, 1e9), ("1e-9x - 1e-18", 1, 1e-9), ("3|x| + 2x - 9|x - 1| + 9x", 3, 9 / 23)],
)
def test_a_double_root_a_far_one_a_tiny_one_and_one_beyond_a_kink(equation, start, root):
    result = solve(equation, "newton-homotopy", start=[start], tolerance=1e-12 if root else 1e-20)
    assert result.summary()["x"] == pytest.approx([root], rel=1e-6, abs=1e-15)


@pytest.mark.parametrize(
    ("equations", "start", "root"),
    [
        ("x^2 + 1", [1], [1j]),
        ("x^2 + 0.0001", [1], [0.01j]),
        ("exp(x) + 1", [0], [np.pi * 1j]),
        ("x^2 + y^2 = 1; x + y = 2", [1, 0], [1 + 0.5**0.5 * 1j] * 2),
        ("(x - 2)^2", [1], [2]),
        ("log(x) - 5", [1], [np.exp(5)]),
    ],
)
def test_the_walk_keeps_to_the_web_and_x_to_its_path(equations, start, root):
    result = solve(equations, "complex-homotopy", start=start)
    f, answer = Analytic(result.problem), result.summary()
    at_start = f.values(np.array(start, dtype=complex))
    for step in result.steps:
        assert f.values(step.z) == pytest.approx((1 - step.beta) * at_start, abs=1e-9)
        for place in (6 * abs(1 - step.beta), 12 * np.angle(1 - step.beta) / (2 * np.pi)):
            assert place == pytest.approx(round(place))
    assert answer["status"] == "converged"
    assert np.array(answer["x"]) + 1j * np.abs(answer["x_imag"]) == pytest.approx(root, abs=1e-6)


def test_the_walk_is_turned_aside_at_the_singular_value():
    refused = [edge for step in solve("x^2 + 1", "complex-homotopy", start=[1]).steps for edge in step.refused]
    assert [edge.betas[-1] for edge in refused] == pytest.approx([0.5], abs=0.02)


@pytest.mark.parametrize("term", ["x^3/y", "2^x y^x", "acosh(x) erf(y)", "log2(x) sqrt(y)", "tan(x y) + asin(x)"])
def test_the_complex_jacobian_matches_differences(term):
    f, z = Analytic(solve(f"{term}; x + y", "newton", max_steps=1).problem), np.array([-0.7 + 0.4j, 0.3 - 1.1j])
    differences = np.array([(f.values(z + h) - f.values(z - h)) / 2e-6 for h in 1e-6 * np.eye(2)]).T
    assert f.jacobian(z) == pytest.approx(differences, rel=1e-7)


@pytest.mark.parametrize(("equation", "part"), [("|x| - 1", "abs"), ("max(x, 0)", "max"), ("cbrt(x)", "odd root")])
def test_a_function_with_no_complex_extension_is_named(equation, part):
    with pytest.raises(InputError, match=f"complex extension, and .*{part} in equation 1"):
        solve(equation, "complex-homotopy")
