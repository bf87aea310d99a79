"""Mirror descent: in three unknowns the simplex is a triangle, and the entropy's balls flatten against its sides."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import rel_entr

from plots import style
from plots.charts.errors import promise_chart
from plots.charts.progress import mark_points, value_chart
from plots.ranges import contour_levels
from plots.scene import Axis, Field, Panel, Scene
from plots.stage import LANDING, PATH, Stage
from plots.style import Style
from plots.subgradient.steps import draw_steps
from solvers.common.arrays import Matrix, Vector
from solvers.compare.reference import solved_apart
from solvers.methods.subgradient.mirror_descent import MirrorStep
from solvers.methods.subgradient.parts.guarantee import guaranteed_by_entropy

CORNERS = np.array([[0, 0], [1, 0], [0.5, 0.75**0.5]])
TO_WEIGHTS = np.linalg.inv(np.column_stack([CORNERS, np.ones(3)]))
SIDES = Style("line", "ink", width=1.5, named=False)
NAMES = Style("dots", "ink", size=5, named=False)
BALL = Style("area", "next", width=2, fill=0.14, enter="grow", named=True)
LEVEL = Style("line", "ask", width=2, dash="dash", enter="grow", named=False)
MOST_BALLS = 80


def draw_mirror(scene: Scene) -> None:
    result = scene.result
    if not (result.steps and isinstance(result.steps[0], MirrorStep)):
        return draw_steps(scene)
    stage = Stage(scene)
    _mark_moves(stage, stage.panel, stage.land.flat)
    stage.finish()
    if stage.size == 3:
        _draw_triangle(stage)
    if len(result.steps) > 1 and result.ending.claims_stand:
        apart = solved_apart(result.experiment, result.problem, "as convex")
        promise_chart(scene, apart, stage.promise("", everywhere=False), lambda _: guaranteed_by_entropy(result.steps))
    value_chart(scene)
    return None


def _mark_moves(stage: Stage, panel: Panel, place: Callable[[Vector], Vector]) -> None:
    arrow, landing = panel.layer("step", replace(style.MOVE, named=False)), panel.layer("next x", LANDING, "move")
    for k, step in stage.detailed():
        if step.move:
            arrow.add([place(step.x), place(step.move.landing)], *stage.during(k, "move"))
            landing.add(place(step.move.landing), *stage.during(k, "move"), origin=place(step.x))


def _draw_triangle(stage: Stage) -> None:
    scene, problem, total = stage.scene, stage.problem, stage.steps[0].x.sum()
    across, up = np.linspace(0, 1, 121), np.linspace(0, CORNERS[2, 1], 105)
    weights = np.stack([*np.meshgrid(across, up), np.ones((len(up), len(across)))], axis=-1) @ TO_WEIGHTS
    heights = problem.sense * problem.objective.values(*np.moveaxis(total * weights, -1, 0))
    heights[weights.min(axis=-1) < -0.004] = np.nan
    field = Field(across, up, heights, contour_levels(heights, problem.sense))
    axes = Axis("", -0.12, 1.12), Axis("", -0.08, 0.95)
    panel = Panel("Simplex", "main", axes, field, true_angles=True, bare=True, leads=True)
    scene.panels.insert(0, panel)
    panel.layer("the simplex", SIDES).add(CORNERS[[0, 1, 2, 0]])
    corners = panel.layer("its corners", NAMES)
    for corner, name in zip(CORNERS, problem.variables, strict=True):
        corners.add(corner, label=f"all {name}")
    ball, level = (
        panel.layer("entropy's ball: as near as the next x", BALL, "length"),
        panel.layer("g's level line", LEVEL),
    )
    for k, step in enumerate(stage.steps[:MOST_BALLS]):
        if step.move and step.x.min() > 0:
            x, y = step.x / total, step.move.landing / total
            ball.add(_ball(x, rel_entr(y, x).sum()) @ CORNERS, *stage.during(k, "length"), origin=x @ CORNERS)
            slope = (TO_WEIGHTS @ step.slope)[:2]
            along = 0.18 * np.array([-slope[1], slope[0]]) / np.linalg.norm(slope)
            level.add([y @ CORNERS - along, y @ CORNERS + along], *stage.during(k, "move"), origin=y @ CORNERS)
    _mark_moves(stage, panel, lambda x: x / total @ CORNERS)
    path = panel.layer("path", PATH)
    for k, step in enumerate(stage.steps):
        path.add(step.x / total @ CORNERS, scene.frame(k))
    mark_points(scene, panel, lambda step: step.x / total @ CORNERS, earlier=False)


def _ball(x: Vector, radius: float) -> Matrix:
    """The z of the simplex with Σ zᵢ log(zᵢ/xᵢ) ≤ radius, by bisection along rays from x."""
    angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    rays = np.column_stack([np.cos(angles), np.sin(angles)]) @ TO_WEIGHTS[:2] * np.sqrt(x)
    rays -= rays.sum(axis=1, keepdims=True) * x
    low, high = np.zeros(len(rays)), np.where(rays < 0, -x / rays, np.inf).min(axis=1)
    for _ in range(16):
        middle = (low + high) / 2
        is_inside = rel_entr(x + middle[:, None] * rays, x).sum(axis=1) <= radius
        low, high = np.where(is_inside, middle, low), np.where(is_inside, high, middle)
    return x + low[:, None] * rays
