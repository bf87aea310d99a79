"""The record of a search tree, its picture, and the key `integer`."""

from dataclasses import replace

import numpy as np
import pytest

import minorant
from plots.delivery.payload import to_json
from plots.scene import Scene
from plots.search_tree import draw_tree, layout
from solvers.common.errors import InputError
from solvers.common.records import Ending, Status
from solvers.common.search_tree import Fate, SearchTree, TreeStep
from solvers.driver import run_experiment
from solvers.problems import build_problem
from solvers.verdicts import check_ending

SQUARE = {"minimize": "(x - 0.4)^2 + (y - 0.4)^2", "box": [[-2, 2], [-2, 2]]}


def grown(count, depth_first=False):
    random, tree, steps = np.random.default_rng(count), SearchTree(None, depth_first), []
    while tree.open:
        number, _ = tree.take()
        tree.raise_bound(number, max(tree.nodes[number].bound, 0) + random.random())
        if len(tree.nodes) < count:
            tree.split(number, [("left", None), ("right", None)])
        else:
            tree.close(number, list(Fate)[2 + number % 3])
        leaves = [node.bound for node in tree.nodes if node.fate not in (Fate.SPLIT, Fate.INFEASIBLE)]
        assert tree.bound == min(leaves, default=np.inf)
        steps.append(TreeStep(x=np.zeros(2), value=0.0, nodes=tree.news()))
    return tree, steps


@pytest.mark.parametrize(("count", "depth_first"), [(1, False), (3, False), (41, True), (301, False)])
def test_the_picture_shows_each_node_once_with_its_fate(count, depth_first):
    tree, steps = grown(count, depth_first)
    scene = Scene(replace(run_experiment(SQUARE | {"method": "bfgs"}), steps=steps))
    layers = {layer.name: layer for layer in draw_tree(scene).layers}
    for name, fate in [("open", Fate.OPEN), ("split", Fate.SPLIT), ("infeasible", Fate.INFEASIBLE)]:
        assert len(layers[name].at(scene.last_frame)) == sum(node.fate is fate for node in tree.nodes)
    assert len({tuple(place) for place in layout({node.number: node.parent for node in tree.nodes}).values()}) == count
    assert "node 0" in to_json(scene)


def test_a_vector_is_whole_in_every_entry():
    problem = build_problem({"minimize": "norm(x) + t", "shapes": {"x": 3}, "integer": ["x"]})
    assert [problem.variables[place] for place in problem.integer] == ["x1", "x2", "x3"]
    assert problem.is_feasible(np.where(problem.must_be_whole, 2.0, 0.5))
    assert not problem.is_feasible(np.full(4, 0.5))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"integer": ["z"]}, "not an unknown"),
        ({"integer": ["x"], "box": [[0.2, 0.8], [0, 1]]}, "holds no whole number"),
        ({"integer": ["y"], "method": "kelley"}, "kelley cannot keep y whole"),
        ({"integer": 3}, "must be a list"),
    ],
)
def test_refusals(change, words):
    with pytest.raises(InputError, match=words):
        minorant.run(SQUARE | change)


@pytest.mark.parametrize(("x", "words"), [((0.4, 0.4), "is not whole"), ((0, 1), "still falls"), ((0, 0.4), None)])
def test_the_check_keeps_whole_unknowns_whole(x, words):
    problem, x = build_problem(SQUARE | {"integer": ["x"]}), np.array(x, dtype=float)
    steps, ending = [TreeStep(x=x, value=problem.objective.value(x))], Ending(Status.CONVERGED, "")
    result = replace(run_experiment(SQUARE | {"method": "bfgs"}), problem=problem, steps=steps, ending=ending)
    objection = check_ending(result)
    assert words in objection.ending.message if words else objection is None
