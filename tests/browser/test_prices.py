"""Ticking constraints, and dragging prices, as a visitor does."""

from playwright.sync_api import expect

import minorant
from solvers.methods.decomposition.examples import BRIDGES, POLYGON


def test_constraints_are_ticked_and_prices_are_dragged(visit, base):
    page = visit.open(minorant.link(POLYGON | {"method": "dantzig-wolfe"}, base) + "&step=0").page
    with visit.redrawing():
        visit.choose("Method", "Kelley's cutting planes")
    with visit.redrawing():
        page.get_by_text("2: x + 2y").click(timeout=10_000)
    visit.go_to(0)
    expect(visit.player).to_contain_text("f(0, 0)")
    handle = page.get_by_test_id("start-handle").bounding_box()
    here = handle["x"] + handle["width"] / 2, handle["y"] + handle["height"] / 2
    with visit.redrawing():
        visit.drag(here, (here[0] + 90, here[1] - 60))
    expect(visit.field("First prices")).not_to_have_value("")
    visit.settle()
    page.reload()
    expect(visit.field("First prices")).not_to_have_value("")
    assert "/decomposition" in page.url
    visit.go_to(visit.number("steps") - 1)
    expect(visit.player).to_contain_text("no duality gap")


def test_a_name_with_a_subscript_is_set_as_one(visit, tmp_path):
    (page := tmp_path / "run.html").write_text(minorant.run(BRIDGES | {"method": "kelley"}).to_html(), encoding="utf-8")
    visit.open(page.as_uri()).go_to(0)
    expect(visit.caption.locator("sub")).to_have_text(["_N", "_S"])
