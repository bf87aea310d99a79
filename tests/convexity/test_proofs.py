"""What the rules prove, what they must not, and that no random formula is proved in error."""

import numpy as np
import pytest

from solvers.common.box import Box
from solvers.formula import parse_formula
from solvers.formula.convexity import prove_convex


def proved(text, side=None, **constants):
    box = side and Box(np.full(2, float(side[0])), np.full(2, float(side[1])))
    return prove_convex(parse_formula(text).bind("xy", constants), box)


@pytest.mark.parametrize(
    "text",
    [
        "5",
        "2x - y/3",
        "|x| + 2|y|",
        "max(x^2 + y^4, (2 - x)^2 + (2 - y)^2, 2exp(y - x))",
        "-x + 20max(x^2 + y^2 - 1, 0)",
        "-min(x, 1 - y^2)",
        "x^2 + x*y + y^2 + |x|",
        "x^2 - 2x*y + y^2",
        "(x - 1)*(x + 2)",
        "max(0, x + y)^2",
        "exp(x^2 + |y|)",
        "2^x + 0.5^y",
        "sqrt(x^2 + y^2)",
        "sqrt(1 + x^2 + x*y + y^2)",
        "norm([x - 1, 2y], 3)",
        "hypot(max(x, 0), y)",
        "log(1 + exp(x) + 2exp(-y))",
        "-log(1 - x^2 - y^2)",
        "-sqrt(x) + y^1.5",
        "cosh(x - y)",
        "3|x| - 2|x|",
        "1e-9*(|x| + y^2) + 1e6",
    ],
)
def test_convex_everywhere(text):
    assert proved(text)


@pytest.mark.parametrize(
    ("text", "convex_on", "but_not_on"),
    [
        ("x^3", (0, 2), (-1, 2)),
        ("1/x + 1/y", (0.1, 2), (-1, 2)),
        ("x^-2", (-2, -0.1), (-1, 2)),
        ("sin(x)", (3.2, 6), (3, 6)),
        ("x*log(x) + |y|", (0.1, 3), None),
        ("x^2 + sin(3x)/10 + |y|", (-5, 5), None),
        ("(x^2 - 1)^2", (1, 3), (0, 3)),
        ("exp(x) + exp(y) + x*y", (0.1, 3), (-1, 3)),
        ("x^4 - x^2", (0.5, 2), (0.3, 2)),
        ("tan(x)", (0.1, 1.5), (0.1, 4)),
        ("-cbrt(x)", (0, 1), (-1, 1)),
    ],
)
def test_convex_on_a_box(text, convex_on, but_not_on):
    assert proved(text, convex_on)
    assert but_not_on is None or not proved(text, but_not_on)


@pytest.mark.parametrize(
    "text",
    [
        "x*y",
        "x^2 - 2.0000001x*y + y^2",
        "|x| - |y|",
        "sqrt(|x|)",
        "|x^2 - 1|",
        "min(x^2, (x - 1)^2)",
        "sqrt(x^2 - 1)",
        "(x^2 - 1)^1.5",
        "(x^2 + y^2)^0.4",
        "sqrt(x^4 - y^2)",
        "hypot(x^2 - 1, y)",
        "log(exp(x) - 1)",
        "log(1 + x^2)",
        "exp(-x^2)",
        "floor(x)",
        "if(x < 0, x^2, x^2 + 1)",
        "x^2 + 1e-9*sin(1e6*x)",
    ],
)
def test_not_convex(text):
    assert not proved(text)
    assert not proved(text, (-3, 3))


def test_a_slider_changes_the_answer():
    assert proved("x^2 + a*|y|", a=0.5)
    assert not proved("x^2 + a*|y|", a=-0.5)


FORMS = (
    *("|{}|", "({})^2", "({})^3", "({})^1.5", "({})^-2", "sqrt({})", "cbrt({})", "exp({})", "log({})", "-({})"),
    *("1/({})", "0.5^({})", "cos({})", "atan({})", "acos({})", "cosh({})", "{} + {}", "{} - ({})", "({})*({})"),
    *("max({}, {})", "min({}, {})", "hypot({}, {})"),
)


def random_formula(random, depth):
    if not depth:
        return random.choice(["x", "y", "x - y", "2 - x", "x + y + 3", "0.5"])
    form = random.choice(FORMS)
    return form.format(*(random_formula(random, random.integers(depth)) for _ in range(form.count("{}"))))


def test_what_is_proved_lies_below_its_chords():
    random, proofs = np.random.default_rng(1), 0
    for _ in range(250):
        text, low = random_formula(random, 4), random.uniform(-2, 1, 2)
        function, box = parse_formula(text).bind("xy"), Box(low, low + random.uniform(0.5, 3, 2))
        if prove_convex(function, box):
            proofs += 1
            a, b = random.uniform(box.low, box.high, (2, 300, 2))
            left, middle, right = (function.values(*points.T) for points in (a, (a + b) / 2, b))
            has_ends = np.isfinite(left) & np.isfinite(right)
            left, middle, right = left[has_ends], middle[has_ends], right[has_ends]
            assert np.all(middle <= (left + right) / 2 + 1e-9 * (1 + abs(left) + abs(right))), text
    assert proofs > 50
