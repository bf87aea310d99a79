"""The misfit's values and slopes, against the formula written out row by row."""

import numpy as np
import pytest

from solvers.formula import Function
from solvers.problems.experiment import check_experiment
from solvers.problems.fitting import Fit
from solvers.problems.regression.norms import NORMS

MODELS = [
    "a*exp(-b*t) + k",
    "a*t^b + (t - 3)^2/b",
    "sqrt(a*t) + cbrt(b - t)",
    "max(min(a*t, b), t - a, 0.1)",
    "|t - a| + if(t > b, log(t - b), a*t)",
    "atan(a*t) + tanh(b) + erf(a - t) + log10(b)*floor(t)",
    "a + b",
]


def misfit_of(model, norm="l2"):
    data = {"t": [0, 0.4, 1.1, 2, 2.7], "y": [1, 0, 0, 1, 0]}
    experiment = {"fit": f"{model} + 0t", "data": data, "norm": norm, "start": [1, 1], "constants": {"k": 2}}
    return Fit.build(check_experiment(experiment)).objective


@pytest.mark.parametrize("norm", [name for name in NORMS if name != "orthogonal"])  # distances have no formula
@pytest.mark.parametrize("model", MODELS)
def test_all_rows_at_once_agree_with_one_long_formula(model, norm):
    misfit = misfit_of(model, norm)
    written = Function(misfit.tape, misfit.constants)
    points = np.random.default_rng(0).uniform(0.2, 2, (4, 2))
    assert misfit.values(*points.T) == pytest.approx(written.values(*points.T))
    for x in points:
        assert misfit.value(x) == pytest.approx(written.value(x))
        assert misfit.subgradient(x) == pytest.approx(written.subgradient(x), abs=1e-9)


@pytest.mark.parametrize(
    ("model", "is_convex"),
    [("a*sin(t) - b/(1 + t)", True), ("k*(a + b)", True), ("a*b*t", False), ("t/a + b", False), ("|a| + b", False)],
)
def test_only_a_model_that_is_linear_in_its_parameters_is_called_convex(model, is_convex):
    assert misfit_of(model).declared_convex is is_convex


def test_the_separation_error_is_the_sum_of_each_classs_mean_shortfall():
    # At (a, b) = (1, −1) the model is −1, −0.6, 0.1, 1, 1.7, and should be ≥ 1 in rows 1 and 4, and ≤ −1 in the rest.
    assert misfit_of("a*t + b", "hinge").value([1, -1]) == pytest.approx((2 + 0) / 2 + (0.4 + 1.1 + 2.7) / 3)
