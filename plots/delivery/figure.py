"""One step of a scene as an ordinary Plotly figure."""

import html
import textwrap
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go
from contourpy import contour_generator
from plotly.subplots import make_subplots

from plots.scene import Axis, Field, Layer, Panel, Scene
from plots.style import PALETTES, Style
from solvers.common.arrays import Matrix
from solvers.common.wording import number

COLOURS = PALETTES["light"]
BACKDROP = "backdrop"
WIDTHS = {"main": 2.0, "beside": 1.6, "lane": 1.0, "chart": 1.0}


class Still(NamedTuple):
    frame: int
    title: str
    caption: str


def still_of(scene: Scene, step: int) -> Still:
    result = scene.result
    if not result.steps:
        return Still(0, result.method.title, result.ending.message)
    caption = " ".join(phase.sentence for phase in result.story[step])
    return Still(scene.after(step) - 1, f"{result.method.title}, step {step}", caption)


def panels_shown(every_panel: list[Panel]) -> list[Panel]:
    """Every lane, and the first flat panel of each other slot."""
    slots = {slot: [panel for panel in every_panel if panel.slot == slot and len(panel.axes) == 2] for slot in WIDTHS}
    return [panel for slot, flat in slots.items() for panel in (flat if slot == "lane" else flat[:1])]


def layers_of(panel: Panel) -> list[Layer]:
    """From the lowest to the topmost."""
    used = (layer for layer in panel.layers if layer.marks)
    return sorted(used, key=lambda layer: (layer.style.shape == "dots", not layer.style.fill))


def heading(title: str, caption: str) -> dict[str, Any]:
    lines = (html.escape(line, quote=False) for line in textwrap.wrap(caption, 120))
    return {"text": html.escape(title, quote=False), "subtitle": {"text": "<br>".join(lines)}, "y": 0.96}


def figure_of(every_panel: list[Panel], frame: int, title: str, caption: str, animated: bool = False) -> go.Figure:
    """The panels side by side. If `animated`, a layer has its traces even while it has no marks."""
    panels = panels_shown(every_panel)
    drawn = make_subplots(
        cols=len(panels),
        column_widths=[WIDTHS[panel.slot] for panel in panels],
        subplot_titles=[html.escape(panel.title) for panel in panels],
        horizontal_spacing=0.3 / max(len(panels), 2.3),
    )
    for column, panel in enumerate(panels, start=1):
        _draw(drawn, panel, column, frame, animated)
    named = set()
    for trace in drawn.select_traces({"type": "scatter"}):
        if trace.showlegend is not False:
            trace.showlegend = trace.name not in named
            named.add(trace.name)
    drawn.update_layout(
        template="plotly_white",
        height=620,
        margin={"t": 150},
        title=heading(title, caption),
        legend={"orientation": "h", "y": -0.16},
    )
    return drawn


def _draw(drawn: go.Figure, panel: Panel, column: int, frame: int, animated: bool) -> None:
    place = {"row": 1, "col": column}
    if panel.backdrop and animated:
        drawn.add_trace(_contour_lines(panel.backdrop), **place)
    elif panel.backdrop:
        drawn.add_trace(_contours(panel.backdrop, drawn.get_subplot(**place).xaxis.domain[1]), **place)
    for layer in layers_of(panel):
        traces = traces_of(layer, panel, frame) if animated or layer.at(frame) else []
        drawn.add_traces(traces, rows=[1] * len(traces), cols=[column] * len(traces))
    if panel.backdrop and panel.slot == "lane":
        drawn.update_traces(showscale=False, selector={"type": "contour"}, **place)
    drawn.update_xaxes(_axis(panel.axes[0]), **place)
    drawn.update_yaxes(_axis(panel.axes[1]), **place)
    if panel.bare:
        drawn.update_xaxes(visible=False, **place).update_yaxes(visible=False, **place)
    if panel.true_angles:
        drawn.update_yaxes(scaleanchor="x" if column == 1 else f"x{column}", **place)


def _axis(axis: Axis) -> dict[str, Any]:
    scale: dict[str, Any]
    scale = {"type": "log", "range": np.log10(axis.range).tolist()} if axis.log else {"range": axis.range}
    title = html.escape(axis.title, quote=False)
    if axis.names:
        scale |= {"tickvals": list(range(len(axis.names))), "ticktext": axis.names}
    return scale | {"title": title, "constrain": "domain", "exponentformat": "power", "zeroline": False}


def _contours(field: Field, right_edge: float) -> go.Contour:
    """Plotly spaces contours evenly, so it is given each value's rank among the levels."""
    levels, count = field.levels, len(field.levels)
    knots = np.concatenate([[2 * levels[0] - levels[1]], levels, [2 * levels[-1] - levels[-2]]])
    return go.Contour(
        x=field.x,
        y=field.y,
        z=np.interp(field.z, knots, np.arange(-1, count + 1)),
        customdata=field.z,
        hovertemplate="%{customdata:.5g}<extra></extra>",
        contours={"start": 0, "end": count - 1, "size": 1},
        colorscale=[[0, COLOURS["low"]], [1, COLOURS["high"]]],
        line={"color": COLOURS["muted"], "width": 0.5},
        colorbar={
            "title": field.name,
            "tickvals": list(range(count)),
            "ticktext": [number(level, 7) for level in levels],
            "thickness": 10,
            "x": right_edge,
        },
    )


def _contour_lines(field: Field) -> go.Scatter:
    """Plotly's own contours would vanish for a moment between any two frames."""
    tracer = contour_generator(field.x, field.y, np.ma.masked_invalid(field.z), line_type="Separate")
    lines = [(np.asarray(line), level) for level in field.levels for line in tracer.lines(level)]
    rows = [[*point, level] for line, level in lines for point in (*line.tolist(), (np.nan, np.nan))]
    x, y, levels = np.array(rows).reshape(-1, 3).T
    look = {"line": {"color": COLOURS["muted"], "width": 0.6}, "hovertemplate": "%{customdata:.5g}<extra></extra>"}
    name = html.escape(f"contours of {field.name}", quote=False)
    return go.Scatter(x=x, y=y, customdata=levels, mode="lines", name=name, meta=BACKDROP, **look)


def traces_of(layer: Layer, panel: Panel, frame: int) -> list[go.Scatter]:
    look, marks = layer.style, layer.at(frame)
    pieces = [_outline(mark.points, look) * [axis.sign for axis in panel.axes] for mark in marks]
    if look.shape not in ("dots", "trail"):
        pieces = [part for piece in pieces for part in (piece, np.full((1, 2), np.nan))][:-1]
    x, y = np.concatenate(pieces or [np.full((1, 2), np.nan)]).T
    colour = _rgba(look, look.opacity)
    trace = go.Scatter(x=x, y=y, name=html.escape(layer.name, quote=False), mode="lines", legendgroup=layer.name)
    trace.line = {"color": colour, "width": look.width, "dash": look.dash}
    if look.shape == "dots":
        symbol = look.symbol + "-open" * look.hollow
        trace.update(mode="markers", marker={"color": colour, "symbol": symbol, "size": look.size})
        if any(mark.label for mark in marks):
            labels = [html.escape(mark.label, quote=False) for mark in marks for _ in mark.points]
            trace.update(
                mode="markers+text", text=labels, textposition="middle center" if look.centred else "top center"
            )
    elif look.shape == "arrow":
        heads = {"symbol": "arrow", "angleref": "previous", "size": [0, 12, 0] * len(marks), "color": colour}
        trace.update(mode="lines+markers", marker=heads)
    elif look.shape in ("area", "box"):
        trace.update(fill="toself", fillcolor=_rgba(look, look.fill))
    elif look.shape == "trail" and look.fill:
        floor = panel.axes[1].sign * min(panel.axes[1].beyond[0], float(np.min(panel.axes[1].sign * y)))
        shade = go.Scatter(x=[x[0], *x, x[-1]], y=[floor, *y, floor], mode="none", fill="toself", showlegend=False)
        return [shade.update(fillcolor=_rgba(look, look.fill), legendgroup=trace.legendgroup, hoverinfo="skip"), trace]
    return [trace]


def _outline(points: Matrix, look: Style) -> Matrix:
    if look.shape == "box":
        (left, bottom), (right, top) = points
        points = np.array([[left, bottom], [right, bottom], [right, top], [left, top]])
    return np.vstack([points, points[:1]]) if look.shape in ("box", "area") else points


def _rgba(look: Style, opacity: float) -> str:
    red, green, blue = bytes.fromhex(COLOURS[look.tone][1:])
    return f"rgba({red},{green},{blue},{opacity})"
