"""The polygon that holds the minimum, and what each cut takes from it."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.geometry import area, clip, joined, line_across
from plots.landscape import Landscape
from plots.scene import Panel
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.numerics.cuts import Cut

POLYGON = Style("area", "model", width=2, fill=0.22, framed=True, delay=0.3, named=True)
CUT_AWAY = replace(style.CUT_AWAY, delay=0.3, named=False)
NEW_CUT = Style("line", "ask", width=2.5, enter="grow")
NEW_FEASIBILITY_CUT = replace(NEW_CUT, tone="alarm")
EARLIER_FEASIBILITY_CUTS = replace(style.EARLIER_CUTS, tone="alarm", dash="dash", opacity=0.7, named=False)


def holds_the_minimum(land: Landscape) -> str:
    """The name of what the cuts leave. It claims no more than the run has shown."""
    say, bounded = land.problem.voice, [step for step in land.scene.result.steps if step.bound is not None]
    if land.is_slice:
        return f"model {say['below']} the best value"
    if bounded and all(step.proved for step in bounded):
        return f"the {say['minimum']} is in here: the model is {say['below']} the best value"
    if not np.isfinite([step.answer.best for step in land.scene.result.steps]).any():
        return "any feasible point is in here: if the constraints are convex"
    return f"the {say['minimum']} is in here, if f is {say['convex']}: the model is {say['below']} the best value"


class Slicing:
    """On a map: the new cut sweeps across the polygon, and the part that it has passed is lost."""

    def __init__(self, land: Landscape, panel: Panel, within_box: bool) -> None:
        self._land, self._scene, window = land, land.scene, land.window
        self._room = window if within_box else window.widened(1)
        self._lost = panel.layer("cut away in this step", CUT_AWAY)
        self._region = panel.layer(holds_the_minimum(land), POLYGON)
        self._earlier = panel.layer("earlier feasibility cuts", EARLIER_FEASIBILITY_CUTS)
        self._cut = panel.layer("new cut", replace(NEW_CUT, enter="morph"), line="cut")
        self._feasibility = panel.layer("new feasibility cut", replace(NEW_FEASIBILITY_CUT, enter="morph"), line="cut")

    def begin(self, polygon: Matrix) -> None:
        self._region.add(polygon)

    def sweep(self, k: int, cut: Cut, best: float, polygon: Matrix) -> None:
        """The line where the cut reaches the best value. It sets out from the farthest corner that it removes."""
        land, level = self._land, 0 if cut.is_feasibility else best
        depth = float(cut.at(land.placed(polygon)).max(initial=level)) - level
        across, behind = (
            line_across(self._room, land.flat(land.focus), float(cut.at(land.focus)) - height, land.flat(cut.slope))
            for height in (level, level + 0.98 * depth)
        )
        layer = self._feasibility if cut.is_feasibility else self._cut
        layer.add(across, self._scene.frame(k, "cut"), self._scene.after(k), origin=behind)
        if cut.is_feasibility:
            self._earlier.add(across, self._scene.after(k))

    def keep(self, k: int, outline: Matrix) -> None:
        self._region.replace(outline, self._scene.frame(k, "cut"))

    def lose(self, k: int, old: Matrix, new: Matrix, cut: Cut, best: float) -> None:
        """A better value moves the older sides in as well, so more may go than the new cut has passed."""
        land, whole = self._land, area(old) if len(old) > 2 else 0.0
        if not whole or (share := 1 - (area(new) if len(new) > 2 else 0.0) / whole) < 0.005:
            return
        passed = clip(old, (0 if cut.is_feasibility else best) - cut.at(land.placed(old)))
        label = f"{min(round(100 * share), 99 if len(new) > 2 else 100)}% cut away"
        # The first piece is only where the label stands, and the last is a hole.
        shape = joined([(passed if len(passed) else old).mean(axis=0)[None], old, new[::-1]])
        self._lost.add(shape, self._scene.frame(k, "cut"), self._scene.after(k), label)
