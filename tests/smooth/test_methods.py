"""The mathematics of the three methods: Wolfe's conditions, conjugacy, the secant equation, and honest endings."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.methods.smooth.bfgs import restricted
from solvers.methods.smooth.parts.betas import RULES, Iteration
from solvers.methods.smooth.parts.line_search import Outcome
from solvers.methods.smooth.parts.steps import Restart
from solvers.problems.published.smooth import PROBLEMS

NAMES = ("gradient-descent", "conjugate-gradient", "bfgs")
ROSENBROCK = {"minimize": "100(y - x^2)^2 + (1 - x)^2", "start": [-1.2, 1]}
each_method = pytest.mark.parametrize("method", NAMES)
each_rule = pytest.mark.parametrize("beta", RULES)
seeds = given(st.integers(0, 10**6))
quickly = settings(max_examples=12, deadline=None, derandomize=True, database=None)


def run(experiment, method, **options):
    return run_experiment({**experiment, "method": method, "options": options})


def random_quadratic(random, size):
    factor, target = random.normal(size=(size + 2, size)).round(2), random.normal(size=size + 2).round(2)
    rows = (" + ".join(f"({a})*x{j}" for j, a in enumerate(row)) for row in factor)
    return " + ".join(f"({row} - ({b}))^2" for row, b in zip(rows, target, strict=True)), factor, target


@each_method
@pytest.mark.parametrize("wolfe", ["strong", "weak"])
def test_every_step_meets_the_conditions_asked_for(method, wolfe):
    result = run(ROSENBROCK | {"max_steps": 25}, method, decrease=0.2, curvature=0.4, wolfe=wolfe)
    f = result.problem.objective
    assert len(result.steps) > 15
    for here, there in pairwise(step.x for step in result.steps):
        before, after = (f.subgradient(x) @ (there - here) for x in (here, there))
        assert f.value(there) <= f.value(here) + 0.2 * before < f.value(here)
        assert 0.4 * before <= after <= (-0.4 * before if wolfe == "strong" else np.inf)


@each_method
def test_the_counts_are_the_trials(method):
    result = run(ROSENBROCK | {"max_steps": 10}, method)
    asked = 1 + sum(len(step.search.trials) for step in result.steps)
    assert result.evaluations == {"value": asked, "gradient": asked, "hessian": 0}


def test_gradient_descent_attains_its_worst_rate():
    result = run({"minimize": "x^2 + 9y^2", "start": [9, 1], "max_steps": 10}, "gradient-descent", curvature=1e-3)
    values = np.array([step.value for step in result.steps])
    assert values[1:] / values[:-1] == pytest.approx(((9 - 1) / (9 + 1)) ** 2)


@each_rule
def test_every_rule_ends_a_quadratic_in_n_conjugate_steps(beta):
    formula, factor, target = random_quadratic(np.random.default_rng(1), 5)
    result = run({"minimize": formula}, "conjugate-gradient", beta=beta, curvature=1e-6, decrease=1e-7)
    assert len(result.steps) == 6
    assert result.steps[-1].x == pytest.approx(np.linalg.lstsq(factor, target)[0])
    images = np.array([factor @ step.direction.d for step in result.steps[:-1]])
    images /= np.linalg.norm(images, axis=1, keepdims=True)
    assert images @ images.T == pytest.approx(np.eye(5), abs=1e-7)


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        # g = (2, 0) and d = (−3, 1), so ‖g‖² = 4 and g·d = −6; σ = 1/2, so hdy's floor is −DY/3.
        ((1, 2), [5 / 4, 1, 5 / 6, 3 / 4, 3 / 5, 1 / 2, 3 / 4, 3 / 4, 1 / 2, 3 / 4, 3 / 5, 3 / 5]),
        ((-1, 1), [1 / 2, 1 / 5, 1 / 3, 1, 2 / 5, 2 / 3, 1 / 2, 1 / 2, 1 / 3, 1 / 2, 1 / 5, 1 / 5]),
        ((0.5, 0), [1 / 16, 1 / 18, 1 / 24, -3 / 16, -1 / 6, -1 / 8, 1 / 16, 0, 0, -1 / 16, -1 / 54, 0]),
    ],
)
def test_the_rules_on_worked_examples(new, expected):
    turn = Iteration(np.array([2.0, 0]), np.array(new, float), np.array([-3.0, 1]), np.array([-1.5, 0.5]), 0.5)
    names = ["fr", "dy", "cd", "prp", "hs", "ls", "ts", "hus", "ls-cd", "gn", "hdy", "hdyz"]
    assert [RULES[name].beta(turn) for name in names] == pytest.approx(expected)


def test_the_blends_are_andreis_equations_7_11_and_13():
    random, inside = np.random.default_rng(0), 0
    for g, new, s in random.normal(size=(200, 3, 4)):
        y = new - g
        below = (y @ new) * (y @ s) - (new @ new) * (g @ g)
        thetas = {
            "ccomb": ((y @ new) * (y @ s) - (y @ new) * (g @ g)) / below,
            "ndomb": ((y @ new - s @ new) * (g @ g) - (new @ y) * (y @ s)) / -below,
        }
        for name, theta in thetas.items():
            inside += 0 < theta < 1
            beta = np.interp(theta, [0, 1], [(new @ y) / (g @ g), (new @ new) / (y @ s)])
            assert RULES[name].beta(Iteration(g, new, 3 * s, s, 0.9)) == pytest.approx(beta)
    assert inside > 50


@each_rule
def test_a_direction_is_the_sum_of_its_parts_unless_powell_restarts(beta):
    result = run(ROSENBROCK, "conjugate-gradient", beta=beta)
    assert result.ending.status == "converged" and result.steps[-1].value < 1e-10
    for last, step in pairwise(result.steps[:-1]):
        g, direction = step.point.g, step.direction
        assert isinstance(direction, Restart) == (abs(g @ last.point.g) >= 0.2 * (g @ g))
        remembered = step.x - last.x if beta in ("ccomb", "ndomb") else last.direction.d
        assert direction.d == pytest.approx(-g + step.report().get("beta", 0) * remembered)


@quickly
@seeds
def test_the_update_meets_the_secant_equation_and_stays_positive_definite(seed):
    random = np.random.default_rng(seed)
    steps = run(ROSENBROCK | {"start": random.normal(size=2).tolist(), "max_steps": 8}, "bfgs").steps
    assert len(steps) > 3
    for last, step in pairwise(step for step in steps if step.search):
        assert step.direction.corner @ (step.point.g - last.point.g) == pytest.approx(step.x - last.x)
        assert np.linalg.eigvalsh(step.direction.corner).min() > 0
    factor = random.normal(size=(6, 4))
    inverse = factor.T @ factor
    held = np.array([True, False, True, False])
    free = np.ix_(~held, ~held)
    assert restricted(inverse, held)[free] == pytest.approx(np.linalg.inv(np.linalg.inv(inverse)[free]))


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.name)
@pytest.mark.parametrize("method", ["bfgs", "conjugate-gradient"])
def test_published_optima(problem, method):
    result = run(problem.experiment, method).summary()
    assert result["status"] == "converged"
    assert result["value"] == pytest.approx(problem.optimum, abs=1e-8)


@each_method
@quickly
@seeds
def test_in_a_box_it_agrees_with_scipy(method, seed):
    formula, factor, target = random_quadratic(np.random.default_rng(seed), 4)
    box = [[-0.3, 0.2]] * 4
    result = run({"minimize": formula, "box": box}, method)
    reference = minimize(lambda x: np.sum((factor @ x - target) ** 2), np.zeros(4), bounds=box, tol=1e-14)
    assert result.ending.status == "converged"
    assert all(result.problem.box.holds(step.x) for step in result.steps)
    assert result.steps[-1].value == pytest.approx(reference.fun, abs=1e-8)


@each_method
@pytest.mark.parametrize(
    ("experiment", "x"),
    [
        ({"maximize": "3 - (x - 2)^2 - (y + x)^2"}, [2, -2]),
        ({"minimize": "f(x) = 5"}, [1]),
        ({"minimize": "x log(x)", "start": [5]}, [1 / np.e]),
        ({"minimize": "1e12 + (x - 3)^2 + 5(y - x)^2"}, [3, 3]),
        ({"minimize": "(x - 1e20)^2", "start": [3e20]}, [1e20]),
        ({"minimize": "1e30(x^2 - 2)^2"}, [2**0.5]),
        ({"minimize": "1e8((x - 1e6)^2 + exp(y) - 2y + x - 1e6)", "start": [1e6 + 3, 2]}, [1e6 - 0.5, np.log(2)]),
        ({"minimize": "1e-8(cosh(x - 0.3) + (y + 1000 - x)^2)", "start": [1, -998]}, [0.3, -999.7]),
        ({"minimize": "cosh(x - 1)", "start": [400]}, [1]),
        ({"minimize": "x + y - z", "box": [[0, 1]] * 3}, [0, 0, 1]),
    ],
)
def test_awkward_problems(method, experiment, x):
    result = run(experiment, method)
    assert result.ending.status == "converged"
    assert result.steps[-1].x == pytest.approx(x, rel=1e-5)


@each_method
@pytest.mark.parametrize(
    ("experiment", "status", "words"),
    [
        ({"minimize": "x"}, "diverged", "no minimum"),
        ({"maximize": "exp(x) + y^2"}, "diverged", "no maximum"),
        ({"minimize": "1/x", "start": [-0.7]}, "diverged", "pole"),
        ({"minimize": "sqrt(x)"}, "undefined", "no finite value"),
        ({"minimize": "1/x", "start": [0]}, "undefined", "no value"),
        ({"minimize": "|x - 0.3| + x^2/9"}, "stalled", "kink"),
    ],
)
def test_a_failure_names_its_cause(method, experiment, status, words):
    ending = run(experiment, method).ending
    assert (ending.status, words in ending.message) == (status, True), ending


def test_a_search_that_ends_on_a_bound_says_so():
    first = run({"minimize": "x", "box": [[0, 10]]}, "bfgs")
    assert first.steps[0].search.outcome is Outcome.BOUND
    assert "ends at the box" in first.to_dict()["steps"][0]["caption"]


def test_conditions_that_cannot_both_hold_are_refused():
    with pytest.raises(InputError, match="must be below curvature"):
        run(ROSENBROCK, "bfgs", decrease=0.4, curvature=0.2)
