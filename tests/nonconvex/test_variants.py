"""Rounded kinks, the ε-subdifferential, feasible descent, and means of random estimates."""

from itertools import pairwise

import numpy as np
import pytest

from solvers.driver import run_experiment
from solvers.methods.nonconvex.examples import DISC, TRAP
from solvers.methods.nonconvex.parts.rounding import RoundedFunction
from solvers.problems.published.nonconvex import PROBLEMS
from tests.formula.support import function_of

PUBLISHED = {problem.name: problem for problem in PROBLEMS}
FEASIBLE = {"method": "minimax-steepest", "options": {"constraints": "feasible"}}


def random_convex(seed):
    constants = {"A": "randn(5, 3)", "b": "randn(5)"}
    return {"minimize": "norm(A x - b, 1) + max(x)^2", "constants": constants, "box": [[0, 2]] * 3, "seed": seed}


@pytest.mark.parametrize("text", ["|x|", "max(x, -x)", "-min(x/2, -x/2) + |x|/2", "sqrt(x^2)"])
def test_a_parabola_meets_the_kink_with_its_value_and_slope(text):
    f_t = RoundedFunction(function_of(text, ["x"]))
    at = [f_t.expansion(np.array([x]), 0.5) for x in (0.0, 0.5 - 1e-9, 0.5 + 1e-9, 3.0)]
    assert [each.value for each in at[1:]] == pytest.approx([0.5, 0.5, 3])
    assert [each.gradient[0] for each in at] == pytest.approx([0, 1, 1, 1])
    assert 0 < at[0].value <= 0.5


@pytest.mark.parametrize("name", ["CB2", "DEM"])
@pytest.mark.parametrize("method", ["rounded-kinks", "epsilon-subgradient"])
def test_published_optima(method, name):
    answer = run_experiment(PUBLISHED[name].experiment | {"method": method}).summary()
    assert (answer["status"], answer["value"]) == ("converged", pytest.approx(PUBLISHED[name].optimum, abs=1e-4))


@pytest.mark.parametrize("problem", [*map(random_convex, range(2)), DISC, {"maximize": "-1e-6hypot(x - 300, y)"}])
@pytest.mark.parametrize("method", ["rounded-kinks", "epsilon-subgradient"])
def test_they_agree_with_the_bundle_method(method, problem):
    answer, known = (run_experiment(problem | {"method": name}).summary() for name in (method, "proximal-bundle"))
    assert (answer["status"], answer["value"]) == ("converged", pytest.approx(known["value"], abs=2e-4))


def test_each_known_slope_is_an_epsilon_subgradient_and_each_move_gains_epsilon():
    result = run_experiment(random_convex(5) | {"method": "epsilon-subgradient"})
    points = result.problem.bounds.sample(200)
    values = result.problem.objective.values(*points.T)
    for step in result.steps:
        planes = step.value + (points - step.x) @ step.hull.points.T - step.epsilon
        assert (planes <= values[:, None] + 1e-9).all()
        assert step.move is None or step.move.value <= step.value - 0.99 * step.epsilon


@pytest.mark.parametrize("method", ["rounded-kinks", "epsilon-subgradient"])
def test_a_valley_that_falls_for_ever_is_unbounded(method):
    assert run_experiment({"minimize": "x + |y|", "start": [1, 1], "method": method}).ending.status == "diverged"


def test_a_tangent_above_the_graph_is_reported():
    problem = {"minimize": "8|y - x^2| + (1 - x)^2", "start": [-1, 2], "method": "epsilon-subgradient"}
    assert run_experiment(problem).ending.status == "assumption_violated"


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (DISC, 1),
        (DISC | {"start": [-2, -2]}, 1),
        ({"minimize": "max(x + y, 2x - y)", "subject_to": ["|x| + |y - 1| <= 1"], "start": [0.3, 1.2]}, 0),
        ({"maximize": "x + 2y", "subject_to": ["x + y <= 4000", "y <= 3000", "x >= 0"], "start": [1, 1]}, 7000),
    ],
)
def test_feasible_descent_stays_feasible_and_falls(problem, optimum):
    result = run_experiment(problem | FEASIBLE)
    inside = result.steps[next(k for k, step in enumerate(result.steps) if not step.excess) :]
    assert all(result.problem.is_feasible(step.x) for step in inside)
    assert all(after.value < before.value for before, after in pairwise(inside))
    assert (result.ending.status, result.summary()["value"]) == ("converged", pytest.approx(optimum, abs=1e-4))


def test_on_a_flat_side_no_feasible_direction_is_steeper():
    problem = {"minimize": "max(x + 3y, 2x + y)", "subject_to": ["y >= x/2"], "start": [0, 0], "box": [[-1, 1]] * 2}
    w = run_experiment(problem | FEASIBLE).steps[0].hull
    d = np.array([(np.cos(a), np.sin(a)) for a in np.arctan(0.5) + np.linspace(0, np.pi, 2001)])
    assert (d @ [[1, 2], [3, 1]]).max(axis=1).min() == pytest.approx(-w.distance, abs=1e-3)


def test_the_mean_of_more_estimates_is_steadier():
    def spread(samples):
        problem = {"minimize": "x y", "start": [0, 0], "method": "stochastic-smoothing", "max_steps": 60}
        steps = run_experiment(problem | {"options": {"samples": samples, "step": 1e-9}}).steps
        return np.std([step.hull.nearest / step.radius for step in steps])

    assert spread(1) / spread(16) == pytest.approx(4, rel=0.25)
    growing = run_experiment(TRAP | {"method": "stochastic-smoothing", "options": {"growth": 1}, "max_steps": 5})
    assert [len(step.hull.points) for step in growing.steps] == [1, 2, 3, 4, 5]


def test_random_steps_keep_near_a_constraint():
    answer = run_experiment(DISC | {"method": "stochastic-smoothing"}).summary()
    assert 1 <= answer["value"] <= 1.02
