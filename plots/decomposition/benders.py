"""Benders's cuts over the decisions: under a graph, on a lattice, or under a row of choices. Beside them, the plan."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.bounds import BOUND_CURVE, closing_chart
from plots.charts.progress import BEST_CURVE, bounds_of, gap_chart
from plots.decomposition.bars import ASKED, bar_panel, bars, show_changes, tops
from plots.decomposition.prices import MODEL, NEW_CUT, WALL
from plots.geometry import clip, corners
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Halt
from solvers.common.wording import number
from solvers.methods.decomposition.parts.decisions import BendersStep, Stages

WHOLE = Style("dots", "ink", size=7, named=False)
OPEN = Style("dots", "model", size=10, named=False, enter="appear")
BEATEN = Style("dots", "muted", symbol="x", size=8, named=False)
BEST_LEVEL = Style("line", "best", width=1.25, dash="dot", named=False, delay=0.6)
MOST_SAMPLES, MOST_LABELLED, MOST_ON_A_MAP, MOST_IN_A_ROW = 81, 64, 1000, 128


def draw_benders(scene: Scene) -> None:
    steps: list[BendersStep] = scene.result.steps
    if not steps:
        scene.add(Panel("Decisions", "main", (Axis("", 0, 1), Axis("", 0, 1)), note="There is no step to draw."))
        return
    stages, sense = steps[0].stages, scene.result.problem.sense
    count = math.inf if stages.points is None else len(stages.points)
    if len(stages.names) == 1:
        _draw_graph(scene, steps, stages)
    elif len(stages.names) == 2 and count <= MOST_ON_A_MAP:
        _draw_lattice(scene, steps, stages)
    if len(stages.names) > 1 and count <= MOST_IN_A_ROW:
        _draw_choices(scene, steps, stages)
    if not scene.panels:
        _draw_bars(scene, "Decisions", stages.names, [step.decisions for step in steps], "main")
    others = [name for name in stages.program.variables if name not in stages.names]
    rest = [step.x[~stages.are_whole] * (not step.cut.is_feasibility) for step in steps]
    _draw_bars(scene, "The rest of the plan", others, rest, "beside")
    if len(stages.rows):
        rows = [stages.program.row_names[i].removeprefix("constraint " * (len(stages.rows) > 3)) for i in stages.rows]
        _draw_bars(
            scene, "Prices", rows, [step.cut.prices for step in steps], "beside"
        ).note = "Where the decisions are infeasible, these are the weights of the feasibility cut."
    bounds = bounds_of(steps)
    side, plans = "lower" if sense > 0 else "upper", np.array([step.best for step in steps])
    closing_chart(scene, sense, {f"{side} bound": (BOUND_CURVE, bounds), "best feasible plan": (BEST_CURVE, plans)})
    gap_chart(scene)


def _draw_bars(scene: Scene, title: str, names: list[str], rows: list[Vector], slot: str) -> Panel:
    panel = scene.add(bar_panel(title, "main" if slot == "main" else "beside", names, np.array(rows)))
    show_changes(panel.layer("at this step", ASKED, "ask"), ((scene.frame(k), bars(row)) for k, row in enumerate(rows)))
    return panel


def _true_costs(stages: Stages, points: Matrix) -> Vector:
    """With a solver of its own, so that the run's is left as it was."""
    apart, costs = Stages(stages.program), np.full(len(points), np.nan)
    for i, y in enumerate(points):
        with suppress(Halt):
            plan, cut = apart.answer(y)
            costs[i] = np.nan if plan is None else cut.at(y)
    return costs


def _value_axis(scene: Scene, steps: list[BendersStep], costs: Vector) -> Axis:
    known = costs[np.isfinite(costs)] if np.isfinite(costs).any() else np.zeros(1)
    low, high = padded(float(known.min()), float(known.max()), 0, 0)
    bounds = [step.bound for step in steps if step.bound is not None and step.bound > low - 1.5 * (high - low)]
    return Axis("f", *padded(min([low, *bounds]), high, 0.15, 0.1), sign=scene.result.problem.sense)


def _mark_points(scene: Scene, steps: list[BendersStep], panel: Panel, here: Matrix, there: Matrix) -> None:
    asked, best = panel.layer("decisions tried", style.NEW_POINT, "ask"), panel.layer("best so far", style.BEST_POINT)
    following = panel.layer(f"next: the model's {scene.result.problem.voice['lowest']}", style.NEXT_POINT, "solve")
    for k, step in enumerate(steps):
        asked.replace(here[k], scene.frame(k))
        if not step.cut.is_feasibility and step.value <= step.best:
            best.replace(here[k], scene.frame(k))
        if step.next is not None and k + 1 < len(steps):
            following.add(there[k], scene.frame(k, "solve"), scene.after(k))


def _heights(steps: list[BendersStep], up: Axis) -> tuple[Vector, Vector]:
    """Of the decisions tried, and of the next. Those that have no height stand at an edge."""
    top, bottom = up.high - 0.04 * (up.high - up.low), up.low + 0.04 * (up.high - up.low)
    here = [top if step.cut.is_feasibility else step.value for step in steps]
    return np.array(here), np.array([bottom if step.bound is None else step.bound for step in steps])


def _next(steps: list[BendersStep]) -> Matrix:
    return np.array([step.decisions if step.next is None else step.next for step in steps])


def _draw_graph(scene: Scene, steps: list[BendersStep], stages: Stages) -> None:
    low, high = float(stages.first.low[0]), float(stages.first.high[0])
    whole = np.arange(low, high + 1) if high - low < MOST_SAMPLES / 2 else np.empty(0)
    y = np.union1d(np.linspace(low, high, MOST_SAMPLES), [*whole, *(step.decisions[0] for step in steps)])
    costs = _true_costs(stages, y[:, None])
    across, up = Axis(stages.names[0], *padded(low, high), whole=True), _value_axis(scene, steps, costs)
    panel = scene.add(Panel("Decisions", "main", (across, up)))
    walls, earlier = panel.layer("feasibility cut", WALL, "cut"), panel.layer("earlier cuts", style.EARLIER_CUTS)
    panel.layer("f, with the rest at its best", style.FUNCTION).add(np.column_stack([y, costs]))
    panel.layer("whole values", WHOLE).add(np.column_stack([y, costs])[np.isin(y, whole) & np.isfinite(costs)])
    newest, model = panel.layer("optimality cut", NEW_CUT, "cut"), panel.layer("model", MODEL)
    heights = np.full(len(y), -np.inf)
    for k, step in enumerate(steps):
        cut, frame = step.cut, scene.frame(k, "cut")
        if not cut.is_feasibility:
            line, heights = np.column_stack([y, cut.at(y[:, None])]), np.maximum(heights, cut.at(y[:, None]))
            newest.add(line[[0, -1]], frame, scene.after(k), origin=(step.decisions[0], step.value))
            earlier.add(line[[0, -1]], scene.after(k))
            model.replace(np.column_stack([y, heights]), frame)
        elif cut.slope[0]:
            far = across.beyond[int(cut.slope[0] > 0)]
            walls.add([(-cut.height / cut.slope[0], up.beyond[0]), (far, up.beyond[1])], frame)
    here, there = _heights(steps, up)
    tried = np.array([step.decisions for step in steps])
    _mark_points(scene, steps, panel, np.column_stack([tried, here]), np.column_stack([_next(steps), there]))


def _draw_lattice(scene: Scene, steps: list[BendersStep], stages: Stages) -> None:
    points, first, say = stages.points, stages.first, scene.result.problem.voice
    assert points is not None
    view = Box(first.low - 0.6, first.high + 0.6)
    axes = tuple(Axis(name, view.low[i], view.high[i], whole=True) for i, name in enumerate(stages.names))
    panel = scene.add(Panel("Decisions", "main", axes))
    panel.note = "The numbers are the model's: the best that each choice could still be." * (
        len(points) <= MOST_LABELLED
    )
    walls, wide = (
        panel.layer("feasibility cut", style.FORBIDDEN, "cut"),
        corners(view.widened(1)),
    )
    left, beaten = panel.layer("could still be better", OPEN), panel.layer("ruled out by the cuts", BEATEN)
    heights, is_open = np.full(len(points), -np.inf), np.ones(len(points), dtype=bool)
    marks = [left.add(point) for point in points]
    for k, step in enumerate(steps):
        frame, before = scene.frame(k, "cut"), heights
        heights = np.maximum(heights, stages.model([step.cut], points))
        if step.cut.is_feasibility:
            walls.add(clip(wide, -step.cut.at(wide)), frame)
        is_lost = is_open & (heights >= step.best - 1e-9 * abs(step.best) if step.best < np.inf else heights == np.inf)
        for i in np.flatnonzero(is_lost | (is_open & (heights > before) & (len(points) <= MOST_LABELLED))):
            marks[i].until = frame
            if is_lost[i]:
                beaten.add(points[i], frame)
            else:
                marks[i] = left.add(points[i], frame, label=number(say.sense * heights[i], 3))
        is_open &= ~is_lost
    _mark_points(scene, steps, panel, np.array([step.decisions for step in steps]), _next(steps))


def _draw_choices(scene: Scene, steps: list[BendersStep], stages: Stages) -> None:
    """Every choice in a row, with its true value, and the model's rising to meet it."""
    points = stages.points
    assert points is not None
    costs, places = _true_costs(stages, points), {each.tobytes(): i for i, each in enumerate(points)}
    up, stride = _value_axis(scene, steps, costs), -(-len(points) // 8)
    names = tuple(",".join(f"{entry:g}" for entry in each) * (not i % stride) for i, each in enumerate(points))
    across = Axis(", ".join(stages.names), -0.7, len(points) - 0.3, whole=True, names=names)
    panel = scene.add(Panel("Every choice", "main", (across, up)))
    panel.layer("true value", replace(WHOLE, hollow=True, size=10)).add(tops(costs)[np.isfinite(costs)])
    model, level = (
        panel.layer("model", replace(OPEN, size=6, enter="morph"), "cut"),
        panel.layer("best value", BEST_LEVEL),
    )
    infeasible, heights = panel.layer("infeasible", replace(BEATEN, tone="alarm"), "cut"), np.full(len(points), -np.inf)
    margin = 0.04 * (up.high - up.low)
    for k, step in enumerate(steps):
        frame, before = scene.frame(k, "cut"), heights
        heights = np.maximum(heights, stages.model([step.cut], points))
        infeasible.add(tops(np.full(len(points), up.high - margin))[(heights == np.inf) & (before < np.inf)], frame)
        model.replace(tops(np.maximum(heights, up.low + margin))[heights < np.inf], frame)
        if not step.cut.is_feasibility and step.value <= step.best:
            level.replace([(x, step.best) for x in across.beyond], scene.frame(k))
    panel.note = "A model's value that is far off, or unknown, stands at the edge."
    here, there = _heights(steps, up)
    tried, following = (
        [places[(y + 0.0).tobytes()] for y in each] for each in ([s.decisions for s in steps], _next(steps))
    )
    _mark_points(
        scene,
        steps,
        panel,
        np.column_stack([tried, here]),
        np.column_stack([following, np.maximum(there, up.low + margin)]),
    )
