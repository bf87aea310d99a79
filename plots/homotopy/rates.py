"""Beside a Newton method: how fast its residual falls, and how near each complementary pair is to its corner."""

from itertools import pairwise

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, log_chart
from plots.homotopy.marks import PATH
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.methods.homotopy.parts.newton.newton_step import NewtonStep
from solvers.problems.complementarity import Complementarity

MOST_PAIRS = 8  # that are named, and leave a trail


def draw_rates(scene: Scene, symbol: str) -> None:
    steps: list[NewtonStep] = scene.result.steps
    misfits = np.array([step.value for step in steps])
    curves = [(f"‖{symbol}‖", BEST_CURVE, misfits)]
    if steps and steps[0].epsilon:
        curves.insert(0, ("ε", Style("trail", "model", dash="dash"), np.array([step.epsilon for step in steps])))
    log_chart(scene, "Residual", *curves, tolerance=scene.result.tolerance)

    digits = -np.log10(np.maximum(misfits, 1e-17))
    before, after = (padded(*bulk(np.append(part, [0, 1]))) for part in (digits[:-1], digits))
    axes = Axis(f"digits, −log₁₀‖{symbol}‖, before a step", *before), Axis("and after it", *after)
    panel = scene.add(Panel("Rate", "chart", axes))
    ends = np.array([0, panel.axes[0].beyond[1]])
    panel.layer("no gain", style.THRESHOLD).add([(x, x) for x in panel.axes[0].beyond])
    panel.layer("doubled: quadratic", Style("line", "model", dash="dash")).add(np.column_stack([ends, 2 * ends]))
    dots = panel.layer("steps", Style("dots", "best", size=8))
    for k, pair in enumerate(pairwise(digits), start=1):
        dots.add(pair, scene.after(k) - 1)
    if scene.result.method.name != "newton":  # for these methods the rate is the point, so its tab comes first
        scene.panels[-2:] = reversed(scene.panels[-2:])


def draw_pairs(scene: Scene, problem: Complementarity) -> None:
    """Each (xᵢ, Fᵢ) must reach an L; or with a box, a Z, on which xᵢ is a fraction of its side."""
    steps: list[NewtonStep] = scene.result.steps
    widths = problem.box.widths if problem.box else np.ones(problem.size)
    points = [np.column_stack([(step.x - problem.bounds.low) / widths, problem.residual(step.x)]) for step in steps]
    pairs = np.reshape(points, (-1, problem.size, 2))
    (left, right), (bottom, top) = bulk(np.append(pairs[..., 0], [0, 1])), bulk(np.append(pairs[..., 1], [0, 1]))
    across = Axis("xᵢ, as a fraction of its side" if problem.box else "xᵢ", *padded(left, right, 0.15, 0.15))
    up = Axis("Fᵢ", *padded(bottom, top, 0.12, 0.12))
    panel = scene.add(Panel("Pairs", "beside", (across, up), leads=True))
    tail = [(1, 0), (1, up.beyond[0])] if problem.box else [(across.beyond[1], 0)]
    panel.layer("each pair must end here", style.FUNCTION).add([(0, up.beyond[1]), (0, 0), *tail])
    rounded = panel.layer("rounded: xᵢFᵢ = ε²/4", PATH)
    trails = panel.layer("earlier", Style("line", "ask", width=1, opacity=0.6))
    heads = panel.layer("pairs (xᵢ, Fᵢ)", style.HERE)
    x = np.geomspace(1e-4 * across.high, across.high, 60)
    for k, step in enumerate(steps):
        frame = scene.frame(k, "move")
        if step.epsilon and not problem.box:
            rounded.replace(np.column_stack([x, step.epsilon**2 / (4 * x)]), frame)
        until = scene.frame(k + 1, "move") if k + 1 < len(steps) else scene.after(k)
        for i, name in enumerate(problem.variables):
            heads.add(pairs[k, i], frame, until, label=name if i < MOST_PAIRS else "")
            if k and i < MOST_PAIRS:
                trails.add(pairs[k - 1 : k + 1, i], frame)
