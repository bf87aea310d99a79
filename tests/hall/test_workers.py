"""What a page's script does while it waits, and what it leaves to the workers."""

from types import SimpleNamespace

import pytest

from pages.server import reading, reading_jobs, workers
from pages.server.pool import limits
from pages.server.pool.dispatch import Pool
from pages.server.pool.messages import Reply
from solvers.choice import Unsuited
from solvers.common.errors import InputError
from solvers.formula import FormulaError, parse_number
from solvers.problems.storage import TooLargeForLink
from tests.hall import chores


class NewerRun(BaseException):
    pass


@pytest.fixture
def page(monkeypatch, tmp_path):
    """A stand-in for Streamlit. The spinner releases the job, and a read of the state ends a run that `is_stale`."""

    def get(key):
        if page.is_stale:
            raise NewerRun

    page = SimpleNamespace(session_id="one", is_stale=False, session_state=SimpleNamespace(get=get))
    page.html = lambda style: (tmp_path / "release").touch()
    monkeypatch.setattr(workers, "st", page)
    monkeypatch.setattr(workers, "get_script_run_ctx", lambda suppress_warning: page)
    monkeypatch.setattr(workers, "_this_run", SimpleNamespace())
    monkeypatch.setattr(workers, "POOL", pool := Pool([], size=1))
    yield page
    pool.close()


def test_a_newer_run_ends_the_wait_unless_a_change_is_half_made(page, tmp_path):
    page.is_stale = True
    with pytest.raises(NewerRun):
        workers.compute(chores.held, str(tmp_path), "job")
    assert workers.compute_whole(chores.held, str(tmp_path), "job") == "job"


def test_a_page_that_has_had_its_time_gets_only_what_is_known(page, monkeypatch):
    known = workers.compute(chores.pid)
    monkeypatch.setattr(limits, "KILL_AFTER", 0.1 - limits.MOST_SECONDS)
    monkeypatch.setattr(workers, "MOST_SECONDS", 0.1)
    for job in (chores.deaf, chores.noisy):
        with pytest.raises(limits.OverLimit, match="5 s"):
            workers.compute(job)
    assert workers.compute(chores.pid) == known


def test_a_run_is_told_how_long_its_page_has_waited_and_its_answer_is_still_shared(page, tmp_path):
    assert workers.compute_in_time_left(chores.time_gone, "early") == 0
    workers.compute(chores.held, str(tmp_path), "job")
    assert workers.PATIENCE < workers.compute_in_time_left(chores.time_gone, "late") <= workers.MOST_SPENT
    assert workers.compute_in_time_left(chores.time_gone, "early") == 0


@pytest.mark.parametrize("error", [FormulaError("Why", "x +", 2, 3), Unsuited("No", "kelley"), TooLargeForLink("Big")])
def test_the_pages_own_errors_cross_whole(error):
    with pytest.raises(type(error)) as caught:
        Reply.of_error(error, lasting=True).opened()
    assert (str(caught.value), vars(caught.value)) == (str(error), vars(error))


@pytest.mark.parametrize("text", ["0", "-5", "007", "2.50", "1e-06", "-1.2345678901234567e+16", "0.1"])
def test_a_plain_number_needs_no_worker_and_is_read_as_the_grammar_reads_it(text, monkeypatch):
    monkeypatch.delattr(reading, "compute_whole")
    assert reading.parse_number(text) == parse_number(text)


def test_more_names_than_could_have_fields_are_refused():
    equations = ["+".join(f"{letter}{k}" for k in range(150)) for letter in "abc"]
    with pytest.raises(InputError, match="450 names"):
        reading_jobs.outlines({"solve": equations})
