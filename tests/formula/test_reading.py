"""Text of every kind is read as its writer meant it."""

import math
from math import cos, exp, log, pi, sin, sqrt

import pytest
import sympy

from solvers.common.errors import InputError
from solvers.formula import (
    FormulaError,
    canonical_name,
    natural_order,
    parse_constraint,
    parse_equation,
    parse_formula,
    parse_number,
)
from tests.formula.support import function_of

x, y, z = 1.3, -0.7, 2.0  # the values given to the first, second and third name

ON_PAPER = {
    "-x^2": -(x**2), "2^-x": 2**-x, "2(x+1)(x-1)": 2 * (x + 1) * (x - 1), "x(x+1)^2": x * (x + 1) ** 2,
    "x y^2": x * y**2, "3x^2y": 3 * x**2 * y, "x^2/2": x**2 / 2, "x/y/z": x / y / z, "x--y": x + y, ".5x": x / 2,
    "1e-3x": x / 1000, "2e^(-x)": 2 * exp(-x), "2e-x": 2 * math.e - x, "sin(2pi x)": sin(2 * pi * x),
    "sin 2x": sin(2 * x), "sin x cos x": sin(x) * cos(x), "sin x - 1": sin(x) - 1, "cos x e^x": cos(x) * exp(x),
    "sin x^2": sin(x**2), "sin(x)^2": sin(x) ** 2, "sin^2(x)": sin(x) ** 2, "sin^2 x": sin(x) ** 2, "ln|y|": log(x),
    "abs x": x, "sqrt x": sqrt(x), "log(x, 2)": math.log2(x), "log10(x)": math.log10(x), "log_3 x": log(x, 3),
    "|x-2|+2|x+1|": 5.3, "||x|-2|": 0.7, "|x||y|": 0.91, "|x-2|y||": 0.1, "|x|-2|y|": -0.1, "max{x, 2y, -1}": x,
    "(-x)^(1/3)": -(x ** (1 / 3)), "(-x)^(2/3)": x ** (2 / 3), "(-x)^0.2": -(x**0.2), "cbrt(-x)": -(x ** (1 / 3)),
    "x1^2+x2^2": x**2 + y**2, "x_1 - 2x_2": x - 2 * y, "x10 - x2": y - x, "lambda^2": x**2, "(E-1)^2+I": 0.09 + y,
    "if(x <= 1, 0, 2log(x))": 2 * log(x), "if(0 < x < 1 or x > 3, 1, 2)": 2, "if x > 1 then 5 else 6": 5,
    "sum(k*sin(k x), k, 1, 3)": sum(k * sin(k * x) for k in (1, 2, 3)), "prod(x - k, k, 1, 2)": (x - 1) * (x - 2),
    "sum(sum(x^j, j, 1, k - 1), k, 1, 3)": 2 * x + x**2, "sum((-1)^k x^k/k!, k, 0, 2)": 1 - x + x**2 / 2,
    "sec x + cot x": 1 / cos(x) + 1 / math.tan(x), "sign(x) + sgn(y)": 0, "ceil(x) + round(y)": 1, "  x +\n 1 ": x + 1,
}  # fmt: skip
IN_PYTHON = {
    "np.exp(-x**2)": exp(-(x**2)), "math.pi * pow(x, 2)": pi * x**2, "x[0]**2 + 3*x[1]": x**2 + 3 * y, "x % 1": x % 1,
    "np.maximum(x, y)": x, "min([x, y, 1])": y, "np.where((x > 0) & (x < 1), x, 0)": 0, "np.clip(x, 0, 1)": 1,
    "np.where((x < 0) | (x > 1) | (x == 0.5), x, 0)": x, "x if not x > 2 else -x": x, "x if (x > 2) else -x": -x,
    "np.hypot(x, y)": math.hypot(x, y), "np.linalg.norm([x, y], np.inf)": x, "norm([x, y], 1)": 2,
    "np.arctan2(y, x)": math.atan2(y, x), "atan2(y, -x)": math.atan2(y, -x), "atan2(0, -x)": pi,
    "lambda u, t: u - t": x - y, "def f(x): return x**2": x**2, "f = lambda x: x[0] * x[1]": x * y,
    "sum(x**k for k in range(1, 3))": x + x**2, "Piecewise((1/x, x > 2), (x, True))": x, "1_000*x": 1000 * x,
}  # fmt: skip
IN_MATLAB = {
    "x.^2 .* y ./ 2;": x**2 * y / 2, "2.^x": 2**x, "@(u, t) u - t": x - y, "(x > 0).*x + (x <= 0).*5": x,
    "if(x < 0 || x > 1 && x ~= 2, 1, 2)": 1, "nthroot(-x, 3)": -(x ** (1 / 3)), "z = x + y": x + y,
}  # fmt: skip
IN_LATEX = {
    r"\|(x, y)\|_\infty": x, r"\lVert (x, y) \rVert_{1}": 2, "||(x, y)||_1 + ||(x, 2y)||_2^2": 2 + x**2 + 4 * y**2,
    "‖(x, y)‖₁": 2, "||x - 2||_2": 2 - x, "||(x, y)||_3 y": (x**3 + abs(y) ** 3) ** (1 / 3) * y,
    r"\frac{x^{2}}{2} + \sin\left(3x\right)": x**2 / 2 + sin(3 * x), r"$\sqrt{x}\cdot\left|y\right|$": sqrt(x) * 0.7,
    r"\frac12 x": x / 2, r"\sqrt[3]{-x}": -(x ** (1 / 3)), r"\log_{2} x": math.log2(x), r"\max\{x, y\}": x,
    r"\lvert x - 2\rvert": 0.7, r"\mathrm{e}^{-x^2}": exp(-(x**2)), r"\alpha\,\beta^2": x * y**2, r"a_nx^2": x * y**2,
    r"\sum_{k=1}^{3} k x + 1": 6 * x + 1, r"\sum_{i=1}^2 (x_{i+1} - x_i)^2": (y - x) ** 2 + (z - y) ** 2,
    r"\begin{cases} 0 & x < 0 \\ x^2, & \text{if } x \le 2 \\ 4 & \text{otherwise} \end{cases}": x**2,
    r"\left\{\begin{array}{ll} 0 & x < 0 \\ x & \text{else} \end{array}\right.": x,
    r"\[ f(x) = \lfloor x \rfloor \]": 1, r"\operatorname{sgn}(x)": 1, r"\|(x, y)\|": math.hypot(x, y),
}  # fmt: skip
IN_UNICODE = {
    "(x−1)²": 0.09, "2·x × y ÷ 4": x * y / 2, "√(x)+π": sqrt(x) + pi, "x₁² + x₂": x**2 + y, "𝑥⁻¹": 1 / x, "½x": x / 2,
    "λ + 2μ": x + 2 * y, "log₂(x)": math.log2(x), "x\u00a0+\u20091": x + 1, "x ↦ 2x": 2 * x,
}  # fmt: skip
IN_MATHEMATICA = {
    "Sin[x]^2 + Abs[y]": sin(x) ** 2 + 0.7, "Log[2, x]": math.log2(x), "Sum[x^k, {k, 0, 1}]": 1 + x,
    "f[x_] := If[x > 0, Pi, 0]": pi, "Piecewise[{{x, x > 2}}, 7]": 7, "Sqrt[4] x": 2 * x,
}  # fmt: skip
PLAIN = ON_PAPER | IN_PYTHON | IN_MATLAB | IN_LATEX | IN_UNICODE | IN_MATHEMATICA
WITH_TWO_READINGS = {
    "1/2x": x / 2, "e^2x": exp(2) * x, "x^1/2": x / 2, "2^3^x": 2**3**x, "sin x/2": sin(x) / 2, "√2x": sqrt(2) * x,
    "sin 2*x": sin(2) * x, "sin x y": sin(x * y), "sin^-1(x/2)": math.asin(x / 2), "|x|y|z|": x * y * z, "x 2": 2 * x,
    "3xy": 3 * x * y, "xsin(x)": x * sin(x), "sinxcosx": sin(x) * cos(x), "2pix": 2 * pi * x, "xe^x": x * exp(x),
    "ax^2+bx": x * z**2 + y * z, "x1x2": x * y, "speed^2": x**2, "Vmax*x": x * y, "x2": x, "g(x)": x * y, "E^y": x**y,
    "Sinx": sin(x), "sin(x)2": 2 * sin(x), "acos(x) + b": math.acos(y) + x,
    "@(x) x(1)^2 + x(2)": x**2 + y, r"\sum_{k=1}^2 k x + k": 3 * y + x, r"2\frac{1}{2}x": x,
}  # fmt: skip


def value_of(text):
    function = function_of(text)
    return function.value([x, y, z][: len(function.variables)])


@pytest.mark.parametrize(("text", "expected"), PLAIN.items())
def test_plain_text_is_read_without_a_notice(text, expected):
    assert value_of(text) == pytest.approx(expected)
    assert parse_formula(text).notices == ()


@pytest.mark.parametrize(("text", "expected"), WITH_TWO_READINGS.items())
def test_text_with_two_readings_gets_the_usual_one_and_a_notice(text, expected):
    assert value_of(text) == pytest.approx(expected)
    assert parse_formula(text).notices


@pytest.mark.parametrize(
    ("text", "names", "head"),
    [
        ("z + x10 + y + x2", ("x2", "x10", "y", "z"), None),
        ("f(v, u) = a u", ("v", "u", "a"), ("v", "u")),
        ("f(ab) = ab + 1", ("ab",), ("ab",)),
        ("lambda x: x[1] - x[0]", ("x0", "x1"), ("x0", "x1")),
        ("y = x - x + 0t", ("t", "x"), None),
        ("rate*time + K_m", ("K_m", "rate", "time"), None),
    ],
)
def test_names_and_head(text, names, head):
    formula = parse_formula(text)
    assert (formula.names, formula.head) == (names, head)


@pytest.mark.parametrize(
    ("name", "spellings"),
    [("x1", ["x_1", "x₁", "x_{1}", "x[1]"]), ("lambda", ["λ", r"\lambda"]), ("mu_k", ["μ_k", "µₖ", r"\mu_{k}"])],
)
def test_a_name_has_one_spelling(name, spellings):
    assert {canonical_name(spelling) for spelling in spellings} == {name}
    assert {parse_formula(spelling).names for spelling in spellings} == {(name,)}


def test_natural_order_counts():
    assert natural_order(["y", "x10", "B", "x9", "x", "a"]) == ["a", "B", "x", "x9", "x10", "y"]


def test_the_expression_turns_into_ordinary_sympy():
    u = sympy.Symbol("u", real=True)
    assert parse_formula("0.5u^2 - |sin u|").expression.doit() == u**2 / 2 - sympy.Abs(sympy.sin(u))


def test_binding_fixes_constants_and_allows_unused_variables():
    formula = parse_formula("λ x_1^2")
    assert formula.bind(["t", "x₁"], {"λ": 3, "unused": 1}).value([9, 2]) == 12
    assert formula.bind(["x1"], {"lambda": 1}).tape is formula.bind(["x1"], {"lambda": 2}).tape


@pytest.mark.parametrize(("variables", "constants"), [(["x"], {}), (["x", "a", "x"], {}), (["x", "a"], {"a": 1})])
def test_each_name_is_bound_exactly_once(variables, constants):
    with pytest.raises(InputError):
        parse_formula("a x").bind(variables, constants)


def test_an_equation_is_left_minus_right():
    assert parse_equation("x^2 = 2").expression == parse_equation("x^2 - 2").expression
    assert parse_equation("x^2 - 2").latex == "x^{2} - 2 = 0"
    assert parse_equation("y = x^2").bind(["x", "y"]).value([3, 1]) == -8
    assert parse_equation("f(x) = x^2 - 2").names == ("x",)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x^2 <= 1", [(8, False, r"x^{2} \le 1")]),
        (r"x \geq 5", [(2, False, r"x \ge 5")]),
        ("x == 1", [(2, True, "x = 1")]),
        ("0 ≤ x ≤ 2", [(-3, False, r"0 \le x"), (1, False, r"x \le 2")]),
        ("x >= 0 and x <= 2", [(-3, False, r"x \ge 0"), (1, False, r"x \le 2")]),
    ],
)
def test_constraints(text, expected):
    found = [(c.formula.bind(["x"]).value([3]), c.equality, c.formula.latex) for c in parse_constraint(text)]
    assert found == expected


def test_only_a_strict_constraint_gets_a_notice():
    strict, weak = parse_constraint("0 < x <= 1")
    assert strict.formula.notices
    assert not weak.formula.notices


@pytest.mark.parametrize(("text", "expected"), [("2pi", 2 * pi), ("1e-6", 1e-6), ("-1/3", -1 / 3), ("−√2", -sqrt(2))])
def test_numbers(text, expected):
    assert parse_number(text) == expected


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        *[(parse_number, text) for text in ("2x", "1/0", "9^9^9", "")],
        *[(parse_equation, text) for text in ("x < 1", "x = y = 1")],
        *[(parse_constraint, text) for text in ("x + y", "x != 1", "x < 0 or x > 1")],
    ],
)
def test_text_of_the_wrong_kind_is_refused(parse, text):
    with pytest.raises(FormulaError):
        parse(text)


@pytest.mark.parametrize(
    ("text", "meant", "has_notice"),
    [
        ("x, y >= 0", ["x >= 0", "y >= 0"], False),
        ("x1,x2,x3 ≥ 0", ["x1 >= 0", "x2 >= 0", "x3 >= 0"], False),
        ("x + y <= 4, max(x, y) >= 1, x, y >= 0,", ["x + y <= 4", "max(x, y) >= 1", "x >= 0", "y >= 0"], False),
        ("x >= 0, y >= 1", ["x >= 0", "y >= 1"], False),
        ("0 <= x, y >= 1", ["0 <= x", "y >= 1"], False),
        ("x <= y, z <= 1", ["x <= y", "z <= 1"], False),
        ("-1 <= x, y, z <= 1", ["-1 <= x <= 1", "-1 <= y <= 1", "-1 <= z <= 1"], False),
        ("x in [-1, 2pi]", ["-1 <= x <= 2pi"], False),
        (r"x, y ∈ [0,1], z \in [2,3]", ["0 <= x <= 1", "0 <= y <= 1", "2 <= z <= 3"], False),
        ("x in (0, 1)", ["0 < x < 1"], True),
        ("0 <= x, y <= 2", ["0 <= x <= 2", "0 <= y <= 2"], True),
    ],
)
def test_commas_list_constraints_and_names_that_share_a_bound(text, meant, has_notice):
    found = [each.formula for each in parse_constraint(text)]
    wanted = [each.formula for part in meant for each in parse_constraint(part)]
    assert [(each.expression, each.latex) for each in found] == [(each.expression, each.latex) for each in wanted]
    assert any(each.notices for each in found) == has_notice


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("x <= 1,5", "decimal"),
        ("0 <= 1,5x <= 3", "decimal"),
        ("x, 2y >= 0", "Only names"),
        ("2x, y >= 0", "compares two sides"),
        ("x >= 0, y", "compares two sides"),
        (",", "comma"),
        ("x in {0, 1}", "square brackets"),
        ("x in [0, 1, 2]", "two ends"),
    ],
)
def test_other_commas_in_a_constraint_are_refused(text, said):
    with pytest.raises(FormulaError, match=said):
        parse_constraint(text)
