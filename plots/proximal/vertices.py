"""Frank and Wolfe's method: the tangent's level line slides to a vertex, and the point goes part of the way."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.errors import promise_chart
from plots.charts.progress import gap_chart, mark_gap
from plots.geometry import line_across
from plots.proximal.parts import EntryBars
from plots.scene import Scene
from plots.stage import LANDING, Stage
from plots.style import Style
from solvers.compare.reference import solved_apart
from solvers.methods.proximal.parts.guarantees import of_frank_wolfe

LEVEL = Style("line", "ask", width=2, dash="dash", enter="morph", named=True)
VERTEX = Style("dots", "model", symbol="square", size=12, enter="grow", delay=0.5, named=True)
CHORD = Style("line", "muted", width=1.5, dash="dot", enter="grow", named=False)


def draw_frank_wolfe(scene: Scene) -> None:
    stage = Stage(scene, room_below=0.5)
    panel, land, result = stage.panel, stage.land, scene.result
    panel.follow = False  # the vertices stay far away
    if stage.is_graph:
        mark_gap(scene, panel)
    level = panel.layer("tangent" if stage.is_graph else "level line of the tangent", LEVEL, "ask")
    chord, vertex = panel.layer("the way to s", CHORD), panel.layer("s", VERTEX, "vertex")
    arrow, landing = panel.layer("step", replace(style.MOVE, named=False)), panel.layer("next x", LANDING, "move")
    for k, step in stage.detailed():
        here, corner = stage.place(step.x, step.value), stage.place(step.vertex, step.value - step.gap)
        if stage.is_graph:
            level.add([2 * here - corner, corner], *stage.during(k))
        elif not land.is_slice:
            through = line_across(land.window.widened(1), step.x, 0, step.gradient)
            level.add(through, scene.frame(k), scene.frame(k, "vertex"), origin=through)
            slid = through + step.gradient * -step.gap / (step.gradient @ step.gradient)
            level.add(slid, *stage.during(k, "vertex"), origin=through)
        there = stage.place(step.landing, step.value - step.share * step.gap)
        vertex.add(corner, *stage.during(k, "vertex"))
        chord.add([here, corner], *stage.during(k, "move"), origin=here)
        arrow.add([here, there], *stage.during(k, "move"))
        landing.add(there, *stage.during(k, "move"), origin=here)
    stage.finish()
    if stage.size > 2 and stage.steps:
        entries = EntryBars(stage, ("x", "the vertex s"))
        for k, step in enumerate(stage.steps):
            if entries.shows(k) or k == len(stage.steps) - 1:
                entries.point(step.x, scene.frame(k))
                entries.other(np.asarray(step.vertex), scene.frame(k, "vertex"))
    gap_chart(scene)
    if len(stage.steps) > 1 and result.ending.claims_stand:
        name = "guarantee ∝ 1/k" + f", if f is {stage.say['convex']}" * (not stage.steps[-1].proved)
        apart = solved_apart(result.experiment, result.problem, "as convex")
        promise_chart(scene, apart, name, lambda _: of_frank_wolfe(result))
