"""A scene as the player receives it: columns of rounded numbers, compressed."""

import base64
import gzip
import math
from collections import defaultdict
from dataclasses import fields, replace
from itertools import islice
from typing import Any

import numpy as np
import orjson

from plots.answer.whereabouts import whereabouts
from plots.moves import moves_of
from plots.scene import FOREVER, Axis, Field, Layer, Mark, Panel, Scene, Show
from plots.style import FUNCTION, PALETTES, Style
from plots.typeset import title_lines
from plots.verdicts import verdict_of
from solvers.common.arrays import Matrix, Vector
from solvers.core.result import Result
from solvers.problems import Problem
from solvers.problems.lagrangian.dual import Dual

ZOOM_DIGITS = 9  # beyond an axis's span: marks stay true to the pixel when zoomed in a millionfold
SAMPLE_DIGITS = 5  # for curves that the player works out afresh
SOLID_DIGITS = 6  # a solid picture zooms only thirtyfold
STYLE_KEYS = [each.name for each in fields(Style)]
LARGEST = 1e150


def packed(show: Scene | Show) -> str:
    """Base 64 is inert in HTML, so no text in a scene can break out of the page that carries it."""
    return _pack(_as_json(show))


def pack_text(text: str) -> str:
    return _pack(text.encode())


def _pack(content: bytes) -> str:
    return base64.b64encode(gzip.compress(content, compresslevel=1, mtime=0)).decode()


def to_json(show: Scene | Show) -> str:
    return _as_json(show).decode()


def _as_json(show: Scene | Show) -> bytes:
    """orjson writes arrays as they are, with null for what is undefined, ten times as fast as the standard library."""
    show = show_of(show) if isinstance(show, Scene) else show
    payload = {
        "kind": show.kind,
        "title": show.title,
        "subject": show.subject,
        "palettes": PALETTES,
        "start": None if show.start is None else show.start.tolist(),
        "opening": show.opening,
        **show.words,
        "panels": [_panel(panel, show) for panel in show.panels],
    }
    return orjson.dumps(payload, default=list, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS)


def _note_on_sense(result: Result) -> str:
    """Pseudocode always minimises. To a method that adjusts prices, f is the dual, whose sense is the opposite."""
    problem, sense = result.problem, result.problem.sense
    if isinstance(problem, Dual) and result.method.name not in problem.guests:
        sense = problem.relaxation.sense
    elif isinstance(problem, Dual) and sense < 0:
        return "f is the lower bound that prices give. To raise it, it runs on −f."
    return "To maximise f, it runs on −f." if sense < 0 else ""


def show_of(scene: Scene) -> Show:
    result = scene.result
    words = {
        "formula": title_lines(result.problem),
        "note": _note_on_sense(result),
        "pseudocode": [line._asdict() for line in result.pseudocode],
        "story": result.story,
        "ending": {
            "status": result.ending.status,
            "verdict": verdict_of(result.ending),
            "message": f"{result.ending.message} {whereabouts(result)}".strip(),
        },
        "moves": _moves(scene),
        "startName": "start" if scene.has_used_start else "add a start",
    }
    subject = [result.problem.latex, result.method.name, scene.subject]
    start = start_to_drag(result.problem)
    return Show("run", result.method.title, scene.panels, words, scene.last_frame, subject, start, scene.opening)


def start_to_drag(problem: Problem) -> Vector | None:
    start = getattr(problem, "start", None)
    if not isinstance(start, np.ndarray) or start.shape != (len(problem.variables),):
        return None
    return start if np.isfinite(start).all() else None


def _moves(scene: Scene) -> dict[str, Any] | None:
    if (moves := moves_of(scene)) is None:
        return None
    axes = scene.panels[moves.panel].axes
    columns = [None if each is None else _column(each, axis) for each, axis in zip(moves.columns, axes, strict=True)]
    return {"panel": moves.panel, "columns": columns, "layer": moves.layer}


def _panel(panel: Panel, show: Show) -> dict[str, Any]:
    layers = (_layer(layer, panel.axes, show.last_frame) for layer in panel.layers if layer.marks)
    plain = ("title", "range", "log", "whole", "unknown", "names")
    return {
        "title": panel.title,
        "slot": panel.slot,
        "trueAngles": panel.true_angles,
        "follow": panel.follow,
        "stretches": panel.stretches,
        "roams": panel.roams,
        "stacked": panel.stacked,
        "fills": panel.fills or bool(panel.backdrop and panel.backdrop.program),
        "domain": panel.domain and np.column_stack([panel.domain.low, panel.domain.high]).tolist(),
        "handle": None if show.start is None else _handle(panel, show.start),
        "basis": None if panel.basis is None else panel.basis.round(6).tolist(),
        "bare": panel.bare,
        "note": panel.note,
        "draggable": panel.draggable,
        "click": panel.click,
        "axes": [{key: getattr(axis, key) for key in plain} for axis in panel.axes],
        "backdrop": panel.backdrop and _field(panel.backdrop, panel.axes),
        "beneath": panel.axes[-1].sign,
        "layers": [layer for layer in layers if layer["since"]],
    }


def _handle(panel: Panel, start: Vector) -> list[float] | None:
    """Where the start is. Along an axis that is no unknown it is on the function's graph, or else level with the
    first point asked."""
    if panel.basis is not None:
        return None if panel.click else (start @ panel.basis).tolist()
    unknowns = [-1 if axis.unknown is None else axis.unknown for axis in panel.axes]
    if len(unknowns) != 2 or not 0 <= max(unknowns) < len(start) or panel.draggable or panel.click:
        return None
    asked = [layer for layer in panel.layers if layer.style.flagged and layer.marks]
    marks = min(asked, key=lambda layer: layer.style.tone != "ask").marks if asked else []
    first = marks[0].points[0] if marks and marks[0].points.size else np.full(2, np.nan)
    graphs = [layer.marks[0].points for layer in panel.layers if layer.style is FUNCTION and layer.marks]
    if graphs and unknowns[0] >= 0 and first[0] != start[unknowns[0]]:
        first = graphs[0][np.nan_to_num(abs(graphs[0][:, 0] - start[unknowns[0]]), nan=np.inf).argmin()]
    return [
        float(start[unknown] if unknown >= 0 else axis.sign * (other if np.isfinite(other) else axis.low))
        for axis, unknown, other in zip(panel.axes, unknowns, first, strict=True)
    ]


def _field(field: Field, axes: tuple[Axis, ...]) -> dict[str, Any]:
    finest = float(np.diff(field.levels).min())
    return {
        "name": field.name,
        "x": _column(field.x, axes[0]),
        "y": _column(field.y, axes[1]),
        "program": field.program and field.program.steps,
        "z": None if field.program else _rounded(field.z.ravel(), 3 - math.floor(math.log10(finest))),
        "levels": field.levels.tolist(),
        "excess": None if field.excess is None else _rounded(field.excess.ravel(), 4),
    }


def _layer(layer: Layer, axes: tuple[Axis, ...], last_frame: int) -> dict[str, Any]:
    """`until` and `sizes` are left out where every mark stays for ever, or has one point."""
    marks = [_as_sent(mark) if mark.zeros else mark for mark in layer.in_order() if mark.since <= last_frame]
    points = np.concatenate([mark.points for mark in marks]) if marks else np.empty((0, len(axes)))
    digits = SAMPLE_DIGITS if all(mark.graph or mark.zeros for mark in marks) else _digits(axes)
    until = [0 if mark.until == FOREVER else mark.until for mark in marks]
    return {
        "name": layer.name,
        "line": layer.line,
        "style": {key: getattr(layer.style, key) for key in STYLE_KEYS},
        "since": [mark.since for mark in marks],
        "until": until if any(until) else None,
        "sizes": [len(mark.points) for mark in marks] if len(points) > len(marks) else None,
        "extras": _extras(marks, axes),
        "columns": [_column(column, axis, digits) for column, axis in zip(points.T, axes, strict=True)],
    }


def _digits(axes: tuple[Axis, ...]) -> int:
    return SOLID_DIGITS if len(axes) == 3 else ZOOM_DIGITS


def _as_sent(mark: Mark) -> Mark:
    """The player works zero sets out for itself. Only its inset, which shows what is there throughout, uses samples."""
    return replace(mark, points=np.full((1, 2), np.nan)) if mark.until < FOREVER else mark


def _extras(marks: list[Mark], axes: tuple[Axis, ...]) -> dict[int, dict[str, Any]]:
    """What only some marks have, by their index."""
    extras: dict[int, dict[str, Any]] = defaultdict(dict)
    origins = {}
    for index, mark in enumerate(marks):
        if mark.label:
            extras[index]["label"] = mark.label
        if mark.hint:
            extras[index]["hint"] = mark.hint
        if mark.item is not None:
            extras[index]["item"] = mark.item
        if mark.graph:
            extras[index]["graph"] = mark.graph.times(axes[1].sign).steps
        if mark.zeros:
            extras[index]["zeros"] = mark.zeros.steps
        if mark.origin is not None and mark.origin.size:
            origins[index] = mark.origin
    points = iter(_points(np.concatenate(list(origins.values())), axes) if origins else ())
    for index, origin in origins.items():
        extras[index]["origin"] = list(islice(points, len(origin)))
    return extras


def _points(rows: Matrix, axes: tuple[Axis, ...]) -> list[list[float] | None]:
    rounded = np.column_stack([_column(column, axis, _digits(axes)) for column, axis in zip(rows.T, axes, strict=True)])
    points = rounded.tolist()
    for gap in np.flatnonzero(np.isnan(rounded).any(axis=1)):
        points[gap] = None
    return points


def _column(values: Vector, axis: Axis, digits: int = ZOOM_DIGITS) -> Vector:
    if axis.log:
        return _to_six_digits(np.where((values > 0) & (values < math.inf), values, np.nan))
    return _rounded(axis.sign * values, digits - math.floor(math.log10(axis.high - axis.low)))


def _to_six_digits(values: Vector) -> Vector:
    decimals = np.minimum(5 - np.floor(np.log10(values)), 300)
    up, down = 10.0 ** np.maximum(decimals, 0), 10.0 ** np.maximum(-decimals, 0)  # whole powers are exact
    return np.where(values < 1e-290, values, (values * up / down).round() * down / up)


def _rounded(values: Vector, decimals: int) -> Vector:
    return np.ascontiguousarray(values.clip(-LARGEST, LARGEST).round(max(min(decimals, 150), -300)))
