"""What holds for every method that records its cuts: at each step, at the end, and whatever the units."""

import json
import math

import numpy as np
import pytest

from plots.delivery.payload import to_json
from plots.pictures import scene_of
from solvers.common.errors import InputError
from solvers.methods.cutting_planes.parts.bundle_step import BundleStep
from solvers.methods.cutting_planes.parts.guarantee import guaranteed_errors, guaranteed_gaps
from solvers.problems.published.convex import PROBLEMS
from tests.cutting_planes.support import BOX, CB2, CB2_MINIMUM, random_problem, run

CENTRES = ["center-of-gravity", "chebyshev-center", "volumetric-center", "accpm"]
pytestmark = pytest.mark.parametrize("method", ["kelley", *CENTRES, "ellipsoid", "proximal-bundle", "level"])


def assert_cuts_are_true(result, minimiser, minimum):
    problem = result.problem
    points = problem.box.sample(200)
    values, are_feasible = problem.objective.values(*points.T), np.array([problem.is_feasible(x) for x in points])
    for step in result.steps:
        for cut in filter(None, [*step.answer.cuts, getattr(step, "average", None)]):
            if cut.is_feasibility:
                assert np.all(cut.at(points[are_feasible]) <= 1e-6)
            else:
                assert np.all(cut.at(points) <= values + 1e-9)
            assert (
                cut.at(minimiser)
                <= (0 if cut.is_feasibility else step.answer.best) + 1e-5 * bool(problem.constraints) + 1e-9
            )
        assert step.bound <= minimum + 1e-9
        assert problem.box.holds(step.x)


@pytest.mark.parametrize("seed", range(6))
def test_cuts_lie_below_f_the_set_holds_the_optimum_and_the_guarantee_is_kept(method, seed):
    experiment, minimiser = random_problem(seed)
    result = run(method, experiment)
    assert_cuts_are_true(result, minimiser, 0)
    summary = result.summary()
    assert (summary["status"], summary["bound_kind"]) == ("converged", "proved")
    assert 0 <= summary["value"] <= 1e-6
    assert summary["evaluations"]["value"] == len(result.steps)
    if isinstance(result.steps[0], BundleStep):
        done, promised = (
            [step.answer.best for step in result.steps],
            guaranteed_errors(result.problem, result.steps, minimiser),
        )
    else:
        done, promised = (
            [step.gap for step in result.steps],
            guaranteed_gaps(result.problem, result.steps, result.settings),
        )
    assert np.isfinite(promised[-1])
    assert np.all(done <= promised * (1 + 1e-9))


@pytest.mark.parametrize(
    "published", [each for each in PROBLEMS[:9] if each.name != "Shor"], ids=lambda each: each.name
)
def test_published_optima(method, published):
    summary = run(method, published.experiment).summary()
    assert summary["status"] == "converged"
    assert summary["value"] == pytest.approx(published.optimum, abs=1.1e-6)
    assert summary["bound_kind"] == ("assumed" if published.name == "Wolfe" else "proved")


def test_the_units_of_f_do_not_matter(method):
    plain = run(method, minimize=CB2, box=BOX)
    for factor, shift in (1e-9, 0), (1e200, 0), (1, 1e6), (-1, 0):
        goal = {"minimize" if factor > 0 else "maximize": f"{factor}*{CB2} + {shift}"}
        result = run(method, goal, box=BOX, tolerance=1e-6 * abs(factor))
        assert result.ending.status == "converged"
        assert (result.summary()["value"] - shift) / factor == pytest.approx(CB2_MINIMUM, abs=1e-6)
        assert abs(len(result.steps) - len(plain.steps)) <= 2


SOLVABLE = {
    "unknowns of unlike size": ({"minimize": "|x/1e6 - 0.3| + (1e6y - 0.2)^2", "box": [[-1e6, 2e6], [-1e-6, 3e-6]]}, 0),
    "far from the origin": ({"minimize": "|x - 1e6 - 0.3| + (y - 1e6)^2", "box": [[1e6 - 1, 1e6 + 2]] * 2}, 0),
    "a constant": ({"minimize": "f(x, y) = 5"}, 5),
    "a line of minimisers": ({"minimize": "|x + y - 1|"}, 0),
    "a corner": ({"minimize": "x - 2y"}, -12.8),
    "an equality": ({"minimize": "|x| + 2|y|", "subject_to": ["x + y = 1"]}, 1),
    "a hidden equality": ({"minimize": "x^2 + y^2", "subject_to": ["1 <= x + y <= 1"]}, 0.5),
    "one point": ({"minimize": "x^2 + y^2", "subject_to": ["x + y = 1", "x - y = 0.2", "2x + 2y = 2"]}, 0.52),
    "convex only where feasible": ({"minimize": "x^3 - 3x + |y|", "subject_to": ["0 <= x <= 2"]}, -2),
    "a lens": ({"maximize": "y", "subject_to": ["(x - 1)^2 + y^2 <= 2", "(x + 1)^2 + y^2 <= 2"]}, 1),
}


@pytest.mark.parametrize("name", SOLVABLE)
def test_awkward_problems_are_solved(method, name):
    experiment, optimum = SOLVABLE[name]
    result = run(method, {"box": BOX} | experiment)
    summary = result.summary()
    assert (summary["status"], summary["bound_kind"]) == ("converged", "proved")
    assert summary["value"] == pytest.approx(optimum, abs=3e-6)
    assert result.problem.is_feasible(np.array(summary["x"]))


def test_feasibility_cuts_keep_the_feasible_set(method):
    result = run(method, minimize="x + y", subject_to=["x^2 + y^2 <= 1"], box=BOX, start=[4, 4])
    assert_cuts_are_true(result, np.full(2, -math.sqrt(0.5)), -math.sqrt(2))
    assert result.summary()["value"] == pytest.approx(-math.sqrt(2), abs=2e-6)
    assert result.to_dict()["steps"][0]["feasible"] is False


ENDINGS = {
    "infeasible": {"minimize": "x", "subject_to": ["x^2 + y^2 <= 1", "(x - 2.1)^2 + y^2 <= 1"], "box": BOX},
    "infeasible, linear": {"minimize": "x", "subject_to": ["x <= 1", "x >= 3"], "box": [[0, 5]]},
    "assumption_violated": {"minimize": "sin(3x) + x^2/4", "box": [[-3, 3]], "start": [2]},
    "assumption_violated, by a constraint": {
        "minimize": "(x - 0.1)^2",
        "subject_to": ["x^2 >= 1"],
        "box": [[-3, 3]],
        "start": [-2],
    },
    "undefined": {"minimize": "log(x)", "box": [[-2, 1]]},
    "undefined, a constraint": {"minimize": "x", "subject_to": ["log(x) >= 0"], "box": [[-3, 2]], "start": [-0.5]},
    "budget": {
        "minimize": "x^2 + y^2 + z^2",
        "subject_to": ["(x - 2)^2 + z^2 <= 0.01"],
        "box": [[-3, 3]] * 3,
        "max_steps": 2,
    },
}


@pytest.mark.parametrize("name", ENDINGS)
def test_each_ending_is_told_and_can_be_drawn(method, name):
    result = run(method, ENDINGS[name])
    assert result.ending.status == name.partition(",")[0]
    assert result.summary()["bound"] is None or name == "budget"
    assert json.loads(to_json(scene_of(result)))["panels"]
    if name.startswith("assumption"):
        cut, witness, problem = result.ending.cut, result.ending.witness, result.problem
        assert cut.at(witness) > (problem.constraints[0].function if cut.is_feasibility else problem.objective).value(
            witness
        )


def test_a_tolerance_below_rounding_ends_at_the_optimum(method):
    result = run(method, minimize=CB2, box=BOX, tolerance=1e-30)
    assert result.ending.status in ("stalled", "converged")
    assert result.summary()["value"] == pytest.approx(CB2_MINIMUM, abs=1e-12)


def test_a_curved_equality_is_refused(method):
    with pytest.raises(InputError, match="linear equalities"):
        run(method, minimize="x + y", subject_to=["x^2 + y^2 = 1"], box=BOX)


@pytest.mark.parametrize(("sense", "side"), [("minimize", "at least"), ("maximize", "at most")])
def test_a_point_that_is_feasible_only_within_the_allowance_is_not_called_the_optimum(method, sense, side):
    result = run(method, {sense: "x", "subject_to": ["x^2 <= 0"], "box": [[-1, 2]]})
    assert abs(result.to_dict()["value"]) > 1e-5  # the optimum is 0
    assert f"is {side}" in result.ending.message
    assert "misses a constraint" in result.ending.message
