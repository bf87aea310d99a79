"""Branch and bound on rectangles: those that are still open, those that are ruled out, and the one that is halved."""

import numpy as np

from plots.charts.progress import gap_chart
from plots.lipschitz.charts import kappa_chart
from plots.lipschitz.view import View
from plots.scene import FOREVER, Scene
from plots.style import Style
from solvers.methods.lipschitz.cones_l1 import Rectangle, SplitStep

OPEN = Style("box", "ink", width=1, opacity=0.6)
HALVED = Style("box", "ask", width=2.5, fill=0.12, framed=True)
CONES = Style("line", "model", width=2.25)


def draw_rectangles(scene: Scene) -> None:
    view = View.of(scene, room_below=0.55, uses_start=False)
    steps: list[SplitStep] = scene.result.steps
    say, panel = view.land.problem.voice, view.panel
    why = f": its bound is {say['above']} the best" if steps[0].proved else ""
    closed = panel.layer(view.ruled_out_name + why, view.ruled_out, line="bound")
    still_open = panel.layer("still open", OPEN)
    halved = panel.layer("rectangle halved", HALVED, line="split")
    cones = panel.layer("cones from its ends", CONES)
    values = {tuple(x): value for step in steps for x, value in zip(step.points, step.values, strict=True)}
    falling_bests = -np.array([step.best for step in steps])

    for rectangle, born, until in _lives(scene, steps):
        box, since = rectangle.box, scene.frame(born, "bound")
        beaten = max(born, int(np.searchsorted(falling_bests, -rectangle.bound)))
        out = scene.frame(beaten, "bound") if beaten < len(steps) else FOREVER
        outline = view.outline(box.low, box.high)
        closed.add(outline, out, until)
        if view.is_graph:
            ends = [(end[0], values[tuple(end)] - steps[0].epsilon) for end in (box.low, box.high)]
            cones.add([ends[0], (rectangle.lowest_at[0], rectangle.bound), ends[1]], since, until)
        else:
            still_open.add(outline, since, min(out, until))
    for k, step in enumerate(steps):
        if step.parent:
            box = step.parent.box
            halved.add(view.outline(box.low, box.high, shadow=True), scene.frame(k), scene.after(k))
    if view.is_graph:
        view.mark_gap()
    view.mark_tips(f"{say['lowest']} bound", [step.tip for step in steps], line="bound")
    view.mark_rounds(steps)
    view.mark_ending()
    gap_chart(scene)
    if steps[0].epsilon:
        kappa_chart(scene, steps[-1], norm=1)


def _lives(scene: Scene, steps: list[SplitStep]) -> list[tuple[Rectangle, int, int]]:
    """Each rectangle, the step that made it, and the frame at which it is replaced."""
    living: dict[int, tuple[Rectangle, int]] = {}
    lives = []
    for k, step in enumerate(steps):
        is_void = step.bound is None or step.constant != step.earlier_constant
        for serial in list(living) if is_void else [step.parent.serial] if step.parent else []:
            lives.append((*living.pop(serial), scene.frame(k, "bound")))
        if step.bound is not None:
            living |= {rectangle.serial: (rectangle, k) for rectangle in step.made}
    return lives + [(rectangle, born, FOREVER) for rectangle, born in living.values()]
