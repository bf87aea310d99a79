"""The program of a worker process: it answers the server's requests, one at a time, for as long as the server lives."""

import _thread
import faulthandler
import gc
import os
import pickle
import signal
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import IO

from pages.server.pool.limits import INTERRUPT_AFTER, KILL_AFTER, OverLimit, out_of_memory, out_of_time
from pages.server.pool.messages import GIVE_UP, Reply, Request, received, send
from pages.server.pool.stopwatch import Overtime, Stopwatch
from solvers.common.errors import InputError

Requests = SimpleQueue[tuple[Request, threading.Event]]


def main(modules: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server
    nowhere = os.open(os.devnull, os.O_RDWR)
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)  # what a library prints must not pass for a reply
    gc.disable()
    for name in modules:
        getattr(import_module(name), "warm_up", lambda: None)()
    gc.freeze()
    gc.set_threshold(100_000)  # a long run makes millions of objects, and hardly any garbage
    gc.enable()
    signal.signal(signal.SIGINT, lambda number, frame: None)  # an interruption may come just after its job

    requests = Requests()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()
    with suppress(OSError):
        send(outgoing, str(os.getpid()).encode())
        while True:
            request, given_up = requests.get()
            # This ends even a process that is stuck in compiled code when its server is killed.
            faulthandler.dump_traceback_later(2 * (request.seconds + KILL_AFTER), exit=True, file=nowhere)
            reply = _answer(request, given_up)
            faulthandler.cancel_dump_traceback_later()
            send(outgoing, pickle.dumps(reply))
            del request, reply
    os._exit(0)


def _listen(incoming: IO[bytes], requests: Requests) -> None:
    given_up = threading.Event()
    for message in received(incoming):
        if message == GIVE_UP:
            given_up.set()
            _thread.interrupt_main()
        else:
            requests.put((pickle.loads(message), given_up := threading.Event()))
    os._exit(0)


def _answer(request: Request, given_up: threading.Event) -> Reply:
    stopwatch = Stopwatch()
    try:
        with stopwatch.until(request.seconds + INTERRUPT_AFTER, _Interrupted(), or_when=given_up.is_set):
            if given_up.is_set():
                raise _Interrupted
            job, arguments, named = pickle.loads(request.call)
            return Reply.of_value(job(*arguments, **named), lasting=not stopwatch.was_held_up)
    except (_Interrupted, Overtime):
        return Reply.of_error(out_of_time(request.seconds), lasting=False)
    except MemoryError:
        return Reply.of_error(out_of_memory(), lasting=False)
    except InputError as error:
        return Reply.of_error(error, lasting=not isinstance(error, OverLimit))
    except Exception:
        return Reply.of_error(RuntimeError(f"A job failed in its worker.\n{traceback.format_exc()}"), lasting=False)


class _Interrupted(BaseException):
    """Unlike Overtime, it is not for the job to catch."""


if __name__ == "__main__":
    main(sys.argv[1:])
