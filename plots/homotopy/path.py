"""A homotopy's path in (x, t), with the easy problem turning into the hard one."""

from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, plot_by_step, step_axis
from plots.homotopy.blend import Blend
from plots.homotopy.deformation import Deformation, is_squarish, moving_graph, moving_zero_curves
from plots.homotopy.labels import root_labels
from plots.homotopy.marks import (
    AFTER_CORRECTION,
    ALL_SOLUTIONS,
    MOST_TABS,
    Place,
    columns,
    level,
    mark_head,
    mark_tracker,
    mark_trail,
    mark_trouble,
)
from plots.many.quantities import quantities
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.box import Box
from solvers.common.records import Status
from solvers.methods.homotopy.parts.continuation.path_step import PathStep
from solvers.problems import Equations

DETERMINANT = Style("trail", "model", size=8)
END_OF_TIME = replace(style.THRESHOLD, named=True)
LINK = Style("line", "ask", width=1, dash="dot", delay=AFTER_CORRECTION, named=False)
EVERY_ROOT = "the roots for every t: the method sees only its own points"


def draw_homotopy(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, Equations)
    view, blend = _view(scene), Blend(problem, scene.result.method.name == "newton-homotopy")
    t_axis = Axis("t" if "t" not in problem.variables else "t of the homotopy", view.low[-1], view.high[-1])
    axes = [Axis(name, view.low[i], view.high[i], unknown=i) for i, name in enumerate(problem.variables)]
    # Each unknown runs the way that it does in the picture of the equations.
    orders = [(-1, i) if (i, problem.size) == (1, 2) else (i, -1) for i in range(min(problem.size, MOST_TABS))]
    solutions, paths = blend.solutions(axes, t_axis), []
    if problem.size > MOST_TABS and steps:
        orders, points = [], np.array([np.append(step.x, step.t) for step in steps])
        for quantity in quantities(problem, points):
            panel = scene.add(Panel(f"Path of {quantity.axis.title}", "main", (t_axis, quantity.axis)))
            mark_tracker(scene, panel, quantity.against_t)
            mark_trouble(scene, panel, quantity.against_t)
            _mark_root(scene, panel, quantity.against_t)
    for order in [*orders, *[(0, 1, 2)] * (problem.size == 2)]:
        title = "In space" if len(order) == 3 else f"Path of {axes[max(order)].title}"
        panel = scene.add(Panel(title, "main", tuple([*axes, t_axis][i] for i in order)))
        if len(order) == 2:
            for name, t in ("t = 0, the easy problem", 0), ("t = 1, the hard problem", 1):
                ends = level(axes[max(order)], t)
                panel.layer(name, END_OF_TIME).add(ends if order[1] == -1 else ends[:, ::-1])
        if solutions is not None:
            exact = blend.in_time() if problem.size == 1 else None
            panel.layer(EVERY_ROOT, ALL_SOLUTIONS).add(columns(*order)(solutions), zeros=exact)
        mark_tracker(scene, panel, columns(*order))
        mark_trouble(scene, panel, columns(*order))
        _mark_root(scene, panel, columns(*order))
        paths.append(panel)
    if equations := draw_beside(scene, axes, blend.deformation([step.t for step in steps])):
        equations.slot = "main"
        for panel in paths:
            panel.slot = "beside"
        if problem.size == 1:
            equations.stacked = paths[0].stacked = True
            equations.axes = (axes[0], replace(equations.axes[1], title="H"))
            _mark_root(scene, equations, lambda y: (y[0], 0))
            _mark_link(scene, equations, paths[0])
        else:
            assert solutions is not None
            equations.layer(EVERY_ROOT, ALL_SOLUTIONS).add(solutions[:, :2])
            _mark_root(scene, equations, columns(0, 1))
    _charts(scene)


def draw_beside(
    scene: Scene, axes: list[Axis], deformation: Deformation, line: str = "correct", sideways: bool = False
) -> Panel | None:
    """The equations as they stand at each step, if they can be drawn."""
    is_solved = line == "correct"  # an integrated point drifts off the root
    if len(axes) == 1 and deformation.times:
        panel = moving_graph(scene, axes[0], deformation, sideways=sideways)
        mark_head(
            scene, panel, lambda y: (0, y[0]) if sideways else (y[0], 0), line, "its root" if is_solved else "now"
        )
    elif len(axes) == 2:
        panel = scene.add(Panel("Zero curves", "beside", tuple(axes), true_angles=is_squarish(axes)))
        panel.fills = deformation.program(0.0) is not None
        moving_zero_curves(scene, panel, deformation)
        if line == "correct":
            mark_trail(scene, panel, columns(0, 1))
        mark_head(scene, panel, columns(0, 1), line, "their crossing" if is_solved else "now")
    else:
        return None
    return panel


def _mark_root(scene: Scene, panel: Panel, place: Place) -> None:
    if scene.result.ending.status is Status.CONVERGED:
        last = scene.result.steps[-1]
        root = panel.layer("root", style.BEST_POINT)
        root.add(place(np.append(last.x, last.t)), scene.last_frame, label=root_labels(scene)(last.x))


def _mark_link(scene: Scene, graph: Panel, path: Panel) -> None:
    """A plumb line from the graph's root down to the same x on the path."""
    upper, lower = (panel.layer("the same x in both pictures", LINK) for panel in (graph, path))
    for k, step in enumerate(scene.result.steps):
        frame, x = scene.frame(k, "correct"), step.x[0]
        upper.replace([(x, 0), (x, graph.axes[1].beyond[0])], frame)
        lower.replace([(x, step.t), (x, path.axes[1].beyond[1])], frame)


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
    # In many unknowns it spans so many powers of ten that most of it would seem to be 0.
    is_clipped = scene.result.problem.size > 6 or any(abs(d) > 1e147 or 0 < abs(d) < 1e-147 for d in determinants)
    determinants = np.sign(determinants).tolist() if is_clipped else determinants
    low, high = bulk(determinants[:in_view])
    panel = scene.add(Panel("Determinant", "chart", (step_axis(scene), Axis("", *padded(min(low, 0), max(high, 0))))))
    panel.layer("0: singular", style.THRESHOLD).add(level(panel.axes[0]))
    layer, steps = panel.layer("sign of " * is_clipped + "det of the Jacobian", DETERMINANT), scene.result.steps
    for k, determinant in enumerate(determinants):
        gap = [(k, np.nan)] if k and steps[k].branch != steps[k - 1].branch else []
        layer.add([*gap, (k, determinant)], scene.after(k) - 1)
