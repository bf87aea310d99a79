"""A lesson is put together by hasty hands."""

import json

from playwright.sync_api import expect

import minorant
from solvers.common.json_text import squeeze
from solvers.registry import FAMILIES
from solvers.teaching.shipped import shipped_lessons

WAVE = {"minimize": "sin(3x) + x/4", "box": [[-3, 3]], "method": "piyavskii"}
LESSON = {"lesson": "Mine", "slides": [{"title": title, "experiment": WAVE, "step": 4} for title in "ABCD"]}


def titles(visit):
    visit.settle()
    return [field.input_value() for field in visit.field("Title").all()]


def listed(visit):
    visit.settle()
    visit.page.get_by_role("combobox", name="Lesson", exact=True).click()
    expect(visit.page.get_by_role("option").first).to_be_visible()
    lessons = visit.page.get_by_role("listbox").get_by_role("option").all_inner_texts()
    visit.page.keyboard.press("Escape")
    return lessons[len(shipped_lessons()) :]


def test_typing_then_pressing_at_once_and_double_clicks(visit, base, tmp_path):
    page = visit.open(f"{base}/lessons?l={squeeze(LESSON)}").page
    visit.switch("Edit")
    visit.field("Title of the lesson").fill("Cones")
    visit.choose("Add a slide from an example", f"{FAMILIES[0].title}: {(fifth := FAMILIES[0].examples[0].title)}")
    assert titles(visit) == [*"ABCD", fifth]
    visit.field("Title").nth(1).fill("B2")
    visit.button("Up").nth(1).click()
    assert titles(visit) == ["B2", "A", "C", "D", fifth]
    visit.button("Remove").nth(1).dblclick(delay=150)
    visit.button("Copy").first.dblclick(delay=150)
    assert titles(visit) == ["B2", "B2", "C", "D", fifth]
    visit.field("Text").last.fill("Last words")
    saved = json.loads(visit.download("Save", tmp_path).read_bytes())
    assert (saved["lesson"], saved["slides"][-1]["text"]) == ("Cones", "Last words")

    visit.field("Stop at step").last.fill("soon")
    visit.field("Stop at step").last.press("Enter")
    expect(visit.alert.filter(has_text="Slide 5")).to_be_in_viewport()
    expect(visit.button("Save")).to_be_in_viewport()
    visit.button("Undo").click()
    expect(visit.alert).to_have_count(0)

    visit.field("Stop at step").first.fill("6")
    page.get_by_role("link", name="Open its run").first.click()
    visit.player.wait_for()
    expect(visit.player).to_have_attribute("data-step", "6")
    visit.press("Share")
    visit.button("Add to a lesson").dblclick(delay=150)
    expect(page.get_by_text("Your lesson now has 6 slides")).to_be_visible()
    visit.settle()
    page.reload()
    visit.settle()
    page.go_back()
    expect(visit.field("Title")).to_have_count(6)
    assert listed(visit) == ["Cones"]


def test_a_lesson_that_was_only_browsed_gets_no_slides(visit, base):
    visit.open(f"{base}/lessons?lesson=subgradient").switch("Edit")
    expect(visit.field("Title")).to_have_count(len(shipped_lessons()["subgradient"]["slides"]))
    visit.settle()
    visit.open(minorant.link(WAVE, base)).press("Share")
    visit.button("Add to a lesson").click()
    visit.page.get_by_role("link", name="Your lesson now has 1 slide").click()
    expect(visit.field("Title")).to_have_count(1)
    assert listed(visit) == ["My lesson"]
