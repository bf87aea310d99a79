"""More equations than unknowns: `converged` means a root, unless a compromise was asked for."""

import numpy as np
import pytest

import minorant
from plots.answer import answer_of
from solvers.driver import run_experiment

L2 = {"norm": "l2"}


def run(equations, **keys):
    return minorant.run({"solve": equations, **keys}).to_dict()


def test_a_compromise_has_converged_only_if_it_was_asked_for():
    random = np.random.default_rng(0)
    A, b = random.normal(size=(12, 4)), random.normal(size=12)
    experiment = {"solve": ["A x = b"], "constants": {"A": A.tolist(), "b": b.tolist()}}
    for keys, status, headline in (({}, "stalled", "no solution found"), (L2, "converged", "best compromise")):
        found = minorant.run(experiment | keys).to_dict()
        assert (found["status"], found["solutions"]) == (status, []) and headline in answer_of(
            run_experiment(experiment | keys)
        )
        assert found["x"] == pytest.approx(np.linalg.lstsq(A, b)[0])
        assert found["residuals"] == pytest.approx(A @ found["x"] - b)
        assert ('"norm": "l2"' in found["message"]) == (not keys)


@pytest.mark.parametrize("unit", [1e-8, 1, 1e8])
@pytest.mark.parametrize("miss", [0, 1e-8])
def test_a_root_of_them_all_is_told_from_a_near_miss(unit, miss):
    equations = [f"{unit}*({each})" for each in ("x^2 + y^2 - 5", "x*y - 2", f"exp(x - 2) - y + {miss}")]
    found = run(equations, start=[3, 0.5])
    assert found["x"] == pytest.approx([2, 1], abs=1e-3)
    assert (found["status"], len(found["solutions"])) == (("stalled", 0) if miss else ("converged", 1))


@pytest.mark.parametrize(
    ("equations", "root"),
    [
        (["x^2 = 4", "x^3 = -8"], [-2]),
        (["x^2 + y^2 = 25", "x*y = 12", "x - 2y = 5"], [-3, -4]),
        (["x = 0", "y = 1e-13", "x + y = 1e-13"], [0, 1e-13]),
        (["sin(x + pi)", "x"], [0]),
        (["|x| = 1", "x = -1"], [-1]),
    ],
    ids=str,
)
def test_a_consistent_system_is_solved_with_no_start(equations, root):
    found = run(equations)
    assert found["status"] == "converged" and found["solutions"] == [pytest.approx(root, rel=1e-9, abs=1e-15)]


@pytest.mark.parametrize(
    "equations",
    [
        ["x = 1e-12", "x = 2e-12"],
        ["x = 1700000000", "x = 1700000001"],
        ["1e9*(x - 1)", "1e-9*(x - 2)"],
        ["x^2 = -1", "x^2 = -2"],
        ["floor(x) = 0.5", "x = 1"],
    ],
    ids=str,
)
def test_equations_that_conflict_have_a_compromise_and_no_root(equations):
    assert run(equations)["status"] == "stalled"
    found = run(equations, **L2)
    assert (found["status"], found["solutions"]) == ("converged", [])


@pytest.mark.parametrize("keys", [{}, L2])
@pytest.mark.parametrize(("function", "start"), [("exp(x)", -400), ("exp(x)", -800), ("tanh(x) - 1", 15)])
def test_what_only_fades_away_is_neither_a_root_nor_a_compromise(function, start, keys):
    assert run([function, f"2({function})"], start=[start], **keys)["status"] == "stalled"


def test_a_given_start_is_kept_and_the_root_that_it_misses_is_named():
    found = run(["x^2 = 4", "x^3 = -8"], start=[0.3])
    assert found["status"] == "stalled" and found["x"][0] > 0 and "finds one at −2" in found["message"]


def test_a_square_system_may_ask_for_a_compromise_too():
    assert run(["x^2 + y^2 = 1", "x + y = 3"], **L2)["x"] == pytest.approx([0.75 ** (1 / 3)] * 2)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"method": "newton"}, r"2 equations in 1 unknown\. levenberg-marquardt can"),
        ({"norm": "l1"}, "can only be l2"),
        (L2 | {"subject_to": ["x >= 0"]}, "takes no vary, subject_to"),
    ],
)
def test_what_does_not_go_with_them_is_refused(keys, cause):
    with pytest.raises(minorant.InputError, match=cause):
        run(["x", "x - 1"], **keys)


def test_least_squares_on_a_square_system_says_how_to_ask_for_it():
    with pytest.raises(minorant.InputError, match=r"Accept a compromise.*newton-homotopy can take it"):
        minorant.run({"solve": ["x^2 = 2"], "method": "levenberg-marquardt"})
