"""Costs to go, against a linear program and against hand values."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog

from solvers.driver import run_experiment
from solvers.methods.neuro_dynamic.family import FIELD, MAZE, WALL
from solvers.teaching.checking.check import check_steps

FAIR = {"cells": "G 0 0 0 0 0 G1", "slip": 1}


def run(grid, method, **options):
    return run_experiment({"grid": grid, "method": method, "options": options})


def by_linear_program(costs, slip):
    """The largest J with J ≤ E[g + J] for every move. The exit is the last cell."""
    cells, rows, limits = list(np.ndindex(costs.shape)), [], []
    for place, cell in enumerate(cells[:-1]):
        ends = [
            tuple(np.clip(np.add(cell, way), 0, np.array(costs.shape) - 1))
            for way in ((1, 0), (0, 1), (-1, 0), (0, -1))
        ]
        for chances in slip / 4 + (1 - slip) * np.eye(4):
            ahead = chances @ np.eye(len(cells))[[cells.index(end) for end in ends]]
            rows.append((np.eye(len(cells))[place] - ahead)[:-1])
            limits.append(ahead @ costs.ravel())
    return linprog(-np.ones(len(cells) - 1), rows, limits, bounds=(None, None)).x


@pytest.mark.parametrize(("seed", "slip"), list(enumerate([0, 0.1, 0.6, 1])))
def test_both_exact_methods_agree_with_a_linear_program(seed, slip):
    costs = np.random.default_rng(seed).integers(1, 9, (3, 4))
    cells = costs.tolist()
    cells[-1][-1] = f"G{cells[-1][-1]}"
    wanted = by_linear_program(costs, slip)
    values, policies = (
        run({"cells": cells, "slip": slip}, method) for method in ("value-iteration", "policy-iteration")
    )
    assert values.ending.status == policies.ending.status == "converged"
    assert values.steps[-1].x == pytest.approx(wanted, abs=1e-3)
    assert policies.steps[-1].x == pytest.approx(wanted) == policies.problem.exact
    assert all((before.x <= after.x + 1e-9).all() for before, after in pairwise(values.steps))
    assert all((after.x <= before.x + 1e-9).all() for before, after in pairwise(policies.steps))


@pytest.mark.parametrize("trace", [0, 0.8])
def test_a_fair_walk_costs_sixths(trace):
    assert run(FAIR, "policy-iteration").steps[-1].x == pytest.approx(np.arange(1, 6) / 6)
    learnt = run(FAIR, "td-lambda", policy="random", trace=trace, episodes=1500, halving=20)
    assert learnt.steps[-1].x == pytest.approx(np.arange(1, 6) / 6, abs=0.05)


def test_one_walk_of_td_is_as_by_hand():
    (step,) = run({"cells": "S 2 G4"}, "td-lambda", policy="optimal", trace=0.5, step_size=0.5, episodes=1).steps
    assert step.x.tolist() == [0.5 * 2 + 0.5 * 0.5 * 4, 0.5 * 4]


def test_learning_is_converged_only_where_it_has_the_exact_costs():
    features = {"policy": "optimal", "architecture": "features", "features": "6 - x; 4 - y", "step_size": 1}
    for result in (run(MAZE, "q-learning", halving=10000), run(FIELD, "td-lambda", **features)):
        assert result.ending.status == "converged"
        assert result.steps[-1].x == pytest.approx(result.problem.exact, abs=0.01)
    failure = run(WALL, "td-lambda", policy="optimal", architecture="features").summary()
    assert (failure["status"], failure["value"]) == ("budget", None)
    assert run(FIELD, "q-learning", step_size=50).ending.status == "diverged"


def test_cells_that_are_walled_in_are_left_out_with_a_notice():
    found = run({"cells": ".#S.G"}, "policy-iteration").summary()
    assert found["x"] == [1, 0] and "1 cell" in found["notices"][0]


def test_value_iteration_goes_on_while_small_changes_add_up():
    found = run_experiment({"grid": {"cells": "S..G; .#..", "slip": 1}, "method": "value-iteration"}).to_dict()
    assert found["status"] == "converged" and found["x"] == pytest.approx([34, 26, 14, 38, 13, 8], abs=2e-4)


@pytest.mark.parametrize(
    ("points", "right"), [("0 0 0; 1 1 0; 2 1 0", 3), ("1 1 0; 2 1 0", 3), ("0 0 0; 1 1 0; 2 2 0", 2)]
)
def test_a_students_sweeps_are_checked_from_zero(points, right):
    assert (
        check_steps({"grid": {"cells": ". . . G"}, "method": "value-iteration"}, points.replace(";", "\n")).right
        == right
    )
