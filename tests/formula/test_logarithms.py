"""Products that tend to 0 at the pole of a logarithm have finite enclosures, and no others do."""

import numpy as np
import pytest

from solvers.formula.intervals import enclose
from tests.formula.support import function_of


@pytest.mark.parametrize(
    "text", ["x log(x)", "-3x^2 log10(5x)", "sqrt(x) log(x)^2 cos(x)", "x log(x^2)/(1 + x)", "x^x"]
)
@pytest.mark.parametrize("high", [1e-9, 1e-3])
def test_the_enclosure_beside_the_pole_is_true_and_tight(text, high):
    function = function_of(text)
    value = enclose(function, np.zeros((1, 1)), np.array([[high]])).value
    values = function.values(np.geomspace(1e-100, high, 500))
    assert value.low[0] <= values.min() and values.max() <= value.high[0]
    assert value.width[0] <= 2.1 * np.ptp(values)


@pytest.mark.parametrize("text", ["2log(x)", "(x + 1) log(x)", "log(x) x/x^2", "x log(x)/sin(x)"])
def test_a_product_that_is_unbounded_stays_so(text):
    assert np.isinf(enclose(function_of(text), np.zeros((1, 1)), np.array([[1e-3]])).value.magnitude[0])
