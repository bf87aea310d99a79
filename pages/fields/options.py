"""A field for each of a method's options."""

import html
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, bound_text
from pages.fields.own import points_field, rule_field
from pages.fields.widgets import number_field
from pages.server.option_scales import scale_of
from pages.server.workers import compute
from solvers.common.errors import InputError
from solvers.common.wording import numbers_apart
from solvers.core.method import Method, TypedMethod
from solvers.core.options import Choice, Flag, Number, Option, Points, Scale, Text

SCALE_STYLE = (
    "display: grid; grid-template-columns: 1fr auto 1fr; align-items: end; margin-top: -14px; text-align: center; "
    "font-size: 12.5px; line-height: 1.1; pointer-events: none"
)


def show_options(method: Method, experiment: Mapping[str, Any], change: Callable[[str, Any], object]) -> None:
    """`change` is given an option's name and its new value."""
    given = experiment.get("options", {})
    settings = {option.name: option.default for option in method.options} | given
    for option in method.options:
        value = given.get(option.name)
        if option.applies(settings) or not _is_acceptable(option, value):  # a wrong value must stay within reach
            _field(f"option-{option.name}-{method.name}", option, value, settings, partial(change, option.name))
            if isinstance(option, Number) and (scale := slider_scale(option, experiment)):
                _slider(option, scale, value, partial(change, option.name))


def _is_acceptable(option: Option, value: object) -> bool:
    try:
        return value is None or option.check(value) is not None
    except InputError:
        return False


def _field(
    key: str, option: Option, value: object, settings: Mapping[str, Any], change: Callable[[Any], object]
) -> None:
    if isinstance(option, Choice):
        chosen = option.default if value is None else value if value in list(option.choices) else None
        describe = option.choices.__getitem__
        st.selectbox(option.label, option.choices, format_func=describe, help=option.help, **bound(key, chosen, change))
    elif isinstance(option, Number):
        usual = option.if_empty(settings) if option.default is None else str(option.default)
        if option.default in option.words:
            usual = f"{', '.join(dict.fromkeys([usual, *option.words]))} or a number"
        number_field(option.label, key, value, change, placeholder=usual, help=option.help)
    elif isinstance(option, Flag):
        st.toggle(
            option.label, help=option.help, **bound(key, option.default if value is None else bool(value), change)
        )
    elif isinstance(option, TypedMethod):
        rule_field(key, option, value, change)
    elif isinstance(option, Points):
        points_field(key, option, value, change)
    elif isinstance(option, Text):
        text = bound_text(key, "" if value is None else str(value), lambda text: change(text.strip() or None))
        st.text_input(option.label, placeholder=option.default or "none", help=option.help, autocomplete="off", **text)


def slider_scale(option: Number, experiment: Mapping[str, Any]) -> Scale | None:
    """The option's own value is left out, so that moving the slider asks for nothing new."""
    others = {name: value for name, value in experiment.get("options", {}).items() if name != option.name}
    try:
        return compute(scale_of, {**experiment, "options": others}, option.name) if option.scale else None
    except InputError:  # a worker's limits were reached, and the run will say so too
        return None


def _slider(option: Number, scale: Scale, value: object, change: Callable[[float | None], object]) -> None:
    """The marked stop gives the default back. A typed number takes the place of the stop that is next to it."""
    stops, middle = list(scale.stops), len(scale.stops) // 2
    place = middle
    if isinstance(value, int | float):
        others = (i for i in range(len(stops)) if i != middle or value == stops[middle])
        place = min(others, key=lambda i: abs(stops[i] - value))
        stops[place] = float(value)
    elif value not in (None, option.default):
        return
    labels = numbers_apart(*stops)
    chosen = bound(f"slider-option-{option.name}", place, lambda i: change(None if i == middle else stops[i]), labels)
    with st.container(gap=None):
        st.select_slider(
            f"{option.label}, by slider",
            range(len(stops)),
            format_func=labels.__getitem__,
            label_visibility="collapsed",
            **chosen,
        )
        lower, mark, higher = map(html.escape, scale[1:])
        st.html(f'<div style="{SCALE_STYLE}"><span>{lower}</span><b>▲<br>{mark}</b><span>{higher}</span></div>')
