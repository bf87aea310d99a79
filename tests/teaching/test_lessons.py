import json

import numpy as np
import pytest

import minorant
from pages.parts.sharing import as_json
from plots.moves import moves_of
from plots.pictures import scene_of
from solvers.compare.race import run_race
from solvers.driver import run_experiment
from solvers.registry import FAMILIES, MAIN_VIEWS, METHODS
from solvers.teaching.lesson import YOUR_MOVE, check_lesson
from solvers.teaching.shipped import shipped_lessons

SLIDE = {"experiment": {"minimize": "|x|"}}


@pytest.mark.parametrize(
    ("slide", "cause"),
    [
        ({}, "Slide 2: A slide needs the key 'experiment'"),
        (SLIDE | {"txt": ""}, "Did you mean 'text'"),
        (SLIDE | {"text": "a" * 3000}, "the limit is 2,000"),
        (SLIDE | {"step": -1}, "whole number"),
        (SLIDE | {"question": YOUR_MOVE}, "a step to stop at"),
        (SLIDE | {"question": {"ask": "?", "choices": ["a", "b"]}}, "its right choice"),
        (SLIDE | {"question": {"ask": "?", "choices": ["a", "b"], "answer": 3}}, "it has 2 choices"),
        (SLIDE | {"race": ["kely"]}, "Did you mean 'kelley'"),
        ({"experiment": {"fit": "a x", "data": "table.csv"}}, "Slide 2: .*data"),
    ],
)
def test_a_bad_slide_is_named_with_its_cause(slide, cause):
    with pytest.raises(minorant.InputError, match=cause):
        check_lesson({"lesson": "", "slides": [SLIDE, slide]})


def test_a_later_format_is_named_as_the_cause():
    with pytest.raises(minorant.InputError, match="format 3"):
        check_lesson({"new_key": 1, "format": 3})


@pytest.mark.parametrize("family", MAIN_VIEWS, ids=lambda family: family.name)
def test_a_shipped_lesson_survives_saving_and_stops_at_steps_that_exist(family):
    lesson = shipped_lessons()[family.name]
    assert check_lesson(json.loads(as_json(lesson))) == lesson
    for slide in lesson["slides"]:
        if "race" in slide:
            results = [run.result for run in run_race(slide["experiment"], slide["race"]).runs]
            assert len(results) == len(slide["race"])
        else:
            results = [run_experiment(slide["experiment"])]
        room = 1 if slide.get("question") == YOUR_MOVE else 0
        assert slide.get("step", 0) + room < max(len(result.steps) for result in results), slide["title"]


NO_POINT_MOVES = {  # a step shades cells, or changes a whole table
    *("mean-field-annealing", "hopfield-flow"),
    *("value-iteration", "policy-iteration", "td-lambda", "q-learning"),
    *("chen-deng-zhang", "deng-wang-zhang", "reduction", "reachable-sums", "convex-underestimators"),
}


@pytest.mark.parametrize("name", METHODS)
def test_every_method_that_moves_a_point_can_be_quizzed(name):
    experiment = next(e.experiment for family in FAMILIES for e in family.examples if e.experiment["method"] == name)
    moves = moves_of(scene_of(run_experiment({**experiment, "max_steps": 12})))
    assert (moves is None) == (name in NO_POINT_MOVES)
    if moves is None:
        return
    places = np.column_stack([column for column in moves.columns if column is not None])
    assert len(np.unique(places[np.isfinite(places).all(axis=1)], axis=0)) > 1


def steps_on(name, title, **changes):
    slide = next(slide for slide in shipped_lessons()[name]["slides"] if slide["title"].startswith(title))
    experiment = slide["experiment"] | changes
    return [len(run.result.steps) for run in run_race(experiment, slide.get("race") or [experiment["method"]]).runs]


def test_the_counts_that_the_lessons_quote_are_true():
    assert steps_on("lipschitz", "Too large a K") == [45, 211]
    assert steps_on("lipschitz", "Digits are dear") == [413, 17]
    assert steps_on("lipschitz", "Digits are dear", tolerance=1e-6) == [pytest.approx(4000, rel=0.05), 21]
    assert 180 < steps_on("lipschitz", "More unknowns")[0] < 200
    kelley, level, bundle, ellipsoid = steps_on("cutting-planes", "A race")
    assert max(level, bundle) < 0.6 * kelley and 1.6 * kelley < ellipsoid < 2.1 * kelley
    plain, *cured = steps_on("subgradient", "Curing the zigzag")
    assert plain > 3 * max(cured)
