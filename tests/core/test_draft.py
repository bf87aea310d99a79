"""What a page makes of new text."""

import pytest

from pages.state.clicks import pick
from pages.state.desk import RACE, Desk
from pages.state.draft import Draft
from pages.state.stating import choose_unknowns, restate
from solvers.registry import family_named


@pytest.fixture
def draft():
    made = Draft({})
    made.open({"minimize": "|x|", "box": [[-2, 3]], "start": [1], "method": "kelley"})
    return made


@pytest.mark.parametrize(
    ("text", "unknowns", "sliders"),
    [
        ("a x^2 + b", ["x"], ["a", "b"]),
        ("x^2 + |y|", ["x", "y"], []),
        ("t^2 + k", ["t"], ["k"]),
        ("f(u, a) = u^2 + a x", ["u", "a"], ["x"]),
        ("5", ["x"], []),
    ],
)
def test_names_become_unknowns_or_sliders_and_the_box_follows(draft, text, unknowns, sliders):
    restate(draft, "minimize", text)
    assert (draft.unknowns, list(draft.constants)) == (unknowns, sliders)
    assert draft.experiment["box"] == [[-2, 3]] * len(unknowns)


def test_text_that_cannot_be_read_is_kept_and_changes_nothing_else(draft):
    before = dict(draft.experiment)
    restate(draft, "minimize", "|x + (y")
    assert draft.experiment == before | {"minimize": "|x + (y"}


def test_a_slider_can_be_made_an_unknown_and_stays_one(draft):
    restate(draft, "minimize", "a x^2")
    choose_unknowns(draft, ["a", "x"])
    restate(draft, "minimize", "a^2 + x^2")
    assert (draft.unknowns, draft.constants) == (["a", "x"], {})


@pytest.mark.parametrize(("click", "start"), [([[0, 2.5]], [2.5]), ([[0, 99]], [3]), ("junk", [1]), ([[0, "x"]], [1])])
def test_a_click_moves_the_start_within_the_box(draft, click, start):
    pick(draft, click)
    assert draft.experiment["start"] == start


def test_a_rivals_rule_gets_sliders_which_go_with_it():
    desk = Desk(family_named("subgradient"))
    desk.mode, desk.rivals = RACE, [{"method": "update-rule", "options": {"update": "x = x - lr g(x)"}}]
    desk.tidy()
    assert desk.draft.constants == {"lr": 0.1}
    desk.draft.put_in("constants", "lr", 0.5)
    restate(desk.draft, "minimize", "x^2 + y^2")
    desk.tidy()
    assert desk.draft.constants == {"lr": 0.5}
    desk.rivals.clear()
    desk.tidy()
    assert desk.draft.constants == {}
