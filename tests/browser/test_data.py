"""Bringing one's own data, as a visitor does."""

import numpy as np
from playwright.sync_api import expect

import minorant


def toggle_panel(visit, rows):
    expect(visit.page.get_by_text(f"{rows:,} rows of data")).to_be_visible()
    visit.page.get_by_test_id("stPopoverButton").filter(has_text="Data").click()


def test_data_is_pasted_edited_clicked_and_uploaded(visit, base, tmp_path):
    page = visit.open(f"{base}/fitting").page
    toggle_panel(visit, 6)
    page.get_by_role("tab", name="Paste").click()
    page.locator("textarea").fill("Trial 3\nTime (s);<b>Height</b>\n0;1,0\n1;3,0\n2;n/a\n\n3;7,0\n4;9,0")
    with visit.redrawing():
        page.get_by_role("button", name="Use these rows").click()
    expect(visit.field("Function")).to_have_value("a0 + a1*Time")
    expect(page.get_by_text("1 of 5 rows left out, with no number in '<b>Height</b>'")).to_be_visible()

    page.get_by_role("tab", name="Table").click()
    grid = page.locator(".grid")
    grid.locator("tbody tr").nth(2).locator("td").nth(1).click()
    with visit.redrawing():
        page.keyboard.type("5.125\n")
    expect(page.get_by_text("rows left out")).to_have_count(0)

    toggle_panel(visit, 5)
    expect(grid).not_to_be_visible()
    visit.switch("Edit rows by clicks")
    visit.settle()
    with visit.redrawing():
        page.mouse.click(*visit.pixel(1, 8))
    toggle_panel(visit, 6)

    rows = np.random.default_rng(0).random((3000, 2))
    np.savetxt(table := tmp_path / "long.csv", rows, delimiter=",", header="Time,y", comments="")
    page.get_by_role("tab", name="File").click()
    with visit.redrawing():
        page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(table)
    expect(page.get_by_text("too large for a link")).to_be_visible()
    assert "e=" not in page.url

    (table := tmp_path / "unclear.csv").write_text("x;y\n1;950\n2;1.200")
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(table)
    expect(page.get_by_text("Which number is '1.200'?")).to_be_visible()
    expect(page.get_by_text("3,000 rows of data")).to_be_visible()
    visit.button("1200 (decimal comma)").click()
    page.get_by_role("tab", name="Table").click()
    expect(grid.locator("tbody tr").nth(1).locator("td").nth(1)).to_have_text("1200")


def test_clustering_takes_built_in_sets(visit, base):
    experiment = {"cluster": 2, "data": {"u": [0, 1, 8, 9], "v": [0, 1, 8, 9]}, "method": "k-means"}
    page = visit.open(minorant.link(experiment, base)).page
    toggle_panel(visit, 4)
    with visit.redrawing():
        visit.choose("Built-in set", "Iris flowers")
    expect(page.get_by_text("Edgar Anderson")).to_be_visible()
