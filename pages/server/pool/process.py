"""The server's hold on one worker process.

It is started as a program of its own: `multiprocessing` would import `__main__` again, which Streamlit replaces.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue

import psutil

from pages.server.pool import limits
from pages.server.pool.messages import GIVE_UP, Reply, Request, received, send

GLANCE = 0.05  # seconds between two looks at a job's time and memory
GRACE = 1.0  # seconds in which to give up a job that nobody wants
ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
SEARCH_PATH = os.pathsep.join(sys.path)  # as it was before Streamlit added to it


class Died(Exception):
    """The worker's process has ended."""


class Worker:
    def __init__(self, modules: Sequence[str]) -> None:
        """Returns once the process has imported `modules`."""
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker", *modules],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | dict.fromkeys(ONE_THREAD, "1") | {"PYTHONPATH": SEARCH_PATH},
        )
        self._messages = SimpleQueue[bytes | None]()
        threading.Thread(target=self._listen, daemon=True).start()
        if (greeting := self._messages.get()) is None:
            self.end()
            raise Died
        self._process = psutil.Process(int(greeting))  # on Windows the child is only a launcher
        self._first_size = self._megabytes()

    def _listen(self) -> None:
        assert self._child.stdout
        with self._child.stdout as pipe:
            for message in received(pipe):
                self._messages.put(message)
        self._messages.put(None)

    @property
    def is_fit(self) -> bool:
        try:
            return self._child.poll() is None and self._megabytes() <= self._first_size + limits.GROWTH_MEGABYTES
        except psutil.Error:
            return False

    def _megabytes(self) -> float:
        return self._process.memory_info().rss / 1e6

    def answer(self, request: Request, is_wanted: Callable[[], bool]) -> Reply:
        """A worker that passes a limit is ended."""
        try:
            return self._watch(request, is_wanted)
        except limits.OverLimit as refusal:
            self.end()
            return Reply.of_error(refusal, lasting=False)
        except (OSError, psutil.Error, Died):
            self.end()
            raise Died from None

    def _watch(self, request: Request, is_wanted: Callable[[], bool]) -> Reply:
        assert self._child.stdin
        began = time.monotonic()
        send(self._child.stdin, pickle.dumps(request))
        given_up, allowed = False, request.seconds + limits.KILL_AFTER
        while True:
            with suppress(Empty):
                if (message := self._messages.get(timeout=GLANCE)) is None:
                    raise Died
                return pickle.loads(message)
            used = time.monotonic() - began
            if used > allowed:
                raise limits.out_of_time(request.seconds)
            if self._megabytes() > limits.MOST_MEGABYTES:
                raise limits.out_of_memory()
            if not given_up and not is_wanted():
                send(self._child.stdin, GIVE_UP)
                given_up, allowed = True, min(allowed, used + GRACE)

    def end(self) -> None:
        assert self._child.stdin
        self._child.kill()
        self._child.wait()
        with suppress(OSError):
            self._child.stdin.close()
