"""Multicommodity flow, against HiGHS on the whole linear program."""

from dataclasses import replace

import numpy as np
import pytest

import minorant
from solvers.driver import run_experiment
from solvers.methods.networks.family import NETWORKS
from solvers.methods.networks.parts import blockage
from solvers.problems.networks.base import CutEnding
from solvers.problems.networks.ready import DIAMOND, TOWNS, scattered
from solvers.verdicts import check_ending
from tests.networks.support import least_routing, random_demands, random_network

TWO_DEMANDS = DIAMOND | {"route": [["A", "C", 5], ["B", "C", 2]]}


def agrees(network, least, **settings):
    result = run_experiment({"network": network, **settings})
    found = result.summary()
    if least is None:
        assert found["status"] == "infeasible" and found["value"] is None
        return result
    assert (found["status"], found["bound_kind"]) == ("converged", "proved"), found["message"]
    assert found["value"] == pytest.approx(least, rel=2e-6, abs=0)
    assert all(step.bound <= least * (1 + 1e-9) <= step.value * (1 + 1e-7) for step in result.steps)
    return result


@pytest.mark.parametrize("seed", range(24))
def test_column_generation_agrees_with_the_whole_program(seed):
    network = random_network(seed, edges=22)
    network |= {"route": random_demands(network, seed, 5, 3.5)} | ({"share": 0.6} if seed % 4 == 1 else {})
    result = agrees(network, least_routing(network), options={"merge": seed % 5 < 2})
    if isinstance(result.ending, CutEnding) and "share" not in network:
        graph, side = result.problem.network, result.ending.side
        crosses = [side[s] > side[t] if graph.directed else side[s] != side[t] for s, t, _ in result.problem.demands]
        assert graph.capacities[graph.leaving(side)].sum() < result.problem.amounts @ crosses


@pytest.mark.parametrize(("cost_unit", "amount_unit"), [(1e-9, 1), (1e9, 1e6), (1e6, 1e-9), (1e-7, 1e-7)])
def test_units_do_not_matter(cost_unit, amount_unit):
    for seed in (2, 4, 7):
        plain, scaled = random_network(seed, edges=24), random_network(seed, 9, 24, cost_unit, amount_unit)
        least = least_routing(plain | {"route": random_demands(plain, seed, 5, 4)})
        agrees(
            scaled | {"route": random_demands(scaled, seed, 5, 4 * amount_unit)},
            least and least * cost_unit * amount_unit,
        )


@pytest.mark.parametrize("method", NETWORKS.guests)
def test_a_convex_method_climbs_to_the_same_tolls(method):
    result = run_experiment({"network": TWO_DEMANDS, "method": method, "tolerance": 0.05})
    found = result.summary()
    assert (found["status"], found["value"]) == ("converged", pytest.approx(18, abs=0.05))
    assert found["tolls"] == pytest.approx([0, 2, 0, 0, 0], abs=0.1)
    assert all(step.bound <= 18 for step in result.steps)


@pytest.mark.parametrize("method", ["column-generation", "kelley"])
def test_tolls_rise_beyond_their_first_ceiling(method):
    """The only way round the full edge is 13 times as long."""
    edges = [{"from": "A", "to": "B", "cost": 1, "capacity": 1}]
    edges += [{"from": u, "to": v, "cost": 1} for u, v in zip("AEFGHIJKLMNOP", "EFGHIJKLMNOPB", strict=True)]
    network = {"edges": edges, "route": [["A", "B", 2]]}
    result = agrees(network, 14, method=method)
    assert result.summary()["tolls"][0] == pytest.approx(12)


def test_a_forbidding_cost_spoils_no_digits():
    network = random_network(52, 12, 30)
    for edge in network["edges"][::6]:
        edge["cost"] = 1e9
    network |= {"route": [["n0", "n1", 1e-4], *random_demands(network, 52, 6, 1)]}
    assert agrees(network, least_routing(network)).ending.status == "converged"


def test_a_toll_is_what_a_unit_of_capacity_saves():
    example = next(each.experiment for each in NETWORKS.examples if "constants" in each.experiment)
    costs = [minorant.run({**example, "constants": {"b": b}}).to_dict()["value"] for b in (4, 5, 6, 7)]
    assert costs == pytest.approx([18, 16, 14, 14])


def test_demands_can_be_blocked_where_no_cut_is_too_small():
    example = next(each for each in NETWORKS.examples if "no cut" in each.title)
    result = agrees(example.experiment["network"], least_routing(example.experiment["network"]))
    assert not isinstance(result.ending, CutEnding) and "no cut is too small" in result.ending.message


def test_a_large_network_gets_the_cut_that_blocks_it():
    network = scattered(40, 100) | {"route": [["1", "2", 500], ["3", "4", 1]]}
    assert isinstance(agrees(network, None).ending, CutEnding)


def test_too_few_paths_for_a_share_are_named():
    found = minorant.run({"network": TOWNS | {"route": [["A", "J", 1]], "share": 0.4}}).to_dict()
    assert found["status"] == "infeasible" and "2 edges, H–J and I–J" in found["message"]


def test_the_check_refutes_a_wrong_plan_and_wrong_tolls():
    result = run_experiment({"network": TWO_DEMANDS})
    last = result.steps[-1]
    spoilt = {
        "not carried in full": replace(last, legs=last.legs[1:]),
        "overloads": replace(last, legs=result.steps[0].legs),
        "costs 18, not 17": replace(last, value=17.0),
        "prove only 12": replace(last, best_tolls=np.zeros(5)),
    }
    assert check_ending(result) is None
    for finding, step in spoilt.items():
        assert finding in check_ending(replace(result, steps=[step])).ending.message


@pytest.mark.parametrize("directed", [False, True])
def test_the_search_for_a_cut_agrees_with_trying_them_all(directed, monkeypatch):
    networks = [random_network(seed, edges=24) | {"directed": directed} for seed in range(8)]
    experiments = [{"network": each | {"route": random_demands(each, k, 5, 8)}} for k, each in enumerate(networks)]
    by_listing = [isinstance(run_experiment(each).ending, CutEnding) for each in experiments]
    monkeypatch.setattr(blockage, "MOST_TO_TRY_ALL", 0)
    monkeypatch.setattr(blockage, "_likely_sides", lambda problem, _: [problem.network.mask([])])
    endings = [run_experiment(each).ending for each in experiments]
    assert [isinstance(each, CutEnding) for each in endings] == by_listing
    assert any("must cross the cut" in each.message for each in endings)
