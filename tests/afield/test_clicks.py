"""Choosing the items of a reduction by clicks."""

import pytest

from pages.state.clicks import drop_stale_choices, pick
from pages.state.desk import Desk
from pages.state.draft import Draft
from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.registry import family_named

CLAUSES = {"task": "3-sat", "clauses": "a b; -a c; -b -c"}
TRIPLES = {"task": "3-partition", "numbers": "5 5 4 4 3 3"}
CLIQUE = {"task": "clique", "edges": "New York, b; b, c; c, New York; c, d"}


def clicked(stated, items, **more):
    draft = Draft({"reduce": stated, "method": "reduction", **more})
    for item in items:
        pick(draft, [[item, 1]])
    return draft.experiment


@pytest.mark.parametrize(
    ("stated", "items", "choices", "status"),
    [
        (CLAUSES, [4, 0, 3], "¬b@3 a c", "converged"),
        (CLAUSES, [0, 1], "b", "stalled"),  # a rival takes its place
        (CLAUSES, [2, 0], "¬a@2 a", "stalled"),
        (CLAUSES, [0, 2, 3], "a c", "stalled"),
        (TRIPLES, [1, 3, 4, 0, 2, 5], "5@2 4@2 3 5 4 3", "converged"),
        ({"numbers": "3 2 2 1"}, [0, 1, 3], "3 1", "converged"),  # the 2 broke a rule, and gives way
        ({"numbers": "3 2 2 1"}, [0, 2, 0], "2@2", "stalled"),  # a second click takes it back
        (CLIQUE, [0], "New York,", "stalled"),
        (CLIQUE, [0, 3, 1, 2], "New York, b, c,", "converged"),
    ],
)
def test_clicks_become_choices_which_light_those_very_items(stated, items, choices, status):
    result = run_experiment(experiment := clicked(stated, items))
    assert (experiment["options"]["choices"], result.ending.status) == (choices, status)
    assert set(result.steps[-1].picks) <= set(items) and scene_of(result).opening == len(result.steps) - 1


@pytest.mark.parametrize("stated", [CLAUSES, TRIPLES, CLIQUE, {"numbers": "3 2 2 1"}])
def test_every_item_can_be_clicked_in_both_instances_at_every_step(stated):
    scene = scene_of(result := run_experiment({"reduce": stated}))
    for panel in scene.panels[:2]:
        for frame in range(scene.last_frame + 1):
            items = {mark.item for layer in panel.layers for mark in layer.at(frame)}
            assert panel.click and items - {None} == set(range(result.problem.size))


def test_a_click_on_a_stale_picture_does_no_harm():
    assert clicked({"numbers": "3 2 1"}, [3])["method"] == clicked({"numbers": "3 x"}, [0])["method"] == "reduction"
    stale = clicked({"numbers": "3 2 1"}, [2], method="certificate", options={"choices": "2 9"})
    assert stale["options"] == {"choices": "2 1"}


def test_a_click_on_an_example_keeps_its_instance():
    stated = dict((draft := Desk(family_named("reductions")).draft).experiment["reduce"])
    pick(draft, [[1, 1]])
    assert (draft.experiment["reduce"], draft.experiment["options"]) == (stated, {"choices": "b"})


@pytest.mark.parametrize(("numbers", "kept"), [("3 2 1", "3,1"), ("3 2 5", "3"), ("4 4", None), ("3 x", "3,1")])
def test_choices_outlive_an_edit_as_far_as_the_instance_has_them(numbers, kept):
    draft = Draft({"reduce": {"numbers": numbers}, "method": "certificate", "options": {"choices": "3,1"}})
    drop_stale_choices(draft)
    assert draft.experiment.get("options", {}).get("choices") == kept
