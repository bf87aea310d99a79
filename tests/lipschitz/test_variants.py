"""Lowered cones in several unknowns, and the variants that Mayne and Polak sketch."""

import math
import random

import numpy as np
import pytest

from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.methods.lipschitz.examples import CROSSED_CUSPS, NARROW_WELL, TWO_PITS
from solvers.methods.lipschitz.parts.proofs.moduli import prove_moduli
from tests.formula.support import function_of, random_formula

LOW, HIGH = -np.ones(2), np.ones(2)
CUSPED = ("sqrt(|x|)", "sqrt(|x - y|)", "cbrt(y - 0.3)", "|x y|^0.7", "x", "y", "if(x > 0, x log(x), 0)", "asin(y)")


@pytest.mark.parametrize(("method", "least"), [("cones-l1", 5), ("outer-approximation", 10)])
def test_the_pair_is_nearly_the_least_and_every_bound_holds(method, least):
    result = run_experiment(CROSSED_CUSPS | {"method": method, "options": {"epsilon": 0.1}, "tolerance": 0.4})
    assert result.ending.status == "converged"
    assert least <= result.steps[-1].constant <= 1.03 * least
    assert all(step.proved and step.bound <= 0 for step in result.steps)


@pytest.mark.parametrize("method", ["outer-approximation-dropping", "outer-approximation-local"])
@pytest.mark.parametrize("epsilon", [0.2, 0.35])
def test_lowered_cones_can_be_dropped_and_every_claim_holds(method, epsilon):
    settings = {"method": method, "options": {"epsilon": epsilon, "decay": 0.7}, "tolerance": 0.4}
    result, kept = run_experiment(CROSSED_CUSPS | settings), {}
    assert result.ending.status == "converged"
    assert any(step.dropped for step in result.steps)
    for k, step in enumerate(result.steps):
        kept = {j: each for j, each in (kept | {k: step}).items() if j not in step.dropped}
        cones = [each.value - epsilon - step.constant * abs(each.x - step.tip.x).max() for each in kept.values()]
        assert step.tip.value == pytest.approx(max(cones)) or step is result.steps[-1]
        level, region = step.claim(result.problem.bounds)
        assert level <= result.problem.objective.value(region.project(np.array([0.3, 0])))


def test_proved_pairs_hold_on_random_formulas_with_cusps():
    generator, points, proved = random.Random(3), np.random.default_rng(3), 0
    for _ in range(12):
        f = function_of(text := random_formula(generator, leaves=CUSPED, depth=2), ["x", "y"])
        x = points.uniform(-1, 1, (4000, 2)).round(1)  # so that many are on a cusp
        y = (x + points.normal(size=x.shape) * 10 ** points.uniform(-9, 0, x.shape)).clip(-1, 1)
        for norm in (1, math.inf):
            if (constant := prove_moduli(f, LOW, HIGH, 0.01, norm).constant(0.05)) is not None:
                reach = constant * np.linalg.norm(x - y, norm, axis=1) + 0.05
                assert (abs(f.values(*x.T) - f.values(*y.T)) <= reach).all(), text
                proved += 1
    assert proved > 10


@pytest.mark.parametrize(
    ("formula", "status"),
    [("sqrt(hypot(x, y))", "converged"), ("(x + y > 0.1) + x", "assumption_violated"), ("sqrt(x + y)", "undefined")],
)
def test_a_tip_has_a_pair_but_a_jump_or_a_hole_has_none(formula, status):
    settings = {"minimize": formula, "method": "cones-l1", "options": {"epsilon": 0.2}, "tolerance": 0.5}
    assert run_experiment(CROSSED_CUSPS | settings).ending.status == status


@pytest.mark.parametrize(("constant", "status"), [(2.5, "assumption_violated"), (5, "converged")])
def test_a_typed_pair_is_held_against_the_formula(constant, status):
    settings = {"method": "cones-l1", "options": {"epsilon": 0.1, "lipschitz": constant}, "tolerance": 0.3}
    assert run_experiment(CROSSED_CUSPS | settings).ending.status == status


@pytest.mark.parametrize("epsilon", [0.2, 0.1])
def test_the_reciprocal_logarithm_has_its_exact_kappa(epsilon):
    settings = {"box": [[-0.3, 0.3]], "method": "piyavskii-epsilon", "options": {"epsilon": epsilon}, "tolerance": 0.3}
    u = 2 * epsilon / (1 + math.sqrt(1 - 4 * epsilon))
    last = run_experiment({"maximize": "if(x == 0, 0, 1/log(|x|))"} | settings).steps[-1]
    assert last.proved
    assert 1 <= last.constant / (u * u * math.exp(1 / u)) <= 1.01
    assert "if(x == 0, limit" in run_experiment({"maximize": "1/log(|x|)"} | settings).ending.message


@pytest.mark.parametrize("suffix", ["", "-dropping", "-local"])
@pytest.mark.parametrize("given", ["1.2, 0.8; -1, 1", "(1.2, 0.8), (−1, 1)", [[1.2, 0.8], [-1, 1]]])
def test_first_points_come_after_the_start(suffix, given):
    settings = {"method": f"outer-approximation{suffix}", "options": {"first_points": given}, "max_steps": 4}
    assert [step.x.tolist() for step in run_experiment(TWO_PITS | settings).steps[1:3]] == [[1.2, 0.8], [-1, 1]]


@pytest.mark.parametrize(("given", "cause"), [("1, 2, 3", "3 numbers"), ("9, 9", "outside"), ("a, b", "such as")])
def test_bad_first_points_are_named(given, cause):
    with pytest.raises(InputError, match=cause):
        run_experiment(TWO_PITS | {"method": "outer-approximation", "options": {"first_points": given}})


def test_a_cube_that_begins_large_finds_the_deeper_pit():
    local = TWO_PITS | {"method": "outer-approximation-local", "start": [-1.5, -1]}
    small, large = (run_experiment(local | {"options": {"decay": 0.5, "stages": stages}}) for stages in (1, 5))
    radii = [step.radius for step in large.steps]
    assert radii == sorted(radii, reverse=True)
    assert (radii[0], radii[-1]) == (4, 0.25)
    assert large.steps[-1].best <= 0.005 < 0.1 <= small.steps[-1].best


def test_chords_nearby_catch_a_well_that_the_adaptive_constant_misses():
    adaptive = NARROW_WELL | {"method": "outer-approximation", "tolerance": 0.1}
    alone, near = (run_experiment(adaptive | {"options": {"lipschitz": "adaptive", "nearby": r}}) for r in (None, 0.2))
    assert (alone.ending.status, near.ending.status) == ("assumption_violated", "converged")
    for step in near.steps:
        assert all(2 * abs(f - step.value) <= step.constant * abs(x - step.x)[0] * (1 + 1e-9) for x, f in step.probes)


def test_a_slack_that_is_large_for_f_does_not_end_the_local_method_at_its_start():
    experiment = {"minimize": "(x - 0.01)^2", "box": [[-0.1, 0.2]], "method": "outer-approximation-local"}
    result = run_experiment(experiment | {"options": {"epsilon": 0.004}})
    assert result.ending.status == "converged"
    assert result.summary()["x"] == pytest.approx([0.01], abs=0.005)
