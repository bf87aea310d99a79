"""How widgets are tied to the work. They hold no state: they show a value, and ask for a change.

With every message the browser reports what each widget shows, which may be what it showed before the server's last
answer. So a value counts as the visitor's only if the widget was not already showing it, and was not told to.
Changes wait here until the top of the page's script, where they are made in order: values first, then presses.
"""

import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.messages import Attempt
from pages.state.work import Work, current_work

Change = Callable[[Any], object]
_prefix = ContextVar("prefix", default="")


@dataclass
class Field:
    change: Change
    shown: object  # by the browser, when it was last known
    told: list[tuple[int, object]] = field(default_factory=list)  # since then: the time, and the value to show
    is_drawn: bool = False  # for certain: a widget's script may still be loading, and miss what it is told

    def is_news(self, reported: object, seen: int) -> bool:
        """`seen` is the time of the last drawing that the browser had finished."""
        while self.told and self.told[0][0] <= seen:
            self.shown = self.told.pop(0)[1]
        return reported != self.shown and all(reported != value for _, value in self.told)


@dataclass
class Inputs:
    fields: dict[str, Field] = field(default_factory=dict)
    presses: deque[Callable[[], object]] = field(default_factory=deque)
    listeners: dict[str, Change] = field(default_factory=dict)  # for what the page's own scripts send

    def apply(self, work: Work, seen: int) -> None:
        """If a newer message interrupts this, the change in hand is taken back, and made again the next time."""
        for key, each in self.fields.items():
            if key in st.session_state and each.is_news(reported := st.session_state[key], seen):
                attempt(work, partial(each.change, reported))
                each.shown, each.is_drawn = reported, True
        while self.presses:
            attempt(work, self.presses[0])
            self.presses.popleft()


def current_inputs() -> Inputs:
    return st.session_state["inputs"]


def attempt(work: Work, change: Callable[[], object], preface: str = "") -> None:
    """One that is refused changes nothing, and the page says why."""
    with Attempt(preface) as trying, work.changing():
        change()
    work.refusal = trying.error


@contextmanager
def named_apart(prefix: str) -> Iterator[None]:
    """Lets the same fields stand on a page more than once."""
    token = _prefix.set(f"{prefix}-")
    try:
        yield
    finally:
        _prefix.reset(token)


def typed_in(key: str) -> str | None:
    return st.session_state.get(_prefix.get() + key)


def bound(key: str, value: object, change: Change, among: Iterable[object] = ()) -> dict[str, Any]:
    """Arguments that make any widget show `value`, and call `change` with a new one.

    The key must name what is edited, not its place in a list. A widget whose choices or range can change gives them as
    `among`: the browser reports a label, which must not be looked up in another list.
    """
    key = _prefix.get() + key
    if labels := repr(list(among)).strip("[]"):
        key += f"-{zlib.crc32(labels.encode()):x}"
    known = current_inputs().fields.setdefault(key, Field(change, value))
    known.change, known.is_drawn = change, known.is_drawn and key in st.session_state
    # What it was last told may have crossed a newer value on the way.
    if not known.is_drawn or known.told or st.session_state[key] != value:
        known.told.append((current_work().clock, value))
        st.session_state[key] = value
    return {"key": key}


def bound_text(key: str, text: str, change: Change) -> dict[str, Any]:
    """The same for a field of text. It is told only of a new text, since being told wipes what was just entered."""
    if known := current_inputs().fields.get(_prefix.get() + key):
        known.is_drawn = True  # or else it will be, with `value`
    return bound(key, text, change) | {"value": text}


def pressed(key: str, change: Callable[[], object]) -> dict[str, Any]:
    """Arguments that make a button call `change`, after whatever was typed before the press."""
    return {"key": _prefix.get() + key, "on_click": partial(current_inputs().presses.append, change)}


def reporting(key: str, change: Change) -> Callable[[], None]:
    """A callback for a component or an uploader, which calls `change` with its state."""
    presses = current_inputs().presses
    # Streamlit drops the state if the same message changes the page.
    return lambda: presses.append(partial(change, st.session_state[key])) if key in st.session_state else None


def listen(name: str, change: Change) -> None:
    """For `minorantKeeper.send(name, value)` in the browser, whose messages arrive once each, and in order."""
    current_inputs().listeners[name] = change
