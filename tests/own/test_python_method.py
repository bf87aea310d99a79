"""A Python method is run, raced, swept and profiled with fair counts, and judged by the check."""

import io
import sys
import traceback

import numpy as np
import pytest
from scipy.optimize import minimize, root

import minorant
from minorant import progress

BOWL = {"minimize": "(x^2 + 10y^2)/2", "start": [4, 1]}


def descent(problem, step=0.1, steps=200):
    x = problem.start
    for _ in range(steps):
        yield x
        x -= step * problem.subgradient(x)


def scipy_bfgs(problem):
    return minimize(problem.value, problem.start, jac=problem.subgradient)


def test_a_generators_points_are_its_steps():
    run = minorant.run(BOWL | {"method": descent, "options": {"steps": 3}})
    result = run.to_dict()
    np.testing.assert_allclose([step["x"] for step in result["steps"]], [[4, 1], [3.6, 0], [3.24, 0]])
    assert (result["method"], result["status"]) == ("descent", "stalled")
    assert result["evaluations"] == {"value": 0, "gradient": 3, "hessian": 0}
    assert "descent" in run.to_html() and "descent" in run.to_text() and run.to_figure().data


@pytest.mark.parametrize("name", ["Nelder-Mead", "BFGS", "L-BFGS-B", "Powell", "SLSQP"])
def test_scipy_is_counted_as_it_counts_itself(name):
    found = []
    result = minorant.run(BOWL | {"method": lambda p: found.append(minimize(p.value, p.start, method=name))}).to_dict()
    assert len(found) == 1
    assert result["evaluations"]["value"] == found[0].nfev
    assert result["status"] == "converged"


def test_it_is_told_the_box_and_the_constraints_and_can_solve_equations():
    def slsqp(p):
        return minimize(p.value, p.start, bounds=p.box, constraints=p.constraints)

    limits = {"maximize": "-x^2 - y^2", "subject_to": ["x + y >= 1"], "box": [[0.75, 2], [-2, 2]], "method": slsqp}
    assert minorant.run(limits).to_dict()["x"] == pytest.approx([0.75, 0.25], abs=1e-5)
    hybrid = {"solve": ["x^2 = 2"], "method": lambda p: root(p.value, p.start, jac=p.jacobian)}
    assert minorant.run(hybrid).to_dict()["status"] == "converged"


def test_a_success_that_scipy_claims_is_checked():
    saddle = {"minimize": "x^2 - y^2 + y^4", "start": [1, 0], "method": scipy_bfgs}
    assert minorant.run(saddle).to_dict()["status"] == "stalled"


def test_the_budget_stops_a_method_that_never_ends_and_catches_everything():
    def stubborn(problem):
        while True:
            try:
                problem.value(problem.random.normal(size=2))
            except Exception:
                continue

    result = minorant.run(BOWL | {"method": stubborn, "max_steps": 7}).to_dict()
    assert (result["status"], len(result["steps"]), result["evaluations"]["value"]) == ("budget", 7, 7)


def test_its_exception_reaches_the_user():
    def broken(problem):
        yield problem.start
        np.linalg.inv(np.zeros((2, 2)))

    with pytest.raises(np.linalg.LinAlgError) as caught:
        minorant.compare(BOWL, ["bfgs", broken])
    assert "broken" in [frame.name for frame in traceback.extract_tb(caught.value.__traceback__)]


@pytest.mark.parametrize(
    ("method", "reason"),
    [(lambda p: None, "gave no point"), (lambda p: iter([[1, 2, 3]]), "must be 2 numbers"), (lambda: 0, "an argument")],
)
def test_a_mistake_is_named(method, reason):
    with pytest.raises(minorant.InputError, match=reason):
        minorant.run(BOWL | {"method": method})


def test_it_races_under_its_own_name_even_if_that_is_one_of_ours():
    def bfgs(problem):
        return scipy_bfgs(problem)

    race = minorant.compare(BOWL, ["bfgs", bfgs, descent, {"method": descent, "options": {"step": 0.15}}])
    table = race.to_dict()["table"]
    assert [row["name"] for row in table] == ["bfgs (1)", "bfgs (2)", "descent, step 0.1", "descent, step 0.15"]
    assert [row["status"] for row in table] == ["converged"] * 4
    assert table[2]["calls"] == 200
    assert race.to_html(clock="calls", layout="side-by-side") and race.to_figure().data
    assert race._race.runs[1].calls[:3] == [1, 2, 3]


def test_a_sweep_finds_where_the_step_is_too_long():
    sweep = minorant.sweep(BOWL | {"method": descent}, "step", np.array([0.001, 0.15, 0.9]))
    assert [(row["setting"], row["status"]) for row in sweep.to_dict()["table"]] == [
        (0.001, "stalled"),
        (0.15, "converged"),
        (0.9, "diverged"),
    ]
    assert sweep.to_html() and sweep.to_figure().data


def test_a_sweep_over_a_rules_constant_and_over_starts():
    rule = BOWL | {"method": "update-rule", "options": {"update": "x = x - t g(x)"}, "constants": {"t": 0.1}}
    assert [row["status"] for row in minorant.sweep(rule, "t", [0.15, 0.5]).to_dict()["table"]] == [
        "converged",
        "diverged",
    ]
    wells = minorant.sweep({"minimize": lambda x: (x[0] ** 2 - 1) ** 2, "start": [1.2], "method": scipy_bfgs})
    assert {round(row["x"][0]) for row in wells.to_dict()["table"] if row["status"] == "converged"} == {-1, 1}
    assert wells.to_html()


def test_a_profile_counts_calls_until_the_goal():
    suite = [
        BOWL | {"optimum": 0},
        {"minimize": lambda x: x[0] ** 2, "gradient": lambda x: 2 * x, "start": [1], "optimum": 0},
    ]
    study = minorant.profile(suite, [descent, scipy_bfgs, "bfgs"], accuracy=1e-4, max_seconds=60)
    table = study.to_dict()["table"]
    assert all(row["solved"] for row in table)
    assert table[3]["calls"] == np.ceil(np.log(1e-2) / np.log(0.8))
    assert study.to_html() and study.to_figure().data
    with pytest.raises(minorant.InputError, match="Did you mean 'convex'"):
        minorant.profile("convx", [descent])


@pytest.mark.parametrize("is_terminal", [True, False])
def test_long_work_shows_progress_to_a_person_only(monkeypatch, is_terminal):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    minorant.sweep(BOWL | {"method": descent}, "step", [0.1, 0.15])
    assert ("run 1 of 2: descent, step 1" in stream.getvalue()) == is_terminal
