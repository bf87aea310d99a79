"""The proximal bundle method: the model plus the proximal term, and serious steps against null ones."""

import numpy as np

from plots.cutting_planes.ideas import Idea
from plots.geometry import joined
from plots.landscape import Landscape
from plots.scene import FOREVER, Panel
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.methods.cutting_planes.parts.bundle_step import BundleStep
from solvers.numerics.cuts import Cuts
from solvers.numerics.nearest import units_of

SUM = Style("line", "next", width=2, named=True)
SUM_NAME = "model + proximal term: ‖z − c‖²/2α"
CENTRE = Style("dots", "best", symbol="square", size=20, hollow=True, enter="morph", framed=True)
SERIOUS = Style("trail", "best", width=2.5)
NULL = Style("line", "muted", width=1.5, dash="dot", named=True, enter="grow")
RINGS = np.array([1, 4, 9]) / 18  # heights over the minimum, in predicted decreases


class Proximal(Idea):
    next_name = "its {lowest} point"
    shows_set = False

    def __init__(self, land: Landscape, panel: Panel) -> None:
        super().__init__(land, panel)
        self._units = units_of(land.problem.box, land.problem.size)
        serious, null = panel.layer("serious steps", SERIOUS), panel.layer("null step: the centre stays", NULL)
        centre = panel.layer("centre c", CENTRE, line="judge")
        for k, step in enumerate(() if self.is_graph and land.is_slice else self.scene.result.steps):
            frame = self.scene.frame(k, "judge" if k else "ask")
            here, middle = self._place(step.x, step.value), self._place(step.centre.x, step.centre.value)
            if step.test is None or step.test.is_serious:
                if not self.is_graph:  # where the chords would be taken for more cuts
                    serious.add(here, frame)
                centre.replace(here, frame)
            else:
                null.add([middle, here], frame, self.scene.after(k) if self.is_graph else FOREVER, origin=middle)

    def height(self, step: BundleStep, cuts: Cuts) -> float:
        assert step.next is not None
        return float(self._sum(step, cuts, step.next[None])[0])

    def draw(self, k: int, step: BundleStep, cuts: Cuts) -> None:
        land = self.land
        if self.is_graph:
            x = np.union1d(np.linspace(land.window.low[0], land.window.high[0], 160), self._near(step))
            self.show(
                SUM_NAME,
                SUM,
                np.column_stack([x, self._sum(step, cuts, land.placed(x[:, None]))]),
                k,
            )
        elif not land.is_slice:
            self.show(SUM_NAME, SUM, self._rings(step, cuts), k)

    def _place(self, x: Vector, value: float) -> list[float]:
        return [*self.land.flat(x), *[value] * (self.is_graph or self.is_surface)]

    def _near(self, step: BundleStep) -> Vector:
        assert step.next is not None
        return step.next[0] + (step.next[0] - step.centre.x[0]) * np.linspace(-2, 2, 17)

    def _sum(self, step: BundleStep, cuts: Cuts, points: Matrix) -> Vector:
        heights = cuts.heights(step.centre.x) + (points - step.centre.x) @ cuts.slopes.T
        model = heights[:, ~cuts.are_feasibility].max(axis=1)
        return model + (((points - step.centre.x) / self._units) ** 2).sum(axis=1) / (2 * step.alpha)

    def _rings(self, step: BundleStep, cuts: Cuts) -> Matrix:
        """Contours of the sum. Along a ray from its bottom each cut gives a parabola, whose crossing is a root."""
        assert step.next is not None
        bottom, own = self.height(step, cuts), ~cuts.are_feasibility
        depths = (cuts.model(step.next) - cuts.heights(step.next))[own]
        slopes = cuts.slopes[own] * self._units + (step.next - step.centre.x) / self._units / step.alpha
        # Rays are dense along the creases too, where a contour has its corners.
        steepest = slopes[np.argsort(depths)[:3]]
        creases = np.arctan2(*(steepest - np.roll(steepest, 1, axis=0)).T * [[1], [-1]])
        fan = np.concatenate([side * 0.05 * 0.25 ** np.arange(2) for side in (-1, 1)] + [[0]])
        angles = np.concatenate(
            [np.linspace(0, 2 * np.pi, 48), np.add.outer([*creases, *creases + np.pi], fan).ravel()]
        )
        angles = np.sort(angles % (2 * np.pi))
        rays = np.column_stack([np.cos(angles), np.sin(angles)])
        rings = []
        for rise in RINGS * max(step.predicted, 0):
            along, room = rays @ slopes.T, rise + depths
            lengths = step.alpha * (np.sqrt(along**2 + 2 * room / step.alpha) - along).min(axis=1)
            ring = step.next + lengths[:, None] * rays * self._units
            ring = np.vstack([ring, ring[:1]])
            rings.append(np.column_stack([ring, np.full(len(ring), bottom + rise)]) if self.is_surface else ring)
        if self.is_surface:
            return np.concatenate([np.vstack([ring, np.full(3, np.nan)]) for ring in rings])
        return joined(rings)
