"""Each image has the same answer as its instance. Here the image is solved on its own, by an exact solver."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from solvers.driver import run_experiment
from solvers.methods.reductions.family import CLIQUE
from solvers.methods.reductions.parts.steps import no
from solvers.verdicts import check_ending


def can_be_scheduled(shop):
    """With a 0–1 unknown for each job and starting time."""
    jobs, starts = (
        np.array([(k, t) for k, p in enumerate(shop.durations) for t in range(int(shop.deadline) - p + 1)])
        .reshape(-1, 2)
        .T
    )
    if len(set(jobs)) < len(shop.names):
        return False
    ends, own = starts + np.array(shop.durations)[jobs], np.arange(len(shop.names))[:, None] == jobs
    times = np.arange(shop.deadline)[:, None]
    rules = [LinearConstraint(own, 1, 1), LinearConstraint((starts <= times) & (times < ends), 0, shop.machines)]
    rules += [LinearConstraint(own[k] * starts, time, time) for k, time in shop.pinned.items()]
    rules += [LinearConstraint(own[second] * starts - own[first] * ends, 0) for first, second in shop.arcs]
    return milp(np.zeros(len(jobs)), constraints=rules, integrality=1, bounds=Bounds(0, 1)).success


def has_a_path(problem):
    return any(not any({i, j} <= set(path) for i, j in problem.forbidden) for path in product(*problem.layers))


def instances(task, random):
    if task == "partition":
        return {"numbers": random.integers(1, 9, 5).tolist()}
    if task == "3-partition":
        numbers = random.integers(1, 4, 6) ** 2 // 2 + 1
        numbers[0] += numbers.sum() % 2
        return {"numbers": numbers.tolist()}
    if task == "clique":
        return {"edges": random.permutation(list(combinations(range(6), 2)))[:6].tolist(), "size": 3}
    return {"clauses": random.choice([1, 2, -1, -2], (6, 2)).tolist()}


@pytest.mark.parametrize("task", ["partition", "3-partition", "clique", "3-sat"])
def test_the_image_has_the_same_answer(task):
    random, answers = np.random.default_rng(0), set()
    for _ in range(10):
        stated = {"reduce": {"task": task, **instances(task, random)}}
        problem = (result := run_experiment(stated)).problem
        answers.add(is_yes := has_a_path(problem) if task == "3-sat" else can_be_scheduled(problem.shop))
        assert result.ending.status == ("converged" if is_yes else "infeasible")
        assert bool(check_ending(replace(result, ending=no("so it says")))) == is_yes
        if task == "partition":
            assert run_experiment(stated | {"method": "reachable-sums"}).ending.status == result.ending.status
    assert answers == {True, False}


def test_the_articles_clique_needs_six_machines_and_eight_dummies():
    result = run_experiment({"reduce": CLIQUE})
    assert (result.problem.shop.machines, list(map(len, result.problem.dummies))) == (6, [3, 1, 4])
    assert result.summary()["certificate"] == "the clique 2, 3, 4"
    assert check_ending(replace(result, steps=[replace(result.steps[-1], picks=(0, 1, 2))]))


@pytest.mark.parametrize(
    ("stated", "choices", "status"),
    [
        (CLIQUE, "4, 2, 3", "converged"),
        (CLIQUE, "2 3", "stalled"),
        (CLIQUE, "1 3 2", "stalled"),
        ({"numbers": "3 3 2 2 2"}, "2 2 2", "converged"),
        ({"numbers": "3 3 2 2 2"}, "3 3 2", "stalled"),
        ({"task": "3-partition", "numbers": "1 2 3 1 1 4"}, "1 4 1 3 2 1", "converged"),
        ({"task": "3-sat", "clauses": "(a or not b) and (¬a ∨ c)"}, "-b !a", "converged"),
        ({"task": "3-sat", "clauses": "a -b; -a c"}, "a -a", "stalled"),
    ],
)
def test_choices_that_fail_are_never_a_no(stated, choices, status):
    assert (
        run_experiment({"reduce": stated, "method": "certificate", "options": {"choices": choices}}).ending.status
        == status
    )
