"""Iris beside scikit-learn's k-means, and how k-means grows from 10,000 rows to 100,000.

uv run --group benchmarks python -m benchmarks.clustering
"""

import time
import tracemalloc
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from sklearn.cluster import KMeans
from threadpoolctl import threadpool_limits

import minorant
from solvers.common.arrays import Matrix
from solvers.methods.clustering.family import CLUSTERING
from solvers.problems.published.iris import PROBLEMS

SIZES = (10_000, 100_000)


def timed(work: Callable[[], float]) -> tuple[float, float]:
    """What the work returns, and its CPU time in milliseconds."""
    began = time.process_time()
    return work(), 1000 * (time.process_time() - began)


def ours(experiment: Mapping[str, Any], method: str, seed: int) -> float:
    return minorant.run({**experiment, "method": method, "seed": seed}).to_dict()["value"]


def theirs(experiment: Mapping[str, Any], starts: int, seed: int) -> float:
    rows = np.column_stack(list(experiment["data"].values()))
    return KMeans(experiment["cluster"], n_init=starts, random_state=seed).fit(rows).inertia_


def compare_on_iris() -> None:
    runners = {f"`{method.name}`": partial(ours, method=method.name) for method in CLUSTERING.methods}
    runners |= {"scikit-learn": partial(theirs, starts=1), "scikit-learn, 10 starts": partial(theirs, starts=10)}
    print(f"| k | Best known | {' | '.join(runners)} |\n|{'--:|' * (2 + len(runners))}")
    for problem in PROBLEMS:
        cells = []
        for name, runner in runners.items():
            seeds = range(21 if name == "`k-means`" or "scikit" in name else 3)  # on Iris the others are not random
            runs = [timed(partial(runner, problem.experiment, seed=seed)) for seed in seeds]
            value, spent = np.median(runs, axis=0)
            cells.append(f"{value:.3f} ({spent:.0f})")
        print(f"| {problem.experiment['cluster']} | {problem.optimum:.3f} | {' | '.join(cells)} |")


def clumps(random: np.random.Generator, size: int) -> Matrix:
    return random.uniform(0, 12, (5, 4))[random.integers(5, size=size)] + random.normal(size=(size, 4))


def uniform(random: np.random.Generator, size: int) -> Matrix:
    return random.uniform(size=(size, 2))


def cost_of(rows: Matrix, seed: int) -> tuple[float, float, float]:
    """Steps, milliseconds and peak megabytes, from the experiment to the result as a dict."""
    data = {f"c{j}": column.tolist() for j, column in enumerate(rows.T)}

    def work() -> float:
        return len(minorant.run({"cluster": 5, "data": data, "method": "k-means", "seed": seed}).to_dict()["steps"])

    steps, spent = timed(work)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return steps, spent, peak / 1e6


def measure_growth() -> None:
    print("| Data | Rows | Steps | Time, ms | Memory, MB |\n|---|--:|--:|--:|--:|")
    for name, make in {"5 clumps, 4 columns": clumps, "uniform, 2 columns": uniform}.items():
        small, large = (
            np.mean([cost_of(make(np.random.default_rng(seed), size), seed) for seed in range(10)], axis=0)
            for size in SIZES
        )
        for size, (steps, spent, peak) in zip(SIZES, (small, large), strict=True):
            print(f"| {name} | {size:,} | {steps:.1f} | {spent:.0f} | {peak:.1f} |")
        print(f"| | ratio | {' | '.join(f'{ratio:.1f}' for ratio in large / small)} |")


if __name__ == "__main__":
    with threadpool_limits(1):
        compare_on_iris()
        print()
        measure_growth()
