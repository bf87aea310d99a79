"""Values, subgradients and subdifferentials."""

import math

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import nnls

from solvers.common.errors import InputError
from solvers.formula.intervals import enclose
from tests.formula.support import function_of, generators, quick, random_formula

NAN, INF = math.nan, math.inf


@pytest.mark.parametrize(
    ("text", "at", "expected"),
    [
        ("x/x", 0, NAN), ("sqrt(x)^2", -1, NAN), ("exp(log(x))", -1, NAN), ("0*log(x)", 0, NAN), ("1/x", 0, NAN),
        ("x^-2", 0, NAN), ("x^1.5", -1, NAN), ("sqrt(x)^0", -1, NAN), ("max(1, log(x))", -1, NAN),
        ("if(log(x) > 0, 1, 2)", -1, NAN), ("Piecewise((1, x > 0))", 0, NAN), ("atanh(x)", 1, NAN),
        ("if(x > 0, log(x), 7)", -1, 7), ("if(x > 0 and log(x) < 1, 1, 2)", -1, 2), ("x^x", 0, 1),
        ("exp(x^2)", 30, INF), ("-x^400", 10, -INF), ("x + 9^9^9^9", 0, INF), ("1/(1 + exp(x))", 1000, 0),
    ],
)  # fmt: skip
def test_domains_and_overflow(text, at, expected):
    function = function_of(text)
    np.testing.assert_equal([function.value([at]), *function.values([at])], [expected, expected])


def test_values_are_broadcast_even_for_a_constant():
    assert function_of("5", "xy").values(np.zeros((3, 1)), np.zeros(4)).tolist() == [[5] * 4] * 3


def test_a_point_of_the_wrong_length_is_bad_input():
    with pytest.raises(InputError, match="x, y"):
        function_of("x + y").value([1])


@quick(150)
@given(generators)
def test_scalar_and_grid_values_agree(generator):
    function = function_of(random_formula(generator), "xy")
    points = np.vstack([generator.uniform(-2, 2, (10, 2)), generator.integers(-1, 2, (10, 2))])
    one_by_one, together = np.array([function.value(point) for point in points]), function.values(*points.T)
    # The two libraries may differ in the last place, which an ill-conditioned formula magnifies.
    allowance = 2 * enclose(function, points, points, order=1).rounding + 1e-12 * (1 + np.abs(together))
    is_same = (one_by_one == together) | np.isnan(one_by_one) & np.isnan(together) | np.isinf(allowance)
    assert np.all(np.abs(one_by_one[~is_same] - together[~is_same]) <= allowance[~is_same])


@quick(150)
@given(generators)
def test_the_gradient_matches_differences(generator):
    function, step = function_of(random_formula(generator), "xy"), 1e-6
    points = generator.uniform(-2, 2, (10, 2))
    bounds = enclose(function, points - step, points + step, order=2)
    errors = step * bounds.hessian.magnitude.max(axis=(1, 2)) + bounds.rounding / step
    for point, error in zip(points[errors < 1], errors[errors < 1], strict=True):
        differences = [(function.value(point + h) - function.value(point - h)) / (2 * step) for h in step * np.eye(2)]
        np.testing.assert_allclose(function.subgradient(point), differences, rtol=1e-7, atol=error + 1e-9)


def is_in_hull(point, corners):
    return nnls(np.vstack([np.transpose(corners), np.ones(len(corners))]), np.append(point, 1))[1] < 1e-9


KINKS = [
    ("max(x+y, 2x+y, x+2y)", [0, 0], [[1, 1], [2, 1], [1, 2]]),
    ("max(x+y, x-y, x)", [0, 0], [[1, 1], [1, -1]]),
    ("max(x,0) - max(-x,0)", [0], [[1]]),
    ("|x| + 2|y|", [0, 3], [[1, 2], [-1, 2]]),
    ("||x| - |y||", [0, 0], [[1, -1], [-1, 1], [1, 1], [-1, -1]]),
    ("|x| - sqrt(x^2)", [0], [[0]]),
    ("max(x^2, 2x - 1, y)", [1, 1], [[2, 0], [0, 1]]),
    ("if(x < 1, x^2, 3x - 2)", [1], [[2], [3]]),
    ("if(x^2 > 0, x, 5x)", [0], [[1]]),
    ("max(x, sqrt(y) - 5)", [1, 0], [[1, 0]]),
    ("if(x > 1, sqrt(x - 1), 2x)", [0], [[2]]),
    ("|x - sqrt(2)| + sqrt(0) x", [math.sqrt(2)], [[1], [-1]]),
    ("x^2 + y^3", [1, 1], [[2, 3]]),
]


@pytest.mark.parametrize(("text", "at", "corners"), KINKS)
def test_the_subgradient_is_a_limit_of_gradients(text, at, corners):
    assert function_of(text).subgradient(at).tolist() in corners


@pytest.mark.parametrize(("text", "at", "corners"), KINKS)
def test_limiting_gradients_are_the_corners_of_the_subdifferential(text, at, corners):
    assert sorted(function_of(text).limiting_gradients(at).round(9).tolist()) == sorted(corners)


@pytest.mark.parametrize(
    ("text", "at", "expected"),
    [
        ("sqrt(x) + y", [0, 0], [INF, 1]), ("sqrt(-x)", [0], [-INF]), ("cbrt(x)", [0], [INF]), ("log(x)", [-1], [NAN]),
        ("if(x > 0, x log x, 0)", [0], [-INF]), ("|x|^1.5", [0], [0]), ("(x^2 + y^2)^0.75", [0, 0], [0, 0]),
        ("cbrt(x^3)", [0], [1]), ("if(x <= 0, 2x, 1 + x)", [0], [2]), ("1/(1 + exp(x))", [1000], [0]),
        ("if(x == 0, 1, sin(x)/x)", [0], [0]), ("sqrt(max(x, 0)) + 2x", [-3], [2]),
    ],
)  # fmt: skip
def test_slopes_where_the_chain_rule_fails(text, at, expected):
    np.testing.assert_allclose(function_of(text).subgradient(at), expected)


def test_the_tip_of_a_norm_has_a_ring_of_gradients():
    function = function_of("sqrt((x-1)^2 + y^2) + 3x")
    ring = function.limiting_gradients([1, 0])
    np.testing.assert_allclose(np.linalg.norm(np.vstack([ring, function.subgradient([1, 0])]) - [3, 0], axis=1), 1)
    assert all(is_in_hull([3 + 0.99 * math.cos(angle), 0.99 * math.sin(angle)], ring) for angle in range(7))


def test_a_kink_is_touched_only_within_reach():
    function = function_of("|x| + y^2 + sqrt(1 + x^2)")
    assert len(function.limiting_gradients([0.01, 1], within=0.005)) == 1
    assert np.ptp(function.limiting_gradients([0.01, 1], within=0.02), axis=0).tolist() == pytest.approx([2, 0])


CONVEX_FORMS = ["({} + {})", "max({}, {})", "max({}, {}, {})", "2*{}", "hypot(max({}, 0), max({}, 0))", "max({}, 0)^2"]
CONVEX_LEAVES = ("x", "(-x)", "(y - x)", "(x - 2y)", "0", "abs(y)", "abs(x + y)", "hypot(x, y)", "if(x < y, y, x)")


@quick(100)
@given(generators)
def test_the_subgradient_inequality_holds_at_ties_of_convex_formulas(generator):
    function = function_of(random_formula(generator, CONVEX_FORMS, CONVEX_LEAVES), "xy")
    moves = generator.normal(size=(50, 2)) * 10 ** generator.uniform(-4, 0, (50, 1))
    for point in np.array([[0.0, 0], [1, 1], [0, -1]]):
        rises = function.values(*(point + moves).T) - function.value(point)
        assert np.all(rises >= moves @ function.subgradient(point) - 1e-11 * (1 + abs(function.value(point))))


@pytest.mark.parametrize(
    ("text", "expected"),
    [("2(x - y/4) + sin(a)", [2, -0.5, math.sin(3)]), ("a x^1 - pi", [3, 0, -math.pi]), ("7", [0, 0, 7])],
)
def test_affine_formulas(text, expected):
    slope, offset = function_of(text, "xy", a=3).affine()
    assert [*slope, offset] == pytest.approx(expected)


@pytest.mark.parametrize("text", ["x y", "x^2", "|x|", "1/x", "x/x", "x/0", "2^x", "if(x < 0, x, 2x)"])
def test_formulas_that_are_not_affine(text):
    assert function_of(text, "xy").affine() is None


@pytest.mark.parametrize("bases", [[-2.0, 0.0, 1.5], [1j, -1 + 2j]])
@pytest.mark.parametrize("exponent", [1, 2, 3, 4])
def test_whole_powers_of_negative_and_complex_arrays(bases, exponent):
    powers = function_of(f"x^{exponent}", "x").tape.array_code(np.array(bases))
    assert powers == pytest.approx([base**exponent for base in bases])


@pytest.mark.parametrize(
    ("kinked", "slopes"),
    [
        ("max(x, 0) - max(-x, 0)", [1, 0]),
        ("-3(|x| + |y - 1|)/2", [-1.5, 1.5]),
        ("a |x + y| - |a x + a y|", [0, 0]),
        ("(x + 1)|y| + sqrt(x^2)", [1, 1]),
    ],
)
def test_a_long_sum_breaks_its_ties_at_one_point(kinked, slopes):
    function = function_of(f"sum(sin(k x + y)/k, k, 1, 300)/2 + {kinked}", "xy", a=2)
    smooth = np.array([150, sum(0.5 / k for k in range(1, 301))])
    assert function.subgradient([0, 0]) == pytest.approx(smooth + slopes)
