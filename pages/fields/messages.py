"""Errors and notices, in which users' text stays text."""

import html
import logging
from typing import Self

import streamlit as st

from pages.server.titles import titled
from pages.state.work import current_work
from solvers.common.errors import InputError
from solvers.formula import FormulaError
from solvers.problems.constants import ConstantError

CONTEXT = 36  # characters shown on each side of an error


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


def show_notice(*texts: str) -> None:
    """Several run on in one paragraph, since each line is taken from the picture."""
    if spans := " ".join(f"<span>{html.escape(titled(text))}</span>" for text in texts):
        st.html(f'<p class="message notice" role="status">{spans}</p>')


def show_error(error: InputError, *methods: str | None) -> None:
    """`methods` are those whose options it may speak of."""
    content = html.escape(titled(str(error), *methods))
    if isinstance(error, FormulaError):
        whose = f"In the constant {error.name}: " if isinstance(error, ConstantError) else ""
        content = _place(error) + html.escape(whose + error.reason)
    st.html(f'<p class="message" role="alert">{content}</p>')


def show_errors(error: InputError | None, *methods: str | None) -> None:
    """Why the last change or link was refused, if it was; and then the page's own error."""
    for each in filter(None, (current_work().refusal, error)):
        show_error(each, *methods)


def _place(error: FormulaError) -> str:
    text, start = error.text, error.start
    end = min(error.end, start + CONTEXT)
    before = "…" * (start > CONTEXT) + text[max(0, start - CONTEXT) : start]
    after = text[end : end + CONTEXT] + "…" * (len(text) > end + CONTEXT)
    culprit = html.escape(text[start:end]) or "&nbsp;"
    return f"<code>{html.escape(before)}<mark>{culprit}</mark>{html.escape(after)}</code>"
