"""The underestimator of the box in hand, under the surface."""

import numpy as np

from plots import style
from plots.branching.relaxations import note_what_is_left_out, room_below, underestimator_name
from plots.geometry import corners
from plots.landscape import Landscape
from plots.style import Style
from solvers.common.search_tree import Fate
from solvers.methods.branching.parts.alpha_bb import Bowls
from solvers.methods.branching.parts.step import NodeStep

BOWL = Style("area", "model", width=0, fill=1)
RIM = Style("line", "ask", width=2, named=False, enter="fade")
LEVEL = Style("area", "best", width=2, fill=0.25, enter="morph")
MOST_SOLID = 40  # steps


def draw_solid(land: Landscape) -> None:
    scene, panel = land.scene, land.surface(1.3 * room_below(land))
    steps: list[NodeStep] = scene.result.steps
    bowls = panel.layer(underestimator_name(scene), BOWL, line="bound")
    rims, level = panel.layer("box in hand", RIM, line="take"), panel.layer("best value", LEVEL)
    lowest = panel.layer(f"its {land.problem.voice['lowest']} point: the bound", style.NEW_POINT)
    best = panel.layer("best so far", style.BEST_POINT, line="ask")
    for k, step in enumerate(steps):
        frame, until, under = scene.frame(k, "bound"), scene.after(k), step.relaxed.underestimator
        if any(trial.is_best for trial in step.trials):
            level.replace(np.column_stack([corners(land.window), np.full(4, step.value)]), scene.frame(k, "ask"))
            best.replace((*step.x, step.value), scene.frame(k, "ask"))
        if k >= MOST_SOLID or under is None or step.fate is Fate.INFEASIBLE:
            continue
        count = 13 if isinstance(under, Bowls) else 7  # each height of a polyhedron is a linear program
        grid = np.stack(np.meshgrid(*np.linspace(step.box.low, step.box.high, count).T), axis=-1)
        mesh = np.dstack([grid, under.heights(grid.reshape(-1, 2)).reshape(count, count)])
        ring = [mesh[:-1, :-1], mesh[:-1, 1:], mesh[1:, 1:], mesh[1:, :-1]]
        bowls.add(np.stack([*ring, np.full_like(ring[0], np.nan)], axis=2).reshape(-1, 3), frame, until)
        rim = np.vstack([mesh[0], mesh[:, -1], mesh[-1, ::-1], mesh[::-1, 0]])
        on_f = np.column_stack([rim[:, :2], land.problem.objective.values(*rim[:, :2].T)])
        rims.add(on_f, scene.frame(k), until)
        if step.relaxed.blame is not None:
            lowest.add((*step.relaxed.x, step.relaxed.bound), frame, until)
    note_what_is_left_out(scene, panel, MOST_SOLID)
