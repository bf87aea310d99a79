"""The relaxation method: the inequalities shaded, and each step across the one that is farthest away."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from plots import style
from plots.charts.progress import BEST_CURVE, GUARANTEE, VALUE_CURVE, log_chart
from plots.constraints import shade_constraints
from plots.geometry import line_across
from plots.program import Program
from plots.ranges import padded, region_around
from plots.scene import Axis, Panel, Scene
from plots.style import MOVE, Style
from plots.subgradient.circles import CENTRE, Circles
from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Halt, Status
from solvers.formula import Function
from solvers.methods.subgradient.parts.guarantee import guaranteed_distances
from solvers.methods.subgradient.relaxation import RelaxationStep, distance_to
from solvers.numerics.feasible import FeasibleSet
from solvers.problems import Inequalities

TANGENT = Style("line", "ask", width=2.25, dash="dash", enter="grow")


def draw_relaxation(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, Inequalities)
    _draw_map(scene, problem, steps)
    _draw_charts(scene, problem, steps)


def _draw_map(scene: Scene, problem: Inequalities, steps: list[RelaxationStep]) -> None:
    """In one unknown the second axis is the step. In more than two, the map is a slice through the last point."""
    region = problem.box or region_around(np.array([problem.start, *(step.x for step in steps)]))
    focus, is_line = steps[-1].x if steps else problem.start, problem.size == 1
    axes = [
        Axis(name, *padded(region.low[i], region.high[i], 0.03, 0.03), unknown=i)
        for i, name in enumerate(problem.variables[:2])
    ]
    axes += [Axis("step", *padded(0, len(steps)), whole=True)] * is_line
    title = "Map" if problem.size <= 2 else "Slice through the last point"
    ratio = region.widths[0] / region.widths[1 - is_line]
    panel = scene.add(Panel(title, "main", tuple(axes), true_angles=not is_line and bool(1 / 4 <= ratio <= 4)))

    def values(function: Function, *coordinates: ArrayLike) -> Matrix:
        return function.values(*coordinates, *focus[len(coordinates) :])

    def program(function: Function) -> Program | None:
        return Program.of(function, range(min(problem.size, 2)), focus)

    def place(x: Vector, k: float) -> list[float]:
        return [x[0], k if is_line else x[1]]

    shade_constraints(panel, problem.constraints, values, on_line=is_line, program=program)
    panel.follow = not is_line
    if problem.box and not is_line:
        panel.layer("box", style.BOX).add([region.low[:2], region.high[:2]])
    if problem.size == 2 and panel.true_angles and (solution := _solution_near(scene, problem, focus)) is not None:
        panel.layer("a solution: not known to the method", CENTRE).add(solution)
        circles = Circles(panel, solution, "solution")
        for k, step in enumerate(steps):
            if step.landing is not None:
                circles.draw(step.x, step.landing, scene.frame(k), scene.frame(k, "move"), scene.after(k))
    tangent = panel.layer("the farthest inequality's tangent", TANGENT, line="choose")
    path, move = panel.layer("path", replace(style.PATH, named=False)), panel.layer("step", replace(MOVE, named=False))
    foot = panel.layer("projection p", replace(style.NEXT_POINT, hollow=True, size=10))
    point = panel.layer("x" if problem.size <= 2 else "shadow of x", style.HERE, line="ask")
    landing = panel.layer("next x", replace(style.NEXT_POINT, enter="morph"), line="move")
    window = replace(region, low=np.array([axis.low for axis in axes]), high=np.array([axis.high for axis in axes]))
    for k, step in enumerate(steps):
        path.add(place(step.x, k), scene.frame(k))
        point.replace(place(step.x, k), scene.frame(k))
        if step.cut is None or step.foot is None or step.landing is None:
            continue
        chosen, moved = ((scene.frame(k, line), scene.after(k)) for line in ("choose", "move"))
        slope = np.append(step.cut.slope, 0)[:2]
        tangent.add(line_across(window, np.array(place(focus, 0)), float(step.cut.at(focus)), slope), *chosen)
        foot.add(place(step.foot, k + 1 / step.factor), *chosen)
        move.add([place(step.x, k), place(step.landing, k + 1)], *moved)
        landing.add(place(step.landing, k + 1), *moved, origin=place(step.x, k))


def _solution_near(scene: Scene, problem: Inequalities, x: Vector) -> Vector | None:
    """None unless the constraints are proved convex, which the theorem needs."""
    feasible = FeasibleSet(problem)
    if scene.result.steps and scene.result.ending.status is not Status.INFEASIBLE and feasible.is_proved_convex():
        with suppress(Halt):
            return feasible.project(x)
    return None


def _draw_charts(scene: Scene, problem: Inequalities, steps: list[RelaxationStep]) -> None:
    distances = np.array([distance_to(step.cut) if step.cut else np.nan if step.count else 0.0 for step in steps])
    curves = [("to the farthest", VALUE_CURVE, distances), ("least so far", BEST_CURVE, np.fmin.accumulate(distances))]
    if steps and (solution := _solution_near(scene, problem, steps[0].x)) is not None:
        curves.insert(0, ("guarantee", GUARANTEE, guaranteed_distances(steps, solution)))
    log_chart(scene, "Distance", *curves)
    violations = np.array([step.value for step in steps])
    log_chart(scene, "Violation", ("largest violation", BEST_CURVE, violations), tolerance=scene.result.tolerance)
