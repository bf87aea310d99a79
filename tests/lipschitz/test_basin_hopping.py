"""Basin hopping: what each step does, and the kinds of problem that it is the default for."""

import numpy as np
import pytest

from plots.pictures import scene_of
from solvers.common.records import Status
from solvers.problems.published.multimodal import PROBLEMS
from tests.lipschitz.support import EGG_BOX, run


def test_each_step_samples_its_region_and_descends_to_a_local_minimiser():
    result = run("basin-hopping", *EGG_BOX, samples=10, patience=8, start=[2, 2])
    f, box, best = result.problem.objective, result.problem.bounds, result.steps[0]
    assert list(best.path[0].x) == [2, 2]
    for k, step in enumerate(result.steps):
        assert step.is_hop == (k % 2 == 1) and (step.region.holds(best.x) if step.is_hop else step.region is box)
        assert all(map(step.region.holds, step.points)) and (step.points == step.path[0].x).all(axis=1).any()
        assert (np.diff([f.value(point.x) for point in step.path]) < 0).all()
        assert abs(step.x - box.project(step.x - f.subgradient(step.x))).max() < 1e-2
        best = min(best, step, key=lambda each: each.value)
        assert step.best == best.value
    assert result.summary()["bound"] is None and "proves nothing" in result.ending.message


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.name)
def test_published_optima_are_found(problem):
    answer = run("basin-hopping", *problem.experiment.values(), patience=8).summary()
    assert (answer["status"], answer["value"]) == ("converged", pytest.approx(problem.optimum, abs=1e-5))


@pytest.mark.parametrize(
    ("formula", "box", "optimum"),
    [
        ("sqrt(1 - x^2 - y^2) + 2x", [[-3, 2], [-2, 4]], -2),  # on the edge of where f has values
        ("x log(x) + y log(y)", [[-5, 1], [-1, 3]], -2 / np.e),
        ("sqrt(|x - y^2|) + |y - 0.7|", [[-2, 3], [-3, 2]], 0),
        ("floor(|x - 7|) + floor(|y + 3|)", [[-90, 100]] * 2, 0),
        ("1e8((x/1e3 - 1)^2 + 100(1e3 y - (x/1e3)^2)^2)", [[-3e3, 2e3], [-2e-3, 3e-3]], 0),
        (" + ".join(f"(x{i} - 1)^2 - 3cos(6(x{i} - 1))" for i in range(1, 6)), [[-4, 5]] * 5, -15),
    ],
)
def test_holes_kinks_plateaus_awkward_units_and_funnels(formula, box, optimum):
    result = run("basin-hopping", formula, box, patience=12 * len(box))
    assert result.summary()["value"] == pytest.approx(optimum, abs=2e-3) and scene_of(result).panels


def test_a_formula_with_no_value_anywhere_says_so():
    result = run("basin-hopping", "sqrt(-1 - x^2)", [[-1, 1]])
    assert result.ending.status is Status.UNDEFINED and scene_of(result).panels


@pytest.mark.parametrize(
    ("formula", "box", "status"),
    [
        ("sin(3x) + 0.1/(x - 1)", [[-2, 3]], Status.DIVERGED),
        ("log(|x - 0.3|)", [[-1, 2]], Status.DIVERGED),
        ("log(x) + sin(9x)", [[0, 2]], Status.DIVERGED),
        ("tan(x) + y^2", [[0, 3], [-1, 1]], Status.DIVERGED),
        ("-1/(x^2 + y^2)", [[-1, 2]] * 2, Status.DIVERGED),
        ("-exp(x^2 + y)", [[0, 40]] * 2, Status.DIVERGED),
        ("|x - 0.3|^0.2", [[-1, 2]], Status.CONVERGED),
        ("-sin(x)/x", [[-1, 2]], Status.CONVERGED),
    ],
)
def test_a_pole_is_no_minimum(formula, box, status):
    result = run("basin-hopping", formula, box, patience=10)
    assert result.ending.status is status and scene_of(result).panels


def test_a_first_search_that_all_but_solves_the_problem_is_not_run_again_for_more_digits():
    formula = " + ".join(f"(x^{k} + y^{k} + z^{k} + w^{k} - {b})^2" for k, b in enumerate([8, 18, 44, 114], start=1))
    result = run("basin-hopping", formula, [[0, 4]] * 4, patience=2)
    assert (result.ending.status, result.tolerance) == (Status.CONVERGED, 1e-6)
