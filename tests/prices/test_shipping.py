"""Concave and fixed-charge flows agree with enumeration, and no line is ever above its cost."""

from itertools import product

import numpy as np
import pytest

import minorant
from solvers.common.errors import InputError
from solvers.common.records import Step
from solvers.driver import run_experiment
from solvers.formula import parse_formula
from solvers.methods.networks.examples.shipping_and_covering import DEPOTS, DISCOUNT, PIPES
from solvers.verdicts import check_ending
from tests.prices.test_decomposition import drawn

PAIRS = ["AB", "AC", "BC", "BD", "CD"]
COSTS = {
    "{a}sqrt(x)": lambda a, x: a * x**0.5,
    "{a}x - x^2/8": lambda a, x: a * x - x * x / 8,
    "min({a}x, 3 + x)": lambda a, x: min(a * x, 3 + x),
    "if(x < 3, {a}x + x, {a}x/2)": lambda a, x: a * x + x if x < 3 else a * x / 2,
    "if(x > 0, {a} + x, 0)": lambda a, x: a + x if x else 0,
    "{a}x": lambda a, x: a * x,
}


def two_ways(first, second="2x", **more):
    edges = [{"from": "S", "to": "T", "cost": first}, {"from": "S", "to": "T", "cost": second}]
    return {"network": {"directed": True, "edges": edges, "ship": {"S": 6, "T": -6}}, **more}


def test_the_fixed_charges_of_the_brief():
    found = drawn({"network": DEPOTS})
    assert (found["steps"][0]["bound"], found["steps"][0]["value"]) == pytest.approx((48.4, 60))
    assert (found["value"], found["x"], found["bound_kind"]) == (58, [3, 3, 0, 0, 1, 5], "proved")


@pytest.mark.parametrize("seed", range(10))
def test_branching_agrees_with_a_list_of_all_whole_flows(seed):
    random, is_directed = np.random.default_rng(seed), seed % 2 == 0
    kinds, sizes, fixed = random.choice(list(COSTS), 5), random.integers(2, 7, 5), random.choice([0, 0, 4], 5)
    capacities, (b, c) = random.integers(4, 7, 5), random.integers(0, 3, 2)
    edges = [
        {"from": u, "to": v, "cost": str(kind).format(a=a), "fixed": f, "capacity": cap}
        for (u, v), kind, a, f, cap in zip(PAIRS, kinds, sizes, fixed, capacities, strict=True)
    ]
    network = {"directed": is_directed, "edges": edges, "ship": {"A": 6, "B": -b, "C": -c, "D": b + c - 6}}
    flows = np.array([(s, 6 - s, t, s - t - b, 6 - s + t - c) for s, t in product(range(-6, 7), repeat=2)])
    flows = flows[(abs(flows) <= capacities).all(axis=1) & ((flows >= 0).all(axis=1) | (not is_directed))]
    least = min(
        sum(COSTS[kind](a, x) + f * (x > 0) for kind, a, f, x in zip(kinds, sizes, fixed, abs(row), strict=True))
        for row in flows
    )
    found = drawn({"network": network})
    assert (found["status"], found["value"]) == ("converged", pytest.approx(least, abs=1e-6))
    assert all(step["bound"] <= least + 1e-12 for step in found["steps"])
    assert drawn({"network": network, "method": "linearized-flow"})["value"] >= least - 1e-9


def test_linearisation_falls_to_a_local_minimum_and_says_so():
    local, best = drawn({"network": PIPES, "method": "linearized-flow"}), drawn({"network": PIPES})
    assert local["value"] > best["value"] + 1 and "only a local minimum" in local["message"]
    assert local["bound"] is None and (np.diff([step["value"] for step in local["steps"]]) <= 1e-12).all()


def test_a_discount_is_split_at_its_threshold_and_earned_by_passing_flow_on():
    found = drawn({"network": DISCOUNT})
    assert found["steps"][0]["nodes"][-1]["branch"].endswith("≥ 5") and found["x"] == [7, 0, 0, 3, 4]


@pytest.mark.parametrize("cost", ["x^2/2", "3x + 2sin(2x)", "4x - 9exp(-400(x - 2.2)^2)", "3floor(x/2) + x", "x^1.5"])
def test_a_cost_that_is_not_concave_gets_no_false_bound(cost):
    x = np.linspace(0, 6, 600_001)
    least = (parse_formula(cost).bind(["x"]).values(x) + 2 * (6 - x)).min()
    found = drawn(two_ways(cost, max_steps=60))
    assert found["notices"] and all(step["bound"] <= least + 1e-5 * ("floor" in cost) for step in found["steps"])
    assert found["value"] == pytest.approx(least, abs=1e-4)


def test_a_discount_that_is_just_out_of_reach_is_not_given():
    found = drawn(two_ways("if(x <= 6, 3x, x)", 5))
    assert (found["value"], found["bound"]) == pytest.approx((18, 18))


@pytest.mark.parametrize(("money", "amount"), [(1e-9, 1), (1e9, 1e-4), (1, 1e8)])
def test_units_do_not_matter(money, amount):
    edges = [each | {"cost": each["cost"] * money / amount, "fixed": each["fixed"] * money} for each in DEPOTS["edges"]]
    ship = {name: supply * amount for name, supply in DEPOTS["ship"].items()}
    found = drawn({"network": DEPOTS | {"edges": edges, "ship": ship}})
    assert (found["status"], found["value"] / money) == ("converged", pytest.approx(58))


@pytest.mark.parametrize("method", ["branch-and-bound", "linearized-flow"])
def test_a_bottleneck_is_shown_by_its_cut(method):
    edges = [{"from": u, "to": v, "capacity": cap} for (u, v), cap in zip(PAIRS, (9, 9, 9, 2, 3), strict=True)]
    found = drawn({"network": {"edges": edges, "ship": {"A": 6, "D": -6}}, "method": method})
    assert found["status"] == "infeasible"
    assert found["message"] == "6 must leave A, B and C, but B–D and C–D can carry only 5."


def test_a_cost_with_no_value_is_named():
    with pytest.raises(InputError, match="S→T has no value at the flow x = 0"):
        minorant.run(two_ways("log(x)"))


@pytest.mark.parametrize(
    ("x", "value", "words"), [([6, 0], 18, "lowers the cost"), ([0, 5], 10, "balance"), ([0, 6], 9, "costs 12")]
)
def test_the_check_overrules_a_false_answer(x, value, words):
    result = run_experiment(two_ways(3))
    result.steps[:] = [Step(x=np.array(x, dtype=float), value=value)]
    assert words in check_ending(result).ending.message
