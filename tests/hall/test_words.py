"""What a page says of methods and settings, and the code that it shows."""

import ast
import inspect

import pytest

import minorant
from pages.parts.explanation import sources_of
from pages.server.titles import titled, titles_of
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
    assert titles_of(entries) == [METHODS["accpm"].title, *(f"Level method, Most steps {most}" for most in (5, 9))]


@pytest.mark.parametrize("name", METHODS)
def test_under_the_hood_is_one_function_then_its_file(name):
    loop, file, *_ = sources_of(METHODS[name]).values()
    (function,) = ast.parse(loop).body
    assert isinstance(function, ast.FunctionDef) and loop in file
    assert function.name == getattr(solve := inspect.unwrap(METHODS[name].solve), "func", solve).__name__
