"""Stability along a branch, and Hopf points."""

import numpy as np
import pytest

from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.methods.homotopy.examples import EXAMPLES
from tests.homotopy.support import specials, vary


def flow(equations, begin, end, start, **more):
    return vary(equations, begin, end, start, options={"stability": True}, **more)


def example(title):
    return run_experiment(next(each for each in EXAMPLES if each.title == title).experiment)


def test_the_brusselator_loses_stability_at_two_with_frequency_one():
    result = example("An oscillation is born")
    (point,) = result.summary()["special_points"]
    assert (point["kind"], point["t"], point["frequency"]) == ("hopf", pytest.approx(2, 1e-9), pytest.approx(1, 1e-9))
    assert all(step.report()["stability"] == ("stable" if step.t < 2 else "unstable") for step in result.steps)


def test_lorenz_has_two_hopf_points_and_a_neutral_saddle_is_none():
    assert specials(example("Lorenz's steady states"), "hopf") == pytest.approx([470 / 19] * 2, 1e-9)


def test_the_branch_is_dashed_just_between_the_folds():
    layers = {each.name: each for each in scene_of(example("A switch with a memory")).panels[0].layers}
    stable, unstable = (
        np.vstack([mark.points for mark in layers[name].marks])[:, 1] for name in ("stable", "unstable")
    )
    assert abs(unstable).max() == pytest.approx(3**-0.5) == abs(stable).min()


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ("a x + y; x", []),  # a real pair ±1 at a = 0
        ("y; -(2 + a) x", []),  # on the axis throughout
        ("if(a < 0.13, -1, 1) x - y; x", []),  # it leaps over the axis
        ("a x - y; x + a y", [0]),  # a step lands right on it
        ("(0.0001 - (a - 0.33)^2) x - y; x", [0.32, 0.34]),  # there and back within a step
        ("100(a - 0.31) x - 0.1y; 0.1x", [0.31]),  # real on both sides of the step
        ("1e-8((a - 0.2) x - y); 1e-8 x", [0.2]),
    ],
)
def test_only_a_complex_pair_that_crosses_is_a_hopf_point(equations, expected):
    result = flow(equations, -1, 1, [0, 0])
    assert specials(result, "hopf") == pytest.approx(expected, abs=1e-8)
    assert scene_of(result).panels


@pytest.mark.parametrize("seed", range(2))
def test_every_crossing_of_a_random_matrix_is_found(seed):
    A = np.random.default_rng(seed).normal(size=(12, 12))
    eigenvalues = np.linalg.eigvals(A)
    crossings = sorted(-each.real for each in eigenvalues if each.imag > 0)
    result = flow("A x + a x", -6, 6, [0], constants={"A": A}, box=[[-1, 1]])
    assert specials(result, "hopf") == pytest.approx(crossings, abs=1e-8)
    for step in result.steps:
        assert step.eigenvalues[0].real == pytest.approx(eigenvalues.real.max() + step.t, abs=1e-8)
