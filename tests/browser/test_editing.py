"""A change to one thing leaves the others as they were."""

import json
import re
from urllib.parse import parse_qsl, urlencode, urlsplit

from playwright.sync_api import expect

import minorant
from solvers.common.json_text import squeeze, unsqueeze
from solvers.problems.mixtures.components import spelt_out

KINKS = {"minimize": "|x - 1| + 2|y|", "box": [[-3, 3], [-2, 4]], "max_steps": 20, "method": "subgradient"}


def in_address(visit, key="e"):
    visit.settle()
    return unsqueeze(dict(parse_qsl(urlsplit(visit.page.url).query))[key])


def test_a_mixtures_constants_stay_with_their_components(visit, base):
    mixture = {"mixture": ["acetone", "chloroform", "methanol"], "method": "azeotrope-homotopy"}
    page = visit.open(minorant.link(mixture, base)).page
    visit.toggle_panel("Constants")
    visit.toggle_panel("Constants")
    page.get_by_role("button", name=re.compile("Remove acetone")).click()
    visit.choose("Components", "benzene")
    page.keyboard.press("Escape")
    assert in_address(visit)["mixture"] == ["chloroform", "methanol", "benzene"]

    visit.choose("Method", "Every root in a box")
    visit.toggle_panel("Constants")
    expected = spelt_out(["chloroform", "methanol", "benzene"])
    for field, component in zip(visit.field("volume").all(), expected, strict=True):
        assert float(field.input_value()) == component["volume"]
    visit.field("volume").last.fill("90")
    visit.field("volume").last.press("Enter")
    expected[-1]["volume"] = 90
    assert in_address(visit)["mixture"] == expected


def test_a_sweep_follows_the_rule_and_the_method_and_a_saved_race_has_its_rivals(visit, base, tmp_path):
    plan, geometric = {"over": "ratio", "from": 0.5, "to": 0.9, "count": 3}, {"options": {"rule": "geometric"}}
    page = visit.open(f"{minorant.link(KINKS | geometric, base)}&sweep={squeeze(plan)}").page
    for label, option in [("Step rule", "Constant: t = M"), ("Step rule", "Geometric: t = Mρᵏ")]:
        with visit.redrawing():
            visit.choose(label, option)
        expect(visit.alert).to_have_count(0)
    assert in_address(visit, "sweep") == plan
    with visit.redrawing():
        visit.choose("Method", "Shor's r-algorithm")
    expect(visit.alert).to_have_count(0)

    with visit.redrawing():
        page.get_by_role("radio", name="Race").click()
    rivals = in_address(visit, "race")
    visit.press("Share")
    saved = visit.download("Race (JSON)", tmp_path)
    assert json.loads(saved.read_bytes())["race"][1:] == rivals
    visit.open(f"{base}/smooth").upload("Open a saved experiment", saved)
    expect(page.get_by_test_id("standings").locator("tbody tr")).to_have_count(3)
    assert in_address(visit, "race") == rivals


def test_another_suite_keeps_the_chosen_methods(visit, base):
    methods = [{"method": "bfgs", "max_steps": 2}]
    visit.open(f"{base}/profiles?{urlencode({'suite': 'smooth', 'methods': squeeze(methods), 'accuracy': '1e-2'})}")
    visit.page.get_by_role("combobox", name="Problems").click()
    visit.page.get_by_role("option").first.click()
    visit.page.wait_for_url(lambda address: "suite=smooth" not in address)
    assert in_address(visit, "methods") == methods


def test_the_visitors_own_equations_are_not_tied_to_the_example_nor_lost_to_a_method(visit, base):
    page = visit.open(f"{base}/homotopy").page
    visit.enter("Function", "x^2 + y^2 = 25; x y = 12")
    assert "box" not in in_address(visit)
    expect(page.get_by_text("Still as in the example: the start.")).to_be_visible()
    visit.button("Clear").click()
    assert "start" not in in_address(visit)

    visit.choose("Method", "Arclength continuation")
    expect(visit.alert).to_contain_text("needs a constant to vary")
    visit.enter("Equations", "x^2 + y^2 = 25; x y = a")
    visit.enter("a to", "12")
    visit.choose("Method", "Newton homotopy")
    visit.enter("Equations", "x^2 + y^2 = 16; x y = a")
    visit.choose("Method", "Arclength continuation")
    visit.shows(Equations="x^2 + y^2 = 16; x y = a", a_to="12")


def test_a_mistyped_letter_and_a_box_switched_off_lose_nothing(visit, base):
    visit.open(minorant.link(KINKS | {"minimize": "|x - a| + 2|y|", "constants": {"a": 2.5}}, base))
    visit.enter("Function", "|x - s| + 2|u|")
    visit.shows(Value_of_s="1")
    visit.enter("Function", "|x - a| + 2|y|")
    visit.shows(Value_of_a="2.5", y_from="-2", y_to="4")
    visit.switch("Keep to a box")
    expect(visit.field("y to")).to_have_count(0)
    visit.switch("Keep to a box")
    visit.shows(y_from="-2", y_to="4")

    visit.enter("y to", "-7")
    expect(visit.alert).to_have_text("“y from”, -2, must be below “y to”, -7.")
    visit.choose("Step rule", "Polyak: t = γ(f − target)/‖g‖")
    expect(visit.field("Target")).to_have_attribute("placeholder", "needed")


def test_play_straight_after_typing_plays_the_new_run(visit, base):
    visit.open(minorant.link(KINKS, base))
    with visit.redrawing():
        visit.field("Function").fill("|x - 1.5| + 3|y - 1|")
        visit.press("Play")
    expect(visit.player).to_have_attribute("data-step", "3")


def test_the_table_reads_a_decimal_comma_and_keeps_its_scroll_and_focus(new_visit, base):
    visit = new_visit(permissions=["clipboard-read", "clipboard-write"])
    data = {"t": list(range(60)), "y": [2 * t + t % 3 for t in range(60)]}
    page = visit.open(minorant.link({"fit": "a*t", "data": data}, base)).page
    visit.toggle_panel("Data")
    grid = page.locator(".grid")
    grid.locator("tbody tr").nth(40).locator("td").nth(1).click()
    scroll = grid.evaluate("grid => grid.scrollTop")
    page.keyboard.type("70,25\n1e2\n")
    page.evaluate("navigator.clipboard.writeText('80,5\\r\\n81,75\\r\\n')")
    page.keyboard.press("ControlOrMeta+v")
    assert in_address(visit)["data"]["y"][39:45] == [78, 70.25, 100, 80.5, 81.75, 90]
    expect(visit.field("y, row 43")).to_be_focused()
    assert scroll > 500 and abs(grid.evaluate("grid => grid.scrollTop") - scroll) < 60

    page.keyboard.type("1,500\n")
    visit.button("1500 (decimal point)").click()
    assert in_address(visit)["data"]["y"][42] == 1500
    visit.button("Remove row 42").dblclick()
    assert in_address(visit)["data"]["t"] == [t for t in data["t"] if t != 41]


def test_a_click_edits_rows_only_in_its_mode_and_never_when_it_closes_a_panel(visit, base):
    data = {"u": [0, 1, 8, 9], "v": [0, 1, 8, 9]}
    page = visit.open(minorant.link({"cluster": 2, "data": data, "method": "k-means"}, base)).page
    page.mouse.click(*visit.pixel(2, 7))
    assert in_address(visit)["data"] == data
    visit.switch("Edit rows by clicks")
    visit.toggle_panel("Data")
    page.mouse.click(*visit.pixel(0.2, 0.5))
    expect(page.get_by_test_id("stPopoverBody")).to_be_hidden()
    assert in_address(visit)["data"] == data
    with visit.redrawing():
        page.mouse.dblclick(*visit.pixel(3, 6))
    assert [round(u) for u in in_address(visit)["data"]["u"]] == [0, 1, 8, 9, 3]


HOLD_MESSAGES = """() => {
    const send = WebSocket.prototype.send;
    window.held = [];
    WebSocket.prototype.send = function (message) { window.held.push(() => send.call(this, message)); };
}"""


def test_the_answer_to_one_field_does_not_wipe_the_next_while_that_is_on_its_way(visit, base):
    visit.open(minorant.link({"minimize": "|x - 3e4|", "box": [[-1, 3]], "method": "kelley"}, base))
    visit.page.evaluate(HOLD_MESSAGES)
    for count, (label, text) in enumerate([("x from", "0"), ("x to", "1e5")], start=1):
        visit.enter(label, text)
        visit.page.wait_for_function(f"window.held.length === {count}")
    with visit.redrawing():
        visit.page.evaluate("window.held[0]()")
    expect(visit.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(visit.field("x to")).to_have_value("1e5")
