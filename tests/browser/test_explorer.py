"""Dragging and typing in the subdifferential explorer."""

from playwright.sync_api import expect


def test_a_drag_snaps_to_a_kink_and_the_address_keeps_the_point(new_visit, base):
    visit = new_visit().open(f"{base}/explorer")
    page, findings = visit.page, visit.page.get_by_test_id("findings")
    expect(findings).to_contain_text("a quadrilateral")
    area = visit.plot_area()
    middle = area["x"] + area["width"] / 2, area["y"] + area["height"] / 2
    page.mouse.move(*middle)
    page.mouse.down()
    page.mouse.move(middle[0] + area["width"] / 4, middle[1] - 2)
    expect(findings).to_contain_text("(1, −1) to (1, 1)")
    page.mouse.up()
    visit.settle()
    expect(new_visit().open(page.url).page.get_by_test_id("findings")).to_contain_text("(1, −1) to (1, 1)")

    visit.enter("Function", "|x| + (y")
    expect(visit.alert).to_be_visible()
    visit.enter("Function", "|x| + |y| + z")  # a third name becomes a constant
    expect(visit.field("z")).to_have_value("1")


def test_the_feed_table_takes_a_formula_and_the_address_keeps_it(new_visit, base):
    visit = new_visit().open(f"{base}/feed")
    expect(visit.page.get_by_test_id("caption")).to_contain_text("value = 3.791759; ∂x = 1.5")
    visit.enter("Function", "x^3 t")
    visit.enter("t", "1/2")
    expect(visit.page.get_by_test_id("caption")).to_contain_text("value = 4; ∂t = 8; ∂x = 6")
    visit.page.wait_for_url(lambda url: "t%3D0.5" in url)
    again = new_visit().open(visit.page.url)
    expect(again.field("Function")).to_have_value("x^3 t")
    expect(again.field("t")).to_have_value("0.5")
