"""Each example does what its lesson says, and the pictures are true to the run."""

import numpy as np
import pytest

from plots.delivery.payload import to_json
from plots.fitting.parameters import race_map
from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.methods.fitting.examples import EXAMPLES
from solvers.problems.tables.sets import SETS


def run(title, **changes):
    return run_experiment({**next(each for each in EXAMPLES if each.title == title).experiment, **changes})


def errors(result):
    misfit = result.problem.objective
    return abs(misfit.fitted(result.summary()["x"]) - misfit.targets)


def layer(scene, title, name):
    return next(each for panel in scene.panels if panel.title == title for each in panel.layers if each.name == name)


def test_the_lessons_of_least_squares():
    first, second, third = run("A curve settles").steps[:3]
    assert (second.radius, third.trial.accepted) == (2 * first.radius, False)
    reasons = [step.proposal.reason for step in run("Halve the step").steps[:-1]]
    assert "halving" in reasons[0] and "halving" not in reasons[-1]
    assert any("Cauchy" in step.proposal.reason for step in run("Two legs").steps[:-1])
    peak = run("Find the peak").steps
    assert max(abs(step.x[2]) for step in peak) > 2 * peak[0].x[2]
    assert len(run("Large residuals: a correction").steps) < 20
    for method in ("levenberg-marquardt", "gauss-newton"):
        assert len(run("Large residuals: a correction", method=method).steps) > 100
    assert [step.proposal.model.name for step in run("Large residuals: a switch").steps[2:4]] == [
        "Gauss–Newton",
        "BFGS",
    ]


def test_the_lessons_of_other_norms():
    assert np.sum(errors(run("An outlier in three norms")) < 0.02) == 10
    worst = errors(run("The worst row rules"))
    assert np.sum(worst > worst.max() - 1e-5) == 3
    assert np.sum(errors(run("A bad stretch of years")) < 1.5) == 18
    assert errors(run("A maximum of minima")).max() < 0.8
    assert run("Separate two classes").summary()["value"] == 0
    assert run_experiment(SETS["classes"].fit | {"fit": "a*u + b*v + c", "start": None}).summary()["value"] > 1


def test_the_failures_fail_and_their_cures_work():
    assert run("Failure: full steps never settle", max_steps=300).ending.status == "budget"
    assert run("Failure: full steps never settle", options={}, max_steps=300).ending.status == "converged"
    assert abs(run("Failure: the wrong valley").summary()["x"][0]) < 0.6
    assert run("Failure: the wrong valley", start=[2, 2.7]).summary()["x"] == pytest.approx([2, 3], abs=0.02)


def test_the_ellipses_drawn_are_the_models_contours_and_the_edge_of_the_region():
    scene = scene_of(run("A curve settles"))
    step = scene.result.steps[1]
    model, frame = step.proposal.model, scene.frame(1)
    (region,), (contours,) = (
        layer(scene, "Parameters", name).at(frame) for name in ("trust region", "quadratic model's contours")
    )
    assert np.linalg.norm((region.points - step.x) * model.scale, axis=1) == pytest.approx(step.radius)
    heights = [step.value - model.decrease(point - step.x) for point in contours.points[[0, 50, -50, -1]]]
    assert heights == pytest.approx([step.value] * 2 + [step.trial.predicted] * 2)


@pytest.mark.parametrize("title", ["A curve settles", "Find the peak", "Failure: full steps never settle"])
def test_a_races_map_holds_the_leaders_path(title):
    leader, rival = run(title), run(title, method="fletcher-xu", options={})
    panel, place = race_map(leader, [leader, rival])
    for step in leader.steps:
        assert all(axis.low < at < axis.high for axis, at in zip(panel.axes, place(step.x), strict=True))


T = np.linspace(0, 1, 5000)


@pytest.mark.parametrize(
    "experiment",
    [
        SETS["stackloss"].fit | {"norm": "l1"},
        SETS["zigzag"].fit | {"norm": "max"},
        {"fit": "a", "data": {"y": [3, 3, 3, 3]}, "norm": "l1"},
        {"fit": "a*x + b", "data": {"x": [1], "y": [2]}},
        {"fit": "a/(x - b)", "data": {"x": [1, 2, 3, 4], "y": [1e90, -3, 4, 5]}, "start": [1, 2.5]},
        {"fit": "log(a - x) + b", "data": {"x": [1, 2, 3, 4], "y": [1, 2, 3, 4]}, "start": [0, 0]},
        {"fit": "exp(a*x)", "data": {"x": [1, 2, 3], "y": [1, 2, 3]}, "start": [900], "norm": "max"},
        {"fit": "a*x + b", "data": {"x": [1, 2, 3, 4], "y": [0, 1, 0, 1]}, "norm": "hinge"},
        {"fit": "a", "data": {"y": [0, 1, 0, 1]}, "norm": "hinge"},
        {"fit": "a*exp(b*t)", "data": {"t": T, "y": np.cos(9 * T)}, "start": [1, 0]},
    ],
)
def test_any_fit_can_be_drawn_in_little_room(experiment):
    scene = scene_of(run_experiment(experiment))
    assert all(-np.inf < axis.low < axis.high < np.inf for panel in scene.panels for axis in panel.axes)
    assert len(to_json(scene)) < 1e6
