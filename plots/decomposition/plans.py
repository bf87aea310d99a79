"""The plans behind the prices: as vertices of a polygon, as points of cost and load, and as bars."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from plots import style
from plots.charts.bounds import BOUND_CURVE, closing_chart
from plots.charts.progress import BEST_CURVE, VALUE_CURVE
from plots.decomposition.bars import ASKED, BLENDED, bar_panel, bars, show_changes, tops
from plots.geometry import clip, corners, joined, line_across
from plots.ranges import padded
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Places, Vector
from solvers.common.box import Box
from solvers.common.region import Region
from solvers.problems.lagrangian.blocks import Blocks
from solvers.problems.lagrangian.dual import Recovery
from solvers.problems.lagrangian.function import hull_corners
from solvers.problems.lagrangian.relaxation import Column, Plan

REGION = Style("area", "ink", width=2, fill=0.05, named=False)
LATTICE = Style("dots", "muted", size=5, named=False)
HULL = Style("area", "model", width=2, fill=0.22, enter="fade", named=False)
FOUND = Style("dots", "model", size=8, named=False)
ANSWER = replace(style.NEW_POINT, enter="morph", flagged=False, named=True)
BLEND = replace(BLENDED, size=14, tone="next", named=True)
INCUMBENT = replace(style.BEST_POINT, named=False)
LEVEL = Style("line", "ask", width=1.75, dash="dash", enter="morph", named=False)
PULL = Style("arrow", "ask", width=2, steady=True, named=False, delay=0.4)
RAY = Style("arrow", "model", width=3, named=True)
LIMIT = Style("line", "alarm", width=2.5, named=True)
MOST_POLYGONS, MOST_DOTS, MOST_LEVELS = 3, 400, 400


@dataclass(frozen=True)
class Plans:
    """What a run learnt of the plans, step by step."""

    scene: Scene
    blocks: Blocks
    prices: Matrix
    history: Sequence[Recovery]

    def columns(self, k: int) -> Sequence[Column]:
        plan = self.history[k].plan
        return getattr(self.scene.result.steps[k], "columns", plan.columns if plan else ())

    def answers(self, place: Callable[[Plan], Matrix]) -> Iterator[tuple[int, Matrix | None]]:
        return ((self.scene.frame(k), each.plan and place(each.plan)) for k, each in enumerate(self.history))

    def blends(self, place: Callable[[Plan], Matrix]) -> Iterator[tuple[int, Matrix | None]]:
        return ((self.scene.after(k) - 1, each.blend and place(each.blend.plan)) for k, each in enumerate(self.history))

    @property
    def all(self) -> list[Plan]:
        found = (plan for each in self.history for plan in (each.plan, each.blend and each.blend.plan) if plan)
        return list({id(plan): plan for plan in found}.values())

    def panels(self) -> list[Panel]:
        blocks, size = self.blocks, len(self.blocks.program.variables)
        if not self.all:
            return []
        pairs = [np.arange(2)] if size == 2 else [each.unknowns for each in blocks.blocks if len(each.unknowns) == 2]
        polygons = [_polygon(self, pair) for pair in pairs[:MOST_POLYGONS]]
        trade = [_cost_and_load(self)] if len(blocks.limits) == 1 else []
        pictures = [*polygons, *trade] if size == 2 else [*trade, _loads(self), *polygons]
        return pictures + ([_loads(self)] if size == 2 else [_entries(self)])

    def chart(self) -> None:
        sense, history = self.blocks.sense, self.history
        q = np.array(
            [each.plan.priced(v) if each.plan else -np.inf for each, v in zip(history, self.prices, strict=True)]
        )
        blends = [each.blend.plan.cost if each.blend and each.blend.is_feasible else np.nan for each in history]
        curves = {
            "bound at these prices": (VALUE_CURVE, q),
            "best bound": (BOUND_CURVE, np.maximum.accumulate(q)),
            "best feasible blend": (BEST_CURVE, np.array(blends)),
        }
        if not self.blocks.is_divisible:
            curves["best feasible blend"] = (replace(BEST_CURVE, tone="next", dash="dash"), np.array(blends))
            whole = np.array([each.incumbent.cost if each.incumbent else np.nan for each in history])
            curves["best whole plan"] = (replace(BEST_CURVE, symbol="star", size=11), whole)
        closing_chart(self.scene, sense, curves)


def _polygon(plans: Plans, pair: Places) -> Panel:
    """The plane of two unknowns: the whole problem's, or one block's."""
    blocks, program = plans.blocks, plans.blocks.program
    region = blocks.kept.part(blocks.kept.rows[:, pair].any(axis=1), pair)
    view = _view(region.tightened, np.array([plan.x[pair] for plan in plans.all]))
    names, is_whole_problem = [program.variables[j] for j in pair], len(program.variables) == 2
    axes = tuple(Axis(names[i], view.low[i], view.high[i]) for i in (0, 1))
    title = "Plans" if is_whole_problem else f"Block ({', '.join(names)})"
    panel = Panel(title, "beside", axes, true_angles=bool(1 / 3 < view.widths[0] / view.widths[1] < 3))
    panel.fills = panel.true_angles
    wide = view.widened(5)
    panel.layer("the constraints that are kept", REGION).add(_outline(region, wide))
    if (points := region.whole_points) is not None and len(points) <= MOST_DOTS:
        panel.layer("whole plans", LATTICE).add(points)
    if is_whole_problem:
        forbidden = panel.layer("breaks a priced constraint", style.FORBIDDEN)
        for row, limit, is_equality in zip(blocks.loads, blocks.limits, blocks.are_equalities, strict=True):
            beyond = clip(corners(wide), limit - corners(wide) @ row)
            forbidden.add(line_across(wide, np.zeros(2), -limit, row) if is_equality else beyond)
    _draw_hull(plans, panel, lambda column: column.x[pair])
    level, pull = panel.layer("equal value at these prices", LEVEL), panel.layer("better at these prices", PULL)
    for k, (found, prices) in enumerate(zip(plans.history[:MOST_LEVELS], plans.prices, strict=False)):
        costs, frame = (program.costs + prices @ blocks.loads)[pair], plans.scene.frame(k)
        if not (found.plan and costs.any()):
            level.replace(None, frame)
            continue
        x, way = found.plan.x[pair], costs / np.hypot(*costs)
        along = np.array([-way[1], way[0]]) * view.widths.max() * 4
        level.replace([x - along, x + along], frame)
        if panel.true_angles:
            pull.add([x, x - 0.09 * view.widths.min() * way], frame, plans.scene.after(k))
    level.clear(plans.scene.frame(min(MOST_LEVELS, len(plans.history))))
    _draw_points(plans, panel, lambda plan: plan.x[pair])
    return panel


def _view(region: Region, seen: Matrix) -> Box:
    ends = np.array([region.low, region.high])
    shown = np.vstack([seen, np.where(np.isinf(ends), seen[0], ends)])
    low, high = shown.min(axis=0), shown.max(axis=0)
    spans = np.where(high > low, high - low, (high - low).max() or 1.0)
    room = np.where(np.isinf(ends), 0.6, 0.14) * spans
    return Box(low - room[0], high + room[1])


def _outline(region: Region, wide: Box) -> Matrix:
    polygon = corners(Box(np.maximum(region.low, wide.low), np.minimum(region.high, wide.high)))
    for row, limit, is_equality in zip(region.rows, region.limits, region.are_equalities, strict=True):
        for side in (1, -1)[: 1 + is_equality]:
            polygon = clip(polygon, side * (polygon @ row - limit) - 1e-9 * (abs(row) @ wide.widths))
    return polygon


def _draw_hull(plans: Plans, panel: Panel, place: Callable[[Column], Vector], shift: Vector | float = 0.0) -> None:
    """What can be blended: the sum of each block's hull."""
    hull, found = panel.layer("blends of the answers so far", HULL), panel.layer("earlier answers", FOUND)
    rays, spans = panel.layer("ray", RAY), np.array([axis.high - axis.low for axis in panel.axes])
    known: dict[int, list[Vector]] = {}
    ways: list[Vector] = []
    seen: set[object] = set()
    for k, (plan, blend, _) in enumerate(plans.history):
        frame = plans.scene.frame(k, "cut")
        new = [each for each in (*plans.columns(k), *(blend.plan.columns if blend else ())) if each.key not in seen]
        for column in {each.key: each for each in new}.values():
            seen.add(column.key)
            if not column.is_ray:
                known.setdefault(column.block, []).append(place(column))
            elif place(column).any():
                ways.append(place(column) / abs(place(column) / spans).max())
        if not new or not known:
            continue
        total = np.zeros((1, 2)) + shift
        for points in known.values():
            total = _hull_of((total[:, None] + np.array(points)).reshape(-1, 2), spans)
        for way in ways[len(rays.marks) :]:
            rays.add([total[0], total[0] + 0.3 * way], plans.scene.frame(k))
        hull.replace(_hull_of(np.vstack([total, *(total + 9 * way for way in ways)]), spans), frame)
        if plan:
            found.add(sum(map(place, plan.columns)) + shift, frame)


def _hull_of(points: Matrix, spans: Vector) -> Matrix:
    return points[hull_corners(points / spans)]


def _draw_points(plans: Plans, panel: Panel, place: Callable[[Plan], Vector]) -> None:
    if not plans.blocks.is_divisible:
        stars = (
            (plans.scene.after(k) - 1, each.incumbent and place(each.incumbent)) for k, each in enumerate(plans.history)
        )
        show_changes(panel.layer("best whole plan", INCUMBENT), stars)
    show_changes(panel.layer("answer: the best plan at these prices", ANSWER, "ask"), plans.answers(place))
    show_changes(panel.layer("best blend", BLEND, "solve"), plans.blends(place))


def _signs(blocks: Blocks) -> Vector:
    """−1 for a row that was typed with ≥, as far as its numbers show."""
    return np.where(np.where(blocks.limits != 0, blocks.limits, blocks.loads.sum(axis=1)) < 0, -1.0, 1.0)


def _cost_and_load(plans: Plans) -> Panel:
    """The price is the slope of a line that touches the plans, and the bound is where that line meets the limit."""
    blocks, scene, sign = plans.blocks, plans.scene, float(_signs(plans.blocks)[0])
    limit = sign * float(blocks.limits[0])

    def place(plan: Plan) -> Vector:
        return np.array([sign * plan.excess[0] + limit, plan.cost])

    every, seen = _whole_plans(blocks), np.array([place(plan) for plan in plans.all])
    if every is not None:
        program = blocks.program
        every = np.column_stack([sign * every @ blocks.loads[0], every @ program.costs + program.offset])
        seen = np.vstack([seen, every])
    across = Axis(f"load on {blocks.row_names[0]}", *padded(min(*seen[:, 0], limit), max(*seen[:, 0], limit), 0.1, 0.1))
    up = Axis("value", *padded(seen[:, 1].min(), seen[:, 1].max(), 0.14, 0.14), sign=blocks.sense)
    panel = Panel("Value and load", "beside", (across, up))
    far = limit if blocks.are_equalities[0] else across.beyond[sign > 0]
    panel.layer("beyond the limit", replace(style.FORBIDDEN, shape="box")).add(
        [(limit, up.beyond[0]), (far, up.beyond[1])]
    )
    if every is not None:
        panel.layer("every whole plan", LATTICE).add(every)
    _draw_hull(plans, panel, lambda column: np.array([sign * column.load[0], column.cost]))
    level = panel.layer("a line whose slope is the price", LEVEL)
    bound = panel.layer("bound: where it meets the limit", replace(FOUND, tone="ask", symbol="square", enter="morph"))
    ends = np.array(padded(across.low, across.high, 1, 1))
    for k, ((plan, _, _), prices) in enumerate(zip(plans.history[:MOST_LEVELS], plans.prices, strict=False)):
        q = plan.priced(prices) if plan else np.nan
        level.replace(plan and np.column_stack([ends, q - prices[0] * sign * (ends - limit)]), scene.frame(k))
        bound.replace(plan and (limit, q), scene.frame(k))
    for layer in (level, bound):
        layer.clear(scene.frame(min(MOST_LEVELS, len(plans.history))))
    _draw_points(plans, panel, place)
    return panel


def _whole_plans(blocks: Blocks) -> Matrix | None:
    points = blocks.kept.whole_points
    return points if points is not None and len(points) <= MOST_DOTS else None


def _loads(plans: Plans) -> Panel:
    blocks, signs = plans.blocks, _signs(plans.blocks)
    are_alike = blocks.row_units.max() <= 8 * blocks.row_units.min()
    factors = signs if are_alike else signs / blocks.row_units

    def loads(plan: Plan) -> Vector:
        return factors * (plan.excess + blocks.limits)

    limits = factors * blocks.limits
    names = blocks.row_names if len(limits) <= 3 else [name.removeprefix("constraint ") for name in blocks.row_names]
    unit = "load" if are_alike else "load, each in its own unit"
    panel = bar_panel("Loads", "beside", names, np.array([limits, *map(loads, plans.all)]), unit)
    show_changes(
        panel.layer("the best plan at these prices", ASKED, "ask"), plans.answers(lambda plan: bars(loads(plan)))
    )
    kinds = np.where(blocks.are_equalities, "exactly this", np.where(signs > 0, "at most this", "at least this"))
    for kind in dict.fromkeys(kinds.tolist()):
        sides = [np.array([(i - 0.42, limits[i]), (i + 0.42, limits[i])]) for i in np.flatnonzero(kinds == kind)]
        dash = "solid" if kind == kinds[0] else "dash" if kind != "exactly this" else "dot"
        panel.layer(f"limit, {kind}", replace(LIMIT, dash=dash)).add(joined(sides))  # type: ignore[arg-type]
    show_changes(
        panel.layer("best blend", replace(BLEND, named=False), "solve"), plans.blends(lambda plan: tops(loads(plan)))
    )
    return panel


def _entries(plans: Plans) -> Panel:
    panel = bar_panel("Plan", "beside", plans.blocks.program.variables, np.array([plan.x for plan in plans.all]))
    show_changes(panel.layer("the best plan at these prices", ASKED, "ask"), plans.answers(lambda plan: bars(plan.x)))
    show_changes(
        panel.layer("best blend", replace(BLEND, named=False), "solve"), plans.blends(lambda plan: tops(plan.x))
    )
    return panel
