"""Stepping, zooming and clicking."""

import pytest
from playwright.sync_api import expect

import minorant

BOWL = {"minimize": "|x - 1| + y^2", "box": [[-3, 3], [-3, 3]], "method": "kelley", "start": [-2, 2]}


@pytest.fixture
def bowl(visit, base):
    return visit.open(minorant.link(BOWL, base))


def test_buttons_and_keys_move_through_the_steps(bowl):
    steps = minorant.run(BOWL).to_dict()["steps"]
    for name, step in [("Next step", 1), ("Next step", 2), ("Previous step", 1)]:
        bowl.press(name)
        assert bowl.number("step") == step
    assert " ".join(bowl.caption.inner_text().split()) == steps[1]["caption"]
    for key, step in [("End", len(steps) - 1), ("ArrowLeft", len(steps) - 2), ("Home", 0), ("ArrowRight", 1)]:
        bowl.page.keyboard.press(key)
        assert bowl.number("step") == step

    bowl.player.get_by_label("Speed").select_option("0.5")
    bowl.player.focus()
    bowl.page.keyboard.press("Space")
    expect(bowl.player).not_to_have_attribute("data-step", "1")
    bowl.press("Pause")
    expect(bowl.player.get_by_role("button", name="Play", exact=True)).to_be_visible()


def test_line_by_line_lights_one_line_at_a_time(bowl):
    bowl.go_to(2)
    bowl.player.get_by_label("Line by line").check()
    lit = []
    for _ in range(2):
        lit += [line.get_attribute("data-line") for line in bowl.player.locator(".mn-lit").all()]
        bowl.press("Next step")
    assert len(lit) == len(set(lit)) == 2


def test_zoom_survives_stepping_and_a_point_outside_it_is_flagged(bowl):
    whole, pointer = bowl.ranges(), bowl.pixel(1, 0)
    bowl.page.mouse.move(*pointer)
    bowl.page.mouse.wheel(0, -600)
    expect(bowl.player.get_by_role("button", name="Reset view")).to_be_visible()
    zoomed = bowl.ranges()
    assert -0.5 < zoomed[0][0] < 1 < zoomed[0][1] < 2.5
    assert bowl.pixel(1, 0) == pytest.approx(pointer, abs=5)
    assert int(bowl.plot().get_attribute("data-flags")) >= 1
    bowl.press("Next step")
    assert bowl.ranges() == zoomed
    bowl.press("Reset view")
    expect(bowl.player.get_by_role("button", name="Reset view")).to_be_hidden()
    assert bowl.ranges() == whole


def test_a_click_moves_the_start(bowl):
    with bowl.redrawing():
        bowl.page.mouse.click(*bowl.pixel(2, -1))
    start = [float(bowl.field(f"{name} start").input_value()) for name in "xy"]
    assert start == pytest.approx([2, -1], abs=0.05)
    expect(bowl.caption).to_contain_text(f"f({start[0]:g}, −{-start[1]:g})")
