"""What the pictures of the steps claim is true."""

import math

import numpy as np
import pytest

from plots.pictures import scene_of
from solvers.driver import run_experiment

VALLEY = {"minimize": "|x - 1| + 3|y + 0.5|", "box": [[-3, 5], [-3, 3]], "start": [4, 1], "max_steps": 40}
LEAST = np.array([1, -0.5])


def marks_of(scene, name):
    main = next(panel for panel in scene.panels if panel.slot == "main")
    return [mark for layer in main.layers if layer.name.startswith(name) for mark in layer.marks]


def circles_by_frame(scene):
    return {mark.since: (name, mark) for name in ("nearer", "farther") for mark in marks_of(scene, name)}


@pytest.mark.parametrize("method", ["subgradient", "deflected-subgradient", "path-level"])
def test_each_circle_passes_through_the_next_point_and_says_truly_whether_it_shrank(method):
    scene = scene_of(run_experiment(VALLEY | {"method": method}))
    circles = circles_by_frame(scene)
    for k, step in enumerate(scene.result.steps[:-1]):
        name, circle = circles[scene.frame(k, "move")]
        before, after = math.dist(step.move.origin, LEAST), math.dist(step.move.landing, LEAST)
        assert np.linalg.norm(circle.points - LEAST, axis=1) == pytest.approx(after, abs=1e-7)
        assert np.linalg.norm(circle.origin - LEAST, axis=1) == pytest.approx(before, abs=1e-7)
        assert (name == "nearer") == (after < before)


def test_a_circle_grows_just_when_the_step_is_too_long():
    options = {"rule": "divergent", "step": 1.5, "decay": "1/sqrt(k)"}
    scene = scene_of(run_experiment(VALLEY | {"method": "subgradient", "options": options}))
    names = [name for _, (name, _) in sorted(circles_by_frame(scene).items())]
    too_long = [step.move.size > 2 * step.slope @ (step.x - LEAST) / step.norm for step in scene.result.steps]
    assert [name == "farther" for name in names] == too_long
    assert set(too_long) == {True, False}


@pytest.mark.parametrize("problem", [{"minimize": "sin(3x) + |y|"}, {"minimize": "x + |y|", "box": None}])
def test_there_is_no_circle_without_a_known_minimiser(problem):
    experiment = {key: value for key, value in (VALLEY | problem).items() if value}
    scene = scene_of(run_experiment(experiment | {"method": "subgradient"}))
    assert not circles_by_frame(scene)
    assert not marks_of(scene, "minimiser")


@pytest.mark.parametrize("sense", [1, -1])
def test_no_point_on_the_shaded_side_is_better(sense):
    problem = {"minimize": VALLEY["minimize"]} if sense > 0 else {"maximize": f"-({VALLEY['minimize']})"}
    scene = scene_of(run_experiment(problem | {"box": VALLEY["box"], "start": [4, 1], "method": "subgradient"}))
    for step, side in zip(scene.result.steps, marks_of(scene, "no better point"), strict=True):
        points = np.vstack([side.points, side.points.mean(axis=0)])
        assert (abs(points - LEAST) @ [1, 3] >= step.value - 1e-12).all()


def test_every_step_of_relaxation_is_nearer_to_the_solution():
    wedge = {"satisfy": ["y <= 0.4x", "y >= 0.6 - 0.25x"], "start": [-2, 1.8], "method": "relaxation"}
    scene = scene_of(run_experiment(wedge))
    assert scene.result.problem.is_feasible(marks_of(scene, "a solution")[0].points[0])
    assert [name for name, _ in circles_by_frame(scene).values()] == ["nearer"] * (len(scene.result.steps) - 1)
