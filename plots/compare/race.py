"""A race as the player shows it: the pictures, the charts of error and gap, and the standings."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from plots.compare.clock import Clock
from plots.compare.liveries import LIVERIES
from plots.compare.tracks import lanes, overlay
from plots.payload import VERDICTS, start_to_drag
from plots.ranges import log_axis, padded
from plots.scene import Axis, Panel, Show
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.compare.merit import best_so_far, seeks_zero
from solvers.compare.race import Race, Runner, read_view
from solvers.core.result import Result, strict_json

OFF_SCALE = Style("line", "muted", width=1.5, dash="dot")
LONG_RACE = 20  # when one method takes this many times as long as another, a linear clock would hide the quick one


def race_show(race: Race, unit: str = "steps", layout: str = "overlaid") -> Show:
    clock = Clock(race, read_view(unit, "clock"))
    with np.errstate(all="ignore"):
        shared = overlay(race, clock) if read_view(layout, "layout") == "overlaid" else None
        panels = [*([shared] if shared else lanes(race, clock)), *_charts(race, clock)]
        runners = [_standing(each, livery, clock) for each, livery in zip(race.runners, LIVERIES, strict=False)]
    words = {
        "clock": {"title": clock.title, "readings": clock.readings.tolist()},
        "measure": "Least residual" if seeks_zero(race.experiment) else "Best value",
        "runners": runners,
    }
    subject = [race.problem.latex, unit]
    return Show("race", "Race", panels, words, clock.last_tick, subject, start_to_drag(race.problem))


def _bounds(result: Result) -> Vector:
    return np.array([np.nan if step.bound is None else step.bound for step in result.steps])


def _charts(race: Race, clock: Clock) -> list[Panel]:
    bests = [best_so_far(run.result) for run in race.runs]
    gaps = [best - _bounds(run.result) for best, run in zip(bests, race.runs, strict=True)]
    if seeks_zero(race.experiment):
        return [_chart(race, clock, "Residual", "least ‖F‖ so far", bests)]
    record = min((best[-1] for best in bests if len(best)), default=0)
    charts = [_chart(race, clock, "Error", "behind the race's best value", [best - record for best in bests])]
    if any(have_gaps := [np.isfinite(gap).any() for gap in gaps]):
        charts.insert(0 if all(have_gaps) else 1, _chart(race, clock, "Gap", "best value to own bound", gaps))
    return charts


def _chart(race: Race, clock: Clock, title: str, measure: str, curves: list[Vector]) -> Panel:
    lengths = [max(1, *clock.times(run)[-1:], 0) for run in race.runs]
    is_log = max(lengths) > max(100, LONG_RACE * min(lengths))
    across = Axis(clock.title, *padded(0, max(lengths), 0.03, 0.04), whole=True)
    if is_log:
        across = Axis(clock.title, 0.85, 1.3 * max(lengths), log=True)
    up = log_axis(measure, np.concatenate(curves))
    up = replace(up, low=up.low / (up.high / up.low) ** 0.05)
    panel, floor = Panel(title, "chart", (across, up)), up.low * (up.high / up.low) ** 0.03
    if any((curve <= 0).any() for curve in curves):
        panel.layer("0, off the scale", OFF_SCALE).add([(across.low, floor), (across.high, floor)])
    in_race = [(runner, livery) for runner, livery in zip(race.runners, LIVERIES, strict=False) if runner.run]
    for (runner, livery), run, curve in zip(in_race, race.runs, curves, strict=True):
        layer = panel.layer(runner.name, replace(livery, size=livery.size - 2))
        for time, tick, height in zip(clock.times(run), clock.ticks(run), np.maximum(curve, floor), strict=True):
            if np.isfinite(height) and (time or not is_log):
                layer.add((time, height), tick)
    return panel


def _standing(runner: Runner, livery: Style, clock: Clock) -> dict[str, Any]:
    row = runner.row()
    standing = row | {"verdict": VERDICTS[row["status"]], "style": asdict(livery), "ticks": []}
    if runner.run is None:
        return standing
    result, sense = runner.run.result, runner.run.result.problem.sense
    history = {"values": sense * best_so_far(result), "bounds": sense * _bounds(result), "spent": runner.run.calls}
    return standing | strict_json(history) | {"ticks": clock.ticks(runner.run)}
