"""Paths, trees and greatest flows, against HiGHS and against what geometry knows."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solvers.driver import run_experiment
from solvers.problems.networks.ready import TOWNS, drawn, streets
from solvers.verdicts import check_ending
from tests.networks.support import greatest_flow, names_of, random_network, shortest_tree


def agrees(network, optimum, within=1e-9, **settings):
    result = run_experiment({"network": network, **settings})
    found = result.summary()
    if optimum is None:
        assert found["status"] == "infeasible" and not result.problem.network.leaving(result.ending.side).any()
        return result
    assert (found["status"], found["bound_kind"]) == ("converged", "proved"), found["message"]
    assert found["value"] == pytest.approx(optimum, rel=within, abs=0)
    least = result.problem.sense * optimum
    assert all(step.bound is None or step.bound <= least + 1e-12 * abs(least) for step in result.steps)
    return result


@pytest.mark.parametrize("seed", range(12))
def test_each_method_agrees_with_the_whole_program(seed):
    network = random_network(seed, 8, 13)
    names = names_of(network)
    flow = network | {"max_flow": ["n0", names[4]]}
    agrees(flow, greatest_flow(flow))
    for method, terminals in (("dijkstra", names[::5]), ("kruskal", "all"), ("branch-and-cut", names[::2])):
        if method != "kruskal" or not network["directed"]:
            tree = network | {"connect": terminals}
            agrees(tree, least := shortest_tree(tree), method=method)
    agrees(tree, least, options={"model": "arcs"})


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_units_do_not_matter(unit):
    plain, scaled = (random_network(2, 8, 13, each, each) for each in (1, unit))
    agrees(scaled | {"max_flow": ["n0", "n4"]}, unit * greatest_flow(plain | {"max_flow": ["n0", "n4"]}))
    for terminals in (["n0", "n4"], ["n0", "n2", "n4", "n6"], "all"):
        agrees(scaled | {"connect": terminals}, unit * shortest_tree(plain | {"connect": terminals}))


def test_halves_of_a_triangle_satisfy_every_cut():
    result = agrees(drawn("A B 1, B C 1, A C 1") | {"connect": "all"}, 2, method="branch-and-cut")
    root = next(step for step in result.steps if step.split is not None)
    assert root.bound == pytest.approx(1.5) and root.shares == pytest.approx([0.5] * 3)


def test_a_junction_saves_a_third_in_the_1_norm():
    agrees(streets(3, 3) | {"connect": ["a2", "c2", "b1", "b3"]}, 4)


def in_the_plane(points):
    return {"positions": {f"p{k}": list(point) for k, point in enumerate(points)}, "connect": "all", "plane": True}


@pytest.mark.parametrize(
    ("points", "length", "junctions"),
    [
        ([(0, 0), (3, 4)], 5, 0),
        ([(0, 0), (1, 0), (0.5, math.sqrt(3) / 2)], math.sqrt(3), 1),
        ([(0, 0), (1, 0), (1, 1), (0, 1)], 1 + math.sqrt(3), 2),
        ([(0, 0), (1, 0), (2, 0), (5, 0), (3, 0)], 5, 0),
        ([(math.cos(k * math.pi / 3), math.sin(k * math.pi / 3)) for k in range(6)], 5, 0),
    ],
)
def test_known_shortest_networks(points, length, junctions):
    assert len(agrees(in_the_plane(points), length, 1e-6).summary()["junctions"]) == junctions


@pytest.mark.parametrize(("unit", "offset"), [(1e-9, 0), (1e9, 0), (1, 1e7)])
def test_the_plane_has_no_scale(unit, offset):
    agrees(in_the_plane(offset + unit * np.array([(0, 0), (1, 0), (1, 1), (0, 1)])), unit * (1 + math.sqrt(3)), 1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_three_lines_meet_at_each_junction_at_equal_angles(seed):
    found = run_experiment({"network": in_the_plane(np.random.default_rng(seed).random((6, 2)))}).summary()
    assert found["status"] == "converged" and found["junctions"]
    lines = np.array(found["lines"])
    for junction in found["junctions"]:
        ways = np.vstack([(lines[:, 1 - k] - junction)[np.hypot(*(lines[:, k] - junction).T) < 1e-6] for k in (0, 1)])
        assert len(ways) == 3 and np.hypot(*(ways / np.hypot(*ways.T)[:, None]).sum(axis=0)) < 1e-3


def test_the_checks_refute_wrong_answers():
    def finding(network, **changes):
        result = run_experiment({"network": network})
        assert check_ending(result) is None
        return check_ending(replace(result, steps=[replace(result.steps[-1], **changes)])).ending.message

    path, star = drawn("A B 1, B C 1, A C 3") | {"connect": ["A", "C"]}, drawn("A B 5, B C 5, A D 3, B D 3, C D 3")
    assert "do not join" in finding(path, x=np.array([1.0, 0, 0]))
    assert "joined for 2, not 3" in finding(path, x=np.array([0, 0, 1.0]), value=3.0)
    assert "joined for 9, not 10" in finding(star | {"connect": list("ABC")}, x=np.array([1.0, 1, 0, 0, 0]), value=10.0)
    flow = TOWNS | {"max_flow": ["A", "J"]}
    assert "no cut" in finding(flow, x=np.zeros(17), value=0.0)
    assert "flow out of it" in finding(flow, x=np.ones(17))
    corner = np.array([[(0, 0), (1, 0)], [(0, 0), (0, 1.0)]])
    assert "meet at 90°" in finding(in_the_plane([(0, 0), (1, 0), (0, 1)]), lines=corner, value=2.0)
    assert "do not join" in finding(in_the_plane([(0, 0), (1, 0), (0, 1)]), lines=corner[:1], value=1.0)
