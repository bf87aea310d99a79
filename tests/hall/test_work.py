"""The document of a visitor's work, and the rule by which a field's report is believed."""

import json
from dataclasses import dataclass, field

import pytest

from pages.fields.binding import Field
from pages.state import history
from pages.state.draft import Draft
from pages.state.examples import is_example
from pages.state.sheet import Sheet
from pages.state.work import Work
from solvers.common.errors import InputError
from solvers.registry import family_named


@dataclass
class Note(Sheet):
    text: str = ""
    experiment: dict = field(default_factory=dict)


def opened(*kept):
    work = Work({"note": Note})
    for each in kept:
        work.take_in("note", json.loads(json.dumps(each)))
    work.page = "note"
    return work, work.sheet("note")


def write(work, **values):
    with work.changing():
        vars(work.sheet("note")).update(values)
    return work.unsent(0)["note"]


def test_the_work_comes_back_with_its_undo_and_redo():
    work, _ = opened()
    for text in "abc":
        write(work, text=text)
    work.turn(back=True)
    again, note = opened(work.unsent(0)["note"])
    texts = [note.text]
    for back in (True, False, False, False):
        again.turn(back)
        texts.append(note.text)
    assert texts == [*"babcc"]


def test_a_change_that_fails_half_way_changes_nothing():
    work, note = opened()
    write(work, text="kept")
    with pytest.raises(InputError), work.changing():
        note.text = "half"
        raise InputError
    assert (note.text, work.commit()) == ("kept", False)


def test_a_table_is_held_and_sent_once():
    work, _ = opened()
    write(work, experiment={"data": {"x": list(range(9999))}})
    seen = work.clock
    whole = write(work, text="a")
    assert sum("9998" in text for text in whole["texts"].values()) == 1
    assert len(json.dumps(work.unsent(seen))) < 1000


def test_old_versions_go_when_they_are_many_or_large(monkeypatch):
    work, _ = opened()
    for k in range(history.MOST_UNDONE + 9):
        kept = write(work, text=str(k))
    assert len(kept["record"]["past"]) == history.MOST_UNDONE == len(kept["texts"]) - 1
    monkeypatch.setattr(history, "MOST_CHARACTERS", 1)
    assert len(write(work, text="last")["record"]["past"]) == history.FEWEST_UNDONE


def test_a_tab_keeps_what_it_shows_and_holds_on_to_the_others_version():
    (one, _), (two, note) = opened(), opened()
    write(two, text="two")
    two.take_in("note", write(one, text="one"))
    assert note.text == "two"
    reloaded, note = opened(write(two, text="two again"))
    assert reloaded.revisit(one.bookmark()) and note.text == "one"


@pytest.mark.parametrize("damage", [{"texts": {}}, {"record": None}, {"texts": {"a": 5}}, {"record": {"now": []}}])
def test_damaged_work_is_reported_and_handed_back(damage):
    work, note = opened(kept := write(opened()[0], text="a") | damage)
    assert note.text == "" and "damaged" in work.warning and work.damaged == {"note": kept}
    assert opened(work.unsent(0)["note"])[0].warning == ""


@pytest.mark.parametrize(("lost", "left"), [("first", "last"), ("last", "first")])
def test_one_damaged_version_does_not_take_the_others(lost, left):
    work, _ = opened()
    write(work, text="first", experiment={"data": {"x": [1]}})
    kept = write(work, text="last")
    kept["texts"] = {name: text.replace(lost, "?") for name, text in kept["texts"].items()}
    work, note = opened(kept)
    assert (note.text, note.experiment) == (left, {"data": {"x": [1]}}) and "damaged" in work.warning


def test_a_record_that_names_no_format_has_the_first():
    kept = write(opened()[0], text="a")
    del kept["record"]["format"]
    work, note = opened(kept)
    assert (note.text, work.warning) == ("a", "")


def test_work_of_a_later_format_is_reported_and_never_written_over():
    work, note = opened({"record": {"format": 10**6}})
    with work.changing():
        note.text = "new"
    assert "later version" in work.warning and work.unsent(0) == {}


def test_a_field_is_believed_only_for_what_it_was_not_showing():
    showing = Field(print, "old", told=[(5, "new")])
    assert [showing.is_news(text, seen=4) for text in ("old", "new", "typed")] == [False, False, True]
    assert [showing.is_news(text, seen=5) for text in ("old", "new")] == [True, False]


def test_an_example_with_one_side_for_a_whole_vector_is_still_known_once_it_is_open():
    example = next(each for each in family_named("branch-and-bound").examples if each.title == "A knapsack")
    (draft := Draft({})).open(example.experiment)
    assert len(draft.experiment["box"]) > len(example.experiment["box"]) and is_example(draft.experiment)
    draft.set_side(1, 1, 2.0)
    assert not is_example(draft.experiment)
