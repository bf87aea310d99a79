"""What the player lets a visitor drag: the start, and a slider for each constant and each numeric option."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pages.fields.binding import listen
from pages.fields.options import slider_scale
from pages.fields.widgets import slider_reach
from pages.parts import entering
from pages.server import live
from pages.state.arrays import definitions
from pages.state.clicks import pick
from pages.state.desk import Desk
from pages.state.draft import Draft
from pages.state.rules import rule_constants, stops_around
from solvers.common.errors import InputError
from solvers.common.readers import read_number
from solvers.core.options import Number
from solvers.registry import method_in

MOST_KNOBS = 12
LOG_REACH = 30  # a size's slider goes so many times below and above it
USUAL_COUNT = 10
LONGEST_WORD = 5  # beside a slider


class Knob(NamedTuple):
    table: str  # of the experiment
    name: str
    label: str
    value: float | None  # None: the default
    stops: list[float]  # rising, and evenly spread along the slider
    whole: bool = False
    usual: float | None = None  # the stop that stands for the default, if that is a number
    unset: str = "auto"  # or else a word for the default


def offer_drags(desk: Desk, experiment: Mapping[str, Any]) -> str | None:
    """For the experiment on show, as the player takes it. None if that is too large to be sent again and again."""
    listen("drag", partial(finish_drag, desk.draft))
    try:
        request = live.request_text(experiment, desk.race())
    except InputError:  # a rival's setting is wrong, and the page says so
        return None
    if request is None:
        return None
    knobs = [knob._asdict() for knob in knobs_of(experiment, desk.draft.of_rivals)]
    typing = {"address": entering.ADDRESS, "draft": entering.draft_to_send(desk.draft)}
    return json.dumps({"address": live.ADDRESS, "request": request, "knobs": knobs, "typing": typing})


def knobs_of(experiment: Mapping[str, Any], of_rivals: Sequence[str] = ()) -> list[Knob]:
    varied = experiment.get("vary", {}).get("name")
    of_rule = list(of_rivals)
    with suppress(InputError):
        of_rule += rule_constants(experiment)
    defined = definitions(experiment.get("constants", {}))
    knobs = [
        Knob("constants", name, name, value, (name in of_rule and stops_around(value)) or _around_zero(value))
        for name, value in experiment.get("constants", {}).items()
        if isinstance(value, int | float) and name not in (varied, *defined) and abs(value) < 1e150
    ]
    method, given = method_in(experiment), experiment.get("options", {})
    options = method.options if method else ()
    settings = {option.name: option.default for option in options} | given
    for option in options:
        if isinstance(option, Number) and option.applies(settings) and (knob := _option_knob(option, experiment)):
            word = option.if_empty(settings)
            knobs.append(knob._replace(unset=word) if len(word) <= LONGEST_WORD else knob)
    return knobs[:MOST_KNOBS]


def finish_drag(draft: Draft, wish: object) -> None:
    """It comes from the browser, so it may be anything."""
    match wish:
        case {"start": list(start)}:
            pick(draft, enumerate(start))
        case {"set": ["options", str(name), None]}:
            draft.put_in("options", name, None)
        case {"set": ["constants" | "options" as table, str(name), value]}:
            number = read_number(value, "A slider's value")
            draft.put_in(table, name, value if table == "options" and isinstance(value, int) else number)


def _option_knob(option: Number, experiment: Mapping[str, Any]) -> Knob | None:
    given = experiment.get("options", {}).get(option.name)
    if isinstance(given, str) and given != option.default:  # such as an adaptive K, which no slider can show
        return None
    value = None if given is None or isinstance(given, str) else float(given)
    usual: float | None
    if scale := slider_scale(option, experiment):
        stops, usual = list(scale.stops), scale.stops[len(scale.stops) // 2]
    else:
        usual = option.default if isinstance(option.default, int | float) else None
        stops = _stops(option, value if usual is None else usual, _length_of(experiment))
    stops = sorted({stop for stop in stops if _allows(option, stop)})
    for reached in (each for each in (usual, value) if each is not None and stops):
        stops[0], stops[-1] = min(stops[0], reached), max(stops[-1], reached)
    return Knob("options", option.name, option.label, value, stops, option.whole, usual) if len(stops) > 1 else None


def _stops(option: Number, middle: float | None, length: float) -> list[float]:
    """Even between near limits, such as those of a ratio; in a steady ratio for a size or a count."""
    low = max(option.above, option.least)
    if option.below - low <= 10 and not option.whole:
        return [float(f"{stop:.6g}") for stop in low + (option.below - low) * np.linspace(0.005, 0.995, 3)]
    if low < 0 or (middle is not None and not 0 < middle < 1e150):
        return [] if middle is None or abs(middle) >= 1e150 else _around_zero(middle)
    middle = middle or (USUAL_COUNT if option.whole else length)
    sizes = middle * np.geomspace(1 / LOG_REACH, LOG_REACH, 25)
    return [float(round(size) if option.whole else f"{size:.2g}") for size in sizes]


def _allows(option: Number, value: float) -> bool:
    try:
        option.check(value)
    except InputError:
        return False
    return True


def _length_of(experiment: Mapping[str, Any]) -> float:
    """A guess at a step's size, for an option that the method chooses itself."""
    sizes = [high - low for low, high in experiment.get("box", [])] or [abs(x) for x in experiment.get("start", [])]
    return min(max(sizes, default=0) / 5 or 1.0, 1e150)


def _around_zero(value: float) -> list[float]:
    return [-slider_reach(value), slider_reach(value)]
