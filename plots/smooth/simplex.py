"""Nelder and Mead's simplex, as it tumbles, stretches and shrinks."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, log_chart, value_chart
from plots.scene import Scene
from plots.stage import Stage
from plots.style import Style
from solvers.common.arrays import Matrix

SIMPLEX = Style("area", "model", width=2.25, fill=0.2, framed=True, enter="morph", named=True)
EARLIER = Style("line", "model", width=1, opacity=0.25, enter="appear", named=False)
WORST = Style("dots", "alarm", symbol="x", size=10, named=True)
MIRROR = Style("line", "next", width=1.5, dash="dot", enter="grow", named=False)
TRIED = replace(style.NEXT_POINT, hollow=True, enter="morph", named=True)
MOST_VERTICES = 12  # of a simplex whose edges are drawn


def draw_simplex(scene: Scene) -> None:
    stage = Stage(scene, point="best vertex", also=[x for step in scene.result.steps[:4] for x in step.simplex])
    panel, land = stage.panel, stage.land

    def outline(points: Matrix) -> Matrix:
        if stage.size > 2 and len(points) <= MOST_VERTICES:  # every edge
            return land.marked(points[np.column_stack(np.triu_indices(len(points), 1)).ravel()])
        return land.marked(np.vstack([points, points[:1]]))

    earlier = panel.layer("earlier simplices", EARLIER)
    look = SIMPLEX if stage.size == 2 else replace(SIMPLEX, shape="line", fill=0)
    simplex = panel.layer("simplex's shadow" if land.is_slice else "simplex", look)
    worst, mirror = panel.layer("worst", WORST, "ask"), panel.layer("through the centre of the rest", MIRROR)
    reflection = panel.layer("reflection", TRIED, "reflect")
    second = panel.layer("second try", replace(TRIED, hollow=False))
    for k, step in stage.detailed():
        before = outline(step.simplex)
        simplex.replace(before, scene.frame(k), origin=before)
        if (turn := step.turn) is None:
            continue
        ends = land.marked(np.array([turn.worst.x, turn.reflected.x]))
        worst.add(ends[0], *stage.during(k))
        mirror.add(ends, *stage.during(k, "reflect"), origin=ends[0])
        reflection.add(ends[1], *stage.during(k, "reflect"), origin=ends[0])
        if turn.second:
            second.add(land.marked(turn.second.x[None]), *stage.during(k, turn.kind), origin=ends[1])
        simplex.replace(outline(turn.after), scene.frame(k, turn.kind), origin=before)
        if stage.size == 2:
            earlier.add(before, scene.frame(k, turn.kind))
    stage.finish()
    log_chart(scene, "Size", ("of the simplex", BEST_CURVE, np.array([step.size for step in stage.steps])))
    value_chart(scene)
