"""Runs that go badly can still be drawn, and what is drawn is true."""

import numpy as np
import pytest

from plots.delivery.payload import to_json
from plots.homotopy.path import EVERY_ROOT
from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.methods.homotopy.examples import EXAMPLES
from solvers.methods.homotopy.family import HOMOTOPY
from solvers.problems import build_problem

VARY = {"name": "a", "from": 0, "to": 1}
AWKWARD = [
    {"solve": ["log(x)"], "start": [-1], "box": [[-2, -1]]},
    {"solve": ["max_over(|t^2 - x t|, t, 0, 1) = 0.5"], "start": [3]},
    {"solve": ["0x + 1"], "box": [[-1, 1]]},
    {"solve": ["x^2 + y", "1e200x y"], "box": [[-1, 1]] * 2},
    {"solve": ["x + y - 1", "y - z", "z^2 - x"], "box": [[0, 2]] * 3},
    {"solve": ["log(x) - a"], "start": [-1], "vary": VARY},
    {"solve": ["x + y - a", "y - z", "z - x + 1"], "vary": VARY},
    {"minimize": "log(-1 - x^2) + a", "vary": VARY},
    {"maximize": "-x^2 - y^2 + a x", "subject_to": ["x + y = 1"], "vary": VARY},
    {"complementarity": ["log(x)", "y"], "start": [-1, 1]},
    {"mixture": ["acetone", "ethanol", "methanol", "water"]},
]


@pytest.mark.parametrize("experiment", AWKWARD, ids=lambda experiment: str(next(iter(experiment.values()))))
def test_every_method_that_takes_an_awkward_problem_can_draw_it(experiment):
    methods = [method for method in HOMOTOPY.methods if not method.objection(build_problem(experiment))]
    assert methods
    for method in methods:
        scene = scene_of(run_experiment({**experiment, "method": method.name, "max_steps": 8}))
        assert all(
            np.isfinite(axis.range).all() and axis.low < axis.high for each in scene.panels for axis in each.axes
        )
        assert '"panels"' in to_json(scene)


def layer_of(title, panel, name):
    scene = scene_of(run_experiment(next(each for each in EXAMPLES if each.title == title).experiment))
    return scene, next(
        layer for each in scene.panels if each.title == panel for layer in each.layers if layer.name == name
    )


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Round two folds", "H = F − (1 − t)·F(c)"),
        ("A line bends into a cubic", "H = t·F + (1 − t)(x − c)"),
    ],
)
def test_the_moving_graph_is_zero_at_each_steps_point(title, name):
    scene, graph = layer_of(title, "Graph", name)
    for k, step in enumerate(scene.result.steps):
        (mark,) = graph.at(scene.after(k) - 1)
        assert np.interp(step.x[0], *mark.points.T) == pytest.approx(0, abs=0.03)


def test_the_graph_beside_a_diagram_has_x_upright_too():
    scene, graph = layer_of("An S-curve", "Graph", "F at this a")
    assert scene.panels[0].axes[1] == scene.panels[1].axes[1]
    for k, step in enumerate(scene.result.steps):
        heights, x = graph.at(scene.after(k) - 1)[0].points.T
        assert heights == pytest.approx(x**3 - x - step.t)


def test_the_graph_stands_over_the_path_on_one_axis():
    path, graph = layer_of("Round two folds", "Graph", "its root")[0].panels[:2]
    assert path.axes[0] == graph.axes[0] and path.stacked and (graph.slot, path.slot) == ("main", "beside")


@pytest.mark.parametrize(
    ("title", "panel"),
    [("Round two folds", "Path of x"), ("A line bends into a cubic", "Path of x"), ("Two curves cross", "In space")],
)
def test_the_pale_band_holds_every_point_of_the_path_from_the_start(title, panel):
    scene, band = layer_of(title, panel, EVERY_ROOT)
    points = band.at(0)[0].points
    dense = np.linspace(points[:-1], points[1:], 30).reshape(-1, points.shape[1])
    for step in scene.result.steps:
        assert np.nanmin(abs(dense - np.append(step.x, step.t)).max(axis=1)) < 0.02


def test_a_correction_leads_from_the_prediction_to_the_path():
    scene, corrections = layer_of("Round two folds", "Path of x", "correction: by Newton's method")
    _, predictions = layer_of("Round two folds", "Path of x", "prediction")
    assert corrections.style.magnified and len(corrections.marks) == len(scene.result.steps) - 1
    for correction, prediction in zip(corrections.marks, predictions.marks, strict=True):
        guess, (x, t) = correction.points
        assert guess == pytest.approx(prediction.points[1]) and prediction.since < correction.since
        assert x**3 - 2 * x + 2 == pytest.approx((1 - t) * 5.059)


def test_the_diagram_is_dashed_just_between_the_folds():
    _, negative = layer_of("An S-curve", "Diagram", "det < 0")
    a, x = np.concatenate([mark.points for mark in negative.marks]).T
    assert (x.min(), x.max()) == pytest.approx((-(3**-0.5), 3**-0.5))
    assert x**3 - x == pytest.approx(a, abs=1e-3)


def test_refused_guesses_are_drawn():
    scene, refused = layer_of("Many folds, with a slider", "Path of x", "refused")
    assert len(refused.marks) == sum(len(step.advance.refusals) for step in scene.result.steps[1:]) > 0
