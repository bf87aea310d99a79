"""The workers, shared among the visitors: first come, first served, but one job at a time for each visitor."""

import logging
import os
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib.util import resolve_name

import psutil

from pages.server.pool import limits
from pages.server.pool.cache import Cache
from pages.server.pool.messages import Reply, Request
from pages.server.pool.process import GLANCE, Died, Worker

USUAL_SIZE = min((os.cpu_count() or 2) + 2, 8)  # more than the cores, so that a quick job need not wait for a slow one
LINGER = 0.3  # seconds for which a job outlives its last visitor, who may only be drawing the page again


@dataclass(eq=False)
class Job:
    request: Request
    owner: Hashable  # the visitor who asked first
    waiting: int = 0
    left_at: float = 0.0
    tries: int = 0
    reply: Reply | None = None
    done: threading.Event = field(default_factory=threading.Event)


class Pool:
    """A thread keeps each worker. One more is started whenever none is idle, up to `size`."""

    def __init__(self, modules: Sequence[str], size: int = USUAL_SIZE) -> None:
        self.modules, self.size = modules, size
        self.cache = Cache(limits.CACHE_MEGABYTES * 10**6)
        self._changed = threading.Condition()  # its lock guards the cache, and all that follows
        self._wanted: dict[bytes, Job] = {}
        self._queue: list[Job] = []
        self._running: list[Job] = []
        self._idle: list[Worker] = []
        self._ready = 0
        self._is_starting = self._is_closed = False

    def start(self) -> None:
        """Start a worker, unless one is to spare. It does not wait."""
        with self._changed:
            if len(self._running) >= self._ready < self.size and not (self._is_starting or self._is_closed):
                self._is_starting = True
                threading.Thread(target=self._keep_worker, daemon=True).start()

    def close(self) -> None:
        """Each worker ends after the job in hand. They need no telling when the server ends."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()

    def knows(self, request: Request) -> bool:
        with self._changed:
            return self.cache.get(request.key) is not None

    def ask(self, request: Request, visitor: Hashable = None, meanwhile: Callable[[], None] = lambda: None) -> Reply:
        """`meanwhile` is called again and again during the wait. If it raises, the visitor has left."""
        key = request.key
        with self._changed:
            if reply := self.cache.get(key):
                return reply
            if (job := self._wanted.get(key)) is None:
                job = self._wanted[key] = Job(request, key if visitor is None else visitor)
                self._queue.append(job)
                self._changed.notify_all()
                self.start()
            job.waiting += 1
        try:
            return self._wait_for(job, meanwhile)
        finally:
            with self._changed:
                job.waiting, job.left_at = job.waiting - 1, time.monotonic()
                if not job.waiting and job in self._queue:
                    self._queue.remove(job)
                    del self._wanted[key]

    def _wait_for(self, job: Job, meanwhile: Callable[[], None]) -> Reply:
        since = time.monotonic()
        while not job.done.wait(GLANCE):
            meanwhile()
            with self._changed:
                if job not in self._queue or not self._ready:  # a slow start is no reason to refuse
                    since = time.monotonic()
            if time.monotonic() - since > limits.MOST_WAIT:
                return Reply.of_error(limits.too_busy(), lasting=False)
        assert job.reply
        return job.reply

    def _keep_worker(self) -> None:
        try:
            worker = Worker(self.modules)
        except (OSError, psutil.Error, Died):
            logging.getLogger(__name__).exception("A worker could not be started")
            return self._do_without()
        with self._changed:
            self._is_starting, self._ready = False, self._ready + 1
        try:
            while worker.is_fit and (job := self._next_job(worker)):
                self._carry_out(job, worker)
        finally:
            worker.end()
            with self._changed:
                self._ready -= 1
                self._changed.notify_all()
                self.start()
        return None

    def _do_without(self) -> None:
        """The next request tries again."""
        with self._changed:
            self._is_starting = False
            while self._queue and not self._ready:
                self._finish(self._queue.pop(), Reply.of_error(RuntimeError("No worker could be started."), False))

    def _next_job(self, worker: Worker) -> Job | None:
        """The worker that worked last goes first: it may still have the visitor's formula compiled."""
        with self._changed:
            self._idle.append(worker)
            while not self._is_closed:
                busy = {job.owner for job in self._running}
                if self._idle[-1] is worker and (job := next((j for j in self._queue if j.owner not in busy), None)):
                    self._idle.pop()
                    self._queue.remove(job)
                    self._running.append(job)
                    self._changed.notify_all()
                    self.start()
                    return job
                self._changed.wait()
            return None

    def _carry_out(self, job: Job, worker: Worker) -> None:
        reply = None
        try:
            if worker.is_fit:  # it may have died while it was idle
                job.tries += 1
                reply = worker.answer(job.request, partial(self._is_wanted, job))
        except Died:
            if job.tries > 1:
                reply = Reply.of_error(limits.crashed(), lasting=False)
        with self._changed:
            self._running.remove(job)
            if self._wanted.get(job.request.key) is not job:
                return
            if reply:
                if job.request.is_kept:
                    self.cache.put(job.request.key, reply)
                self._finish(job, reply)
            else:
                self._queue.insert(0, job)

    def _is_wanted(self, job: Job) -> bool:
        with self._changed:
            has_moved_on = any(other.owner == job.owner for other in self._queue)
            if job.waiting or (not has_moved_on and time.monotonic() - job.left_at < LINGER):
                return True
            del self._wanted[job.request.key]  # whoever asks for it now starts afresh
            return False

    def _finish(self, job: Job, reply: Reply) -> None:
        del self._wanted[job.request.key]
        job.reply = reply
        job.done.set()


POOL = Pool([resolve_name(name, __package__) for name in ("..jobs", "..reading_jobs")])
