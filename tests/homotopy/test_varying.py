"""Following a constant: folds and branch points to 1e-8, every branch once, and no jump to a neighbour."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.driver import run_experiment
from tests.homotopy.support import specials, vary

FOLD = 2 / 27**0.5
BRATU = ";".join(
    f"{left} - 2x{i} + {right} + a exp(x{i})/16" for i, left, right in [(1, 0, "x2"), (2, "x1", "x3"), (3, "x2", 0)]
)


def assert_on_curve(result):
    for step in result.steps:
        y = np.append(step.x, step.t)
        slopes = abs(result.problem.jacobian(y)) @ (abs(y) + 1e-3)
        assert np.all(abs(result.problem.residual(y)) <= 1e-10 * slopes + 1e-14)


def ends_of(result):
    last = {step.branch: step for step in result.steps}
    return np.array(sorted([*step.x.round(9), step.t] for step in last.values()))


@pytest.mark.parametrize(
    ("equations", "reach", "start", "folds", "branch_points", "branches"),
    [
        ("x^3 - x - a", 2, [-1.5], [-FOLD, FOLD], [], 1),
        ("x^3 - 0.0001x - a", 1, [-1], [-1e-6 * FOLD, 1e-6 * FOLD], [], 1),
        ("(1e6x)^3 - 1e6x - a", 2, [-1.5e-6], [-FOLD, FOLD], [], 1),
        ("(x/1e6)^3 - x/1e6 - a", 2, [-1.5e6], [-FOLD, FOLD], [], 1),
        ("x^3 - a", 1, [-1], [], [], 1),
        ("|x| + a", 1, [1], [0], [], 1),
        ("x - 5|a|", 1, [5], [], [], 1),
        ("(a - 0.3) x - x^3", 1, [0], [], [0.3], 3),
        ("(0.3 - a) x - x^3", 1, [1], [], [0.3], 3),
        ("a x - x^3 + 1e-8", 1, [0], [], [], 1),
        ("(x - a^2)(x - a^2 - 0.01a)", 1, [1], [], [0], 3),
        ("x (x - (a - 0.5)(a - 0.51))", 1, [0], [], [0.5, 0.51], 3),
        ("(x - a/2)(x^2 + a^2 - 1)", 2, [-1], [-1, 1], [-(0.8**0.5), 0.8**0.5], 2),
        ("x (x^2 - a^2)", 1, [0], [], [0], 5),
        ("a x - x^3; a y - y^3", 1, [0, 0], [], [0], 9),
        ("a x - x^3; (a - 0.5) y - y^3", 1, [0, 0], [], [0, 0.5, 0.5, 0.5], 9),
    ],
)
def test_the_whole_diagram_is_drawn_once(equations, reach, start, folds, branch_points, branches):
    result = vary(equations, -reach, reach, start)
    assert result.ending.status == "converged"
    assert_on_curve(result)
    assert specials(result, "fold") == pytest.approx(folds, abs=1e-8)
    assert specials(result, "branch") == pytest.approx(branch_points, abs=1e-8)
    assert len(ends_of(result)) == branches


def test_special_points_are_located_in_x_too():
    points = vary("(x - a/2)(x^2 + a^2 - 1)", -2, 2, [-1]).summary()["special_points"]
    assert sorted(point["x"][0] for point in points) == pytest.approx([-(0.2**0.5), 0, 0, 0.2**0.5], abs=1e-8)


def test_the_jacobian_is_singular_at_the_fold_of_a_system():
    result = vary(BRATU, 0, 4, [0, 0, 0], box=[[-1, 6]] * 3)
    fold = next(point for point in result.summary()["special_points"] if point["kind"] == "fold")
    assert abs(np.linalg.det(result.problem.jacobian(np.append(fold["x"], fold["t"]))[:, :-1])) < 1e-8


def test_branches_end_exactly_on_the_edge_and_the_answer_is_the_end_of_the_first():
    result = vary("a x - x^3", -1, 4, [0], box=[[-1.5, 3]])
    assert ends_of(result) == pytest.approx(np.array([[-1.5, 2.25], [0, 4], [2, 4]]))
    assert [step.t for step in result.steps].count(4) == 2
    assert result.summary()["x"] == [0]


@pytest.mark.parametrize(("reach", "constants", "start"), [(2, {"a": 0}, [1]), (2, {"a": -1}, [0]), (1, {}, [0])])
def test_a_loop_ends_after_one_turn(reach, constants, start):
    result = vary("x^2 + a^2 - 1", -reach, reach, start, constants=constants)
    angles = np.unwrap([np.arctan2(step.x[0], step.t) for step in result.steps])
    assert abs(angles[-1] - angles[0]) == pytest.approx(2 * np.pi)
    assert specials(result, "fold") == pytest.approx([-1, 1], abs=1e-8)


@pytest.mark.parametrize("method", ["arclength", "natural-parameter", "davidenko"])
def test_a_start_inside_the_range_is_followed_both_ways_and_first_towards_to(method):
    result = vary("x - exp(a)", 1, -1, [3], method, constants={"a": 0.5})
    assert ends_of(result) == pytest.approx(np.array([[np.exp(-1), -1], [np.e, 1]]))
    assert result.summary()["x"] == pytest.approx([np.exp(-1)])


@settings(max_examples=8, deadline=None, derandomize=True, database=None)
@given(st.integers(-80, 50).map(lambda k: k / 100), st.floats(0.003, 0.3), st.floats(0.2, 20))
def test_the_tracker_keeps_straight_on_through_narrow_forks(first, gap, bend):
    result = vary(f"x (x - {bend}*(a - ({first}))(a - ({first + gap})))", -1, 1, [0])
    assert specials(result, "branch") == pytest.approx([first, first + gap], abs=1e-8)
    assert len(ends_of(result)) == 3 and np.count_nonzero(ends_of(result)[:, 0]) == 2


@settings(max_examples=4, deadline=None, derandomize=True, database=None)
@given(st.floats(1, 4), st.floats(0.003, 0.1), st.sampled_from(["sin(pi*u/g)", "u (u - g)(u + g)", "u (u - g)"]))
def test_the_tracker_never_jumps_to_a_neighbouring_branch(frequency, gap, shape):
    equation = shape.replace("u", f"(x - sin({frequency}*a))").replace("g", f"{gap}")
    result = vary(equation, 0, 3, [0], options={"step": 0.5})
    assert result.ending.status == "converged"
    assert [step.x[0] - np.sin(frequency * step.t) for step in result.steps] == pytest.approx(
        [0] * len(result.steps), abs=1e-9
    )


@pytest.mark.parametrize("method", ["natural-parameter", "davidenko"])
def test_a_method_that_steps_in_the_constant_stops_at_the_fold_and_passes_a_branch_point(method):
    stopped = vary("x^3 - x - a", -1, 1, [-1.3], method)
    assert (stopped.ending.status, stopped.ending.instead) == ("stalled", "arclength")
    assert specials(stopped, "fold") == pytest.approx([FOLD], abs=1e-8)
    assert np.all(np.diff([step.t for step in stopped.steps]) >= 0) and len(stopped.steps) < 70
    passed = vary("x (a - 0.3 - x)", -1, 1, [-1.3], method)
    assert specials(passed, "branch") == pytest.approx([0.3], abs=1e-8)
    assert passed.summary()["x"] == pytest.approx([0.7])


def test_natural_corrections_hold_the_constant():
    result = vary("x^3 + x - a", -2, 2, [-1], "natural-parameter")
    assert_on_curve(result)
    assert all(np.ptp([y[-1] for y in step.advance.corrections]) < 1e-15 for step in result.steps[1:])


def test_davidenko_carries_the_sensitivity_and_the_determinant_without_asking_for_f():
    result = vary("x^2 - a; x y - 1", 1, 4, [1, 1], "davidenko")
    for step in result.steps:
        assert step.x == pytest.approx([step.t**0.5, step.t**-0.5], rel=1e-7)
        assert step.rate == pytest.approx([0.5 * step.t**-0.5, -0.5 * step.t**-1.5], rel=1e-7)
        assert step.determinant == pytest.approx(2 * step.t, rel=1e-7)
    assert result.evaluations["value"] == 1


def test_the_drift_shrinks_with_the_tolerance():
    loose, tight = (vary("x - 0.9 sin(x) - a", -3, 3, [-3], "davidenko", tolerance=each) for each in (1e-3, 1e-9))
    assert tight.steps[-1].value < 1e-6 < 1e-4 < loose.steps[-1].value


@pytest.mark.parametrize(
    ("equation", "begin", "start", "more", "status", "cause"),
    [
        ("a x - x^3", 0, [0], {}, "stalled", "singular"),
        ("x^2 + a^2 - 1", -2, [1], {}, "stalled", "No solution was found"),
        ("x - 9 + a", 0, [0], {"box": [[-1, 1]]}, "stalled", "outside the box"),
        ("a x - 1", -1, [-1], {}, "diverged", "infinity"),
        ("x - a exp(x)", 0, [0], {}, "diverged", "too large"),
        ("x - sqrt(-a)", -1, [1], {}, "undefined", "no value"),
        ("x^3 - a", -1, [-1], {"method": "natural-parameter"}, "stalled", "vertical"),
    ],
)
def test_a_failure_names_its_cause(equation, begin, start, more, status, cause):
    result = vary(equation, begin, 1, start, **more)
    assert result.ending.status == status
    assert cause in result.ending.message
    assert len(specials(result, "fold")) <= 1


def test_the_first_solution_is_found_where_newton_alone_would_stall():
    assert vary("x^3 - 2x + 2 + a", 0, 1, [1]).steps[0].x == pytest.approx([-1.7692923542386314])


def optimum(objective, begin, end, key="minimize", **more):
    return run_experiment(
        {key: objective, "vary": {"name": "a", "from": begin, "to": end}, "options": {"points": 14}, **more}
    )


@pytest.mark.parametrize(
    ("objective", "more", "exact", "kinks", "jumps"),
    [
        ("(x - a)^2/2 + |x|", {}, lambda a: [np.sign(a) * max(abs(a) - 1, 0)], [-1, 1], []),
        ("-1e6(x/1e3 - a)^2", {"key": "maximize", "box": [[-3e3, 500]]}, lambda a: [min(1e3 * a, 500)], [0.5], []),
        ("x^2 + y^2", {"subject_to": ["x + y >= a"]}, lambda a: [max(a, 0) / 2] * 2, [0], []),
        (
            "a x + y",
            {"subject_to": ["x + y >= 1"], "box": [[0, 2]] * 2},
            lambda a: [2, 0] if a < 0 else [1, 0] if a < 1 else [0, 1],
            [],
            [0, 1],
        ),
        ("min((x - 1)^2, (x + 1)^2 + a - 0.4)", {}, lambda a: [1 if a > 0.4 else -1], [], [0.4]),
    ],
)
def test_the_optimum_with_its_kinks_and_jumps(objective, more, exact, kinks, jumps):
    result = optimum(objective, -2, 2, **more)
    assert (result.method.name, result.ending.status) == ("parametric-optimum", "converged")
    for step in result.steps:
        assert step.x == pytest.approx(exact(step.t), rel=1e-5, abs=1e-5)
    assert specials(result, "kink") == pytest.approx(kinks, abs=1e-4)
    assert specials(result, "jump") == pytest.approx(jumps, abs=1e-6)


def test_the_optimal_value_is_in_the_users_sense():
    assert optimum("a - (x - a)^2", 0, 3, "maximize").summary()["value"] == pytest.approx(3)


@pytest.mark.parametrize(
    ("objective", "more", "kinks"),
    [
        ("x", {"subject_to": ["x >= |a|"]}, [0]),
        ("(x - max(a, 0.33))^2", {}, [0.33]),
        ("(x - a^2)^2 + |a - 0.33|", {}, []),  # only the value kinks
        ("(x - a |a|)^2", {}, []),
    ],
)
def test_kinks_that_come_from_the_constant_alone(objective, more, kinks):
    assert specials(optimum(objective, -1, 1, **more), "kink") == pytest.approx(kinks, abs=1e-6)


def test_the_range_is_crossed_beyond_an_unbounded_stretch():
    result = optimum("a x^2 + x", -1, 1)
    assert result.ending.status == "diverged"
    assert "unbounded for 7 values of a, from −1 to −0.07692" in result.ending.message
    for step in result.steps[7:]:
        assert step.x == pytest.approx([-0.5 / step.t], rel=1e-5)
    assert result.summary()["value"] == pytest.approx(-0.25)


def test_a_search_that_runs_off_where_nothing_is_feasible_shows_no_unboundedness():
    result = optimum("a x + y^2", -1, 1, subject_to=["x >= a", "y^2 <= a + 0.5"])
    assert [step.value for step in result.steps[:7]] == [np.inf] * 4 + [-np.inf] * 3


def test_an_unbounded_or_infeasible_stretch_is_reported():
    assert optimum("a x^2 + x", 1, -1).ending.status == "diverged"
    result = optimum("x^2", 0, 3.25, subject_to=["x >= a"], box=[[-2, 2]])
    assert result.ending.status == "stalled"
    assert "from 2.25 to 3.25" in result.ending.message
    assert optimum("x^2", 3, 4, subject_to=["x >= a"], box=[[-2, 2]]).ending.status == "infeasible"


@pytest.mark.parametrize("method", ["arclength", "natural-parameter", "davidenko"])
@pytest.mark.parametrize(
    ("equation", "start", "jump"),
    [
        ("sign(x) - x^2 = a", 1, 1),
        ("x = floor(a) + a/10", 0, 1),
        ("x = a + 1e-7 (a > 0.3)", 0, 0.3),
        ("x = atan(1/(a - 0.3))/100", 0, 0.3),
        ("x = a + 0.01 (|a - 0.5| < 0.001)", 0, 0.499),
    ],
)
def test_a_branch_ends_at_a_jump_however_small(method, equation, start, jump):
    result = vary(equation, 0, 2, [start], method)
    assert result.ending.status == "stalled" and f"a = {jump}, where the equations jump" in result.ending.message
    assert result.summary()["special_points"] == []
    assert max(step.t for step in result.steps) <= jump + 1e-9


@pytest.mark.parametrize("method", ["arclength", "natural-parameter"])
@pytest.mark.parametrize(
    ("equation", "end"), [("x = if(a < 0.3, a, 2a - 0.3)", 1.7), ("x = if(a < 0.75, 0, sqrt(a - 0.75))", 0.5)]
)
def test_a_switch_that_joins_up_is_no_jump(method, equation, end):
    result = vary(equation, 0, 1, [0], method)
    assert (result.ending.status, result.summary()["x"]) == ("converged", pytest.approx([end]))


@pytest.mark.parametrize(("begin", "end"), [(0, 2), (1.9, 0.3)])
def test_a_jump_of_the_feasible_set_is_one_jump_and_no_kink(begin, end):
    """The example of Zlobec's article on parametric programming, in the Encyclopedia of Optimization."""
    constraints = ["x1 + x2 + x3 = 1", "x1 + a x2 - x4 = 1"]
    result = optimum("x2", begin, end, "maximize", subject_to=constraints, box=[[0, 2]] * 4, options={"points": 11})
    (jump,) = result.summary()["special_points"]
    assert (jump["kind"], jump["t"]) == ("jump", pytest.approx(1, abs=1e-5))
    assert [jump["value_before"], jump["value"]] == pytest.approx([0, 1] if begin < end else [1, 0], abs=1e-3)


@pytest.mark.parametrize("factor", [1e-8, 1e8])
def test_a_constraint_in_awkward_units_holds_the_optimum(factor):
    result = optimum("x^2 + y^2", -2, 2, subject_to=[f"{factor}*(x + y - a) >= 0"])
    assert result.summary()["x"] == pytest.approx([1, 1], abs=1e-5)
    assert specials(result, "kink") == pytest.approx([0], abs=1e-4)


@pytest.mark.parametrize(("begin", "end"), [(-3, 3), (3, -3), (-1, 1)])
def test_a_jump_exactly_at_one_of_the_values_is_found(begin, end):
    wells = {"minimize": "(x^2 - 1)^2 + a x/3", "box": [[-2, 2]], "vary": {"name": "a", "from": begin, "to": end}}
    found = run_experiment(wells).to_dict()["special_points"]
    assert [(each["kind"], each["t"]) for each in found] == [("jump", pytest.approx(0, abs=1e-5))]
