"""Energies against enumeration, and annealing as a homotopy."""

from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest

from solvers.driver import run_experiment
from solvers.methods.hopfield.family import CITIES, CLINIC, TRIANGLES
from solvers.problems import build_problem
from solvers.verdicts import check_ending

METHODS = ["mean-field-annealing", "hopfield-flow", "hopfield-flips"]
FIVE = {"task": "tour", "cities": "A 0 0; B 3 1; C 1 4; D 5 5; E 2 2"}
THREE = {"task": "assign", "flows": "p q 5; q r 1", "sites": "0 0; 1 0; 4 0; 0 7"}


def run(stated, method=METHODS[0], **more):
    return run_experiment({"hopfield": stated, "method": method, **more})


def test_two_triangles_branch_at_one_plus_root_three_and_end_at_minus_eight():
    result = run(TRIANGLES)
    assert min(result.problem.energy(np.array(each)) for each in product([-1, 1], repeat=6)) == -8
    assert [step.temperature for step in result.steps if step.move == "branch"] == pytest.approx([1 + 3**0.5])
    found = result.summary()
    assert (found["energy"], found["value"], sorted(found["sides"])) == (-8, 1, [list("ABC"), list("DEF")])


@pytest.mark.parametrize(("stated", "least"), [(FIVE, np.sqrt([10, 20, 17, 5, 8]).sum()), (THREE, 8)])
def test_the_least_energy_of_all_states_is_the_best_plan(stated, least):
    problem = build_problem({"hopfield": stated})
    corners = np.array(list(product([0.0, 1.0], repeat=16)))
    energies = problem.offset - ((corners @ problem.connections / 2 + problem.biases) * corners).sum(axis=1)
    plans = [np.eye(4)[list(order)].ravel() for order in permutations(range(4))]
    assert [problem.energy(each) for each in plans] == pytest.approx([problem.cost(each) for each in plans])
    assert energies.min() == pytest.approx(min(map(problem.cost, plans))) == pytest.approx(least)


@pytest.mark.parametrize("stated", [TRIANGLES, CITIES, CLINIC])
def test_annealing_stays_on_equilibria_and_the_others_go_downhill(stated):
    result = run(stated)
    problem = result.problem
    for step in (step for step in result.steps if step.move not in ("slide", "round")):
        assert problem.outputs(problem.fields(step.x) / step.temperature) == pytest.approx(step.x, abs=1e-6)
    for method in METHODS[1:]:
        energies = [step.energy for step in run(stated, method, seed=1).steps]
        assert all(after <= before + 1e-6 * problem.strength for before, after in pairwise(energies))


def test_annealing_finds_the_examples_shortest_tour_and_flips_do_not():
    result = run(CITIES)
    orders = np.array([(0, *order) for order in permutations(range(1, 8))])
    shortest = result.problem.distances[orders, np.roll(orders, 1, axis=1)].sum(axis=1).min()
    assert result.summary()["value"] == pytest.approx(shortest)
    assert run(CITIES, METHODS[2]).summary()["value"] > 1.2 * shortest


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_units_do_not_matter(method, unit):
    places = np.array([[0, 0], [3, 1], [1, 4], [5, 5], [2, 2]])
    one, other = (run({"task": "tour", "cities": (places * each).tolist()}, method).summary() for each in (1, unit))
    assert other["status"] == "converged" and other["value"] == pytest.approx(unit * one["value"])


def test_a_broken_constraint_is_no_answer_and_the_check_sees_a_false_value():
    weak = run(CITIES | {"penalty": 0.2}).summary()
    assert (weak["status"], weak["value"]) == ("stalled", None)
    result = run(TRIANGLES)
    assert check_ending(replace(result, steps=[replace(result.steps[-1], value=0.0)]))
    assert check_ending(replace(result, steps=[replace(result.steps[-1], x=np.array([1.0, -1] * 3), value=5.0)]))
