"""Branch and bound beside SciPy's shgo and milp, on published problems. Only shgo gives no bound."""

import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp, shgo

from solvers.common.wording import counted
from solvers.driver import run_experiment
from solvers.problems import Optimization, build_problem
from solvers.problems.experiment import check_experiment
from solvers.problems.published import Published
from solvers.problems.published.constrained import NOT_CONVEX, WHOLE_AND_LINEAR
from solvers.problems.published.multimodal import TWO_VARIABLES

TOLERANCE, MOST_NODES = 1e-4, 2000


def problem_of(published: Published) -> Optimization:
    problem = build_problem(check_experiment(published.experiment))
    assert isinstance(problem, Optimization)
    return problem


def ours(relaxation: str, published: Published) -> tuple[float | None, str]:
    settings = {"options": {"relaxation": relaxation}, "tolerance": TOLERANCE, "max_steps": MOST_NODES}
    result = run_experiment({**published.experiment, "method": "branch-and-bound", **settings})
    proof = "" if result.ending.status == "converged" else ", unfinished"
    return result.summary()["value"], counted(len(result.steps), "node") + proof


def by_shgo(published: Published) -> tuple[float | None, str]:
    problem = problem_of(published)
    if problem.integer:
        return None, "takes no whole unknowns"
    constraints: Any = [
        {"type": "eq" if is_equality else "ineq", "fun": lambda x, g=function: -g.value(x)}
        for function, is_equality in problem.constraints
    ]
    sides = list(zip(problem.bounds.low, problem.bounds.high, strict=True))
    with warnings.catch_warnings(action="ignore"):
        found = shgo(problem.objective.value, sides, constraints=constraints or None, n=256, sampling_method="sobol")
    is_feasible = found.x is not None and problem.is_feasible(found.x)
    return problem.sense * found.fun if is_feasible else None, f"{found.nfev:,} values"


def by_milp(published: Published) -> tuple[float | None, str]:
    problem = problem_of(published)
    planes = [each.affine() for each in (problem.objective, *(each.function for each in problem.constraints))]
    slopes, offsets = map(np.array, zip(*filter(None, planes), strict=True))
    rows, box = LinearConstraint(slopes[1:], ub=-offsets[1:]), Bounds(problem.bounds.low, problem.bounds.high)
    found = milp(slopes[0], constraints=rows, integrality=problem.must_be_whole, bounds=box)
    return problem.sense * (found.fun + offsets[0]), counted(found.mip_node_count, "node")


def table(problems: tuple[Published, ...], solvers: dict[str, Callable[[Published], tuple[float | None, str]]]) -> None:
    """Each cell holds the error of the value, the work, and the CPU time."""
    print(f"| Problem | {' | '.join(solvers)} |\n|---|{'---|' * len(solvers)}")
    for published in problems:
        cells = []
        for solve in solvers.values():
            began = time.process_time()
            value, work = solve(published)
            error = "no point" if value is None else f"{abs(value - published.optimum):.0e}"
            cells.append(f"{error}; {work}; {time.process_time() - began:.2f} s")
        print(f"| {published.name} | {' | '.join(cells)} |", flush=True)
    print()


if __name__ == "__main__":
    relaxations = {"McCormick": partial(ours, "mccormick"), "αBB": partial(ours, "alpha-bb")}
    table((*TWO_VARIABLES, *NOT_CONVEX), {**relaxations, "`shgo`": by_shgo})
    table(WHOLE_AND_LINEAR, {"Branch and bound": partial(ours, "mccormick"), "`milp`": by_milp})
