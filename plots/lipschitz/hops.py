"""Basin hopping: the region, its sample, the local search, and the minimisers found so far."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.progress import value_chart
from plots.lipschitz.view import SMALL_POINTS, View
from plots.scene import Scene
from plots.style import Style
from solvers.methods.lipschitz.basin_hopping import HopStep

REGION = Style("box", "next", width=2, dash="dash", fill=0.08)
SAMPLE = replace(SMALL_POINTS, tone="ask", size=4.5, opacity=0.8)
NO_VALUE = replace(SAMPLE, tone="alarm", symbol="x")
START = Style("dots", "ask", size=12, hollow=True)
SEARCH = Style("line", "model", width=2.5)
MOST_DRAWN = 60  # points of a sample, or of a search


def draw_hops(scene: Scene) -> None:
    view = View.of(scene)
    view.panel.follow = False  # every other step samples the whole box
    steps: list[HopStep] = scene.result.steps
    panel, shadows = view.panel, " (shadows on the slice)" * view.land.is_slice
    part = f", {MOST_DRAWN} points of it" if any(len(step.points) > MOST_DRAWN for step in steps) else ""
    regions = panel.layer("region sampled", REGION, line="region")
    found = panel.layer(f"earlier local optima{shadows}", style.EARLIER_POINTS)
    samples, missing = panel.layer(f"sample{part}", SAMPLE, line="ask"), panel.layer("no value", NO_VALUE)
    starts, searches = panel.layer("start", START, line="ask"), panel.layer("local search", SEARCH, line="search")
    ends = panel.layer("where it ends", replace(style.NEW_POINT, tone="model", size=11), line="search")
    best, record = panel.layer("best so far", style.BEST_POINT), np.inf
    for k, step in enumerate(steps):
        asked, searched, until = scene.frame(k, "ask"), scene.frame(k, "search"), scene.after(k)
        regions.add(view.outline(step.region.low, step.region.high, shadow=True), scene.frame(k), until)
        points, values = step.points[:MOST_DRAWN], step.values[:MOST_DRAWN]
        has_value = np.isfinite(values)
        samples.add(view.place(points[has_value], values[has_value]), asked, until)
        if not view.is_graph:
            missing.add(view.land.flat(points[~has_value]), asked, until)
        if not step.path:
            continue
        path = np.vstack([view.place(*point) for point in step.path])
        starts.add(path[0], asked, until)
        searches.add(np.vstack([path[:-1][:MOST_DRAWN], path[-1]]), searched, until)
        ends.add(path[-1], searched, until)
        found.add(path[-1], until)
        if step.value < record:
            record = step.value
            best.replace(path[-1], searched)
    view.mark_ending()
    value_chart(scene)
