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
