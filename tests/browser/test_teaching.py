"""The quiz, the game, lessons and presenting."""

import json
import re

from playwright.sync_api import expect

import minorant
from solvers.common.json_text import squeeze

WAVE = {"minimize": "sin(x) + sin(10x/3)", "box": [[2.7, 7.5]], "method": "piyavskii", "tolerance": 0.05}
MARKUP = "<img src=x onerror=alert(1)> **bold** $x$"
LESSON = {
    "lesson": f"Cones {MARKUP}",
    "slides": [
        {
            "title": "First",
            "text": MARKUP,
            "experiment": WAVE,
            "step": 2,
            "question": {"ask": "Which?", "choices": ["This", MARKUP], "answer": 2, "why": "Because."},
        },
        {"title": "Second", "experiment": WAVE, "step": 5, "question": "your move"},
        {"title": "Third", "experiment": WAVE, "race": ["piyavskii", {"method": "piyavskii", "start": [3]}]},
    ],
}


def test_your_move_holds_the_answer_back_then_shows_it_and_why(visit, base):
    steps = minorant.run(WAVE).to_dict()["steps"]
    visit.open(minorant.link(WAVE, base)).go_to(5)
    answer = f"{steps[6]['x'][0]:.4g}"
    expect(visit.caption).to_contain_text(answer)
    visit.press("Your move")
    expect(visit.caption).not_to_contain_text(answer)
    visit.page.mouse.click(*visit.pixel(steps[6]["x"][0], 0))
    expect(visit.caption).to_contain_text(f"Spot on. It went to x = {answer}")
    expect(visit.caption).to_contain_text("Not scored")  # it was on the screen before the quiz began
    assert visit.number("step") == 6
    visit.press("Next move")
    visit.page.mouse.click(*visit.pixel(2.8, 0))
    expect(visit.caption).to_contain_text(re.compile("Not there.*0 of 1"))
    assert visit.number("loads") == 1  # the clicks did not move the start


def test_the_game_hides_the_function_until_it_is_scored(visit, base):
    hidden = {"minimize": "|x - 1.25| + 777", "box": [[-4, 4]], "method": "piyavskii"}
    visit.open(f"{base}/game?e={squeeze(hidden)}&questions=2")
    assert "777" not in visit.page.locator("body").inner_text()
    with visit.redrawing():
        visit.page.mouse.click(*visit.pixel(-2, 0))
    expect(visit.caption).to_contain_text(re.compile(r"= 780\.\d\. You have 1 question left"))
    with visit.redrawing():
        visit.enter("Ask at", "5/4")
    expect(visit.caption).to_contain_text(
        "You win. In 2 questions your best value was 777; Piyavskii's saw-tooth found 779.8"
    )
    expect(visit.page.locator(".katex")).to_contain_text("777")


def give_by_clicker(visit):
    slide = visit.page.get_by_test_id("slide")
    expect(slide).to_have_attribute("data-slide", "0")
    expect(slide).to_contain_text(MARKUP)
    assert slide.locator("img[src=x], strong").count() == 0
    visit.page.keyboard.press("PageDown")  # nothing has the focus yet
    expect(visit.caption).to_have_text("The explanation waits for your answer.Show it")
    slide.get_by_role("button", name="This").click()
    expect(visit.caption).to_contain_text("envelope")
    assert visit.number("step") == 2
    expect(slide).to_contain_text(f"Not quite. The answer is “{MARKUP}”. Because.")
    for number, stage in [(1, "watching"), (1, "asking"), (1, "done"), (2, "watching")]:
        visit.page.evaluate("document.activeElement.blur()")
        visit.page.keyboard.press("PageDown" if number == 1 else "ArrowRight")
        expect(slide).to_have_attribute("data-slide", str(number))
        expect(slide).to_have_attribute("data-stage", stage)
    expect(visit.page.get_by_test_id("standings")).to_contain_text("saw-tooth (from 3)")


def test_a_lesson_is_given_by_a_clicker_and_so_is_its_page_offline(visit, base, new_visit, tmp_path):
    give_by_clicker(visit.open(f"{base}/lessons?l={squeeze(LESSON)}"))
    page = visit.download("Offline page", tmp_path)
    give_by_clicker(new_visit(offline=True).open(page.as_uri()))


def test_a_lesson_is_put_together_saved_and_opened_again(visit, base, new_visit, tmp_path):
    visit.open(minorant.link(WAVE, base)).go_to(3)
    visit.press("Share")
    visit.page.get_by_role("button", name="Add to a lesson").click()
    visit.page.get_by_role("link", name="Your lesson now has 1 slide").click()
    visit.enter("Title", "My cones")
    expect(visit.field("Stop at step")).to_have_value("3")
    visit.choose("Then ask", "A question in words")
    address = visit.page.url
    visit.enter("Question", "Why there?")
    visit.page.wait_for_function("old => location.href !== old", arg=address)
    visit.settle()
    saved = visit.download("Save", tmp_path)
    slide = {"experiment": WAVE | {"format": 1}, "step": 3, "title": "My cones", "question": {"ask": "Why there?"}}
    assert json.loads(saved.read_text(encoding="utf-8")) == {"format": 2, "lesson": "My lesson", "slides": [slide]}

    other = new_visit().open(f"{base}/lessons")
    broken = tmp_path / "broken.json"
    broken.write_bytes(saved.read_bytes()[:-20])
    other.upload("Open a file", broken)
    expect(other.alert).to_contain_text("cut short")
    expect(other.player).to_be_visible()
    other.upload("Open a file", saved)
    expect(other.page.get_by_test_id("slide")).to_contain_text("My cones")
    other.page.get_by_role("button", name="Play to step 3").click()
    expect(other.page.get_by_test_id("slide")).to_contain_text("Why there?")


def test_presenting_enlarges_everything_and_obeys_a_clicker(visit, base):
    visit.open(minorant.link(WAVE, base))
    line = visit.caption.locator("p").first
    before = line.bounding_box()["height"]
    visit.press("Present")
    visit.page.wait_for_function("document.fullscreenElement !== null")
    expect(visit.page.locator(".mn-heading .katex")).to_be_visible()
    assert line.bounding_box()["height"] > 1.2 * before
    for key, step in [("PageDown", 1), ("PageDown", 2), ("PageUp", 1)]:
        visit.page.keyboard.press(key)
        assert visit.number("step") == step
    visit.page.keyboard.press("b")
    expect(visit.page.locator(".mn-screen")).to_have_css("opacity", "0")
    visit.page.keyboard.press("Escape")
    expect(visit.page.locator(".mn-presenting")).to_have_count(0)
    expect(visit.page.locator(".mn-screen")).to_have_css("opacity", "1")


def test_a_revealed_function_is_remembered_over_a_reload(visit, base):
    game = {"minimize": "sin(3x) + x/4", "box": [[-3, 3]], "method": "piyavskii"}
    address = minorant.link(game, base).replace("lipschitz", "game") + "&questions=3"
    for points, is_practice in (["0", "1", "2"], False), (["-0.55", "1", "2"], True):
        visit.open(address.replace("questions=3", "questions=4")).settle()
        visit.open(address).settle()
        for point in points:
            visit.enter("Ask at", point)
            visit.settle()
        assert ("practice" in visit.caption.inner_text().lower()) == is_practice
