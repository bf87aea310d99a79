"""The least-squares methods beside SciPy's on NIST's problems, and the cost of a fit against its number of rows.

uv run --group benchmarks python -m benchmarks.fitting
"""

import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from plots.delivery.payload import packed
from plots.pictures import scene_of
from solvers.common.arrays import Vector
from solvers.driver import run_experiment
from solvers.methods.fitting.family import FITTING
from solvers.problems.experiment import check_experiment
from solvers.problems.fitting import Fit, squares_only
from solvers.problems.published.nist import NIST, nist_experiment
from solvers.problems.tables.reading import read_table

BUDGET = 2000
CERTIFIED_DIGITS = 11
SOLVED = 4  # digits
LEAST_SQUARES = [method for method in FITTING.methods if method.needs == (squares_only,)]
SIZES = (10_000, 100_000)


class Outcome(NamedTuple):
    digits: float
    values: int
    jacobians: int


def digits_right(name: str, x: Vector | None) -> float:
    """In the worst parameter."""
    if x is None:
        return 0.0
    error = np.max(abs(np.divide(x, NIST[name]["certified"]) - 1))
    return float(np.clip(-np.log10(max(error, 1e-99)), 0, CERTIFIED_DIGITS))


def ours(method: str, name: str, start: str) -> Outcome:
    result = run_experiment(nist_experiment(name, start) | {"method": method, "max_steps": BUDGET}).summary()
    return Outcome(digits_right(name, result["x"]), result["evaluations"]["value"], result["evaluations"]["gradient"])


def scipys(settings: dict[str, Any], name: str, start: str) -> Outcome:
    """With the same residuals and the same exact Jacobian."""
    problem = Fit.build(check_experiment(nist_experiment(name, start)))
    misfit = problem.objective
    with np.errstate(all="ignore"):
        found = least_squares(
            lambda x: misfit.fitted(x) - misfit.targets,
            problem.start,
            lambda x: misfit.model.jacobian(x, misfit.inputs),
            max_nfev=BUDGET,
            **settings,
        )
    return Outcome(digits_right(name, found.x), found.nfev, found.njev)


def print_table(header: list[str], rows: Iterable[list[Any]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(map(str, row))} |")
    print()


def compare_on_nist() -> None:
    tight = {"ftol": 1e-15, "xtol": 1e-15, "gtol": 1e-15}
    solvers = {f"`{method.name}`": partial(ours, method.name) for method in LEAST_SQUARES} | {
        "SciPy `trf`, defaults": partial(scipys, {}),
        "SciPy `trf`, tolerances 1e-15": partial(scipys, tight),
        "SciPy `lm`, tolerances 1e-15": partial(scipys, tight | {"method": "lm"}),
    }
    rows = []
    for title, solve in solvers.items():
        runs = {(name, start): solve(name, start) for name in NIST for start in ("near", "far")}
        missed = [key for key, run in runs.items() if run.digits < SOLVED]
        solved = [len(NIST) - sum(start == each for _, start in missed) for each in ("near", "far")]
        medians = [f"{statistics.median(column):.3g}" for column in zip(*runs.values(), strict=True)]
        rows.append([title, *solved, *medians, ", ".join(name + "*" * (start == "near") for name, start in missed)])
    print_table(["Method", "Near", "Far", "Digits", "Values", "Jacobians", "Missed (* from the near start)"], rows)


def try_without_a_start() -> None:
    """By the sum of squares, as like terms may come out in another order."""
    missed = []
    for name, problem in NIST.items():
        value = run_experiment({"fit": problem["model"], "data": problem["data"]}).summary()["value"]
        missed += [name] * (value > problem["sum_of_squares"] * (1 + 1e-6) + 1e-20)
    print(f"With no start, {len(NIST) - len(missed)} of {len(NIST)} are solved. Missed: {', '.join(missed)}.\n")


def decay(rows: int) -> dict[str, list[float]]:
    random = np.random.default_rng(0)
    t = random.uniform(0, 10, rows)
    return {"t": t.tolist(), "y": (1 + 5 * np.exp(-0.7 * t) + random.normal(0, 0.1, rows)).tolist()}


def cost(work: Callable[[], object]) -> tuple[float, float]:
    """The least processor time of five tries, in seconds, and the peak of memory, in megabytes."""
    times = []
    for _ in range(5):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak / 1e6


def measure_scaling() -> None:
    def fit(**keys: Any) -> Callable[[int], Callable[[], Any]]:
        experiment = {"fit": "a + b*exp(-c*t)", "start": [0, 1, 1], **keys}
        return lambda rows: partial(run_experiment, experiment | {"data": decay(rows)})

    def draw(rows: int) -> Callable[[], object]:
        result = fit()(rows)()
        return lambda: packed(scene_of(result))

    def read(rows: int) -> Callable[[], object]:
        lines = (f"{t:.6f},{y:.6f}\n" for t, y in zip(*decay(rows).values(), strict=True))
        return partial(read_table, f"t,y\n{''.join(lines)}".encode())

    jobs = {f"`{method.name}`": fit(method=method.name) for method in LEAST_SQUARES}
    jobs |= {"1-norm": fit(norm="l1"), "Maximum norm": fit(norm="max"), "The picture": draw, "Reading a CSV file": read}
    rows = []
    for title, job in jobs.items():
        (quick, small), (slow, large) = (cost(job(size)) for size in SIZES)
        times = [f"{1000 * quick:.0f}", f"{1000 * slow:.0f}", f"{slow / quick:.1f}"]
        rows.append([title, *times, f"{small:.1f}", f"{large:.1f}", f"{large / small:.1f}"])
    print_table(["", "10,000 rows, ms", "100,000, ms", "Ratio", "10,000, MB", "100,000, MB", "Ratio"], rows)


if __name__ == "__main__":
    compare_on_nist()
    try_without_a_start()
    measure_scaling()
