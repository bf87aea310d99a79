"""The answer is right whatever the units, and a penalty never loses what the run had found."""

import numpy as np
import pytest

from plots.delivery.payload import to_json
from plots.pictures import scene_of
from solvers.common.records import Status
from solvers.driver import run_experiment
from solvers.problems.published.nonconvex import PROBLEMS
from tests.verdicts.reference import false_claims, trial

NEWTON = ["minimax-newton", "extremal-basis"]
DESCENDING = ["minimax-epsilon", "minimax-newton", "gradient-sampling", "discrete-gradient"]
METHODS = [*DESCENDING, "extremal-basis", "hypodifferential", "smoothing"]
PUBLISHED = {problem.name: problem for problem in PROBLEMS}
BOX = {"maximize": "x y z", "subject_to": ["x + y + z <= 30"], "box": [[0, 30]] * 3}


def run(method, **experiment):
    return run_experiment({"method": method, **experiment})


@pytest.mark.parametrize("start", [{"start": [9, 9, 9]}, {}])
@pytest.mark.parametrize("method", METHODS)
def test_the_largest_box(method, start):
    result = run(method, **BOX, **start)
    assert result.ending.status is Status.CONVERGED
    assert result.summary()["x"] == pytest.approx([10] * 3, abs=0.1)
    assert result.steps[-1].x == pytest.approx(result.summary()["x"], abs=0.1)


@pytest.mark.parametrize("box", [{"box": [[0, 10]]}, {}])
@pytest.mark.parametrize(("f", "least"), [("-x^3", -125), ("-exp(3x)", -np.exp(15))])
@pytest.mark.parametrize("method", DESCENDING)
def test_a_function_that_outruns_its_penalty(method, f, least, box):
    result = run(method, minimize=f, subject_to=["x <= 5"], start=[1], **box)
    assert result.summary()["value"] == pytest.approx(least, rel=1e-3)
    assert result.ending.status is Status.CONVERGED


@pytest.mark.parametrize("method", DESCENDING)
def test_a_function_that_has_no_value_outside_the_constraints(method):
    assert run(method, minimize="log(x)", subject_to=["x >= 2"], start=[9]).summary()["x"] == pytest.approx(
        [2], abs=1e-3
    )


@pytest.mark.parametrize("method", ["minimax-epsilon", *NEWTON, "gradient-sampling"])
def test_a_problem_that_is_unbounded_along_its_constraint_diverges(method):
    assert run(method, minimize="-x - y", subject_to=["x = 2y"]).ending.status is Status.DIVERGED


@pytest.mark.parametrize("method", [*NEWTON, "gradient-sampling", "discrete-gradient"])
@pytest.mark.parametrize("start", [[1, 1], [0, 0]])
def test_a_line_on_a_circle_ends_at_its_minimum(method, start):
    result = run(method, minimize="x + y", subject_to=["x^2 + y^2 = 1"], start=start)
    assert result.summary()["value"] == pytest.approx(-(2**0.5), abs=1e-4)


@pytest.mark.parametrize("method", ["minimax-steepest", "minimax-epsilon", "hypodifferential"])
def test_a_first_order_method_that_meets_the_maximum_does_not_call_it_converged(method):
    answer = run(method, minimize="x + y", subject_to=["x^2 + y^2 = 1"]).summary()
    assert answer["status"] != "converged" or answer["value"] == pytest.approx(-(2**0.5), abs=1e-4)


def test_newton_leaves_a_saddle_and_says_so():
    answer = run("minimax-newton", minimize="x^2 + (y^2 - 1)^2", start=[0, 0]).to_dict()
    assert np.abs(answer["x"]) == pytest.approx([0, 1], abs=1e-6)
    assert "x is no minimum" in answer["steps"][0]["caption"]


def test_a_saddle_on_a_boundary_that_curves_away_is_not_called_converged():
    outside = {"minimize": "z", "subject_to": ["y^2 + z^2 >= 4", "y >= 0", "z >= y"], "start": [0, 3]}
    assert run("minimax-epsilon", **outside).ending.status is Status.STALLED
    assert run("minimax-newton", **outside).summary()["value"] == pytest.approx(2**0.5)


@pytest.mark.parametrize(
    ("f", "c", "units", "shift"),
    [(1e8, 1, (1, 1), 0), (1e-8, 1, (1, 1), 0), (1, 1e8, (1, 1), 0), (1, 1e-8, (1, 1), 0), (1, 1, (1, 1), 1e6)]
    + [(1, 1, units, 0) for units in [(1e6, 1e6), (1e-6, 1e-6), (1e5, 1e-4)]],
)
@pytest.mark.parametrize("method", METHODS)
def test_a_change_of_scale_does_not_move_the_answer(method, f, c, units, shift):
    x, y = (f"(({name} - {shift})/{unit})" for name, unit in zip("xy", units, strict=True))
    result = run(
        method,
        minimize=f"{f}(({x} - 2)^2 + ({y} - 1)^2)",
        subject_to=[f"{c}({x}^2 - {y}) <= 0", f"{c}({x} + {y} - 2) <= 0"],
        start=[2 * unit + shift for unit in units],
    )
    assert (np.array(result.summary()["x"]) - shift) / units == pytest.approx([1, 1], abs=3e-3)
    assert result.ending.status in (Status.CONVERGED, Status.STALLED)


@pytest.mark.parametrize("method", [*METHODS, "minimax-steepest", "stochastic-smoothing"])
def test_steps_in_scaled_unknowns_are_reported_and_drawn_in_the_users_own(method):
    result = run(method, minimize="|x/1000 - 3| + |1000y - 1|", box=[[0, 1e4], [0, 1e-2]], max_steps=300)
    assert result.summary()["x"] == pytest.approx([3000, 1e-3], rel=0.05)
    assert all(step.value == pytest.approx(result.problem.objective.value(step.x)) for step in result.steps)
    assert "units of (4096, 0.0039)" in to_json(scene_of(result))


@pytest.mark.parametrize("method", METHODS)
def test_a_small_function_far_from_the_origin(method):
    result = run(method, minimize="1e-8(max((x - 1)^2, y - 1000000) + 3(y - 1000002)^2)", start=[3, 1e6])
    assert result.summary()["value"] == pytest.approx(23 / 12 * 1e-8, rel=3e-3)


def test_an_answer_that_rounding_leaves_outside_a_steep_constraint_is_moved_inside():
    problem, answer = trial(101, "minimax-newton")
    assert answer["status"] == "converged" and not false_claims(problem, answer)


def test_a_max_over_takes_units_too():
    line = "max_over(|t^2 - a/1000 - 1000b t|, t, 0, 1)"
    answer = run("extremal-basis", minimize=line, box=[[-1e3, 1e3], [-2e-3, 2e-3]]).summary()
    assert answer["x"] == pytest.approx([-125, 1e-3], rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_small_disc_is_not_ignored(method):
    result = run(method, minimize="1000(x + y)", subject_to=["x^2 + y^2 <= 5e-7"], box=[[-0.002, 0.002]] * 2)
    assert result.summary()["value"] == pytest.approx(-1, abs=3e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_pit_in_the_violation_is_not_taken_for_an_infeasible_problem(method):
    result = run(method, minimize="x", subject_to=["(x^2 - 1)^2 + x/2 <= 0"], box=[[-2, 2]], start=[1])
    assert result.summary()["x"] == pytest.approx([-1.3497], abs=3e-3)


def test_smoothing_returns_to_a_narrow_well_that_it_had_averaged_away():
    result = run("smoothing", minimize="min(100|x - 3| - 1, |x + 2|)", box=[[-5, 5]], start=[3.001])
    assert result.ending.status is Status.CONVERGED
    assert result.steps[-1].x == pytest.approx([3], abs=1e-3)


def test_smoothing_does_not_trust_a_coarse_quadrature():
    planes = "max(5.180x + 2.166y + 1.414z, -2.820x + 2.166y - 3.586z, -2.820x - 5.834y + 0.414z)"
    result = run("smoothing", minimize=planes, box=[[-1, 1]] * 3)
    assert result.summary()["value"] == pytest.approx(-0.7405, abs=0.01)
    assert result.steps[-1].nodes.is_finest


def test_smoothing_keeps_to_armijos_half_and_stays_when_it_refines():
    steps = run("smoothing", **PUBLISHED["CB2"].experiment).steps
    assert any(step.refines for step in steps) and not any(step.refines and step.move for step in steps)
    moved = [step for step in steps if step.move and step.move.length not in step.radius * 2.0 ** np.arange(1, 40)]
    assert len(moved) > 20
    assert all(step.mean - step.move.value >= step.move.length * step.hull.distance / 2 for step in moved)


@pytest.mark.parametrize("name", ["CB2", "QL", "Rosen-Suzuki"])
def test_hypodifferential_descent_does_not_crawl(name):
    answer = run("hypodifferential", **PUBLISHED[name].experiment, max_steps=50).summary()
    assert answer["status"] == "converged"
    assert answer["value"] == pytest.approx(PUBLISHED[name].optimum, abs=1e-5)


@pytest.mark.parametrize("method", [*DESCENDING, "extremal-basis", "hypodifferential", "minimax-steepest"])
def test_a_tolerance_beyond_rounding_ends_at_the_answer_and_within_the_budget(method):
    answer = run(method, **PUBLISHED["CB2"].experiment, tolerance=1e-20).summary()
    assert answer["status"] in ("converged", "stalled")
    assert answer["value"] == pytest.approx(PUBLISHED["CB2"].optimum, abs=1e-4)
