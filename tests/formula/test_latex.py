"""The typeset formula shows what was understood."""

import numpy as np
import pytest
import ziamath
from hypothesis import given

from solvers.formula import name_latex, parse_formula
from tests.formula.support import function_of, generators, quick, random_formula

TYPESET = {
    "y + x - x": "y + x - x",
    "1/2x": r"\frac{1}{2} x",
    "2*3x": r"2 \cdot 3 x",
    "a sin(x)": r"a \cdot \sin\left(x\right)",
    "2a cosh(x)^2": r"2 a \cdot \cosh\left(x\right)^{2}",
    "x ln x": r"x \, \ln\left(x\right)",
    "x*-y": r"x \left(-y\right)",
    "x - (y - 1)": r"x - \left(y - 1\right)",
    "(-x)^2": r"\left(-x\right)^{2}",
    "(x+1)/(x^(1/3))": r"\frac{x + 1}{x^{\frac{1}{3}}}",
    "2.5e-3 λ_1": r"2.5 \cdot 10^{-3} \lambda_{1}",
    "f(x) = root(x, 5)": r"\sqrt[{5}]{x}",
    "norm([x, y], inf)": r"\left\Vert \left(x, y\right)\right\Vert_{\infty}",
    "max(|x|, floor y)": r"\max\left\{\left|x\right|, \left\lfloor y\right\rfloor\right\}",
    "sum(k + x, k, 1, 5)": r"\sum_{k=1}^{5} \left(k + x\right)",
    "sum(k, k, 1, 5) x": r"\left(\sum_{k=1}^{5} k\right) x",
    "if(x < 0, 0, if(x <= 1, x, 1))": (
        r"\begin{cases} 0 & \text{if } x < 0 \\ x & \text{if } x \le 1 \\ 1 & \text{otherwise} \end{cases}"
    ),
}


@pytest.mark.parametrize(("text", "expected"), TYPESET.items())
def test_a_formula_is_typeset_as_typed(text, expected):
    latex = parse_formula(text).latex
    assert latex == expected
    assert "\\" not in "".join(ziamath.Latex(latex).mathml.itertext())  # no command was left unknown


def test_names_are_typeset():
    typeset = [name_latex(name) for name in ("x10", "theta", "k_on", "speed")]
    assert typeset == ["x_{10}", r"\theta", r"k_{\mathit{on}}", r"\mathit{speed}"]


FORMS = [
    "({} + {})", "({} - {})", "({} * {})", "({} / {})", "(-{})", "({})^2", "2^({})", "sin({})", "abs({})", "sqrt({})",
    "max({}, {})", "if({} < 1, {}, {})", "sum({} * k, k, 1, 2)", "log({}, 3)",
]  # fmt: skip


@quick(200)
@given(generators)
def test_reading_the_latex_back_gives_the_same_function(generator):
    text = random_formula(generator, FORMS, leaves=("x", "y", "2", "1.5e-1", "pi", "e"))
    points = generator.uniform(-2, 2, (2, 10))
    typed, typeset = (function_of(source, "xy").values(*points) for source in (text, parse_formula(text).latex))
    np.testing.assert_allclose(typeset, typed, rtol=1e-7, atol=1e-9, err_msg=text)
