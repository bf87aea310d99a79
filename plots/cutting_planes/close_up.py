"""The map again, zoomed at each step to fit the method's shapes, which soon grow too small to see on the map itself."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plots.scene import Axis, Layer, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.wording import number

MOST_STEPS = 150
EDGE = 1.25
SCALE_BAR = Style("line", "ink", width=3)


def draw_close_up(scene: Scene, source: Panel, layers: Sequence[Layer]) -> None:
    steps = scene.result.steps
    if not 0 < len(steps) <= MOST_STEPS:
        return
    spans = np.array([axis.high - axis.low for axis in source.axes])
    aspect = np.full(2, spans.max()) if source.true_angles else spans
    axes = tuple(Axis(f"{axis.title}, zoomed to fit", -EDGE, EDGE) for axis in source.axes)
    panel = scene.add(Panel("Close-up", "main", axes, true_angles=True))
    copies = [panel.layer(layer.name, layer.style) for layer in layers]
    bar = panel.layer(f"length along {source.axes[0].title}", SCALE_BAR)
    for k, step in enumerate(steps):
        first, after = scene.frame(k), scene.after(k)
        alive = [[mark for mark in layer.marks if mark.since < after and mark.until > first] for layer in layers]
        framed = [
            mark.points
            for layer, marks in zip(layers, alive, strict=True)
            for mark in marks
            if layer.style.shape == "area" or layer.style.tone == "next"
            if mark.until > after or (mark.until == after and mark.since >= first)
        ]
        middle, scale = _view(np.vstack([step.x, *framed]), aspect)
        for copy, marks in zip(copies, alive, strict=True):
            copy.marks += [
                replace(mark, points=moved, since=max(mark.since, first), until=min(mark.until, after))
                for mark in marks
                if _is_seen(copy, moved := (mark.points - middle) / scale)
            ]
        length = 10.0 ** math.floor(math.log10(scale[0]))
        bar.add([(-1.1, -1.15), (-1.1 + length / scale[0], -1.15)], first, after, number(length))


def _view(points: Matrix, aspect: Vector) -> tuple[Vector, Vector]:
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    return (low + high) / 2, aspect * max(float(((high - low) / aspect).max()) / 2, 1e-12)


def _is_seen(layer: Layer, points: Matrix) -> bool:
    return layer.style.shape != "dots" or bool(abs(points).max() < 2 * EDGE)
