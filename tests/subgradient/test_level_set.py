"""Polyak's step, projected on several cuts and on the feasible set at once."""

import math

import numpy as np
import pytest

from solvers.driver import run_experiment
from solvers.methods.subgradient.examples import CB2, NARROW


def polyak(problem, steps=200, **options):
    options = {"rule": "polyak", "target": 0} | options
    return run_experiment(problem | {"method": "subgradient", "options": options, "max_steps": steps})


def test_two_cuts_end_a_zigzag():
    assert len(polyak(NARROW, cuts=2).steps) <= 5 < 50 < len(polyak(NARROW).steps)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("cuts", "projection"), [(4, "in-turn"), (1, "joint"), (4, "joint")])
def test_each_step_gains_at_least_what_the_plain_one_is_sure_to(seed, cuts, projection):
    problem = {"minimize": "norm(A x - A c, 1)", "constants": {"A": "randn(6, 3)", "c": [1, 0.2, -1]}, "seed": seed}
    result = polyak(problem | {"box": [[-1, 1]] * 3, "start": [-1, 1, 0]}, 30, cuts=cuts, projection=projection)
    for step in result.steps[:-1]:
        before, after = (math.dist(x, [1, 0.2, -1]) ** 2 for x in (step.x, step.move.landing))
        assert after <= before - (step.value / step.norm) ** 2 + 1e-9
        assert all(cut.at(step.move.trial) <= 1e-5 for cut in step.move.aim.cuts)
        assert projection == "in-turn" or not step.move.was_projected


@pytest.mark.parametrize("limits", [{"box": [[-3, 3], [0, 3]]}, {"subject_to": ["y >= (x - 1)^2/50"]}])
def test_one_projection_does_not_creep_along_the_boundary(limits):
    problem = {"minimize": "(x - 1)^2/2 + 4y", "start": [-2.5, 1.5], "tolerance": 1e-4} | limits
    joint = polyak(problem, projection="joint")
    assert joint.ending.status == "converged"
    assert len(joint.steps) < 20
    assert polyak(problem, 60).ending.status == "budget"


def test_a_target_out_of_reach_falls_back_on_the_plain_step():
    result = polyak(NARROW, 20, target=-1, cuts=5)
    assert result.ending.status == "budget"
    assert any("plain step" in phase.sentence for phases in result.story for phase in phases)


def test_kept_cuts_tell_the_level_method_when_to_halve():
    plain, kept = (
        run_experiment(CB2 | {"method": "path-level", "options": {"cuts": n}, "max_steps": 80}) for n in (1, 5)
    )
    errors = [np.min(each.best_values) - 1.9522245 for each in (plain, kept)]
    assert abs(errors[1]) < 1e-5 < 1e-3 < errors[0]
