"""Published problems with constraints that are not convex, or with whole unknowns.

g04, g06, g11, g24: J. J. Liang and others, Problem definitions for the CEC 2006 special session on constrained
real-parameter optimization. Hock–Schittkowski: Test Examples for Nonlinear Programming Codes (1981).
Haverly: ACM SIGMAP Bulletin 25 (1978).
Floudas: Handbook of Test Problems in Local and Global Optimization (1999). Kocis–Grossmann:
Industrial and Engineering Chemistry Research 27 (1988). Bradley–Hax–Magnanti: Applied Mathematical Programming (1977),
chapter 9. Martello–Toth: Knapsack Problems (1990). Petersen: Management Science 13 (1967). Burkardt: the data sets
KNAPSACK_01. The publications were not opened; each problem, as written here, has the optimum that is known for it.
"""

from typing import Any

from solvers.problems.published import Published

_HIMMELBLAU = (
    "0 <= 85.334407 + 0.0056858 x2 x5 + 0.0006262 x1 x4 - 0.0022053 x3 x5 <= 92",
    "90 <= 80.51249 + 0.0071317 x2 x5 + 0.0029955 x1 x2 + 0.0021813 x3^2 <= 110",
    "20 <= 9.300961 + 0.0047026 x3 x5 + 0.0012547 x1 x3 + 0.0019085 x3 x4 <= 25",
)


def _least(name: str, optimum: float, f: str, constraints: list[str], box: list[list[float]], **rest: Any) -> Published:
    return Published(name, {"minimize": f, "subject_to": constraints, "box": box, **rest}, optimum)


def _knapsack(name: str, optimum: float, values: list[int], weights: list[list[int]], room: list[int]) -> Published:
    problem = {"maximize": "v' x", "subject_to": ["W x <= b"], "box": [[0, 1]], "integer": ["x"]}
    return Published(name, problem | {"constants": {"v": values, "W": weights, "b": room}}, optimum)


# fmt: off
NOT_CONVEX = (
    _least("g04", -30665.538671783, "5.3578547 x3^2 + 0.8356891 x1 x5 + 37.293239 x1 - 40792.141", [*_HIMMELBLAU],
           [[78, 102], [33, 45], [27, 45], [27, 45], [27, 45]]),
    _least("g06", -6961.81387558, "(x - 10)^3 + (y - 20)^3",
           ["(x - 5)^2 + (y - 5)^2 >= 100", "(x - 6)^2 + (y - 5)^2 <= 82.81"], [[13, 100], [0, 100]]),
    _least("g11", 0.75, "x^2 + (y - 1)^2", ["y = x^2"], [[-1, 1], [-1, 1]]),
    _least("g24", -5.5080132716, "-x - y",
           ["y <= 2x^4 - 8x^3 + 8x^2 + 2", "y <= 4x^4 - 32x^3 + 88x^2 - 96x + 36"], [[0, 3], [0, 4]]),
    _least("Hock–Schittkowski 71", 17.0140173, "x1 x4 (x1 + x2 + x3) + x3",
           ["x1 x2 x3 x4 >= 25", "x1^2 + x2^2 + x3^2 + x4^2 = 40"], [[1, 5]] * 4),
    _least("Haverly's pooling", -400, "6a + 16b + 10(c + d) - 9(u + c) - 15(v + d)",
           ["a + b = u + v", "3a + b = p (u + v)", "p u + 2c <= 2.5(u + c)", "p v + 2d <= 1.5(v + d)",
            "u + c <= 100", "v + d <= 200"],
           [[0, 300], [0, 300], [0, 100], [0, 200], [1, 3], [0, 100], [0, 200]]),
    _least("Floudas 2.1.1", -17, "42x1 + 44x2 + 45x3 + 47x4 + 47.5x5 - 50(x1^2 + x2^2 + x3^2 + x4^2 + x5^2)",
           ["20x1 + 12x2 + 11x3 + 7x4 + 4x5 <= 40"], [[0, 1]] * 5),
    _least("Kocis–Grossmann", 7.6671800688, "2x1 + 3x2 + 1.5y1 + 2y2 - 0.5y3",
           ["x1^2 + y1 = 1.25", "x2^1.5 + 1.5y2 = 3", "x1 + y1 <= 1.6", "1.333x2 + y2 <= 3", "y3 <= y1 + y2"],
           [[0, 10], [0, 10], [0, 1], [0, 1], [0, 1]], integer=["y1", "y2", "y3"]),
)
WHOLE_AND_LINEAR = (
    Published("Bradley–Hax–Magnanti", {"maximize": "5x + 8y", "subject_to": ["x + y <= 6", "5x + 9y <= 45"],
                                       "box": [[0, 7], [0, 6]], "integer": ["x", "y"]}, 40),
    _knapsack("Martello–Toth, 7 items", 107, [70, 20, 39, 37, 7, 5, 10], [[31, 10, 20, 19, 4, 3, 6]], [50]),
    _knapsack("Petersen 1", 3800, [100, 600, 1200, 2400, 500, 2000],
              [[8, 12, 13, 64, 22, 41], [8, 12, 13, 75, 22, 41], [3, 6, 4, 18, 6, 4], [5, 10, 8, 32, 6, 12],
               [5, 13, 8, 42, 6, 20], [5, 13, 8, 48, 6, 20], [0, 0, 0, 0, 8, 0], [3, 0, 4, 0, 8, 0],
               [3, 2, 4, 0, 8, 4], [3, 2, 4, 8, 8, 4]], [80, 96, 20, 36, 44, 48, 10, 18, 22, 24]),
    _knapsack("Burkardt P07", 1458, [135, 139, 149, 150, 156, 163, 173, 184, 192, 201, 210, 214, 221, 229, 240],
              [[70, 73, 77, 80, 82, 87, 90, 94, 98, 106, 110, 113, 115, 118, 120]], [750]),
)
# fmt: on
