"""The convex problems of L. Lukšan and J. Vlček, Test problems for nonsmooth unconstrained and linearly constrained
optimization, report V-798, Institute of Computer Science, Prague (2000), with their starts and optimal values.

The boxes are ours. TR48 is left out, as it is a table of data. The two Hilbert problems have 30 unknowns in place of
50, to fit the limit on a formula's terms; their optimum is 0 in any size.
"""

import math
from collections.abc import Iterable

from solvers.problems.published import Published

_ROSEN = "x1^2 + x2^2 + 2x3^2 + x4^2 - 5x1 - 5x2 - 21x3 + 7x4"
_SUZUKI = (
    "x1^2 + x2^2 + x3^2 + x4^2 + x1 - x2 + x3 - x4 - 8",
    "x1^2 + 2x2^2 + x3^2 + 2x4^2 - x1 - x4 - 10",
    "x1^2 + x2^2 + x3^2 + 2x1 - x2 - x4 - 5",
)
_SHOR = {
    (0, 0, 0, 0, 0): 1,
    (2, 1, 1, 1, 3): 5,
    (1, 2, 1, 1, 2): 10,
    (1, 4, 1, 2, 2): 2,
    (3, 2, 1, 0, 1): 4,
    (0, 2, 1, 0, 1): 3,
    (1, 1, 1, 1, 1): 1.7,
    (1, 0, 1, 2, 1): 2.5,
    (0, 0, 2, 1, 0): 6,
    (1, 1, 2, 0, 0): 3.5,
}
_MAXQUAD = (
    "sum(sum(2*{a}*x_i*x_j + abs({a})*(x_i^2 + x_j^2), j, i + 1, 10), i, 1, 9)"
    " + sum(abs(sin(k))*i/10*x_i^2 - exp(i/k)*sin(i*k)*x_i, i, 1, 10)"
).format(a="(exp(i/j)*cos(i*j)*sin(k))")
_SPLIT_START = [*range(1, 11), *range(-11, -21, -1)]
_HILBERT_ROWS = [f"abs(sum(x_j/(j + {i}), j, 1, 30))" for i in range(30)]


def _problem(name: str, formula: str, start: list[float], side: tuple[float, float], optimum: float) -> Published:
    return Published(name, {"minimize": formula, "start": start, "box": [list(side)] * len(start)}, optimum)


def _largest(pieces: Iterable[str]) -> str:
    return f"max({', '.join(pieces)})"


def _squared_distance(point: Iterable[int]) -> str:
    return " + ".join(f"(x{i} - {entry})^2" for i, entry in enumerate(point, start=1))


# fmt: off
PROBLEMS: tuple[Published, ...] = (
    _problem("CB2", "max(x^2 + y^4, (2 - x)^2 + (2 - y)^2, 2exp(y - x))", [1, -0.1], (-4, 5), 1.95222449387),
    _problem("CB3", "max(x^4 + y^2, (2 - x)^2 + (2 - y)^2, 2exp(y - x))", [2, 2], (-4, 5), 2),
    _problem("DEM", "max(5x + y, -5x + y, x^2 + y^2 + 4y)", [1, 1], (-9, 12), -3),
    _problem("QL", "x^2 + y^2 + 10max(0, 4 - 4x - y, 6 - x - 2y)", [-1, 5], (-9, 12), 7.2),
    _problem("LQ", "max(-x - y, -x - y + x^2 + y^2 - 1)", [-0.5, -0.5], (-9, 12), -math.sqrt(2)),
    _problem("Mifflin 1", "-x + 20max(x^2 + y^2 - 1, 0)", [0.8, 0.6], (-9, 12), -1),
    _problem("Wolfe", "if(x >= |y|, 5sqrt(9x^2 + 16y^2), if(x > 0, 9x + 16|y|, 9x + 16|y| - x^9))",
             [3, 2], (-2, 4), -8),
    _problem("Rosen-Suzuki", f"{_ROSEN} + 10{_largest(['0', *_SUZUKI])}", [0] * 4, (-9, 12), -44),
    _problem("Shor", _largest(f"{weight}({_squared_distance(point)})" for point, weight in _SHOR.items()),
             [0, 0, 0, 0, 1], (-4, 5), 22.600162),
    _problem("Maxquad", _largest(_MAXQUAD.replace("k", str(k)) for k in range(1, 6)), [1] * 10, (-4, 5), -0.8414083),
    _problem("Maxq", _largest(f"x{i}^2" for i in range(1, 21)), [*_SPLIT_START], (-25, 30), 0),
    _problem("Maxl", _largest(f"|x{i}|" for i in range(1, 21)), [*_SPLIT_START], (-25, 30), 0),
    _problem("Goffin", f"50{_largest(f'x{i}' for i in range(1, 51))} - sum(x_i, i, 1, 50)",
             [i - 25.5 for i in range(1, 51)], (-25, 30), 0),
    _problem("MXHILB", _largest(_HILBERT_ROWS), [1] * 30, (-4, 5), 0),
    _problem("L1HILB", " + ".join(_HILBERT_ROWS), [1] * 30, (-4, 5), 0),
)
# fmt: on
