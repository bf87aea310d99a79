"""Fields for numbers and files, and labels that keep users' text as text."""

import math
import string
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import streamlit as st

from pages.fields.binding import bound_text, reporting, typed_in
from pages.server.reading import parse_number
from solvers.common.errors import InputError

Pages = Mapping[str, st.Page]


def inline_choice(label: str, titles: Mapping[str, str], width: int, binding: Mapping[str, Any]) -> None:
    """A short list to choose from, in the line that states the problem. Only screen readers get its label."""
    st.selectbox(
        label,
        titles,
        format_func=titles.__getitem__,
        label_visibility="collapsed",
        width=width,
        filter_mode=None,
        **binding,
    )


def slider_reach(value: float) -> float:
    """How far a constant's slider goes each way from 0: a round number, about three times its size."""
    size = min(max(3 * abs(value) or 3, 1e-150), 1e150)
    power = 10.0 ** math.floor(math.log10(size))
    return max(next((factor * power for factor in (1, 2, 5) if factor * power >= size), 10 * power), abs(value))


def number_field(label: str, key: str, value: object, change: Callable[[Any], object], **appearance: Any) -> None:
    """Takes 2pi and 1e-6 alike. Empty text is reported as None, and other text that is no number as it stands."""
    typed = typed_in(key)
    text = typed if typed is not None and _read(typed) == value else _written(value)
    st.text_input(label, autocomplete="off", **bound_text(key, text, lambda text: change(_read(text))), **appearance)


def file_field(label: str, key: str, use: Callable[[bytes], object], **appearance: Any) -> None:
    """Once it has a file it gives way to an empty one, so that the same file can be given again."""
    counts = st.session_state.setdefault("uploads", {})
    numbered = f"{key}-{counts.get(key, 0)}"

    def take(file: Any) -> None:
        if file:
            counts[key] = counts.get(key, 0) + 1
            use(file.getvalue())

    st.file_uploader(label, key=numbered, on_change=reporting(numbered, take), **appearance)


def _read(text: str) -> float | str | None:
    try:
        return parse_number(text) if text.strip() else None
    except InputError:
        return text.strip()


def _written(value: object) -> str:
    return "" if value is None else repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def as_markdown(text: str) -> str:
    """Users' text, for a label: Streamlit reads labels as Markdown."""
    return "".join(f"\\{character}" if character in string.punctuation else character for character in text)


def show_problem(lines: Sequence[str]) -> None:
    """Side by side. Braces keep a short one whole when the row wraps; a long one must be free to break."""
    sizes = [line for line in lines[1:] if r"\in \mathbb{R}" in line]  # of arrays: they go below, in small print
    row = r",\quad\allowbreak ".join(line if len(line) > 60 else f"{{{line}}}" for line in lines if line not in sizes)
    st.latex(rf"\textstyle {row} \\ \footnotesize {sizes[0]}" if sizes else row)


def formula_field(
    label: str, placeholder: str, field: dict[str, Any], visibility: Literal["visible", "collapsed"] = "collapsed"
) -> None:
    """Its text is taken at each pause in the typing, as haste.js knows. app.css hides its errors until Enter."""
    st.container(key=f"live-{field['key']}").text_input(
        label, placeholder=placeholder, label_visibility=visibility, autocomplete="off", live="400ms", **field
    )
