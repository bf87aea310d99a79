"""Oracle calls on the convex Lukšan–Vlček problems, and the time that a warm linear program saves Kelley's method.

uv run --group benchmarks python -m benchmarks.cutting_planes
"""

import math
import statistics
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from nsopy.methods.subgradient import SubgradientMethod
from scipy.optimize import linprog, minimize

from benchmarks.tables import print_table as print_table
from solvers.common.arrays import Vector
from solvers.driver import run_experiment, run_timed
from solvers.methods.cutting_planes.family import CUTTING_PLANES
from solvers.problems import Optimization
from solvers.problems.experiment import check_experiment
from solvers.problems.published import Published
from solvers.problems.published.convex import PROBLEMS

ACCURACY = 1e-5  # of f − f*, relative to the larger of 1 and |f*|
BUDGET = 2000
SMALL = [each for each in PROBLEMS if len(each.experiment["start"]) <= 5]

Count = Callable[[Published], float]  # the calls made on first reaching the accuracy; infinite if never


def is_accurate(published: Published, value: float) -> bool:
    return value - published.optimum <= ACCURACY * max(1, abs(published.optimum))


def ours(method: str, published: Published, boxed: bool = False, options: Mapping[str, Any] | None = None) -> float:
    experiment = {**published.experiment, "method": method, "options": options, "max_steps": BUDGET, "tolerance": 1e-9}
    timed = run_timed(experiment | ({} if boxed else {"box": None}), lambda _, step: is_accurate(published, step.value))
    is_reached = timed.result.steps and is_accurate(published, timed.result.steps[-1].value)
    return timed.calls[-1] if is_reached and timed.calls[-1] <= BUDGET else math.inf


class Stop(Exception):
    """The accuracy is reached, or the budget spent."""


def theirs(solve: Callable[[Callable[[Vector], float], Optimization], object], published: Published) -> float:
    """Another library's method, on the same compiled function and subgradient."""
    problem = Optimization.build(check_experiment(published.experiment))
    values: list[float] = []

    def value(x: Vector) -> float:
        values.append(problem.objective.value(x))
        if is_accurate(published, values[-1]) or len(values) == BUDGET:
            raise Stop
        return values[-1]

    with suppress(Stop), np.errstate(all="ignore"):
        solve(value, problem)
    return len(values) if is_accurate(published, values[-1]) else math.inf


def nelder_mead(value: Callable[[Vector], float], problem: Optimization) -> None:
    minimize(value, problem.start, method="Nelder-Mead", options={"xatol": 0, "fatol": 0, "maxfev": BUDGET})


def bfgs(value: Callable[[Vector], float], problem: Optimization) -> None:
    minimize(value, problem.start, method="BFGS", jac=problem.objective.subgradient, options={"gtol": 0})


def nsopy_subgradient(value: Callable[[Vector], float], problem: Optimization) -> None:
    """With its default step, 1/k."""
    method = SubgradientMethod(lambda x: (0, value(x), problem.objective.subgradient(x)), lambda x: x, problem.size)
    method.lambda_k = problem.start
    while np.isfinite(method.lambda_k).all():
        method.dual_step()


def print_calls(problems: Iterable[Published], counts: Mapping[str, Count]) -> None:
    calls = {
        each.name: (len(each.experiment["start"]), [count(each) for count in counts.values()]) for each in problems
    }
    columns = list(zip(*(row for _, row in calls.values()), strict=True))

    def shown(entries: Iterable[float]) -> list[str]:
        return [f"{entry:g}" if entry < math.inf else "–" for entry in entries]

    print_table(
        [
            ["Problem", "n", *counts],
            *([name, size, *shown(row)] for name, (size, row) in calls.items()),
            ["Solved", "", *(sum(entry < math.inf for entry in column) for column in columns)],
            ["Median", "", *shown(map(statistics.median, columns))],
        ]
    )


def kelley_on_linprog(published: Published) -> int:
    """Kelley's loop and nothing else: no proof, no records, no scaling. Returns its number of steps."""
    problem = Optimization.build(check_experiment(published.experiment))
    x, best, rows, limits = problem.start, math.inf, [], []
    while True:
        value, slope = problem.objective.value(x), problem.objective.subgradient(x)
        best = min(best, value)
        rows.append([*slope, -1])
        limits.append(slope @ x - value)
        found = linprog(np.eye(len(x) + 1)[-1], rows, limits, bounds=[*published.experiment["box"], (None, None)])
        x = found.x[:-1]
        if best - found.fun <= 1e-6:
            return len(rows)


def kelley_kept_warm(published: Published) -> int:
    return len(run_experiment({**published.experiment, "method": "kelley"}).steps)


def print_kelley_times() -> None:
    loops = {"`kelley`": kelley_kept_warm, "the same loop on `linprog`": kelley_on_linprog}
    seconds, steps = dict.fromkeys(loops, math.inf), {}
    for _ in range(7):  # in turns, so that both meet the same load
        for name, loop in loops.items():
            began = time.process_time()
            steps[name] = sum(map(loop, SMALL))
            seconds[name] = min(seconds[name], time.process_time() - began)
    rows = [
        [name, steps[name], f"{1e3 * each:.0f}", f"{each / min(seconds.values()):.1f}"]
        for name, each in seconds.items()
    ]
    print_table([[f"The {len(SMALL)} small problems", "Steps", "CPU time (ms)", "Ratio"], *rows])


if __name__ == "__main__":
    others = {"Nelder–Mead": nelder_mead, "BFGS": bfgs, "nsopy": nsopy_subgradient}
    unboxed = {f"`{name}`": partial(ours, name) for name in ("proximal-bundle", "r-algorithm")}
    print_calls(PROBLEMS, unboxed | {name: partial(theirs, solve) for name, solve in others.items()})
    print_calls(
        SMALL, {f"`{method.name}`": partial(ours, method.name, boxed=True) for method in CUTTING_PLANES.methods}
    )
    print_kelley_times()
