"""Endings that claim no more than was shown, whatever the units."""

import pytest

from solvers.problems import build_problem
from tests.cutting_planes.support import BOX, run


@pytest.mark.parametrize("method", ["subgradient", "deflected-subgradient"])
@pytest.mark.parametrize("rule", ["polyak", "halving"])
@pytest.mark.parametrize(
    ("experiment", "target"),
    [
        ({"minimize": "|y| - |x|", "start": [4, 1]}, 0),  # by the start
        ({"maximize": "3 - x^2 - y^2", "start": [1, 0]}, 1),
        ({"minimize": "|x| + |y|", "start": [4, 1]}, 2),  # only elsewhere
    ],
)
def test_a_target_that_is_beaten_is_not_reached(method, rule, experiment, target):
    ending = run(method, experiment, box=BOX, options={"rule": rule, "target": target}).ending
    assert ending.status == "assumption_violated"
    assert "target" in ending.message


@pytest.mark.parametrize("method", ["subgradient", "r-algorithm", "kelley", "proximal-bundle"])
@pytest.mark.parametrize("start", [[4, 1], [0.1, 0.1], [0, 0]])
def test_cuts_of_a_set_that_is_not_convex_show_no_infeasibility(method, start):
    result = run(method, minimize="x^2 + 2y^2", subject_to=["x^2 + y^2 >= 1"], box=[[-2, 5], [-2, 2]], start=start)
    assert result.ending.status != "infeasible"


@pytest.mark.parametrize("box", [None, BOX])
@pytest.mark.parametrize("size", [1e-8, 1, 1e8])
@pytest.mark.parametrize(("reach", "status"), [(1.3, "converged"), (1.5, "infeasible")])
def test_relaxation_in_any_units(size, reach, status, box):
    satisfy = ["s*(x^2 + y^2) <= s", f"x + y >= {reach}"]
    result = run("relaxation", satisfy=satisfy, constants={"s": size}, start=[3, 2], box=box)
    x, y = result.summary()["x"]
    assert result.ending.status == status
    assert status == "infeasible" or (x * x + y * y <= 1 + 1e-5 and x + y >= reach - 1e-6)


def test_lines_that_meet_far_away_are_not_called_parallel():
    satisfy = ["x + y <= 1", "x + 1.0000000001y >= 2"]
    assert build_problem({"satisfy": satisfy}).is_feasible([1 - 2e10, 2e10])
    assert run("relaxation", satisfy=satisfy, max_steps=20).ending.status == "budget"


@pytest.mark.parametrize(
    "experiment",
    [
        {"minimize": "(x/1e8 - 1)^2 + |y|"},
        {"minimize": "|x/1e7 - 3| + 100|y - 2| + (z/1e4 + 1)^2"},
        {"minimize": "|x - y| + ((x + y)/1e8 - 1)^2", "start": [1, 3]},
        {"minimize": "1e8|x + y - 1| + |x - y - 500|/100"},
        {
            "minimize": "x/1e6 + 1e6y + sqrt(2)",
            "subject_to": ["(x/1e6)^2 + (1e6y)^2 <= 1"],
            "box": [[-3e6, 6e6], [-4e-6, 5e-6]],
        },
    ],
)
def test_the_r_algorithm_does_not_rest_in_a_long_valley(experiment):
    result = run("r-algorithm", experiment, tolerance=1e-6)
    assert (result.ending.status, result.summary()["value"]) == ("converged", pytest.approx(0, abs=1e-4))
    assert result.tolerance == 1e-6  # the driver did not have to make it go on
    assert all(result.story)


@pytest.mark.parametrize(
    ("experiment", "status"),
    [
        ({"minimize": "-y", "subject_to": ["x^2 <= y"]}, "diverged"),
        ({"minimize": "|x - y| + |y - z| - z/100"}, "diverged"),
        ({"minimize": "|x - 1e8| + y^2"}, "budget"),
    ],
)
def test_the_search_for_no_minimum_tells_a_distant_one_from_none(experiment, status):
    assert run("subgradient", experiment, max_steps=3).ending.status == status
