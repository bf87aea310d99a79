"""Rigid obstacles, laws that are flat, and the side branches of a filled path."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from pages.server.naming import formulas_in, guess_unknowns
from pages.state.draft import Draft
from pages.state.stating import restate
from plots.pictures import scene_of
from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.methods.homotopy.examples.laws import LAWS
from solvers.problems.base import names_in
from solvers.verdicts import check_ending
from tests.homotopy.support import solve, specials, vary

FILL = {"jumps": "fill", "step": 0.2}
LAW = "K u + if(u < 1, k u, r) = a l"


def random_constants(seed):
    """Three nodes whose supports break at u = 1, each between a floor and a ceiling."""
    random = np.random.default_rng(seed)
    B, (k, r) = random.normal(size=(3, 3)), random.uniform([2, 0], [6, 1])
    limits = {"g": random.uniform(-0.5, 0.4, 3), "h": random.uniform(0.6, 3, 3)}
    return {"K": B @ B.T / 3 + 0.3 * np.eye(3), "l": random.uniform([-2, 1, 1], 3), "k": k, "r": r} | limits


def by_enumeration(K, l, k, r, g, h, a):  # noqa: E741
    """Each node is on the floor, whole, breaking, broken, or at the ceiling. Rows of u, and then the contact forces."""
    found = []
    for state in map(np.array, product(range(5), repeat=3)):
        is_held, place = state % 2 == 0, np.choose(state, [g, 0, 1, 0, h])
        matrix = np.where(is_held[:, None], np.eye(3), K + np.diag(k * (state == 1)))
        u = np.linalg.solve(matrix, np.where(is_held, place, a * l - r * (state == 3)))
        force, is_free = a * l - K @ u, (g < u) & (u < h)
        push = np.where(u < 1, k * u, r) - force
        tests = [push > 0, is_free & (u < 1), is_free & (r < force) & (force < k), is_free & (u > 1), push < 0]
        if np.choose(state, tests).all():
            found.append([*u, *push * (state % 4 == 0)])
    return np.array(found)


def is_among(rows, step):
    return abs(rows - [*step.x, *step.contact_forces]).max(axis=1).min() < 1e-7


@pytest.mark.parametrize("seed", range(3))
def test_the_three_methods_agree_with_enumeration(seed):
    constants, obstacles = random_constants(seed), {"subject_to": ["g <= u <= h"]}
    expected = by_enumeration(**constants, a=1.3)
    every = solve(LAW, "every-equilibrium", constants=constants | {"a": 1.3}, **obstacles)
    found = [step for step in every.steps if step.solutions]
    assert every.ending.status == "converged" and len(found) == len(expected)
    assert all(is_among(expected, step) and step.value < 1e-9 for step in found)

    descent = solve(LAW, "difference-of-convex", constants=constants | {"a": 1.3}, start=[9, -9, 0.5], **obstacles)
    assert descent.ending.status == "converged" and is_among(expected, descent.steps[-1])
    assert (np.diff([step.energy for step in descent.steps]) <= 1e-12).all()

    path = vary(LAW, -1, 6, [0], constants=constants, options=FILL, **obstacles)
    assert path.ending.status == "converged" and path.steps[-1].t == 6
    assert all(is_among(by_enumeration(**constants, a=step.t), step) for step in path.steps if not step.news)
    assert all(scene_of(each).panels for each in (every, descent, path))


@pytest.mark.parametrize(
    ("equations", "obstacle", "u", "push"),
    [
        ("2u = a", "u <= 1", [1], [-2]),
        ("a = 2u", "3u <= 3", [1], [-2]),  # the load is on the left
        ("2e9 u = a", "u <= 1e-9", [1e-9], [-2]),
        ("2u = a", "u <= 1e12", [2], [0]),
        ("u + sign(u) = -a", "u >= 0", [0], [5]),  # a jump right on the obstacle
        ("u + if(u < 1, 2u, 0) = a", "u <= 1", [1], [-1]),
        ("u + max(u, 0) = a - 2", "u >= 0", [1], [0]),
        ("u - v = -a - 1; v - u = -1", "u >= 0", [0, -1], [6, 0]),  # nothing but the obstacle holds it up
        ("2u - v = 0; 2v - u = 0", "u >= a - 1", [3, 1.5], [4.5, 0]),  # a punch
        ("2u - v = a; 2v - u = a", "u, v >= 0", [4, 4], [0, 0]),  # at first both only just touch
    ],
)
def test_an_obstacle_pushes_and_never_pulls(equations, obstacle, u, push):
    path = vary(equations, 0, 4, [0.5] * len(u), subject_to=[obstacle], options=FILL)
    held = [
        solve(equations, method, subject_to=[obstacle], constants={"a": 4})
        for method in ("every-equilibrium", "difference-of-convex")
    ]
    for result in (path, *held):
        last = [step for step in result.steps if step.is_answer][-1]
        assert result.ending.status == "converged" and scene_of(result).panels
        assert [*last.x, *last.report()["contact_forces"]] == pytest.approx([*u, *push], rel=1e-7, abs=1e-14)


def test_a_path_among_obstacles_need_not_be_linear():
    result = vary("u = a exp(u)", 0, 1, [0], subject_to=["u <= 2"])
    assert specials(result, "fold") == pytest.approx([2 * np.exp(-2), np.exp(-1)])
    assert result.steps[-1].contact_forces == pytest.approx([2 - np.exp(2)])


@pytest.mark.parametrize(("load", "claim"), [(3, 1.5), (0, 1), (3, 0.5)])
def test_the_check_refutes_a_node_that_is_inside_pulled_or_pushed_from_afar(load, claim):
    result = solve(f"2u = {load}", "difference-of-convex", subject_to=["u <= 1"])
    assert check_ending(result) is None
    assert check_ending(replace(result, steps=[replace(result.steps[-1], x=np.array([claim]))])) is not None


@pytest.mark.parametrize(
    ("obstacle", "method", "words"),
    [
        ("u + v <= 1", "every-equilibrium", "limit on one unknown"),
        ("u^2 <= 1", "every-equilibrium", "limit on one unknown"),
        ("u = 1", "every-equilibrium", "limit on one unknown"),
        ("2 <= u <= 1", "every-equilibrium", "no room"),
        ("u >= 1e300", "every-equilibrium", "too large"),
        ("u <= w", "every-equilibrium", "uses .w."),
        ("u <= 1", "newton", "cannot take obstacles.*box.*every-equilibrium can"),
    ],
)
def test_what_is_no_obstacle_is_refused(obstacle, method, words):
    with pytest.raises(InputError, match=words):
        solve("u = 1; v = 2", method, subject_to=[obstacle])


def test_a_box_is_no_obstacle():
    assert solve("u + sign(u) = 3", "every-equilibrium", box=[[0, 1]]).summary()["x"] == pytest.approx([2])


def test_a_name_that_only_an_obstacle_has_becomes_a_slider():
    formulas = formulas_in({"solve": ["2u = 3"], "subject_to": ["u <= g"]})
    assert names_in(formulas) == ["g", "u"] and guess_unknowns("solve", formulas, ["u"], []) == ["u"]


@pytest.mark.parametrize(
    ("begin", "end", "start"), [(-0.5, 0.5, 1), (0.5, -0.5, -2), (-1, 1, -1), (-2, 2, 0), (0, 3, 1)]
)
def test_a_law_that_is_flat_but_for_its_jump_is_followed(begin, end, start):
    result = vary("sign(u) = a", begin, end, [start], box=[[-3, 3]], options=FILL)
    points = np.array([[*step.x, step.t] for step in result.steps])
    assert result.ending.status == "converged"
    assert all(abs(u) < 1e-12 or t == pytest.approx(np.sign(u)) for u, t in points)
    assert [points[:, 1].min(), points[:, 1].max()] == pytest.approx(np.clip(sorted([begin, end]), -1, 1))
    assert any("the path begins at" in each for each in result.summary()["notices"]) == (begin == -2)


def test_a_first_solution_is_found_many_flats_away():
    assert vary("floor(u) = a", 5.5, 7.5, [0.5], options=FILL).summary()["x"] == pytest.approx([8])


def test_the_side_branches_of_a_rod_are_followed_over_their_jumps():
    result = vary("x + (x > 2) = a sin(x)", 0, 4, [0], options=FILL)
    ends = sorted(step.x[0] for step in result.steps if step.t == 4)
    assert result.ending.status == "converged" and specials(result, "branch") == pytest.approx([1])
    assert ends == pytest.approx([-2.474577, 0, 2.210034], abs=1e-3) and any(step.on_jump for step in result.steps)


def test_a_loop_that_crosses_the_path_twice_is_followed_once():
    result = vary("x (x^2 + a^2 + 0.3(x > 0.5) - 1) = 0", -2, 2, [0], box=[[-2, 2]], options=FILL)
    assert result.ending.status == "converged" and specials(result, "branch") == pytest.approx([-1, 1])
    assert {step.branch for step in result.steps} == {0, 1}


def test_supports_that_break_at_once_give_every_way_to_break():
    result = vary("u + if(u < 1, 2u, 0) = a; v + if(v < 1, 2v, 0) = a", 0, 4, [0, 0], options=FILL)
    crossings = [
        (before.x + (2.01 - before.t) / (after.t - before.t) * (after.x - before.x)).round(6).tolist()
        for before, after in zip(result.steps, result.steps[1:], strict=False)
        if before.branch == after.branch and (before.t - 2.01) * (after.t - 2.01) < 0
    ]
    assert result.ending.status == "converged"
    assert sorted(crossings) == [list(each) for each in product([0.67, 1, 2.01], repeat=2)]


def test_where_too_many_nodes_switch_at_once_the_path_stays_symmetric_and_says_so():
    result = vary("u + if(u < 1, 2u, 0) = a", 0, 4, [0], shapes={"u": 6}, options=FILL)
    assert result.ending.status == "converged" and "side branches were not sought" in result.ending.message
    assert max(np.ptp(step.x) for step in result.steps) < 1e-9 and result.steps[-1].x == pytest.approx([4] * 6)


@pytest.mark.parametrize(("typed", "is_kept"), [("K u + sign(u) = -p/n", True), ("x^3 - x = p", False)])
def test_an_examples_obstacles_stay_only_with_its_unknowns(typed, is_kept):
    draft = Draft({})
    draft.open(next(each for each in LAWS if "hump" in each.title).experiment)
    restate(draft, "solve", [typed])
    assert ("subject_to" in draft.experiment) == is_kept
    assert run_experiment(draft.checked()).ending.status == "converged"


def test_another_law_typed_into_an_example_still_has_its_jumps_filled():
    draft = Draft({})
    draft.open(LAWS[0].experiment)
    restate(draft, "solve", ["u + sign(u - 1) = p"])
    assert run_experiment(draft.checked()).ending.status == "converged"


@pytest.mark.parametrize("equation", ["u + u^3 = p", "p = u + u^3"])
def test_the_load_of_a_nonlinear_equation_may_be_on_either_side(equation):
    experiment = {"solve": [equation], "subject_to": ["u <= 0.5"], "vary": {"name": "p", "from": 0, "to": 2}}
    last = run_experiment(experiment).to_dict()["steps"][-1]
    assert (last["t"], *last["x"], *last["contact_forces"]) == pytest.approx((2, 0.5, 0.625 - 2))
