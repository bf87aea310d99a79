"""The split in pictures: each part by itself, the kinks of h, and the entries as they are shrunk."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plots.geometry import bar_outline, corners, joined
from plots.landscape import Landscape
from plots.many.entries import BARS, entry_axes, positions
from plots.scene import Panel
from plots.stage import Stage
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.formula.summands import Summands
from solvers.numerics.proximal import Sizes
from solvers.numerics.split import Split

KINKS = Style("line", "muted", width=1.25, dash="dash", named=False)
BAND = Style("area", "model", width=0, fill=0.13, named=True, enter="appear")
SMOOTH = Style("line", "model", width=2, named=True)
SIMPLE = Style("line", "next", width=2, dash="dash", named=True)
BEFORE = Style("dots", "ask", size=6, hollow=True, enter="morph", named=False)
MOST_CELLS = 12_000  # steps × entries that are drawn


def draw_parts(stage: Stage, split: Split) -> None:
    """As tabs beside the whole."""
    if not split.pieces or stage.size > 2:
        return
    land, problem = stage.land, stage.problem
    simple = Summands(problem.variables, problem.objective.constants).function(split.simple_terms)
    if stage.is_graph:
        panel = land.graph(room_below=0.5)
        panel.title, panel.follow, ticks = "Split", False, np.linspace(land.window.low[0], land.window.high[0], 200)
        for name, look, part in (("smooth part s", SMOOTH, split.smooth), ("simple part h", SIMPLE, simple)):
            panel.layer(name, look).add(np.column_stack([ticks, part.values(ticks)]), graph=land.program(part))
        return
    for title, name, part in (("Smooth part", "s", split.smooth), ("Simple part", "h", simple)):
        panel = Landscape(land.scene, replace(problem, objective=part), land.region, land.focus, land.along).map()
        panel.title, panel.backdrop = title, panel.backdrop and replace(panel.backdrop, name=name)
        stage.mark_path(panel, lambda step: step.x)


def mark_kinks(stage: Stage, split: Split, sizes: Sequence[tuple[int, float]] = ()) -> None:
    """On a map. With the step size from each frame on, also the bands from which the prox lands on a kink."""
    piece = next((each for each in split.pieces if isinstance(each, Sizes)), None)
    if piece is None or stage.size != 2:
        return
    far = np.array([axis.beyond for axis in stage.panel.axes])
    kinks = [(i, j) for i, j in np.argwhere(piece.weights > 0).tolist()]

    def strip(i: int, low: float, high: float) -> Matrix:
        return np.where(np.arange(2) == i, [[low], [high]], far.T)

    lines = [strip(i, piece.centres[i, j], piece.centres[i, j]) for i, j in kinks]
    stage.panel.layer("kinks of h", KINKS).add(joined(lines))
    bands, last = stage.panel.layer("pulled on to a kink: from here, by the prox", BAND), None
    for frame, t in sizes if len(split.pieces) == 1 and not stage.problem.constraints else ():
        if t != last:
            bands.clear(frame)
            for i, j in kinks:
                slope = piece.weights[i, :j].sum() - piece.weights[i, j + 1 :].sum()  # of the other sizes there
                ends = piece.centres[i, j] + t * (slope + np.array([-1, 1]) * piece.weights[i, j])
                bands.add(corners(Box(*strip(i, *ends))), frame)
            last = t


class EntryBars:
    """In many unknowns: the point as bars, beside dots for another point."""

    def __init__(self, stage: Stage, names: tuple[str, str]) -> None:
        problem, places = stage.problem, list(range(stage.size))
        name = next(iter(problem.vectors)) if [places] == list(problem.vectors.values()) else ""
        axes = entry_axes(problem, name, places, np.array([step.x for step in stage.steps]))
        self.panel, self.at = stage.scene.add(Panel("Entries", "beside", axes, leads=True)), positions(axes[0])
        self.band = self.panel.layer("pulled on to the kink: from here, by the prox", replace(BAND, named=False))
        self._bars = self.panel.layer(names[0], BARS)
        self._dots = self.panel.layer(names[1], BEFORE)
        self.panel.note = f"Bars: {names[0]}. Dots: {names[1]}."
        stage.scene.opening = min(2, len(stage.steps) - 1)
        self.most = max(20, MOST_CELLS // stage.size)  # steps that are acted out
        self._stride = 1 + len(stage.steps) // self.most

    def shows(self, k: int) -> bool:
        return k < self.most or k % self._stride == 0

    def point(self, x: Vector, frame: int) -> None:
        self._bars.replace(bar_outline(self.at, x), frame)

    def other(self, x: Vector | None, frame: int, origin: Vector | None = None) -> None:
        source = None if origin is None else np.column_stack([self.at, origin])
        self._dots.replace(None if x is None else np.column_stack([self.at, x]), frame, origin=source)

    def threshold(self, low: Vector, high: Vector, frame: int) -> None:
        across = np.add.outer(self.at, [-0.5, 0.5]).ravel()
        outline = np.column_stack([[*across, *across[::-1]], [*np.repeat(low, 2), *np.repeat(high, 2)[::-1]]])
        self.band.replace(outline, frame)
