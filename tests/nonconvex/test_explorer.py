"""The subdifferentials against sets that are known, and against their definitions."""

import numpy as np
import pytest

from plots.nonconvex.explorer import explore, snapped_start
from solvers.common.errors import InputError
from solvers.explorer import verdicts
from solvers.explorer.examination import examine
from solvers.explorer.examples import EXAMPLES
from solvers.numerics.hull import least_norm
from tests.formula.support import function_of, random_formula

SQUARE = [(1, 1), (1, -1), (-1, 1), (-1, -1)]


def at(text, *point):
    with np.errstate(all="ignore"):
        return examine(function_of(text, ["x", "y"][: len(point)]), np.array(point, dtype=float), 4)


def rounded(corners, digits=8):
    return sorted(map(tuple, np.round(corners, digits).tolist()))


def kinds(found):
    return found.is_clarke_stationary, found.is_inf_stationary, found.is_sup_stationary, found.is_sharp_minimum


@pytest.mark.parametrize(
    ("text", "point", "clarke", "frechet", "stationarity"),
    [
        ("|x|", [0], [(-1, 0), (1, 0)], [(-1, 0), (1, 0)], (True, True, False, True)),
        ("-|x|", [0], [(-1, 0), (1, 0)], [], (True, False, True, False)),
        ("max(x, 0) - max(-x, 0)", [0], [(1, 0)], [(1, 0)], (False, False, False, False)),
        ("|x| - |y|", [0, 0], SQUARE, [], (True, False, False, False)),
        ("|x| - |y|", [0, 1], [(-1, -1), (1, -1)], [(-1, -1), (1, -1)], (False, False, False, False)),
        ("2|x| + 2|y| - |x + y|", [0, 0], [(1, -3), (3, -1), (-1, 3), (-3, 1)], SQUARE, (True, True, False, True)),
        ("|x| |y|", [0, 0], [(0, 0)], [(0, 0)], (True, True, True, False)),
        ("|y - x^2|", [2**0.5, 2], [(8**0.5, -1), (-(8**0.5), 1)], None, (True, True, False, False)),
        ("sqrt((x - 1)^2) + y", [1, 0], [(-1, 1), (1, 1)], None, (False, False, False, False)),
    ],
)
def test_exact_sets(text, point, clarke, frechet, stationarity):
    found = at(text, *point)
    assert found.is_exact and found.is_clarke_exact
    assert rounded(found.clarke) == rounded(clarke)
    assert rounded(found.frechet) == rounded(clarke if frechet is None else frechet)
    assert kinds(found) == stationarity


def test_the_pair_and_the_steepest_descent_of_a_saddle():
    found = at("|x| - |y|", 0, 0)
    assert (rounded(found.pair.lower), rounded(found.pair.upper)) == ([(-1, 0), (1, 0)], [(0, -1), (0, 1)])
    assert rounded(found.steepest) == [(0, -1), (0, 1)]
    assert rounded(at("max(3x + y, x + 4y)", 0, 0).steepest) == rounded([np.array([-3, -2]) / 13**0.5])


def test_what_is_sampled_says_so():
    cusp, wave, cone = at("max(0, x^2 - |y|)", 0, 0), at("if(x == 0, 0, x^2 sin(1/x))", 0), at("hypot(x, y)", 0, 0)
    assert cusp.is_exact and not cusp.is_clarke_exact and rounded(cusp.clarke, 4) == [(0, -1), (0, 1)]
    assert wave.pair is None and not wave.is_exact
    assert (rounded(wave.clarke, 1), rounded(wave.frechet, 4)) == ([(-1, 0), (1, 0)], [(0, 0)])
    assert not cone.is_exact and np.hypot(*cone.clarke.T) == pytest.approx(1)
    assert rounded(at("if(x < 0, -x, x^2) + |y|", 0, 0).frechet, 3) == [(-1, -1), (-1, 1), (0, -1), (0, 1)]
    assert rounded(at("max_over(|t^2 - x - y t|, t, -1, 1)", 0.5, 0).clarke, 5) == [(-1, -1), (-1, 1), (1, 0)]


@pytest.mark.parametrize(("text", "point"), [("sqrt(|x|)", [0]), ("floor(x) + y", [1, 0]), ("sqrt(x^2 + y^3)", [0, 0])])
def test_no_set_is_claimed_where_f_is_not_lipschitz(text, point):
    found = at(text, *point)
    assert found.clarke is None and found.frechet is None and found.is_clarke_stationary is None


def test_bagirovs_test_finds_a_kink_but_can_miss_one():
    assert at("|x| - |y|", 0, 0).test.differ
    assert not at("1000x^2 + exp(y)", 0, 0).test.differ
    missed = at("max(|x|, |y|) - |x|", 0, 0)
    assert not missed.test.differ and len(missed.clarke) == 4


@pytest.mark.parametrize("seed", range(40))
def test_the_definitions_hold_on_random_kinks(seed):
    random = np.random.default_rng(seed)
    forms = ["({} + {})", "({} - 2{})", "abs({})", "max({}, {})", "min({}, {}, {})", "sin({})", "(exp({}) - 1)"]
    text = random_formula(random, forms, leaves=("x", "y", "(x - y)", "(2x + y)", "(y - x^2)"))
    f, found = function_of(text, ["x", "y"]), at(text, 0, 0)
    assert found.slopes == pytest.approx(f.values(*(1e-8 * found.directions.T)) / 1e-8, abs=1e-5)
    for gradient in f.limiting_gradients([0, 0]):
        assert least_norm(found.clarke - gradient).distance < 1e-3
    for v in found.frechet:
        assert np.all(found.directions @ v <= found.slopes + 1e-8)
        assert least_norm(found.clarke - v).distance < 1e-3
    holds_zero = bool(len(found.frechet)) and least_norm(found.frechet).distance < 1e-8
    assert holds_zero == found.is_inf_stationary


@pytest.mark.parametrize(
    ("text", "pointer", "landing"),
    [
        ("|x| - |y|", [0.05, 0.03], [0, 0]),
        ("|x| - |y|", [0.05, 1.03], [0, 1.03]),
        ("|x| - |y|", [0.5, 1], [0.5, 1]),
        ("hypot(x - 1, 2y)", [1.03, 0.04], [1, 0]),
        ("max(x, y, 1)", [0.1, 0.12], [0.1, 0.12]),  # x = y is hidden under the top piece
        ("|x^2 - 2|", [1.45], [2**0.5]),
        ("max_over(|t^2 - x - y t|, t, -1, 1)", [0.52, 0.03], [0.5, 0]),
    ],
)
def test_a_pointer_near_a_kink_lands_on_it(text, pointer, landing):
    experiment = {"minimize": text, "box": [[-2, 2]] * len(pointer), "start": pointer}
    assert snapped_start(experiment) == pytest.approx(landing, abs=1e-12)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.title)
def test_each_example_is_at_a_kink_and_says_how_its_sets_were_found(example):
    clarke, frechet, *_ = explore(example.experiment).entries
    assert not clarke.text.startswith("{")
    assert {clarke.basis, frechet.basis} <= {"exact", "sampled"}


def test_a_point_without_a_value_is_refused():
    with pytest.raises(InputError, match="no value at −1"):
        explore({"minimize": "log(x)", "box": [[-2, 2]], "start": [-1]})


def test_a_small_entry_of_an_exact_set_is_not_shown_as_zero():
    found = at("max(1e5 x, y)", 0, 0)
    assert verdicts._set(found.clarke, found, found.is_clarke_exact) == "(0, 1) to (100000, 0)"
    assert verdicts._steepest(found) == "(−1×10⁻⁵, −1), with slope −1"
