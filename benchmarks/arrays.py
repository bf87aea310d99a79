"""What an array formula costs, beside the NumPy lines that one would write. It fails if a target is missed.

uv run python -m benchmarks.arrays
"""

import time
from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np

from plots.delivery.payload import packed
from plots.pictures import scene_of
from solvers.common.arrays import Vector
from solvers.driver import run_experiment
from solvers.problems import Optimization
from solvers.problems.experiment import check_experiment

REPEATS = 7
_seeds = count()


def planes(rows: int, columns: int) -> dict[str, Any]:
    """With a new seed each time, so that nothing is remembered."""
    constants = {"A": f"randn({rows}, {columns})", "b": f"randn({rows})"}
    return {"minimize": "max(A x + b)", "constants": constants, "seed": next(_seeds)}


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def evaluations(rows: int, columns: int) -> tuple[float, float]:
    """Seconds for a value and a subgradient: ours, and NumPy's."""
    problem = Optimization.build(check_experiment(planes(rows, columns)))
    assert problem.scope
    f, matrix, offsets = problem.objective, problem.scope.arrays["A"], problem.scope.arrays["b"]
    points = np.random.default_rng(0).normal(size=(200, columns))

    def by_hand(x: Vector) -> tuple[float, Vector]:
        pieces = matrix @ x + offsets
        highest = pieces.argmax()
        return pieces[highest], matrix[highest]

    ours = seconds(lambda: [(f.value(x), f.subgradient(x)) for x in points])
    return ours / len(points), seconds(lambda: list(map(by_hand, points))) / len(points)


def whole_run(rows: int) -> float:
    """Read, run for 1,000 subgradient steps, and drawn."""
    settings = {"method": "subgradient", "max_steps": 1000}
    return seconds(lambda: packed(scene_of(run_experiment(planes(rows, 20) | settings))))


if __name__ == "__main__":
    (ours, by_hand), taller, run = evaluations(1000, 200), evaluations(10_000, 200)[0], whole_run(100)
    figures = [
        (f"Value and subgradient at 1,000 × 200 ({1e6 * ours:.0f} µs), over NumPy's", ours / by_hand, 3),
        ("The same at 10,000 × 200, over 1,000 × 200", taller / ours, 13),
        ("Seconds to read 100 × 20, make 1,000 steps and draw them", run, 0.5),
        ("The same at 1,000 × 20, over 100 × 20", whole_run(1000) / run, 13),
    ]
    print("| max(A x + b) | Measured | Target |\n|---|---|---|")
    for what, got, most in figures:
        print(f"| {what} | {got:.2f} | {most} |")
    raise SystemExit(any(got > most for _, got, most in figures))
