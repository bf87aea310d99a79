import json

import numpy as np
import pytest

import minorant
from pages.server import jobs
from plots.compare.profiles import profiles_show
from plots.compare.sweep import clicked_setting, sweep_show
from plots.delivery.payload import to_json
from solvers.compare.entries import check_entries
from solvers.compare.outcome import Outcome, outcome_of
from solvers.compare.profiles import costs_of, performance_ratios, profile, simplex_gradients, trial
from solvers.compare.ready_made import RACES, STUDIES, SWEEPS
from solvers.compare.suites import SUITES
from solvers.compare.sweep import sweepable
from solvers.problems.experiment import check_experiment
from solvers.problems.published import Published
from solvers.registry import FAMILIES, METHODS

WELLS = {"minimize": "(x^2 - 1)^2 + y^2", "start": [1, 1], "method": "bfgs"}


def planned(experiment, **plan):
    return jobs.planned_sweep(check_experiment(experiment), plan)[0]


def test_a_map_of_starts_shows_where_each_ends():
    sweep = planned(WELLS, count=4)
    outcomes = [outcome_of(sweep.experiment_at(setting)) for setting in sweep.settings]
    ends = sweep_show(sweep, outcomes).panels[0]
    dots = {layer.name: layer.marks[0].points for layer in ends.layers if layer.style.shape == "dots"}
    for name, end in (("near (−1, 0)", -1), ("near (1, 0)", 1)):
        assert len(dots[name]) == 8
        assert all(minorant.run(WELLS | {"start": x}).to_dict()["x"][0] == pytest.approx(end, 1e-3) for x in dots[name])
    assert clicked_setting(sweep, {0: 9, 1: -0.3}) == (sweep.ticks[0][-1], sweep.ticks[1][1])


def test_a_wide_range_is_swept_by_equal_ratios():
    sweep = planned(WELLS, **{"over": "tolerance", "from": 1e-8, "to": 1e-2, "count": 4})
    assert [sweep.experiment_at(setting)["tolerance"] for setting in sweep.settings] == [1e-8, 1e-6, 1e-4, 1e-2]


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ({"over": "tolerence"}, "Did you mean 'tolerance'"),
        ({"over": "tolerance", "from": 1, "to": 0.5}, "lower value"),
        ({"over": "tolerance", "from": "abc"}, "must be a number"),
        ({"count": 1000}, "from 2 to 31"),
    ],
)
def test_a_bad_sweep_is_refused(plan, cause):
    with pytest.raises(minorant.InputError, match=cause):
        planned(WELLS, **plan)


@pytest.mark.parametrize("name", METHODS)
def test_every_option_of_every_method_has_a_sweep_that_it_accepts(name):
    experiment = next(e.experiment for family in FAMILIES for e in family.examples if e.experiment["method"] == name)
    for option in sweepable(METHODS[name], experiment).values():
        sweep = planned(experiment, over=option.name)
        assert len(set(sweep.settings)) == len(sweep.settings) >= 2
        assert all(option.check(value) == value for (value,) in sweep.settings)
        outcomes = [Outcome("converged", "", [0.0], 1.0, 3, 4), Outcome("unsuited", "Why not.")]
        assert "Why not." in json.loads(to_json(sweep_show(sweep, outcomes)))["caption"]


def test_a_sweep_of_the_constant_goes_round_the_proved_one():
    sweep = planned({"minimize": "1000 sin(x)", "box": [[0, 7]], "method": "piyavskii"}, over="lipschitz")
    assert [sweep.ticks[0][0], sweep.ticks[0][-1]] == pytest.approx([1000 / 16, 1000 * 16], rel=0.05)


def test_a_limit_that_is_only_a_safeguard_does_not_set_the_range():
    experiment = {"minimize": "sin(x)", "box": [[0, 7]], "method": "piyavskii", "options": {"lipschitz": "adaptive"}}
    (values,) = planned(experiment, over="growth").ticks
    assert 1.5 <= values[0] < 2 < values[-1] < 100


def test_profiles_by_their_definitions():
    calls = [[10, 20], [30, 15], [None, 40], [None, None]]
    outcomes = [[Outcome("budget", "", calls=n or 99, size=4, reached=n is not None) for n in row] for row in calls]
    ratios = performance_ratios(costs_of(outcomes))
    assert profile(ratios[:, 0]).tolist() == [[1, 0.25], [2, 0.5]]
    assert profile(ratios[:, 1]).tolist() == [[1, 0.5], [2, 0.75]]
    budgets = simplex_gradients(costs_of(outcomes), np.full(4, 4))
    assert profile(budgets[:, 1]).tolist() == [[3, 0.25], [4, 0.5], [8, 0.75]]
    assert "b: 3 (2)" in profiles_show(["a", "b"], outcomes).words["caption"]


@pytest.mark.parametrize(("goal", "sign"), [("minimize", 1), ("maximize", -1)])
def test_a_trial_costs_the_calls_up_to_the_first_value_that_is_good_enough(goal, sign):
    problem = Published("bowl", {goal: f"{sign}(x^2 + |y| + 100)", "box": [[-3, 4], [-2, 5]]}, sign * 100)
    experiment = trial(problem, {"method": "kelley"}, 1e-4)
    values = [sign * step["value"] for step in minorant.run(experiment | {"goal": None}).to_dict()["steps"]]
    outcome = outcome_of(experiment)
    assert outcome.reached
    assert outcome.calls == 1 + next(k for k, value in enumerate(values) if value <= 100.01) < len(values)


@pytest.mark.parametrize("race", RACES, ids=lambda race: race.title)
def test_every_method_of_a_ready_made_race_runs(race):
    assert len(minorant.compare({**race.experiment, "max_steps": 3}, race.entries).runs) == len(race.entries)


@pytest.mark.parametrize("ready", SWEEPS, ids=lambda sweep: sweep.title)
def test_a_ready_made_sweep_runs(ready):
    sweep = planned(ready.experiment, **ready.plan)
    assert outcome_of(sweep.experiment_at(sweep.settings[0])).steps


def test_every_suite_has_a_study_whose_methods_can_take_its_first_problem():
    assert {study.suite for study in STUDIES.values()} == set(SUITES)
    for study in STUDIES.values():
        for entry in check_entries(study.entries):
            experiment = trial(SUITES[study.suite].problems[0], entry, 0.1)
            assert outcome_of(experiment | {"max_steps": 2}).steps


def test_where_runs_end_is_told_in_each_unknowns_own_unit():
    wells = {"minimize": "(x - 1)^2 + ((1e6 y)^2 - 4)^2", "box": [[-3, 3], [-4e-6, 4e-6]], "method": "nelder-mead"}
    sweep = planned(wells, count=4)
    outcomes = [outcome_of(sweep.experiment_at(setting)) for setting in sweep.settings]
    shown = json.dumps(json.loads(to_json(sweep_show(sweep, outcomes))), ensure_ascii=False)
    assert "near (1, 2×10⁻⁶)" in shown and "near (1, −2×10⁻⁶)" in shown
