"""What is drawn is what the run knows, and each example does what its lesson says."""

import numpy as np
import pytest

from plots.lipschitz.pyramids import pyramid
from plots.lipschitz.refutation import refuting_chord
from plots.pictures import scene_of
from solvers.common.box import Box
from solvers.driver import run_experiment
from solvers.methods.lipschitz.examples import EXAMPLES
from solvers.methods.lipschitz.parts.lipschitz_constant import TooSteep
from tests.lipschitz.support import EGG_BOX, TWO_SINES, envelope, run, sample


def example(title):
    return run_experiment(next(each.experiment for each in EXAMPLES if each.title.startswith(title)))


def marks(scene, panel, layer, step):
    panel = next(each for each in scene.panels if each.title == panel)
    layer = next(each for each in panel.layers if each.name.startswith(layer))
    return [mark.points for mark in layer.at(scene.after(step) - 1)]


@pytest.mark.parametrize(
    ("method", "settings"),
    [("piyavskii", {"lipschitz": "adaptive"}), ("piyavskii-epsilon", {}), ("outer-approximation-dropping", {})],
)
def test_the_saw_is_the_envelope_of_the_cones_that_are_kept(method, settings):
    result = run(method, *TWO_SINES, tolerance=0.02, max_steps=60, **settings)
    scene, (points, _), kept = scene_of(result), sample(result, 300), {}
    for k, step in enumerate(result.steps):
        kept = {j: each for j, each in (kept | {k: step}).items() if j not in step.dropped and each.has_cone}
        drawn = np.interp(points[:, 0], *np.vstack(marks(scene, "Graph", "envelope", k)).T)
        assert drawn == pytest.approx(envelope(kept.values(), step.constant, points) - step.epsilon, abs=1e-9)
    assert method != "outer-approximation-dropping" or len(kept) < len(result.steps)


def test_the_squares_cover_just_what_is_ruled_out():
    result = run("outer-approximation", *EGG_BOX, max_steps=40)
    scene, (points, _) = scene_of(result), sample(result, 2000)
    for k in (5, 20, 39):
        squares = marks(scene, "Map", "ruled out", k)
        is_covered = np.any([((low <= points) & (points <= high)).all(axis=1) for low, high in squares], axis=0)
        step = result.steps[k]
        assert (is_covered == (envelope(result.steps[: k + 1], step.constant, points) > step.best)).all()


def test_the_discs_end_where_a_paraboloid_meets_the_best_value():
    result = run("parabolas", *EGG_BOX, max_steps=20)
    discs = marks(scene_of(result), "Map", "ruled out", 19)
    assert len(discs) == 20
    for step, disc in zip(result.steps, discs, strict=True):
        assert step.paraboloid.at(disc) == pytest.approx(result.steps[-1].best)


def test_the_strips_stand_on_the_best_value_just_where_the_saw_is_above_it():
    result = run("piyavskii", *TWO_SINES, max_steps=12)
    (points, _), step = sample(result, 2000), result.steps[-1]
    strips = marks(scene_of(result), "Graph", "ruled out", 11)
    is_covered = np.any([(low[0] <= points[:, 0]) & (points[:, 0] <= high[0]) for low, high in strips], axis=0)
    assert (is_covered == (envelope(result.steps, step.constant, points) > step.best)).all()
    assert {strip[0, 1] for strip in strips} == {step.best}


def test_the_tiles_reach_the_envelope_of_the_paraboloids_at_every_corner():
    result = run("parabolas", *EGG_BOX, max_steps=30)
    corners, tops = np.vstack(marks(scene_of(result), "Surface", "envelope", 29)), {}
    for x, y, height in corners[np.isfinite(corners[:, 0])].round(9):
        tops[x, y] = max(height, tops.get((x, y), -np.inf))
    highest = np.max([step.paraboloid.at(np.array(list(tops))) for step in result.steps], axis=0)
    assert len(tops) == 31**2 and list(tops.values()) == pytest.approx(highest, abs=1e-6)


def test_the_level_of_the_best_value_covers_only_the_feasible_set():
    result = example("Pyramids with a constraint")
    (level,) = marks(scene_of(result), "Surface", "the best value", len(result.steps) - 1)
    assert level[:, :2].sum(axis=1).max() == pytest.approx(1) and (level[:, 2] == result.steps[-1].best).all()


@pytest.mark.parametrize(
    "experiment",
    [
        {"minimize": "sin(x) + sin(10x/3)", "box": [[2.7, 7.5]], "method": "piyavskii", "options": {"lipschitz": 1}},
        {"maximize": "sin(3x) + sin(2y)", "box": [[0, 3]] * 2, "method": "cones-l1", "options": {"lipschitz": 0.5}},
        *(each.experiment for each in EXAMPLES if each.title.startswith(("Failure: K", "Failure: the adaptive"))),
    ],
)
def test_a_wrong_constant_is_refuted_by_two_points_of_the_graph(experiment):
    result = run_experiment(experiment)
    chord, scene = refuting_chord(result), scene_of(result)
    high, low = (result.problem.objective.value(point.x) for point in (chord.high, chord.low))
    assert (high - low) / abs(chord.high.x - chord.low.x).sum() == pytest.approx(chord.slope)
    assert chord.slope > result.steps[-1].constant
    (ends,) = marks(scene, scene.panels[0].title, "the two points", len(result.steps) - 1)
    assert ends[:, 0] == pytest.approx([chord.high.x[0], chord.low.x[0]])


def test_a_pyramid_covers_its_square_within_the_box():
    rows = pyramid(Box(np.zeros(2), np.array([4.0, 3.0])), np.array([0.5, 2.0]), apex=1, slope=2, base=-2)
    faces = [face[np.isfinite(face[:, 0])] for face in np.split(rows, np.flatnonzero(np.isnan(rows[:, 0])))[:-1]]
    assert sum(x @ np.roll(y, -1) - y @ np.roll(x, -1) for x, y, _ in (face.T for face in faces)) / 2 == 2 * 2.5
    corners = np.vstack(faces)
    assert corners[:, 2] == pytest.approx(1 - 2 * abs(corners[:, :2] - [0.5, 2]).max(axis=1))


@pytest.mark.parametrize(("curve", "method"), [("cones", "piyavskii"), ("parabolas", "parabolas")])
def test_the_chart_of_steps_needed_agrees_with_real_runs(curve, method):
    (costs,) = marks(scene_of(run("piyavskii", *TWO_SINES, tolerance=0.01)), "Steps needed", curve, 0)
    for tolerance in (0.1, 1e-3):
        assert costs[costs[:, 0] <= tolerance][0, 1] == len(run(method, *TWO_SINES, tolerance=tolerance).steps)


def test_a_run_for_the_chart_that_is_out_of_time_before_its_first_parabola_adds_no_curve(monkeypatch):
    monkeypatch.setattr("plots.lipschitz.charts.SECONDS_ASIDE", 1e-9)
    scene = scene_of(run("piyavskii", "|x - 0.37| + sin(7x)", [[0, 1]], tolerance=0.1))
    assert not marks(scene, "Steps needed", "parabolas", 0)


def test_the_chart_of_kappa_follows_the_closed_form():
    (curve,) = marks(scene_of(run("piyavskii-epsilon", "sqrt(|x|)", [[-1, 2]], max_steps=2)), "κ(ε)", "least K", 0)
    assert curve[:, 1] == pytest.approx(1 / (4 * curve[:, 0]), rel=0.15)


def test_the_lessons_about_cost_are_true():
    assert 4 < len(example("A loose constant").steps) / len(example("Three valleys").steps) < 6
    assert len(example("A sharp minimum").steps) < 20
    assert 50 <= len(example("Parabolas in an egg box").steps) <= 65
    assert 180 <= len(example("Pyramids in an egg box").steps) < 200


def test_the_lessons_about_missed_valleys_are_true():
    assert example("A narrow well").summary()["x"] == pytest.approx([2.4], abs=0.01)
    too_small, adaptive = example("Failure: K is too small"), example("Failure: the adaptive")
    assert not isinstance(too_small.ending, TooSteep) and too_small.ending.at == pytest.approx(2.4, abs=0.15)
    assert adaptive.steps[-1].constant == 4 and adaptive.ending.evidence.points[0] == pytest.approx(2.4, abs=0.01)
    assert too_small.summary()["x"][0] < 0 and adaptive.summary()["x"][0] < 0
    for title in ("A sliding cube", "Pyramids with a constraint"):
        assert example(title).summary()["x"] == pytest.approx([-1, -0.5], abs=0.03)


def test_the_lessons_about_what_moves_are_true():
    assert sum(len(step.dropped) for step in example("Dropping cones").steps) > 20
    nested = example("Nested partitions").steps
    turn = max(k for k, step in enumerate(nested) if step.move == "up")
    assert turn >= 3 and abs(nested[turn - 1].chosen.centre + 0.74).max() > 2
    assert nested[-1].best == pytest.approx(-1.855, abs=0.01)
