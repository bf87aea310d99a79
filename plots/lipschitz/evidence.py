"""The picture of a run that could not begin: chords that close in on the place where no constant can be proved."""

from collections.abc import Callable

import numpy as np

from plots import style
from plots.charts.progress import VALUE_CURVE, log_chart, value_chart
from plots.lipschitz.view import View
from plots.plain import draw_plain
from plots.scene import Scene
from plots.style import Style
from solvers.methods.lipschitz.parts.obstacles import ChordStep
from solvers.methods.lipschitz.parts.records import MinorantStep

CHORD = Style("line", "ask", width=2.5)


def unless_obstructed(draw: Callable[[Scene], None]) -> Callable[[Scene], None]:
    def either(scene: Scene) -> None:
        steps = scene.result.steps
        if steps and isinstance(steps[0], MinorantStep):
            draw(scene)
        else:
            (draw_chords if all(isinstance(step, ChordStep) for step in steps) else draw_plain)(scene)

    return either


def draw_chords(scene: Scene) -> None:
    view = View.of(scene, uses_start=False)
    steps: list[ChordStep] = scene.result.steps
    earlier = view.panel.layer("earlier chords", style.EARLIER_CUTS)
    newest = view.panel.layer("chord", CHORD, line="constant")
    for k, step in enumerate(steps):
        if step.previous:
            chord = np.vstack([view.place(each.x, each.value) for each in (step.previous, step)])
            newest.add(chord, scene.frame(k, "constant"), scene.after(k))
            earlier.add(chord, scene.after(k))
    view.mark_points()
    view.mark_ending()
    if len(steps) > 1:
        log_chart(scene, "Slope", ("of the chord", VALUE_CURVE, np.array([step.slope for step in steps])))
    else:
        value_chart(scene)
