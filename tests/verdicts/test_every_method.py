"""No method may say converged, infeasible or proved falsely, however its problem is scaled, shifted or swapped."""

import zlib

import pytest

from solvers import driver
from solvers.problems.mixtures.mixture import Mixture
from solvers.problems.structured import Structured
from solvers.registry import METHODS
from tests.verdicts.reference import false_claims, trial

SEEDS = 6
TAKE_FORMULAS_OR_DATA = [
    name for name, method in METHODS.items() if not issubclass(method.kinds[0], Mixture | Structured)
]
LINEAR_ONLY = ("dantzig-wolfe", "benders")  # no disguise is a linear program; tests/prices rescales those
WITH_A_LOSS = ("goldfarb-wang", "chen-deng-zhang", "deng-wang-zhang")  # nor has one a loss; see tests/unary


@pytest.mark.parametrize("name", [name for name in TAKE_FORMULAS_OR_DATA if name not in LINEAR_ONLY + WITH_A_LOSS])
def test_no_disguise_draws_a_false_claim(name):
    for seed in range(SEEDS):
        problem, result = trial([zlib.crc32(name.encode()), seed], name)
        assert false_claims(problem, result) == [], problem.experiment


@pytest.mark.parametrize("name", ["gradient-descent", "newton"])
def test_the_reference_catches_a_loose_method_that_goes_unchecked(name, monkeypatch):
    monkeypatch.setattr(driver, "check_ending", lambda result: None)
    claims = []
    for seed in range(10):
        problem, _ = trial(seed, name)
        claims += false_claims(problem, driver.run_experiment(problem.experiment | {"tolerance": 1e12}).summary())
    assert claims


@pytest.mark.parametrize("name", ["azeotrope-homotopy", "all-roots"])
def test_swapping_a_mixtures_components_swaps_its_azeotrope(name):
    one, other = (
        driver.run_experiment({"mixture": names, "method": name}).summary()["solutions"]
        for names in (["methanol", "benzene"], ["benzene", "methanol"])
    )
    assert len(one) == len(other) == 1
    assert [one[0][1], one[0][0], one[0][2]] == pytest.approx(other[0], abs=1e-5)
