"""The work outlives a reload, the server and other tabs, and Undo, Back and Forward lead through it."""

import re
from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

import minorant
from tests.browser.harness import PHONE, server

WAVE = {"minimize": "sin(3x) + x/4", "box": [[-3, 3]], "method": "piyavskii"}
BLOCKED = "IDBFactory.prototype.open = () => { throw new DOMException('', 'SecurityError') }"
FULL = "IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError') }"


def test_back_and_forward_lead_through_pages_changes_and_steps(new_visit, base):
    page = (visit := new_visit(reduced_motion="reduce")).page
    page.goto(base)
    visit.settle()
    visit.go("Lipschitz underestimators")
    visit.player.wait_for()
    first = visit.field("Function").input_value()
    visit.go_to(7)
    page.wait_for_url(re.compile("step=7"))
    with visit.redrawing():
        visit.enter("Function", "sin(5x)")
    page.wait_for_url(re.compile("step=8"))  # it opens where its envelope has risen into view
    visit.go("Cutting planes")
    visit.settle()
    for move, function, step in [(page.go_back, "sin(5x)", 8), (page.go_back, first, 7)]:
        move()
        visit.shows(Function=function)
        expect(visit.player).to_have_attribute("data-step", str(step))
    page.go_back()
    expect(page.get_by_role("heading", name="minorant")).to_be_visible()
    for _ in range(3):  # at once
        page.go_forward()
    expect(page).to_have_title(re.compile("Cutting planes"))
    visit.settle()
    assert re.search(r"/cutting-planes\?e=[\w-]+$", page.url)
    page.go_back()
    visit.shows(Function="sin(5x)")
    for text in ("sin(6x", "sin(7x"):  # no address holds these
        visit.enter("Function", text)
        visit.settle()
    for move, text in [(page.go_back, "sin(6x"), (page.go_back, "sin(5x)"), (page.go_forward, "sin(6x")]:
        move()
        visit.shows(Function=text)


def test_a_link_that_is_passed_on_to_its_page_is_one_entry_of_the_history(visit, base):
    visit.open(minorant.link(WAVE, base).replace("lipschitz", "") + "&step=3").settle()
    assert visit.number("step") == 3
    visit.page.go_back()
    assert visit.page.url == "about:blank"


def test_undo_and_redo_by_keys_and_buttons_outlive_a_reload_and_so_does_a_mistake(visit, base):
    visit.open(minorant.link(WAVE, base))
    visit.enter("x to", "4")
    visit.enter("Function", "sin(3x")
    visit.shows(Function="sin(3x", x_to="4")
    visit.page.reload()
    visit.shows(Function="sin(3x", x_to="4")
    visit.page.keyboard.press("ControlOrMeta+z")
    visit.shows(Function=WAVE["minimize"], x_to="4")
    visit.button("Undo").click()
    visit.shows(x_to="3")
    visit.page.keyboard.press("ControlOrMeta+Shift+z")
    visit.shows(x_to="4")
    visit.button("Redo").click()
    visit.shows(Function="sin(3x")
    expect(visit.button("Redo")).to_have_attribute("aria-disabled", "true")

    visit.field("x to").press_sequentially("55")  # while typing, the keys are the field's
    visit.page.keyboard.press("ControlOrMeta+z")
    visit.shows(Function="sin(3x")


def test_a_large_table_and_its_model_outlive_a_reload_an_example_and_the_server(visit, tmp_path):
    times = np.linspace(0, 2, 1500)
    rows = np.column_stack([times, 3 * np.exp(-times) + np.random.default_rng(0).random(1500) / 99])
    np.savetxt(table := tmp_path / "decay.csv", rows, delimiter=",", header="t,y", comments="")
    page, model = visit.page, "a*exp(b*t)"
    with server() as base:
        visit.open(f"{base}/fitting").enter("Function", model)
        visit.toggle_panel("Data")
        page.get_by_role("tab", name="File").click()
        page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(table)
        expect(page.get_by_text("1,500 rows of data")).to_be_visible()
        visit.shows(Function=model)
        page.reload()
        visit.shows(Function=model)
        visit.choose("Example", "A curve settles")
        expect(page.get_by_text("6 rows of data")).to_be_visible()
        visit.choose("Example", f"Your own, 1: {model}, 1,500 rows")
        visit.shows(Function=model)
    with server(port=urlsplit(base).port):
        visit.settle()
        with visit.redrawing():
            visit.enter("Function", f"{model} + c")
        expect(page.get_by_text("1,500 rows of data")).to_be_visible()
        visit.button("Undo").click()
        visit.shows(Function=model)


def test_tabs_keep_their_own_runs_share_their_lessons_and_are_cleared_together(new_visit, base):
    one = new_visit(reduced_motion="reduce").open(minorant.link(WAVE, base))
    one.enter("Function", "|x| + (")  # no address holds this
    one.settle()
    two = new_visit(beside=one)
    two.page.goto(f"{base}/lipschitz")
    two.shows(Function="|x| + (")
    two.enter("Function", "|x - 2|")
    two.settle()
    one.shows(Function="|x| + (")
    one.page.reload()
    one.shows(Function="|x| + (")

    one.go("Lessons", "Teach")
    one.button("New").click()
    one.enter("Title of the lesson", "Ours")
    one.settle()
    two.shows(Function="|x - 2|")
    two.press("Share")
    two.button("Add to a lesson").click()
    expect(one.page.get_by_text("on |x - 2|")).to_be_visible()

    one.go("Home")
    one.page.once("dialog", lambda dialog: dialog.accept())
    one.button("Clear what is kept").click()
    two.page.wait_for_url(f"{base}/")
    two.settle()
    two.go("Lipschitz underestimators")
    two.shows(Function="sin(x) + sin(10x/3)")
    expect(two.button("Undo")).to_have_attribute("aria-disabled", "true")


@pytest.mark.parametrize(("fault", "words"), [(BLOCKED, "does not let"), (FULL, "is full")], ids=["blocked", "full"])
def test_without_storage_the_page_says_so_and_still_works(visit, base, fault, words):
    visit.page.add_init_script(fault)
    visit.open(minorant.link(WAVE, base)).enter("Function", "|x - 1|")
    expect(visit.page.locator(".not-kept")).to_contain_text(words)
    visit.settle()
    visit.button("Undo").click()
    visit.shows(Function=WAVE["minimize"])


def test_on_a_phone_the_settings_and_the_menu_are_apart_and_closing_them_moves_nothing(new_visit, base):
    visit = new_visit(viewport=PHONE, has_touch=True).open(minorant.link(WAVE, base))
    page, settings = visit.page, visit.page.get_by_test_id("stExpandSidebarButton")
    assert settings.evaluate("button => getComputedStyle(button, '::after').content") == '"Settings"'
    picture = visit.player.locator(".mn-picture:not([hidden])").first.bounding_box()
    settings.click()
    expect(page.get_by_role("combobox", name="Method")).to_be_in_viewport()
    expect(page.get_by_test_id("stSidebar").get_by_role("link", name="Home")).to_be_hidden()
    page.mouse.click(picture["x"] + picture["width"] - 25, picture["y"] + picture["height"] / 2)
    expect(page.get_by_test_id("stSidebar")).to_have_attribute("data-collapsed", "true")
    visit.shows(x_start="")
    visit.toggle_panel("Menu")
    page.get_by_test_id("stPopoverBody").get_by_role("link", name="Cutting planes").click()
    expect(page).to_have_title(re.compile("Cutting planes"))
    expect(page.get_by_test_id("stPopoverBody")).to_be_hidden()
