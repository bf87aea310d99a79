"""The bifurcation diagram as it grows, beside the equations at the constant's present value."""

from collections.abc import Callable

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, log_chart
from plots.geometry import zero_curves
from plots.homotopy.deformation import Deformation, ticks
from plots.homotopy.marks import (
    ALL_SOLUTIONS,
    EARLIER,
    MOST_TABS,
    PATH,
    TANGENT,
    Place,
    columns,
    level,
    mark_head,
    mark_specials,
    mark_tracker,
    mark_trouble,
)
from plots.homotopy.path import determinant_chart, draw_beside
from plots.homotopy.stability import draw_eigenvalues, draw_flow, growth_chart
from plots.many.quantities import quantities
from plots.program import Program
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.common.records import Status
from solvers.methods.homotopy.parts.parametric.integration import SensitivityStep
from solvers.problems.experiment import has_python_function
from solvers.problems.varied import Sweep, VariedEquations

NO_MAPS = "No map is drawn beside this: it would call your function on a new grid at every step."
RATES = (PATH, Style("line", "best", dash="dash"), Style("line", "next", dash="dot"), Style("line", "ink", width=1))


def sweep_axis(sweep: Sweep) -> Axis:
    return Axis(sweep.name, *padded(sweep.low, sweep.high, 0.04, 0.04))


def solution_axes(scene: Scene, points: Matrix) -> list[Axis]:
    """The box, or else the points; but not the far end of a branch that escapes."""
    problem = scene.result.problem
    if problem.box:
        sides = [padded(low, high, 0.03, 0.03) for low, high in zip(problem.box.low, problem.box.high, strict=True)]
    else:
        if scene.result.ending.status is Status.DIVERGED:
            distances = abs(points - points[0]).max(axis=1)
            points = points[distances <= 8 * max(distances[:12].max(), abs(points[0]).max())]
        sides = [padded(side.min(), side.max(), 0.12, 0.12) for side in points.T]
    return [Axis(name, *side, unknown=i) for i, (name, side) in enumerate(zip(problem.variables, sides, strict=True))]


def path_points(scene: Scene) -> Matrix:
    """Points (x, t) that set a quantity's range. Of a branch that escapes, the first part."""
    problem, steps = scene.result.problem, scene.result.steps
    points = np.array([np.append(step.x, step.t) for step in steps] or [np.append(problem.start, 0)])
    if scene.result.ending.status is not Status.DIVERGED:
        return points
    distances = abs(points - points[0]).max(axis=1)
    return points[distances <= 8 * max(distances[:12].max(), abs(points[0]).max())]


def draw_diagram(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, VariedEquations)
    is_integrated = scene.result.method.name == "davidenko"
    t_axis = sweep_axis(problem.sweep)
    axes = solution_axes(scene, np.array([step.x for step in steps] or [problem.start]))
    titles = ["Diagram"] if problem.size == 1 else [f"Diagram of {axis.title}" for axis in axes[:MOST_TABS]]
    views = [(title, (t_axis, axes[i]), columns(-1, i)) for i, title in enumerate(titles)]
    whole = quantities(problem, path_points(scene), MOST_TABS if problem.quantity else 2)
    taken = [f"Diagram of {each.axis.title}" for each in whole]
    own = [view for view in views if view[0] not in taken and problem.size <= MOST_TABS]
    views = [*((title, (t_axis, each.axis), each.against_t) for title, each in zip(taken, whole, strict=True)), *own]
    for title, shown, place in [*views, *[("In space", (*axes, t_axis), columns(0, 1, 2))] * (problem.size == 2)]:
        panel = scene.add(Panel(title, "main", shown))
        if problem.size == 1 and shown[1].unknown is not None:
            t, x = ticks(t_axis, 201), ticks(axes[0], 201)
            curves = zero_curves(t, x, problem.functions[0].values(x[:, None], t))
            panel.layer("all solutions", ALL_SOLUTIONS).add(curves, zeros=Program.of(problem.functions[0], (1, 0)))
        if is_integrated:
            _mark_integration(scene, panel, place, problem.sweep)
        else:
            mark_tracker(scene, panel, place, problem.sweep.name, by_sign=True)
        mark_trouble(scene, panel, place, problem.sweep.begin)

    def on_grid(*x: Matrix) -> Callable[[float], list[Matrix]]:
        return lambda t: [function.values(*x, t) for function in problem.functions]

    def programs(t: float) -> list[Program | None]:
        return [Program.of(function, range(len(axes)), [t] * (len(axes) + 1)) for function in problem.functions]

    if scene.result.settings.get("stability"):
        draw_eigenvalues(scene)
        if problem.size == 2 and not has_python_function(scene.result.experiment):  # orbits take thousands of calls
            draw_flow(scene, problem, axes)
        growth_chart(scene)
    line = "integrate" if is_integrated else "correct"
    if problem.size == 2 and has_python_function(scene.result.experiment):
        scene.panels[0].note = NO_MAPS
        axes = []
    draw_beside(
        scene,
        axes,
        Deformation(on_grid, [step.t for step in steps], line, f"F at this {t_axis.title}", programs=programs),
        line,
        sideways=True,
    )
    if is_integrated:
        log_chart(scene, "Drift", ("‖F‖", BEST_CURVE, np.array([step.value for step in steps])))
        _sensitivity_chart(scene, t_axis)
    determinant_chart(scene, [step.determinant if is_integrated else step.point.determinant for step in steps])


def _mark_integration(scene: Scene, panel: Panel, place: Place, sweep: Sweep) -> None:
    steps: list[SensitivityStep] = scene.result.steps
    path, earlier = panel.layer("integrated", PATH), panel.layer("points", EARLIER)
    slope = panel.layer("sensitivity x′", TANGENT, line="rate")
    mark_specials(scene, panel, place, sweep.name, "rate")
    spans = np.array([axis.high - axis.low for axis in panel.axes])
    for k, step in enumerate(steps):
        y = np.append(step.x, step.t)
        heading = np.append(step.rate, 1.0) * np.sign(sweep.ends[step.branch] - sweep.begin)
        path.add(place(step.trail), scene.frame(k))
        earlier.add(place(y), scene.frame(k))
        nudge = 1e-6 * sweep.width
        speed = np.linalg.norm((np.array(place(y + nudge * heading)) - place(y)) / spans) / nudge
        tip = y + 0.16 * heading / speed
        slope.replace(place(np.array([y, tip])), scene.frame(k, "rate"))
    mark_head(scene, panel, place, "integrate")


def _sensitivity_chart(scene: Scene, t_axis: Axis) -> None:
    steps: list[SensitivityStep] = scene.result.steps
    rates = np.array([step.rate[: len(RATES)] for step in steps if step.special is None])
    evenly = np.array(
        [abs(step.t - step.trail[0, -1]) if len(step.trail) else np.inf for step in steps if not step.special]
    )
    low, high = bulk(rates[evenly > 1e-3 * (t_axis.high - t_axis.low)])
    panel = scene.add(Panel("Sensitivity", "chart", (t_axis, Axis("", *padded(min(low, 0), max(high, 0))))))
    panel.layer("0", style.THRESHOLD).add(level(t_axis))
    for i, (name, look) in enumerate(zip(scene.result.problem.variables, RATES, strict=False)):
        layer = panel.layer(f"d{name}/d{t_axis.title}", look)
        for k, step in enumerate(steps):
            if len(step.trail):
                layer.add([(each.t, each.rate[i]) for each in steps[k - 1 : k + 1]], scene.frame(k, "rate"))
