"""A line that says how far long work has come. It is shown only to a person, in a terminal or a notebook."""

import sys
import time
from typing import Self

from solvers.common.progress import LISTENER

QUIET_SECONDS = 1.5
PAUSE_SECONDS = 0.25
BAR = 24  # characters


class Progress:
    def __init__(self, runs: int = 0) -> None:
        self.runs, self.done, self._width = runs, 0, 0
        self._next = time.monotonic() + QUIET_SECONDS
        self._in_notebook = type(sys.stdout).__module__.startswith(("ipykernel", "marimo"))
        self._is_watched = self._in_notebook or (sys.stderr is not None and sys.stderr.isatty())

    def __enter__(self) -> Self:
        self._token = LISTENER.set(self._hear if self._is_watched else None)
        return self

    def __exit__(self, *exception: object) -> None:
        LISTENER.reset(self._token)
        if self._width:
            self._write("", end="\r")

    def show_bar(self, name: str, share: float) -> None:
        if self._is_watched and self._is_due():
            self._write(f"{name} [{'#' * int(BAR * share):.<{BAR}}] {share:.0%}")

    def _is_due(self) -> bool:
        if is_due := (now := time.monotonic()) >= self._next:
            self._next = now + PAUSE_SECONDS
        return is_due

    def _hear(self, method: str, steps: int) -> None:
        if self._is_due():
            self._write(f"run {self.done + 1:,} of {self.runs:,}: " * bool(self.runs) + f"{method}, step {steps:,}")

    def _write(self, line: str, end: str = "") -> None:
        self._width = max(self._width, len(line))
        # A notebook would show standard error in red.
        print(f"\r{line:{self._width}}", end=end, file=sys.stdout if self._in_notebook else sys.stderr, flush=True)
