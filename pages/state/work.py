"""The visitor's work: one document, with a sheet for each page. The browser keeps it, and the server has a copy.

A change is made whole or not at all, and is one step of Undo on the page that it changes.
"""

import secrets
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from pages.state.history import DAMAGE, History
from pages.state.sheet import Sheet, restore, saved
from solvers.common.errors import InputError

FORMAT = 1  # of each sheet's record. Raise it when a field comes or changes its meaning, and go on reading the old
IS_LATER = (
    "A later version of minorant kept work in this browser. That work is left as it is, and this version cannot open "
    "it. Changes on its pages are not kept, so save them as files."
)
IS_DAMAGED = (
    "Some of the work that this browser kept is damaged. Each page opens at its last sound version, if it has one. "
    "A copy of the damaged work is being saved as a file."
)

AnySheet = TypeVar("AnySheet", bound=Sheet)


class Work:
    def __init__(self, blanks: Mapping[str, Callable[[], Sheet]]) -> None:
        """`blanks` make each page's sheet as it first opens."""
        self.blanks, self.tab = blanks, secrets.token_hex(4)
        self.sheets: dict[str, Sheet] = {}
        self.histories: dict[str, History] = {}
        self.page = ""  # the one on show
        self.arrival: tuple[str, int | None] = ("", None)  # a name for this visit to it, and the step asked for
        self.refusal: InputError | None = None  # of the last change or link
        self.was_damaged = False
        self.damaged: dict[str, Any] = {}  # by page, as it came, until the visitor is given a copy
        self._later: set[str] = set()  # pages of a later format, which must not be written over
        self.destination: str | None = None  # a page to which a change leads
        self.clock = 0  # it ticks at each change, and at each drawing
        self._changed_at: dict[str, int] = {}
        self._sent_at: dict[str, dict[str, int]] = {}  # by page and text

    @property
    def warning(self) -> str:
        """About what the browser kept."""
        return " ".join([IS_DAMAGED] * self.was_damaged + [IS_LATER] * bool(self._later))

    def sheet(self, page: str) -> Sheet:
        if page not in self.sheets:
            self.sheets[page] = self.blanks[page]()
            self._restore(page)
        return self.sheets[page]

    @contextmanager
    def changing(self) -> Iterator[None]:
        try:
            yield
        except BaseException:  # Streamlit's signal to start again, too
            for page in self.sheets:
                self._restore(page)
            raise
        self.commit()

    def commit(self) -> bool:
        """Returns whether anything has changed."""
        for sheet in self.sheets.values():
            sheet.tidy()
        changed = [page for page, sheet in self.sheets.items() if self.histories[page].write(saved(sheet))]
        for page in changed:
            self._touch(page)
        return bool(changed)

    def turn(self, back: bool) -> None:
        """Undo, or redo."""
        self.histories[self.page].turn(back)
        self._restore(self.page)
        self._touch(self.page)

    def forget(self, version: str) -> None:
        self.histories[self.page].forget(version)
        self._touch(self.page)

    def bookmark(self) -> str:
        return self.sheet(self.page).bookmark() or self.histories[self.page].now

    def revisit(self, bookmark: str) -> bool:
        """Returns whether it is still known."""
        sheet, history = self.sheet(self.page), self.histories[self.page]
        if bookmark not in history.versions:
            return sheet.revisit(bookmark)
        restore(sheet, history.read(bookmark))
        return True

    def unsent(self, seen: int) -> dict[str, Any]:
        """What has changed since the browser saw the clock at `seen`."""
        news = {}
        for page in (page for page, time in self._changed_at.items() if time > seen and page not in self._later):
            history, sent = self.histories[page], self._sent_at[page]
            texts = {name: text for name, text in history.texts.items() if sent.get(name, 0) > seen}
            record = history.record() | {"format": FORMAT, "tab": self.tab, "time": self._changed_at[page]}
            news[page] = {"record": record, "names": list(history.texts), "texts": texts}
        return news

    def take_in(self, page: str, kept: Any) -> None:
        """A sheet as the browser has it, from an earlier visit or another tab."""
        if page not in self.blanks:
            return
        try:
            if kept["record"].get("format", 1) > FORMAT:
                self._later.add(page)
                return
            theirs, tab = History.of(kept["record"], kept["texts"]), str(kept["record"]["tab"])
            values = theirs.read(theirs.now)
        except DAMAGE:
            self._salvage(page, kept)
            return
        if tab == self.tab:
            return
        if page == self.page and page in self.sheets and not self.sheets[page].IS_ONE_FOR_ALL_TABS:
            self.histories[page].note(tab, theirs)
            return
        theirs.note(tab, theirs)  # that tab may still be open
        self.histories[page], self._sent_at[page] = theirs, dict.fromkeys(theirs.texts, 0)
        self._changed_at.pop(page, None)
        if page in self.sheets:
            restore(self.sheets[page], values)

    def _salvage(self, page: str, kept: Any) -> None:
        self.damaged[page], self.was_damaged = kept, True
        if page not in self.histories:
            self.histories[page] = History.salvaged(kept)
        self._sent_at.pop(page, None)  # the browser's texts cannot be trusted
        self._touch(page)

    def _restore(self, page: str) -> None:
        if history := self.histories.get(page):
            restore(self.sheets[page], history.read(history.now))
        else:
            self.histories[page] = History()
            self.histories[page].write(values := saved(self.sheets[page]))
            if any(values.values()):  # an empty sheet is sent with its first change
                self._touch(page)

    def _touch(self, page: str) -> None:
        self.clock += 1
        sent = self._sent_at.get(page, {})
        self._sent_at[page] = {name: sent.get(name, self.clock) for name in self.histories[page].texts}
        self._changed_at[page] = self.clock


def current_work() -> Work:
    return st.session_state["work"]


def sheet_of(page: str, kind: type[AnySheet]) -> AnySheet:
    sheet = current_work().sheet(page)
    assert isinstance(sheet, kind)
    return sheet
