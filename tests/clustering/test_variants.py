"""Choosing k, the fast form of global k-means, and other dissimilarities."""

from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

import minorant
from plots.pictures import scene_of
from solvers.common.errors import InputError
from solvers.common.records import Status
from solvers.driver import run_experiment
from solvers.methods.clustering.parts.incremental import until_little_gain
from solvers.methods.clustering.parts.steps import Addition, ClusterStep
from solvers.problems.dissimilarities import DISSIMILARITIES
from solvers.problems.tables.sets import SETS
from solvers.verdicts.clusters import check_clusters

IRIS_SUMS = [681.371, 152.348, 78.851, 57.228, 46.446, 39.040, 34.298, 29.989]


def clumps(seed, unit=1.0):
    random = np.random.default_rng(seed)
    rows = unit * np.vstack([centre + random.normal(size=(7, 2)) for centre in ([0, 0], [12, 3], [4, 14])])
    return rows, {"u": rows[:, 0].tolist(), "v": rows[:, 1].tolist()}


def test_on_the_best_sums_of_iris_the_rule_fires_on_going_from_6_to_7():
    steps = (ClusterStep(x=np.zeros((k, 4)), value=f, is_settled=True) for k, f in enumerate(IRIS_SUMS, start=1))
    assert [len(step.x) for step in until_little_gain(steps, 0.01)] == [1, 2, 3, 4, 5, 6, 7, 6]


@pytest.mark.parametrize("method", ["global-k-means", "modified-global-k-means", "nonsmooth-clustering"])
def test_three_clumps_are_found_to_be_three(method):
    result = run_experiment({"cluster": 8, "data": clumps(0)[1], "method": method, "options": {"epsilon": 0.05}})
    assert result.ending.status is Status.CONVERGED and "k = 3" in result.ending.message
    assert result.summary()["sizes"] == [7, 7, 7]
    curve = next(panel for panel in scene_of(result).panels if panel.title == "By centres")
    assert curve.layers[-1].marks[0].points.tolist() == [[3, result.summary()["value"]]]


def test_it_says_when_the_rule_never_fired():
    assert (
        "ask for more"
        in minorant.run({"cluster": 2, "data": clumps(0)[1], "options": {"epsilon": 0.05}}).to_dict()["message"]
    )


def test_the_fast_form_adds_the_row_that_saves_most():
    rows, data = clumps(1)
    result = run_experiment({"cluster": 5, "data": data, "method": "global-k-means", "options": {"fast": True}})
    additions = [step for step in result.steps if isinstance(step, Addition)]
    assert len(additions) == 4
    for step in additions:
        d = cdist(step.x[:-1], rows, "sqeuclidean").min(axis=0)
        r = np.minimum(0, cdist(rows, rows, "sqeuclidean") - d).sum(axis=1)
        assert step.value == pytest.approx(d.sum() + r.min())


@pytest.mark.parametrize(("name", "unit"), [("l1", 1), ("l2", 1e-6), ("max", 1e5)])
def test_other_dissimilarities_reach_each_clumps_own_best(name, unit):
    rows, data = clumps(2, unit)
    metric = DISSIMILARITIES[name].metric
    result = run_experiment({"cluster": 3, "data": data, "dissimilarity": name})
    best = sum(
        min(minimize(lambda c, own=own: cdist([c], own, metric).sum(), c, method="Nelder-Mead").fun for c in own[:2])
        for own in np.split(rows / unit, 3)
    )
    assert result.ending.status is Status.CONVERGED
    assert result.summary()["value"] / unit == pytest.approx(best, rel=1e-3)
    result.steps[-1].x[0] += unit
    assert "lowers" in check_clusters(result, result.problem).ending.message


def test_in_one_column_the_1_norm_has_its_best_centres_at_rows():
    column = np.array(SETS["faithful"].numbers[next(iter(SETS["faithful"].numbers))][:25])
    best = min(abs(column - np.array(pair)[:, None]).min(axis=0).sum() for pair in combinations(column, 2))
    found = minorant.run({"cluster": 2, "data": {"t": column.tolist()}, "dissimilarity": "l1"}).to_dict()
    assert found["value"] == pytest.approx(best, rel=1e-3)


def test_means_are_refused_for_another_dissimilarity():
    with pytest.raises(InputError, match=r"sum of 1-norms\. nonsmooth-clustering can"):
        minorant.run({"cluster": 2, "data": clumps(0)[1], "dissimilarity": "l1", "method": "k-means"})
