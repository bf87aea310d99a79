"""Widgets that show a value of the draft and report changes to it, and messages that keep users' text as text."""

import html
import logging
import string
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Self

import streamlit as st

from pages.server.reading import parse_number
from pages.server.titles import titled
from solvers.common.errors import InputError
from solvers.common.readers import read_number
from solvers.formula import FormulaError

CONTEXT = 36  # characters shown on each side of an error
_prefix = ContextVar("prefix", default="")


class Attempt:
    """Keeps an error for the page to show, so that the rest of the page is still drawn."""

    def __init__(self, preface: str = "") -> None:
        self.preface = preface
        self.error: InputError | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if isinstance(error, InputError):
            self.error = InputError(f"{self.preface} {error}") if self.preface else error
        elif isinstance(error, Exception):  # Streamlit's own signals are no Exceptions, and pass
            logging.getLogger(__name__).error("A page failed", exc_info=error)
            self.error = InputError(
                "minorant could not do this, by a fault of its own. The server's log has the details."
            )
        return self.error is not None


@contextmanager
def named_apart(prefix: str) -> Iterator[None]:
    """Lets the same fields stand on a page more than once."""
    token = _prefix.set(f"{prefix}-")
    try:
        yield
    finally:
        _prefix.reset(token)


def bound(key: str, value: object, change: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make any widget show `value`, and call `change` with a new one."""
    key = _prefix.get() + key
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: change(st.session_state[key])}


def read_click(picked: Any) -> dict[int, float]:
    """Coordinates by the index of their unknown. They come from the browser, so they may be anything."""
    try:
        return {int(index): read_number(value, "A click") for index, value in picked}
    except (TypeError, ValueError, OverflowError):
        return {}


def number_field(label: str, key: str, value: object, change: Callable[[Any], object], **appearance: Any) -> None:
    """Takes 2pi and 1e-6 alike. Empty text is reported as None, and other text that is no number as it stands."""
    typed = st.session_state.get(_prefix.get() + key)
    text = typed if typed is not None and _read(typed) == value else _written(value)
    st.text_input(label, autocomplete="off", **bound(key, text, lambda text: change(_read(text))), **appearance)


def _read(text: str) -> float | str | None:
    try:
        return parse_number(text) if text.strip() else None
    except InputError:
        return text.strip()


def _written(value: object) -> str:
    return "" if value is None else repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def show_notice(text: str) -> None:
    st.html(f'<p class="message notice" role="status">{html.escape(titled(text))}</p>')


def show_error(error: InputError, *methods: str | None) -> None:
    """`methods` are those whose options it may speak of."""
    content = html.escape(titled(str(error), *methods))
    if isinstance(error, FormulaError):
        content = _place(error) + html.escape(error.reason)
    st.html(f'<p class="message" role="alert">{content}</p>')


def _place(error: FormulaError) -> str:
    text, start = error.text, error.start
    end = min(error.end, start + CONTEXT)
    before = "…" * (start > CONTEXT) + text[max(0, start - CONTEXT) : start]
    after = text[end : end + CONTEXT] + "…" * (len(text) > end + CONTEXT)
    culprit = html.escape(text[start:end]) or "&nbsp;"
    return f"<code>{html.escape(before)}<mark>{culprit}</mark>{html.escape(after)}</code>"


def as_markdown(text: str) -> str:
    """Users' text, for a label: Streamlit reads labels as Markdown."""
    return "".join(f"\\{character}" if character in string.punctuation else character for character in text)


def show_problem(lines: Sequence[str]) -> None:
    """Side by side. Braces keep a short one whole when the row wraps; a long one must be free to break."""
    st.latex(r",\quad\allowbreak ".join(line if len(line) > 60 else f"{{{line}}}" for line in lines))
