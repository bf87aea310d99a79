"""Force laws with jumps: a glued string peeling off, each node as a dot on the law, and the load path snapping back."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from plots import style
from plots.charts.progress import BEST_CURVE, plot_by_step, step_axis
from plots.geometry import joined
from plots.homotopy.deformation import ticks
from plots.homotopy.diagram import path_points, solution_axes, sweep_axis
from plots.homotopy.marks import (
    AXIS,
    EARLIER,
    OTHER_SIGN,
    PATH,
    Place,
    arcs,
    columns,
    level,
    mark_head,
    mark_specials,
    mark_trouble,
)
from plots.homotopy.obstacles import Shape, mark_bodies, mark_pushes, mark_rays, mark_walls, places_in_reach
from plots.many.quantities import quantities
from plots.ranges import bulk, padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.wording import number
from solvers.formula import Function
from solvers.methods.homotopy.difference_of_convex import EnergyStep
from solvers.methods.homotopy.every_equilibrium import ChoiceStep
from solvers.methods.homotopy.parts.laws.structure import Structure, structure_of
from solvers.problems import Equations
from solvers.problems.varied import VariedEquations

STRING = Style("line", "ink", width=3, enter="morph")
NODES = replace(style.HERE, size=10, flagged=False, named=False)
GLUE = Style("line", "best", width=5, opacity=0.6, enter="morph")
FILLED = Style("line", "ink", width=2, dash="dot")
MOST_NAMED, MOST_LAWS = 8, 4


def draw_load_path(scene: Scene) -> None:
    problem, steps = scene.result.problem, scene.result.steps
    assert isinstance(problem, VariedEquations)
    structure, t_axis, points = Structure.of(problem), sweep_axis(problem.sweep), path_points(scene)
    shapes = [
        Shape(scene.frame(k, "correct"), each.x, structure.under(each.t), each.contact_forces)
        for k, each in enumerate(steps)
        if structure
    ]
    has_string = bool(shapes) and problem.size > 2
    if has_string:
        _draw_string(scene, shapes, list(points[:, :-1]))
    axes = solution_axes(scene, points[:, :-1])
    moving = np.argsort(-np.ptp(points[:, :-1], axis=0))[:1] if problem.size > 2 else range(problem.size)
    views: list[tuple[Axis, Place]] = [(axes[i], columns(i, -1)) for i in moving]
    if problem.quantity:
        chosen = quantities(problem, points)[0]
        views = [
            (chosen.axis, lambda y: chosen.against_t(y)[..., ::-1]),
            *views * (chosen.axis.title != views[0][0].title),
        ]
    for axis, place in views:
        title = f"Load path of {axis.title}" if views[1:] else "Load path"
        _mark_path(
            scene, scene.add(Panel(title, "beside" if has_string else "main", (axis, t_axis), leads=True)), place
        )
    if shapes:
        _draw_law(scene, shapes, "chart" if has_string else "beside", list(points[:, :-1]))
    if structure and structure.laws and structure.is_symmetric and steps:

        def with_energy(y: Matrix) -> Matrix:
            u, t = y[..., :-1], y[..., -1]
            return np.stack([t, structure.energies(u) - t * (u @ structure.pattern)], axis=-1)

        energies = with_energy(points)[:, 1]
        panel = scene.add(Panel("Energy", "chart", (t_axis, Axis("", *padded(*bulk(energies), 0.1, 0.1)))))
        _mark_path(scene, panel, with_energy)
    else:
        panel = scene.add(Panel(t_axis.title, "chart", (step_axis(scene), t_axis)))
        plot_by_step(scene, panel.layer(t_axis.title, BEST_CURVE), [step.t for step in steps])


def _mark_path(scene: Scene, panel: Panel, place: Place) -> None:
    name = scene.result.experiment["vary"]["name"]
    onward, back = (
        panel.layer("path", PATH),
        panel.layer(f"{name} goes back", replace(OTHER_SIGN, tone="alarm", delay=0)),
    )
    earlier = panel.layer("points", EARLIER)
    for k, step in enumerate(scene.result.steps):
        earlier.add(place(np.append(step.x, step.t)), frame := scene.frame(k, "correct"))
        for arc, rise in arcs(step):
            (back if rise < 0 else onward).add(place(arc), frame, origin=place(arc[0]))
    mark_specials(scene, panel, place, name * (panel.slot == "main"))
    mark_head(scene, panel, place, t=name)
    mark_trouble(scene, panel, place)


def draw_equilibria(scene: Scene) -> None:
    steps: list[ChoiceStep] = scene.result.steps
    structure, found = _structure_of(scene), [(k, step) for k, step in enumerate(steps) if step.solutions]
    shapes, placed = [], 1
    for k, step in enumerate(steps):  # after a failure, the shape is still that of an earlier trial
        chosen = len(step.trial.branches)
        placed = chosen if step.trial.u is not None else min(placed, max(1, chosen - 1))
        shapes.append(Shape(scene.frame(k, "test"), step.x, structure, step.contact_forces, placed))
    if best := [step for step in steps if step.is_answer]:  # the search ends on failures, which are not the result
        shapes.append(Shape(scene.last_frame, best[-1].x, structure, best[-1].contact_forces))
    in_view = [step.x for _, step in found] or [step.x for step in steps]
    panel = _draw_body(scene, shapes, in_view)
    kept = panel.layer(
        "equilibria", Style("line", "model", width=1.5) if structure.load[1:].size else style.BEST_POINT, "keep"
    )
    for k, step in found:
        points = _profile(step.x) if step.x[1:].size else np.array([step.x[0], step.energy])
        kept.add(
            np.array(points)[::-1] if step.x[1:].size else points,
            scene.frame(k, "keep"),
            label=f"Π = {number(step.energy or 0, 3)}" * (len(found) <= MOST_NAMED),
        )
    law = _draw_law(scene, shapes, "beside", in_view)
    tried, failed = (
        law.layer("branch tried", Style("line", "next", width=7, opacity=0.45, enter="appear"), "choose"),
        law.layer("ruled out", Style("line", "alarm", width=7, opacity=0.45, enter="fade"), "test"),
    )
    for k, step in enumerate(steps):
        branch = step.trial.branches[-1]
        u = np.clip([branch.low, branch.high], *law.axes[0].beyond)
        forces = np.clip(branch.forces, *law.axes[1].beyond)
        ends = np.column_stack([u, forces if branch.is_upright else branch.slope * u + branch.intercept])
        tried.add(ends, scene.frame(k), scene.frame(k, "test") if step.trial.u is None else scene.after(k))
        if step.trial.u is None:
            failed.add(ends, scene.frame(k, "test"), scene.after(k))
    depth = scene.add(
        Panel("Search", "chart", (step_axis(scene), Axis("nodes chosen", 0, len(structure.load) + 0.5, whole=True)))
    )
    plot_by_step(scene, depth.layer("depth", style.PATH), [len(step.trial.branches) for step in steps])
    plot_by_step(
        scene,
        depth.layer("equilibrium", style.BEST_POINT),
        [len(step.x) if step.solutions else np.nan for step in steps],
    )


def draw_energy_descent(scene: Scene) -> None:
    steps: list[EnergyStep] = scene.result.steps
    structure = _structure_of(scene)
    shapes = [Shape(scene.frame(k, "solve"), step.x, structure, step.contact_forces) for k, step in enumerate(steps)]
    panel = _draw_body(scene, shapes, [step.x for step in steps])
    law = _draw_law(scene, shapes, "beside")
    if len(structure.load) == 1:
        model = panel.layer("convex model", Style("line", "model", width=2.25, dash="dash", named=True), "freeze")
        u, lost = _within_room(structure, ticks(panel.axes[0], 120)), structure.laws[0].split[1]
        for k, before in enumerate(steps[:-1], start=1):
            tangent = lost.energy(before.x[0]) + lost.force(before.x[0]) * (u - before.x[0])
            heights = structure.energies(u[:, None]) + lost.energy(u) - tangent
            model.replace(np.column_stack([u, heights]), scene.frame(k, "freeze"))
    else:
        earlier = panel.layer("earlier shapes", Style("line", "muted", width=1, enter="appear"))
        for shape, following in pairwise(shapes):
            earlier.add(_profile(shape.u), following.frame)
    rising, falling = structure.laws[-1].split
    if falling.slopes.any() or falling.intercepts.any():
        u = np.clip(ticks(law.axes[0], 200), rising.floor, rising.ceiling)
        law.layer("β₊: the law without its falls", Style("line", "model", dash="dash")).add(
            [(x, rising.force(x)) for x in u]
        )
    energies = [step.energy for step in steps]
    chart = scene.add(Panel("Energy", "chart", (step_axis(scene), Axis("", *padded(*bulk(energies), 0.1, 0.1)))))
    plot_by_step(scene, chart.layer("Π", BEST_CURVE), energies)


def _structure_of(scene: Scene) -> Structure:
    assert isinstance(scene.result.problem, Equations)
    return structure_of(scene.result.problem)


def _draw_body(scene: Scene, shapes: list[Shape], in_view: Sequence[Vector]) -> Panel:
    """For one node, the graph of its energy; for more, the string."""
    structure = shapes[0].structure if shapes else _structure_of(scene)
    if len(structure.load) > 1:
        return _draw_string(scene, shapes, in_view)
    axis = replace(_displacements(scene, structure, shapes, in_view), unknown=0)
    u = _within_room(structure, ticks(axis, 200))
    energies = structure.energies(u[:, None])
    panel = scene.add(Panel("Energy", "main", (axis, Axis("Π", *padded(*bulk(energies), 0.12, 0.3)))))
    mark_walls(panel, structure)
    panel.layer("energy Π", style.FUNCTION).add(np.column_stack([u, energies]))
    head = panel.layer("now", style.HERE)
    for frame, x, *_ in shapes:
        head.replace((x[0], structure.energy(x)), frame)
    return panel


def _within_room(structure: Structure, u: Vector) -> Vector:
    """Displacements of the only node, with its corners among them."""
    return np.unique(structure.room.project(np.append(u, structure.laws[0].corners)))


def _displacements(scene: Scene, structure: Structure, shapes: list[Shape], in_view: Sequence[Vector]) -> Axis:
    corners = np.concatenate([[0.0], *(law.corners for law in structure.laws)])
    box = scene.result.problem.box
    seen = np.concatenate([corners, np.ravel(in_view), *([box.low, box.high] if box and len(box.low) == 1 else [])])
    seen, names = np.append(seen, places_in_reach(shapes, seen)), scene.result.problem.variables
    return Axis(names[0] if len(names) == 1 else "displacement", *padded(seen.min(), seen.max(), 0.15, 0.15))


def _profile(u: Vector) -> Matrix:
    return np.column_stack([np.arange(1, len(u) + 1), u])


def _draw_string(scene: Scene, shapes: list[Shape], in_view: Sequence[Vector] = ()) -> Panel:
    n, seen = scene.result.problem.size, np.append(np.ravel(in_view or [shape.u for shape in shapes]), 0.0)
    seen, has_obstacles = np.append(seen, places_in_reach(shapes, seen)), bool(shapes and shapes[0].structure.obstacles)
    across, up = (
        Axis("node", 0.4, n + 0.9, whole=True),
        Axis("displacement", *padded(seen.min(), seen.max(), 0.3 if has_obstacles or seen.min() < 0 else 0.1, 0.35)),
    )
    panel = scene.add(Panel("String", "main", (across, up)))
    if has_obstacles or seen.min() < -1e-9 * seen.max():  # a ground that is passed through would look like a fault
        panel.layer("at rest", style.THRESHOLD).add(level(across))
    else:
        ground = panel.layer("ground", Style("box", "muted", width=1, fill=0.18, named=False))
        ground.add([(across.beyond[0], up.beyond[0]), (across.beyond[1], 0)])
    mark_bodies(panel, shapes)
    glue, string = panel.layer("glue that holds", GLUE), panel.layer("string", STRING)
    loads, nodes = panel.layer("load", Style("arrow", "next", width=2.5, enter="morph")), panel.layer("nodes", NODES)
    pushes = [shape.contact_forces for shape in shapes if shape.contact_forces is not None]
    heaviest = abs(np.array([*(shape.structure.load for shape in shapes), *pushes])).max(initial=0) or 1.0
    length_of_unit = 0.2 * (up.high - up.low) / heaviest
    mark_pushes(panel, shapes, length_of_unit)
    for frame, u, structure, contact, placed in shapes:
        points, forces = _profile(u), structure.reactions(u) + (0 if contact is None else contact)
        holds = abs(forces) > 1e-9 * (abs(structure.load).max() + abs(structure.K @ u).max())
        beside = u[:, None] * (1 + 1e-9 * np.array([-1, 1])) + 1e-12 * (up.high - up.low) * np.array([-1, 1])
        holds &= [law.values(at).any() for law, at in zip(structure.formulas, beside, strict=True)]
        points = points[:placed]
        glue.replace(
            joined([np.array([(i, 0), (i, y * held)]) for (i, y), held in zip(points, holds, strict=False)]), frame
        )
        string.replace(points, frame)
        nodes.replace(points, frame)
        loads.clear(frame)
        for point, load in zip(points, structure.load, strict=False):
            if load:
                arrow = np.array(
                    [0.0, length_of_unit * load]
                )  # with obstacles it pushes, to keep clear of their arrows
                loads.add([point - arrow, point] if has_obstacles else [point, point + arrow], frame)
    return panel


def _draw_law(scene: Scene, shapes: list[Shape], slot: str, in_view: Sequence[Vector] = ()) -> Panel:
    """A node's force is what the rest of the structure asks of its support. At an equilibrium it is on the law."""
    structure = shapes[0].structure if shapes else _structure_of(scene)
    axis = _displacements(scene, structure, shapes, in_view or [shape.u for shape in shapes])
    rooms = [shape.structure.room for shape in shapes] or [structure.room]
    ends = max(axis.low, min(each.low.min() for each in rooms)), min(axis.high, max(each.high.max() for each in rooms))
    laws = list({each.tape: each for each in structure.formulas}.values())[:MOST_LAWS]
    graphs = [_graph_of(each, Axis("", *ends)) for each in laws]
    shown = [shape for shape in shapes if shape.contact_forces is not None or len(shape.u) == 1]
    borne = [shape.structure.reactions(shape.u) for shape in shown]
    forces = np.concatenate([[0.0], *(graph[:, 1] for graph, _ in graphs)])
    forces = np.append(bulk(forces), borne) if borne else np.array(bulk(forces))
    up = Axis("force", *padded(forces.min(), forces.max(), 0.15, 0.15))
    panel = scene.add(Panel("Law", "chart" if slot == "chart" else "beside", (axis, up), leads=True))
    panel.layer("0", AXIS).add(level(axis))
    law, filled = panel.layer("force law β", style.FUNCTION), panel.layer("jump, filled in", FILLED)
    for graph, jumps in graphs:
        law.add(graph)
        filled.add(jumps)
    mark_rays(panel, shapes)
    frame_line, nodes = panel.layer("load less the spring's force", Style("line", "model")), panel.layer("nodes", NODES)
    for frame, u, loaded, _, placed in shapes:
        nodes.clear(frame)
        for i, point in enumerate(zip(u[:placed], loaded.reactions(u), strict=False), start=1):
            nodes.add(point, frame, label=str(i) * (1 < len(u) <= MOST_NAMED))
        if len(u) == 1:
            frame_line.replace([(x, loaded.reactions(np.array([x]))[0]) for x in axis.beyond], frame)
    return panel


def _graph_of(law: Function, axis: Axis) -> tuple[Matrix, Matrix]:
    """Broken at its jumps; and the segments that fill them."""
    u = ticks(axis, 301)
    left, right = u[:-1], u[1:]
    for _ in range(36):  # close in on the larger change in each interval
        middle = (left + right) / 2
        at_left, at_middle, at_right = law.values(np.array([left, middle, right]))
        is_left = abs(at_middle - at_left) > abs(at_right - at_middle)
        left, right = np.where(is_left, left, middle), np.where(is_left, middle, right)
    ends = np.stack([np.column_stack([side, law.values(side)]) for side in (left, right)], axis=1)
    graph = np.column_stack([u, law.values(u)])
    places = np.flatnonzero(abs(ends[:, 1, 1] - ends[:, 0, 1]) > 1e-4 * np.ptp(bulk(graph[:, 1])))
    for place in places[::-1]:
        graph = np.insert(graph, place + 1, [ends[place, 0], (np.nan, np.nan), ends[place, 1]], axis=0)
    return graph, joined(list(ends[places]))
