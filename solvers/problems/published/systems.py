"""Published systems of equations, with their usual starts. The boxes are ours, and each holds a root.

Rosenbrock, Freudenstein and Roth, Powell, Brown, Broyden and the boundary value problem are as J. J. Moré, B. S. Garbow
and K. E. Hillstrom collect them in Testing unconstrained optimization software (1981), but that Freudenstein and Roth's
starts at (15, −2), as in the literature on continuation. The others are P. T. Boggs's (1971), the gradient of D. M.
Himmelblau's function (1972), and L. T. Watson's (1979).
"""

from solvers.problems.published import Published


def _system(name: str, equations: list[str], start: list[float], box: list[list[float]]) -> Published:
    return Published(name, {"solve": equations, "start": start, "box": box}, 0.0)


def _names(n: int) -> list[str]:
    return [f"x{i}" for i in range(1, n + 1)]


def _with_neighbours(n: int) -> list[tuple[str, str, str]]:
    chain = ["0", *_names(n), "0"]
    return list(zip(chain, chain[1:], chain[2:], strict=False))


def _brown(n: int) -> Published:
    x = _names(n)
    equations = [*(f"{name} + {' + '.join(x)} - {n + 1}" for name in x[:-1]), f"{'*'.join(x)} - 1"]
    return _system(f"Brown almost-linear, n = {n}", equations, [0.5] * n, [[-6, 6]] * n)


def _watson(n: int) -> Published:
    equations = [f"{name} - exp(cos({i}*({' + '.join(_names(n))})))" for i, name in enumerate(_names(n), start=1)]
    return _system(f"Watson exp(cos), n = {n}", equations, [0] * n, [[0, 3]] * n)


def _broyden(n: int) -> Published:
    equations = [f"(3 - 2*{x})*{x} - {left} - 2*{right} + 1" for left, x, right in _with_neighbours(n)]
    return _system(f"Broyden tridiagonal, n = {n}", equations, [-1] * n, [[-2, 2]] * n)


def _boundary_value(n: int) -> Published:
    equations = [
        f"2*{x} - {left} - {right} + ({x} + {i}/{n + 1} + 1)^3/{2 * (n + 1) ** 2}"
        for i, (left, x, right) in enumerate(_with_neighbours(n), start=1)
    ]
    start = [i / (n + 1) * (i / (n + 1) - 1) for i in range(1, n + 1)]
    return _system(f"Discrete boundary value, n = {n}", equations, start, [[-2, 2]] * n)


PROBLEMS: tuple[Published, ...] = (
    _system("Rosenbrock", ["10*(y - x^2)", "1 - x"], [-1.2, 1], [[-2, 2]] * 2),
    _system(
        "Freudenstein-Roth",
        ["x - y^3 + 5*y^2 - 2*y - 13", "x + y^3 + y^2 - 14*y - 29"],
        [15, -2],
        [[-20, 70], [-5, 6]],
    ),
    _system("Powell badly scaled", ["10000*x*y - 1", "exp(-x) + exp(-y) - 1.0001"], [0, 1], [[-1, 10]] * 2),
    _system("Boggs", ["x^2 - y + 1", "x - cos(pi*y/2)"], [1, 0], [[-2, 2], [-1, 4]]),
    _system(
        "Himmelblau gradient",
        ["4*x^3 + 4*x*y + 2*y^2 - 42*x - 14", "4*y^3 + 2*x^2 + 4*x*y - 26*y - 22"],
        [1, 1],
        [[-5, 5]] * 2,
    ),
    _brown(3),
    *map(_watson, (2, 3, 5)),
    _broyden(10),
    _boundary_value(10),
)
