"""Routing 50 demands on 100 nodes and 300 edges, beside HiGHS on the whole linear program; and the other methods.

uv run python -m benchmarks.networks
"""

import time
from typing import Any

from plots.answer import answer_of
from plots.delivery.payload import packed
from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.problems.networks.ready import scattered
from tests.networks.support import least_routing, random_demands


def row(name: str, network: dict[str, Any], **settings: Any) -> list[str]:
    began = time.perf_counter()
    result = run_experiment({"network": network, **settings})
    solved = time.perf_counter()
    size = len(packed(scene_of(result)) + answer_of(result))
    drawn, whole = time.perf_counter(), ""
    if "route" in network and not settings:
        least = least_routing(network)
        whole = f"{time.perf_counter() - drawn:.2f} s, {least:.8g}"
    value = result.summary()["value"]
    times = f"{solved - began:.2f} s", f"{drawn - began:.2f} s"
    outcome = f"{result.ending.status}, " + ("no plan that fits" if value is None else f"{value:.8g}")
    return [name, f"`{result.method.name}`", str(len(result.steps)), outcome, *times, f"{size // 1000} kB", whole]


if __name__ == "__main__":
    rows = [["Problem", "Method", "Steps", "Outcome", "Solved", "Solved and drawn", "Scene", "HiGHS, whole program"]]
    for seed in range(3):
        network = scattered(100, 300, seed)
        traffic = network | {"route": random_demands(network, seed, 50, 18)}
        rows.append(row(f"50 demands, seed {seed}", traffic))
    rows += [
        row("The same, with no positions", {key: traffic[key] for key in ("edges", "route")}),
        row("The same, merged", traffic, options={"merge": True}),
        row("The same, on the dual", traffic, method="subgradient", options={"step": 10}),
        row("Two nodes", network | {"connect": ["1", "2"]}),
        row("All nodes", network | {"connect": "all"}),
        row("15 nodes", network | {"connect": [str(k) for k in range(1, 16)]}),
        row("Greatest flow", network | {"max_flow": ["1", "2"]}),
    ]
    for count in (8, 10):
        points = dict(list(network["positions"].items())[:count])
        rows.append(row(f"{count} points in the plane", {"positions": points, "connect": "all", "plane": True}))
    rows.insert(1, ["---"] * len(rows[0]))
    print("\n".join(f"| {' | '.join(each)} |" for each in rows))
