"""The model under a surface."""

import numpy as np

from plots.geometry import clip, corners
from plots.landscape import Landscape
from plots.scene import Layer, Mark, Panel
from solvers.common.arrays import Matrix
from solvers.numerics.cuts import Cut, Cuts


class Facets:
    """The model over two variables: each cut rules a polygon, and a new cut takes its own from the others."""

    def __init__(self, layer: Layer, land: Landscape, panel: Panel) -> None:
        self._layer, self._whole, self._heights = layer, corners(land.window), panel.axes[2]
        self._cells: list[tuple[Cut, Matrix, Mark]] = []
        self._seen: set[Cut] = set()

    def show(self, cuts: Cuts, frame: int) -> None:
        """Bring the facets up to date. If a cut has been dropped, they are all made again."""
        current = set(cuts)
        if not self._seen <= current:
            self._layer.clear(frame)
            self._cells, self._seen = [], set()
        for cut in cuts:
            if not cut.is_feasibility and cut not in self._seen:
                self._add(cut, frame)
        self._seen = current

    def of(self, cut: Cut | None) -> Matrix:
        """The facet that a cut has now, which may have no corners."""
        return next((mark.points for each, _, mark in self._cells if each is cut), np.empty((0, 3)))

    def _add(self, cut: Cut, frame: int) -> None:
        won = self._whole if not self._cells else None
        cells = []
        for older, polygon, mark in self._cells:
            excess = cut.at(polygon) - older.at(polygon)
            if np.all(excess <= 0):
                cells.append((older, polygon, mark))
                continue
            mark.until = frame
            won = self._whole if won is None else won
            won = clip(won, older.at(won) - cut.at(won))
            if len(rest := clip(polygon, excess)) >= 3:
                cells.append(self._cell(older, rest, frame))
        self._cells = cells + ([self._cell(cut, won, frame)] if won is not None and len(won) >= 3 else [])

    def _cell(self, cut: Cut, polygon: Matrix, frame: int) -> tuple[Cut, Matrix, Mark]:
        shown = clip(polygon, self._heights.low - cut.at(polygon))
        shown = clip(shown, cut.at(shown) - self._heights.high)
        return cut, polygon, self._layer.add(np.column_stack([shown, cut.at(shown)]), frame)
