"""A proved bound never passes the optimum, by however little. The references are exact, or have 200 digits."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest

from solvers.common.box import Box
from solvers.formula import parse_formula
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.safe_cuts import made_safe
from tests.cutting_planes.support import BOX, CB2, CB2_MINIMUM, run

METHODS = ["kelley", "chebyshev-center", "accpm", "ellipsoid", "proximal-bundle", "level"]
each_method = pytest.mark.parametrize("method", METHODS)


def assert_bounds_hold(result, optimum):
    bounds = [step.bound for step in result.steps if step.bound is not None]
    assert result.steps[-1].proved
    assert Fraction(max(bounds)) <= optimum
    return max(bounds)


@each_method
@pytest.mark.parametrize("seed", range(6))
def test_at_a_kink(method, seed):
    random = np.random.default_rng(seed)
    a, b, c = random.uniform(0.1, 3, 3).round(3)
    floor, width = float(random.choice([0, 0.1, -1e5 / 3])), float(random.choice([10, 1e3, 1e7]))
    constants = {"a": a, "b": b, "c": c, "d": floor}
    formula = "a*|x - b| + |y - c| + max(0, b*(x - b) - a*(y - c)) + d"
    result = run(
        method, minimize=formula, constants=constants, box=[[-width, width]] * 2, tolerance=1e-13, max_steps=60
    )
    assert_bounds_hold(result, Fraction(floor))


@each_method
@pytest.mark.parametrize("big", [2.0**20, 2.0**26])
def test_where_values_and_slopes_cancel(method, big):
    """This is x² + |y − ½|, but in floats its values are off by as much as 1."""
    formula = "(x + c)^2 - 2c*x - c^2 + |y - 0.5|"
    result = run(method, minimize=formula, constants={"c": big}, box=BOX)
    assert assert_bounds_hold(result, 0) > -1e-6


@each_method
@pytest.mark.parametrize("size", [1e-8, 1, 1e8])
def test_with_constraints_in_any_units(method, size):
    constraints = ["s*(x^2 + y^2 - 25) <= 0", "s*(x - y) <= 3s"]
    result = run(method, minimize="3x + 4y", subject_to=constraints, constants={"s": size}, box=[[-7, 6], [-6, 8]])
    assert_bounds_hold(result, -25)
    summary = result.summary()
    assert (summary["status"], summary["value"]) == ("converged", pytest.approx(-25, abs=1e-4))


def test_with_a_term_kept_exact():
    result = run("kelley", minimize="x^2 + |x - 1|", box=[[-9, 7]], options={"exact": "x^2"}, tolerance=1e-15)
    assert assert_bounds_hold(result, Fraction(3, 4)) > 0.75 - 1e-9


@each_method
def test_for_a_fit(method):
    """The best constant in the 1-norm is the median."""
    heights = np.random.default_rng(0).normal(1e3, 1, 101)
    data = {"x": list(range(101)), "y": heights.tolist()}
    result = run(method, fit="y = a + 0x", data=data, norm="l1", box=[[990, 1010]], tolerance=1e-12, max_steps=60)
    least = sum(abs(Fraction(y) - Fraction(np.median(heights))) for y in heights)
    assert assert_bounds_hold(result, least) > least - 1e-6


@pytest.mark.parametrize("seed", range(5))
def test_a_safe_cut_is_within_its_errors_of_the_true_one(seed):
    f = parse_formula("exp(x) + 2^40 - x - 2^40 + log(cosh(y)) - y").bind(("x", "y"), {})
    point = np.random.default_rng(seed).normal(size=2) * [1e-7, 10]
    cut = made_safe(Cut(point, f.value(point), f.subgradient(point)), f)
    with mpmath.workdps(200):
        x, y = map(mpmath.mpf, point)
        assert cut.value - (mpmath.exp(x) - x + mpmath.log(mpmath.cosh(y)) - y) <= 1.01 * cut.error < 1e-14
        for slope, error, true in zip(cut.slope, cut.slope_error, [mpmath.exp(x) - 1, mpmath.tanh(y) - 1], strict=True):
            assert abs(slope - true) <= error


@pytest.mark.parametrize("seed", range(40))
def test_a_sum_of_cuts_is_rounded_down(seed):
    random = np.random.default_rng(seed)
    points, slopes = random.normal(size=(2, 4, 3)) * 10 ** random.uniform(-3, 6)
    values, weights, box = random.normal(size=4), random.uniform(size=4), Box(np.full(3, -7.3), np.full(3, 9.1))
    slopes[3] = -(weights[:3] @ slopes[:3]) / weights[3]
    cuts = Cuts(3, map(Cut, points, values, slopes, [None, None, None, 0]))
    w, p, v, g, ends = map(np.vectorize(Fraction), (weights, points, values, slopes, [box.low, box.high]))
    exact = (w @ (v - (g * p).sum(axis=1)) + ((w @ g) * ends).min(axis=0).sum()) / w[:3].sum()
    assert 0 <= exact - Fraction(cuts.combined(weights, points[0]).least_on(box)) < 1e-12 * (1 + abs(slopes).max()) ** 2


@each_method
def test_large_values_do_not_keep_the_gap_open(method):
    summary = run(method, minimize=f"1e8*{CB2}", box=BOX).summary()
    assert (summary["status"], summary["value"]) == ("converged", pytest.approx(1e8 * CB2_MINIMUM, abs=2e-6))


@pytest.mark.parametrize("formula", ["1e9|x - 0.7| + (y - 0.3)^2", "1e8|x + y - 1| + (x - y - 0.3)^2"])
def test_the_largest_ball_is_found_in_a_thin_set(formula):
    assert run("chebyshev-center", minimize=formula, box=BOX, start=[2.5, -1.3]).summary()["value"] < 1e-5
