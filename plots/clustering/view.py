"""The rows as a picture sees them: in one pair of columns, and no more of them than the eye can use."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from plots.ranges import padded
from plots.scene import Axis, Field, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.methods.clustering.parts.steps import Addition, ClusterStep
from solvers.problems.clustering import Clustering, Labels

MOST_ROWS = 2000
CENTRE = Style("dots", "model", symbol="square", size=11, enter="morph")
NEW_CENTRE = Style("dots", "next", symbol="diamond", size=12)


@dataclass(frozen=True)
class View:
    """A single column is drawn against the number of the row, and its centres half way up."""

    scene: Scene
    problem: Clustering
    shown: Labels  # which rows
    window: Box

    @classmethod
    def of(cls, scene: Scene) -> "View":
        problem = scene.result.problem
        assert isinstance(problem, Clustering)
        count = len(problem.rows)
        shown = np.sort(np.random.default_rng(0).choice(count, min(count, MOST_ROWS), replace=False))
        ends = [problem.rows.min(axis=0), problem.rows.max(axis=0), problem.extent.low, problem.extent.high]
        points = np.vstack([*ends, *(step.x for step in scene.result.steps[:1])])
        sides = [padded(points[:, i].min(), points[:, i].max(), 0.07, 0.07) for i in problem.drawn]
        return cls(scene, problem, shown, Box(*np.array([*sides, padded(1, count)][:2]).T))

    @property
    def rows(self) -> Matrix:
        return self.problem.rows[self.shown]

    @property
    def is_shadow(self) -> bool:
        return self.problem.size > 2

    @property
    def is_sample(self) -> bool:
        return len(self.shown) < len(self.problem.rows)

    @staticmethod
    def standing(step: ClusterStep) -> Matrix:
        """The centres that have rows. One that has just been added gets its own at the next step."""
        return step.x[:-1] if isinstance(step, Addition) else step.x

    @cached_property
    def labels(self) -> list[Labels]:
        """At each step, the centre of each row that is shown."""
        return [self.problem.assign(self.standing(step), self.rows)[0] for step in self.scene.result.steps]

    def flat(self, points: Matrix) -> Matrix:
        if self.problem.size == 1:
            return np.column_stack([points, np.full(len(points), self.window.centre[1])])
        return points[:, self.problem.drawn]

    def flat_rows(self, which: Labels) -> Matrix:
        rows = self.problem.rows[which]
        return np.column_stack([rows, which + 1]) if self.problem.size == 1 else self.flat(rows)

    def ticks(self, count: int) -> tuple[Vector, Vector]:
        x, y = np.linspace(self.window.low, self.window.high, count).T
        return x, y

    def axes(self, clickable: bool = False) -> tuple[Axis, ...]:
        """A click adds a row, if the picture can say all of it."""
        problem, low, high = self.problem, self.window.low, self.window.high
        clickable &= problem.size == 2
        axes = [
            Axis(problem.variables[i], low[k], high[k], unknown=~problem.positions[i] if clickable else None)
            for k, i in enumerate(problem.drawn)
        ]
        return (*axes, Axis("row", low[1], high[1], whole=True))[:2]

    def panel(self, title: str, slot: Literal["main", "beside"], backdrop: Field | None = None) -> Panel:
        is_even = self.problem.size == 2 and 1 / 3 <= self.window.widths[0] / self.window.widths[1] <= 3
        return self.scene.add(Panel(title, slot, self.axes(slot == "main"), backdrop, true_angles=bool(is_even)))

    def mark_rows(self, panel: Panel, faint: bool = False) -> None:
        name = "receivers" if self.problem.terrain else "rows"
        if self.is_sample:
            name = f"{len(self.shown):,} of {len(self.problem.rows):,} rows"
        size = 5.5 if len(self.shown) <= 400 else 3
        look = Style("dots", "muted", size=size - 1.5) if faint else Style("dots", "ink", size=size, opacity=0.75)
        panel.layer(name, look).add(self.flat_rows(self.shown))
