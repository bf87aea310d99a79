"""Whole numbers on a page, and the lesson on branch and bound."""

from playwright.sync_api import expect

import minorant

PROGRAM = {"maximize": "5x + 4y", "subject_to": ["6x + 4y <= 24", "x + 2y <= 6"], "box": [[0, 5], [0, 5]]}


def test_a_linear_program_is_made_whole_and_its_link_keeps_that(visit, base, new_visit):
    visit.open(minorant.link(PROGRAM | {"method": "branch-and-bound"}, base))
    expect(visit.player).to_contain_text("the maximum is 21.")
    for name in "xy":
        visit.page.locator("[class*=st-key-integer]").get_by_text(name, exact=True).click()
        visit.settle()
    other = new_visit().open(visit.page.url)
    other.player.press("End")
    expect(other.player).to_contain_text("the maximum is 20.")
    expect(other.player.get_by_text("Tree", exact=True)).to_be_visible()
