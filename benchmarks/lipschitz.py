"""The Lipschitz methods beside SciPy's global optimisers, and how the outer approximation's time grows.

uv run --group benchmarks python -m benchmarks.lipschitz
"""

import time
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from plots.delivery.payload import packed
from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.methods.lipschitz.family import LIPSCHITZ
from solvers.methods.lipschitz.parts.proofs import forget_proofs
from solvers.problems import Optimization
from solvers.problems.published import Published
from solvers.problems.published.multimodal import HANSEN_JAUMARD_LU, TWO_VARIABLES

SCIPY: dict[str, Callable[..., Any]] = {
    "SciPy `direct`": optimize.direct,
    "SciPy `shgo`": optimize.shgo,
    "SciPy `shgo`, Sobol points": partial(optimize.shgo, sampling_method="sobol"),
    "SciPy `dual_annealing`": partial(optimize.dual_annealing, seed=0),
}
METHODS_BY_TOLERANCE = {
    1e-2: [method.name for method in LIPSCHITZ.methods],
    1e-6: ["piyavskii", "parabolas", "direct", "nested-partitions", "basin-hopping"],
}


class Outcome(NamedTuple):
    error: float
    proved: bool
    evaluations: int
    seconds: float


def ours(method: str, tolerance: float, problem: Published) -> Outcome:
    """The time includes the proof of the constant."""
    forget_proofs()
    began = time.process_time()
    answer = run_experiment({**problem.experiment, "method": method, "tolerance": tolerance}).summary()
    seconds = time.process_time() - began
    proved = (answer["status"], answer["bound_kind"]) == ("converged", "proved")
    return Outcome(answer["value"] - problem.optimum, proved, answer["evaluations"]["value"], seconds)


def theirs(solve: Callable[..., Any], problem: Published) -> Outcome:
    """SciPy's defaults, on the same compiled formula."""
    built = run_experiment({**problem.experiment, "method": "direct", "max_steps": 1}).problem
    assert isinstance(built, Optimization)
    began = time.process_time()
    answer = solve(built.objective.value, [tuple(side) for side in problem.experiment["box"]])
    return Outcome(answer.fun - problem.optimum, False, answer.nfev, time.process_time() - began)


def print_row(name: str, outcomes: list[Outcome], tolerance: float) -> None:
    found, proved = sum(each.error <= tolerance for each in outcomes), sum(each.proved for each in outcomes)
    evaluations, seconds = median(each.evaluations for each in outcomes), median(each.seconds for each in outcomes)
    print(f"| {name} | {found} | {proved} | {evaluations:,.0f} | {1000 * seconds:.0f} |", flush=True)


def compare() -> None:
    scipy = {name: [theirs(solve, problem) for problem in HANSEN_JAUMARD_LU] for name, solve in SCIPY.items()}
    for tolerance, methods in METHODS_BY_TOLERANCE.items():
        print(f"\n| Tolerance {tolerance:g} | Found | Proved | Values, median | ms, median |\n|---|--:|--:|--:|--:|")
        for method in methods:
            print_row(f"`{method}`", [ours(method, tolerance, problem) for problem in HANSEN_JAUMARD_LU], tolerance)
        for name, outcomes in scipy.items():
            print_row(name, outcomes, tolerance)


def seconds_for(problem: Published, steps: int) -> tuple[float, float]:
    """For the steps, without the proof of the constant, which is remembered; and for the picture."""
    began = time.process_time()
    experiment = {**problem.experiment, "method": "outer-approximation", "tolerance": 1e-9, "max_steps": steps}
    result = run_experiment(experiment)
    solved = time.process_time()
    packed(scene_of(result))
    return solved - began, time.process_time() - solved


def growth() -> None:
    print("\n| `outer-approximation` | 200 steps, ms | 2,000 steps, ms | Ratio | Ratio with the picture |")
    print("|---|--:|--:|--:|--:|")
    for problem in TWO_VARIABLES:
        seconds_for(problem, 1)
        # Short and long runs take turns, so that a busy spell of the machine slows both.
        turns = np.array([[seconds_for(problem, steps) for steps in (200, 200, 2000, 200, 200)] for _ in range(3)])
        short, long = np.delete(turns, 2, axis=1).mean(axis=(0, 1)), turns[:, 2].mean(axis=0)
        ratios = f"{long[0] / short[0]:.1f} | {long.sum() / short.sum():.1f}"
        print(f"| {problem.name} | {1000 * short[0]:.0f} | {1000 * long[0]:.0f} | {ratios} |", flush=True)


if __name__ == "__main__":
    compare()
    growth()
