"""Runs that do not fit a page's time. The stopwatch is moved by hand, so that no test depends on speed."""

import threading
from dataclasses import replace

import pytest

from pages.server import jobs, pacing
from pages.server.pool import stopwatch
from pages.server.pool.limits import OverLimit
from solvers.common.records import Status
from solvers.registry import METHODS

ENDLESS = {"minimize": "x^2", "box": [[-1, 2]], "method": "piyavskii", "tolerance": 1e-14, "max_steps": 50}


class Hand:
    seconds = 0.0

    def hang(self):
        """Work that uses all the time there is, and never looks up."""
        self.seconds = 5.5
        while not threading.Event().wait(0.005):
            pass


@pytest.fixture
def hand(monkeypatch):
    hand = Hand()
    monkeypatch.setattr(stopwatch.Stopwatch, "seconds", property(lambda self: hand.seconds))
    monkeypatch.setattr(stopwatch, "LONGEST_NAP", 0.01)
    return hand


def after_step(monkeypatch, count, action):
    method = METHODS["piyavskii"]

    def solve(task, **settings):
        for k, step in enumerate(method.solve(task, **settings)):
            if k == count:
                action()
            yield step

    monkeypatch.setitem(METHODS, "piyavskii", replace(method, solve=solve))


def steps_of(result):
    return len(result.steps)


def test_a_page_allows_twenty_thousand_steps_and_no_more(hand):
    count, result = pacing.drawn_run(ENDLESS | {"max_steps": 10**6}, steps_of)
    assert count == 20_000
    assert "20,000 steps ran out" in result.ending.message


def test_a_slow_run_stops_between_steps_in_time_to_be_drawn(hand, monkeypatch):
    after_step(monkeypatch, 7, lambda: setattr(hand, "seconds", pacing.RUN_ENDS))
    assert pacing.drawn_run(ENDLESS, lambda result: (steps_of(result), result.ending))[0] == (8, pacing.OUT_OF_TIME)


def test_time_spent_before_a_run_is_taken_from_it(monkeypatch):
    monkeypatch.setattr(pacing, "RUN_ENDS", 2)
    assert pacing.drawn_run(ENDLESS, lambda result: (steps_of(result), result.ending), 2)[0] == (1, pacing.OUT_OF_TIME)


def test_a_step_that_never_ends_leaves_those_before_it(hand, monkeypatch):
    after_step(monkeypatch, 7, lambda: (monkeypatch.setattr(pacing, "MOST_SECONDS", 9), hand.hang()))
    assert pacing.drawn_run(ENDLESS, steps_of)[0] == 7


def test_with_no_step_to_show_the_limit_is_named(hand, monkeypatch):
    after_step(monkeypatch, 0, hand.hang)
    with pytest.raises(OverLimit, match="5 s"):
        jobs.playable(ENDLESS)


def test_as_many_steps_are_drawn_as_there_is_time_for(hand):
    def draw(result):
        hand.seconds += steps_of(result) * 1.4e-3
        return steps_of(result)

    count, result = pacing.drawn_run(ENDLESS | {"max_steps": 5000}, draw)
    assert 2500 < count == steps_of(result) < 5000
    assert hand.seconds <= pacing.DRAWING_ENDS
    assert (result.ending.status, result.evaluations["value"]) == (Status.BUDGET, count)
    assert f"only {count:,} of this run's 5,000 steps" in result.ending.message


def test_a_race_whose_drawing_overruns_is_drawn_in_part(hand):
    def draw(race):
        if steps_of(race.runs[0].result) > 10:
            hand.hang()
        return jobs.RaceView([]).show(race)

    show, _ = pacing.drawn_race(ENDLESS, [{"method": "piyavskii"}, {"method": "direct"}], draw)
    assert [(runner["steps"], runner["status"]) for runner in show.words["runners"]] == [(5, "budget")] * 2


def test_a_formula_too_long_to_typeset_still_runs(monkeypatch):
    monkeypatch.setattr(jobs, "MOST_LATEX", 20)
    shown = jobs.playable(ENDLESS | {"minimize": "+".join(f"sin({k}x)" for k in range(6)), "max_steps": 1})
    assert shown.scene
    assert "too long" in shown.latex[0]
