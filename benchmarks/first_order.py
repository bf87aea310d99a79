"""Steps to come within an error of the optimum, beside a plain NumPy version of each recurrence. They must agree.

uv run python -m benchmarks.first_order
"""

from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np

from benchmarks.tables import print_table
from solvers.common.arrays import Vector
from solvers.driver import run_experiment

STEPS, ERROR, SIZE, WEIGHT = 600, 1e-2, 8, 2.0
_stream = np.random.RandomState(0)
A, b = _stream.randn(12, SIZE), 3 * _stream.randn(12)
H, START = A.T @ A, np.full(SIZE, 1 / SIZE)
T = 1 / float(np.linalg.eigvalsh(H)[-1])
DATA = {"constants": {"A": A.tolist(), "b": b.tolist()}, "start": START.tolist()}
SQUARES = DATA | {"minimize": "norm(A x - b)^2/2"}
LASSO = DATA | {"minimize": f"norm(A x - b)^2/2 + {WEIGHT} norm(x, 1)"}
SIMPLEX = SQUARES | {"subject_to": ["sum(x) = 1"], "box": [[0, 1]]}


def gradient(x: Vector) -> Vector:
    return A.T @ (A @ x - b)


def shrink(v: Vector, by: float) -> Vector:
    return np.sign(v) * np.maximum(abs(v) - by, 0)


def iterate(step: Callable[[int, Vector, Vector], Vector]) -> Iterator[Vector]:
    """`step` is given k, x and the x before it."""
    x = before = START
    for k in count(1):
        yield x
        before, x = x, step(k, x, before)


def nesterov(k: int, x: Vector, before: Vector) -> Vector:
    y = x + (k - 1) / (k + 2) * (x - before)
    return y - T * gradient(y)


def mirror(k: int, x: Vector, before: Vector) -> Vector:
    y = x * np.exp(-0.02 * gradient(x))
    return y / y.sum()


def fista() -> Iterator[Vector]:
    x, y, theta = START, START, 1.0
    while True:
        yield x
        before, x = x, shrink(y - T * gradient(y), T * WEIGHT)
        earlier, theta = theta, (1 + np.sqrt(1 + 4 * theta**2)) / 2
        y = x + (earlier - 1) / theta * (x - before)


def admm(rho: float = 5.0) -> Iterator[Vector]:
    z, u = START, np.zeros(SIZE)
    while True:
        yield z
        x = np.linalg.solve(H + rho * np.eye(SIZE), A.T @ b + rho * (z - u))
        z = shrink(x + u, WEIGHT / rho)
        u = u + x - z


def stochastic() -> Iterator[Vector]:
    random = np.random.default_rng(0)

    def step(k: int, x: Vector, before: Vector) -> Vector:
        rows = random.choice(len(b), 6, replace=False)
        return x - 0.03 / np.sqrt(k) * len(b) / 6 * A[rows].T @ (A[rows] @ x - b[rows])

    return iterate(step)


class Case(NamedTuple):
    problem: dict[str, Any]
    method: str
    options: dict[str, Any]
    plain: Callable[[], Iterator[Vector]]


def _case(problem: dict[str, Any], method: str, step: Callable[[int, Vector, Vector], Vector], options: Any) -> Case:
    return Case(problem, method, options, lambda: iterate(step))


CASES = {
    "gradient-descent": _case(SQUARES, "gradient-descent", lambda k, x, _: x - T * gradient(x), {"step": T}),
    "heavy-ball": _case(
        SQUARES, "heavy-ball", lambda k, x, w: x - T * gradient(x) + 0.6 * (x - w), {"step": T, "momentum": 0.6}
    ),
    "nesterov": _case(SQUARES, "nesterov", nesterov, {}),
    "proximal-point": _case(
        SQUARES, "proximal-point", lambda k, x, _: np.linalg.solve(H + 5 * np.eye(SIZE), A.T @ b + 5 * x), {"step": 0.2}
    ),
    "stochastic-subgradient": Case(SQUARES, "stochastic-subgradient", {"step": 0.03, "batch": 6}, stochastic),
    "subgradient": _case(
        LASSO,
        "subgradient",
        lambda k, x, _: x - T / np.sqrt(k) * (gradient(x) + WEIGHT * np.sign(x)),
        {"step": T, "decay": "1/sqrt(k)", "normalize": False},
    ),
    "ISTA": _case(LASSO, "proximal-gradient", lambda k, x, _: shrink(x - T * gradient(x), T * WEIGHT), {}),
    "FISTA": Case(LASSO, "proximal-gradient", {"accelerate": True}, fista),
    "admm": Case(LASSO, "admm", {"rho": 5}, admm),
    "mirror-descent": _case(SIMPLEX, "mirror-descent", mirror, {"rule": "constant", "step": 0.02}),
    "frank-wolfe": _case(
        SIMPLEX, "frank-wolfe", lambda k, x, _: x + 2 / (k + 1) * (np.eye(SIZE)[gradient(x).argmin()] - x), {}
    ),
}


def paths(case: Case, steps: int) -> tuple[Vector, Vector]:
    """minorant's iterates, and as many of the plain recurrence's."""
    settings = {"method": case.method, "options": case.options, "max_steps": steps, "tolerance": 1e-9}
    ours = np.array([step.x for step in run_experiment(case.problem | settings).steps])
    return ours, np.array(list(islice(case.plain(), len(ours))))


def row(name: str, case: Case) -> list[object]:
    problem = run_experiment(case.problem | {"method": "proximal-gradient", "tolerance": 1e-9, "max_steps": 10**4})
    least, both = problem.summary()["value"], paths(case, STEPS)
    errors = [
        ((each @ A.T - b) ** 2).sum(axis=1) / 2 + WEIGHT * (case.problem is LASSO) * abs(each).sum(axis=1) - least
        for each in both
    ]
    counts = [next(iter(np.flatnonzero(each <= ERROR)), f"over {STEPS}") for each in errors]
    assert counts[0] == counts[1], name
    kind = "lasso" if case.problem is LASSO else "on a simplex" if case.problem is SIMPLEX else "least squares"
    return [name, kind, *counts, f"{abs(both[0] - both[1]).max():.0e}"]


if __name__ == "__main__":
    head = ["Method", "Problem", f"Steps to an error of {ERROR:g}", "In plain NumPy", "Largest difference in x"]
    print_table([head, *(row(name, case) for name, case in CASES.items())])
