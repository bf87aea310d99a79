"""The lasso's path, and fits with a penalty or the logistic loss, against SciPy's solvers."""

import numpy as np
import pytest
from scipy.optimize import minimize

import minorant
from pages.state.draft import Draft
from pages.state.tables import use_norm, use_penalty, write_penalty
from solvers.driver import run_experiment
from solvers.problems.tables.sets import SETS

PATH = {"minimize": "norm(A x - b)^2/2 + t norm(x, 1)", "method": "lasso-path"}


def lasso(loss, weights):
    """The least value of loss(x) + weights·|x|."""
    size = len(weights)

    def f(parts):
        value, slope = loss(parts[:size] - parts[size:])
        return value + np.tile(weights, 2) @ parts, np.append(weights + slope, weights - slope)

    options = {"ftol": 0, "gtol": 1e-11, "maxcor": 30}
    return minimize(f, np.zeros(2 * size), jac=True, bounds=[(0, None)] * 2 * size, options=options).fun


def squares(matrix, b, factor=0.5):
    return lambda x: (factor * (r := matrix @ x - b) @ r, 2 * factor * r @ matrix)


@pytest.mark.parametrize(("rows", "size", "ends"), [(12, 5, (30, 0)), (6, 10, (0.05, 20)), (9, 4, (0, 25))])
@pytest.mark.parametrize("has_twins", [False, True])
def test_the_path_is_optimal_at_each_knot_and_between(rows, size, ends, has_twins):
    random = np.random.default_rng(size)
    matrix, b = random.normal(size=(rows, size)) + random.normal(size=(rows, 1)), 3 * random.normal(size=rows)
    matrix[:, 1] = matrix[:, 1 - has_twins]
    vary = {"name": "t", "from": ends[0], "to": ends[1]}
    found = minorant.run(PATH | {"constants": {"A": matrix, "b": b}, "vary": vary}).to_dict()
    assert found["status"] == "converged" and len(found["special_points"]) == len(found["steps"]) - 2 >= 2
    knots = np.array([[step["t"], *step["x"]] for step in found["steps"]])
    for t, *x in [*knots, *(knots[1:] + knots[:-1]) / 2]:
        value = squares(matrix, b)(np.array(x))[0] + t * abs(np.array(x)).sum()
        assert value == pytest.approx(lasso(squares(matrix, b), np.full(size, t)), abs=1e-6)


@pytest.mark.parametrize(
    "text", ["exp(x) + t|x|", "t x^2 + |x|", "x^2 + |x - t|", "x^2 + t^2|x|", "-x^2 + t|x|", "x^2 + (t - 1)|x|"]
)
def test_a_path_that_is_not_straight_is_declined(text):
    with pytest.raises(minorant.InputError, match="parametric-optimum can take it"):
        minorant.run({"minimize": text, "vary": {"name": "t", "from": 0, "to": 2}, "method": "lasso-path"})


def test_an_unknown_with_no_size_passes_0_without_a_knot():
    experiment = {"minimize": "(x - 3)^2 + (y - x + 2)^2 + t|x|", "vary": {"name": "t", "from": 8, "to": 0}}
    found = minorant.run(experiment | {"method": "lasso-path"}).to_dict()
    assert [point["t"] for point in found["special_points"]] == pytest.approx([6])
    assert found["x"] == pytest.approx([3, 1])


def table(norm):
    random = np.random.default_rng(1)
    design = np.column_stack([np.ones(40), random.normal(size=(40, 3))])
    y = design @ [0.5, 2, 0, -1] + random.normal(size=40)
    data = dict(zip("uvw", design.T[1:].tolist(), strict=True)) | {"y": (y if norm == "l2" else 1.0 * (y > 0)).tolist()}
    sides = np.sign(y)

    def logistic(x):
        return np.logaddexp(0, -(m := sides * (design @ x))).sum(), -(sides / (1 + np.exp(m))) @ design

    loss = squares(design, y, 1) if norm == "l2" else logistic
    return {"fit": "a + b*u + c*v + d*w", "data": data, "norm": norm}, loss


@pytest.mark.parametrize("method", [None, "proximal-gradient", "admm", "level", "r-algorithm"])
@pytest.mark.parametrize(("norm", "weight"), [("l2", 25), ("logistic", 3)])
def test_a_penalised_fit_reaches_the_least_value(norm, weight, method):
    experiment, loss = table(norm)
    experiment |= {"penalty": "k*(|b| + |c| + |d|)", "constants": {"k": weight}, "method": method}
    found = run_experiment(experiment | ({"box": [[-4, 4]] * 4} if method == "level" else {})).summary()
    least = lasso(loss, weight * np.array([0, 1, 1, 1]))
    assert (found["status"], found["value"]) == ("converged", pytest.approx(least, abs=1e-4))
    assert "standard_errors" not in found
    if method == "level":
        assert found["bound_kind"] == "proved" and found["bound"] <= least + 1e-12
    elif method != "r-algorithm":
        assert found["x"][2] == 0


def test_a_lasso_on_calendar_years_takes_one_step_and_lies_on_its_path():
    years = np.arange(1990.0, 2020)
    data = {"t": years.tolist(), "u": np.cos(years).tolist(), "y": (0.3 * years + np.sin(7 * years)).tolist()}
    run = minorant.run({"fit": "a + b*t + c*u", "data": data, "penalty": "20|b| + 20|c|"})
    centred = np.column_stack([np.ones(30), years - 2005, np.cos(years)])
    least = lasso(squares(centred, np.array(data["y"]), 1), np.array([0, 20, 20]))
    assert run.to_dict()["steps"][1]["value"] == pytest.approx(least, rel=1e-6)
    lines = next(layer for panel in run._scene.panels for layer in panel.layers if "each weight" in layer.name)
    assert [np.interp(20, *mark.points.T) for mark in lines.marks] == pytest.approx(run.to_dict()["x"][1:], abs=1e-6)


def test_classes_that_a_line_parts_have_no_logistic_fit_without_a_penalty():
    experiment = {"fit": "a + b*x", "data": {"x": [1, 2, 3, 4], "y": ["no", "no", "yes", "yes"]}, "norm": "logistic"}
    assert "no minimum" in minorant.run(experiment).to_dict()["message"]
    assert minorant.run(experiment | {"penalty": "b^2/10"}).to_dict()["status"] == "converged"


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"penalty": "k|b|"}, "'k', which is no parameter"),
        ({"penalty": "|u|"}, "column of the data"),
        ({"penalty": "|b|", "method": "levenberg-marquardt"}, "proximal-newton can take it"),
        ({"penalty": "|b|", "method": "sequential-lp", "norm": "l1"}, "takes no penalty"),
    ],
)
def test_a_penalty_is_never_ignored(more, cause):
    with pytest.raises(minorant.InputError, match=cause):
        minorant.run(table("l2")[0] | more)


def test_the_page_writes_a_lasso_with_a_slider_and_follows_it_with_a_method():
    draft = Draft({})
    draft.open(SETS["stackloss"].fit | {"method": "levenberg-marquardt"})
    write_penalty(draft, "Lasso")
    assert draft.experiment["penalty"] == "λ*(|b| + |c| + |d|)" and list(draft.constants) == ["lambda"]
    assert run_experiment(draft.checked()).summary()["method"] == "proximal-newton"
    use_norm(draft, "l1")
    assert draft.experiment["method"] == "proximal-bundle"
    use_penalty(draft, "")
    assert draft.experiment["method"] == "sequential-lp" and not draft.constants


def houses():
    random = np.random.default_rng(3)
    area, age = random.uniform(40, 200, 40).round(), random.uniform(0, 80, 40).round()
    sold = 1.0 * (random.logistic(120, 30, 40) < area)
    return {"fit": "a + b*area + c*age", "data": {"area": area, "age": age, "y": sold}, "norm": "logistic"}


@pytest.mark.parametrize("start", [None, [1, 1, 1], [-1e4, 1e3, 1e3]])
def test_a_logistic_fit_of_raw_columns_is_found_from_any_start(start):
    experiment = houses()
    found, data = run_experiment(experiment | {"start": start}).summary(), experiment["data"]
    design = np.column_stack([np.ones(40), data["area"], data["age"]])
    assert found["status"] == "converged"
    assert design.T @ (1 / (1 + np.exp(-design @ found["x"])) - data["y"]) == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(
    ("x", "y", "status"),
    [
        ([1, 2, 2, 4], [0, 0, 1, 1], "diverged"),
        ([0, 0, 0, 1e6, 1e6], [0, 1, 0, 1, 1], "diverged"),
        ([1, 2, 3, 4, 500], [0, 1, 0, 1, 1], "converged"),
    ],
)
def test_classes_that_meet_only_on_the_boundary_have_no_logistic_fit(x, y, status):
    assert run_experiment({"fit": "a + b*x", "data": {"x": x, "y": y}, "norm": "logistic"}).ending.status == status


@pytest.mark.parametrize("norm", ["l2", "logistic"])
@pytest.mark.parametrize(
    ("method", "options"),
    [("proximal-gradient", {}), ("nesterov", {}), ("subgradient", {}), ("gradient-descent", {"step": 0.005})],
)
def test_a_fit_has_the_guarantee_on_its_chart_and_keeps_below_it(norm, method, options):
    run = minorant.run(table(norm)[0] | {"method": method, "options": options, "max_steps": 12})
    chart = next(panel for panel in run._scene.panels if panel.title == "Log–log")
    promised, best = (
        dict(np.vstack([mark.points for mark in layer.marks]).tolist())
        for name in ("guarantee", "best so far")
        for layer in chart.layers
        if layer.name.startswith(name)
    )
    shared = promised.keys() & best.keys()
    assert len(shared) > 5 and all(best[k] <= promised[k] for k in shared)
