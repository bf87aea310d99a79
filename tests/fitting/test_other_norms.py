"""Fits in the 1-norm and the maximum norm, and separation: against one plain linear program, and known answers."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import eye, hstack, vstack

from plots.fitting.outlier import influence
from solvers.driver import run_experiment
from solvers.methods.fitting.family import FITTING
from solvers.problems.published.nist import nist_experiment
from solvers.problems.regression.guests import GUESTS, GUESTS_THAT_SPLIT
from solvers.problems.tables.sets import SETS

LINE = SETS["anscombe"].fit


def summary(experiment, **keys):
    return run_experiment(experiment | keys).summary()


def least_misfit(terms, y, norm):
    if norm == "hinge":
        costs = 1 / np.where(y > 0, np.sum(y > 0), np.sum(y < 0))
        rows, limits = hstack([-y[:, None] * terms, -eye(len(y))]), -np.ones(len(y))
    else:
        slack = eye(len(y)) if norm == "l1" else eye(len(y)) @ eye(1).tocsr()[[0] * len(y)]
        costs = np.ones(slack.shape[1])
        rows, limits = vstack([hstack([terms, -slack]), hstack([-terms, -slack])]), np.concatenate([y, -y])
    bounds = [(None, None)] * terms.shape[1] + [(0, None)] * len(costs)
    return linprog(np.concatenate([np.zeros(terms.shape[1]), costs]), rows, limits, bounds=bounds).fun


@pytest.mark.parametrize("norm", ["l1", "max", "hinge"])
@pytest.mark.parametrize("rows", [30, 900])
def test_a_linear_model_is_fitted_exactly_whether_or_not_rows_are_grouped(norm, rows):
    random = np.random.default_rng(rows)
    u, v = random.normal(size=(2, rows)) * [[1e4], [1e-3]]
    y = 2 + u / 1e4 - 500 * v + random.standard_t(2, rows)
    y = np.sign(y - 2) if norm == "hinge" else y
    result = summary({"fit": "a + b*u + c*v", "data": {"u": u, "v": v, "y": y}, "norm": norm})
    assert (result["method"], result["status"]) == ("sequential-lp", "converged")
    assert result["value"] == pytest.approx(least_misfit(np.column_stack([1 + 0 * u, u, v]), y, norm), rel=1e-7)


@pytest.mark.parametrize(("norm", "expected"), [("l1", 2), ("l2", 4), ("max", 6)])
def test_a_constant_is_the_median_the_mean_or_the_midrange(norm, expected):
    assert summary({"fit": "a", "data": {"y": [1, 1, 2, 5, 11]}, "norm": norm})["x"] == pytest.approx([expected])


def test_the_stack_loss_data_has_its_well_known_fit_in_the_1_norm():
    assert summary(SETS["stackloss"].fit, norm="l1")["x"] == pytest.approx([-39.69, 0.832, 0.574, -0.061], abs=1e-3)


@pytest.mark.parametrize("name", ["Misra1a", "Rat42", "Eckerle4", "Thurber"])
@pytest.mark.parametrize("norm", ["l1", "max"])
def test_a_nonlinear_fit_falls_within_its_regions_to_where_its_tangent_is_best(name, norm):
    result = run_experiment(nist_experiment(name, "near") | {"norm": norm})
    for step, following in pairwise(result.steps):
        assert np.all(abs(step.trial.x - step.x) <= step.half_widths * (1 + 1e-6))
        assert following.value < step.value if step.trial.accepted else following.value == step.value
    misfit, (x, value) = result.problem.objective, (result.steps[-1].x, result.steps[-1].value)
    slopes, errors = misfit.model.jacobian(x, misfit.inputs), misfit.targets - misfit.fitted(x)
    assert result.ending.status == "converged"
    assert least_misfit(slopes / abs(slopes).max(axis=0), errors / value, norm) == pytest.approx(1, abs=1e-5)


def test_a_box_is_kept_to():
    result = summary(LINE, norm="max", box=[[0, 10], [-1, 0.1]])
    assert result["x"] == pytest.approx([*summary(LINE, norm="max", constants={"b": 0.1}, start=[0])["x"], 0.1])


@pytest.mark.parametrize("method", [name for name in FITTING.guests if name != "lasso-path"])  # it takes no box
def test_every_guest_nears_the_best_fit(method):
    norm, steps = ("l2", 1000) if method in (*GUESTS_THAT_SPLIT, "sqp", "newton") else ("max", 150)
    limit = ["b <= 1"] if method == "sqp" else None  # it takes only a fit with constraints
    result = summary(LINE, norm=norm, method=method, box=[[0, 10], [-1, 1]], subject_to=limit, max_steps=steps)
    best = summary(LINE, norm=norm)["value"]
    assert best - 1e-9 <= result["value"] <= best * (1.01 if result["status"] == "converged" else 1.5)
    assert result["bound"] is None or (result["bound"] <= best + 1e-9 and result["bound_kind"] == "proved")


@pytest.mark.parametrize("method", GUESTS)
def test_these_guests_take_a_long_table_and_a_model_that_is_not_convex(method):
    t = np.linspace(0, 1, 700)
    experiment = {"fit": "sin(w*t)", "data": {"t": t, "y": np.sin(3 * t)}, "box": [[0, 20]], "start": [4]}
    result = summary(experiment, norm="l1", method=method, max_steps=6)
    assert result["evaluations"]["value"] > 1
    assert result["bound_kind"] != "proved"


def test_classes_may_be_words():
    data = {"x": [1, 2, 3, 4, 5], "kind": ["short", "short", None, "tall", "tall"]}
    result = summary({"fit": "a + b*x", "data": data, "norm": "hinge"})
    a, b = result["x"]
    assert result["value"] == pytest.approx(0, abs=1e-12)
    assert a + 2 * b < -0.999 and a + 4 * b > 0.999


def test_an_outlier_leaves_the_1_norm_be_and_drags_the_maximum_norm_half_way():
    problem = run_experiment(LINE).problem
    row, with_it, without_it = influence(problem, problem.start)
    pulls = {norm: problem.objective.fitted(with_it[norm] - without_it[norm])[row] for norm in with_it}
    error, leverage = 12.74 - problem.objective.fitted(without_it["l2"])[row], 1 / 11 + (13 - 9) ** 2 / 110
    assert problem.objective.targets[row] == 12.74
    assert pulls == pytest.approx({"l1": 0, "l2": leverage * error, "max": error / 2}, abs=0.02)
