"""The Feed table, against the article's numbers and against symbolic derivatives."""

import math

import numpy as np
import pytest
import sympy

from plots.feed import sweep
from solvers.common.errors import InputError
from solvers.explorer.feed.examples import EXAMPLES
from solvers.explorer.feed.table import difference_errors, feed
from solvers.explorer.feed.words import conclusion
from solvers.formula.expression import symbol
from tests.formula.support import function_of


def table_of(text, point, order):
    with np.errstate(all="ignore"):
        return feed(function_of(text, ["x", "y"][: len(point)]), np.array(point, dtype=float), order)


def test_the_articles_table():
    table = table_of("x + log(x y)", [2, 3], 3)
    assert [f"{row.name} = {row.definition}" for row in table.rows] == [
        "a = x",
        "b = y",
        "c = a·b",
        "d = log(c)",
        "f = a + d",
    ]
    z = dict(zip(table.indices, table.rows[-1].entries, strict=True))
    assert [z[0, 0], z[1, 0], z[0, 1], z[2, 0], z[3, 0]] == pytest.approx([3.791759, 1.5, 1 / 3, -0.25, 0.25])


@pytest.mark.parametrize("seed", range(4))
def test_random_formulas_agree_with_symbolic_derivatives(seed):
    random = np.random.default_rng(seed)
    inner = random.choice(["x y", "x/y", "x^y", "2^x - y", "x^2.5 + y"], 2)
    outer = random.choice(["sin", "exp", "atan", "tanh", "erf", "asinh"], 2)
    table = table_of(f"{outer[0]}({inner[0]}) {'+*/'[seed % 3]} {outer[1]}({inner[1]})", random.uniform(0.5, 1.5, 2), 3)
    x, y, f = symbol("x"), symbol("y"), table.function.expression.doit()
    for alpha in [(1, 0), (0, 2), (2, 1)]:
        exact = sympy.diff(f, x, alpha[0], y, alpha[1], simplify=False).evalf(subs={x: table.x[0], y: table.x[1]})
        assert table.rows[-1].entries[table.indices.index(alpha)] == pytest.approx(float(exact), rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "x", "entries"),
    [
        ("x^2", 0, [0, 0, 2, 0]),
        ("x^2.5", 0, [0, 0, 0, math.nan]),
        ("cbrt(x)", -1, [-1, 1 / 3, 2 / 9, 10 / 27]),
        ("|x|^3", -1, [1, -3, 6, -6]),
        ("|x|", 0, [0, math.nan, math.nan, math.nan]),
        ("if(x > 0, log(x), x^2)", -1, [1, -2, 2, 0]),
        ("if(x > 0, x, 0)", 0, [0, math.nan, math.nan, math.nan]),
        ("log(x)", -1, [math.nan] * 4),
    ],
)
def test_awkward_points(text, x, entries):
    table = table_of(text, [x], 3)
    assert table.rows[-1].entries == pytest.approx(entries, nan_ok=True)
    assert ("fail" in conclusion(table)) == np.isnan(entries).any()


def test_differences_err_by_truncation_and_then_by_rounding():
    table, steps = table_of("exp(x)", [1], 2), np.array([1e-2, 1e-3, 1e-14])
    forward, central = (difference_errors(table, 1, steps, is_central) for is_central in (False, True))
    assert (forward[0] / forward[1], central[0] / central[1]) == pytest.approx((10, 100), rel=0.01)
    assert central[2] > 1000 * central[1]


@pytest.mark.parametrize(
    ("text", "point", "order", "cause"),
    [
        ("x", {}, 6, "1 to 5"),
        ("x", {"x": "two"}, 1, "value of x"),
        ("3", {}, 1, "constant"),
        ("sum(sin(k x), k, 1, 20)", {}, 1, "rows"),
    ],
)
def test_bad_input_is_named(text, point, order, cause):
    with pytest.raises(InputError, match=cause):
        sweep(text, point, order)


def test_every_example_is_drawn_and_a_fourth_name_is_held_fixed():
    assert all(sweep(*each.experiment.values()).scene for each in EXAMPLES)
    assert "holds z fixed" in sweep("w x y z", {}, 5).notices[0]


@pytest.mark.parametrize(
    ("text", "at", "cause"),
    [("|x|", 0, "Two pieces meet"), ("exp(x)", 800, "It has no value"), ("sqrt(x)", 0, "A derivative of it")],
)
def test_a_missing_entry_is_put_down_to_its_cause(text, at, cause):
    assert cause in conclusion(table_of(text, [at], 2))
    assert sweep(text, {"x": at}, 2).scene


@pytest.mark.parametrize(("text", "point"), [("x^(y^5)", [-1, 0]), ("x^(2 + y^3)", [-3, 0])])
def test_a_power_that_has_no_value_nearby_has_no_derivatives(text, point):
    table = table_of(text, point, 2)
    assert np.isfinite(table.rows[-1].entries[0]) and np.isnan(table.rows[-1].entries[1:]).all()
    assert "logarithm of the base" in conclusion(table)
