"""Schedules and sets of columns, against enumeration."""

from itertools import product

import numpy as np
import pytest

from solvers.driver import run_experiment
from solvers.methods.partitions.family import PARTITIONS
from solvers.methods.partitions.nested_partitions import holds
from solvers.verdicts.afield.plans import fault_in


def plans(problem, region=()):
    choices = problem.choices(region)
    return [plan for each in choices for plan in plans(problem, (*region, each))] if choices else [region]


def shortest_by_trying_starts(durations, uses, arcs, capacity):
    starts = np.array(list(product(range(sum(durations)), repeat=len(durations))))
    ends, is_allowed = starts + durations, True
    for time in range(sum(durations) + 3):
        is_allowed &= ((starts <= time) & (time < ends)) @ uses <= capacity
    for first, second in arcs:
        is_allowed &= ends[:, first] <= starts[:, second]
    return ends[is_allowed].max(axis=1).min()


@pytest.mark.parametrize("seed", range(8))
def test_some_order_gives_the_shortest_schedule_and_every_order_a_feasible_one(seed):
    random, unit = np.random.default_rng(seed), [1, 0.1][seed % 2]
    durations, uses = random.integers(1, 3, 5), random.integers(0, 4, 5)
    arcs = [(i, j) for j in range(5) for i in range(j) if random.random() < 0.2]
    tasks = [
        f"t{j} {durations[j] * unit} after {' '.join(f't{i}' for i, k in arcs if k == j)}"
        + f" uses crew {uses[j]}" * bool(uses[j])
        for j in range(5)
    ]
    result = run_experiment({"search": {"tasks": "\n".join(tasks), "resources": "crew 3"}})
    problem, shortest = result.problem, unit * shortest_by_trying_starts(durations, uses, arcs, 3)
    schedules = [problem.evaluate(plan) for plan in plans(problem)]
    assert not any(fault_in(problem, *each) for each in schedules)
    assert min(finish for _, finish in schedules) == pytest.approx(shortest) == result.summary()["value"]


def test_the_examples_teach_what_they_say_and_claim_no_optimum():
    house, _, columns, _, failure = results = [run_experiment(each.experiment) for each in PARTITIONS.examples]
    for result in (house, columns):
        assert result.summary()["value"] == min(result.problem.evaluate(plan)[1] for plan in plans(result.problem))
        assert any(len(step.after) < len(step.region) for step in result.steps)
    assert sorted(columns.summary()["columns"]) == list("abc")
    assert failure.summary()["value"] > house.summary()["value"] == 18
    for result in results:
        assert result.summary()["bound"] is None and "may be better" in result.ending.message
        assert all(holds(step.after, step.best.plan) for step in result.steps)
    assert "too little of crew" in fault_in(house.problem, np.zeros(10), 5)


def test_the_error_is_that_of_leaving_each_row_out():
    a, y = np.random.default_rng(0).normal(size=(2, 9))
    lone = np.eye(9)[0]
    problem = run_experiment(
        {"search": {"task": "select"}, "data": {"a": a, "lone": lone, "flat": [2] * 9, "y": y}}
    ).problem
    design = np.column_stack([np.ones(9), problem.features])
    errors = [
        y[k] - design[k] @ np.linalg.lstsq(np.delete(design, k, 0), np.delete(y - y.mean(), k))[0] - y.mean()
        for k in range(9)
    ]
    assert problem.evaluate((1, 1, 1))[1] == pytest.approx(np.sqrt(np.mean(np.square(errors))))


def test_classes_that_need_two_columns_with_no_gain_are_found():
    u, v, noise = np.array(list(product([0, 1], [0, 1], range(5)))).T
    data = {"noise": noise, "u": u, "v": v, "kind": ["ab"[each] for each in u ^ v]}
    result = run_experiment({"search": {"task": "select", "price": 0.01}, "data": data})
    assert not result.problem.gains.any()
    assert (result.summary()["columns"], result.summary()["value"]) == (["u", "v"], 0.02)
