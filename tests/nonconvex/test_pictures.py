"""What is drawn is what the method had."""

import numpy as np
import pytest

from plots.delivery.payload import to_json
from plots.nonconvex import PICTURES
from plots.nonconvex.kinks import kinks_on_line, kinks_on_plane
from plots.pictures import scene_of
from solvers.common.box import Box
from solvers.driver import run_experiment
from solvers.methods.nonconvex.examples import TRAP
from tests.formula.support import function_of

WINDOW = Box(np.full(2, -2.0), np.full(2, 2.0))


def drawn(scene, title, name, step):
    panel = next(panel for panel in scene.panels if panel.title == title)
    marks = next(layer for layer in panel.layers if layer.name == name).at(scene.after(step) - 1)
    return np.vstack([mark.points for mark in marks]) * [axis.sign for axis in panel.axes]


def kinks(text):
    with np.errstate(all="ignore"):
        points = kinks_on_plane(function_of(text, ["x", "y"]), WINDOW, np.asarray)
    return points[np.isfinite(points).all(axis=1)]


def test_kinks_are_drawn_only_where_the_slope_breaks():
    assert np.hypot(*kinks("|x^2 + y^2 - 1|").T) == pytest.approx(1, abs=1e-5)
    assert np.ptp(kinks("|x^2 + y^2 - 1|"), axis=0) == pytest.approx([2, 2], abs=0.01)
    assert kinks("max(|x|, 1) + y")[:, 0] ** 2 == pytest.approx(1, abs=1e-5)  # that of |x| is hidden
    assert not len(kinks("|x|^2 + max(y, 0)^2"))
    assert kinks("max_over(x t - t^2 (1 - t^2) + y, t, -1, 1)")[:, 0] == pytest.approx(0, abs=0.1)
    line = Box(np.array([-2.0]), np.array([2.0]))
    assert kinks_on_line(function_of("|x - 1| + floor(x/3)"), line, np.asarray).ravel() == pytest.approx(
        [0, 1], abs=1e-6
    )


@pytest.mark.parametrize("sense", [1, -1])
def test_gradient_space_is_in_step_with_the_path(sense):
    problem = {"minimize": TRAP["minimize"]} if sense > 0 else {"maximize": f"-{TRAP['minimize']}"}
    scene = scene_of(run_experiment({**problem, "start": TRAP["start"], "method": "minimax-steepest"}))
    assert drawn(scene, "Map", "x", 1)[0] == pytest.approx([-0.6, 3])
    assert drawn(scene, "Gradient space", "w", 1)[0] == pytest.approx(sense * np.array([-4, 5]))
    assert sorted(drawn(scene, "Gradient space", "gradients", 1)[:, 0] * sense) == [-14, -4]
    name = "direction −w" if sense > 0 else "direction w"
    pointed, (went,) = drawn(scene, "Gradient space", name, 1)[1], np.diff(drawn(scene, "Map", "step", 1), axis=0)
    assert pointed / np.linalg.norm(pointed) == pytest.approx(went / np.linalg.norm(went))


def test_in_many_unknowns_the_nearest_point_keeps_its_length():
    result = run_experiment({"minimize": "max(a^2, b^2, c^2) + d^2", "method": "gradient-sampling", "max_steps": 3})
    w = drawn(scene_of(result), "Gradient space", "w", 0)[0]
    assert w == pytest.approx([result.steps[0].hull.distance, 0])


def test_the_mean_that_is_drawn_is_the_mean():
    experiment = {"minimize": "|x|", "box": [[-4, 4]], "start": [3], "method": "smoothing", "options": {"radius": 1}}
    x, mean = drawn(scene_of(run_experiment(experiment)), "Graph", "f_ε", 0).T
    assert mean[abs(x) < 1] == pytest.approx((x[abs(x) < 1] ** 2 + 1) / 2, abs=1e-3)


def test_the_error_curve_ends_as_chebyshevs_polynomial():
    experiment = {"minimize": "max_over(|t^3 - a - b t - c t^2|, t, -1, 1)", "method": "extremal-basis"}
    scene = scene_of(run_experiment(experiment))
    last = len(scene.result.steps) - 1
    t, error = drawn(scene, "Error curve", "error", last).T
    assert error == pytest.approx(4 * t**3 - 3 * t, abs=1e-2)
    assert drawn(scene, "Error curve", "peaks at the top", last)[:, 1] == pytest.approx([-1, 1, -1, 1], abs=1e-3)
    t, fit = drawn(scene, "Approximation", "approximation", last).T
    assert fit == pytest.approx(0.75 * t, abs=1e-2)


@pytest.mark.parametrize("method", PICTURES)
@pytest.mark.parametrize(
    "problem", [{"maximize": "-|x - 3|"}, {"minimize": "|x| + |y| + z^2"}, {"minimize": "log(x - 5)"}]
)
def test_every_method_is_drawn_in_any_number_of_unknowns(method, problem):
    scene = scene_of(run_experiment({**problem, "method": method, "max_steps": 4}))
    assert ("Gradient space" in to_json(scene)) == bool(scene.result.steps)


def _last_marks(experiment, title):
    scene = scene_of(result := run_experiment(experiment))
    panel = next(each for each in scene.panels if each.title == title)
    return result, {layer.name: layer.at(scene.last_frame) for layer in panel.layers}


def test_the_dot_across_a_kink_is_as_high_as_the_rounded_term():
    experiment = {"minimize": "|y - x^2| + x^2 + y/2", "start": [1, 2], "method": "rounded-kinks", "max_steps": 3}
    result, marks = _last_marks(experiment, "Across a kink")
    (dot,), step = marks["x: the size of u at its nearest kink"], result.steps[-1]
    x, y = step.x
    assert np.ravel(dot.points) == pytest.approx([abs(y - x * x), step.smooth - x * x - y / 2])


def test_a_random_walk_keeps_only_its_last_steps_as_lines():
    experiment = {"minimize": "|x| + |y|", "start": [1, 2], "method": "stochastic-smoothing", "max_steps": 12}
    result, marks = _last_marks(experiment, "Map")
    assert result.ending.message == "The budget of 12 steps ran out. Allow more steps."
    assert (len(marks["last steps"]), len(marks["earlier points"])) == (3, 11)
