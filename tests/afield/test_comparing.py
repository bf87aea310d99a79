"""Races and sweeps offer only what has a meaning for the problem and the method."""

from dataclasses import replace

import pytest

import minorant
from pages.parts import racing
from pages.server.titles import with_titles
from pages.state.desk import Desk
from plots.compare.race import race_show
from plots.compare.sweep import sweep_show
from plots.verdicts import verdict_of
from solvers.compare.entries import check_entries
from solvers.compare.outcome import outcome_of
from solvers.compare.race import run_race
from solvers.compare.sweep import plan_sweep
from solvers.driver import run_experiment
from solvers.registry import FURTHER, family_named, method_in

TOUR = {"hopfield": {"task": "tour", "cities": "A 0 0; B 3 0; C 3 4; D 0 4"}, "method": "hopfield-flips"}
EXACT = [each.experiment for family in FURTHER for each in family.examples]
EXACT = {each["method"]: each for each in EXACT[::-1] if not method_in(each).has_tolerance}


@pytest.mark.parametrize(("numbers", "answer"), [("2 4 6 10", "no"), ("2 4 6 8", "yes")])
def test_either_answer_wins_a_race_and_no_chart_is_drawn(numbers, answer):
    race = run_race({"reduce": {"numbers": numbers}}, check_entries(["certificate", "reachable-sums"]))
    show = race_show(race)
    assert show.words["winners"] == [1] and f"the answer is {answer}" in show.words["caption"]
    assert {panel.slot for panel in show.panels} == {"lane"} and not show.words["measure"]
    assert [verdict_of(run.result.ending) for run in race.runs] == ["Not settled", "Settled"]


@pytest.mark.parametrize("name", EXACT)
def test_a_method_with_no_tolerance_neither_reads_one_nor_speaks_of_it(name):
    usual, loose = (run_experiment({**EXACT[name], "max_steps": 30, **more}) for more in ({}, {"tolerance": 10.0}))
    assert [step.x.tolist() for step in usual.steps] == [step.x.tolist() for step in loose.steps]
    assert "tolerance" not in run_experiment({**EXACT[name], "max_steps": 1}).ending.message
    with pytest.raises(minorant.InputError, match="tolerance"):
        minorant.sweep(EXACT[name], "tolerance", [0.1, 1])


def test_a_sweep_is_offered_only_with_something_to_change():
    assert "Sweep" not in Desk(family_named("reductions")).modes()
    for name in ("hopfield", "neuro-dynamic", "partitions"):
        result = run_experiment({**(desk := Desk(family_named(name))).draft.checked(), "max_steps": 1})
        assert "Sweep" in desk.modes()
        assert plan_sweep(result.experiment, result.problem, result.method, desk.present_plan()).over != "start"


def test_a_method_with_no_rival_races_its_own_variants(monkeypatch):
    monkeypatch.setattr(racing, "compute_whole", lambda job, *given: job(*given))
    desk = Desk(family := family_named("partitions"))
    rivals = racing.choose_rivals(family, desk.draft)
    assert [each["options"] for each in rivals] == [{"sampling": "uniform"}, {"polish": True}]
    own = {"method": "nested-partitions"}  # the name also means a method for formulas, with other options
    race = with_titles(run_race({**desk.draft.checked(), "max_steps": 2}, [own, *rivals]))
    assert len(race.runs) == 3 and "polished" in race.runners[2].name
    with pytest.raises(minorant.InputError, match="informed"):
        check_entries([own | {"options": {"sampling": "lucky"}}])


def test_a_sweep_of_the_seed_counts_the_runs_that_find_the_best():
    result = run_experiment(TOUR)
    sweep = plan_sweep(result.experiment, result.problem, result.method, {"over": "seed"})
    sweep = replace(sweep, ticks=[sweep.ticks[0][:8]])
    outcomes = [outcome_of(sweep.experiment_at(each)) for each in sweep.settings]
    lucky = sum(each.value < 15 for each in outcomes)  # the tours of a 3 by 4 rectangle are 14, 16 and 18 long
    assert 0 < lucky < 8 and f"14, is found by {lucky} of them" in sweep_show(sweep, outcomes).words["caption"]
