"""The mathematics of the four methods, against brute force and the best sums known for Iris."""

from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.methods.clustering.parts.steps import Addition
from solvers.problems.published.iris import PROBLEMS
from solvers.problems.tables.sets import SETS

INCREMENTAL = ("global-k-means", "modified-global-k-means", "nonsmooth-clustering")
each_method = pytest.mark.parametrize("method", ["k-means", *INCREMENTAL])
quickly = settings(max_examples=10, deadline=None, derandomize=True, database=None)
SQUARE = {"u": [0, 0, 4, 4], "v": [0, 1, 0, 1]}


def run(rows, count, method, **more):
    data = {f"c{j}": column.tolist() for j, column in enumerate(np.array(rows, dtype=float).T)}
    return run_experiment({"cluster": count, "data": data, "method": method, **more})


def squares(rows, centres):
    return ((rows[:, None] - centres) ** 2).sum(axis=2)


@each_method
@quickly
@given(st.integers(0, 10**6), st.integers(1, 4), st.integers(1, 4))
def test_each_value_is_true_and_the_end_is_a_fixed_point(method, seed, columns, count):
    rows = np.random.default_rng(seed).normal(size=(25, columns)).round(1)
    result = run(rows, count, method)
    assert result.ending.status == "converged"
    for step in result.steps:
        assert step.value == pytest.approx(squares(rows, step.x).min(axis=1).sum())
    assert all(later.value <= step.value * (1 + 1e-12) for step, later in pairwise(result.steps))
    answer = result.summary()
    labels = squares(rows, np.array(answer["x"])).argmin(axis=1)
    means = np.array([rows[labels == j].mean(axis=0) for j in range(count)])
    assert answer["x"] == pytest.approx(means, abs=5e-3 if method == "nonsmooth-clustering" else 1e-12)
    assert answer["labels"] == labels.tolist()
    assert answer["sizes"] == np.bincount(labels).tolist()


@cache
def iris_sums(method):
    result = run_experiment({**PROBLEMS[-1].experiment, "method": method})
    return np.array([step.value for step in result.steps if step.is_settled][1:])


@pytest.mark.parametrize(("method", "excess"), list(zip(INCREMENTAL, (0.01, 0.04, 0.03), strict=True)))
def test_iris_is_near_the_best_known_and_never_below_it(method, excess):
    ratios = iris_sums(method) / [problem.optimum for problem in PROBLEMS]
    assert ratios.min() > 1 - 1e-5 and ratios.max() < 1 + excess


def test_global_k_means_matches_brute_force_on_two_clusters():
    rows = np.random.default_rng(3).normal(size=(10, 2))
    splits = [np.array([False, *bits]) for bits in product([False, True], repeat=9) if any(bits)]
    least = min(sum(rows[side].var(axis=0).sum() * side.sum() for side in (split, ~split)) for split in splits)
    assert run(rows, 2, "global-k-means").steps[-1].value == pytest.approx(least)


@pytest.mark.parametrize("method", INCREMENTAL[1:])
def test_a_new_centre_is_a_local_minimiser_of_the_auxiliary_function(method):
    rows = np.column_stack(list(SETS["blobs"].numbers.values()))
    additions = [step for step in run(rows, 4, method).steps if isinstance(step, Addition)]
    assert len(additions) == 3
    for step in additions:
        costs = squares(rows, step.x[:-1]).min(axis=1)
        around = step.x[-1] + 0.005 * np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])
        assert step.value < np.minimum(costs[:, None], squares(rows, around)).sum(axis=0).min() < step.before


@each_method
@pytest.mark.parametrize(("scale", "offset"), [(1e-40, 0), (1e40, 0), (1, 1.7e9)])
def test_units_and_origin_make_no_difference(method, scale, offset):
    rows = np.column_stack(list(SETS["ruspini"].numbers.values()))
    result = run(rows * scale + offset, 4, method)
    assert result.ending.status == "converged"
    assert result.steps[-1].value / scale**2 == pytest.approx(run(rows, 4, method).steps[-1].value, rel=1e-5)


@each_method
@pytest.mark.parametrize("rows", [[[7, 7]], [[7, 7]] * 3, [[0], [1], [1], [5]], [[0, 0], [1, 1], [2, 2], [2, 2]]])
def test_a_centre_for_every_point_leaves_nothing(method, rows):
    result = run(rows, len(np.unique(rows, axis=0)), method)
    assert result.ending.status == "converged"
    assert result.steps[-1].value == pytest.approx(0, abs=1e-6)


def test_a_given_start_is_used_and_an_idle_centre_is_put_to_work():
    trapped = run_experiment({"cluster": 2, "data": SQUARE, "start": [2, 0, 2, 1]})
    assert (trapped.method.name, trapped.steps[-1].value) == ("k-means", 16)
    idle = run_experiment({"cluster": 2, "data": SQUARE, "start": [0, 0, 50, 50]})
    assert idle.steps[-1].value == 1
    assert "Left with no rows" in idle.to_dict()["steps"][0]["caption"]


def test_k_means_plus_plus_seeds_far_rows_more_often():
    rows = [[0], [0.1], [0.2], [0.3], [0.4], [100]]

    def hits(seeding):
        runs = (run(rows, 2, "k-means", seed=seed, options={"seeding": seeding}) for seed in range(30))
        return sum(100 in result.steps[0].x for result in runs)

    assert hits("k-means++") == 30 and hits("random") < 20


@pytest.mark.parametrize("method", INCREMENTAL)
def test_a_large_table_is_sampled_and_says_so(method):
    random = np.random.default_rng(0)
    rows = random.normal(size=(6000, 2)) + 12 * random.integers(3, size=(6000, 1))
    large, small = run(rows, 3, method).to_dict(), run(rows[:60], 3, method).to_dict()
    assert "sample of" in large["message"] and "sample of" in large["steps"][1]["caption"]
    assert "sample" not in small["message"] + small["steps"][1]["caption"]
    assert sorted(np.array(large["x"])[:, 0]) == pytest.approx([0, 12, 24], abs=0.1)


def test_columns_can_be_chosen_and_gaps_are_counted():
    data = {"name": ["a", "b", "c", "d", "e"], "id": [1, 2, 3, 4, 500], "u": [0, 1, None, 10, 11]}
    result = run_experiment({"cluster": 2, "data": data, "variables": ["u"]}).summary()
    assert sorted(result["x"]) == [[0.5], [10.5]]
    assert [None if k is None else result["x"][k][0] for k in result["labels"]] == [0.5, 0.5, None, 10.5, 10.5]
    assert any("1 of 5 rows left out" in notice for notice in result["notices"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cluster": 5}, "4 rows cannot make 5 clusters"),
        ({"cluster": 3, "data": {"u": [1, 1, 2, 2]}}, "only 2 different points"),
        ({"cluster": 201, "data": {"u": list(range(300))}}, "limit is 200"),
        ({"data": {"u": [0, 1e-200]}}, "too close"),
        ({"start": [1, 2]}, "need 4 numbers"),
        ({"start": [0, 0, 1, 1], "method": "global-k-means"}, "takes no start"),
        ({"box": [[0, 1], [0, 1]]}, "needs a terrain"),
        ({"drawn": ["u", "u"]}, "2 different columns"),
        ({"drawn": ["u", "w"]}, "Unknown clustered column 'w'"),
        ({"terrain": "x y", "method": "k-means"}, "nonsmooth-clustering can take it"),
        ({"terrain": "x + q"}, "uses q, x"),
        ({"terrain": "log(x)"}, "no height at"),
        ({"terrain": "x", "data": {"u": [1, 2]}}, "2 columns"),
        ({"terrain": "x", "mast": 1e-300}, "out of all proportion"),
    ],
)
def test_refusals_name_their_cause(changes, words):
    with pytest.raises(InputError, match=words):
        run_experiment({"cluster": 2, "data": SQUARE} | changes)
