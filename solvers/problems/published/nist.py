"""The nonlinear regression problems of NIST's Statistical Reference Datasets, with their certified solutions."""

import tomllib
from pathlib import Path
from typing import Any

from solvers.problems.published import Published

NIST: dict[str, dict[str, Any]] = tomllib.loads(Path(__file__).with_name("nist.toml").read_text(encoding="utf-8"))


def nist_experiment(name: str, start: str) -> dict[str, Any]:
    """`start` is "near" or "far"."""
    return {"fit": NIST[name]["model"], "data": NIST[name]["data"], "start": NIST[name][start]}


PROBLEMS = tuple(Published(name, nist_experiment(name, "near"), NIST[name]["sum_of_squares"]) for name in NIST)
