"""A line that says how far long work has come. It is shown only to a person, in a terminal or a notebook."""

import sys
import time
from typing import Self

from solvers.common.progress import LISTENER

QUIET_SECONDS = 1.5
PAUSE_SECONDS = 0.25


class Progress:
    def __init__(self, runs: int = 0) -> None:
        self.runs, self.done, self._width = runs, 0, 0
        self._next = time.monotonic() + QUIET_SECONDS
        self._in_notebook = type(sys.stdout).__module__.startswith(("ipykernel", "marimo"))

    def __enter__(self) -> Self:
        is_watched = self._in_notebook or (sys.stderr is not None and sys.stderr.isatty())
        self._token = LISTENER.set(self._hear if is_watched else None)
        return self

    def __exit__(self, *exception: object) -> None:
        LISTENER.reset(self._token)
        if self._width:
            self._write("", end="\r")

    def _hear(self, method: str, steps: int) -> None:
        if (now := time.monotonic()) >= self._next:
            self._next = now + PAUSE_SECONDS
            self._write(f"run {self.done + 1:,} of {self.runs:,}: " * bool(self.runs) + f"{method}, step {steps:,}")

    def _write(self, line: str, end: str = "") -> None:
        self._width = max(self._width, len(line))
        # A notebook would show standard error in red.
        print(f"\r{line:{self._width}}", end=end, file=sys.stdout if self._in_notebook else sys.stderr, flush=True)
