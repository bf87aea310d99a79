"""The barrier method: its centres, its gap, and what it says when it has no path."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog

from plots.pictures import scene_of
from solvers.common.errors import InputError
from solvers.driver import run_experiment


def barrier(f, *constraints, **more):
    return run_experiment({"minimize": f, "subject_to": list(constraints), "method": "barrier", **more})


@pytest.mark.parametrize("seed", range(6))
def test_at_every_centre_of_a_random_linear_program_the_gap_is_within_m_over_t(seed):
    random = np.random.default_rng(seed)
    A, c, e, inside = random.normal(size=(7, 4)), random.normal(size=4), random.normal(size=4), random.uniform(-1, 1, 4)
    b, d = A @ inside + random.uniform(0.05, 1, 7), float(e @ inside)
    equality = {"A_eq": [e], "b_eq": [d]} if seed % 2 else {}
    least = linprog(c, A, b, bounds=(-3, 3), **equality).fun
    constants = {"A": A, "b": b, "c": c, "w": e, "d": d}
    result = barrier("c'x", "A x <= b", *["w'x = d"] * (seed % 2), constants=constants, box=[[-3, 3]], start=[3])
    assert result.steps[0].report()["phase"] == 1
    for step in (step for step in result.steps if step.loosening is None):
        assert (A @ step.x < b).all() and (abs(step.x) < 3).all()
        assert step.bound is None or step.bound <= least
        if step.is_centre:
            assert step.m == 15 and step.value - step.bound <= 1.001 * step.m / step.t
    found = result.summary()
    assert (found["status"], found["bound_kind"]) == ("converged", "proved") and found["value"] - least <= 1e-6


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_for_the_nearest_point_of_a_ball(seed):
    p = 2 + np.random.default_rng(seed).uniform(size=3)
    result = barrier("norm(x - p)^2", "sum(x^2) <= 1", constants={"p": p}, box=[[-2, 2]], start=[1.5])
    least = (np.linalg.norm(p) - 1) ** 2
    for step in (step for step in result.steps if step.is_centre):
        assert step.bound <= least <= step.value <= least + 1.001 * step.m / step.t
    assert result.steps[-1].multipliers[0] == pytest.approx(np.linalg.norm(p) - 1, rel=1e-5)


def test_the_centres_of_one_inequality_are_known_exactly():
    result = barrier("x", "x >= 0", start=[5], options={"t": 1})
    centres = [step for step in result.steps if step.is_centre]
    assert [step.x[0] * step.t for step in centres] == pytest.approx([1] * len(centres), rel=2e-4)
    assert all(step.bound <= 0 for step in centres) and result.summary()["bound_kind"] == "assumed"


@pytest.mark.parametrize(("value", "length"), [(1e-9, 1), (1e4, 1), (1, 1e-6), (1, 1e6)])
def test_units_change_nothing(value, length):
    f = f"{value}((x/{length} - 2)^2 + (y - 2)^2)"
    found = barrier(f, f"x/{length} + y <= 2", box=[[0, 2 * length], [0, 2]]).summary()
    assert found["status"] == "converged" and found["x"] == pytest.approx([length, 1], rel=1e-5)
    assert found["bound"] <= 2 * value * (1 + 1e-15)


def test_without_convexity_there_is_no_bound():
    found = barrier("x + y", "x y >= 1", "x^2 + y^2 >= 3", box=[[0, 3], [0, 4]]).summary()
    assert (found["status"], found["bound"]) == ("converged", None) and found["value"] == pytest.approx(5**0.5, 1e-5)


@pytest.mark.parametrize(
    ("f", "constraints", "status", "words"),
    [
        ("x + y", ["x^2 + y^2 <= 1", "x + y >= 3", "-5 <= x <= 5", "-5 <= y <= 5"], "infeasible", "No point"),
        ("x", ["x <= 1", "x >= 2"], "infeasible", "No point"),
        ("x + y", ["x + y = 1", "x + y = 2", "x >= 0"], "infeasible", "No point"),
        ("x^2 + y^2", ["x + y <= 1", "x + y >= 1"], "stalled", "type it with ="),
        ("-x", ["x >= 0"], "diverged", "no centre"),
        ("x", ["x >= 0", "y >= 0"], "diverged", "no centre"),
        ("|x - 0.3| + y", ["x^2 + y^2 <= 4"], "stalled", "smooth"),
        ("x + y", ["x + y >= 1"], "converged", "minimum is"),
        ("x log(x) + y log(y)", ["x + y = 1", "x >= 0", "y >= 0"], "converged", "minimum"),
        ("x + y", ["x >= 5000", "y >= x", "x <= 5001"], "converged", "minimum is"),
        ("x", ["x = 1", "x <= 2"], "converged", "minimum is"),
    ],
)
def test_it_says_how_it_ended_and_can_be_drawn(f, constraints, status, words):
    result = barrier(f, *constraints)
    assert result.ending.status.value == status and words in result.ending.message
    assert scene_of(result).panels


def test_it_needs_an_inequality():
    with pytest.raises(InputError, match="needs a box or an inequality"):
        barrier("x^2")


def test_the_contours_are_level_curves_of_the_barrier():
    result = barrier("x + 2y", "x^2 + y^2 <= 1", start=[0, 0], options={"t": 1}, tolerance=1e-3)
    layer = next(each for each in scene_of(result).panels[0].layers if each.name.startswith("contours"))
    for t, mark in zip([step.t for step in result.steps if step.is_centre], layer.marks[1::4], strict=True):
        x, y = mark.points.T
        assert np.ptp(t * (x + 2 * y) - np.log(1 - x**2 - y**2)) < 0.02


def test_each_step_is_newtons_as_the_book_writes_it():
    A, b, c = np.array([[1.0, 1], [-1, 0], [0, -1]]), np.array([1.0, 0, 0]), np.array([-1.0, -2])
    steps = barrier("-x - 2y", "x + y <= 1", "x >= 0", "y >= 0", start=[0.1, 0.2], tolerance=1e-3).steps
    for before, step in pairwise(steps):
        inverse = 1 / (b - A @ before.x)
        d = -np.linalg.solve(A.T @ np.diag(inverse**2) @ A, step.t * c + A.T @ inverse)
        assert step.x - before.x == pytest.approx(step.size * d, rel=1e-5, abs=1e-12)
