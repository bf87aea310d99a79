"""The docs' code runs, their links lead somewhere, and they name every method and option."""

import json
import re
from pathlib import Path

import pytest

import minorant
from solvers.problems.experiment import READERS
from solvers.registry import FAMILIES, METHODS
from solvers.teaching.lesson import check_lesson

ROOT = Path(__file__).parents[2]
PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def first_block(page, language):
    return re.search(rf"```{language}\n(.*?)```", PAGES[ROOT / page], re.DOTALL)[1]


def test_the_method_in_the_guide_works(monkeypatch):
    names = {"__name__": "builtins"}
    exec(first_block("docs/adding-a-method.md", "python"), names)
    monkeypatch.setitem(METHODS, "bisection", names["BISECTION"])
    race = minorant.compare({"maximize": "1 - |x - 0.3|", "box": [[-1, 2]]}, ["bisection", "kelley"])
    assert race.runs[0].to_dict()["x"] == pytest.approx([0.3], abs=1e-6)
    assert race.runs[0].to_figure().data and race.to_figure(layout="side-by-side").data


@pytest.mark.parametrize("page", ["README.md", "docs/api.md"])
def test_the_python_example_runs(page):
    names = {}
    exec(first_block(page, "python"), names)
    assert names["run"].to_dict()["status"] == "converged"


def test_the_lesson_in_the_guide_opens():
    lesson = json.loads(first_block("docs/teaching.md", "json"))
    assert check_lesson(lesson)["slides"][0]["question"] == lesson["slides"][0]["question"]


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_to_files(path):
    targets = re.findall(r"\]\(([\w./-]+\.\w+)(?:#[\w-]+)?\)", PAGES[path])
    assert [target for target in targets if not (path.parent / target).exists()] == []


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_a_familys_page_names_its_methods_and_their_options(family):
    page = PAGES[ROOT / "docs" / f"{family.name}.md"]
    names = {name for method in family.methods for name in (method.name, *(each.name for each in method.options))}
    assert {name for name in names if f"`{name}`" not in page} == set()


def test_every_key_of_an_experiment_is_documented():
    assert {key for key in READERS if f"`{key}`" not in "".join(PAGES.values())} == set()
