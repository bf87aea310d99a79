"""The guide to adding a method, followed as it is written."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import minorant
from plots.pictures import scene_of
from solvers.common.records import Ending, Status, Step
from solvers.driver import run_experiment
from solvers.problems.experiment import STRUCTURED
from solvers.registry import FAMILIES, METHODS, method_in

ROOT = Path(__file__).parents[2]
GUIDE = (ROOT / "docs" / "adding-a-method.md").read_text(encoding="utf-8")


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text(encoding="utf-8"), count=1, flags=re.DOTALL)
    assert count == 1
    path.write_text(text, encoding="utf-8")


def test_the_guides_method_is_added_to_a_copy_of_the_project_and_passes_its_tests(tmp_path):
    ignored = shutil.ignore_patterns(".*", "node_modules")
    copy = shutil.copytree(ROOT, tmp_path / "copy", ignore=ignored)
    source, example = re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL)
    path = copy / re.search(r"Write `(.*?)`", GUIDE)[1]
    path.write_text(source, encoding="utf-8")
    module = ".".join(path.relative_to(copy).with_suffix("").parts)
    edit(path.with_name("family.py"), r"\nfrom ", f"\nfrom {module} import BISECTION\nfrom ")
    edit(path.with_name("family.py"), r"methods=\((.*?),?\s*\)", r"methods=(\1, BISECTION)")
    edit(path.with_name("examples.py"), r"\)\n$", f"{example},)\n")

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(copy)}
        done = subprocess.run([sys.executable, *arguments], cwd=copy, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    run("docs/make_methods.py")
    folders = ["tests/core", f"tests/{path.parent.name}"]
    printed = run("-m", "pytest", "-q", "-k", "bisection or test_docs", *folders)
    assert int(re.search(r"(\d+) passed", printed)[1]) > 10


def stroll(task):
    for share in (0, 0.01, 0.02):
        yield Step(x=task.problem.start + share * np.ones_like(task.problem.start), value=1 - share)
    return Ending(Status.STALLED, "It only strolled.")


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_a_plain_method_of_any_family_gets_a_path_and_a_chart(family, monkeypatch):
    experiment = family.examples[0].experiment | {"method": "stroll", "options": {}}
    like = method_in(family.examples[0].experiment)

    def solve(task):
        return (yield from (stroll(task) if "cluster" not in experiment else first_centres(task)))

    monkeypatch.setitem(METHODS, "stroll", replace(like, name="stroll", solve=solve, options=(), assumption=None))
    scene = scene_of(run_experiment(experiment))
    assert any(panel.axes[0].title == "step" for panel in scene.panels)
    assert {"cluster", *STRUCTURED} & experiment.keys() or any(layer.name == "path" for layer in scene.panels[0].layers)
    race = minorant.compare(experiment, ["stroll", like.name])
    assert race.runs[0].to_figure().data and race.to_figure().data


def first_centres(task):
    yield Step(x=task.problem.rows[: task.problem.count], value=1.0)
    return Ending(Status.STALLED, "It only placed the centres.")
