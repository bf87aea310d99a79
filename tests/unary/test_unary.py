"""Unary optimisation: the authors' table, each criterion at every step, and the answers against SciPy."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import least_squares

from plots.pictures import scene_of
from solvers.common.errors import InputError
from solvers.common.records import Status
from solvers.driver import run_experiment
from solvers.methods.unary.examples import EXAMPLES, SOFT, STACK
from solvers.methods.unary.parts.costs import best_cycle, conjugate_gradient_cost, newton_cost

METHODS = [
    *(("goldfarb-wang", {"criterion": each}) for each in ("gradient", "history", "power")),
    *(("chen-deng-zhang", {"criterion": each}) for each in ("gradient", "history")),
    ("deng-wang-zhang", {}),
    ("deng-wang-zhang", {"p": 4.5, "most_updates": 5}),
]
LOSSES = {"soft_l1": SOFT, "huber": "if(|r| < 1, r^2/2, |r| - 1/2)", "cauchy": "log(1 + r^2)/2"}


def table(seed, unit=1.0):
    random = np.random.default_rng(seed)
    A = random.normal(size=(40, 6)) * unit ** np.linspace(-1, 1, 6)
    y = A @ (random.normal(size=6) / unit ** np.linspace(-1, 1, 6)) + 0.5 * random.standard_t(2, size=40)
    data = {f"u{j}": column.tolist() for j, column in enumerate(A.T)} | {"y": y.tolist()}
    return A, y, {"fit": " + ".join(f"a{j}*u{j}" for j in range(6)), "data": data}


def steps_of(method, options):
    """Each later step, with how far the φᵢ kept before it were from the true ones, and ‖∇f‖."""
    A, y, experiment = table(0)
    steps = run_experiment(experiment | {"loss": SOFT, "method": method, "options": options}).steps[:-1]
    assert len(steps) > 3
    for before, step in pairwise(steps):
        r = A @ step.x - y
        phi = (1 + r**2) ** -1.5
        assert step.kept == pytest.approx(np.where(step.refreshed, phi, before.kept), rel=1e-6)
        yield step, abs(phi - before.kept), np.linalg.norm(r / np.sqrt(1 + r**2) @ A)


def test_the_authors_table():
    cycles = [best_cycle(n) for n in (100, 200, 400, 500, 800, 1000, 2000)]
    assert [each.inner_steps for each in cycles] == [3, 5, 5, 9, 9, 9, 17]
    assert [round(each.share, 2) for each in cycles] == [0.67, 0.53, 0.43, 0.41, 0.35, 0.33, 0.28]
    assert all(each.inner_steps - 1 < each.p < each.inner_steps for each in cycles)


def test_the_saving_begins_at_31_unknowns():
    assert next(n for n in range(1, 99) if 3 * conjugate_gradient_cost(n) < newton_cost(n)) == 31
    assert best_cycle(30).share == 1 > best_cycle(31).share


@pytest.mark.parametrize(("method", "options"), METHODS, ids=str)
@pytest.mark.parametrize(("seed", "name", "unit"), [(1, "soft_l1", 1e4), (2, "huber", 1), (3, "cauchy", 1)])
def test_the_fit_agrees_with_scipy(method, options, seed, name, unit):
    A, y, experiment = table(seed, unit)
    result = run_experiment(experiment | {"loss": LOSSES[name], "method": method, "options": options})
    best = least_squares(lambda x: A @ x - y, result.problem.start, lambda x: A, loss=name, x_scale="jac", ftol=1e-14)
    assert result.ending.status is Status.CONVERGED
    assert result.summary()["value"] == pytest.approx(best.cost, rel=1e-9)


def test_goldfarb_and_wang_refresh_just_the_stale_terms():
    for step, change, slope in steps_of("goldfarb-wang", {"eta": 0.2}):
        assert (step.refreshed == (change / (change + slope) >= 0.2)).all()
    for step, change, slope in steps_of("goldfarb-wang", {"criterion": "power", "sigma": 0.1}):
        assert (step.refreshed == (change >= 0.1 * slope**0.5)).all()


def test_rank_one_updates_give_the_step_of_the_kept_hessian():
    A, y, experiment = table(0)
    steps = run_experiment(experiment | {"loss": SOFT, "method": "goldfarb-wang", "options": {"eta": 0.05}}).steps
    assert any(not step.factorized and step.refreshed.any() for step in steps[:3])
    for step, after in pairwise(steps[:4]):
        r = A @ step.x - y
        assert after.x - step.x == pytest.approx(-np.linalg.solve(A.T * step.kept @ A, r / np.sqrt(1 + r**2) @ A))


def test_the_other_two_factorise_when_too_many_terms_are_stale():
    weights = np.square(table(0)[0]).sum(axis=1)
    for step, change, slope in steps_of("chen-deng-zhang", {}):
        assert step.factorized == (np.sum(weights * change / (weights * change + min(1, slope)) > 0.5) > 6 / 6)
    for step, change, slope in steps_of("deng-wang-zhang", {"p": 2.5, "most_updates": 2}):
        assert step.factorized == (np.sum(change > slope**0.4) > 2)


@pytest.mark.parametrize("method", ["goldfarb-wang", "chen-deng-zhang", "deng-wang-zhang"])
def test_the_digits_double_at_the_end(method):
    experiment = table(0)[2] | {"loss": SOFT, "method": method, "tolerance": 1e-12}
    cosines = [step.cosine for step in run_experiment(experiment).steps]
    late = [(before, after) for before, after in pairwise(cosines) if 1e-7 < before < 1e-2]
    assert late and all(after < 30 * before**2 for before, after in late)


def test_the_picture_lights_the_refreshed_terms_and_a_fresh_ellipse_is_the_circle():
    result = run_experiment(EXAMPLES[0].experiment)
    panels = {panel.title: panel for panel in scene_of(result).panels}
    lit = np.vstack([mark.points for mark in panels["Terms"].layers[1].marks])
    wanted = [(k, i + 1) for k, step in enumerate(result.steps[1:-1], start=1) for i in np.flatnonzero(step.refreshed)]
    assert wanted and list(map(tuple, lit)) == wanted
    fresh, stale = (np.hypot(*mark.points.T) for mark in panels["Ellipses"].layers[1].marks[:2])
    assert fresh == pytest.approx(1) and abs(stale - 1).max() > 0.01


def test_a_level_loss_is_not_called_converged():
    ending = run_experiment(STACK | {"loss": "1 - exp(-r^2)", "start": [1e4, 0, 0, 0]}).ending
    assert ending.status is Status.STALLED and "level" in ending.message


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"loss": "|r|"}, "kink"),
        ({"loss": "r^3"}, "negative"),
        ({"loss": "x^2"}, "uses 'x'"),
        ({"fit": "a*exp(b*t)"}, "linear in its parameters"),
        ({"fit": "a + b + c*t"}, "cannot tell the model's 3 terms apart"),
        ({"penalty": "|a|"}, "penalty does not go with loss"),
        ({"subject_to": ["a <= 1"]}, "subject_to does not go with loss"),
        ({"method": "dogleg"}, "takes no loss"),
    ],
)
def test_what_is_no_unary_problem_is_refused_by_name(keys, cause):
    with pytest.raises(InputError, match=cause):
        run_experiment({"fit": "a + b*t", "data": {"t": [0, 1, 2, 3], "y": [0, 1, 1, 3]}, "loss": SOFT} | keys)


@pytest.mark.parametrize("method", ["goldfarb-wang", "chen-deng-zhang", "deng-wang-zhang"])
@pytest.mark.parametrize(("shift", "unit", "factor"), [(2000, 1, 1), (0, 1e-6, 1e8), (0, 1e6, 1e-8), (1e5, 10, 1e-3)])
def test_no_disguise_draws_a_false_claim(method, shift, unit, factor):
    u, y = np.linspace(-2, 2, 9), np.array([0.1, 0.4, 1.2, 9, 2.1, 2.4, 3.3, 3.4, -4])
    best = least_squares(lambda x: x[0] + x[1] * u - y, [0, 0], loss="soft_l1", ftol=1e-14)
    data = {"t": (shift + unit * u).tolist(), "y": (factor * y).tolist()}
    experiment = {"fit": "a + b*t", "data": data, "loss": "sqrt(1 + (r/c)^2) - 1", "constants": {"c": factor}}
    found = run_experiment(experiment | {"method": method}).summary()
    assert found["status"] != "converged" or found["value"] == pytest.approx(best.cost, rel=1e-7)
    assert found["status"] == "converged" or factor != 1
