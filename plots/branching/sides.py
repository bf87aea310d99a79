"""A box in many unknowns: each side as a bar within the unknown's whole range."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.search_tree import Fate
from solvers.methods.branching.parts.step import NodeStep
from solvers.problems import Optimization

WHOLE_SIDE = Style("box", "muted", width=1, opacity=0.5, named=False)
SIDE = Style("box", "model", width=1.5, fill=0.25, enter="fade", named=False)
CUT = Style("line", "next", width=3, enter="grow")
MOST_NAMED = 16
MOST_POINTS = 60_000


def draw_sides(scene: Scene) -> None:
    problem = scene.result.problem
    assert isinstance(problem, Optimization)
    steps: list[NodeStep] = scene.result.steps
    size, whole, places = problem.size, problem.bounds, np.arange(problem.size)
    is_alike = not np.ptp(whole.low) and not np.ptp(whole.high)
    low, high = (whole.low[0], whole.high[0]) if is_alike else (0.0, 1.0)
    pad, stride = (high - low) / 60, -(-size // MOST_NAMED)

    def at(x: Vector) -> Matrix:
        return np.column_stack([places, x if is_alike else (x - whole.low) / whole.widths])

    def bars(lows: Vector, highs: Vector) -> Matrix:
        return np.stack([at(lows) - (0.3, pad), at(highs) + np.array([0.3, pad])], axis=1)

    names = tuple("" if j % stride else name for j, name in enumerate(problem.variables))
    upright = Axis("value" if is_alike else "share of its first side", low - 8 * pad, high + 8 * pad)
    panel = scene.add(Panel("Box", "main", (Axis("unknown", -0.6, size - 0.4, names=names), upright)))
    firsts, sides = panel.layer("first box", WHOLE_SIDE), panel.layer("side of the box in hand", SIDE, line="take")
    cuts, dot = panel.layer("split here", CUT, line="split"), float(np.clip(200 / size, 4, 11))
    best = panel.layer("best so far", replace(style.BEST_POINT, size=dot + 1, enter="morph"), line="ask")
    lowest = panel.layer("relaxation's point", replace(style.HERE, size=dot, flagged=False), line="bound")
    for bar in bars(whole.low, whole.high):
        firsts.add(bar)
    most = MOST_POINTS // size
    for k, step in enumerate(steps):
        if any(trial.is_best for trial in step.trials):
            best.replace(at(step.x) + np.array([0.3, 0]), scene.frame(k, "ask"))
        if k >= most:
            continue
        sides.show_only({bar.tobytes(): bar for bar in bars(step.box.low, step.box.high)}, scene.frame(k))
        if step.fate is not Fate.INFEASIBLE:
            lowest.add(at(step.relaxed.x), scene.frame(k, "bound"), scene.after(k))
        if split := step.split:
            middle = at(np.full(size, (split.below + split.above) / 2))[split.unknown]
            cuts.add(middle + np.array([(-0.45, 0), (0.45, 0)]), scene.frame(k, "split"), scene.after(k), origin=middle)
    if len(steps) > most:
        sides.clear(scene.frame(most))
        panel.note = f"Boxes are drawn for the first {most:,} steps."
