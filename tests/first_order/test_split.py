"""The split of a formula, and the prox of its simple part."""

import numpy as np
import pytest

import minorant
from solvers.driver import run_experiment
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.proximal import prox_of_sum
from solvers.numerics.split import split_of
from solvers.problems import build_problem

ARRAYS = {"constants": {"A": "randn(6, 3)", "b": "randn(6)", "w": "rand(3)", "lam": 2}}
SPLITS = [
    ({"minimize": "(x^2 + 10y^2)/2 + 2(|x| + |y - 1|)"}, "2|x| + 2|y − 1|"),
    ({"maximize": "-x^2 - 3|2x - 1| - |x + 1|"}, "3|2x − 1| + |x + 1|"),
    ({"minimize": "max(x, 0) + (x - 1)^2"}, "0.5|x|"),
    ({"minimize": "max(0, 1 - x y)^2 + 2sqrt(x^2 + y^2) + |x|"}, "2·sqrt(x² + y²) + |x|"),
    ({"minimize": "x^2 + max(|x|, |y|)", "box": [[0.5, 2], [-2, 2]]}, "max(|x|, |y|)"),
    ({"minimize": "norm(A x - b)^2/2 + lam norm(x, 1)"} | ARRAYS, "2‖x‖₁"),
    (
        {"minimize": "sum(exp(A x)) + w'abs(x) + norm(x)", "subject_to": ["sum(x) = 1", "x >= 0"]} | ARRAYS,
        "wᵀ|x| + ‖x‖",
    ),
    ({"minimize": "norm(A x)^2 + mean(w .* abs(x - 1) + x^2)"} | ARRAYS, "0.3333·sum(w·|x − 1|)"),
]


@pytest.mark.parametrize(("experiment", "simple"), SPLITS)
def test_the_parts_add_up_and_no_feasible_point_beats_the_prox(experiment, simple):
    problem, random = build_problem(experiment), np.random.default_rng(0)
    split, project = split_of(problem.objective), FeasibleSet(problem).project
    assert split.texts(problem)[1] == simple
    for v in 2 * random.normal(size=(4, problem.size)):
        assert split.smooth.value(v) + split.simple(v) == pytest.approx(problem.objective.value(v))
        x = prox_of_sum(split.pieces, project, v, 0.4)
        others = [project(x + move) for move in 1e-3 * random.normal(size=(20, problem.size))]
        least, *rest = (split.simple(y) + (y - v) @ (y - v) / 0.8 for y in [x, *others])
        assert problem.is_feasible(x) and least <= min(rest) + 1e-12


@pytest.mark.parametrize("method", ["proximal-gradient", "admm"])
@pytest.mark.parametrize(
    ("experiment", "term"),
    [
        ({"minimize": "x^2 + |x - y|"}, "|x − y|"),
        ({"minimize": "x^2 - |x|"}, "−|x|"),
        ({"minimize": "norm(A x - b, 1)"} | ARRAYS, "‖Ax − b‖₁"),
    ],
)
def test_a_kink_that_is_not_simple_is_named(experiment, term, method):
    with pytest.raises(minorant.InputError) as caught:
        minorant.run(experiment | {"method": method})
    assert f"no split into a smooth and a simple part: the term {term} has" in str(caught.value)


@pytest.mark.parametrize("method", ["proximal-gradient", "admm", "proximal-point"])
@pytest.mark.parametrize(("factor", "unit"), [(1, 1), (1e-9, 1), (1e6, 1e4), (1, 1e-5)])
def test_zeros_are_exact_in_any_units(method, factor, unit):
    text = f"{factor}((x/{unit} - 2)^2 + (x/{unit} + 3y/{unit} - 2.5)^2/2 + 2|x/{unit}| + 4|y/{unit}|)"
    found = run_experiment({"minimize": text, "start": [-unit, 2 * unit], "method": method}).summary()
    assert found["status"] == "converged"
    assert (found["x"][0] / unit, found["x"][1]) == (pytest.approx(1.5, abs=1e-3), 0)


@pytest.mark.parametrize("method", ["proximal-gradient", "admm", "proximal-point", "nesterov", "heavy-ball"])
def test_a_function_with_no_minimum_is_not_called_converged(method):
    found = run_experiment({"minimize": "x - y^2/9", "method": method, "max_steps": 40}).summary()
    assert found["status"] == "diverged"
