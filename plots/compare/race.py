"""A race as the player shows it: the pictures, the charts of error and gap, and the standings."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from plots.answer.cells import outwards
from plots.charts.errors import drawn_steps
from plots.charts.progress import bounds_of
from plots.charts.rates import LOG_LOG, errors_of, log_clock, mark_floor, mark_slopes, measure_for, title_for
from plots.compare.clock import Clock
from plots.compare.liveries import LIVERIES
from plots.compare.tracks import lanes, overlay
from plots.delivery.payload import start_to_drag
from plots.pictures import has_no_true_picture
from plots.ranges import bulk, log_axis, padded
from plots.scene import Axis, Panel, Show
from plots.style import Style
from plots.typeset import title_lines
from plots.verdicts import VERDICTS, verdict_of
from solvers.common.arrays import Vector
from solvers.compare.merit import best_so_far, is_yes_or_no, seeks_zero
from solvers.compare.race import Race, Runner, read_view
from solvers.compare.reference import Enclosure, Reference, reference_of
from solvers.compare.winner import outcome_of_race
from solvers.core.result import strict_json

OPENING = 5  # ticks, by which the methods have parted; a race that is only a chart opens at its end
LONG_RACE = 20  # when one method takes this many times as long as another, a linear clock would hide the quick one


def race_show(race: Race, unit: str = "steps", layout: str = "overlaid") -> Show:
    clock = Clock(race, read_view(unit, "clock"))
    with np.errstate(all="ignore"):
        shared = overlay(race, clock) if read_view(layout, "layout") == "overlaid" else None
        charts = _charts(race, clock)
        if layout != "side-by-side" and has_no_true_picture(race.problem):
            panels = [
                *(replace(chart, slot="main") for chart in charts),
                *([replace(shared, slot="chart")] if shared else []),
            ]
        else:
            panels = [*([shared] if shared else lanes(race, clock)), *charts]
        runners = [_standing(each, livery, clock) for each, livery in zip(race.runners, LIVERIES, strict=False)]
        outcome = outcome_of_race(race)
    words = {
        "formula": title_lines(race.problem),
        "clock": {"title": clock.title, "readings": clock.readings.tolist()},
        "measure": _measure(race),
        "runners": runners,
        "winners": outcome.winners,
        "caption": outcome.reason,
    }
    subject = [race.problem.latex, unit]
    opening = clock.last_tick if has_no_true_picture(race.problem) else min(OPENING, clock.last_tick // 2)
    return Show("race", "Race", panels, words, clock.last_tick, subject, start_to_drag(race.problem), opening)


def _measure(race: Race) -> str:
    """The title of the standings' column of values. With none, the column is left out."""
    return "" if is_yes_or_no(race.experiment) else "Least residual" if seeks_zero(race.experiment) else "Best value"


def _charts(race: Race, clock: Clock) -> list[Panel]:
    if is_yes_or_no(race.experiment):
        return []
    bests = [best_so_far(run.result) for run in race.runs]
    if "vary" in race.experiment and not seeks_zero(race.experiment):
        return [_values(race, clock)]
    if seeks_zero(race.experiment):
        return _both_ways(race, clock, "Residual", "least ‖F‖ so far", bests)
    reference = reference_of(race.experiment, race.problem, [Enclosure.of(run.result) for run in race.runs])
    if reference is None:
        return [_values(race, clock)]
    errors = [errors_of(best, reference) for best in bests]
    charts = _both_ways(
        race, clock, title_for(reference), measure_for(reference, race.problem.voice), errors, reference
    )
    gaps = [best - bounds_of(run.result.steps) for best, run in zip(bests, race.runs, strict=True)]
    if any(have_gaps := [np.isfinite(gap).any() for gap in gaps]):
        across = (
            log_clock(clock.title, max(_lengths(race, clock))) if _is_lopsided(race, clock) else _across(race, clock)
        )
        gap = Panel("Gap", "chart", (across, log_axis("best value to own bound", np.concatenate(gaps))))
        charts.insert(0 if all(have_gaps) else 2, _plotted(race, clock, gap, gaps, mark_floor(gap, None, gaps)))
    return charts


def _lengths(race: Race, clock: Clock) -> list[int]:
    return [max(1, *clock.times(run)[-1:], 0) for run in race.runs]


def _is_lopsided(race: Race, clock: Clock) -> bool:
    return max(lengths := _lengths(race, clock)) > max(100, LONG_RACE * min(lengths))


def _across(race: Race, clock: Clock) -> Axis:
    return Axis(clock.title, *padded(0, max(_lengths(race, clock)), 0.03, 0.04), whole=True)


def _both_ways(
    race: Race, clock: Clock, title: str, measure: str, curves: list[Vector], reference: Reference | None = None
) -> list[Panel]:
    """On a plain clock a linear rate is a straight line; on a logarithmic one, a power of k is."""
    up, counted = log_axis(measure, np.concatenate(curves)), "steps made" if clock.unit == "steps" else clock.title
    panels = [
        Panel(title, "chart", (_across(race, clock), up)),
        Panel(LOG_LOG, "chart", (log_clock(counted, max(_lengths(race, clock)) + 1), up)),
    ]
    mark_slopes(panels[1], curves)
    for panel in panels:
        _plotted(race, clock, panel, curves, mark_floor(panel, reference, curves))
    return panels[::-1] if _is_lopsided(race, clock) else panels


def _values(race: Race, clock: Clock) -> Panel:
    """Where there is no one optimum, or no feasible point to measure it by."""
    values = [np.array([step.value for step in run.result.steps]) for run in race.runs]
    up = Axis("value", *padded(*bulk(np.concatenate(values))), sign=race.problem.sense)
    return _plotted(race, clock, Panel("Values", "chart", (_across(race, clock), up)), values, -np.inf)


def _plotted(race: Race, clock: Clock, panel: Panel, curves: list[Vector], floor: float) -> Panel:
    is_log = panel.axes[0].log
    in_race = [(runner, livery) for runner, livery in zip(race.runners, LIVERIES, strict=False) if runner.run]
    for (runner, livery), run, curve in zip(in_race, race.runs, curves, strict=True):
        layer = panel.layer(runner.name, replace(livery, size=livery.size - 2))
        times, ticks = clock.times(run) + (is_log and clock.unit == "steps"), clock.ticks(run)
        for k in drawn_steps(curve, is_log):
            layer.add((max(times[k], is_log), max(curve[k], floor)), ticks[k])
    return panel


def _standing(runner: Runner, livery: Style, clock: Clock) -> dict[str, Any]:
    row = runner.row()
    verdict = verdict_of(runner.run.result.ending) if runner.run else VERDICTS[row["status"]]
    standing = row | {"verdict": verdict, "style": asdict(livery), "ticks": []}
    if runner.run is None:
        return standing
    result, sense = runner.run.result, runner.run.result.problem.sense
    history = {
        "values": sense * best_so_far(result),
        "bounds": sense * bounds_of(result.steps),
        "spent": runner.run.calls,
    }
    if row["bound"] is not None:
        standing["bound"] = float(outwards(row["bound"], sense > 0, 8))
    return standing | strict_json(history) | {"ticks": clock.ticks(runner.run)}
