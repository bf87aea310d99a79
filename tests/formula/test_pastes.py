"""What other programs put on the clipboard is read as they meant it."""

import math
from math import atan2, cos, e, exp, log, pi, sin, sqrt

import pytest
from hypothesis import given

import minorant
from solvers.formula import FormulaError, parse_constraint, parse_equation, parse_formula
from solvers.formula.reading.pastes import tidied
from tests.formula.support import function_of, generators, quick
from tests.formula.test_refusals import read_every_way

x, y, z = 1.3, -0.7, 2.0  # the values given to the first, second and third name
ACKLEY = -20 * exp(-0.2 * sqrt(0.5 * (x**2 + y**2))) - exp(0.5 * (cos(2 * pi * x) + cos(2 * pi * y))) + e + 20

WIKIPEDIA = {
    r"{\displaystyle f(x)=x^{2}+3x}": x**2 + 3 * x,
    r"{\displaystyle x^{2}+3x.}": x**2 + 3 * x,
    r"{\displaystyle f(x,y)=(1-x)^{2}+100(y-x^{2})^{2},\,\!}": (1 - x) ** 2 + 100 * (y - x**2) ** 2,
    r"{\textstyle {\frac {1}{2}}x^{2}\,.}": x**2 / 2,
    r"{\displaystyle x}+{\displaystyle y}": x + y,
    r"x + {\displaystyle x}": 2 * x,
    r"2 {\displaystyle x}": 2 * x,
    r"f ( x ) = x 2 + 3 x {\displaystyle f(x)=x^{2}+3x}": x**2 + 3 * x,
    "f\n(\nx\n)\n=\nsin\n\u2061\n(\nπ\nx\n)\n.\n{\\displaystyle f(x)=\\sin(\\pi x).}": sin(pi * x),
    r":<math>f(x) = \sqrt{x} + 1</math>.": sqrt(x) + 1,
    r"{\bigl (}x-1{\bigr )}^{2}+{\Big |}y{\Big |}+{\biggl [}x{\biggr ]}": 0.09 + 0.7 + x,
    r"{\displaystyle f(x,y)=-20\exp \left[-0.2{\sqrt {0.5\left(x^{2}+y^{2}\right)}}\right]"
    r"-\exp \left[0.5\left(\cos 2\pi x+\cos 2\pi y\right)\right]+e+20}": ACKLEY,
    r"{\displaystyle f(x,y)=100{\sqrt {\left|y-0.01x^{2}\right|}}+0.01\left|x+10\right|.\quad }": (
        100 * sqrt(abs(y - 0.01 * x**2)) + 0.113
    ),
    r"{\displaystyle f(x,y)=\sin ^{2}3\pi x+\left(y-1\right)^{2}}": sin(3 * pi * x) ** 2 + (y - 1) ** 2,
    r"{\displaystyle f({\boldsymbol {x}})=\sum _{i=1}^{2}x_{i}^{2}}": x**2 + y**2,
    r"{\displaystyle f(\mathbf {x} )=20+\sum _{i=1}^{2}\left[x_{i}^{2}-10\cos(2\pi x_{i})\right]}": (
        20 + x**2 + y**2 - 10 * cos(2 * pi * x) - 10 * cos(2 * pi * y)
    ),
    r"{\displaystyle f(x;\lambda )=\lambda \mathrm {e} ^{-\lambda x}}": y * exp(-y * x),
    r"{\displaystyle \beta _{0}+\beta _{1}x_{\text{max}}}": x + y * z,
    r"{\displaystyle {\sqrt[{3}]{x}}+\log _{2}x+\operatorname {sgn}(y)}": x ** (1 / 3) + math.log2(x) - 1,
    r"{\displaystyle L_{\delta }(a)={\begin{cases}{\frac {1}{2}}{a^{2}}&{\text{for }}|a|\leq 1,\\[4pt]"
    r"|a|-{\frac {1}{2}},&{\text{otherwise.}}\end{cases}}}": 0.8,
    r"{\displaystyle g(t)=\left\{{\begin{array}{rl}-t,&{\mbox{if }}t<0\\t,&{\mbox{if }}t\geq 0.\end{array}}\right.}": x,
    r"{\displaystyle {\hat {y}}=2x}": 2 * x,
}
TEX = {
    r"{1 \over 2}x^2": x**2 / 2, r"{x+1 \over {y \over 2}+3}": (x + 1) / (y / 2 + 3), r"1 \over x+1": 1 / (x + 1),
    r"\begin{equation} f(x) = x^2 \label{eq:f} \end{equation}": x**2, "$x^2$.": x**2, r"\(x^{2}_{1}\)": x**2,
    "\\begin{align*}\nf(x) &= x^2 \\\\\n&\\quad + 3x \\nonumber \\\\\n\\end{align*}": x**2 + 3 * x,
    r"1\,000~x": 1000 * x, r"{\rm e}^{x}": exp(x), r"\left|x\left|y\right|z\right|": x * 0.7 * z,
    r"x\,\mathbb{1}\left\{x>2\right\}": 0, r"x\{x>2\}": 0, "x{x>2}": 0, r"\max\left\{x,y\right\}": x,
    r"\left|x - 2|": 0.7, "function = x^2": x**2, r"2\left\{x+1\right\}": 2 * (x + 1),
    r"{{x}_{1}}^{2}+{x}_{2}": x**2 + y, r"\sum^{2}_{k=1}x^k": x + x**2, r"\left(1-x\right)_{+}+(x)_+^2": x**2,
    r"{\displaystyle {\begin{aligned}f(x)&=x^{2}\\&+1\end{aligned}}}": x**2 + 1, r"a^{n}_{1}": x**y,
    r"\mathbf{x}_1 - k_\mathrm{on}": y - x,
}  # fmt: skip
WORD = {
    "〖(x-1)〗^2+e^(-x)": 0.09 + exp(-x), "√(3&x)+x^2": x ** (1 / 3) + x**2, "√(x^2+y^2 )": math.hypot(x, y),
    "𝑓(𝑥)=𝑥^2+sin\u2061(𝜋𝑥)": x**2 + sin(pi * x), "sin\u2061〖x+1〗": sin(x + 1), "〖sin〗^2 x": sin(x) ** 2,
    "∑_(k=1)^3▒〖k x^k 〗": x + 2 * x**2 + 3 * x**3, "∑24_(i=1)^2▒x_i^2 ": x**2 + y**2, "log_2\u2061x": math.log2(x),
    "f(x)={█(-x,&x<0@x^2,&x≥0)┤": x**2, '{■(0&"if " x<0@x&"otherwise" )┤': x, "〖10〗^(-3) x": x / 1000,
    "∜x+├ (x+1┤)#(1)": x**0.25 + x + 1,
    "ⅇ^(−𝑥)": exp(-x), "𝒙_𝟏^𝟐": x**2, "√(&x)": sqrt(x), "√(2&√(3&x))": x ** (1 / 6), "ℎ^2": x**2,
    r"\sin{\left(x\right)}+{(\mathbit{x}-1)}^2": sin(x) + 0.09,
}  # fmt: skip
MATHLIVE = {
    r"\exponentialE^{-x^2}": exp(-(x**2)), r"\left\lvert x\right\rvert+\left\vert y\right\vert": 2,
    r"\mleft(x+1\mright)^2": 2.3**2, r"\left\lparen x\right\rparen\cdot\frac34": 0.75 * x,
    r"\operatorname{\mathrm{abs}}\left(y\right)": x, r"\max\left\lbrace x,y\right\rbrace": x, r"f(x)\coloneq x": x,
}  # fmt: skip
MATHEMATICA = {
    "ArcTan[x, y]": atan2(y, x), "ArcTan[x]": math.atan(x), "1.5*^-3*x + 2.*^2": 0.0015 * x + 200, "0.5`20.*x": x / 2,
    r"\[Alpha]^2 + \[CapitalDelta]*\[Pi]": x**2 + y * pi, "Subscript[x, 1]^2 + Subscript[x, 2]": x**2 + y,
    "x[[1]] - x[[2]]": x - y, "Out[3]//InputForm= 1 + x^2": 1 + x**2, "x^2 (* a bowl *)": x**2,
    "UnitStep[x - 1.3] + HeavisideTheta[y] + Ramp[y] + RealAbs[y]": 1.7, "Boole[x > 1]*x": x, "UnitStep[0] x": x,
    "Which[x < 0, 0, x < 2, x^2, True, 4]": x**2, "Clip[x, {0, 1}]": 1, "Norm[{x, y}, Infinity]": x,
    "Piecewise[{{x^2, Inequality[0, Less, x, LessEqual, 1.3]}}, 0]": x**2, "Sum[x^k, {k, 2}]": x + x**2,
    "Plus[1, Times[Rational[1, 2], Power[x, 2]]]": 1 + x**2 / 2, "LogisticSigmoid[x]": 1 / (1 + exp(-x)),
    r"\sin ^2(x)+e^{-x^2} \left| y\right|": sin(x) ** 2 + exp(-(x**2)) * 0.7, r"\log (\alpha _1)+x": log(x) + y,
    "\\begin{cases}\n x^2 & x<0 \\\\\n x & \\text{True}\n\\end{cases}": x,
}  # fmt: skip
DESMOS = {
    r"\left\{x<1:x^{2},2x-1\right\}": 2 * x - 1, r"y=\left\{x<0:-x,0\le x<2:x^{2},4\right\}": x**2,
    r"f\left(x\right)=2\left\{\left|x\right|<1:0,\left\{x>0:x,-x\right\}\right\}": 2 * x, "{x<1: x^2, 2x}": 2 * x,
    r"\operatorname{mod}\left(x,1\right)+\operatorname{floor}\left(y\right)": x - 2, r"y_{1}\sim a\cdot x_{1}": x * y,
    r"\sum_{n=1}^{2}\frac{\sin\left(n\cdot x\right)}{n}": sin(x) + sin(2 * x) / 2,
}  # fmt: skip
CODE = {
    "f = @(x) x.^2; % the objective": x**2, ">> f = @(x, y) x.^2 + ...\n  y": x**2 + y, ">>> x**2  # a bowl": x**2,
    "function v = f(u, t)\n  v = u - t;\nend": x - y, "piecewise(x < 0, -x, x < 1, 0, x^2)": x**2,
    "np.heaviside(x, 0)*x": x, "np.heaviside(x - 1.3, 0.25)": 0.25, "scipy.special.expit(x)": 1 / (1 + exp(-x)),
    "syms x; f = x^2": x**2, "f =\n  function_handle with value:\n  @(x)x.^2": x**2,
    "f <- function(u, t) u - t": x - y, '"x^2 + 1"': x**2 + 1, "```python\nx**2\n```": x**2, "y ~ 2*x": 2 * x,
}  # fmt: skip
PASTES = WIKIPEDIA | TEX | WORD | MATHLIVE | MATHEMATICA | DESMOS | CODE


def value_of(text):
    function = function_of(text)
    return function.value([x, y, z][: len(function.variables)])


@pytest.mark.parametrize(("text", "expected"), PASTES.items())
def test_a_paste_is_read(text, expected):
    assert value_of(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        (r"\left(\left(x-3\right)^{2}+1\right)\left\{x>1\right\}", {3: 1}, [1, 0]),
        (r"y=x^{2}+1\ \left\{0<x<2\right\}", {1: 2}, [0, 2]),
        (r"\sin x\left\{x>0\right\}\left\{x<2\right\}", {1: sin(1)}, [-1, 3]),
        (r"\frac{1}{x}\left\{x<-1,x>1\right\}", {-2: -0.5, 2: 0.5}, [0.5]),
        (r"\left\{\left|x\right|\le1\right\}x", {-1: -1}, [2]),
    ],
)
def test_desmos_braces_restrict_the_domain(text, inside, outside):
    formula = parse_formula(text)
    for function in (function_of(text), function_of(formula.latex)):
        assert {at: function.value([at]) for at in inside} == pytest.approx(inside)
        assert all(math.isnan(function.value([at])) for at in outside)
    assert "restrict the domain" in formula.notices[0]


def test_desmos_pieces_have_no_value_where_none_holds():
    assert math.isnan(value_of(r"\left\{x<0:-x,x>2:x\right\}"))


def test_relations_are_pasted_too():
    assert parse_equation(r"{\displaystyle x^{2}+y^{2}=1.}").expression == parse_equation("x^2 + y^2 = 1").expression
    for text in (r"{\displaystyle -5\leq x,y\leq 5,}", r"\left\{-5\le x\le5\right\}, -5 <= y <= 5"):
        assert len(parse_constraint(text)) == 4


@pytest.mark.parametrize(
    ("text", "names", "said"),
    [
        ("a*x^4 + b*x^3 + c*x^2 + d*x + e", "abcdx", "Euler's number, 2.718"),
        ("a + b exp(c x) + d x^e", "abcdx", "Euler's number, 2.718"),
        ("a e^(b x) + c + d x", "abcdx", None),
        ("x + e", "x", None),
        ("Sin[x]/E^x^2", "x", "as in Mathematica"),
        ("E^(-x^2/2)/Sqrt[2*Pi]", "x", "as in Mathematica"),
        ("x/E^x + E^(-2*x^2)", "Ex", "read as a name"),
        ("f(E, x) = E^x", "Ex", "read as a name"),
        ("k*E^n", "Ekn", "read as a name"),
        ("E*Sin[x]", "Ex", None),
        (r"\log\left(x\right)", "x", "natural logarithm"),
    ],
)
def test_a_letter_with_two_meanings_gets_a_notice(text, names, said):
    formula = parse_formula(text)
    assert "".join(formula.names) == names
    assert said in " ".join(formula.notices) if said else not formula.notices


def test_a_borrowed_function_without_brackets_is_still_a_name():
    assert parse_formula("ramp * times").names == ("ramp", "times")


@pytest.mark.parametrize(
    ("text", "place", "said"),
    [
        (r"{\displaystyle f(x)=x+\foo }", r"\foo", "not known"),
        (r"f(x)=x^{2},\quad x\in [0,1]", ",", "given separately"),
        (r"\frac{d}{dx}x^{2}", r"\frac{d}{dx}", "Derivatives"),
        (r"x+\placeholder{}", r"\placeholder", "empty"),
        (r"x+\cdots +x^{5}", r"\cdots", "sum("),
        ("x + ...\n + x^5", ".", "'.'"),
        (r"{1 \over x \over 2}", r"\over", "braces"),
        (r"\left\{x,x<1:2\right\}", "x", "last piece"),
        (r"\[Alpha] + sinn(x)", "sinn", "sin?"),
    ],
)
def test_an_error_points_into_the_paste(text, place, said):
    with pytest.raises(FormulaError) as caught:
        parse_formula(text)
    assert text[caught.value.start : caught.value.end] == place
    assert said in caught.value.reason


@quick(600)
@given(generators)
def test_pastes_cut_and_joined_are_read_or_refused(generator):
    first, second = map(str, generator.choice(list(PASTES), 2))
    text = first[: generator.integers(len(first) + 1)] + second[generator.integers(len(second)) :]
    assert len(tidied(text)) == len(text)
    read_every_way(text)


def test_a_numbered_name_needs_no_notice_beside_its_fellows():
    formula = parse_equation("x2 + y3 = 1")
    assert len(formula.notices) == 2
    assert formula.among(["x1", "x2", "y3"]).notices == formula.notices[1:]


@pytest.mark.parametrize(
    ("text", "advice"),
    [("y + 3½", "mixed number"), ("2.5 x 10^3 y", "multiplication sign"), ("y/2 + 2.5x10^-3", "multiplication sign")],
)
def test_a_number_that_is_read_as_a_product_gets_a_notice(text, advice):
    assert any(advice in notice for notice in minorant.parse(text).notices)


@pytest.mark.parametrize("text", ["½x + 3", "2x*10^3", "x9^2 + 2x10^2"])
def test_a_plain_product_gets_none(text):
    assert not minorant.parse(text).notices
