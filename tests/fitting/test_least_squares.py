"""The six methods: their invariants, their subproblems, and NIST's certified answers."""

from itertools import pairwise

import numpy as np
import pytest

from solvers.driver import run_experiment
from solvers.methods.fitting.dogleg import dogleg_step
from solvers.methods.fitting.examples import POOR_MODEL
from solvers.methods.fitting.fletcher_xu import bfgs_update
from solvers.methods.fitting.levenberg_marquardt import more_sorensen
from solvers.methods.fitting.parts.quadratic_model import QuadraticModel, norm
from solvers.methods.fitting.steihaug import truncated_conjugate_gradients
from solvers.methods.fitting.structured_quasi_newton import secant_update
from solvers.problems.published.nist import NIST, nist_experiment
from solvers.problems.tables.sets import SETS

NAMES = ("levenberg-marquardt", "gauss-newton", "dogleg", "steihaug", "structured-quasi-newton", "fletcher-xu")
each_method = pytest.mark.parametrize("method", NAMES)
each_seed = pytest.mark.parametrize("seed", range(25))
T = np.linspace(0, 4, 9)


def summary(**experiment):
    return run_experiment(experiment).summary()


def random_model(seed, is_convex=True):
    random = np.random.default_rng(seed)
    size = random.integers(1, 6)
    curvatures = 10 ** random.uniform(-4, 2, size) * (1 if is_convex else random.choice([-1, 1], size))
    return QuadraticModel(np.ones(size), np.eye(size), random.normal(size=size), curvatures), 10 ** random.uniform(
        -2, 3
    )


@pytest.mark.parametrize("name", NIST)
def test_levenberg_marquardt_finds_the_certified_parameters_from_afar(name):
    result = summary(**nist_experiment(name, "far"), max_steps=2000)
    assert result["status"] == "converged"
    assert result["x"] == pytest.approx(NIST[name]["certified"], rel=1e-4)
    assert result["value"] == pytest.approx(NIST[name]["sum_of_squares"], rel=1e-8, abs=1e-20)


@each_method
@pytest.mark.parametrize("name", ["Misra1a", "Hahn1", "Nelson", "MGH09", "Thurber"])
def test_every_step_lowers_f_and_keeps_to_its_region(method, name):
    result = run_experiment(nist_experiment(name, "near") | {"method": method})
    for step, following in pairwise(result.steps):
        trial = step.trial
        assert trial.value == pytest.approx(result.problem.objective.value(trial.x))
        assert trial.predicted <= step.value
        assert np.array_equal(following.x, trial.x if trial.accepted else step.x)
        assert following.value < step.value or not trial.accepted
        assert norm((trial.x - step.x) * step.proposal.model.scale) <= (step.radius or np.inf) * (1 + 1e-4)
    assert result.summary()["x"] == pytest.approx(NIST[name]["certified"], rel=1e-4)


@each_seed
@pytest.mark.parametrize("is_convex", [True, False])
def test_more_and_sorensens_step_meets_the_conditions_for_a_global_minimum(seed, is_convex):
    model, radius = random_model(seed, is_convex)
    z = more_sorensen(model, radius).z
    slope = model.g + model.curvatures * z
    damping = -(slope @ z) / (z @ z)
    assert slope + damping * z == pytest.approx(0, abs=1e-6 * norm(model.g) + 1e-9 * norm(slope))
    assert min(damping, damping + model.curvatures.min()) > -1e-8
    assert norm(z) == pytest.approx(radius) or (norm(z) < radius and abs(damping) < 1e-8)


def test_in_the_hard_case_the_step_follows_the_downward_curvature():
    model = QuadraticModel(np.ones(2), np.eye(2), np.array([0.0, 2]), np.array([-1.0, 1]))
    assert abs(more_sorensen(model, 2).z) == pytest.approx([3**0.5, 1])


@each_seed
def test_the_cheaper_steps_gain_what_theory_promises(seed):
    model, radius = random_model(seed)
    downhill = -model.g / norm(model.g)
    cauchy = min(radius, norm(model.g) / (downhill**2 @ model.curvatures)) * downhill
    best = model.decrease(more_sorensen(model, radius).z)
    legs, truncated = dogleg_step(model, radius), truncated_conjugate_gradients(model, radius)
    assert model.decrease(cauchy) * (1 - 1e-9) <= model.decrease(legs.z) <= best * (1 + 1e-7)
    assert best / 2 <= model.decrease(truncated.z) <= best * (1 + 1e-7)
    assert np.all(np.diff(np.linalg.norm(truncated.route, axis=1)) > -1e-9 * radius)


@each_seed
def test_the_updates_meet_their_secant_equations(seed):
    random = np.random.default_rng(seed)
    factor, (move, turning) = random.normal(size=(3, 3)), random.normal(size=(2, 3))
    change = move + 0.9 * norm(move) * turning / norm(turning)
    missing = secant_update(factor + factor.T, move, change, turning)
    assert missing @ move == pytest.approx(turning)
    assert missing == pytest.approx(missing.T)
    old, new = factor.T @ factor, bfgs_update(factor, move, change)
    bfgs = old - np.outer(old @ move, old @ move) / (move @ old @ move) + np.outer(change, change) / (change @ move)
    assert new.T @ new == pytest.approx(bfgs)


def test_fletcher_and_xu_use_gauss_newton_just_when_f_fell_by_a_fifth():
    steps = run_experiment(POOR_MODEL | {"method": "fletcher-xu"}).steps[:-1]
    used = [step.proposal.model.name == "BFGS" for step in steps[1:]]
    assert used == [after.value > 0.8 * before.value for before, after in pairwise(steps)]
    assert set(used) == {True, False}


@each_method
@pytest.mark.parametrize(("across", "up"), [(1e-9, 1e12), (1e7, 1e-15)])
def test_units_make_no_difference(method, across, up):
    x, y = (np.array(column) for column in SETS["oxygen"].columns.values())
    plain = run_experiment(SETS["oxygen"].fit | {"method": method})
    scaled = run_experiment(
        {**plain.experiment, "data": {"x": across * x, "y": up * y}, "start": [100 * up, 0.75 / across]}
    )
    assert scaled.steps[3].x == pytest.approx(plain.steps[3].x * [up, 1 / across], rel=1e-6, abs=0)
    assert scaled.ending.status == "converged"


@each_method
def test_a_box_is_kept_to(method):
    result = run_experiment(SETS["oxygen"].fit | {"box": [[0, 190], [0, 2]], "method": method})
    held = summary(**SETS["oxygen"].fit | {"constants": {"a": 190}, "start": [1]})
    assert all(result.problem.box.holds(step.x) for step in result.steps)
    assert result.summary()["x"] == pytest.approx([190, *held["x"]], rel=1e-5)
    assert result.ending.status == "converged"


@each_method
@pytest.mark.parametrize(
    ("model", "y", "start", "status", "words"),
    [
        ("a*exp(b*t)", 3 * np.exp(-T), [1, 0], "converged", "meets every row"),
        ("a*t", 0 * T, [5], "converged", "meets every row"),
        ("a", T, [0], "converged", "No other parameters do better"),
        ("a*b*t", T**2, [1, 1], "converged", "cannot tell all the parameters apart"),
        ("sqrt(a*t)", np.sqrt(0.01 * T), [9], "converged", "meets every row"),
        ("log(a - t)", T, [2], "undefined", "no value at row 5"),
        ("exp(a*t)", T, [500], "diverged", "too large"),
        ("a*exp(-b*(t + 1))", T, [1, 900], "stalled", "does not respond to a, b"),
    ],
)
def test_awkward_fits_end_with_the_truth(method, model, y, start, status, words):
    result = summary(fit=model, data={"t": T, "y": y}, start=start, method=method)
    assert (result["status"], words in result["message"]) == (status, True), result["message"]


@each_method
def test_ten_parameters_agree_with_linear_algebra(method):
    t = np.linspace(-1, 1, 40)
    result = summary(fit="sum(c_k t^k, k, 0, 9)", data={"t": t, "y": abs(t - 0.2)}, method=method)
    assert result["x"] == pytest.approx(np.polynomial.polynomial.polyfit(t, abs(t - 0.2), 9), rel=1e-5)


@pytest.mark.parametrize(
    ("model", "t", "curve"),
    [
        ("a*exp(b*(t - 1900))", np.linspace(1900, 2020, 25), lambda t: 76 * np.exp(0.013 * (t - 1900))),
        ("a*exp(-b*t) + c*exp(-d*t)", np.linspace(0, 900, 40), lambda t: 5 * np.exp(-t / 30) + np.exp(-t / 400)),
        ("a/(1 + exp(-(t - m)/s))", np.linspace(-3e4, 9e4, 30), lambda t: 0.02 / (1 + np.exp((2e4 - t) / 8e3))),
        ("c + a*exp(-((t - m)/s)^2)", np.linspace(5, 6, 50), lambda t: 3 - np.exp(-(((t - 5.7) / 0.06) ** 2))),
    ],
)
def test_without_a_start_a_good_one_is_guessed(model, t, curve):
    result = summary(fit=model, data={"t": t, "y": curve(t)})
    assert result["value"] < 1e-18 * np.sum(curve(t) ** 2)
    assert "No start was given" in result["notices"][0]
