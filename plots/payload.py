"""A scene as the player receives it: columns of rounded numbers, compressed."""

import base64
import gzip
import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from plots.moves import moves_of
from plots.scene import FOREVER, Axis, Field, Layer, Panel, Scene, Show
from plots.style import PALETTES
from solvers.common.arrays import Vector
from solvers.common.records import Status
from solvers.compare.race import UNSUITED

ZOOM_DIGITS = 6  # beyond an axis's span: marks stay true to the pixel when zoomed in a thousandfold
LARGEST = 1e150
VERDICTS: dict[str, str] = {
    Status.CONVERGED: "Converged",
    Status.BUDGET: "Out of budget",
    Status.STALLED: "Stalled",
    Status.DIVERGED: "Diverged",
    Status.INFEASIBLE: "Infeasible",
    Status.UNDEFINED: "Undefined",
    Status.ASSUMPTION_VIOLATED: "Assumption violated",
    UNSUITED: "Does not fit",
}


def packed(show: Scene | Show) -> str:
    """Base 64 is inert in HTML, so no text in a scene can break out of the page that carries it."""
    return pack_text(to_json(show))


def pack_text(text: str) -> str:
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=3, mtime=0)).decode()


def to_json(show: Scene | Show) -> str:
    show = _show_of(show) if isinstance(show, Scene) else show
    payload = {
        "kind": show.kind,
        "title": show.title,
        "subject": show.subject,
        "palettes": PALETTES,
        **show.words,
        "panels": [_panel(panel, show.last_frame) for panel in show.panels],
    }
    return json.dumps(payload, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def _show_of(scene: Scene) -> Show:
    result = scene.result
    words = {
        "note": "To maximise f, it runs on −f." if result.problem.sense < 0 else "",
        "pseudocode": [line._asdict() for line in result.method.pseudocode],
        "story": result.story,
        "ending": {
            "status": result.ending.status,
            "verdict": VERDICTS[result.ending.status],
            "message": result.ending.message,
        },
        "moves": _moves(scene),
    }
    subject = [result.problem.latex, result.method.name]
    return Show("run", result.method.title, scene.panels, words, scene.last_frame, subject)


def _moves(scene: Scene) -> dict[str, Any] | None:
    if (moves := moves_of(scene)) is None:
        return None
    axes = scene.panels[moves.panel].axes
    columns = [None if each is None else _column(each, axis) for each, axis in zip(moves.columns, axes, strict=True)]
    return {"panel": moves.panel, "columns": columns, "layer": moves.layer}


def _panel(panel: Panel, last_frame: int) -> dict[str, Any]:
    layers = (_layer(layer, panel.axes, last_frame) for layer in panel.layers)
    plain = ("title", "range", "log", "whole", "unknown", "names")
    return {
        "title": panel.title,
        "slot": panel.slot,
        "trueAngles": panel.true_angles,
        "draggable": panel.draggable,
        "click": panel.click,
        "axes": [{key: getattr(axis, key) for key in plain} for axis in panel.axes],
        "backdrop": panel.backdrop and _field(panel.backdrop, panel.axes),
        "beneath": panel.axes[-1].sign,
        "layers": [layer for layer in layers if layer["since"]],
    }


def _field(field: Field, axes: tuple[Axis, ...]) -> dict[str, Any]:
    finest = float(np.diff(field.levels).min())
    return {
        "name": field.name,
        "x": _column(field.x, axes[0]),
        "y": _column(field.y, axes[1]),
        "z": _rounded(field.z.ravel(), 3 - math.floor(math.log10(finest))),
        "levels": field.levels.tolist(),
    }


def _layer(layer: Layer, axes: tuple[Axis, ...], last_frame: int) -> dict[str, Any]:
    """`until` and `sizes` are left out where every mark stays for ever, or has one point."""
    marks = [mark for mark in layer.in_order() if mark.since <= last_frame]
    points = np.concatenate([mark.points for mark in marks]) if marks else np.empty((0, len(axes)))
    until = [0 if mark.until == FOREVER else mark.until for mark in marks]
    return {
        "name": layer.name,
        "line": layer.line,
        "style": asdict(layer.style),
        "since": [mark.since for mark in marks],
        "until": until if any(until) else None,
        "sizes": [len(mark.points) for mark in marks] if len(points) > len(marks) else None,
        "labels": {index: mark.label for index, mark in enumerate(marks) if mark.label},
        "columns": [_column(column, axis) for column, axis in zip(points.T, axes, strict=True)],
    }


def _column(values: Vector, axis: Axis) -> list[float | None]:
    if axis.log:
        return [float(f"{value:.4g}") if 0 < value < math.inf else None for value in values.tolist()]
    return _rounded(axis.sign * values, ZOOM_DIGITS - math.floor(math.log10(axis.high - axis.low)))


def _rounded(values: Vector, decimals: int) -> list[float | None]:
    with np.errstate(all="ignore"):
        rounded = np.round(np.clip(values, -LARGEST, LARGEST), min(decimals, 150))
    return [value if math.isfinite(value) else None for value in rounded.tolist()]
