"""A job's time, and its interruption when the time is up."""

import _thread
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

LONGEST_NAP = 0.5  # seconds between two looks at the stopwatch


class Overtime(BaseException):
    """No Exception, so that no library mistakes it for an error of its own, and carries on."""


class Stopwatch:
    """It runs on while the job waits for a processor, since the visitor is waiting too."""

    def __init__(self, reading: float = 0.0) -> None:
        self._began, self._used_before = time.monotonic() - reading, time.process_time()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def was_held_up(self) -> bool:
        """Did a busy machine slow the job enough that a limit on its time may have cut it short?"""
        return self.seconds > max(0.4, 1.2 * (time.process_time() - self._used_before))

    @contextmanager
    def until(
        self, seconds: float, error: BaseException | None = None, or_when: Callable[[], bool] = lambda: False
    ) -> Iterator[None]:
        """Raise `error`, or Overtime, wherever the block has got to when the stopwatch shows `seconds`.

        Only the main thread can be interrupted. After `or_when` turns true, `_thread.interrupt_main` ends the block.
        """
        done, due = threading.Event(), threading.Event()

        def watch() -> None:
            while (left := seconds - self.seconds) > 0:
                if done.wait(min(max(left, 0.005), LONGEST_NAP)):
                    return
            due.set()
            _thread.interrupt_main()

        def interrupt(number: int, frame: FrameType | None) -> None:
            if callable(outer) and outer is not signal.default_int_handler:
                outer(number, frame)  # an enclosing block comes first
            if (due.is_set() or or_when()) and not done.is_set():
                raise error or Overtime

        watcher, outer = threading.Thread(target=watch, daemon=True), signal.getsignal(signal.SIGINT)
        try:
            signal.signal(signal.SIGINT, interrupt)
            watcher.start()
            yield
        finally:
            done.set()
            if watcher.is_alive():
                watcher.join()
            signal.signal(signal.SIGINT, outer)
