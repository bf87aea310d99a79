"""How far one run is from the optimum, step by step."""

from collections.abc import Callable, Sequence

import numpy as np

from plots.charts.progress import BEST_CURVE, GUARANTEE, VALUE_CURVE, best_values, step_axis
from plots.charts.rates import LOG_LOG, errors_of, log_clock, mark_floor, mark_slopes, measure_for, title_for
from plots.ranges import log_axis
from plots.scene import Panel, Scene
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.common.records import Status
from solvers.compare.merit import seeks_zero
from solvers.compare.reference import Enclosure, Reference, reference_for, solved_apart

Curve = tuple[str, Style, Vector]
LIMIT = Style("trail", "ink", width=1.5, dash="dot")


def error_chart(scene: Scene, guarantee: Callable[[Vector], Vector | None]) -> None:
    """For a method that assumes convexity. `guarantee` is given a minimiser, and gives the errors that it promises."""
    result = scene.result
    if not result.steps or result.ending.status is Status.DIVERGED:
        return
    if reference := _reference(scene, solved_apart(result.experiment, result.problem, "as convex")):
        promise = None if reference.x is None else guarantee(reference.x)
        scene.panels += _charts(scene, reference, [] if promise is None else [("guarantee", GUARANTEE, promise)])


def promise_chart(
    scene: Scene,
    apart: Enclosure | None,
    name: str,
    promise: Callable[[Vector | None], Vector | None],
    others: Sequence[Curve] = (),
    limit: Callable[[Vector], Vector] | None = None,
) -> None:
    """The same, for a promise that has a `name` of its own, and may need no minimiser.

    `others` are values of f. `limit` gives the least errors that any method could promise.
    """
    if reference := _reference(scene, apart):
        errors = promise(reference.x)
        curves = [(each, look, errors_of(values, reference)) for each, look, values in others]
        if limit and reference.x is not None:
            curves.append(("no method can promise less, in many unknowns", LIMIT, limit(reference.x)))
        scene.panels += _charts(scene, reference, curves if errors is None else [(name, GUARANTEE, errors), *curves])


def offer_error_chart(scene: Scene) -> None:
    """For any run that has none yet. If the optimum was given, it comes before the other charts."""
    result, experiment = scene.result, scene.result.experiment
    has_one = any(panel.title == LOG_LOG for panel in scene.panels)
    if has_one or len(result.steps) < 2 or seeks_zero(experiment) or "vary" in experiment:
        return
    # A run with bounds has a true chart already, of its gap, so it is not made to wait for another run.
    has_enough = "optimum" in experiment or result.steps[-1].bound is not None or not result.ending.claims_stand
    if reference := _reference(scene, None if has_enough else solved_apart(experiment, result.problem, "if convex")):
        charts = [k for k, panel in enumerate(scene.panels) if panel.slot == "chart"]
        place = charts[0] if charts and "optimum" in experiment else len(scene.panels)
        scene.panels[place:place] = _charts(scene, reference, [])


def _reference(scene: Scene, apart: Enclosure | None) -> Reference | None:
    """None if there is only the run's own best value, to which any run would seem to converge."""
    result, own = scene.result, Enclosure.of(scene.result)
    reference = reference_for(result.experiment, result.problem, [own], apart)
    if reference is None or reference.kind != "found":
        return reference
    return reference if reference.x is not None or reference.refuted is not None or reference.value < own.high else None


def _charts(scene: Scene, reference: Reference, theory: list[Curve]) -> list[Panel]:
    values = np.array([step.value for step in scene.result.steps])
    values[values < reference.value - reference.within] = np.nan  # only an infeasible point is below the optimum
    best = errors_of(best_values(scene), reference)
    curves = [*theory, ("f", VALUE_CURVE, errors_of(values, reference)), ("best so far", BEST_CURVE, best)]
    up = log_axis(measure_for(reference, scene.result.problem.voice), np.concatenate([each for _, _, each in curves]))
    plain = Panel(title_for(reference), "chart", (step_axis(scene), up))
    log_log = Panel(LOG_LOG, "chart", (log_clock("steps made", len(values)), up))
    mark_slopes(log_log, [best])
    for panel, first in ((plain, 0), (log_log, 1)):
        floor = mark_floor(panel, reference, [best])
        for name, look, errors in curves:
            steps = np.array(drawn_steps(errors, panel.axes[0].log), dtype=int)
            points = np.column_stack([first + steps, np.maximum(errors[steps], floor)])
            panel.layer(name, look).add_each(points, scene.afters[steps] - 1)
    return [plain, log_log]


def drawn_steps(errors: Vector, is_log: bool) -> list[int]:
    """Those with a value. Far along a logarithmic axis many share a pixel, and their highest and lowest are enough."""
    steps = np.flatnonzero(np.isfinite(errors))
    if not is_log or not len(steps):
        return steps.tolist()
    pixels = np.split(steps, 1 + np.flatnonzero(np.diff(np.round(40 * np.log1p(steps)))))
    extremes = (int(each[pick(errors[each])]) for each in pixels for pick in (np.argmin, np.argmax))
    return sorted({*extremes, int(steps[-1])})
