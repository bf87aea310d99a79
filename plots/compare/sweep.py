"""A sweep, as curves against an option, bars for its choices, or maps of the start."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from plots.charts.rates import errors_of, measure_for, title_for
from plots.compare.liveries import LIVERIES
from plots.ranges import log_axis, padded
from plots.scene import Axis, Panel, Show
from plots.style import Style
from plots.verdicts import GOAL_REACHED, VERDICTS
from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Status
from solvers.common.wording import counted, numbers_apart, vector
from solvers.compare.merit import seeks_zero
from solvers.compare.outcome import Outcome
from solvers.compare.reference import reference_of
from solvers.compare.sweep import SEED, START, Sweep
from solvers.compare.winner import USUAL_MARGIN
from solvers.problems import build_problem

CURVE = Style("trail", "muted", width=1)
PASSED = Style("dots", "model", size=8)
SHADES = (0.06, 0.22, 0.4, 0.6, 0.85)
OPEN_RUN = "click to open that run"
ENDINGS = {  # other than by its own test
    Status.BUDGET.value: Style("dots", "ask", symbol="square", size=7, hollow=True),
    Status.STALLED.value: Style("dots", "ask", symbol="triangle-up", size=9),
}
FAILED = Style("dots", "alarm", symbol="x", size=9)


class Measure(NamedTuple):
    title: str
    slot: Literal["main", "beside"]
    values: Vector
    meaning: str = ""  # where the title does not say it all


def sweep_show(sweep: Sweep, outcomes: Sequence[Outcome]) -> Show:
    """There may be fewer outcomes than settings, if time ran out."""
    settings = sweep.settings[: len(outcomes)]
    draw = _map if len(sweep.ticks) == 2 else _bars if sweep.is_choice else _curve
    measures = _measures(sweep, outcomes)
    panels = [draw(sweep, settings, outcomes, measure) for measure in measures]
    if sweep.over == START:
        panels.insert(0, _destinations(sweep, settings, outcomes))
    tally = Counter(_ending(each) for each in outcomes)
    caption = f"{counted(len(outcomes), 'run')}: {', '.join(f'{n} {ending}' for ending, n in tally.most_common())}."
    caption += _luck(sweep, outcomes) if sweep.over == SEED.name else ""
    caption += "".join(f" “{each.title}” is how far each run ends {each.meaning}." for each in measures if each.meaning)
    if len(outcomes) < len(sweep.settings):
        caption += f" Time ran out before the other {len(sweep.settings) - len(outcomes)}."
    if refused := next((each.message for each in outcomes if each.x is None), None):
        caption += f" Of those with no result, the first says: {refused}"
    return Show("still", f"Sweep of {sweep.over}", panels, {"caption": caption})


def _luck(sweep: Sweep, outcomes: Sequence[Outcome]) -> str:
    """How often a random method finds its best."""
    problem = build_problem(sweep.experiment)
    values = problem.sense * np.array([each.value for each in outcomes], dtype=float)
    if seeks_zero(sweep.experiment) or not np.isfinite(values).any():
        return ""
    best = values[np.isfinite(values)].min()
    count = np.sum(values <= best + max(USUAL_MARGIN * problem.scale.shrinkage("value"), 1e-12 * abs(best)))
    return f" The best value, {problem.voice.value(best, 6)}, is found by {count} of them."


def _ending(outcome: Outcome) -> str:
    return (
        GOAL_REACHED.lower()
        if outcome.reached
        else "out of time"
        if outcome.was_hurried
        else VERDICTS[outcome.status].lower()
    )


def _measures(sweep: Sweep, outcomes: Sequence[Outcome]) -> list[Measure]:
    values = np.array([each.value for each in outcomes], dtype=float)
    calls, steps = np.array([(each.calls, each.steps) if each.steps else (np.nan,) * 2 for each in outcomes]).T
    measures = [Measure("Oracle calls", "main", calls), Measure("Steps", "main", steps)]
    if seeks_zero(sweep.experiment):
        return [*measures, Measure("Residual", "beside", values)]
    value, problem = Measure("Value", "beside", values), build_problem(sweep.experiment)
    seen = [each.enclosure for each in outcomes]
    if not seen or "vary" in sweep.experiment or not (reference := reference_of(sweep.experiment, problem, seen)):
        return [*measures, value]
    errors = errors_of(problem.sense * values, reference)
    return [*measures, Measure(title_for(reference), "beside", errors, measure_for(reference, problem.voice)), value]


def _measure_axis(measure: Measure) -> tuple[Axis, Vector]:
    """Logarithmic where the values span decades; a 0 is then put at its foot."""
    values = measure.values[np.isfinite(measure.values)]
    above, title = values[values > 0], measure.meaning or measure.title.lower()
    if above.size and values.min() >= 0 and above.max() > 50 * above.min() and measure.title != "Value":
        axis = log_axis(title + " (0 at the foot)" * (above.size < values.size), above)
        return axis, np.maximum(measure.values, 1.2 * axis.low)
    low, high = (values.min(), values.max()) if values.size else (0, 1)
    return Axis(title, *padded(low if measure.title == "Value" else 0, high)), measure.values


def _setting_axis(sweep: Sweep, i: int) -> Axis:
    ticks = sweep.ticks[i]
    if sweep.is_log:
        return Axis(sweep.titles[i], ticks[0] / 1.3, ticks[-1] * 1.3, log=True, unknown=i)
    margin = 0.5 / max(len(ticks) - 1, 1)
    return Axis(sweep.titles[i], *padded(ticks[0], ticks[-1], margin, margin), unknown=i)


def _mark_endings(panel: Panel, points: Matrix, outcomes: Sequence[Outcome], passed: Style | None = PASSED) -> None:
    endings = np.array(list(map(_ending, outcomes)))
    for ending, outcome in {_ending(each): each for each in outcomes}.items():
        if (
            look := passed
            if outcome.reached or outcome.status == Status.CONVERGED
            else ENDINGS.get(outcome.status, FAILED)
        ):
            panel.layer(ending, look).add(points[endings == ending])


def _curve(sweep: Sweep, settings: list[tuple[float, ...]], outcomes: Sequence[Outcome], measure: Measure) -> Panel:
    axis, values = _measure_axis(measure)
    panel = Panel(measure.title, measure.slot, (_setting_axis(sweep, 0), axis), click=OPEN_RUN)
    points = np.column_stack([settings, values])
    if sweep.over != SEED.name:  # seeds have no order
        panel.layer(measure.title.lower(), CURVE).add(points)
    _mark_endings(panel, points, outcomes)
    return panel


def _bars(sweep: Sweep, settings: list[tuple[float, ...]], outcomes: Sequence[Outcome], measure: Measure) -> Panel:
    axis, values = _measure_axis(measure)
    names = tuple(("off", "on")[each] if isinstance(each, bool) else each for each in sweep.ticks[0])
    choices = Axis("", -0.6, len(names) - 0.4, names=names, unknown=0)
    panel = Panel(measure.title, measure.slot, (axis, choices), click=OPEN_RUN)
    bars = panel.layer(measure.title.lower(), Style("line", "muted", width=1.5))
    for row, value in enumerate(values):
        bars.add([(axis.low, row), (value, row)])
    _mark_endings(panel, np.column_stack([values, np.arange(len(settings))]), outcomes)
    return panel


def _plane(sweep: Sweep, title: str, slot: Literal["main", "beside"]) -> Panel:
    return Panel(title, slot, (_setting_axis(sweep, 0), _setting_axis(sweep, 1)), click=OPEN_RUN)


def _shade_cells(panel: Panel, sweep: Sweep, name: str, look: Style, centres: Matrix) -> None:
    half = np.array([(ticks[-1] - ticks[0]) / (len(ticks) - 1) / 2 for ticks in sweep.ticks])
    layer = panel.layer(name, look)
    for centre in centres:
        layer.add([centre - half, centre + half])


def _map(sweep: Sweep, settings: list[tuple[float, ...]], outcomes: Sequence[Outcome], measure: Measure) -> Panel:
    panel, centres, values = _plane(sweep, measure.title, measure.slot), np.array(settings), measure.values
    known = values[np.isfinite(values)]
    tops: Iterable[float]
    tops = np.unique(np.quantile(known, np.linspace(0, 1, len(SHADES) + 1)[1:], method="lower")) if known.size else []
    for shade, (above, top) in zip(SHADES, pairwise([-np.inf, *tops]), strict=False):
        within = (above < values) & (values <= top)
        name = " to ".join(dict.fromkeys(numbers_apart(values[within].min(), top)))
        _shade_cells(panel, sweep, name, Style("box", "model", width=0, fill=shade), centres[within])
    _mark_endings(panel, centres, outcomes, passed=None)
    return panel


def _destinations(sweep: Sweep, settings: list[tuple[float, ...]], outcomes: Sequence[Outcome]) -> Panel:
    sides, starts = len(sweep.ticks), np.array(settings)
    ends = np.array([each.x[:sides] if each.x else [np.nan] * sides for each in outcomes], dtype=float)
    if sides == 1:
        measure = Measure("Where it ends", "beside", ends[:, 0])
        panel = Panel(measure.title, "beside", (_setting_axis(sweep, 0), _ends_axis(sweep, ends)), click=OPEN_RUN)
        _mark_endings(panel, np.column_stack([starts, ends]), outcomes)
        return panel
    panel, near = _plane(sweep, "Where it ends", "beside"), 0.02 * np.ptp(starts, axis=0)  # each in its own unit
    is_left = np.isfinite(ends).all(axis=1)
    for livery in LIVERIES[:5]:
        company = (np.hypot.reduce((ends[:, None] - ends) / near, axis=2) <= 1) & is_left & is_left[:, None]
        if (together := company[company.sum(axis=1).argmax()]).sum() < 2:
            break
        place = np.median(ends[together], axis=0)
        name = f"near {vector(np.where(abs(place) < near / 10, 0, place), 3)}"
        _shade_cells(panel, sweep, name, Style("box", livery.tone, width=0, fill=0.2), starts[together])
        panel.layer(name, replace(livery, shape="dots", size=7)).add(starts[together])
        is_left &= ~together
    panel.layer("elsewhere", Style("dots", "muted", size=6, hollow=True)).add(starts[is_left])
    return panel


def _ends_axis(sweep: Sweep, ends: Matrix) -> Axis:
    """As wide as the starts, and wider for ends that are not far beyond them."""
    low, high = sweep.ticks[0][0], sweep.ticks[0][-1]
    shown = ends[abs(ends - (low + high) / 2) < 5 * (high - low)]
    return Axis(sweep.titles[0].replace("start", "end"), *padded(min([low, *shown]), max([high, *shown])))


def clicked_setting(sweep: Sweep, picked: dict[int, float]) -> tuple[object, ...]:
    """The setting that is nearest to a click."""
    if sweep.is_choice:
        return (sweep.ticks[0][int(np.clip(round(picked.get(0, 0)), 0, len(sweep.ticks[0]) - 1))],)
    return tuple(min(ticks, key=lambda tick: abs(tick - picked.get(i, 0))) for i, ticks in enumerate(sweep.ticks))
