"""Energies against enumeration, and annealing as a homotopy."""

from dataclasses import replace
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest

import minorant
from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.methods.hopfield.family import CITIES, CLINIC, LADDER, TRIANGLES
from solvers.methods.hopfield.flips import heat_bath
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
    labels = [mark.label for panel in scene_of(result).panels for layer in panel.layers for mark in layer.marks]
    assert "pitchfork, τ = 2.732" in labels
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


def complete(nodes, weight=1):
    return "; ".join(f"{one} {other} {weight}" for one, other in combinations(nodes, 2))


@pytest.mark.parametrize(
    "edges",
    [
        "A B",
        "A B 1e-9",
        "A B; B C",
        "A B; C",
        "A B; C D; E F",
        "A B; A C; A D; A E; A F",
        "A B 1e9; B C 1e-9; C D",
        complete("ABC", 0.1),
        complete("ABCDE").removeprefix("A B 1;"),
        complete("ABCD") + "; E F",
    ],
)
def test_tiny_tied_and_lopsided_graphs_are_halved_by_every_method(edges):
    problem = build_problem({"hopfield": {"edges": edges}})
    corners = (np.array(each) for each in product([-1, 1], repeat=problem.size) if abs(sum(each)) <= 1)
    least = min(map(problem.cost, corners))
    for method, options in [*((name, {}) for name in METHODS), (METHODS[2], {"rule": "boltzmann"})]:
        found = run({"edges": edges}, method, options=options).summary()
        assert (found["status"], found["value"]) == ("converged", pytest.approx(least, rel=1e-9, abs=0))


def test_only_a_penalty_that_was_left_empty_is_raised():
    edges = complete("ABCD") + "; E F"
    result = run({"edges": edges})
    assert result.summary()["penalty"] == 4 and "doubled to 4" in str(result.story)
    assert run({"edges": edges, "penalty": 1}).summary()["status"] == "stalled"


def test_a_branch_point_is_a_pitchfork_only_if_its_branches_mirror_each_other():
    forks = [step.is_pitchfork for step in run(CITIES).steps if step.move == "branch"]
    assert forks == [True]  # a tour may run either way
    cities = "10.7 59.9; 12.5 41.9; 2.3 48.9; 24.1 56.9; 16.4 48.2; -8.6 41.1"  # the path ends just behind its fork
    assert [step.is_pitchfork for step in run(CITIES | {"cities": cities}).steps if step.move == "branch"] == [True]
    star = run({"edges": "A B; A C; A D; A E; A F", "penalty": 1})
    assert [step.is_pitchfork for step in star.steps if step.move == "branch"] == [True, False]


@pytest.mark.parametrize(
    ("stated", "tau"),
    [({"edges": "A B 3; B C 1"}, 4.0), ({"task": "assign", "flows": "a b", "sites": "0 0; 1 0"}, 0.7)],
)
def test_a_boltzmann_machine_visits_states_by_the_boltzmann_distribution(stated, tau):
    problem, random = build_problem({"hopfield": stated}), np.random.default_rng(0)
    visits = dict.fromkeys(product([problem.OFF, 1.0], repeat=problem.size), 0)
    outputs = np.ones(problem.size)
    for _ in range(5000):
        outputs = heat_bath(problem, problem.fields, outputs, tau, 2, random)[0]
        visits[tuple(outputs)] += 1 / 5000
    weights = np.exp([-problem.energy(np.array(state)) / tau for state in visits])
    assert list(visits.values()) == pytest.approx(weights / weights.sum(), abs=0.025)
    assert list(visits.values()) != pytest.approx(weights**2 / (weights**2).sum(), abs=0.025)  # at half the τ


def test_the_examples_figures():
    assert run(LADDER, METHODS[2]).summary()["value"] == 6
    assert run(LADDER, METHODS[2], options={"rule": "boltzmann"}).summary()["value"] == 2
    clinic = run(CLINIC)
    least = min(clinic.problem.cost(np.eye(6)[list(order)].ravel()) for order in permutations(range(6)))
    assert (round(clinic.summary()["value"]), round(least)) == (75, 62)


def test_a_sweep_of_the_seed_makes_each_seeds_own_run():
    swept = minorant.sweep({"hopfield": LADDER, "method": METHODS[2]}, "seed", [0, 2, 4])
    wanted = [run(LADDER, METHODS[2], seed=seed).summary()["value"] for seed in (0, 2, 4)]
    assert [row["value"] for row in swept.to_dict()["table"]] == wanted and len(set(wanted)) == 3
