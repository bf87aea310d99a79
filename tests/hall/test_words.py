"""What a page says of methods and settings, and the code that it shows."""

import ast
import inspect

import pytest

import minorant
from pages.parts.explanation import sources_of
from pages.server.jobs import RaceView, playable
from pages.server.titles import titled, titles_of
from solvers.problems.experiment import check_experiment
from solvers.registry import METHODS


def said_of(experiment):
    with pytest.raises(minorant.InputError) as caught:
        minorant.run({"minimize": "|x|"} | experiment)
    return titled(str(caught.value), experiment.get("method"))


@pytest.mark.parametrize(
    ("experiment", "words"),
    [
        ({"max_steps": 0}, "“Most steps” must be a whole number"),
        ({"max_steps": "max_steps"}, "“Most steps” must be a number, not 'max_steps'."),
        ({"method": "accpm"}, "Analytic centre (ACCPM) needs a box to search. Proximal bundle method can take it"),
        ({"method": "path-level", "options": {"max_path": "path-level"}}, "σ” must be a number, not 'path-level'."),
        ({"minimize": "x + level", "variables": ["x"]}, "level must be listed"),
    ],
)
def test_a_message_has_titles_and_labels_but_keeps_the_users_text(experiment, words):
    assert words in said_of(experiment)


def test_twins_are_told_apart_by_labels():
    entries = [{"method": "accpm"}, *({"method": "level", "max_steps": most} for most in (5, 9))]
    assert titles_of(entries) == [METHODS["accpm"].title, *(f"Level method (at most {n} steps)" for n in (5, 9))]


@pytest.mark.parametrize(
    ("method", "options", "titles"),
    [
        ("proximal-gradient", {"accelerate": True}, ["ISTA", "FISTA"]),
        ("newton", {"damped": True}, ["Newton's method (undamped)", "Newton's method (damped)"]),
        ("piyavskii", {"lipschitz": 20}, [f"Piyavskii's saw-tooth (K = {k})" for k in ("auto", 20)]),
        ("kelley", {}, ["Kelley's cutting planes (1)", "Kelley's cutting planes (2)"]),
    ],
)
def test_entrants_are_named_as_a_person_would(method, options, titles):
    assert titles_of([{"method": method}, {"method": method, "options": options}]) == titles


@pytest.mark.parametrize("name", METHODS)
def test_under_the_hood_is_one_function_then_its_file(name):
    loop, file, *_ = sources_of(METHODS[name]).values()
    (function,) = ast.parse(loop).body
    assert isinstance(function, ast.FunctionDef) and loop in file
    assert function.name == getattr(solve := inspect.unwrap(METHODS[name].solve), "func", solve).__name__


@pytest.mark.parametrize("race", [None, RaceView([{"method": "level"}, {"method": "kelley"}])])
@pytest.mark.parametrize(("side", "is_said"), [([-5, 5], True), ([-1.5, 3], True), ([0, 77], False)])
def test_a_page_says_when_the_range_that_it_guessed_holds_the_best_point(race, side, is_said):
    experiment = {"minimize": "|d - 0.003| + |P - 2.5e5|", "box": [[-5, 5], side], "method": "kelley"}
    notices = playable(check_experiment(experiment), race).notices
    assert any("on the edge of the box, at P = " in notice for notice in notices) == is_said
