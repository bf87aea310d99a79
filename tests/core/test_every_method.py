"""What every method must do, shown on every example. A method that joins the registry is tested here at once."""

import json
import math
import re
from functools import cache

import numpy as np
import pytest

import minorant
from plots.delivery.payload import to_json
from plots.pictures import scene_of
from plots.typeset import typeset
from solvers.common.records import Status
from solvers.driver import run_experiment
from solvers.registry import FAMILIES, METHODS
from tests.core.examples import EXAMPLES

each_example = pytest.mark.parametrize("title", EXAMPLES)
each_method = pytest.mark.parametrize("name", METHODS)


@cache
def result_of(title):
    return run_experiment(EXAMPLES[title].experiment)


def first_example_of(name):
    return next(title for title, example in EXAMPLES.items() if example.experiment["method"] == name)


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_a_family_has_five_examples_and_a_failure(family):
    titles = [example.title for example in family.examples]
    assert len(set(titles)) == len(titles) >= 5
    assert any(title.startswith("Failure") for title in titles)
    assert {example.experiment["method"] for example in family.examples} >= {method.name for method in family.methods}


@each_method
def test_a_method_explains_itself(name):
    method = METHODS[name]
    assert all(len(part) > 20 for part in method.explanation)
    assert all(part.count("$") % 2 == 0 for part in method.explanation)
    keys = [line.key for line in method.pseudocode]
    assert len(set(keys)) == len(keys) >= 3
    assert all(option.default is None or option.check(option.default) == option.default for option in method.options)


@each_example
def test_each_step_has_a_caption_that_lights_a_line(title):
    result = result_of(title)
    keys = {line.key for line in result.pseudocode}
    assert result.steps
    for phases in result.story:
        caption = " ".join(phase.sentence for phase in phases)
        assert {phase.line for phase in phases} <= keys
        assert re.search(r"\d", caption), caption
        assert not re.search(r"\b(nan|inf|None)\b|np\.|array\(", caption), caption


@each_example
def test_the_result_is_strict_json_and_the_same_every_time(title):
    first = json.dumps(result_of(title).to_dict(), allow_nan=False)
    assert json.dumps(minorant.run(EXAMPLES[title].experiment).to_dict()) == first


@each_example
def test_every_mark_is_named_and_every_axis_is_finite(title):
    scene = scene_of(result_of(title))
    assert "main" in {panel.slot for panel in scene.panels}
    for panel in scene.panels:
        assert all(math.isfinite(axis.high - axis.low) and axis.low < axis.high for axis in panel.axes)
        names = [layer.name for layer in panel.layers if layer.in_order()]
        assert all(names) and len(set(names)) == len(names), names
    assert len(json.loads(to_json(scene))["story"]) == len(scene.result.steps)
    assert all("<svg" in typeset(line) for line in scene.result.problem.latex)


@each_method
@pytest.mark.parametrize("budget", [1, 3])
def test_a_short_budget_keeps_the_first_steps_and_can_be_drawn(name, budget):
    whole = result_of(first_example_of(name))
    short = run_experiment({**whole.experiment, "max_steps": budget})
    assert len(short.steps) == min(budget, len(whole.steps))
    assert np.array_equal(short.steps[0].x, whole.steps[0].x)
    if len(whole.steps) > budget:
        assert short.ending.status is Status.BUDGET
    assert json.loads(to_json(scene_of(short)))["ending"]["status"] == short.ending.status


@each_method
def test_a_run_makes_a_plotly_figure(name):
    figure = minorant.Run(result_of(first_example_of(name))).to_figure()
    assert METHODS[name].title in figure.layout.title.text
    assert len(figure.data) >= 2
