"""A variational inequality on a convex set: the field −F, and the push of it that the projection undoes."""

from contextlib import suppress

import numpy as np

from plots import style
from plots.constraints import shade_constraints
from plots.homotopy.deformation import heights_around_zero, is_squarish, ticks
from plots.homotopy.marks import AXIS, level
from plots.program import Program
from plots.ranges import region_around
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.records import Halt
from solvers.formula import Function
from solvers.methods.homotopy.parts.newton.reformulation import OnConvexSet
from solvers.problems.complementarity import Complementarity

FIELD = Style("arrow", "muted", width=1, opacity=0.7, named=False, enter="appear")
ARROWS = 11  # along each axis


def convex_set_stage(scene: Scene, problem: Complementarity, phi: OnConvexSet) -> Panel:
    steps = scene.result.steps
    region = problem.box or region_around(
        np.array([problem.start, *(step.x for step in steps), *(step.iterate for step in steps)])
    )
    margins, focus = 0.1 * region.widths, steps[-1].x if steps else problem.start
    names = problem.variables[:2]
    axes = [
        Axis(name, region.low[i] - margins[i], region.high[i] + margins[i], unknown=i) for i, name in enumerate(names)
    ]

    def values(function: Function, *x: Matrix) -> Matrix:
        return function.values(*x, *focus[len(x) :])

    if problem.size == 1:
        graph = np.column_stack([ticks(axes[0], 81), np.full(81, np.nan)])
        for point in graph:
            with suppress(Halt):
                point[1] = phi.values(point[:1])[0]
        panel = scene.add(Panel("Graph", "main", (axes[0], heights_around_zero("", graph[:, 1]))))
        panel.layer("0", AXIS).add(level(axes[0]))
        panel.layer("Φ", style.FUNCTION).add(graph)
    else:
        title = "Map" if problem.size == 2 else "Map: a slice through the last point"
        panel = scene.add(Panel(title, "main", tuple(axes), true_angles=is_squarish(axes)))
        grid = np.stack(np.meshgrid(*(ticks(axis, ARROWS + 2)[1:-1] for axis in axes)), axis=-1).reshape(-1, 2)
        pushes = -np.column_stack([values(each, *grid.T) for each in problem.functions[:2]])
        pushes *= 0.045 / np.hypot(*(pushes / region.widths[:2]).T)[:, None]
        field = panel.layer("direction of −F", FIELD)
        for point, push in zip(grid, pushes, strict=True):
            field.add([point, point + push])
        _mark_push(scene, panel, problem, phi)
    shade_constraints(
        panel,
        problem.constraints,
        values,
        problem.size == 1,
        lambda each: Program.of(each, focus=focus) if problem.size > 1 else None,
    )
    return panel


def _mark_push(scene: Scene, panel: Panel, problem: Complementarity, phi: OnConvexSet) -> None:
    """x solves the problem just when the projection takes x − F(x) back to x."""
    push = panel.layer("−F", Style("arrow", "ask", width=2.5, named=True, enter="morph"))
    back = panel.layer("projection: at a solution it leads back to x", Style("line", "model", dash="dash", named=True))
    for k, step in enumerate(scene.result.steps):
        pushed, frame = step.x - problem.residual(step.x) / phi.unit, scene.frame(k, "move")
        push.replace([step.x[:2], pushed[:2]], frame)
        back.clear(frame)
        with suppress(Halt):
            back.add([pushed[:2], phi.project(pushed)[0][:2]], frame)
