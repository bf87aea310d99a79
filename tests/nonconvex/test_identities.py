"""The identities that the methods rest on."""

import numpy as np
import pytest

from solvers.core.oracle import Oracle
from solvers.driver import run_experiment
from solvers.methods.nonconvex.examples import TRAP
from solvers.methods.nonconvex.parts.pieces import Pieces
from solvers.methods.nonconvex.parts.quadrature import rule
from solvers.methods.nonconvex.smoothing import Smoothed
from solvers.numerics.box_problem import BoxProblem
from solvers.numerics.discrete_gradients import discrete_descent
from solvers.numerics.hull import least_norm
from solvers.problems import build_problem
from tests.formula.support import function_of


@pytest.mark.parametrize("seed", range(60))
def test_the_least_norm_point_is_in_the_hull_and_no_row_is_on_its_near_side(seed):
    random = np.random.default_rng(seed)
    size, count = random.integers(1, 9), random.integers(1, 20)
    points = (random.normal(size=(count, size)) + random.normal(size=size)) * 10.0 ** random.integers(-30, 30)
    points = np.vstack([points, points[:2]]) * 10.0 ** random.uniform(-2, 2, (count + min(count, 2), 1))
    hull, scale = least_norm(points), abs(points).max()
    assert hull.weights.min() >= 0 and hull.weights.sum() == pytest.approx(1)
    assert np.allclose(hull.weights @ points, hull.nearest, atol=1e-13 * scale)
    assert (points @ hull.nearest).min() >= hull.distance**2 - 1e-13 * scale**2


def test_a_normal_takes_away_what_points_out_of_the_box():
    points = np.array([[3.0, 1.0], [5.0, 2.0]])
    assert least_norm(points, np.array([[-1.0, 0.0]])).nearest == pytest.approx([0, 1])
    assert least_norm(points, np.array([[1.0, 0.0]])).nearest == pytest.approx([3, 1])


def first_probe(text, start, radius):
    experiment = {"minimize": text, "start": start, "method": "discrete-gradient", "options": {"radius": radius}}
    return run_experiment(experiment | {"max_steps": 1}).steps[0]


@pytest.mark.parametrize("seed", range(10))
def test_a_discrete_gradient_satisfies_the_mean_value_equation(seed):
    text, start = "max(|x - 2y|, z + x y) - |sin(3z)|", np.random.default_rng(seed).normal(size=3)
    step, f = first_probe(text, start.tolist(), 1), function_of(text).value
    assert step.hull.points[0] @ (step.probes[0] - start) == pytest.approx(f(step.probes[0]) - f(start))


def test_a_discrete_gradient_of_a_smooth_function_is_near_its_gradient():
    assert first_probe("x^2 + exp(y) z", [1, 0, 2], 1e-5).hull.points[0] == pytest.approx([2, 2, 1], abs=1e-4)


def test_the_subroutine_makes_the_moves_of_the_discrete_gradient_method():
    result = run_experiment(TRAP | {"method": "discrete-gradient"})
    problem = result.problem
    moves = discrete_descent(BoxProblem(problem.objective.value, problem.start, problem.box, 3.5), result.tolerance)
    assert [move.value for move in moves] == [step.move.value for step in result.steps if step.move]


def rows_of(text):
    function = function_of(text)
    return lambda rows: function.values(*rows.T)


@pytest.mark.parametrize("text", ["max(x^2 + y, -2x, y - 3x y)", "|x - y^2| - |sin(3y)|"])
def test_the_smoothed_gradient_is_that_of_a_fine_quadrature_of_the_mean(text):
    f, x, radius = rows_of(text), np.array([0.1, -0.2]), 0.5
    ticks = radius * (np.arange(600) + 0.5 - 300) / 300
    cube = np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
    fine = [(f(x + h + cube).mean() - f(x - h + cube).mean()) / 0.01 for h in 0.005 * np.eye(2)]
    errors = [abs(Smoothed(f, radius, rule(2, level)).gradient(x) - fine).max() for level in (0, 5)]
    assert errors[1] < 5e-4 < errors[0]
    assert Smoothed(f, radius, rule(2, 5)).value(x) == pytest.approx(f(x + cube).mean(), abs=1e-3)


def test_the_smoothed_gradient_in_one_and_in_many_unknowns():
    assert Smoothed(rows_of("|x|"), 1, rule(1, 0)).gradient(np.array([0.25])) == pytest.approx([0.25])
    # The mean of max(u, v) is that of (u + v)/2 + |u − v|/2, and u − v has a triangular density.
    x = np.array([0.5, 0, 0.3, 2])
    slope = 0.5 + (0.5 - 0.5**2 / 4) / 2
    found = Smoothed(rows_of("max(a, b) + |c| + d^2"), 1, rule(4, 9)).gradient(x)
    assert found == pytest.approx([slope, 1 - slope, 0.3, 4], abs=2e-3)


def test_a_stochastic_gradient_is_that_of_the_mean_on_average():
    text, start = "max(x + 2y, -x)", [0.2, -0.1]
    experiment = {"minimize": text, "start": start, "method": "stochastic-smoothing", "options": {"radius": 1}}
    estimates = [
        run_experiment(experiment | {"seed": seed, "max_steps": 1}).steps[0].hull.nearest for seed in range(400)
    ]
    gradient = Smoothed(rows_of(text), 1, rule(2, 5)).gradient(np.array(start))
    assert np.mean(estimates, axis=0) == pytest.approx(gradient, abs=0.09)


@pytest.mark.parametrize(
    "text",
    [
        "3 + 2max(x, y^2, |x y|) - min(x, 2y)/4",
        "-2min(x, -|y|) + exp(|x - y|) - atan(min(x, y))",
        "max(0, x)^2 + |y|^3 + |x|",
        "max_over(exp(t)|t^2 - x - y t|, t, -1, 2) + |x|",
        "max_over(max(x t, y - t^2), t, 0, 1)",
    ],
)
def test_the_pieces_read_from_a_formula_have_f_as_their_maximum(text):
    problem = build_problem({"minimize": text})
    pieces, f = Pieces(problem.objective, Oracle(problem, 60)), problem.objective
    for x in np.random.default_rng(0).uniform(-2, 2, (12, 2)):
        models = pieces.at(x)
        assert models.values.max() == pytest.approx(f.value(x), abs=1e-12)
        assert models.gradients[models.values.argmax()] == pytest.approx(f.subgradient(x), abs=1e-6)
