"""Winners, references for errors, and the runs behind a profile."""

import itertools
import time

import numpy as np
import pytest

import minorant
from plots.compare.race import race_show
from plots.compare.sweep import sweep_show
from plots.delivery.payload import to_json
from plots.pictures import scene_of
from plots.verdicts import verdict_of
from solvers.compare import reference
from solvers.compare.outcome import outcome_of
from solvers.compare.profiles import replay, trial
from solvers.compare.race import run_race
from solvers.compare.sweep import plan_sweep
from solvers.driver import run_experiment
from solvers.problems.published import Published

KINKS = {"minimize": "|x - 1| + 3|y| + 5", "box": [[-3, 4], [-3, 3]], "start": [-2.2, 1.7], "max_steps": 30}
SLOW = ["subgradient", {"method": "subgradient", "options": {"rule": "geometric"}}]
WELLS = {"minimize": "(x^2 - 1)^2 + x/4", "box": [[-2, 2]], "start": [1.5]}
BANANA = {"minimize": "10(y - x^2)^2 + (1 - x)^2", "start": [-1.2, 1], "max_steps": 8}


def titled(panels, title):
    return next(panel for panel in panels if panel.title == title)


@pytest.mark.parametrize(
    ("experiment", "methods", "winners", "why"),
    [
        (KINKS, ["subgradient", "kelley"], ["kelley"], "lowest value"),
        (KINKS, SLOW, [], "Nobody wins: no method converged"),
        (KINKS, ["kelley", "kelley"], ["kelley (1)", "kelley (2)"], "tie"),
        (KINKS, ["kelley", "piyavskii"], [], "only kelley ran"),
        (WELLS, ["bfgs", "parabolas"], ["parabolas"], "lowest value"),
        (WELLS, ["bfgs", {"method": "piyavskii", "max_steps": 20}], ["piyavskii"], "without converging"),
        (WELLS | {"start": [-1.2]}, ["bfgs", "piyavskii"], ["bfgs"], "only piyavskii proved"),
        (
            {"maximize": "-(x^2 - 1)^2 - x/4", "box": [[-2, 2]], "start": [1.5]},
            ["bfgs", "parabolas"],
            ["parabolas"],
            "highest",
        ),
        (KINKS | {"subject_to": ["x^2 + 1 <= 0"]}, ["kelley", "level"], [], "no method found a feasible point"),
        ({"solve": ["x^2 - 2"], "box": [[-3, 3]], "start": [1]}, ["newton", "all-roots"], ["all-roots"], "2 solutions"),
        ({"solve": ["x^2 + 2"], "start": [1], "max_steps": 9}, ["newton", "newton-homotopy"], [], "Nobody"),
    ],
)
def test_a_race_names_its_winner_and_why(experiment, methods, winners, why):
    race = minorant.compare(experiment, methods).to_dict()
    assert race["winners"] == winners and why in race["outcome"]


@pytest.mark.parametrize(("given", "kind"), [({}, "proved"), ({"optimum": 5}, "known")])
def test_the_leader_of_a_race_keeps_its_true_error(given, kind):
    race = run_race(KINKS | given, SLOW)
    panels = race_show(race).panels
    for chart in (titled(panels, "Error"), titled(panels, "Log–log")):
        assert chart.axes[1].title == f"above {kind} min 5"
        drawn = [layer.marks[-1].points[0, 1] for layer in chart.layers[-2:]]
        assert drawn == pytest.approx([run.result.summary()["value"] - 5 for run in race.runs], abs=1e-8)


def test_with_no_reference_nothing_is_called_an_error():
    race = race_show(run_race(BANANA, ["bfgs", "gradient-descent"]))
    assert "best found" in titled(race.panels, "Behind the best").axes[1].title
    alone = scene_of(run_experiment(BANANA | {"method": "bfgs"}))
    assert "Error" not in [panel.title for panel in race.panels + alone.panels]


@pytest.mark.parametrize("wrong", [6, 4])
def test_an_optimum_that_is_shown_to_be_wrong_is_not_used(wrong):
    chart = titled(race_show(run_race(KINKS | {"optimum": wrong}, ["kelley", "subgradient"])).panels, "Error")
    assert "proved min 5" in chart.axes[1].title
    assert any("is wrong" in layer.name for layer in chart.layers)


def test_no_method_sees_the_optimum_but_the_first_chart_does():
    experiment = {"maximize": "7 - " + BANANA["minimize"].replace("+", "-"), "start": [-1.2, 1], "method": "bfgs"}
    result = run_experiment(experiment | {"optimum": 7})
    assert result.to_dict() == run_experiment(experiment).to_dict()
    chart = next(panel for panel in scene_of(result).panels if panel.slot == "chart")
    assert chart.axes[1].title == "below known max 7"
    assert chart.layers[-1].marks[0].points[0, 1] == pytest.approx(7 - result.to_dict()["steps"][0]["value"])


def test_the_slopes_to_compare_are_the_powers_that_they_name():
    chart = titled(scene_of(run_experiment(KINKS | {"method": "subgradient"})).panels, "Log–log")
    assert all(axis.log for axis in chart.axes)
    rises = {mark.label: np.diff(np.log(mark.points), axis=0)[0] for mark in chart.layers[0].marks}
    assert {name: up / across for name, (across, up) in rises.items()} == pytest.approx(
        {"1/√k": -0.5, "1/k": -1, "1/k²": -2}
    )


def test_a_sweep_measures_its_errors_against_the_optimum():
    result = run_experiment(KINKS | SLOW[1])
    sweep = plan_sweep(result.experiment, result.problem, result.method, {"over": "ratio", "count": 3})
    outcomes = [outcome_of(sweep.experiment_at(setting)) for setting in sweep.settings]
    chart = titled(sweep_show(sweep, outcomes).panels, "Error")
    assert chart.layers[0].marks[0].points[:, 1] == pytest.approx([each.value - 5 for each in outcomes], abs=1e-8)


def test_a_chart_is_the_same_however_slow_the_machine(monkeypatch):
    result = run_experiment(KINKS | {"method": "subgradient"})
    quick, clock = to_json(scene_of(result)), itertools.count(1, 100)
    reference._solved.cache_clear()
    monkeypatch.setattr(time, "monotonic", lambda: next(clock))
    assert to_json(scene_of(result)) == quick


def test_beyond_two_unknowns_the_chart_is_the_main_picture():
    experiment = {"minimize": "|x| + |y - 2| + |z|", "box": [[-3, 4]] * 3, "method": "subgradient", "max_steps": 9}
    for panels in (scene_of(run_experiment(experiment)).panels, race_show(run_race(experiment, SLOW)).panels):
        assert next(panel.title for panel in panels if panel.slot == "main") == "Error"


@pytest.mark.parametrize(
    ("formula", "start", "method", "verdict"),
    [
        ("(x - 1)^2 + |y|", [3, 2], "r-algorithm", "Goal reached"),
        ("min((x - 1)^2, (x + 3)^2 + 1) + y^2", [-4, 1], "bfgs", "Converged"),
        ("3|x| + |y|", [1, 4.3], "gradient-descent", "Stalled"),
    ],
)
def test_a_run_opened_from_a_profile_ends_as_it_did_there(formula, start, method, verdict):
    experiment = trial(Published("", {"minimize": formula, "start": start}, 0), {"method": method}, 1e-4)
    outcome = outcome_of(experiment | {"max_seconds": 60})
    again = run_experiment(replay(experiment, outcome))
    assert (verdict_of(again.ending), len(again.steps)) == (verdict, outcome.steps)
    assert outcome.reached == (verdict == "Goal reached")


@pytest.mark.parametrize(("budget", "is_told"), [({}, True), ({"max_steps": 200}, False)])
def test_a_race_says_when_a_loser_had_fewer_steps_by_default(budget, is_told):
    rivals = [{"method": "stochastic-subgradient", "options": {"step": 0.01}}, "subgradient"]  # 500 steps against 1,000
    race = minorant.compare({"minimize": "|x - 3| + 5|y + 1|", "start": [4, 1]} | budget, rivals)
    assert ("stochastic-subgradient ran out of steps sooner" in race.to_dict()["outcome"]) == is_told
