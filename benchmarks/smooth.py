"""The hybrid rules for β against the classical ones, and the methods beside SciPy's, on the published problems.

uv run --group benchmarks python -m benchmarks.smooth
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import minimize

from solvers.common.arrays import Vector
from solvers.driver import run_experiment
from solvers.methods.smooth.parts.betas import CLASSICAL, RULES
from solvers.problems import Optimization, build_problem
from solvers.problems.published import Published
from solvers.problems.published.smooth import PROBLEMS

SEARCHES = {
    "Strong conditions, σ = 0.1 (the default)": {},
    "The same without Powell's restarts": {"restart": False},
    "Weak conditions, σ = 0.9 (Andrei's)": {"wolfe": "weak", "curvature": 0.9},
}
MOST_STEPS = 1000
WITHIN = 1e-6  # of the optimum


def evaluations(problem: Published, method: str, options: Mapping[str, Any]) -> float:
    """Infinite unless the run converged to the optimum."""
    result = run_experiment({**problem.experiment, "method": method, "options": options, "max_steps": MOST_STEPS})
    is_solved = result.ending.status == "converged" and abs(result.steps[-1].value - problem.optimum) <= WITHIN
    return result.evaluations["value"] if is_solved else np.inf


def scipy_evaluations(problem: Published, method: str) -> float:
    built = build_problem(problem.experiment)  # type: ignore[arg-type]
    assert isinstance(built, Optimization)
    f, options = built.objective, {"gtol": 1e-6, "norm": 2, "maxiter": MOST_STEPS}
    found = minimize(f.value, built.start, jac=f.subgradient, method=method, options=options)
    return found.nfev if found.success and abs(found.fun - problem.optimum) <= WITHIN else np.inf


def typical(counts: Vector) -> float:
    return float(np.exp(np.log(counts).mean()))


def compare_rules(title: str, search: Mapping[str, Any]) -> None:
    counts = np.array(
        [[evaluations(each, "conjugate-gradient", {"beta": beta, **search}) for each in PROBLEMS] for beta in RULES]
    )
    common, least, blend = np.isfinite(counts).all(axis=0), counts.min(axis=0), counts[list(RULES).index("ccomb")]
    print(f"{title}; means are over the {common.sum()} problems that every rule solved.\n")
    print("| Rule | Solved | Mean evaluations | Best or tied | Within 1.5× of best | `ccomb` wins–loses |")
    print("|---|--:|--:|--:|--:|--:|")
    for beta, row in zip(RULES, counts, strict=True):
        solved = np.isfinite(row)
        duel = "" if beta == "ccomb" else f"{np.sum(blend < row)}–{np.sum(blend > row)}"
        profile = " | ".join(str(np.sum(solved & (row <= factor * least))) for factor in (1, 1.5))
        print(f"| `{beta}` | {solved.sum()} | {typical(row[common]):.1f} | {profile} | {duel} |")
    is_classical = np.array([beta in CLASSICAL for beta in RULES])
    classical, hybrid = (typical(counts[group][:, common]) for group in (is_classical, ~is_classical))
    print(f"\nThe classical rules average {classical:.1f} evaluations, and the hybrids {hybrid:.1f}.\n")


def compare_with_scipy() -> None:
    rows = {f"`{name}`": [evaluations(each, name, {}) for each in PROBLEMS] for name in ("bfgs", "conjugate-gradient")}
    rows |= {f"SciPy's {name}": [scipy_evaluations(each, name) for each in PROBLEMS] for name in ("BFGS", "CG")}
    common = np.isfinite(list(rows.values())).all(axis=0)
    print(f"| Method | Solved, of {len(PROBLEMS)} | Mean evaluations on the {common.sum()} that all solved |")
    print("|---|--:|--:|")
    for name, row in rows.items():
        print(f"| {name} | {np.isfinite(row).sum()} | {typical(np.array(row)[common]):.1f} |")


if __name__ == "__main__":
    for title, search in SEARCHES.items():
        compare_rules(title, search)
    compare_with_scipy()
