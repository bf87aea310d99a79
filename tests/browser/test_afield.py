"""Painting a grid and typing an instance, as a visitor does."""

from playwright.sync_api import expect

import minorant


def ends_with(visit, words):
    visit.settle()
    visit.go_to(visit.number("steps") - 1)
    expect(visit.player).to_contain_text(words)


def test_a_wall_is_painted_in_one_stroke_and_survives_a_reload(visit, base):
    page = visit.open(minorant.link({"grid": {"cells": "S.G; ...; ..."}, "method": "policy-iteration"}, base)).page
    boxes = [page.locator(".painter-board span").nth(k).bounding_box() for k in (1, 4)]
    with visit.redrawing():
        visit.drag(*((box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes))
    ends_with(visit, "costs 5 on average")
    page.reload()
    expect(page.locator(".painter-board .wall")).to_have_count(2)
    visit.settle()
    place = (last_way := page.locator(".painter-board span").nth(7)).bounding_box()
    last_way.click()
    expect(visit.alert).to_contain_text("No way leads")
    assert last_way.bounding_box() == place  # so the next stroke lands where it is aimed


def test_an_instance_comes_back_after_another_task(visit, base):
    visit.open(minorant.link({"reduce": {"numbers": "1 1"}, "method": "reduction"}, base))
    with visit.redrawing():
        visit.enter("Numbers", "9, 5, 4")
    with visit.redrawing():
        visit.choose("Task", "Clique")
    with visit.redrawing():
        visit.choose("Task", "Partition")
    ends_with(visit, "9 = 5 + 4")
    with visit.redrawing():
        visit.page.mouse.click(*visit.pixel(3, 2))
    expect(visit.caption).to_contain_text("machine 1, which ends at 4")
    image = visit.player.locator(".mn-beside .mn-picture:not([hidden])")
    size = image.bounding_box()
    with visit.redrawing():  # machine 2 has 9 and then 5
        image.click(position={"x": 0.68 * size["width"], "y": 0.68 * size["height"]})
    expect(visit.player).to_contain_text("4 + 5 = 9")
    visit.shows(Your_choices="4 5")
    visit.enter("Numbers", "9, 7, 4, 3, 2, 25")
    visit.shows(Your_choices="4")
    for place in [visit.pixel(x, 1) for x in (3, 5, 6)]:  # with no wait for the answers
        visit.page.mouse.click(*place)
    visit.shows(Your_choices="4 7 3 2")
