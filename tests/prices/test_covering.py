"""The methods of covering agree with a list of all plans."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse.csgraph import floyd_warshall

import minorant
from plots.verdicts import verdict_of
from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.methods.networks.examples.shipping_and_covering import PENTAGON, STAR, VALLEY
from solvers.problems.networks.ready import ISLANDS
from solvers.verdicts import check_ending
from tests.prices.test_decomposition import drawn

NAMES = list("ABCDEFGHI")
PLANS = np.array(list(product((0, 1), repeat=9)))


def random_network(seed, extra=4):
    random = np.random.default_rng(seed)
    pairs = {(int(random.integers(k)), k) for k in range(1, 9)}
    pairs |= {tuple(sorted(random.choice(9, 2, replace=False).tolist())) for _ in range(extra)}
    lengths = np.zeros((9, 9))
    for pair in sorted(pairs):
        lengths[pair] = random.integers(1, 6)
    edges = [{"from": NAMES[u], "to": NAMES[v], "cost": lengths[u, v]} for u, v in sorted(pairs)]
    radii = random.integers(2, 7, 9)
    distances = floyd_warshall(lengths, directed=False)
    network = {"edges": edges, "cover": 4, "radii": dict(zip(NAMES, radii, strict=True))}
    return random, network, distances, distances <= radii[:, None]


@pytest.mark.parametrize("seed", range(8))
def test_every_bound_is_below_the_least_cost_and_greed_keeps_its_promise(seed):
    random, network, _, covers = random_network(seed)
    unit = (1, 1e-8)[seed % 4 == 3]
    costs, penalties = random.uniform(1, 5, 9) * unit, np.where(random.random(9) < 0.4 * (seed % 2), unit, np.inf)
    costs = costs.round() if seed < 2 else costs
    network |= {"site_costs": dict(zip(NAMES, costs, strict=True))}
    network |= {"penalties": {name: b for name, b in zip(NAMES, penalties, strict=True) if b < np.inf}}
    least = (PLANS @ costs + np.where(PLANS @ covers.T > 0, 0, penalties).sum(axis=1)).min()
    exact, greedy, priced = (
        drawn({"network": network, "method": method}) for method in (None, "greedy-cover", "lagrangian-cover")
    )
    assert (exact["status"], exact["value"] / least) == ("converged", pytest.approx(1))
    assert all(step["bound"] <= least * (1 + 1e-14) for each in (exact, greedy, priced) for step in each["steps"])
    harmonic = sum(1 / k for k in range(1, covers.sum(axis=0).max() + 1))
    assert greedy["value"] <= harmonic * greedy["bound"] * (1 + 1e-9)
    limits = [(0, None if b == np.inf else b / unit) for b in penalties]
    assert priced["bound"] / unit >= -0.98 * linprog(-np.ones(9), covers.T, costs / unit, bounds=limits).fun


def test_greed_pays_the_harmonic_sum():
    assert drawn({"network": STAR, "method": "greedy-cover"})["value"] == pytest.approx(25 / 12)
    assert drawn({"network": STAR})["sites"] == ["Hub"]


@pytest.mark.parametrize("seed", range(10))
def test_strings_find_the_fewest_sites_on_a_tree(seed):
    _, network, _, covers = random_network(seed, extra=0)
    found = drawn({"network": network, "method": "tree-cover"})
    assert found["value"] == found["bound"] == PLANS[(PLANS @ covers.T > 0).all(axis=1)].sum(axis=1).min()


@pytest.mark.parametrize("seed", range(6))
def test_a_budget_and_centres_agree_with_a_list_of_all_plans(seed):
    random, network, distances, covers = random_network(seed)
    costs, p = random.integers(1, 4, 9), 1 + seed % 3
    most = (PLANS @ covers.T > 0).sum(axis=1)[PLANS @ costs <= seed].max()
    budgeted = network | {"budget": seed, "site_costs": dict(zip(NAMES, costs, strict=True))}
    greedy = drawn({"network": budgeted, "method": "greedy-cover"})
    assert greedy["value"] <= drawn({"network": budgeted})["value"] == most <= greedy["bound"]
    radius = min(distances[:, plan > 0].min(axis=1).max() for plan in PLANS[PLANS.sum(axis=1) == p])
    found = drawn({"network": {"edges": network["edges"], "cover": 3 * seed, "centres": p}})
    assert (found["status"], found["value"], found["bound"]) == ("converged", radius, radius)


def test_prices_cannot_close_a_duality_gap():
    costs = dict(zip("ABCDE", (9, 10, 11, 10, 12), strict=True))
    found = drawn({"network": PENTAGON | {"cover": 1, "site_costs": costs}, "method": "lagrangian-cover"})
    assert (found["status"], found["bound"], found["value"]) == ("stalled", 18, 19)


def test_one_centre_cannot_serve_two_islands():
    assert drawn({"network": ISLANDS | {"cover": 1, "centres": 1}})["status"] == "infeasible"


@pytest.mark.parametrize(
    ("network", "method", "words"),
    [
        (PENTAGON | {"cover": 1}, "tree-cover", "closes a cycle"),
        (STAR, "tree-cover", "equal cost"),
        (VALLEY | {"cover": 1, "centres": 1.5}, None, "must be whole"),
        (VALLEY | {"cover": 1, "centres": 1, "budget": 1}, None, "does not go with budget"),
        (VALLEY | {"cover": 1, "radii": {"Z": 1}}, None, "'Z'"),
        (VALLEY | {"cover": 1, "penalties": {"A": -1}}, None, "penalty of A"),
        (VALLEY | {"cover": 1, "budget": 2}, "tree-cover", "under a budget"),
    ],
)
def test_bad_input_names_its_cause(network, method, words):
    with pytest.raises(InputError, match=words):
        minorant.run({"network": network, "method": method})


def test_the_check_overrules_a_false_answer():
    result = run_experiment({"network": STAR, "method": "greedy-cover"})
    last = result.steps[-1]
    result.steps[-1] = replace(last, value=1.0)
    assert "value is 2.083" in check_ending(result).ending.message
    result.steps[-1] = replace(last, x=np.ones(5), value=last.value + 1.01, bound=3.0)
    del result.steps[:-1]
    assert "bound of 3 is false" in check_ending(result).ending.message


def test_a_greedy_plan_is_called_converged_on_a_page_only_if_it_is_proved_best():
    def verdict(network):
        return verdict_of(run_experiment({"network": network, "method": "greedy-cover"}).ending)

    assert verdict(STAR) == "Done, not proved best"
    assert verdict(ISLANDS | {"cover": 1000}) == "Converged"
