"""The fields in which a method is typed, or its points are pasted."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, bound_text
from pages.fields.widgets import file_field
from pages.server.reading import read_points
from pages.state.rules import SHARES, decimals_in, stops_around, with_decimal
from solvers.core.options import Option

MOST_SLIDERS = 6
Change = Callable[[Any], object]


def rule_field(key: str, option: Option, value: object, change: Change) -> None:
    rule = option.default if value is None else str(value)
    with st.container(key=f"typed-{(field := bound_text(key, rule, change))['key']}", gap="xxsmall"):
        st.text_area(option.label, height="content", help=option.help, **field)
        st.caption("Ctrl+Enter runs it. A new name, or a number with a point, gets a slider.")
    for place, found in enumerate(decimals_in(rule)[:MOST_SLIDERS]):
        stops = stops_around(number := float(found[0])) or sorted({*SHARES, number})
        after = rule[found.end() :].replace(";", "\n").partition("\n")[0][:12].replace("`", "").rstrip()
        move = partial(_move, rule, place, change)
        slider = bound(f"{key}-number-{place}", number, move, stops)
        st.select_slider(f"The number in `{found[0]}{after}`", stops, format_func="{:.12g}".format, **slider)


def _move(rule: str, place: int, change: Change, value: float) -> None:
    change(with_decimal(rule, place, value))


def points_field(key: str, option: Option, value: object, change: Change) -> None:
    text = "\n".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)
    with st.container(
        key=f"typed-{(field := bound_text(key, text, lambda new: change(new if new.strip() else None)))['key']}"
    ):
        st.text_area(option.label, height=150, placeholder="3, 3\n2, 0.5\n1.2, 0.1", help=option.help, **field)
    file_field(
        "Or a file of points", f"{field['key']}-file", lambda content: change(read_points(content)), max_upload_size=2
    )
