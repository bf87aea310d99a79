"""What `to_figure` gives: one step, or frames with a slider and a Play button."""

from collections.abc import Callable

import numpy as np
import plotly.graph_objects as go

from plots.delivery.figure import BACKDROP, Still, figure_of, heading, layers_of, panels_shown, traces_of
from plots.scene import Panel
from solvers.common.readers import read_whole

MOST_FRAMES = 100  # each of Plotly's frames repeats the whole history
MILLISECONDS = 600


def plotly_figure(
    panels: list[Panel], still_at: Callable[[int], Still], count: int, step: int | None, animated: bool
) -> go.Figure:
    if not count:
        return figure_of(panels, *still_at(0))
    shown = read_whole((0 if animated else -1) if step is None else step, "step", -count, count - 1) % count
    return _animation(panels, still_at, count, shown) if animated else figure_of(panels, *still_at(shown))


def _animation(every_panel: list[Panel], still_at: Callable[[int], Still], count: int, first_shown: int) -> go.Figure:
    """Of `count` steps. A long run has frames for its first steps, and then for steps ever further apart."""
    later = np.geomspace(MOST_FRAMES // 2, max(count - 1, 1), MOST_FRAMES // 2 - 1).round().astype(int).tolist()
    steps = sorted({*range(count)} if count <= MOST_FRAMES else {*range(MOST_FRAMES // 2), *later, first_shown})
    drawn = figure_of(every_panel, *still_at(first_shown), animated=True)
    places = [place for place, trace in enumerate(drawn.data) if trace.meta != BACKDROP]
    layers = [(layer, panel) for panel in panels_shown(every_panel) for layer in layers_of(panel)]
    stills = [still_at(step) for step in steps]
    data: list[list[go.Scatter]] = [[] for _ in steps]
    moving: list[int] = []
    for layer, panel in layers:
        own = [places.pop(0) for _ in traces_of(layer, panel, 0)]
        if any(mark.since > stills[0].frame or mark.until <= stills[-1].frame for mark in layer.marks):
            moving += own
            for traces, still in zip(data, stills, strict=True):
                traces += traces_of(layer, panel, still.frame)
    drawn.frames = [
        go.Frame(name=str(step), data=traces, traces=moving, layout={"title": heading(still.title, still.caption)})
        for step, still, traces in zip(steps, stills, data, strict=True)
    ]
    jump = {"mode": "immediate", "frame": {"duration": 0}, "transition": {"duration": 0}}
    play = jump | {"frame": {"duration": MILLISECONDS}, "fromcurrent": True}
    buttons = [
        {"label": "Play", "method": "animate", "args": [None, play]},
        {"label": "Pause", "method": "animate", "args": [[None], jump]},
    ]
    stops = [{"label": str(step), "method": "animate", "args": [[str(step)], jump]} for step in steps]
    below = {"y": -0.12, "yanchor": "top"}
    return drawn.update_layout(
        height=760,
        legend={"y": -0.36},
        updatemenus=[{"type": "buttons", "direction": "left", "buttons": buttons, "x": 0, "xanchor": "left", **below}],
        sliders=[
            {"steps": stops, "active": steps.index(first_shown), "x": 0.2, "len": 0.8, **below}
            | {"currentvalue": {"visible": False}}
        ],
    )
