"""A problem sheet is set, answered by three students, and graded; and a student checks their steps."""

import csv
import json
import re

from playwright.sync_api import expect

import minorant
from solvers.common.json_text import squeeze
from solvers.teaching.variants import variant_for

RUN = {
    "minimize": "|x| + a|y|",
    "constants": {"a": 1},
    "box": [[-2, 5], [-2, 2]],
    "start": [4, 1],
    "method": "subgradient",
    "options": {"step": 1, "rule": "constant"},
}
CHOICE = {"ask": r"Is $\|g\|$ constant?", "choices": ["No", "Off the kinks"], "answer": 2, "why": "SECRET"}
DRAFT = {
    "format": 2,
    "lesson": "Sheet 1",
    "slides": [{"experiment": RUN, "step": 0}, {"experiment": RUN, "step": 0, "question": CHOICE}],
}
VALUES, POINTS = ["0.75", "2.4"], ["3.2, 2/5", "(3,615; 0,077)"]


def answer(student, name, folder, is_right=True, reloads=True):
    variant, slide = variant_for(name, 2), student.page.get_by_test_id("slide")
    student.enter("Your name", name)
    expect(slide).to_contain_text(f"With a = {VALUES[variant]}, where next?")
    expect(student.caption).not_to_contain_text("leads to")
    student.field("Your answer").press_sequentially(POINTS[variant if is_right else 1 - variant])
    if reloads:
        expect(student.page).not_to_have_url(re.compile("slide=2"))  # the address follows after a pause
        student.page.reload()
    expect(student.field("Your answer")).not_to_be_empty()
    slide.get_by_role("button", name="Next slide").click()
    expect(slide.get_by_alt_text(r"\|g\|")).to_be_attached()
    slide.get_by_role("button", name="Off the kinks").click()
    expect(slide).to_contain_text("2 of 2 answered")
    expect(slide).not_to_contain_text("SECRET")
    return student.download("Save answers", folder)


def test_a_sheet_is_set_answered_by_three_students_and_graded(visit, base, new_visit, tmp_path):
    visit.open(f"{base}/lessons?l={squeeze(DRAFT)}").switch("Edit")
    visit.switch("Homework")
    visit.field("Variants, one on each line").fill("a = 0.75\na = 2.4")
    visit.open_list(visit.page.get_by_role("combobox", name="Then ask").first)
    visit.page.get_by_role("option", name="A point").click()
    expect(visit.page.get_by_text("The answer, by variant: (3.2, 0.4); (3.61538, 0.0769231)")).to_be_visible()
    visit.field("Question").first.fill("With a = [[a]], where next?")
    offline = visit.download("Offline page", tmp_path)
    handout = visit.download("Handout", tmp_path)
    visit.settle()
    assert offline.stat().st_size < 2e6 and "answer" not in handout.read_text(encoding="utf-8")

    student = new_visit().open(visit.page.url)
    expect(student.page.get_by_text("Grade", exact=True)).to_have_count(0)
    files = [answer(student, "Ada", tmp_path, reloads=False)]
    student.page.get_by_role("button", name="Back", exact=True).click()  # a second student, at the same computer
    files += [answer(student, "=Bo <b>", tmp_path, is_right=False)]
    files += [answer(new_visit(offline=True, color_scheme="dark").open(offline.as_uri()), "Søren", tmp_path)]

    visit.page.reload()
    visit.switch("Grade")
    visit.page.locator("input[type=file][multiple]").set_input_files([*files, handout])
    rows = visit.page.get_by_test_id("grades").locator("tbody tr")
    expect(rows).to_contain_text(["=Bo <b>", "Ada", "Søren"])
    expect(visit.page.get_by_text("Skipped handout.json: It is a lesson")).to_be_visible()
    expect(visit.page.get_by_test_id("missed").locator("tbody tr")).to_contain_text(["1 of 3"])
    with visit.download("Grades (CSV)", tmp_path).open(encoding="utf-8-sig") as table:
        scores = {row["name"]: row["score"] for row in csv.DictReader(table)}
    assert scores == {"'=Bo <b>": "1", "Ada": "2", "Søren": "2"}
    saved = json.loads(visit.download("Save", tmp_path).read_bytes())
    saved["slides"][0]["question"]["ask"] = "Where does it go next?"
    assert [each["score"] for each in minorant.grade(saved, files)["students"]] == [1, 2, 2]


def test_the_first_wrong_step_is_shown_and_the_points_survive_a_reload(visit, base):
    visit.open(minorant.link(RUN | {"constants": {"a": 0.75}}, base))
    visit.page.get_by_role("radio", name="Check").click()
    visit.field("Check my steps").fill("4, 1\n3.2, 0.4\n2.2, -0.35\n1, 1")
    visit.field("Check my steps").press("Control+Enter")
    expect(visit.caption).to_contain_text("Step 2 is wrong. You have (2.2, −0.35), but it should be (2.4, −0.2)")
    visit.settle()
    visit.page.wait_for_url(lambda url: "step=2" in url)
    visit.page.reload()
    expect(visit.caption).to_contain_text("not normalised")
    assert visit.number("step") == 2


def test_in_class_a_number_is_judged_at_once(visit, base):
    question = {"ask": "f at step 1?", "expects": "number", "answer": {"of": "value", "step": 1}, "why": "So $f$ fell."}
    tied = {"experiment": RUN | {"start": [4, 0]}, "step": 0, "question": question | {"why": "A kink."}}
    lesson = DRAFT | {"slides": [{"experiment": RUN, "step": 0, "question": question}, tied]}
    visit.open(f"{base}/lessons?l={squeeze(lesson)}").enter("Your answer", "3,59")
    expect(slide := visit.page.get_by_test_id("slide")).to_contain_text("Right. So")
    slide.get_by_role("button", name="Next slide").click()
    visit.enter("Your answer", "3")  # with g = (1, 0), where the app takes (1, 1)
    expect(slide).to_contain_text("Right. A kink.")
