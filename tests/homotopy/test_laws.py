"""Force laws with jumps: the load path, every equilibrium, and the difference-of-convex iteration."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from plots.pictures import scene_of
from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.methods.homotopy.examples.laws import SUPPORT, glued_string
from solvers.verdicts import check_ending
from tests.homotopy.support import solve, specials, vary


def filled(equations, begin, end, start, **more):
    return vary(equations, begin, end, start, options={"jumps": "fill", "step": 0.2}, **more)


def equilibria(result):
    return [(*step.x, step.energy) for step in result.steps if step.solutions]


def random_structure(seed):
    """Three nodes, each with a law that rises to u = 1, jumps, and goes on with another slope."""
    random = np.random.default_rng(seed)
    B, (k, rest, slope) = random.normal(size=(3, 3)), random.uniform([2, 0, -0.15], [6, 1, 0.5])
    constants = {"K": B @ B.T / 3 + 0.3 * np.eye(3), "l": random.uniform(1, 3, 3), "k": k, "r": rest, "s": slope}
    return {"solve": ["K u + if(u < 1, k u, r + s (u - 1)) = a l"], "constants": constants}


def by_brute_force(K, l, k, r, s, a):  # noqa: E741
    found = []
    for choice in map(np.array, product(range(3), repeat=3)):
        slopes, offsets = np.array([k, 0, s])[choice], np.array([0, 0, r - s])[choice]
        u = np.linalg.solve(
            np.where(choice[:, None] == 1, np.eye(3), K + np.diag(slopes)), np.where(choice == 1, 1, a * l - offsets)
        )
        force = a * l - K @ u
        if np.choose(choice, [u < 1, (r < force) & (force < k), u > 1]).all():
            found.append(u)
    return np.array(sorted(found, key=lambda u: tuple(u.round(8))))


def test_one_spring_has_three_equilibria_with_known_energies():
    found = equilibria(solve(SUPPORT, "every-equilibrium", constants={"p": 2}))
    assert np.array(found) == pytest.approx(np.array([(2 / 3, -2 / 3), (1, -1 / 2), (2, -1)]))


@pytest.mark.parametrize(
    ("p", "count", "best"), [(0.9, 1, 0.3), (1, 2, 1 / 3), (1.732, 3, 1.732 / 3), (1.733, 3, 1.733), (3.1, 1, 3.1)]
)
def test_the_least_energy_changes_branch_at_the_root_of_three(p, count, best):
    found = solve(SUPPORT, "every-equilibrium", constants={"p": p}).summary()
    assert (found["status"], len(found["solutions"]), found["x"]) == ("converged", count, pytest.approx([best]))


@pytest.mark.parametrize("seed", range(3))
def test_the_three_methods_agree_with_brute_force(seed):
    experiment = random_structure(seed)
    held = experiment | {"constants": experiment["constants"] | {"a": 1.3}}
    expected = by_brute_force(**held["constants"])
    found = run_experiment(held | {"method": "every-equilibrium"}).summary()
    assert found["status"] == "converged" and np.array(found["solutions"]) == pytest.approx(expected)

    descent = run_experiment(held | {"method": "difference-of-convex", "start": [3, -1, 0.5]})
    assert descent.ending.status == "converged" and abs(expected - descent.steps[-1].x).max(axis=1).min() < 1e-7
    assert (np.diff([step.energy for step in descent.steps]) <= 1e-12).all()

    path = filled(experiment["solve"][0], 0, 9, [0], constants=experiment["constants"])
    assert path.ending.status == "converged" and path.steps[-1].t == 9 and len(specials(path, "fold")) % 2 == 0
    for step in (step for step in path.steps if not step.news):
        assert abs(by_brute_force(**experiment["constants"], a=step.t) - step.x).max(axis=1).min() < 1e-8


@pytest.mark.parametrize(
    ("equation", "begin", "end", "start", "folds", "last"),
    [
        (SUPPORT.replace("p", "a"), 0, 4, [0], [1, 3], [4]),
        (SUPPORT.replace("p", "a"), 4, 0, [4], [1, 3], [0]),
        ("1e6 u + if(u < 1e-6, 2e6 u, 0) = a", 0, 4, [0], [1, 3], [4e-6]),
        ("u + 2u (u < 1) + 5(2u > 2) = a", 0, 8, [0], [], [3]),  # one switch, typed twice
        ("u + sign(u) = a", 0, 3, [0], [], [2]),  # it starts on the jump
        ("u + sign(u) = a", -3, 3, [1], [], [2]),
        ("u - floor(u)/2 = a", 0.25, 1.75, [0.2], [0.5, 1, 1, 1.5], [2.75]),
        ("u + if(u < 1, 2u, exp(1 - u) - 1) = a", 0, 3 + np.exp(-3), [0], [1, 3], [4]),
        ("u + if(u < 0, 0, sqrt(u + 1)) = a", -1, 5, [-1], [], [3]),
        ("u + if(u < 1, 2u, 0) = a; v + if(v < 1, 2v, 0) = a", 0, 4, [0, 0], [1, 1, 1, 1, 3, 3, 3, 3], [4, 4]),
    ],
)
def test_a_corner_at_which_the_load_turns_back_is_a_fold(equation, begin, end, start, folds, last):
    result = filled(equation, begin, end, start)
    assert result.ending.status == "converged" and result.summary()["x"] == pytest.approx(last)
    assert sorted(set(np.round(specials(result, "fold"), 9))) == sorted(set(folds))
    assert scene_of(result).panels


def test_a_loop_with_a_jump_closes():
    result = filled("x^2 + a^2 + 0.5(x > 0) = 1", -2, 2, [-1], constants={"a": 0})
    assert "closed" in result.ending.message and specials(result, "fold") == pytest.approx([-1, 1])


def test_a_jump_that_is_no_switch_is_not_stepped_over():
    result = filled("u + |u - 1|/(u - 1) + (u > 9) = a", -1, 4, [0])
    assert result.ending.status != "converged"


def test_the_string_peels_from_its_loaded_end():
    result = run_experiment(
        glued_string(3)
        | {"vary": {"name": "p", "from": 0, "to": 9}, "method": "arclength", "options": {"jumps": "fill", "step": 0.3}}
    )
    breaking = [int(abs(np.array(point["x"]) - 1).argmin()) for point in result.summary()["special_points"]]
    assert breaking == [2, 2, 1, 1, 0, 0]


@pytest.mark.parametrize(
    ("load", "status", "count"), [(0.5, "converged", 1), (1.5, "converged", 0), (1, "stalled", None)]
)
def test_a_body_with_no_support_needs_its_load_between_the_limits_of_the_law(load, status, count):
    equations = f"u - v + sign(u)/2 = 0; v - u + sign(v)/2 = {load}"
    found = solve(equations, "every-equilibrium").summary()
    assert found["status"] == status and count in (None, len(found["solutions"]))
    assert solve(equations, "difference-of-convex").ending.status == ("diverged" if load > 1 else "converged")


def test_the_check_refutes_a_point_that_is_off_the_filled_graph():
    result = solve(SUPPORT, "difference-of-convex", constants={"p": 2})
    assert check_ending(result) is None
    assert (
        check_ending(replace(result, steps=[replace(result.steps[-1], x=np.array([1.2]))])).ending.status == "stalled"
    )


@pytest.mark.parametrize(
    ("equations", "words"),
    [
        ("u^3 = 1", "K u"),
        ("u + |v| = 1; v = 2", "own unknown"),
        ("u + if(u < 1, u^2, 0) = 2", "straight"),
        ("u + v + |u| = 1; v = 2", "symmetric"),
    ],
)
def test_what_is_no_structure_is_refused(equations, words):
    with pytest.raises(InputError, match=words):
        solve(equations, "every-equilibrium")


@pytest.mark.parametrize("n", [2, 3])
def test_supports_that_break_at_once_do_not_send_the_path_round_for_ever(n):
    equations = [
        f"{n + 1}u{i} - {' - '.join(f'u{j}' for j in range(n))} + if(u{i} < 1, 2u{i}, 0) = p" for i in range(n)
    ]
    experiment = {"solve": equations, "start": [0] * n, "vary": {"name": "p", "from": 0, "to": 4}, "max_steps": 1000}
    found = run_experiment(experiment | {"method": "arclength", "options": {"jumps": "fill", "step": 0.5}}).to_dict()
    assert found["status"] == "converged" and found["x"] == pytest.approx([4] * n)


@pytest.mark.parametrize(
    ("equation", "words"),
    [("sign(u) = p", "At p = 1 the path is level"), ("u - 2floor(u) = p", "leaves the range at once")],
)
def test_a_filled_path_that_cannot_cross_the_range_says_why(equation, words):
    experiment = {"solve": [equation], "start": [0.5], "vary": {"name": "p", "from": -3, "to": 3}}
    assert words in run_experiment(experiment | {"options": {"jumps": "fill"}}).ending.message
