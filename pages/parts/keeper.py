"""Before a page is drawn: take the work from the browser, make the changes that were asked for, and hand it back."""

import json
import secrets
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import Inputs, attempt, current_inputs, reporting
from pages.fields.components import mount
from pages.fields.widgets import Pages
from pages.parts.player import preload_player
from pages.state.history import DAMAGE
from pages.state.sheet import Sheet
from pages.state.work import Work, current_work
from solvers.common.errors import InputError
from solvers.problems.storage import LINK_PARAMETER, TooLargeForLink


@dataclass
class Line:
    """What is known of the browser's end."""

    is_open: bool = False  # has it handed the work over?
    heard: int = 0  # the number of its last message
    seen: int = 0  # the time of the last drawing that it had finished
    at: tuple[str, dict[str, str]] | None = None  # the page and the query by which the visitor last arrived
    written: deque[dict[str, str]] = field(default_factory=lambda: deque(maxlen=3))  # the last addresses since
    hello: dict[str, Any] = field(default_factory=dict)  # until the first arrival
    file: dict[str, Any] = field(default_factory=dict)  # for it to save


@dataclass
class Keeper:
    work: Work
    line: Line
    bar: Any

    def finish(self) -> None:
        """A hidden field shows the time of this drawing. The browser's next message then tells what it has seen."""
        if self.work.commit():
            st.rerun()
        st.session_state["seen"] = str(self.work.clock)
        self.bar.container(key="seen-field").text_input("Seen", key="seen")


def open_work(page: str, pages: Pages, blanks: Mapping[str, Callable[[], Sheet]]) -> Keeper:
    """On a visitor's first call it stops the script, to wait for what the browser has kept."""
    if "line" not in st.session_state:
        st.session_state.update(work=Work(blanks), inputs=Inputs(), line=Line())
    work, line, bar = current_work(), st.session_state["line"], st.container(key="bar", horizontal=True, gap=None)
    with bar, st.container(key="unseen"):  # a change may show its progress, which must not move what follows
        if line.is_open:
            line.seen = int(seen) if (seen := st.session_state.get("seen", "")).isdecimal() else 0
            current_inputs().apply(work, line.seen)
            if _is_arrival(work, line, page, query := st.query_params.to_dict()):
                _arrive(work, line, page, query)
            if work.destination is not None:
                destination, work.destination = pages[work.destination], None
                st.switch_page(destination, query_params=st.query_params.to_dict() if line.at is None else None)
    work.clock += 1
    with bar:
        mount(__file__, "address", _address(work, line, pages) if line.is_open else {})
        mount(__file__, "haste", {"time": work.clock})
        on_messages = reporting("keeper", lambda state: _hear(work, line, state.get("messages")))
        state = mount(__file__, "keeper", _news(work, line), on_messages_change=on_messages)
    if not line.is_open:
        _hear(work, line, state.get("messages"))
        if not line.is_open:
            preload_player()
        st.rerun() if line.is_open else st.stop()
    return Keeper(work, line, bar)


def keep_from_dialog() -> None:
    """A dialog is drawn again without its page, so it hands its own changes to the browser."""
    mount(__file__, "keeper", {"sheets": current_work().unsent(st.session_state["line"].seen)}, key="dialog-keeper")


def offer_file(name: str, text: str) -> None:
    """Unlike Streamlit's download, it is made after what was typed before the press has been taken."""
    st.session_state["line"].file = {"name": name, "text": text, "time": current_work().clock + 1}


def _news(work: Work, line: Line) -> dict[str, Any]:
    if line.file and line.file["time"] <= line.seen:
        line.file = {}
    if work.damaged and not line.file:
        offer_file("minorant-damaged-work.json", json.dumps(work.damaged))
        work.damaged = {}
    history = work.histories.get(work.page)
    can = {"undo": bool(history and history.past), "redo": bool(history and history.future)}
    session = {"tab": work.tab, "isOpen": line.is_open, "heard": line.heard, "can": can, "warning": work.warning}
    return {"session": session, "sheets": work.unsent(line.seen), "file": line.file}


def _hear(work: Work, line: Line, messages: Any) -> None:
    """The browser repeats each message until it is told that it was heard."""
    with suppress(*DAMAGE):
        for number, name, value in messages or ():
            if number <= line.heard or (name == "hello") == line.is_open:
                line.heard = max(line.heard, number) if line.is_open else 0
                continue
            if name in ("hello", "sheets"):
                for page, kept in value["sheets"].items():
                    work.take_in(page, kept)
                if name == "hello":
                    line.is_open, line.hello = True, {key: value.get(key) for key in ("bookmark", "isAgain")}
            elif name in ("undo", "redo") and work.page in work.sheets:
                attempt(work, partial(work.turn, back=name == "undo"))
            elif name == "forget" and work.page in work.sheets:
                work.forget(value)
            elif name in (listeners := current_inputs().listeners):
                attempt(work, partial(listeners[name], value))
            line.heard = number


def _is_arrival(work: Work, line: Line, page: str, query: dict[str, str]) -> bool:
    """Streamlit reports the query that the visitor came by; if that was empty, the address that was written since."""
    if line.at is None or line.at[0] != page:
        return True
    keys = work.sheets[page].LINK_KEYS if page in work.sheets else ()
    link, first = ({key: each[key] for key in keys if key in each} for each in (query, line.at[1]))
    return query.get("turn") != line.at[1].get("turn") or link not in ({}, first, *line.written)


def _arrive(work: Work, line: Line, page: str, query: dict[str, str]) -> None:
    """By Back, Forward or a reload, to a version that is still known; or else by a link; or to the work as it is."""

    def follow() -> None:
        sheet, bookmark = work.sheet(page), query.get("bookmark") or line.hello.get("bookmark")
        if isinstance(bookmark, str) and work.revisit(bookmark):
            return
        parameters = {key: query[key] for key in sheet.LINK_KEYS if key in query}
        if parameters and not line.hello.get("isAgain") and parameters != _parameters(sheet):
            work.destination = sheet.follow(parameters)

    if page != work.page:
        st.session_state["inputs"] = Inputs()
    work.page = page
    attempt(work, follow, "The link could not be opened.")
    is_link = "turn" in query or LINK_PARAMETER in query  # one that names no step has always meant the first
    place = "" if line.hello.get("isAgain") else query.get("step") or query.get("slide") or "0" * is_link
    work.arrival = secrets.token_hex(4), int(place) if place.isdecimal() and len(place) < 9 else None
    line.at, line.hello = (page, query) if work.destination is None else None, {}


def _parameters(sheet: Sheet) -> dict[str, str] | None:
    """None while it has a mistake."""
    try:
        return sheet.parameters()
    except InputError as error:
        return {} if isinstance(error, TooLargeForLink) else None


def _address(work: Work, line: Line, pages: Pages) -> dict[str, Any]:
    if work.page not in work.sheets:
        return {}
    if (parameters := _parameters(work.sheets[work.page])) and parameters not in list(line.written)[-1:]:
        line.written.append(parameters)
    return {
        "page": work.page,
        "pages": tuple(pages),
        "parameters": parameters,
        "bookmark": work.bookmark(),
        "arrival": work.arrival[0],
        "turn": st.query_params.get("turn"),
    }
