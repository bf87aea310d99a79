"""Smooth test problems, from their usual starts, in sizes that run in a moment.

The first group is from Moré, Garbow and Hillstrom, ACM Transactions on Mathematical Software 7 (1981); the second from
Andrei, Advanced Modeling and Optimization 10 (2008). Optima are exact, or the published ones refined by computation.
"""

import math
from collections.abc import Sequence

from solvers.problems.published import Published


def _problem(name: str, formula: str, start: Sequence[float], optimum: float = 0.0) -> Published:
    return Published(name, {"minimize": formula, "start": list(start)}, optimum)


def _blocks(term: str, names: str, size: int) -> str:
    """The sum of a term over consecutive blocks of unknowns. In the term, {a} is a block's first, and so on."""
    firsts = range(1, size + 1, len(names))
    return " + ".join(term.format(**{name: f"x{first + i}" for i, name in enumerate(names)}) for first in firsts)


def _tridiagonal(residual: str, size: int) -> str:
    """The sum of squares of a residual in an unknown {b} and its neighbours {a} and {c}, which are 0 at the ends."""
    x = ["0", *(f"x{i}" for i in range(1, size + 1)), "0"]
    return " + ".join(f"({residual})^2".format(a=x[i - 1], b=x[i], c=x[i + 1], i=i) for i in range(1, size + 1))


ROSENBROCK = "100({b} - {a}^2)^2 + (1 - {a})^2"
BEALE = "(1.5 - {a}*(1 - {b}))^2 + (2.25 - {a}*(1 - {b}^2))^2 + (2.625 - {a}*(1 - {b}^3))^2"
POWELL = "({a} + 10{b})^2 + 5({c} - {d})^2 + ({b} - 2{c})^4 + 10({a} - {d})^4"
WOOD = "100(x2 - x1^2)^2 + (1 - x1)^2 + 90(x4 - x3^2)^2 + (1 - x3)^2 + 10(x2 + x4 - 2)^2 + (x2 - x4)^2/10"
WEIGHTED = "sum(k*(x_k - 1), k, 1, 10)"

PROBLEMS = (
    _problem("Rosenbrock", _blocks(ROSENBROCK, "ab", 2), [-1.2, 1]),
    _problem("Brown, badly scaled", "(x - 10^6)^2 + (y - 2*10^-6)^2 + (x*y - 2)^2", [1, 1]),
    _problem("Beale", _blocks(BEALE, "ab", 2), [1, 1]),
    _problem("Jennrich–Sampson", "sum((2 + 2k - exp(k*x) - exp(k*y))^2, k, 1, 10)", [0.3, 0.4], 124.3621823556),
    _problem(
        "Helical valley",
        "100(z - 10(atan(y/x)/(2pi) + if(x < 0, 0.5, 0)))^2 + 100(sqrt(x^2 + y^2) - 1)^2 + z^2",
        [-1, 0, 0],
    ),
    _problem("Box 3-D", "sum((exp(-k*x/10) - exp(-k*y/10) - z*(exp(-k/10) - exp(-k)))^2, k, 1, 10)", [0, 10, 20]),
    _problem("Powell, singular", _blocks(POWELL, "abcd", 4), [3, -1, 0, 1]),
    _problem("Wood", WOOD, [-3, -1, -3, -1]),
    _problem(
        "Brown–Dennis",
        "sum(((x1 + k*x2/5 - exp(k/5))^2 + (x3 + x4*sin(k/5) - cos(k/5))^2)^2, k, 1, 20)",
        [25, 5, -5, -1],
        85822.2016263563,
    ),
    _problem(
        "Penalty I, 10",
        "sum((x_k - 1)^2, k, 1, 10)/10^5 + (sum(x_k^2, k, 1, 10) - 1/4)^2",
        range(1, 11),
        7.08765146709e-5,
    ),
    _problem(
        "Variably dimensioned, 10",
        f"sum((x_k - 1)^2, k, 1, 10) + {WEIGHTED}^2 + {WEIGHTED}^4",
        [1 - k / 10 for k in range(1, 11)],
    ),
    _problem(
        "Boundary value, 8",
        _tridiagonal("2{b} - {a} - {c} + ({b} + {i}/9 + 1)^3/162", 8),
        [k / 9 * (k / 9 - 1) for k in range(1, 9)],
    ),
    _problem("Broyden tridiagonal, 10", _tridiagonal("(3 - 2{b})*{b} - {a} - 2*{c} + 1", 10), [-1] * 10),
    _problem("White–Holst", "100(y - x^3)^2 + (1 - x)^2", [-1.2, 1]),
    _problem("Himmelblau", "(x^2 + y - 11)^2 + (x + y^2 - 7)^2", [1, 1]),
    _problem(
        "Three exponentials",
        "exp(x + 3y - 0.1) + exp(x - 3y - 0.1) + exp(-x - 0.1)",
        [0.1, 0.1],
        2 * math.sqrt(2) * math.exp(-0.1),
    ),
    _problem("Raydan 1, 20", "sum(k*(exp(x_k) - x_k)/10, k, 1, 20)", [1] * 20, 21),
    _problem(
        "Diagonal 2, 20",
        "sum(exp(x_k) - x_k/k, k, 1, 20)",
        [1 / k for k in range(1, 21)],
        sum((1 + math.log(k)) / k for k in range(1, 21)),
    ),
    _problem(
        "Hager, 20",
        "sum(exp(x_k) - sqrt(k)*x_k, k, 1, 20)",
        [1] * 20,
        sum(math.sqrt(k) * (1 - math.log(k) / 2) for k in range(1, 21)),
    ),
    _problem("Perturbed quadratic, 20", "sum(k*x_k^2, k, 1, 20) + sum(x_k, k, 1, 20)^2/100", [0.5] * 20),
    _problem("TRIDIA, 20", "(x1 - 1)^2 + sum(k*(2x_k - x_{k-1})^2, k, 2, 20)", [1] * 20),
    _problem("ARWHEAD, 20", "sum(3 - 4x_k + (x_k^2 + x20^2)^2, k, 1, 19)", [1] * 20),
    _problem("LIARWHD, 20", "sum(4(x_k^2 - x1)^2 + (x_k - 1)^2, k, 1, 20)", [4] * 20),
    _problem("DIXON3DQ, 10", "(x1 - 1)^2 + sum((x_k - x_{k+1})^2, k, 1, 9) + (x10 - 1)^2", [-1] * 10),
)
