"""The pictures are true, and each example's lesson is what happens."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from plots.clustering.cells import borders
from plots.delivery.payload import to_json
from plots.pictures import scene_of
from solvers.common.box import Box
from solvers.driver import run_experiment
from solvers.methods.clustering.family import CLUSTERING

EXAMPLES = {example.title: example.experiment for example in CLUSTERING.examples}


def example(title, **changes):
    return run_experiment(EXAMPLES[title] | changes)


def marks(scene, title, name, step):
    panel = next(panel for panel in scene.panels if panel.title.startswith(title))
    layer = next(layer for layer in panel.layers if layer.name.startswith(name))
    points = np.vstack([mark.points for mark in layer.at(scene.after(step) - 1)])
    return points[np.isfinite(points).all(axis=1)]


@pytest.mark.parametrize("centres", [[[1, 1], [8, 3]], [[1, 1], [2, 2], [7, 7]], [[1, 2], [8, 1], [5, 9], [5, 4]]])
def test_borders_are_where_the_two_nearest_centres_tie(centres):
    window = Box(np.zeros(2), np.full(2, 10.0))
    segments = borders(np.array(centres, dtype=float), window)
    assert len(segments) >= len(centres) - 1
    for segment in segments:
        distances = np.sort(cdist(np.linspace(*segment, 5), centres))
        assert distances[:, 0] == pytest.approx(distances[:, 1])
        for end in filter(window.holds, segment):  # a border ends in view only where three cells meet
            assert np.ptp(np.sort(cdist([end], centres))[0, :3]) < 1e-9


def test_the_bands_are_contours_of_the_auxiliary_function():
    result = example("Where would a centre gain most?")
    step, rows = result.steps[1], result.problem.rows
    edge = marks(scene_of(result), "Auxiliary", "60%", 1)
    left = np.minimum(cdist(step.x[:1], rows, "sqeuclidean"), cdist(edge, rows, "sqeuclidean")).sum(axis=1)
    assert np.median((step.before - left) / (step.before - step.value)) == pytest.approx(0.6, abs=0.005)


def test_the_chosen_pair_changes_the_picture_and_not_the_answer():
    usual, chosen = (example("Iris, in four columns", drawn=pair) for pair in (None, ["petal_width", "sepal_length"]))
    assert chosen.summary() == usual.summary()
    scene, last = scene_of(chosen), len(chosen.steps) - 1
    assert [axis.title for axis in scene.panels[0].axes] == ["petal_width", "sepal_length"]
    assert marks(scene, "Clusters", "centres", last) == pytest.approx(chosen.steps[-1].x[:, [3, 0]])


def test_a_large_table_is_drawn_by_a_sample_that_is_named():
    data = dict(zip("uv", np.random.default_rng(0).normal(size=(2, 5000)).tolist(), strict=True))
    scene = scene_of(run_experiment({"cluster": 2, "data": data, "method": "k-means", "max_steps": 3}))
    assert len(marks(scene, "Clusters", "2,000 of 5,000 rows", 0)) == 2000


@pytest.mark.parametrize("method", [method.name for method in CLUSTERING.methods])
@pytest.mark.parametrize(
    ("count", "data"),
    [
        (1, {"u": [3], "v": [3]}),
        (3, {"u": [1, 2, 9, 10, 20]}),
        (3, {"u": [1, 2, 3, 4], "v": [5, 5, 5, 5]}),
        (3, {"u": [0, 0, 0, 0], "v": [1, 1, 1, 1], "w": [1, 2, 8, 9]}),
        (2, {"u": [1e90, 2e90, 9e90], "v": [1e-9, 2e-9, 0]}),
    ],
)
def test_awkward_tables_can_be_told_and_drawn(method, count, data):
    result = run_experiment({"cluster": count, "data": data, "method": method})
    assert result.ending.status == "converged"
    assert result.ending.message in to_json(scene_of(result))


@pytest.mark.parametrize("terrain", ["0", "floor(x)", "sqrt(x + 0.21)"])
def test_awkward_terrains_can_be_told_and_drawn(terrain):
    result = run_experiment({"cluster": 2, "data": {"x": [0, 1, 4], "y": [0, 2, 1]}, "terrain": terrain})
    assert len(result.steps[-1].x) == 2
    assert result.ending.message in to_json(scene_of(result))


def test_the_clumps_are_found_unless_the_start_is_bad():
    titles = ("Centres find their clumps", "Try every row", "Where would a centre gain most?")
    best = example(titles[0]).steps[-1].value
    assert [example(title).steps[-1].value for title in titles] == pytest.approx([93.2144] * 3, abs=1e-4)
    bad = example("Failure: a bad start").summary()
    assert bad["value"] / best == pytest.approx(3, abs=0.1) and min(bad["sizes"]) < 6


def test_the_elbow_is_at_four():
    result = example("How many clusters?")
    counts, sums = marks(scene_of(result), "By centres", "settled", len(result.steps) - 1).T
    assert counts.tolist() == list(range(1, 9))
    assert (sums[1:4] / sums[:3]).max() < 0.6 and (sums[4:] / sums[3:-1]).min() > 0.75
    assert example("No means, only values").steps[-1].value == pytest.approx(sums[3])


def test_unequal_units_leave_only_the_waits():
    both, waits = example("Failure: unequal units"), example("Failure: unequal units", variables=["waiting"])
    assert sorted(both.summary()["sizes"]) == sorted(waits.summary()["sizes"])
