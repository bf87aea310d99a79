"""A homotopy's path in (t, x), beside the easy problem turning into the hard one."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from plots import style
from plots.homotopy.deformation import Deformation, is_squarish, moving_graph, moving_zero_curves
from plots.homotopy.labels import root_labels
from plots.homotopy.marks import MOST_TABS, columns, level, mark_head, mark_tracker, mark_trail, mark_trouble, upright
from plots.program import Program
from plots.progress import BEST_CURVE, plot_by_step, step_axis
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.box import Box
from solvers.common.records import Status
from solvers.methods.homotopy.parts.continuation.path_step import PathStep
from solvers.methods.homotopy.parts.units import slope_units
from solvers.problems import Equations

DETERMINANT = Style("trail", "model", size=8)


def draw_homotopy(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    view = _view(scene)
    t_axis = Axis("t" if "t" not in problem.variables else "t of the homotopy", view.low[-1], view.high[-1])
    axes = [Axis(name, view.low[i], view.high[i], unknown=i) for i, name in enumerate(problem.variables)]
    views = [(f"Path of {axis.title}", (t_axis, axis), columns(-1, i)) for i, axis in enumerate(axes[:MOST_TABS])]
    for title, shown, place in [*views, *[("In space", (*axes, t_axis), columns(0, 1, 2))] * (problem.size == 2)]:
        panel = scene.add(Panel(title, "main", shown))
        if len(shown) == 2:
            panel.layer("t = 0, easy; t = 1, hard", style.THRESHOLD).add(upright(shown[1], 0, 1))
        mark_tracker(scene, panel, place)
        mark_trouble(scene, panel, place)
        if scene.result.ending.status is Status.CONVERGED:
            panel.layer("root", style.BEST_POINT).add(
                place(np.append(steps[-1].x, steps[-1].t)), scene.last_frame, label=root_labels(scene)(steps[-1].x)
            )
    draw_beside(scene, axes, _deformation(scene))
    _charts(scene)


def draw_beside(scene: Scene, axes: list[Axis], deformation: Deformation, line: str = "correct") -> None:
    if len(axes) == 1 and deformation.times:
        mark_head(scene, moving_graph(scene, axes[0], deformation), lambda y: (y[0], 0), line)
    elif len(axes) == 2:
        panel = scene.add(Panel("Zero curves", "beside", tuple(axes), true_angles=is_squarish(axes)))
        panel.fills = deformation.program(0.0) is not None
        moving_zero_curves(scene, panel, deformation)
        if line == "correct":
            mark_trail(scene, panel, columns(0, 1))
        mark_head(scene, panel, columns(0, 1), line)


def _deformation(scene: Scene) -> Deformation:
    problem = scene.result.problem
    assert isinstance(problem, Equations)
    is_newton, at_start = scene.result.method.name == "newton-homotopy", problem.residual(problem.start)

    def on_grid(*x: Matrix) -> Callable[[float], list[Matrix]]:
        units = np.ones(problem.size) if is_newton else slope_units(problem)
        hard = [function.values(*x) / unit for function, unit in zip(problem.functions, units, strict=True)]
        easy = [f - at_start[i] if is_newton else x[i] - problem.start[i] for i, f in enumerate(hard)]
        return lambda t: [t * f + (1 - t) * g for f, g in zip(hard, easy, strict=True)]

    def program(t: float, i: int, hard: Program) -> Program:
        if is_newton:
            return hard.plus(-(1 - t) * at_start[i])
        return hard.times(t).plus(Program.input(i).plus(-problem.start[i]).times(1 - t))

    goals = [Program.of(function) for function in problem.functions] if problem.size <= 2 else []
    name = "H = F − (1 − t)·F(c)" if is_newton else "H = t·F + (1 − t)(x − c)"
    deformation = Deformation(on_grid, [step.t for step in scene.result.steps], "correct", name, ("at t = 1", 1.0))
    deformation = replace(deformation, programs=lambda t: [f and program(t, i, f) for i, f in enumerate(goals)])
    return replace(deformation, goal=("F", 1.0)) if problem.size == 1 else deformation


def _view(scene: Scene) -> Box:
    """In (x, t): the box if there is one, else the path; and of a path that escapes, only its beginning."""
    problem, steps, status = scene.result.problem, scene.result.steps, scene.result.ending.status
    kept = [step for step in steps if step.branch == steps[-1].branch or status is not Status.CONVERGED]
    points = np.array([[*problem.start, 0.0], *([*step.x, step.t] for step in kept)])
    if problem.box:
        points = points[[k == 0 or problem.box.holds(y[:-1]) for k, y in enumerate(points)]]
    if status is not Status.CONVERGED:
        turns = [special.point.t for step in steps for special in step.specials][:6]
        low, high = min([0, *turns]), max([1, *turns])
        points = points[abs(points[:, -1] - (low + high) / 2) <= 1.5 * (high - low)]
        distances = abs(points[:, :-1] - problem.start).max(axis=1)
        if status is Status.DIVERGED:
            points = points[distances <= 4 * distances[:16].max()]
    sides = [padded(side.min(), side.max(), 0.25, 0.25) for side in points.T[:-1]]
    if problem.box:
        sides = list(zip(problem.box.low, problem.box.high, strict=True))
    return Box(*np.array([*sides, padded(min(0, points[:, -1].min()), max(1, points[:, -1].max()), 0.1, 0.1)]).T)


def _charts(scene: Scene) -> None:
    steps: list[PathStep] = scene.result.steps
    has_arrived = scene.result.ending.status is Status.CONVERGED
    misfits = np.array([step.value for step in steps])
    size = padded(0, bulk(misfits)[1] if has_arrived else bulk(3 * misfits[:1])[1])
    residual = scene.add(Panel("Residual", "chart", (step_axis(scene), Axis("", *size))))
    plot_by_step(scene, residual.layer("‖F‖", BEST_CURVE), misfits)
    last_turn = max((k for k, step in enumerate(steps) if step.specials), default=0)
    determinants = [step.point.determinant if step.point else np.nan for step in steps]
    determinant_chart(scene, determinants, len(steps) if has_arrived else last_turn + 10)


def determinant_chart(scene: Scene, determinants: list[float], in_view: int | None = None) -> None:
    low, high = bulk(determinants[:in_view])
    panel = scene.add(Panel("Determinant", "chart", (step_axis(scene), Axis("", *padded(min(low, 0), max(high, 0))))))
    panel.layer("0: singular", style.THRESHOLD).add(level(panel.axes[0]))
    layer, steps = panel.layer("det of the Jacobian", DETERMINANT), scene.result.steps
    for k, determinant in enumerate(determinants):
        gap = [(k, np.nan)] if k and steps[k].branch != steps[k - 1].branch else []
        layer.add([*gap, (k, determinant)], scene.after(k) - 1)
