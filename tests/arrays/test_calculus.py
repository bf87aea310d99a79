"""What is computed on arrays is compared with the same formula written out, and with exact arithmetic."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import nnls

from solvers.common.box import Box
from solvers.formula import Function
from solvers.formula.convexity.arrays import ArrayProver
from solvers.formula.intervals import enclose
from solvers.numerics.cuts import Cut
from solvers.numerics.safe_cuts import made_safe
from tests.arrays.data import A, b, function_of, problem_of

CONVEX = [
    "max(A x + b)",
    "norm(A x - b)^2/2 + lam norm(x, 1)",
    "norm(A x - b) + norm(x, inf) + norm(x - c, 3)",
    "mean(log(1 + exp(-y .* (A x)))) + 0.05 x'x",
    "logsumexp(A x + b) - min(x)",
    "0.5 (x - c)'Q (x - c) - c'x + x'A'A x",
    "sum(max(0, 1 - y .* (A x))^2) + norm(diff(x), 1)",
    "sum(b^2 .* abs(A x)) + norm(relu(x))",
    "sum((x + 3) .* log(x + 3)) - sum(log(x + 3)) + sum(1/(x + 3))",
    "sum(sqrt(1 + (A x)^2)) + max([x; -sum(x)])",
    "x'[1 -1 0; -1 2 -1; 0 -1 1] x",
]
OTHERS = [
    "min(A x + b)",
    "-norm(x)",
    "x'(Q - 3 eye(3)) x",
    "c'abs(x)",
    "sum(y .* (A x)^2)",
    "norm(x^2 - 1)",
    "sum(A abs(x))",
    "norm(x, 0.5)",
    "log(sum(exp(x)) - 0.1 exp(x1))",
    "sum(sin(x) .* exp(x1 x)) + prod(x)",
    "sum(if(A x > 0, sqrt(abs(A x)) + 1, x1 b)) + sum(floor(x))",
    "sum(tanh(A' tanh(A x)) ./ (2 + x^2)) + sum(cbrt(x) + 2^x + (x + 3)^x)",
    "sum(100 (x[1:] - x[:-1]^2)^2 + (1 - x[:-1])^2)",
]
BOX = Box(np.full(3, -2.0), np.full(3, 2.0))
POINTS = np.random.default_rng(1).uniform(-2, 2, (12, 3))


def written_out(f):
    return Function(f.tape, f.constants)


@pytest.mark.parametrize("text", CONVEX + OTHERS)
def test_values_and_derivatives_are_those_of_the_formula_written_out(text):
    f = function_of(text)
    plain = written_out(f)
    assert f.values(*POINTS.T) == pytest.approx(plain.values(*POINTS.T), nan_ok=True)
    for x in POINTS[:4]:
        assert f.value(x) == pytest.approx(plain.value(x), nan_ok=True)
        assert f.subgradient(x) == pytest.approx(plain.subgradient(x), nan_ok=True)
        if np.isfinite(f.value(x)):
            assert f.hessian(x) == pytest.approx(plain.hessian(x), abs=1e-9)


@pytest.mark.parametrize("text", CONVEX + OTHERS)
def test_intervals_hold_the_values_and_derivatives(text):
    f, random = function_of(text), np.random.default_rng(2)
    radii = np.geomspace(1e-6, 0.5, len(POINTS))[:, None]
    bounds = enclose(f, POINTS - radii, POINTS + radii, order=2)
    assert bounds.value.width[0] < 1e-2 or not bounds.defined[0]
    for k, centre in enumerate(POINTS):
        for x in centre + radii[k] * random.uniform(-1, 1, (4, 3)):
            if np.isfinite(f.value(x)):
                assert bounds.value.low[k] <= f.value(x) <= bounds.value.high[k]
                slope, bend = f.subgradient(x), np.nan_to_num(f.hessian(x))
                assert (bounds.gradient.low[k] <= slope).all() and (slope <= bounds.gradient.high[k]).all()
                assert abs(slope).sum() <= bounds.gradient_norm[k]
                assert (bounds.hessian.low[k] - 1e-12 <= bend).all() and (bend <= bounds.hessian.high[k] + 1e-12).all()


@pytest.mark.parametrize("text", CONVEX + OTHERS)
def test_the_rules_prove_just_the_convex_ones(text):
    f = function_of(text)
    with np.errstate(all="ignore"):
        assert ArrayProver(f, BOX).bends(f.arrays.result, 1) == (text in CONVEX)


@pytest.mark.parametrize(
    ("text", "corners"),
    [
        ("sum(max(x, 0) - max(-x, 0))", [[1, 1, 1]]),
        ("sum(abs(x) - abs(-x)) + max(x) + min(-x)", [[0, 0, 0]]),
        ("sum((x > 0) .* x + (x < 0) .* x)", [[1, 1, 1]]),
        ("sum(if(x == 0, 0, 2x))", [[2, 2, 2]]),
        ("norm(x)^2 + norm(x) - sqrt(x'x)", [[0, 0, 0]]),
        ("sum(sqrt(x)^2)", [[1, 1, 1]]),
        ("sum(sqrt(max(x - 1, 0))) + sum(if(x > 1, log(x - 1), x))", [[1, 1, 1]]),
        ("max(A x)", A),
        ("norm(x, inf)", [*np.eye(3), *-np.eye(3)]),
    ],
)
def test_a_subgradient_at_a_tie_is_a_true_one(text, corners):
    slope = function_of(text).subgradient(np.zeros(3))
    assert nnls(np.vstack([np.transpose(corners), np.ones(len(corners))]), np.append(slope, 1))[1] < 1e-7


def test_the_tip_of_a_norm_has_a_unit_slope_and_a_root_an_infinite_one():
    assert np.linalg.norm(function_of("norm(x)").subgradient(np.zeros(3))) == pytest.approx(1)
    assert np.linalg.norm(function_of("norm(x, 3)").subgradient(np.zeros(3)), 1.5) == pytest.approx(1)
    assert np.isinf(function_of("sum(sqrt(x))").subgradient(np.zeros(3))).all()


def test_rows_and_the_whole_have_one_jacobian():
    problem = problem_of(solve=["Q x + t exp(x) - A'abs(A x) = c", "norm(x) = t"])
    for x in (np.array([0.5, 1, -2, 3]), np.zeros(4)):
        assert problem.residual(x) == pytest.approx([row.value(x) for row in problem.functions])
        assert problem.jacobian(x) == pytest.approx(np.array([row.subgradient(x) for row in problem.functions]))


@pytest.mark.parametrize("shift", [0, 1e9])
@pytest.mark.parametrize(("text", "combine"), [("norm(A x - d, inf)", max), ("norm(A x - d, 1)", sum)])
def test_a_safe_cut_is_below_the_function_in_exact_arithmetic(text, combine, shift):
    """At these points three residuals are 0 but for rounding, so floats cannot tell which side is active."""
    d = b + A @ np.full(3, shift)
    f = function_of(text, constants={"A": A, "d": d})

    def exactly(z):
        sums = (sum(Fraction(a) * Fraction(each) for a, each in zip(row, z, strict=True)) for row in A)
        return combine(abs(total - Fraction(target)) for total, target in zip(sums, d, strict=True))

    for rows in ([0, 1, 2], [1, 3, 4], [0, 2, 4]):
        x = np.linalg.solve(A[rows], d[rows])
        cut = made_safe(Cut(x, f.value(x), f.subgradient(x)), f)
        assert cut.error < 1e-12 + 1e-13 * shift
        for z in x + np.vstack([POINTS * size for size in (0, 1e-15, 1e-7, 1, 1e3)]):
            assert Fraction(cut.least_on(Box(z, z))) <= exactly(z)


@pytest.mark.parametrize("text", CONVEX)
def test_a_safe_cut_stays_close_to_the_plain_one(text):
    f = function_of(text)
    for x in (POINTS[0], np.zeros(3)):
        cut = made_safe(Cut(x, f.value(x), f.subgradient(x)), f)
        assert cut.error < 1e-11 and np.max(cut.slope_error) < 1e-11
        assert (cut.at(POINTS) <= f.values(*POINTS.T) + 1e-10).all()
