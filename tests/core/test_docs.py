"""The docs' code runs, their links lead somewhere, and they name every method and option."""

import json
import re
import runpy
from pathlib import Path

import pytest

from solvers.explorer.examples import EXAMPLES as EXPLORED
from solvers.explorer.feed.examples import EXAMPLES as FED
from solvers.problems.experiment import READERS
from solvers.registry import FAMILIES, METHODS
from solvers.teaching.lesson import check_lesson

ROOT = Path(__file__).parents[2]
PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def first_block(page, language):
    return re.search(rf"```{language}\n(.*?)```", PAGES[ROOT / page], re.DOTALL)[1]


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


def test_the_table_of_methods_is_that_of_the_registry():
    assert PAGES[ROOT / "docs" / "methods.md"] == runpy.run_path(ROOT / "docs" / "make_methods.py")["page"]()


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_the_methods_in_a_familys_tables_exist(family):
    page = PAGES.get(ROOT / "docs" / f"{family.name}.md") or PAGES[ROOT / "docs" / "afield.md"]
    tables = [table.splitlines() for table in re.findall(r"(?:^\|.*\n)+", page, re.MULTILINE)]
    cells = [[re.split(r"\s*\|\s*", row) for row in table] for table in tables]
    listed = [row[head.index("Method")] for head, *rows in cells if "Method" in head for row in rows]
    names = {name for cell in listed if cell.startswith("`") for name in re.findall(r"`([a-z][\w-]+)`", cell)}
    assert names and names <= METHODS.keys()
    assert not any("Option" in head for head, *_ in cells), "options are listed in methods.md alone"


def test_every_key_of_an_experiment_is_documented():
    assert {key for key in READERS if f"`{key}`" not in "".join(PAGES.values())} == set()


def test_the_methods_options_and_examples_of_the_publications_exist():
    rows = [row.split("|") for row in PAGES[ROOT / "docs" / "papers.md"].splitlines() if row.startswith("| ")][1:]
    methods, keys, examples = (set(re.findall(r'[`"]([^`"]+)[`"]', "".join(row[k] for row in rows))) for k in (2, 3, 4))
    options = {option.name for family in FAMILIES for method in family.methods for option in method.options}
    titles = {each.title for listed in (EXPLORED, FED, *(family.examples for family in FAMILIES)) for each in listed}
    assert methods and methods - METHODS.keys() == set()
    assert keys and keys - options - READERS.keys() == set()
    assert examples and examples - titles == set()
