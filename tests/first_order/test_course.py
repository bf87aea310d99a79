"""What the ready races and the lesson say is true."""

import numpy as np
import pytest

from solvers.compare.race import run_race
from solvers.compare.ready_made import RACES
from solvers.driver import run_experiment
from solvers.teaching.shipped import shipped_lessons


def errors_in(title):
    race = next(each for each in RACES if each.title == title)
    results = [run.result for run in run_race(race.experiment, race.entries).runs]
    errors = [
        np.minimum.accumulate([step.value for step in each.steps]) - race.experiment["optimum"] for each in results
    ]
    assert min(each[-1] for each in errors) > -1e-12
    return errors


def test_the_three_rates_show_on_one_lasso():
    slopes = [-np.log10(each[100] / each[10]) for each in errors_in("1/√k, 1/k and 1/k²")]
    assert slopes == pytest.approx([0.5, 1, 2], abs=0.15)


def test_momentum_pays_in_a_narrow_valley():
    plain, *others = (len(each) for each in errors_in("Momentum in a narrow valley"))
    assert max(others) < plain / 5


def test_mirror_steps_beat_projected_ones_on_a_large_simplex():
    mirror, *projected = (each[-1] for each in errors_in("Mirror against projected steps"))
    assert mirror < min(projected) / 2 and mirror < 0.01


def test_the_lesson_stops_at_steps_that_exist_and_its_numbers_are_right():
    slides = shipped_lessons()["proximal"]["slides"]
    results = {slide["title"]: run_experiment(slide["experiment"]) for slide in slides}
    assert all(
        slide.get("step", 0) + ("question" in slide) < len(results[slide["title"]].steps)
        for slide in slides
        if "race" not in slide
    )
    answers = {
        slide["title"]: slide["question"]["answer"] for slide in slides if "expects" in slide.get("question", "")
    }
    for title, answer in answers.items():
        step = next(slide for slide in slides if slide["title"] == title)["step"]
        assert answer == pytest.approx(results[title].steps[step + 2].x[0])
    assert len(answers) == 2
    assert results["Too long a step"].ending.status == "diverged"
    assert np.count_nonzero(results["A lasso"].steps[-1].x) == 7


@pytest.mark.parametrize("method", ["gradient-descent", "heavy-ball", "nesterov", "proximal-gradient"])
def test_a_fixed_step_costs_one_call(method):
    experiment = {"minimize": "x^2 + 30y^2", "method": method, "options": {"step": 0.01}, "max_steps": 20}
    assert max(run_experiment(experiment).evaluations.values()) <= 21
