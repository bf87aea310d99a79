"""Inputs far from 0, such as years and timestamps; standard errors; and long tables."""

import numpy as np
import pytest

from solvers.driver import run_experiment
from solvers.methods.fitting.parts import polyhedral_model
from solvers.problems.published.nist import nist_experiment

each_norm = pytest.mark.parametrize("norm", ["l2", "l1", "max"])
K = np.arange(21.0)
NOISE = np.random.default_rng(0).normal(size=len(K))
PARABOLA = "a + b*t + c*t^2"
CERTIFIED_DEVIATIONS = {  # NIST's Statistical Reference Datasets
    "Misra1a": [2.7070075241, 7.2668688436e-06],
    "Eckerle4": [1.5408051163e-02, 4.6803020753e-02, 4.6800518816e-02],
    "MGH09": [1.1435312227e-02, 1.9633220911e-01, 8.0842031232e-02, 9.0025542308e-02],
    "Thurber": [
        4.6647963344,
        39.571156086,
        28.698696102,
        5.5675370270,
        3.1333340687e-2,
        1.4984928198e-2,
        6.5842344623e-3,
    ],
}


def fit(model, t, y, **more):
    return run_experiment({"fit": model, "data": {"t": t, "y": y}, **more}).summary()


@each_norm
@pytest.mark.parametrize(
    ("model", "t"),
    [
        ("a + b*t", 1.7e12 + 1000 * K),
        (PARABOLA, 1.7e9 + 3600 * K),
        (PARABOLA, -1e6 - K),
        (PARABOLA + " + d*t^3", 2000 + K),
        (PARABOLA + " + d*t^3 + g*t^4", 2000 + K),
    ],
)
def test_a_polynomial_far_from_0_fits_as_well_as_near_it(model, t, norm):
    y = (K - 9) ** 2 / 10 + NOISE
    far, near = fit(model, t, y, norm=norm), fit(model, K, y, norm=norm)
    assert far["status"] == "converged"
    assert far["value"] == pytest.approx(near["value"], rel=1e-3)


@pytest.mark.parametrize("method", ["gauss-newton", "dogleg", "steihaug", "structured-quasi-newton", "fletcher-xu"])
def test_every_least_squares_method_fits_a_cubic_in_years(method):
    result = fit(PARABOLA + " + d*t^3", 2020 + K[:5], (K[:5] - 2) ** 3, method=method)
    assert result["status"] == "converged"
    assert result["x"] == pytest.approx([-(2022**3), 3 * 2022**2, -3 * 2022, 1], rel=1e-9)


@each_norm
def test_a_fit_that_the_parameters_cannot_hold_says_so_and_its_advice_works(norm):
    model, t = PARABOLA + " + d*t^3", 1.7e9 + 60 * K
    result = fit(model, t, NOISE, norm=norm)
    centred = fit(model.replace("t", "(t - 1700001000)"), t, NOISE, norm=norm)
    assert (result["status"], centred["status"]) == ("stalled", "converged")
    for words in ("cannot hold", f"is {centred['value']:.6g}.", "Write (t − 1700001000) in place of t"):
        assert words in result["message"]


@each_norm
def test_in_a_box_rounding_is_not_taken_for_a_fit(norm):
    result = fit(PARABOLA, 1.7e9 + K, NOISE + K**2, norm=norm, box=[[-1e20, 1e20]] * 3)
    assert result["status"] != "converged"


@each_norm
@pytest.mark.parametrize("start", [None, [1, 0.01]])
@pytest.mark.parametrize("rate", [0.03, 0.3, -0.2])
def test_growth_in_calendar_years(rate, start, norm):
    y = 50 * np.exp(rate * K) * (1 + 0.02 * NOISE)
    far, near = fit("a*exp(b*t)", 2000 + K, y, norm=norm, start=start), fit("a*exp(b*t)", K, y, norm=norm)
    assert far["status"] == "converged"
    assert (far["value"], far["x"][1]) == pytest.approx((near["value"], near["x"][1]), rel=1e-5)


@each_norm
def test_growth_too_fast_for_double_precision_says_so(norm):
    result = fit("a*exp(b*t)", 2000 + K, np.exp(K / 2), norm=norm)
    assert result["status"] == "stalled" and "Write (t − 2010) in place of t" in result["message"]


@pytest.mark.parametrize("name", ["Misra1a", "Lanczos3", "MGH10", "Gauss1", "Thurber"])
def test_variable_projection_keeps_to_the_valleys_floor(name):
    result = run_experiment(nist_experiment(name, "near") | {"method": "variable-projection"})
    misfit = result.problem.objective
    for step in result.steps:
        terms, r = misfit.jacobian(step.x)[:, misfit.model.linear_parameters], misfit.residuals(step.x)
        assert r @ terms / np.linalg.norm(terms, axis=0) / np.linalg.norm(r) == pytest.approx(0, abs=1e-7)
    assert result.summary()["x"] == pytest.approx(run_experiment(nist_experiment(name, "near")).summary()["x"], 1e-4)


@pytest.mark.parametrize("name", CERTIFIED_DEVIATIONS)
def test_standard_errors_are_the_certified_ones(name):
    errors = run_experiment(nist_experiment(name, "near")).summary()["standard_errors"]
    assert errors == pytest.approx(CERTIFIED_DEVIATIONS[name], rel=1e-5)


def test_standard_errors_survive_timestamps():
    far, near = (fit(PARABOLA, t, NOISE)["standard_errors"] for t in (1.7e9 + 600 * K, 600 * K))
    assert far[2] == pytest.approx(near[2], rel=1e-4)
    assert near == pytest.approx(np.sqrt(np.polyfit(600 * K, NOISE, 2, cov=True)[1].diagonal())[::-1])


def test_standard_errors_are_null_where_they_are_not_defined():
    line = fit("a + b*t", K, NOISE)["standard_errors"]
    assert fit("a + b*t", K[:2], NOISE[:2])["standard_errors"] == [None, None]
    assert fit("a + b*t + c*t", K, NOISE)["standard_errors"] == [pytest.approx(line[0]), None, None]
    held = fit("a + b*t", K, NOISE, box=[[-99, 99], [1, 2]])["standard_errors"]
    assert held == [pytest.approx(np.std(NOISE - K, ddof=1) / len(K) ** 0.5), None]
    assert fit("a*exp(b*t)", K, K, start=[1, 1], max_steps=2)["standard_errors"] == [None, None]
    assert "standard_errors" not in fit("a + b*t", K, NOISE, norm="l1")


@pytest.mark.parametrize("norm", ["l1", "max"])
def test_time_can_run_out_within_the_first_linear_program(norm, monkeypatch):
    programs, build = [], polyhedral_model.linear_program

    def expiring(**tolerances):
        programs.append(tolerances)
        monkeypatch.setattr("time.monotonic", lambda: np.inf)
        return build(**tolerances)

    monkeypatch.setattr(polyhedral_model, "linear_program", expiring)
    result = fit("a + b*t", K, NOISE, norm=norm)
    assert (result["status"], result["x"], len(programs)) == ("budget", [1, 1], 1)
