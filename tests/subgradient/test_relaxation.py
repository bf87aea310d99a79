"""The relaxation method for inequalities."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest

from plots.delivery.payload import to_json
from plots.pictures import scene_of
from solvers.methods.subgradient.parts.guarantee import guaranteed_distances
from solvers.methods.subgradient.relaxation import distance_to
from tests.cutting_planes.support import run


@pytest.mark.parametrize("gamma", [0.5, 1, 1.9])
@pytest.mark.parametrize("seed", range(3))
def test_each_step_comes_closer_to_every_solution_as_fast_as_promised(seed, gamma):
    random = np.random.default_rng(seed)
    planes = [f"{a:.2f}x + {b:.2f}y + {c:.2f}z <= 0.1" for a, b, c in random.normal(size=(5, 3))]
    satisfy = [*planes, "(x - 1)^2 + y^2 + z^2 <= 1.5"]  # the origin satisfies them all
    result = run("relaxation", satisfy=satisfy, start=(10 * random.normal(size=3)).tolist(), options={"gamma": gamma})
    steps = result.steps
    assert result.ending.status == "converged"
    assert max(constraint.violation(steps[-1].x) for constraint in result.problem.constraints) <= 1e-6
    for step, following in pairwise(steps):
        assert step.x @ step.x - following.x @ following.x >= gamma * (2 - gamma) * distance_to(step.cut) ** 2 - 1e-12
    least = np.minimum.accumulate([distance_to(step.cut) for step in steps[:-1]])
    assert np.all(least <= guaranteed_distances(steps, np.zeros(3))[:-1])


def test_the_farthest_is_chosen_whatever_its_scale():
    step = run("relaxation", satisfy=["1000x <= 0", "y <= 0"], start=[1, 2]).steps[0]
    assert (step.number, step.landing.tolist()) == (2, [1, -1])


def test_an_equality_is_not_overshot():
    assert run("relaxation", satisfy=["x^2 + y^2 = 2"], start=[3, 3]).summary()["x"] == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("status", "experiment"),
    [
        ("converged", {"satisfy": ["0 <= x <= 2"], "start": [7]}),
        ("converged", {"satisfy": ["x + y + z >= 9"], "box": [[0, 4]] * 3}),
        ("infeasible", {"satisfy": ["x + y <= 1", "x + y >= 2"]}),
        ("infeasible", {"satisfy": ["x^2 + y^2 <= 1", "(x - 3)^2 + y^2 <= 1"]}),
        ("infeasible", {"satisfy": ["x >= 5"], "box": [[0, 1]]}),
        ("infeasible", {"satisfy": ["x^2 + 1 <= 0"], "start": [0]}),
        ("undefined", {"satisfy": ["log(x) >= 1"], "start": [-math.e]}),
    ],
)
def test_each_ending_is_told_and_can_be_drawn(status, experiment):
    result = run("relaxation", experiment)
    assert result.ending.status == status
    assert json.loads(to_json(scene_of(result)))["panels"]
