"""How near each step rule comes in a fixed number of steps, on the small convex Lukšan–Vlček problems.

uv run --group benchmarks python -m benchmarks.subgradient
"""

import statistics
from typing import Any

from benchmarks.cutting_planes import SMALL, print_table
from solvers.driver import run_experiment
from solvers.problems.published import Published

STEPS = (100, 1000)
RULES = ("constant", "divergent", "geometric", "polyak", "halving")


def relative_errors(method: str, rule: str | None, published: Published) -> list[float]:
    options: dict[str, Any] = {"rule": rule} if rule else {}
    if rule == "polyak":
        options["target"] = published.optimum
    result = run_experiment({**published.experiment, "method": method, "options": options, "max_steps": max(STEPS)})
    bests = (min(step.value for step in result.steps[:count]) for count in STEPS)
    return [max(0, best - published.optimum) / max(1, abs(published.optimum)) for best in bests]


def row(method: str, rule: str | None = None) -> list[str]:
    early, late = zip(*(relative_errors(method, rule, published) for published in SMALL), strict=True)
    figures = statistics.median(early), statistics.median(late), max(late)
    return [f"`{method}`", f"`{rule}`" if rule else "", *(f"{figure:.0e}" for figure in figures)]


if __name__ == "__main__":
    print_table(
        [
            ["Method", "Rule", *(f"Median, {count} steps" for count in STEPS), f"Worst, {STEPS[-1]} steps"],
            *(row(method, rule) for method in ("subgradient", "deflected-subgradient") for rule in RULES),
            row("path-level"),
            row("r-algorithm"),
        ]
    )
