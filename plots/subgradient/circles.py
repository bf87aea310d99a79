"""The proof in a picture: a step that is short enough lands inside the circle round a minimiser through x."""

from dataclasses import replace

import numpy as np

from plots.scene import Panel
from plots.style import Style
from solvers.common.arrays import Matrix, Vector

CENTRE = Style("dots", "ink", symbol="x", size=10, framed=True, named=True, enter="appear")
BEFORE = Style("line", "muted", width=1.5, dash="dash", enter="appear", named=False)
NEARER = Style("line", "best", width=2.5, enter="morph", framed=True, named=True)
FARTHER = replace(NEARER, tone="alarm")
ANGLES = np.linspace(0, 2 * np.pi, 65)
MOST_CIRCLES = 150  # steps that get theirs; more would make a long run slow to draw
LIMIT = f" (first {MOST_CIRCLES} steps, and the last)"


class Circles:
    """On a graph, where the centre's second coordinate is its height, a circle is an interval."""

    def __init__(self, panel: Panel, centre: Vector, name: str, fault: str = "", is_graph: bool = False) -> None:
        self._centre, self._is_graph = centre, is_graph
        self._before = panel.layer(f"as far from the {name} as x is", BEFORE)
        self._nearer = panel.layer(f"nearer to the {name}", NEARER)
        self._farther = panel.layer("farther" + (fault or f" from the {name}"), FARTHER)

    def draw(self, x: Vector, landing: Vector, since: int, moving: int, until: int, is_last: bool = False) -> None:
        if len(self._before.marks) >= MOST_CIRCLES and not is_last:
            self._before.name = self._before.name.removesuffix(LIMIT) + LIMIT
            return
        old, new = self._through(x), self._through(landing)
        self._before.add(old, since, until)
        if abs(gain := self._radius(x) - self._radius(landing)) > 1e-9 * self._radius(x):
            (self._nearer if gain > 0 else self._farther).add(
                new, moving, until, origin=old if self._is_graph else old[::2]
            )

    def _radius(self, x: Vector) -> float:
        return float(np.linalg.norm(x - self._centre[: len(x)]))

    def _through(self, x: Vector) -> Matrix:
        """It ends at x itself: so it passes through x at any zoom, and a quiz knows to hide it."""
        if self._is_graph:
            return self._centre + (x[0] - self._centre[0]) * np.array([[-1.0, 0.0], [1.0, 0.0]])
        across, up = x - self._centre
        return self._centre + np.outer(np.cos(ANGLES), [across, up]) + np.outer(np.sin(ANGLES), [-up, across])
