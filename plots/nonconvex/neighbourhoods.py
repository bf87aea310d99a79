"""How each method looks around, drawn on the map or the graph: its ball, probes, cube or model."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

import numpy as np

from plots.geometry import joined, zero_curves
from plots.landscape import Landscape
from plots.scene import Panel
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.explorer.polygons import ring
from solvers.methods.nonconvex.minimax_newton import NewtonStep
from solvers.methods.nonconvex.parts.quadratic_models import model_values, trust_region
from solvers.methods.nonconvex.parts.quadrature import rule

PROBES = Style("dots", "ask", size=5.5)
FAILED_PROBES = Style("dots", "muted", size=6, hollow=True)
PROBE_LINE = Style("line", "ask", width=1.5)
AROUND = Style("area", "ask", width=1.25, fill=0.1)
MODEL = Style("line", "model", width=2)
MODEL_CONTOURS = Style("line", "model", width=1.1, opacity=0.75)
PROPOSAL = Style("dots", "next", symbol="square", size=9, hollow=True)
TRUST_REGION = Style("box", "model", width=1.25, dash="dot")
CIRCLE = ring(40)
SQUARE = np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])
MOST_MODELS = 60
SEEN = 1e-5  # of the window: anything smaller is not drawn, as no zoom would show it


def place(land: Landscape, points: Matrix) -> Matrix:
    """Points in all the unknowns, on the map or on the graph."""
    if len(land.along) == 2:
        return land.flat(points)
    return np.column_stack([points[:, 0], land.values(land.problem.objective, points[:, 0])])


def _mark_around(land: Landscape, panel: Panel, name: str, shape: Matrix, line: str = "", look: Style = AROUND) -> None:
    layer, scene = panel.layer(name, look, line), land.scene
    for k, step in enumerate(scene.result.steps):
        if len(land.along) == 1:
            bottom, top = panel.axes[1].beyond
            outline = SQUARE * [step.radius, (top - bottom) / 2] + [step.x[0], (top + bottom) / 2]
        else:
            reach = np.ones_like(step.x) * step.units * step.radius
            radii = np.linalg.norm(land.plane.basis.T * reach, axis=1) if land.plane else land.flat(reach)
            outline = land.flat(step.x) + radii * (shape if _is_seen(land, 0.1 * radii) else shape[:1])
        layer.add(outline, scene.frame(k), scene.after(k))


def _is_seen(land: Landscape, lengths: Vector) -> bool:
    return bool((lengths > SEEN * land.window.widths).any())


def _mark_probes(land: Landscape, panel: Panel, name: str) -> None:
    layer, scene = panel.layer(name, PROBES, line="ask"), land.scene
    for k, step in enumerate(scene.result.steps):
        layer.add(place(land, step.probes[:50]), scene.frame(k), scene.after(k))


def _sampling(land: Landscape, panel: Panel) -> None:
    _mark_around(land, panel, "within ε", CIRCLE)
    _mark_probes(land, panel, "samples")


def _stochastic(land: Landscape, panel: Panel) -> None:
    _mark_around(land, panel, "cube", SQUARE, look=replace(AROUND, framed=True))  # it outgrows the steps
    _mark_probes(land, panel, "random points")


def _probing(land: Landscape, panel: Panel) -> None:
    scene = land.scene
    _mark_around(land, panel, "within λ", CIRCLE)
    failed, line = panel.layer("earlier probes", FAILED_PROBES), panel.layer("probe", PROBE_LINE, line="ask")
    differences = panel.layer("values for Γ", PROBES, line="gather")
    for k, step in enumerate(scene.result.steps):
        points = place(land, np.vstack([step.x, step.probes[:10]]))
        line.add(points[:2], scene.frame(k), scene.after(k))
        if not step.move:
            differences.add(points[1:], scene.frame(k, "gather"), scene.after(k))
    ends = [k for k, step in enumerate(scene.result.steps) if step.move or step.shrinks] + [len(scene.result.steps) - 1]
    for first, last in zip([-1, *ends], ends, strict=False):
        for k in range(first + 1, last):
            failed.add(place(land, scene.result.steps[k].probes[:1]), scene.after(k), scene.after(last))


def _smoothing(land: Landscape, panel: Panel) -> None:
    scene = land.scene
    mean = panel.layer("f_ε", MODEL if len(land.along) == 1 else MODEL_CONTOURS)
    _mark_around(land, panel, "cube", SQUARE, line="ask")
    nodes = panel.layer("points on its faces", Style("dots", "ask", size=4))
    units = np.ones(land.problem.size) * (scene.result.steps[0].units if scene.result.steps else 1)
    coarse = 0.004 * float(
        (land.window.widths / land.flat(units)).min()
    )  # a smaller cube changes nothing that can be seen
    for radius, stage in groupby(enumerate(scene.result.steps), lambda each: max(each[1].radius, coarse)):
        mean.replace(_mean_curves(land, panel, radius * units), scene.frame(next(stage)[0]))
    for k, step in enumerate(scene.result.steps):
        if step.radius > coarse / 10:
            on_faces = np.vstack([step.nodes.on_faces(i) for i in land.along])
            nodes.add(place(land, step.x + step.radius * units * on_faces[:256]), scene.frame(k), scene.after(k))


def grid_of(land: Landscape, count: int) -> tuple[Matrix, Matrix]:
    """Even ticks along each axis, and the points that they make."""
    ticks = np.linspace(land.window.low, land.window.high, count, axis=1)
    return ticks, land.placed(np.stack(np.meshgrid(*ticks), axis=-1).reshape(-1, len(ticks)))


def _mean_curves(land: Landscape, panel: Panel, radius: Vector) -> Matrix:
    """The graph of f_ε, or its contours at every other level of f's."""
    problem, is_graph = land.problem, panel.backdrop is None
    is_costly = "max_over" in problem.objective.kinds
    offsets = radius * rule(problem.size, 0 if is_costly else 3 if is_graph else 2).inside
    ticks, grid = grid_of(land, 400 if is_graph else 21 if is_costly else 56)
    points = grid[:, None] + offsets
    means = problem.objective.values(*(problem.box.project(points) if problem.box else points).T).mean(axis=0)
    if panel.backdrop is None:
        return np.column_stack([ticks[0], means])
    heights = problem.sense * means.reshape(len(ticks[1]), -1)
    return joined([zero_curves(ticks[0], ticks[1], heights - level) for level in panel.backdrop.levels[::2]])


def _newton(land: Landscape, panel: Panel) -> None:
    scene, is_graph = land.scene, len(land.along) == 1
    region = panel.layer("trust region", TRUST_REGION)
    model = panel.layer("max of the quadratic models", MODEL if is_graph else MODEL_CONTOURS, "ask")
    lowest = panel.layer(f"its {land.problem.voice['lowest']} point", PROPOSAL, "model")
    for k, step in enumerate(scene.result.steps[:MOST_MODELS]):
        if step.proposal is None:
            continue
        asked, solved = (scene.frame(k), scene.after(k)), (scene.frame(k, "model"), scene.after(k))
        box = trust_region(step.x, step.radius * step.units, land.problem.box)
        corners, foot = land.flat(np.array([box.low, box.high])), land.flat(step.proposal.landing)
        region.add(np.column_stack([corners, panel.axes[1].beyond]) if is_graph else corners, *solved)
        lowest.add((foot[0], step.merit - step.proposal.predicted) if is_graph else foot, *solved)
        model.add(_model_curves(land, step), *asked)


def _model_curves(land: Landscape, step: NewtonStep) -> Matrix:
    """The model's graph, or its contours from the level of x down."""
    assert step.proposal is not None
    count = 300 if len(land.along) == 1 else 60
    ticks, grid = grid_of(land, count)
    heights = model_values(step.models, (grid - step.x) / step.units).max(axis=1)
    if len(ticks) == 1:
        return np.column_stack([ticks[0], heights])
    levels = step.merit - step.proposal.predicted * np.array([0, 0.5, 0.85])
    return joined([zero_curves(ticks[0], ticks[1], heights.reshape(count, count) - level) for level in levels])


NEIGHBOURHOODS: dict[str, Callable[[Landscape, Panel], None]] = {
    "gradient-sampling": _sampling,
    "discrete-gradient": _probing,
    "smoothing": _smoothing,
    "stochastic-smoothing": _stochastic,
    "minimax-newton": _newton,
}
