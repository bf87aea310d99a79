"""Enclosures hold the truth, and claim no more than is proved."""

import operator
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from solvers.formula import parse_formula
from solvers.formula.intervals import Interval, enclose, enclose_by_cases
from solvers.formula.primitives import ELEMENTARY
from tests.formula.support import SMOOTH_FORMS, function_of, generators, quick, random_boxes, random_formula

floats = st.floats(allow_nan=False, allow_infinity=False)


@quick(300)
@given(st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv]), floats, floats.filter(bool))
def test_arithmetic_is_rounded_outwards(operation, u, v):
    with np.errstate(all="ignore"):
        result = operation(Interval(u, u), Interval(v, v))
    assert float(result.low) <= operation(Fraction(u), Fraction(v)) <= float(result.high)


def holds(interval, numbers, slack=0.0):
    margin = slack * (1 + np.abs(numbers))
    return np.all((interval.low <= numbers + margin) & (numbers - margin <= interval.high))


@quick(150)
@given(generators)
def test_enclosures_hold_sampled_values_and_gradients(generator):
    text = random_formula(generator)
    function, (low, high) = function_of(text, "xy"), random_boxes(generator, 12)
    bounds, by_cases = enclose(function, low, high, order=1), enclose_by_cases(function, low, high)
    for box in range(len(low)):
        inside = generator.uniform(low[box], high[box], (2, 2))
        values = np.array([function.value(point) for point in (*inside, low[box], high[box])])
        if bounds.defined[box] and np.isfinite(bounds.gradient_norm[box]):
            assert not np.isnan(values).any(), text
        assert holds(bounds.value[box], values[np.isfinite(values)]), text
        assert holds(by_cases[box], values[np.isfinite(values)]), text
        for gradient in filter(lambda gradient: np.isfinite(gradient).all(), map(function.subgradient, inside)):
            assert holds(bounds.gradient[box], gradient, slack=1e-9), text
            assert np.abs(gradient).sum() <= bounds.gradient_norm[box] * (1 + 1e-9) + 1e-9, text
        if bounds.continuous[box] and np.isfinite(values).all():
            allowed = bounds.gradient_norm[box] * (high[box] - low[box]).max() + 2 * bounds.rounding[box]
            assert np.ptp(values) <= allowed * (1 + 1e-12), text


@quick(100)
@given(generators)
def test_the_hessian_holds_the_mean_change_of_the_gradient(generator):
    text = random_formula(generator)
    function, (low, high) = function_of(text, "xy"), random_boxes(generator, 12)
    bounds = enclose(function, low, high, order=2)
    for box in np.flatnonzero(bounds.smooth & (bounds.gradient_norm < 1e3)):
        start = low[box] + 0.1 * (high[box] - low[box])
        for axis, step in enumerate(0.8 * np.diag(high[box] - low[box])):
            mean = (function.subgradient(start + step) - function.subgradient(start)) / step[axis]
            assert holds(bounds.hessian[box][axis], mean, slack=1e-6), text


@pytest.mark.parametrize("text", [f"{name}(x)" for name in ELEMENTARY] + ["x^-3", "x^2.5", "x^(5/3)", "x^x", "3/x"])
def test_derivatives_in_the_table_are_those_that_sympy_finds(text):
    at = 1.7 if text == "acosh(x)" else 0.6
    point, positive = np.array([[at]]), sympy.Symbol("x", positive=True)
    expression = parse_formula(text).expression.doit().subs(sympy.Symbol("x", real=True), positive)
    bounds = enclose(function_of(text), point, point, order=2)
    for order, interval in enumerate([bounds.value, bounds.gradient, bounds.hessian]):
        expected = float(expression.diff(positive, order).subs(positive, at))
        assert interval.ends().ravel() == pytest.approx([expected, expected], rel=1e-12)


PRECISE = mpmath.MPContext()
PRECISE.dps, PRECISE.pow, PRECISE.log2 = 60, PRECISE.power, lambda u: PRECISE.log(u, 2)


def exact_value(function, point):
    """In 60 digits, with the constant parts taken at their values as floats."""
    constants = {i: value for i, value in enumerate(function.constant_parts) if not function.varies[i]}
    return function.tape.run(PRECISE, list(map(PRECISE.mpf, point)), constants)[function.tape.result]


@quick(100)
@given(generators)
def test_the_rounding_bound_covers_the_error_of_computed_values(generator):
    text = random_formula(generator, [*SMOOTH_FORMS, "hypot({}, {})", "(({} + 1e6) - 1e6)"])
    function, (low, high) = function_of(text, "xy"), random_boxes(generator, 8)
    bounds = enclose(function, low, high, order=1)
    for box in np.flatnonzero(bounds.defined & (bounds.value.magnitude < 1e100) & np.isfinite(bounds.gradient_norm)):
        point = generator.uniform(low[box], high[box])
        assert abs(function.value(point) - exact_value(function, point)) <= bounds.rounding[box], text


@pytest.mark.parametrize(
    ("text", "low", "high", "proved"),
    [
        ("x^2 + sin x", -9, 9, "smooth"), ("|x|", 1, 2, "smooth"), ("floor(x)", 0, 0.9, "smooth"),
        ("if(x < 0, log(-x), x)", 0, 1, "smooth"), ("tan x", -1.5, 1.5, "smooth"), ("x^-2", -2, -1, "smooth"),
        ("|x|", -1, 1, "continuous"), ("sqrt(4 - x^2)", -2, 2, "continuous"), ("(2x - 1)^1.5", 0.5, 1, "continuous"),
        ("cbrt x", -1, 1, "continuous"), ("asin x", -1, 1, "continuous"), ("max(x, 1 - x)", 0, 1, "continuous"),
        ("floor(x)", 0, 1, "defined"), ("sign(x)", 0, 1, "defined"), ("if(x == 0.5, 1, x)", 0, 1, "defined"),
        ("1/x", 0, 1, "nothing"), ("log x", 0, 1, "nothing"), ("tan x", 1, 2, "nothing"), ("sqrt x", -1, 1, "nothing"),
        ("max(5, sqrt x)", -1, 1, "nothing"), ("if(log(x) < 9, 1, 1)", -1, 1, "nothing"), ("x^x", -1, 1, "nothing"),
    ],
)  # fmt: skip
def test_what_is_proved_of_a_box(text, low, high, proved):
    bounds = enclose(function_of(text), np.array([[low]]), np.array([[high]]))
    grade = ["nothing", "defined", "continuous", "smooth"].index(proved)
    assert [bounds.defined[0], bounds.continuous[0], bounds.smooth[0]] == [grade >= 1, grade >= 2, grade >= 3]


@pytest.mark.parametrize(("text", "slopes"), [("|x|", [-1, 1]), ("sqrt(x^2)", [-1, 1]), ("cbrt(x^3)", [1])])
def test_a_box_that_is_one_point_holds_the_whole_clarke_gradient(text, slopes):
    origin = np.zeros((1, 1))
    gradient = enclose(function_of(text), origin, origin, order=1).gradient
    assert holds(gradient, np.array(slopes))
    assert gradient.magnitude == pytest.approx(1)
