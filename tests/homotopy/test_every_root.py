"""The two methods that seek every root, against known roots and against each other."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.common.errors import InputError
from solvers.methods.homotopy.parts.polynomials.degrees import degree_of
from solvers.numerics.analytic import Analytic
from tests.homotopy.polynomial_systems import KINDS, mismatch, random_system
from tests.homotopy.support import solve

HIMMELBLAU = "4x^3 + 4x y + 2y^2 - 42x - 14; 4y^3 + 2x^2 + 4x y - 26y - 22"


def solutions(result):
    return np.array(result.summary()["solutions"])


def test_both_find_the_nine_stationary_points_and_every_path_keeps_to_its_equation():
    paths, boxes = solve(HIMMELBLAU, "total-degree"), solve(HIMMELBLAU, "all-roots", box=[[-5, 5]] * 2)
    assert solutions(boxes).shape == (9, 2)
    assert solutions(paths) == pytest.approx(solutions(boxes), abs=1e-10)
    f, degrees = Analytic(paths.problem), np.array(list(map(degree_of, paths.problem.functions)))
    for step in paths.steps:
        t = step.report()["t"]
        for z in (trail[-1] for path, trail in step.trails.items() if step.fates[path] == "moving"):
            assert t * f.values(z) + (1 - t) * step.gamma * (z**degrees - 1) == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize(
    ("equations", "roots", "infinite"),
    [
        ("x^2 - 4x + 4", [([2], 2)], 0),
        ("x^3 - 3x^2 + 3x - 1", [([1], 3)], 0),
        ("(x - 1)^3 (x + 2)", [([-2], 1), ([1], 3)], 0),
        ("x^2; y^2", [([0, 0], 4)], 0),
        ("(x^2 + 1)^2", [([-1j], 2), ([1j], 2)], 0),
        ("(x - 1)(x - 1.00001)", [([1], 1), ([1.00001], 1)], 0),
        ("x^2 - 1e-12", [([-1e-6], 1), ([1e-6], 1)], 0),
        ("1e-8x^2 + x", [([-1e8], 1), ([0], 1)], 0),
        ("x y = 4; x y + x + y = 8", [([2, 2], 2)], 2),
        ("x + y = 1; x + y = 2", [], 1),
        ("y = x^3; x = 10", [([10, 1000], 1)], 2),
        ("x y = 1; x = 0.001", [([0.001, 1000], 1)], 1),
        ("x = 1e9; y = x^3", [([1e9, 1e27], 1)], 2),
        ("x + y = 1; x + 1.0000000000001y = 2", [([1 - 1e13, 1e13], 1)], 0),
        ("x^2 + 1e-20", [([-1e-10j], 1), ([1e-10j], 1)], 0),
        ("x^2 - 2sqrt(2) x + 2", [([2**0.5], 2)], 0),
        ("x^2 - 0.2x + 0.01", [([0.1], 2)], 0),
        ("29/16 x^3 - 2x y; y - x^2", [([0, 0], 3)], 3),  # Griewank and Osborne's, where Newton's method diverges
        ("(x + y)^2 = 1; (x + y)^3 = x", [([-1, 0], 1), ([1, 0], 1)], 4),
    ],
)
def test_a_multiple_root_is_reported_once_and_infinity_is_told_apart(equations, roots, infinite):
    result = solve(equations, "total-degree")
    found = sorted(result.summary()["roots"], key=lambda root: (round(root["x"][0], 6), root["x_imag"]))
    assert result.ending.status == "converged"
    assert [root["multiplicity"] for root in found] == [multiplicity for _, multiplicity in roots]
    for root, (z, _) in zip(found, roots, strict=True):
        assert np.array(root["x"]) + 1j * np.array(root["x_imag"]) == pytest.approx(z, rel=1e-12, abs=1e-30)
    assert len(solutions(result)) == sum(np.isreal(z).all() for z, _ in roots)
    assert result.steps[-1].fates.count("infinite") == infinite


@settings(max_examples=4, deadline=None, derandomize=True, database=None)
@given(st.lists(st.integers(-4, 4), min_size=2, max_size=4), st.integers(0, 99))
def test_an_expanded_polynomial_gives_back_its_roots_with_their_multiplicities(roots, seed):
    terms = " + ".join(f"({c:.0f})*x^{power}" for power, c in enumerate(np.poly(roots)[::-1]))
    found = solve(terms, "total-degree", seed=seed).summary()["roots"]
    assert [root["x"][0] for root in found for _ in range(root["multiplicity"])] == pytest.approx(
        sorted(roots), abs=1e-5
    )


def test_a_curve_of_roots_is_not_passed_off_as_a_root():
    result = solve("x y; x (x - 1)", "total-degree")
    assert result.ending.status == "stalled"
    assert solutions(result) == pytest.approx(np.array([[1, 0]]))


@pytest.mark.parametrize(
    ("equations", "cause"), [("sin(x)", "polynomials"), ("1/x", "polynomials"), ("x^40; y^40", "1,000 paths")]
)
def test_total_degree_refuses_what_it_cannot_count(equations, cause):
    with pytest.raises(InputError, match=cause):
        solve(equations, "total-degree")


@pytest.mark.parametrize(
    ("equations", "box", "roots"),
    [
        ("sin(50x)", [[-1, 1]], [[k * np.pi / 50] for k in range(-15, 16)]),
        ("x (x - 1)", [[0, 1]], [[0], [1]]),
        ("x - 1.01", [[0, 1]], []),
        ("|x| - 1", [[-2, 2]], [[-1], [1]]),
        ("x^2 + 1", [[-3, 3]], []),
        ("x^2 - 4e-20", [[-1e-9, 1e-9]], [[-2e-10], [2e-10]]),
        ("x^2 - 4", [[-1e9, 1e9]], [[-2], [2]]),
        ("sqrt(x) + y; x - y^2 + y + 1", [[-3, 3]] * 2, [[1, -1]]),
        ("x + y + z; x - y; x^2 + y^2 + z^2 - 6", [[-4, 4]] * 3, [[-1, -1, 2], [1, 1, -2]]),
    ],
)
def test_every_root_in_the_box_is_proved_once(equations, box, roots):
    result = solve(equations, "all-roots", box=box)
    assert result.ending.status == "converged"
    assert solutions(result) == pytest.approx(np.array(roots), rel=1e-12, abs=1e-20)


@settings(max_examples=8, deadline=None, derandomize=True, database=None)
@given(st.sets(st.integers(-8, 8), min_size=1, max_size=4), st.integers(-3, 3))
def test_the_boxes_tile_the_whole_and_no_discarded_one_holds_a_root(places, slope):
    product = "*".join(f"(x + y - ({place})/4)" for place in places)
    result = solve(f"{product}; y - ({slope})*(x + y)/4", "all-roots", box=[[-4, 4], [-2, 2]])
    roots = np.array(sorted([(1 - slope / 4) * place / 4, slope * place / 16] for place in places))
    assert solutions(result) == pytest.approx(roots, abs=1e-12)
    discarded, kept = (np.concatenate([getattr(step, kind) for step in result.steps]) for kind in ("discarded", "kept"))
    assert np.ptp(np.concatenate([discarded, kept]), axis=1).prod(axis=1).sum() == pytest.approx(32)
    for root in roots:
        assert not np.all((discarded[:, 0] < root) & (root < discarded[:, 1]), axis=1).any()


@pytest.mark.parametrize(
    ("equation", "roots", "doubt"),
    [("(x - 1)^2 (x + 1.5)", [[-1.5]], 1), ("if(x < 1, -1, 1)", [], 1), ("tan(x + 1)", [[-1]], np.pi / 2 - 1)],
)
def test_what_cannot_be_decided_is_reported(equation, roots, doubt):
    result = solve(equation, "all-roots", box=[[-2, 2]])
    assert result.ending.status == "stalled"
    assert solutions(result) == pytest.approx(np.array(roots))
    assert np.concatenate([step.undecided for step in result.steps]) == pytest.approx(doubt, abs=1e-6)
    assert f"near {doubt:.4g}." in result.ending.message


def test_with_no_root_there_is_no_answer():
    assert solve("x^2 + 1", "all-roots", box=[[-3, 3]]).summary()["x"] is None


@pytest.mark.parametrize(("kind", "seed"), [(kind, seed) for kind in KINDS for seed in (0, 1)])
def test_total_degree_finds_the_exact_roots_of_a_random_system(kind, seed):
    equations, roots = random_system(kind, seed)
    result = solve(";".join(equations), "total-degree", variables=["x", "y"], seed=seed).summary()
    assert (result["status"], mismatch(result, roots)) == ("converged", None)


def test_a_double_curve_of_roots_is_not_passed_off_as_double_roots():
    result = solve("(x - y)^2; (x - y)^2 (x + 1)", "total-degree")
    assert result.ending.status == "stalled" and "curve of roots" in result.ending.message
    assert result.summary()["roots"] == []


def test_a_lost_path_is_admitted(monkeypatch):
    monkeypatch.setattr("solvers.methods.homotopy.parts.polynomials.path.MOST_PRECISE_TRIES", 0)
    ending = solve("x^3 - 3x^2 + 3x - 1", "total-degree").ending
    assert ending.status == "stalled" and "roots may be missing" in ending.message


def test_polynomials_with_no_root_have_no_answer():
    assert solve("x + y = 1; x + y = 2", "total-degree").summary()["x"] is None


def test_a_singular_point_of_a_curve_of_roots_is_not_passed_off_as_isolated():
    result = solve("(x - y)(x + y); (x - y)(x - 3y)", "total-degree")
    assert (result.ending.status, result.summary()["roots"]) == ("stalled", [])
