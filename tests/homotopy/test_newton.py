"""Newton's method, its basins, and its two forms for equations with kinks."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import lsq_linear

from plots.homotopy.basins import NO_ROOT, basins
from solvers.driver import run_experiment
from solvers.methods.homotopy.examples import EXAMPLES
from solvers.methods.homotopy.parts.newton.kinks import kinked, smoothed
from tests.homotopy.support import solve

KOJIMA_SHINDO = next(each.experiment for each in EXAMPLES if each.title == "Complementarity")
WAYS = [
    {"method": "smoothing-newton"},
    *({"method": "semismooth-newton", "options": {"form": form}} for form in ("min", "fischer-burmeister")),
]
each_way = pytest.mark.parametrize("way", WAYS, ids=["smoothing", "min", "fischer-burmeister"])


def test_newton_takes_herons_steps():
    assert [step.x[0] for step in solve("x^2 - 2", "newton").steps[:4]] == pytest.approx([1, 3 / 2, 17 / 12, 577 / 408])


@pytest.mark.parametrize(
    ("equation", "start", "damped", "status", "cause"),
    [
        ("x^3 - 2x + 2", 0, False, "stalled", "every 2 steps"),
        ("x^3 - 2x + 2", 0, True, "stalled", "local minimum"),
        ("atan(x)", 2, False, "diverged", "run away"),
        ("atan(x)", 2, True, "converged", "within the tolerance"),
        ("log(x)", 5, False, "undefined", "no value"),
        ("log(x)", 5, True, "converged", "within the tolerance"),
        ("x^2 - 1", 0, False, "stalled", "singular"),
    ],
)
def test_how_newton_ends_with_damping_and_without(equation, start, damped, status, cause):
    result = solve(equation, "newton", start=[start], options={"damped": damped})
    assert result.ending.status == status
    assert cause in result.ending.message
    assert not damped or all(after.value < before.value for before, after in pairwise(result.steps))


@pytest.mark.parametrize("damped", [False, True])
def test_the_basins_show_where_the_method_really_goes(damped):
    equations, starts = "x^3 - 3x y^2 = 1; 3x^2 y = y^3", np.random.default_rng(0).uniform(-2, 2, (25, 2))
    runs = [solve(equations, "newton", start=start, options={"damped": damped}) for start in starts]
    roots, labels = basins(runs[0].problem.functions, starts, damped)
    assert len(roots) == 3
    assert roots[labels] == pytest.approx(np.array([run.steps[-1].x for run in runs]), abs=1e-6)


def test_a_cycle_belongs_to_no_basin():
    functions = solve("x^3 - 2x + 2", "newton").problem.functions
    assert basins(functions, np.array([[0.01], [-2.0]]), False)[1].tolist() == [NO_ROOT, 0]


@each_way
def test_kojima_and_shindos_problem_is_solved(way):
    result = run_experiment({**KOJIMA_SHINDO, **way})
    assert result.ending.status == "converged"
    assert any(result.steps[-1].x == pytest.approx(x, abs=1e-8) for x in ([1, 0, 3, 0], [1.5**0.5, 0, 0, 0.5]))


@each_way
@settings(max_examples=8, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 999), st.booleans())
def test_a_monotone_problem_agrees_with_bounded_least_squares(way, seed, has_box):
    random = np.random.default_rng(seed)
    matrix, target = random.normal(size=(6, 3)), 3 * random.normal(size=6)
    rows = zip(matrix.T @ matrix, matrix.T @ target, strict=True)
    functions = [f"({a})*x + ({b})*y + ({c})*z - ({d})" for (a, b, c), d in rows]
    result = run_experiment({"complementarity": functions, "box": [[-0.5, 1]] * 3 if has_box else None, **way})
    exact = lsq_linear(matrix, target, bounds=(-0.5, 1) if has_box else (0, np.inf), method="bvls").x
    assert result.ending.status == "converged"
    assert result.steps[-1].x == pytest.approx(exact, abs=1e-7)


@pytest.mark.parametrize("method", ["semismooth-newton", "smoothing-newton"])
@pytest.mark.parametrize(
    ("equations", "start"), [("|x| + y^2 = 2; max(x, 2x - 1) = y^3 + y", [2, 2]), ("max(x + x^2, 3x + x^2)", [2])]
)
def test_the_rate_is_quadratic_off_a_kink_and_on_one(method, equations, start):
    result = solve(equations, method, start=start, tolerance=1e-13)
    late = [(before.value, after.value) for before, after in pairwise(result.steps) if before.value < 1e-2]
    assert result.ending.status == "converged" and len(late) >= 2
    assert all(after <= 20 * before**2 + 1e-15 for before, after in late)


def test_epsilon_stays_positive_and_never_grows():
    epsilons = [step.epsilon for step in run_experiment({**KOJIMA_SHINDO, "method": "smoothing-newton"}).steps]
    assert all(0 < after <= before for before, after in pairwise(epsilons))
    assert epsilons[-1] < 1e-8


@pytest.mark.parametrize("w", [-3, 0, 0.2])
def test_the_smoothing_is_the_published_one(w):
    problem = solve("max(0, x)", "smoothing-newton", max_steps=1).problem
    assert smoothed(problem)[0].value([w, 0.5]) == pytest.approx((w + np.hypot(w, 0.5)) / 2)
    assert kinked(problem)[0].value([w]) == max(0, w)


@each_way
def test_a_problem_with_no_solution_stalls(way):
    result = run_experiment({"complementarity": ["-1 - x"], **way})
    assert result.ending.status == "stalled"
