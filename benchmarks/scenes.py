"""What it costs to make a run playable: beside Plotly's own frames, and as the run grows."""

import time
import tracemalloc
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from benchmarks.app import THOUSAND_STEPS
from plots.delivery.payload import packed
from plots.delivery.standalone import standalone_page
from plots.pictures import scene_of
from solvers.core.result import Result
from solvers.driver import run_experiment

STEADY_WORK = ("Saw-tooth", "Subgradient path")


def best_of_three(work: Callable[[], object]) -> float:
    def once() -> float:
        began = time.process_time()
        work()
        return time.process_time() - began

    return min(once() for _ in range(3))


def with_frames(result: Result) -> str:
    """The usual way: a frame for each step, holding the path so far, the newest point, the chart and the caption."""
    x, y = np.array([step.x for step in result.steps]).T
    values = np.array([step.value for step in result.steps])
    best, ticks = np.minimum.accumulate(values), np.linspace(-5, 5, 81)
    contours = go.Contour(x=ticks, y=ticks, z=result.problem.objective.values(ticks, ticks[:, None]))

    def traces(k: int) -> list[go.Scatter]:
        charts = [go.Scatter(y=curve[: k + 1], xaxis="x2", yaxis="y2") for curve in (values, best)]
        return [go.Scatter(x=x[: k + 1], y=y[: k + 1]), go.Scatter(x=x[k : k + 1], y=y[k : k + 1]), *charts]

    captions = [" ".join(phase.sentence for phase in phases) for phases in result.story]
    frames = [go.Frame(data=traces(k), traces=[1, 2, 3, 4], layout={"title": text}) for k, text in enumerate(captions)]
    return go.Figure([contours, *traces(0)], frames=frames).to_html(include_plotlyjs=True)


def playable(experiment: Mapping[str, Any], steps: int) -> str:
    result = run_experiment({**experiment, "max_steps": steps, "tolerance": 1e-12})
    assert len(result.steps) == steps
    return packed(scene_of(result))


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    print("| A run of 1,000 steps | Data sent to the browser, kB |\n|---|---:|")
    for title, experiment in THOUSAND_STEPS.items():
        print(f"| {title} | {len(playable(experiment, 1000)) / 1000:.0f} |")

    result = run_experiment({**THOUSAND_STEPS["Subgradient path"], "max_steps": 1000})
    ways = {
        "minorant": lambda: standalone_page(scene_of(result), whole=True),
        "Plotly's frames": lambda: with_frames(result),
    }
    print("\n| A playable page of 1,000 subgradient steps | Seconds | MB, with its script |\n|---|---:|---:|")
    for name, build in ways.items():
        print(f"| {name} | {best_of_three(build):.3f} | {len(build()) / 1e6:.1f} |")

    print("\n| Run and scene | 1,000 steps, s | 10,000 steps, s | Time × | Memory × |\n|---|---:|---:|---:|---:|")
    for title in STEADY_WORK:
        works = [lambda steps=steps, title=title: playable(THOUSAND_STEPS[title], steps) for steps in (1000, 10_000)]
        (short, long), (small, large) = map(best_of_three, works), map(peak_bytes, works)
        print(f"| {title} | {short:.2f} | {long:.2f} | {long / short:.1f} | {large / small:.1f} |")


if __name__ == "__main__":
    main()
