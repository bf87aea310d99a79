"""The route that redraws during a drag, and the sliders that are offered."""

import asyncio
import json
import threading

import pytest
from starlette.requests import Request

from pages.fields.statement import retype
from pages.parts import entering, knobs
from pages.server import jobs, live
from pages.server.pool.messages import Reply, request_for
from pages.state.draft import Draft
from solvers.core.options import Number
from solvers.problems.experiment import check_experiment
from solvers.registry import MAIN_VIEWS, METHODS

KINKS = {"minimize": "|x - a| + |y|", "constants": {"a": 1}, "start": [4, 1], "method": "subgradient", "max_steps": 5}


class Workers:
    """A stand-in for the pool, whose jobs end when they are let through."""

    def __init__(self):
        self.asked, self.let_through = [], threading.Event()

    def ask(self, request):
        self.asked.append(request)
        self.let_through.wait(30)
        return Reply.of_value(jobs.Playable({}, "a scene", [], []), lasting=True)


@pytest.fixture
def workers(monkeypatch):
    monkeypatch.setattr(live, "POOL", workers := Workers())
    monkeypatch.setattr(live, "_turns", asyncio.Semaphore(2))
    return workers


async def post(body, kind="application/json", route=live.redraw):
    async def receive():
        return {"type": "http.request", "body": body.encode()}

    return await route(Request({"type": "http", "headers": [(b"content-type", kind.encode())]}, receive))


@pytest.mark.parametrize("rivals", [None, [{"method": "r-algorithm"}]])
def test_a_drag_asks_for_the_very_job_that_the_page_will(workers, rivals):
    workers.let_through.set()
    experiment = check_experiment(KINKS)
    race = rivals and jobs.RaceView([{"method": "subgradient", "options": {}}, *rivals])
    assert asyncio.run(post(live.request_text(experiment, race))).body == b"a scene"
    assert workers.asked[0].key == request_for(jobs.playable, (experiment, race), {}).key


def test_a_crowd_of_drags_takes_only_its_share_of_the_workers_and_leaves_no_queue(workers, monkeypatch):
    monkeypatch.setattr(live, "LONGEST_WAIT", 0.05)

    async def crowd():
        drags, statuses = [asyncio.create_task(post(live.request_text(KINKS, None))) for _ in range(30)], []
        for answered in asyncio.as_completed(drags):
            statuses.append((await answered).status_code)
            if len(statuses) == 28:
                workers.let_through.set()
        return [*statuses, (await post(live.request_text(KINKS, None))).status_code]

    assert asyncio.run(crowd()) == [429] * 28 + [200] * 3
    assert len(workers.asked) == 3


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('{"experiment": ', "cut short"),
        ("[]", "must be an object"),
        (json.dumps({"experiment": KINKS | {"start": ["a", 1]}}), "start"),
        (json.dumps({"experiment": {"fit": "a x", "data": "table.csv"}}), "data"),
        (json.dumps({"experiment": KINKS, "race": {"entries": ["subgradient", "nobody"]}}), "nobody"),
        (" " * (live.MOST_BYTES + 1), "too large"),
    ],
    ids=range(6),
)
def test_a_bad_request_is_told_why_and_reaches_no_worker(workers, body, cause):
    answer = asyncio.run(post(body))
    assert (answer.status_code, workers.asked) == (422, [])
    assert cause in answer.body.decode()


def test_a_form_is_refused(workers):
    assert asyncio.run(post(live.request_text(KINKS, None), "text/plain")).status_code == 415


def test_a_long_table_is_not_offered_for_dragging():
    assert live.request_text({"fit": "a x", "data": {"x": [1] * 20_000, "y": [2] * 20_000}}, None) is None


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_every_stop_of_an_options_slider_is_a_value_that_it_takes(method, monkeypatch):
    monkeypatch.setattr(knobs, "slider_scale", lambda option, experiment: None)
    options = {option.name: option for option in method.options if isinstance(option, Number)}
    for knob in knobs.knobs_of({"method": method.name, "box": [[0, 1e-6]]}):
        assert knob.stops == sorted(set(knob.stops))
        assert [options[knob.name].check(stop) for stop in knob.stops] == knob.stops
        assert knob.usual is None or knob.stops[0] <= knob.usual <= knob.stops[-1]


def test_a_slider_holds_the_value_that_was_typed():
    constant, step = knobs.knobs_of(KINKS | {"constants": {"a": -7e-9}, "options": {"step": 1e5}})
    assert constant.stops == pytest.approx([-5e-8, 5e-8])
    assert step.stops[0] < step.value == 1e5 < step.stops[-1]


@pytest.mark.parametrize("family", MAIN_VIEWS, ids=lambda family: family.name)
def test_enter_asks_for_the_very_job_that_the_page_will(workers, family):
    workers.let_through.set()
    (draft := Draft({})).open(family.examples[0].experiment)
    draft.drop_stale_claims()
    field, text = ("solve", "u^3 = q") if draft.kind == "solve" else ("function", "|u - q| + 1")
    body = json.dumps({"draft": entering.draft_to_send(draft), "field": field, "text": text})
    assert asyncio.run(post(body, route=entering.ROUTE.endpoint)).body == b"a scene"
    retype(draft, field, text)
    draft.drop_stale_claims()
    assert workers.asked[0].key == request_for(jobs.playable, (draft.checked(), None), {}).key


@pytest.mark.parametrize("draft", [None, {}, {"experiment": 3}, {"experiment": KINKS, "memory": []}])
def test_enter_with_a_damaged_draft_is_refused(workers, draft):
    body = json.dumps({"draft": draft, "field": "function", "text": "x"})
    assert asyncio.run(post(body, route=entering.ROUTE.endpoint)).status_code == 422
    assert not workers.asked
