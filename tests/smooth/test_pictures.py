"""The pictures are true, and each example's lesson is what happens."""

from itertools import pairwise

import numpy as np
import pytest

from plots.delivery.payload import to_json
from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.methods.smooth.family import SMOOTH
from solvers.methods.smooth.parts.steps import Restart

EXAMPLES = {example.title: example.experiment for example in SMOOTH.examples}


def example(title, **changes):
    return run_experiment(EXAMPLES[title] | changes)


def marks(scene, title, name, step):
    panel = next(panel for panel in scene.panels if panel.title == title)
    layer = next(layer for layer in panel.layers if layer.name == name)
    return [mark.points for mark in layer.at(scene.after(step) - 1)]


def cosine(a, b):
    return a @ b / np.linalg.norm(a) / np.linalg.norm(b)


@pytest.mark.parametrize(("wolfe", "band"), [("strong", [0.5, 1.5]), ("weak", [0.5, 1.8])])
def test_on_a_parabola_the_band_is_where_theory_puts_it(wolfe, band):
    options = {"decrease": 0.1, "curvature": 0.5, "wolfe": wolfe}
    scene = scene_of(run_experiment({"minimize": "x^2", "method": "gradient-descent", "options": options}))
    (box,) = marks(scene, "Line search", "both hold", 0)
    assert box[:, 0] == pytest.approx(band, abs=1e-3)


def test_no_step_is_shown_as_allowed_at_a_kink():
    scene = scene_of(example("Failure: stuck on a kink"))
    assert marks(scene, "Line search", "step taken", 0)
    assert not marks(scene, "Line search", "both hold", 0)


@pytest.mark.parametrize("title", ["Map", "Direction"])
def test_the_arrows_make_the_triangle_of_the_sum(title):
    result = example("Conjugate: two steps")
    scene, step = scene_of(result), result.steps[1]
    (first,), (second,), (whole,) = (marks(scene, title, name, 1) for name in ("−g", "β·last d", "d"))
    assert np.array([first[0], second[0], second[1]]) == pytest.approx(np.array([whole[0], first[1], whole[1]]))
    lengths = [np.linalg.norm(np.diff(arrow, axis=0)) for arrow in (first, second, whole)]
    true = np.linalg.norm([step.point.g, step.direction.beta * result.steps[0].direction.d, step.direction.d], axis=1)
    assert lengths / true == pytest.approx(lengths[0] / true[0])


def test_the_ellipse_is_the_models_contour_through_x():
    result = example("The steepest way zigzags", method="bfgs", minimize="6x^2 + x y + y^2")
    scene, step = scene_of(result), result.steps[1]
    (outline,) = marks(scene, "Map", "model's contour", 1)
    offsets = outline - step.x
    model = offsets @ step.point.g + np.sum(offsets @ np.linalg.inv(step.direction.corner) * offsets, axis=1) / 2
    assert model == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("method", ["gradient-descent", "conjugate-gradient", "bfgs"])
@pytest.mark.parametrize(
    "experiment",
    [
        {"minimize": "f(x, y) = 5"},
        {"minimize": "1/x", "start": [0]},
        {"minimize": "sqrt(x) + y^2"},
        {"maximize": "exp(x) + y^2"},
        {"maximize": "sin(x)"},
        {"minimize": "cosh(x) + y^2", "start": [400, 1]},
        {"minimize": "sum(k*(x_k - 1/k)^4, k, 1, 10)", "box": [[0.2, 2]] * 10},
    ],
)
def test_awkward_runs_can_be_told_and_drawn(method, experiment):
    result = run_experiment(experiment | {"method": method, "max_steps": 30})
    assert result.ending.message in to_json(scene_of(result))


def test_the_zigzag_turns_at_right_angles():
    moves = np.diff([step.x for step in example("The steepest way zigzags").steps], axis=0)
    assert len(moves) > 20
    assert max(abs(cosine(*pair)) for pair in pairwise(moves)) < 2e-3
    assert len(example("Conjugate: two steps").steps) == 3


def test_the_first_search_is_too_short_and_then_too_long():
    search = example("Wolfe's two conditions").steps[0].search
    short, long, _ = search.trials
    assert short.slope < 0.6 * search.start.slope
    assert long.value > search.start.value + 0.3 * long.length * search.start.slope


def test_the_bend_brings_restarts_and_bfgs_ends_with_single_trials():
    directions = [step.direction for step in example("Restarts round a bend").steps[:-1]]
    reasons = [direction.reason for direction in directions if isinstance(direction, Restart)]
    assert len(reasons) >= 3 and all("Powell" in reason for reason in reasons)
    assert [len(step.search.trials) for step in example("BFGS learns the valley").steps[-7:-1]] == [1] * 6


def test_fletcher_reeves_jams_where_the_others_get_free():
    jammed = example("Failure: Fletcher–Reeves jams")
    assert jammed.ending.status == "budget"
    for step in jammed.steps[6:25]:
        assert abs(step.direction.beta - 1) < 0.15 and cosine(-step.point.g, step.direction.d) < 0.1
    assert example("A hybrid gets free").ending.status == "converged"
    for options in ({"beta": "fr"}, {"beta": "prp", "restart": False}):
        assert example("Failure: Fletcher–Reeves jams", options=options).ending.status == "converged"


def test_the_kink_and_the_saddle():
    stuck, crossing = example("Failure: stuck on a kink"), example("BFGS on a kink")
    assert stuck.ending.status == "stalled" and stuck.steps[-1].x == pytest.approx([0, 3.5])
    assert crossing.steps[-1].value < 1e-6 and crossing.steps[-1].point.gradient_norm > 3
    assert example("Failure: level, but a saddle").steps[-1].x == pytest.approx([0, 0], abs=1e-6)
    assert example("Failure: level, but a saddle", start=[1.8, 0.05]).steps[-1].value == pytest.approx(-1)
