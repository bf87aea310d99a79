"""Kelley's model when a term is kept exact. Its cuts are curved, so it is sampled on a grid."""

from typing import Self

import numpy as np

from plots.geometry import positive_part
from plots.landscape import Landscape
from solvers.common.arrays import Matrix
from solvers.methods.cutting_planes.parts.exact_term import split
from solvers.methods.cutting_planes.parts.step import CutStep
from solvers.numerics.cuts import Cut
from solvers.numerics.feasible import FeasibleSet


class ExactModel:
    def __init__(self, land: Landscape, text: str) -> None:
        self._term, self._rest = split(land.problem, text)
        count = 300 if len(land.along) == 1 else 121
        self._ticks = [
            np.linspace(low, high, count) for low, high in zip(land.window.low, land.window.high, strict=True)
        ]
        self._points = land.placed(np.column_stack([grid.ravel() for grid in np.meshgrid(*self._ticks)]))
        self._exact = self._term.values(*self._points.T)
        self._model = np.full(len(self._points), -np.inf)
        self._is_cut_off = np.zeros(len(self._points), dtype=bool)
        for cut in FeasibleSet(land.problem).linear:
            self._is_cut_off |= cut.at(self._points) > 0

    @classmethod
    def of(cls, land: Landscape) -> Self | None:
        text = land.scene.result.settings.get("exact")
        return cls(land, text) if text else None

    def curve(self, cut: Cut) -> Matrix:
        return self._graph(self._heights(cut))

    def raised(self, cut: Cut) -> Matrix:
        """The model's graph, once this cut has been added."""
        self._model = np.maximum(self._model, self._heights(cut))
        return self._graph(self._model)

    def above(self, best: float) -> Matrix:
        """On a graph, what is above the model and below the best value."""
        is_left = (self._model <= best) & ~self._is_cut_off
        floor = self._graph(self._model)[is_left]
        return np.vstack([floor, [(x, best) for x in floor[[-1, 0], 0]]]) if len(floor) else floor

    def below(self, step: CutStep) -> Matrix:
        """Where the model is below the best value, once this step's cuts have been added."""
        if step.answer.cut:
            self._model = np.maximum(self._model, self._heights(step.answer.cut))
        if step.answer.feasibility_cut:
            self._is_cut_off |= step.answer.feasibility_cut.at(self._points) > 0
        room = np.where(self._is_cut_off, np.nan, np.minimum(step.answer.best, self._model.max() + 1) - self._model)
        x, y = self._ticks
        return positive_part(x, y, room.reshape(len(y), len(x)))

    def _heights(self, cut: Cut) -> Matrix:
        return self._exact + Cut(cut.point, self._rest.value(cut.point), self._rest.subgradient(cut.point)).at(
            self._points
        )

    def _graph(self, heights: Matrix) -> Matrix:
        return np.column_stack([self._ticks[0], heights])
