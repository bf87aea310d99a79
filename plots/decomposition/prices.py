"""The side of the prices: the dual function with its cuts, as a graph or a map, or else the prices as bars."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.progress import gap_chart
from plots.decomposition.bars import ASKED, bar_panel, bars, show_changes, tops
from plots.decomposition.plans import Plans
from plots.ranges import contour_levels, padded
from plots.scene import Axis, Field, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.methods.decomposition.parts.market import ColumnStep
from solvers.problems.lagrangian.function import DualFunction
from solvers.problems.lagrangian.relaxation import Column
from solvers.problems.lagrangian.relaxed import RelaxedProgram

MODEL = Style("line", "model", width=2.5, enter="morph", delay=0.45, named=False)
NEW_CUT = replace(style.NEW_CUT, tone="ask", named=False)
WALL = Style("box", "alarm", width=1, fill=0.12, opacity=0.7, enter="fade")
SAMPLES, MAP_SAMPLES = 601, 61


def draw_dantzig_wolfe(scene: Scene) -> None:
    steps: list[ColumnStep] = scene.result.steps
    if not steps:
        scene.add(
            Panel("Prices", "main", (Axis("price", 0, 1), Axis("bound", 0, 1)), note="There is no plan to price.")
        )
        return
    plans = Plans(scene, steps[0].blocks, np.array([step.prices for step in steps]), [each.recovery for each in steps])
    {1: _draw_roof, 2: _draw_map}.get(plans.prices.shape[1], _draw_bars)(plans)
    scene.panels += plans.panels()
    plans.chart()
    gap_chart(scene)


def draw_relaxed(scene: Scene, own: Callable[[Scene], None]) -> None:
    """A convex method's `own` picture of the prices, if they are few, with the plans beside it."""
    result, problem = scene.result, scene.result.problem
    assert isinstance(problem, RelaxedProgram)
    plans = Plans(scene, problem.blocks, np.array([step.x for step in result.steps]), result.recoveries)
    scene.panels += plans.panels()
    plans.chart()
    if problem.size <= 2 or not result.steps:
        own(scene)
    else:
        _draw_bars(plans)
        gap_chart(scene)
    scene.panels.sort(key=lambda panel: panel.slot != "main")


def _following(plans: Plans) -> list[tuple[int, Vector]]:
    """The master's next prices. A method with a master of its own draws them itself."""
    steps = plans.scene.result.steps
    pairs = enumerate(zip(steps, plans.history, strict=True))
    return [(k, each.blend.prices) for k, (step, each) in pairs if each.blend and isinstance(step, ColumnStep)]


def _window(plans: Plans) -> Box:
    box, seen = plans.blocks.box, np.vstack([plans.prices, *(prices for _, prices in _following(plans))])
    return Box(np.minimum(box.low, seen.min(axis=0)), np.maximum(box.high, seen.max(axis=0)))


def _price_axis(plans: Plans, i: int) -> Axis:
    window, blocks = _window(plans), plans.blocks
    unknown = i if isinstance(plans.scene.result.problem, RelaxedProgram) else None
    title = f"{blocks.price_names[i]}, the price of {blocks.row_names[i]}"
    return Axis(title, *padded(window.low[i], window.high[i], 0.03, 0.03), unknown=unknown)


def _q(plans: Plans, points: Matrix) -> Vector:
    q = DualFunction(plans.blocks)
    if plans.blocks.endless_unknown:  # it has no value at some prices, so no patch can be trusted
        return -np.array([q.value(each) for each in points])
    return -q.on(points)


def _draw_roof(plans: Plans) -> None:
    scene, blocks, window = plans.scene, plans.blocks, _window(plans)
    following, count = dict(_following(plans)), 41 if blocks.endless_unknown else SAMPLES
    v = np.union1d(
        np.linspace(window.low[0], window.high[0], count),
        [*plans.prices[:, 0], *(each[0] for each in following.values())],
    )
    q = _q(plans, v[:, None])
    known = q[np.isfinite(q)] if np.isfinite(q).any() else np.zeros(1)
    up = Axis("bound", *padded(known.min(), known.max(), 0.08, 0.55), sign=blocks.sense)
    panel = scene.add(Panel("Prices", "main", (_price_axis(plans, 0), up)))
    walls = panel.layer("ruled out by a ray", WALL, "cut")
    earlier = panel.layer("earlier cuts: a line for each plan", style.EARLIER_CUTS)
    panel.layer("q: the bound at each price", style.FUNCTION).add(np.column_stack([v, q]))
    newest, model = panel.layer("new cut", NEW_CUT, "cut"), panel.layer("model: the master's view of q", MODEL)
    points, asked = (
        panel.layer("earlier prices", style.EARLIER_POINTS),
        panel.layer("price asked", style.NEW_POINT, "ask"),
    )
    top = panel.layer("the model's best, at the next price", style.NEXT_POINT, "solve")
    ends, columns = v[[0, -1]], list[Column]()
    for k, ((plan, blend, _), prices) in enumerate(zip(plans.history, plans.prices, strict=True)):
        frame = scene.frame(k, "cut")
        asked.replace(plan and (prices[0], plan.priced(prices)), scene.frame(k))
        if plan:
            line = np.column_stack([ends, plan.cost + ends * plan.excess[0]])
            newest.add(line, frame, scene.after(k), origin=(prices[0], plan.priced(prices)))
            earlier.add(line, scene.after(k))
            points.add((prices[0], plan.priced(prices)), scene.after(k))
        for ray in (each for each in plans.columns(k) if each.is_ray and each.load[0]):
            far = panel.axes[0].beyond[int(ray.load[0] < 0)]
            walls.add([(-ray.cost / ray.load[0], up.beyond[0]), (far, up.beyond[1])], frame)
        columns += [each for each in (*plans.columns(k), *(blend.plan.columns if blend else ())) if not each.is_ray]
        if columns:
            model.replace(_bends(v, _model(columns, v) - v * blocks.limits[0]), frame)
        if blend and k + 1 < len(plans.history):
            top.add((blend.prices[0], blend.height), scene.frame(k, "solve"), scene.after(k))


def _model(columns: list[Column], v: Vector) -> Vector:
    least: dict[int, Vector] = {}
    for each in columns:
        least[each.block] = np.minimum(least.get(each.block, np.inf), each.cost + v * each.load[0])
    return np.sum(list(least.values()), axis=0)


def _bends(x: Vector, y: Vector) -> Matrix:
    """A broken line, without the samples at which it is straight."""
    between = y[:-2] + (y[2:] - y[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    is_near = np.minimum(np.diff(x)[1:], np.diff(x)[:-1]) < 1e-4 * np.ptp(x)
    kept = np.concatenate([[True], (abs(y[1:-1] - between) > 1e-9 * np.ptp(y)) | is_near, [True]])
    return np.column_stack([x, y])[kept]


def _draw_map(plans: Plans) -> None:
    scene, blocks, window = plans.scene, plans.blocks, _window(plans)
    x, y = np.linspace(window.low, window.high, 15 if blocks.endless_unknown else MAP_SAMPLES).T
    z = blocks.sense * _q(plans, np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)).reshape(len(y), len(x))
    field = Field(x, y, z, contour_levels(z, -blocks.sense), "q") if np.isfinite(z).any() else None
    panel = scene.add(Panel("Prices", "main", (_price_axis(plans, 0), _price_axis(plans, 1)), field, domain=window))
    move, earlier = (
        panel.layer("move", replace(style.MOVE, named=False)),
        panel.layer("earlier prices", style.EARLIER_POINTS),
    )
    asked, best = (
        panel.layer("prices asked", style.NEW_POINT, "ask"),
        panel.layer("best bound so far", style.BEST_POINT),
    )
    top, record = panel.layer("next prices: the model's best", style.NEXT_POINT, "solve"), -np.inf
    for k, ((plan, _, _), prices) in enumerate(zip(plans.history, plans.prices, strict=True)):
        asked.replace(prices, scene.frame(k))
        earlier.add(prices, scene.after(k))
        if plan and plan.priced(prices) > record:
            record = plan.priced(prices)
            best.replace(prices, scene.frame(k))
    for k, prices in _following(plans)[: len(plans.history) - 1]:
        top.add(prices, scene.frame(k, "solve"), scene.after(k))
        move.add([plans.prices[k], prices], scene.frame(k, "solve"), scene.after(k))


def _draw_bars(plans: Plans) -> None:
    scene, following = plans.scene, _following(plans)
    panel = scene.add(bar_panel("Prices", "main", plans.blocks.price_names, plans.prices, "price"))
    show_changes(
        panel.layer("prices asked", ASKED, "ask"), ((scene.frame(k), bars(v)) for k, v in enumerate(plans.prices))
    )
    top = panel.layer("next prices", replace(style.NEXT_POINT, flagged=False, named=False), "solve")
    for k, prices in following:
        top.add(tops(prices), scene.frame(k, "solve"), scene.after(k))
