"""What a page does to the experiment when its data changes."""

import pytest

import minorant
from pages.state.cells import with_text
from pages.state.choosing import choose_method
from pages.state.clicks import pick
from pages.state.draft import Draft
from pages.state.stating import restate
from pages.state.tables import use_columns, use_max_min, use_norm, use_reading, use_set
from solvers.methods.fitting.family import FITTING
from solvers.problems.tables.reading import read_pasted
from solvers.problems.tables.sets import SETS

TABLE = {"x": [1, 2], "y": [4, 5], "site": ["a", "b"]}
PASTED = read_pasted("Time (s);site;Height\n0;a;1\n\n1;b;3\n2;c;5")


def draft_of(experiment=FITTING.examples[0].experiment):
    draft = Draft({})
    draft.open(experiment)
    return draft


def result_of(draft):
    return minorant.run(draft.experiment).to_dict()


def test_new_columns_get_a_line_in_place_of_an_examples_model():
    use_reading(draft := draft_of(), PASTED)
    assert draft.experiment["fit"] == "a0 + a1*Time"
    assert result_of(draft)["x"] == pytest.approx([1, 2])
    assert result_of(draft)["notices"] == ["About the data: 1 empty row left out."]


def test_a_typed_model_is_never_lost():
    draft = draft_of()
    restate(draft, "fit", "p + q*Time^k")
    use_reading(draft, PASTED)
    assert draft.unknowns == ["k", "p", "q"]
    assert result_of(draft)["x"] == pytest.approx([1, 1, 2])
    use_set(draft, SETS["puromycin"])
    assert draft.experiment["fit"] == "p + q*Time^k"


@pytest.mark.parametrize("name", SETS)
def test_every_set_can_be_opened_on_both_pages(name):
    for draft in (draft_of(), draft_of({"cluster": 2, "data": SETS["iris"].numbers, "variables": ["petal_width"]})):
        use_set(draft, SETS[name])
        draft.put("max_steps", 2)
        assert draft.experiment["data"] == SETS[name].numbers
        assert result_of(draft)["steps"]


def test_the_method_follows_the_norm_and_a_guest_keeps_the_data():
    use_norm(draft := draft_of(), "max")
    assert draft.experiment["method"] == "sequential-lp"
    use_norm(draft, "l2")
    assert draft.experiment["method"] == "levenberg-marquardt"
    choose_method(draft, "subgradient")
    use_norm(draft, "l1")
    assert (draft.kind, draft.experiment["method"]) == ("fit", "subgradient")


def test_a_maximum_of_minima_is_written_in_names_that_no_column_has():
    draft = draft_of({"fit": "p*a", "data": {"a": [1, 2], "y": [3, 4]}})
    use_max_min(draft, 2, 1)
    assert draft.experiment["fit"] == "max(b1*a + c1, b2*a + c2)"


def test_a_click_adds_a_row_and_another_removes_it():
    draft = draft_of({"fit": "a*x", "data": {"y": [0, 4, 9], "note": list("abc"), "x": [0, 1, 2]}, "target": "y"})
    before = draft.experiment["data"]
    pick(draft, [[~2, 1.5], [~0, 2]])
    assert draft.experiment["data"] == before
    draft.edits_rows = True
    pick(draft, [[~2, 1.5], [~0, 2]])
    assert draft.experiment["data"] == {"y": [0, 4, 9, 2], "note": [*"abc", None], "x": [0, 1, 2, 1.5]}
    pick(draft, [[~2, 1.51], [~0, 2.05]])
    for stray in ([[~7, 1]], [[~1, 1]], [[~0, 1], [0, 1]], [[~0, 1e300]]):
        pick(draft, stray)
    assert draft.experiment["data"] == before


@pytest.mark.parametrize(
    ("place", "text", "after"),
    [
        ((0, 1), "70,25", {"y": [70.25, 5]}),
        ((1, 1), "", {"y": [4, None]}),
        ((1, 0), "1,5\t2,500\n3\t4\n", {"x": [1, 1.5, 3], "y": [4, 2.5, 4], "site": ["a", "b", None]}),
        ((0, 2), "7", {"site": ["7", "b"]}),
    ],
)
def test_text_goes_into_cells_from_the_one_in_hand(place, text, after):
    assert with_text(TABLE, *place, text) == TABLE | after


@pytest.mark.parametrize(
    ("text", "cause"), [("1,500", "ambiguous"), ("five", "'five' is none"), ("1\t2\t3", "room for 2")]
)
def test_text_that_no_cell_can_hold_is_refused(text, cause):
    with pytest.raises(minorant.InputError, match=cause):
        with_text(TABLE, 0, 1, text)


@pytest.mark.parametrize("own_start", [None, [70.0, -0.1]])
def test_a_typed_model_on_new_columns_loses_the_examples_start_and_keeps_its_own(own_start):
    draft = draft_of()
    restate(draft, "fit", "a*exp(b*t)")
    if own_start:
        draft.put("start", [*own_start, 1.0])  # t is no column yet
    use_columns(draft, {"t": [0, 20, 40, 60], "T": [70.25, 43.9, 27.05, 16.8]})
    assert draft.experiment.get("start") == own_start
    assert minorant.run(draft.checked()).to_dict()["x"] == pytest.approx([70.3, -0.0238], rel=0.01)
