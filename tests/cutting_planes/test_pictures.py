"""What the pictures of the cuts claim is true."""

import numpy as np
import pytest

from plots.geometry import area
from plots.pictures import scene_of
from solvers.driver import run_experiment

BOWL = {"minimize": "|x - 1| + (y + 0.5)^2 + 2", "box": [[-3, 3], [-2, 2]], "start": [-2, 1], "tolerance": 1e-3}
LEAST = np.array([1, -0.5])


def layer_of(scene, title, name):
    panel = next(panel for panel in scene.panels if panel.title == title)
    return next(layer for layer in panel.layers if layer.name.startswith(name) and layer.marks)


def holds(polygon, point):
    edges, offsets = np.roll(polygon, -1, axis=0) - polygon, point - polygon
    turns = edges[:, 0] * offsets[:, 1] - edges[:, 1] * offsets[:, 0]
    return bool((turns >= -1e-12).all() or (turns <= 1e-12).all())


@pytest.mark.parametrize("method", ["kelley", "center-of-gravity", "chebyshev-center", "accpm", "ellipsoid", "level"])
def test_the_minimum_is_where_the_map_says(method):
    marks = layer_of(scene_of(run_experiment(BOWL | {"method": method})), "Map", "the minimum is in here").marks
    assert len(marks) > 5
    assert all(holds(mark.points, LEAST) for mark in marks)


@pytest.mark.parametrize("options", [{}, {"exact": "x^2"}])
def test_the_minimum_is_where_the_graph_says(options):
    problem = {"minimize": "x^2 + |x - 1|", "box": [[-2, 3]], "start": [2.5], "method": "kelley", "options": options}
    marks = layer_of(scene_of(run_experiment(problem)), "Graph", "the minimum is in here").marks
    assert holds(marks[0].points, np.array([0.5, 0.75 + 1e-4]))


def test_without_a_proof_of_convexity_the_name_says_so():
    scene = scene_of(run_experiment(BOWL | {"minimize": "sin(3x) + y^2", "method": "kelley"}))
    assert layer_of(scene, "Map", "the minimum is in here").name.startswith("the minimum is in here, if f is convex")


def test_the_share_that_is_cut_away_is_that_of_the_area():
    scene = scene_of(run_experiment(BOWL | {"method": "center-of-gravity"}))
    polygons, lost = (layer_of(scene, "Map", name) for name in ("the minimum", "cut away"))
    shares = [int(mark.label.split("%")[0]) for mark in lost.marks]
    for mark, share in zip(lost.marks, shares, strict=True):
        (old,), (new,) = polygons.at(mark.since - 1), polygons.at(mark.since)
        assert share == pytest.approx(100 * (1 - area(new.points) / area(old.points)), abs=1)
    assert min(shares[1:]) >= 44  # Grünbaum's 4/9, from the first centre of gravity on


def test_the_cut_sweeps_from_the_side_that_is_lost():
    scene = scene_of(run_experiment(BOWL | {"method": "chebyshev-center"}))
    for step, mark in zip(scene.result.steps, layer_of(scene, "Map", "new cut").marks, strict=True):
        assert step.answer.cut.at(mark.points) == pytest.approx(step.answer.best)
        assert (step.answer.cut.at(mark.origin) > step.answer.best).all()


def test_the_surface_shows_the_constraints():
    scene = scene_of(run_experiment(BOWL | {"method": "kelley", "subject_to": ["x^2 + y^2 <= 0.8"]}))
    field = next(panel.backdrop for panel in scene.panels if panel.title == "Surface")
    assert ((field.excess > 0) == (field.x**2 + field.y[:, None] ** 2 > 0.8)).all()
    x, y, height = layer_of(scene, "Surface", "edge of the feasible set").marks[0].points.T
    assert x**2 + y**2 == pytest.approx(0.8, abs=0.01)
    assert height == pytest.approx(abs(x - 1) + (y + 0.5) ** 2 + 2)
