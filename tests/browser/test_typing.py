"""Formulas, mistakes, sliders and links."""

import pytest
from playwright.sync_api import expect

import minorant
from solvers.registry import FAMILIES

WAVE = {"minimize": "sin(3x) + x/4", "box": [[-3, 3]], "method": "piyavskii"}


@pytest.fixture
def wave(visit, base):
    return visit.open(minorant.link(WAVE, base))


def test_a_mistake_is_pointed_at_while_the_text_and_the_picture_stay(wave):
    wave.go_to(4)
    wave.enter("Function", "sin(3x + x/4")
    expect(wave.alert.locator("mark")).to_have_text("(")
    expect(wave.field("Function")).to_have_value("sin(3x + x/4")
    assert (wave.number("loads"), wave.number("step")) == (1, 4)
    with wave.redrawing():
        wave.enter("Function", "1/2x + 1")
    expect(wave.alert).to_have_count(0)
    expect(wave.page.locator(".message.notice")).to_contain_text("1/2x")


def test_a_pause_in_the_typing_redraws_and_half_typed_text_shows_no_error_until_enter(wave):
    field = wave.field("Function")
    field.click()
    field.press("End")
    with wave.redrawing():
        field.press_sequentially(" + 1")
    field.press_sequentially(" + cos(")
    expect(wave.page.locator(".message[role=alert]")).to_be_hidden()
    expect(wave.page.locator(".message[role=alert]")).to_have_count(1)
    expect(wave.page.locator(".message[role=alert]")).to_be_hidden()
    field.press("Enter")
    expect(wave.alert).to_be_visible()
    field.press_sequentially("2x) + x^2/9", delay=450)  # each key crosses the answer to the one before
    wave.settle()
    expect(field).to_have_value("sin(3x) + x/4 + 1 + cos(2x) + x^2/9")
    expect(wave.page.locator(".message[role=alert]")).to_have_count(0)


def test_markup_in_a_formula_stays_text(wave):
    wave.enter("Function", "<img src=x onerror=alert(1)>")
    expect(wave.alert).to_contain_text("<img src=x")
    assert wave.alert.locator("img").count() == 0


def test_another_name_becomes_a_slider_and_the_address_holds_it_all(wave, new_visit):
    with wave.redrawing():
        wave.enter("Function", "sin(a x) + x/4")
    with wave.redrawing():
        wave.page.locator("[class*=st-key-slider-a-]").get_by_role("slider").press("ArrowRight")
    with wave.redrawing():
        wave.enter("Value of a", "2.5")
    steps = minorant.run(WAVE | {"minimize": "sin(2.5x) + x/4"}).to_dict()["steps"]
    other = new_visit().open(wave.page.url)
    assert other.number("steps") == wave.number("steps") == len(steps)
    expect(other.field("Function")).to_have_value("sin(a x) + x/4")


def test_an_example_opens_with_its_lesson(wave):
    example = FAMILIES[0].examples[2]
    with wave.redrawing():
        wave.choose("Example", example.title)
    expect(wave.page.get_by_test_id("stSidebar")).to_contain_text(example.lesson)
    assert wave.number("steps") == len(minorant.run(example.experiment).to_dict()["steps"])


def test_a_method_that_cannot_take_the_problem_offers_one_that_can(wave):
    wave.enter("Function", "x^2 + |y|")
    expect(wave.alert).to_contain_text("one unknown")
    wave.page.get_by_role("button", name="on this problem").click()
    expect(wave.alert).to_have_count(0)
    expect(wave.field("Function")).to_have_value("x^2 + |y|")
    expect(wave.player.get_by_role("tab", name="Map")).to_be_visible()


@pytest.mark.parametrize(("cut", "cause"), [(slice(-12), "cut short"), (slice(5, None), "damaged")])
def test_a_broken_link_says_so_and_the_page_still_works(visit, base, cut, cause):
    address, token = minorant.link(WAVE, base).split("=")
    visit.open(f"{address}={token[cut]}")
    expect(visit.alert).to_contain_text(cause)


def test_one_spell_of_typing_is_one_undo_and_one_back(wave):
    entries = wave.page.evaluate("history.length")
    field = wave.field("Function")
    field.click()
    field.press("End")
    for keys in (" + 1", " + x^2"):
        with wave.redrawing():
            field.press_sequentially(keys)
    for keys in ("/9\n", " - 2\n"):
        with wave.redrawing():
            field.press_sequentially(keys)
        wave.settle()
    assert wave.page.evaluate("history.length") == entries + 2
    for text in ("sin(3x) + x/4 + 1 + x^2/9", "sin(3x) + x/4"):
        wave.page.get_by_role("button", name="Undo").click()
        wave.shows(Function=text)


def test_enter_draws_ahead_of_the_page_and_an_undo_at_once_takes_back_that_formula(visit, base):
    visit.open(minorant.link({"minimize": "|x|", "box": [[-2, 9]], "method": "kelley"}, base)).settle()
    with visit.redrawing(), visit.page.expect_response("**/minorant-enter") as ahead:
        visit.enter("Function", "|x - 1|")
    assert ahead.value.ok
    visit.settle()
    visit.page.route("**/minorant-enter", lambda route: None)  # it never answers
    visit.enter("Function", "|x - 2|")
    visit.page.keyboard.press("Control+z")
    visit.settle()
    expect(visit.field("Function")).to_have_value("|x - 1|")
    visit.page.keyboard.press("Control+y")
    expect(visit.field("Function")).to_have_value("|x - 2|")
