"""The solvers of equations beside scipy.optimize.root, on the published systems; and the time that each example takes.

uv run --group benchmarks python -m benchmarks.homotopy
"""

import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import root

from plots.delivery.payload import packed
from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.methods.homotopy.examples import EXAMPLES
from solvers.methods.homotopy.parts.linear_algebra import norm
from solvers.problems import Equations
from solvers.problems.experiment import check_experiment
from solvers.problems.published.systems import PROBLEMS

RANDOM_STARTS = 20
SOLVED = 1e-8  # ‖F‖, judged here alike for every solver
MOST_STEPS = 1000


class Outcome(NamedTuple):
    is_solved: bool
    evaluations: int  # of F and of its Jacobian, together


def is_root(experiment: Mapping[str, Any], x: Iterable[float] | None) -> bool:
    problem = Equations.build(check_experiment(experiment))
    return x is not None and norm(problem.residual(np.array(x, dtype=float))) <= SOLVED


def ours(method: str, options: dict[str, Any], experiment: Mapping[str, Any]) -> Outcome:
    settings = {"method": method, "options": options, "tolerance": SOLVED, "max_steps": MOST_STEPS}
    result = run_experiment({**experiment, **settings}).summary()
    return Outcome(is_root(experiment, result["x"]), sum(result["evaluations"].values()))


def scipys(method: str, experiment: Mapping[str, Any]) -> Outcome:
    """With the exact Jacobian, as ours have."""
    problem = Equations.build(check_experiment(experiment))
    found = root(problem.residual, problem.start, jac=problem.jacobian, method=method, tol=1e-13)
    return Outcome(is_root(experiment, found.x), found.nfev + found.njev)


SOLVERS: dict[str, Callable[[Mapping[str, Any]], Outcome]] = {
    "`newton-homotopy`, both ways": partial(ours, "newton-homotopy", {"direction": "both"}),
    "`fixed-point-homotopy`": partial(ours, "fixed-point-homotopy", {}),
    "`newton`": partial(ours, "newton", {}),
    "`newton`, damped": partial(ours, "newton", {"damped": True}),
    "SciPy `hybr`": partial(scipys, "hybr"),
    "SciPy `lm`": partial(scipys, "lm"),
}


def print_table(title: str, rows: dict[str, list[list[Outcome]]], cell: Callable[[list[Outcome]], str]) -> None:
    print(f"\n| {title} | {' | '.join(SOLVERS)} |\n|---|{'--:|' * len(SOLVERS)}")
    for name, columns in rows.items():
        print(f"| {name} | {' | '.join(map(cell, columns))} |")
    everything = [[outcome for column in columns for outcome in column] for columns in zip(*rows.values(), strict=True)]
    totals = [f"{sum(each.is_solved for each in column)} of {len(column)}" for column in everything]
    print(f"| **Solved** | {' | '.join(totals)} |")


def share_and_cost(outcomes: list[Outcome]) -> str:
    costs = [outcome.evaluations for outcome in outcomes if outcome.is_solved]
    return f"{len(costs) / len(outcomes):.0%} ({median(costs):.0f})" if costs else "0%"


def main() -> None:
    usual, scattered = {}, {}
    for name, experiment, _ in PROBLEMS:
        low, high = np.array(experiment["box"], dtype=float).T
        starts = np.random.default_rng(0).uniform(low, high, (RANDOM_STARTS, len(low)))
        usual[name] = [[solve(experiment)] for solve in SOLVERS.values()]
        scattered[name] = [[solve({**experiment, "start": start}) for start in starts] for solve in SOLVERS.values()]
    print_table(
        "Usual start: evaluations", usual, lambda only: str(only[0].evaluations) if only[0].is_solved else "fails"
    )
    print_table(f"{RANDOM_STARTS} random starts: solved (median evaluations)", scattered, share_and_cost)

    seconds = {}
    for example in EXAMPLES:
        began = time.process_time()
        packed(scene_of(run_experiment(example.experiment)))
        seconds[example.title] = time.process_time() - began
    print("\n| Slowest examples, run and drawn | CPU seconds |\n|---|--:|")
    for title in sorted(seconds, key=seconds.__getitem__, reverse=True)[:3]:
        print(f"| {title} | {seconds[title]:.2f} |")


if __name__ == "__main__":
    main()
