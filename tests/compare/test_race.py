"""Races, by the API and as they are drawn."""

import json
import math

import numpy as np
import pytest

import minorant
from plots.compare.race import race_show
from plots.delivery.payload import to_json
from plots.pictures import scene_of
from solvers.compare.merit import is_yes_or_no
from solvers.compare.race import run_race
from solvers.registry import FAMILIES, on_offer

KINKS = {"minimize": "|x - 1| + 2|y| + x^2/9", "box": [[-3, 3], [-3, 3]], "start": [-2, 2], "max_steps": 40}
GEOMETRIC = {"method": "subgradient", "options": {"rule": "geometric"}}


def test_each_run_is_the_one_that_the_method_makes_alone():
    race = minorant.compare(KINKS, ["kelley", GEOMETRIC])
    alone = [minorant.run(KINKS | {"method": "kelley"}).to_dict(), minorant.run(KINKS | GEOMETRIC).to_dict()]
    result = json.loads(json.dumps(race.to_dict(), allow_nan=False))
    assert [run.to_dict() for run in race.runs] == result["runs"] == alone
    for row, run in zip(result["table"], alone, strict=True):
        assert (row["status"], row["value"], row["bound"]) == (run["status"], run["value"], run["bound"])
        assert row["calls"] == run["evaluations"]["value"] and row["seconds"] > 0
    assert {"kelley", "subgradient"} <= {trace.name for trace in race.to_figure(step=3).data}


def test_the_experiments_options_go_to_its_own_method_only():
    race = minorant.compare(KINKS | GEOMETRIC, ["kelley", "subgradient"])
    assert race.runs[1].to_dict() == minorant.run(KINKS | GEOMETRIC).to_dict()


def test_twins_are_named_by_what_sets_them_apart():
    methods = [GEOMETRIC, GEOMETRIC | {"start": [0, 1]}, "kelley", "kelley"]
    names = [row["name"] for row in minorant.compare(KINKS, methods).to_dict()["table"]]
    assert names == ["subgradient", "subgradient, start (0, 1)", "kelley (3)", "kelley (4)"]


def test_a_method_that_does_not_fit_says_why_and_the_rest_run():
    race = minorant.compare(KINKS, ["piyavskii", "kelley"])
    misfit = race.to_dict()["table"][0]
    assert (misfit["status"], len(race.runs)) == ("unsuited", 1)
    assert "one unknown" in misfit["message"]


@pytest.mark.parametrize(
    ("methods", "cause"),
    [
        ([], "from 1 to 6"),
        (["kelley"] * 7, "from 1 to 6"),
        ("kelley", "must be a list"),
        ([3], "is a name"),
        ([{"method": "kelley", "option": {}}], "Did you mean 'options'"),
        ([{"method": "subgradient", "options": {"rule": "geometrik"}}], "Did you mean 'geometric'"),
        (["piyavskii"], "No method in the race.*one unknown"),
    ],
)
def test_bad_entries_are_refused(methods, cause):
    with pytest.raises(minorant.InputError, match=cause):
        minorant.compare(KINKS, methods)


@pytest.mark.parametrize("goal", ["minimize", "maximize"])
def test_the_standings_and_the_error_follow_the_best_feasible_value(goal):
    formula = KINKS["minimize"] if goal == "minimize" else f"-({KINKS['minimize']})"
    race = run_race(KINKS | {"minimize": None, goal: formula}, ["kelley", GEOMETRIC])
    show = race_show(race)
    finals = [run.result.summary()["value"] for run in race.runs]
    error = next(panel for panel in show.panels if panel.title == "Error")
    assert [runner["values"][-1] for runner in show.words["runners"]] == finals
    loser = error.layers[-1].marks[-1].points[0, 1]
    assert loser == pytest.approx(abs(finals[1]) - 1 / 9, abs=1e-8)


def test_by_the_clock_of_calls_no_step_appears_before_it_is_paid_for():
    race = run_race({"minimize": "10(y - x^2)^2 + (1 - x)^2", "start": [-1, 1]}, ["bfgs", "conjugate-gradient"])
    words = race_show(race, "calls").words
    for runner, run in zip(words["runners"], race.runs, strict=True):
        assert [words["clock"]["readings"][tick] for tick in runner["ticks"]] == run.calls
        assert len(run.calls) < run.calls[-1] <= run.result.evaluations["value"]


def test_a_lane_shows_at_each_tick_what_the_methods_own_picture_shows_at_that_step():
    race = run_race(KINKS, ["kelley", GEOMETRIC])
    for lane, run in zip(race_show(race, layout="side-by-side").panels, race.runs, strict=False):
        scene = scene_of(run.result)
        picture = next(panel for panel in scene.panels if panel.title == "Map")
        for step in range(len(run.result.steps)):
            for raced, own in zip(lane.layers, picture.layers, strict=True):
                shown = [[mark.points for mark in marks] for marks in (raced.at(step), own.at(scene.after(step) - 1))]
                np.testing.assert_equal(*shown)


EVERY_METHOD = {f"{family.name}: {method.name}": (family, method) for family in FAMILIES for method in on_offer(family)}


@pytest.mark.parametrize("name", EVERY_METHOD)
def test_every_method_can_race(name):
    family, method = EVERY_METHOD[name]
    examples = [each.experiment for each in family.examples]
    experiment = next((each for each in examples if each["method"] == method.name), examples[0])
    race = run_race({**experiment, "max_steps": 4}, [method.name, experiment["method"]])
    for clock, layout in (("steps", "overlaid"), ("calls", "side-by-side")):
        show = json.loads(to_json(race_show(race, clock, layout)))
        wanted = [{"lane"}] if is_yes_or_no(experiment) else [{"main", "chart"}, {"lane", "chart"}, {"main"}]
        assert {panel["slot"] for panel in show["panels"]} in wanted
        assert all(math.isfinite(end) for panel in show["panels"] for axis in panel["axes"] for end in axis["range"])
        assert show["runners"][1]["ticks"]
