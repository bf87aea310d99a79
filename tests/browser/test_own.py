"""A method of one's own, typed or recorded, and a run in a notebook's cell."""

import pytest
from playwright.sync_api import expect

import minorant

RULE = "d = 0.5d + g(x)\nx = x - t 0.85^k d/norm(d)"


def type_in(visit, label, text):
    visit.field(label).fill(text)
    visit.field(label).press("Control+Enter")


def test_a_typed_method_beats_the_subgradient_method_and_reopens_from_its_link(visit, base, new_visit):
    visit.open(f"{base}/own")
    with visit.redrawing():
        visit.enter("Function", "|x - 1| + 3|y|")
    type_in(visit, "Rule", "d = 0.5d + g(x\nx = x - d")
    expect(visit.alert.locator("mark")).to_have_text("(")
    with visit.redrawing():
        type_in(visit, "Rule", RULE)
    expect(visit.player).to_contain_text("d ← 0.5d + g(x)")
    with visit.redrawing():
        visit.enter("Value of t", "1.5")
    with visit.redrawing():
        visit.page.get_by_role("slider", name="0.85").press("ArrowRight")
    rule = RULE.replace("0.85", "0.88")
    visit.shows(Rule=rule)
    with visit.redrawing():
        visit.page.get_by_role("radio", name="Race").click()
    visit.settle()

    for each in (visit, new_visit().open(visit.page.url)):
        each.shows(Rule=rule, Function="|x - 1| + 3|y|", Value_of_t="1.5")
        each.player.press("End")
        standings = each.page.get_by_test_id("standings")
        expect(standings.locator("tbody th")).to_contain_text(["Typed rule", "Subgradient method"])
        expect(standings.locator(".mn-winner")).to_contain_text("Typed rule")
        expect(standings.locator(".mn-winner td").first).to_have_attribute("data-status", "converged")


def test_points_are_pasted_or_uploaded(visit, base, new_visit, tmp_path):
    visit.open(f"{base}/own")
    visit.choose("Method", "Recorded points")
    expect(visit.alert).to_contain_text("is empty")
    with visit.redrawing():
        type_in(visit, "Points", "[3 3; 2 -1; 1 0.5]")
    assert visit.number("steps") == 3
    (path := tmp_path / "points.csv").write_text("k;x;y\n0;3;3\n1;1,5;1\n2;0,5;0\n3;0;0\n", "utf-16")
    with visit.redrawing():
        visit.page.locator("[class*=st-key-option-points] input[type=file]").set_input_files(path)
    visit.settle()
    other = new_visit().open(visit.page.url)
    assert other.number("steps") == 4
    other.player.press("End")
    expect(other.player).to_contain_text("Converged")


@pytest.mark.parametrize("width", [420, 700, 1100])
def test_a_notebooks_frame_fits_its_cell(visit, tmp_path, width):
    output = minorant.run({"minimize": "|x| + 3|y|", "box": [[-2, 5], [-2, 2]], "method": "kelley"})._repr_html_()
    (page := tmp_path / "cell.html").write_text(f'<div style="width: {width}px">{output}</div>', "utf-8")
    visit.page.goto(page.as_uri())
    frame = visit.page.frame_locator("iframe")
    expect(frame.get_by_test_id("player")).to_have_attribute("data-step", "0")
    fits = """() => {
        const frame = document.querySelector("iframe"), { body, documentElement: all } = frame.contentDocument;
        const spare = frame.offsetHeight - body.offsetHeight;
        return 0 <= spare && spare < 10 && all.scrollWidth <= frame.offsetWidth && frame.offsetHeight;
    }"""
    folded = visit.page.wait_for_function(fits).json_value()
    frame.locator("body > details > summary").click()
    visit.page.wait_for_function(f"({fits})() > {folded}")
