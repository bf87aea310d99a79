"""How a direction is made: as the sum of −g and a memory of the last step."""

import math

import numpy as np

from plots.landscape import Landscape
from plots.scene import Axis, Panel, Scene
from plots.smooth.wolfe import leaves, searched
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.methods.smooth.conjugate_gradient import ConjugateDirection
from solvers.methods.smooth.parts.betas import RULES
from solvers.methods.smooth.parts.points import Point
from solvers.methods.smooth.parts.steps import Direction

STEEPEST = Style("arrow", "ask", width=2)
MEMORY = Style("arrow", "best", width=2, dash="dash")
DIRECTION = Style("arrow", "next", width=3)


class Arrows:
    """−g, what is added to it, and their sum d."""

    def __init__(self, scene: Scene, panel: Panel) -> None:
        rule = RULES.get(scene.result.settings.get("beta", ""))
        self.scene, self.is_close_view = scene, panel.slot == "beside"
        self.direction = panel.layer("d", DIRECTION, line="direction")
        self.steepest = panel.layer(scene.result.problem.voice["−g"], STEEPEST)
        self.memory = panel.layer("β·last step" if rule and rule.times_step else "β·last d", MEMORY)

    def add(self, k: int, direction: Direction, tail: Vector, steepest: Vector, d: Vector) -> None:
        chosen, gone = self.scene.after(k) - 2, leaves(self.scene, k) if self.is_close_view else self.scene.after(k)
        self.steepest.add([tail, tail + steepest], self.scene.frame(k), gone)
        self.direction.add([tail, tail + d], chosen, gone)
        if isinstance(direction, ConjugateDirection):
            self.memory.add([tail + steepest, tail + d], chosen, gone)


def _scaled(origin: Point, direction: Direction) -> tuple[Vector, Vector]:
    """−g and d, the longer of length 1. The parts of a sum share one scale; a model's d is in other units than g."""
    norm, length = origin.gradient_norm, math.hypot(*direction.d)
    if isinstance(direction, ConjugateDirection):
        norm = length = max(norm, length)
    return -origin.g / norm, direction.d / length


def mark_directions(land: Landscape, panel: Panel) -> None:
    """The arrows keep a legible size, however short the steps become."""
    arrows = Arrows(land.scene, panel)
    for k, direction, search in searched(land.scene):
        steepest, d = map(land.flat, _scaled(search.origin, direction))
        reach = 0.27 / max(*(math.hypot(*(arrow / land.window.widths)) for arrow in (steepest, d)), 1e-300)
        reach = min(reach, 0.5 * float(land.window.widths.max()))  # a shadow may be short
        arrows.add(k, direction, land.flat(search.origin.x), reach * steepest, reach * d)


def mark_directions_on_graph(land: Landscape, panel: Panel) -> None:
    arrows = panel.layer("d", DIRECTION, line="direction")
    for k, direction, (origin, *_) in searched(land.scene):
        tip = origin.x[0] + math.copysign(0.15 * land.window.widths[0], direction.d[0])
        arrows.add([(origin.x[0], origin.value), (tip, origin.value)], land.scene.after(k) - 2, land.scene.after(k))


def draw_sum(scene: Scene) -> None:
    """The triangle in its own plane, where its angles are true in any number of unknowns."""
    moves = searched(scene)
    if not any(isinstance(direction, ConjugateDirection) for _, direction, _ in moves):
        return
    steepest_name = scene.result.problem.voice["−g"]
    axes = (Axis(f"across {steepest_name}", -0.15, 1.1), Axis(f"along {steepest_name}", -0.1, 1.1))
    arrows = Arrows(scene, scene.add(Panel("Direction", "beside", axes, true_angles=True)))
    for k, direction, search in moves:
        steepest, d = _scaled(search.origin, direction)
        unit = -search.origin.g / search.origin.gradient_norm
        across = math.hypot(*(d - (d @ unit) * unit))
        arrows.add(k, direction, np.zeros(2), np.array([0, steepest @ unit]), np.array([across, d @ unit]))
