"""Real worker processes, with jobs that misbehave in each way."""

import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from pages.server.pool import cache, limits
from pages.server.pool.dispatch import Pool
from pages.server.pool.messages import Reply, request_for
from pages.server.pool.stopwatch import Overtime, Stopwatch
from tests.hall import chores


class Left(Exception):
    pass


@pytest.fixture
def pool(tmp_path):
    yield (made := Pool(["tests.hall.chores"], size=2))
    (tmp_path / "release").touch()
    made.close()


@pytest.fixture
def threads():
    executor = ThreadPoolExecutor(60)
    yield executor
    executor.shutdown(wait=False)


def ask(pool, job, *arguments, **settings):
    return pool.ask(request_for(job, arguments, {}), **settings).opened()


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def began(path):
    eventually(lambda: path.exists() and path.read_text().endswith("\n"))
    return psutil.Process(int(path.read_text().split()[0]))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_job_runs_in_another_process_with_one_thread_and_may_print(pool):
    assert ask(pool, chores.pid) != psutil.Process().pid
    assert (ask(pool, chores.threads), ask(pool, chores.noisy)) == ("1", 7)


def test_errors_cross_whole(pool):
    with pytest.raises(chores.Peculiar, match="this and that") as caught:
        ask(pool, chores.refuse)
    assert caught.value.second == "that"
    with pytest.raises(RuntimeError, match=r"(?s)chores\.py.*ZeroDivisionError"):
        ask(pool, chores.fail)


def test_sixty_visitors_of_one_link_cost_one_job(pool, threads, tmp_path):
    waiting = set()
    answers = [
        threads.submit(ask, pool, chores.held, str(tmp_path), "job", visitor=k, meanwhile=lambda k=k: waiting.add(k))
        for k in range(60)
    ]
    eventually(lambda: len(waiting) == 60)
    (tmp_path / "release").touch()
    assert {answer.result() for answer in answers} == {ask(pool, chores.held, str(tmp_path), "job")} == {"job"}
    assert len((tmp_path / "job").read_text().split()) == 1


def test_equal_requests_are_one_whichever_objects_they_share():
    side = [0.0, 1.0]
    assert request_for(chores.pid, [[side, side]], {}) == request_for(chores.pid, [[side, list(side)]], {})


def test_one_visitor_holds_one_worker(pool, threads, tmp_path):
    jobs = [threads.submit(ask, pool, chores.held, str(tmp_path), f"job{k}", visitor="greedy") for k in range(5)]
    eventually(lambda: any(tmp_path.glob("job*")))
    assert ask(pool, chores.noisy, visitor="other") == 7
    assert len(list(tmp_path.glob("job*"))) == 1
    (tmp_path / "release").touch()
    assert [job.result() for job in jobs] == [f"job{k}" for k in range(5)]


def test_a_job_that_its_visitor_left_is_given_up_and_its_worker_lives(pool, tmp_path):
    def leave_once_begun():
        if (tmp_path / "job").exists():
            raise Left

    with pytest.raises(Left):
        ask(pool, chores.held, str(tmp_path), "job", visitor="one", meanwhile=leave_once_begun)
    assert ask(pool, chores.noisy, visitor="one") == 7
    assert not has_ended(began(tmp_path / "job"))
    (tmp_path / "release").touch()
    assert ask(pool, chores.held, str(tmp_path), "job") == "job"  # no refusal was kept in its place


def test_a_visitor_who_waits_too_long_is_told(pool, threads, tmp_path, monkeypatch):
    for name in "ab":
        threads.submit(ask, pool, chores.held, str(tmp_path), name)
        began(tmp_path / name)
    monkeypatch.setattr(limits, "MOST_WAIT", 0.2)
    with pytest.raises(limits.OverLimit, match="busy"):
        ask(pool, chores.noisy)
    monkeypatch.undo()
    (tmp_path / "release").touch()
    assert ask(pool, chores.noisy) == 7


def test_a_dead_worker_is_replaced_and_its_job_tried_once_more(pool, tmp_path):
    assert ask(pool, chores.die_once, str(tmp_path / "marker")) == "alive"
    with pytest.raises(limits.OverLimit, match="without an answer"):
        ask(pool, chores.die)
    for tag in range(3):
        idle = psutil.Process(ask(pool, chores.pid, tag))
        idle.kill()
        eventually(lambda idle=idle: has_ended(idle))


def test_compiled_code_that_runs_on_is_ended(pool, monkeypatch):
    monkeypatch.setattr(limits, "KILL_AFTER", 0.3 - limits.MOST_SECONDS)
    with pytest.raises(limits.OverLimit, match="more than the 5 s"):
        ask(pool, chores.deaf)
    assert ask(pool, chores.noisy) == 7


def test_memory_is_limited_during_a_job_and_after_it(pool, monkeypatch):
    monkeypatch.setattr(limits, "GROWTH_MEGABYTES", 20)
    grown = ask(pool, chores.hoard, 30)
    eventually(lambda: not psutil.pid_exists(grown))
    monkeypatch.setattr(limits, "MOST_MEGABYTES", 80)
    with pytest.raises(limits.OverLimit, match="80 MB"):
        ask(pool, chores.hoard, 100, 30)
    with pytest.raises(limits.OverLimit, match="MB of memory"):
        ask(pool, chores.hoard, 10**12)


def test_workers_that_cannot_start_are_an_error_and_no_endless_wait(capfd):
    with pytest.raises(RuntimeError, match="No worker"):
        ask(Pool(["no_such_module"]), chores.noisy)
    assert "no_such_module" in capfd.readouterr().err


def test_a_killed_server_leaves_no_worker(tmp_path):
    program = (
        "import sys; from pages.server.pool.dispatch import Pool; from pages.server.pool.messages import request_for;"
        "from tests.hall.chores import held; Pool([]).ask(request_for(held, [sys.argv[1], 'job'], {}))"
    )
    with subprocess.Popen([sys.executable, "-c", program, tmp_path], cwd=Path(__file__).parents[2]) as server:
        try:
            workers = [began(tmp_path / "job"), *psutil.Process(server.pid).children()]
        finally:
            server.kill()
    eventually(lambda: all(map(has_ended, workers)))


def test_the_cache_drops_what_went_unused_longest_and_forgets_refusals(monkeypatch):
    kept, reply = cache.Cache(3 * (1000 + cache.OVERHEAD)), Reply(bytes(1000))
    for key in (b"a", b"b", b"c", b"c"):
        kept.put(key, reply)
    kept.get(b"a")
    kept.put(b"d", reply)
    kept.put(b"huge", Reply(bytes(3000)))
    assert [key for key in (b"a", b"b", b"c", b"d", b"huge") if kept.get(key)] == [b"a", b"c", b"d"]
    assert kept.bytes == kept.most_bytes
    kept.put(b"refusal", Reply(b"no", lasting=False))
    assert kept.get(b"refusal")
    monkeypatch.setattr(cache, "BRIEFLY", 0)
    kept.put(b"refusal", Reply(b"no", lasting=False))
    assert kept.get(b"refusal") is None


def test_each_block_of_a_stopwatch_is_ended_by_its_own_limit():
    def spin():
        while True:
            pass

    stopwatch, before = Stopwatch(), set(threading.enumerate())
    with pytest.raises(Left), stopwatch.until(0.3, Left()):
        with pytest.raises(Overtime), stopwatch.until(0.02):
            spin()
        with stopwatch.until(60):
            spin()
    assert stopwatch.seconds >= 0.3
    assert set(threading.enumerate()) <= before


def test_a_job_that_gets_no_processor_still_spends_its_time_and_is_known_to_be_held_up():
    stopwatch = Stopwatch()
    threading.Event().wait(0.5)
    assert stopwatch.seconds > 0.45
    assert stopwatch.was_held_up
