"""The start and the sliders, dragged in the real app; and the room that the picture has there."""

import pytest
from playwright.sync_api import expect

import minorant
from tests.browser.harness import LAPTOP

KINKS = {"minimize": "|x - a| + 3|y|", "constants": {"a": 1}, "start": [4, 1], "method": "subgradient", "max_steps": 25}
WAVE = {"minimize": "sin(x) + sin(10x/3)", "box": [[2.7, 7.5]], "method": "piyavskii"}
SCREEN = LAPTOP["width"] * LAPTOP["height"]


def middle_of(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def start_of(visit):
    return [float(visit.field(f"{name} start").input_value()) for name in "xy"]


def test_the_whole_run_redraws_under_the_hand_and_one_drag_is_one_undo(visit, base):
    mouse, handle = visit.open(minorant.link(KINKS, base)).page.mouse, visit.page.get_by_test_id("start-handle")
    view, stops = visit.ranges(), [visit.pixel(x, 0.5) for x in (3.5, 3, 2)]
    mouse.move(*middle_of(handle))
    mouse.down()
    for stop in stops:
        with visit.redrawing():
            mouse.move(*stop)
        assert middle_of(handle) == pytest.approx(stop, abs=2)
    assert (visit.number("step"), visit.ranges(), start_of(visit)) == (24, view, [4, 1])
    mouse.up()
    expect(visit.field("x start")).not_to_have_value("4")
    assert start_of(visit) == pytest.approx([2, 0.5], abs=0.02)
    last = minorant.run(KINKS | {"start": start_of(visit)}).to_dict()["steps"][-1]
    expect(visit.caption).to_contain_text(last["caption"].split(". ")[0])
    expect(handle).to_be_visible()
    with visit.redrawing():
        visit.page.get_by_role("button", name="Undo").click()
    assert start_of(visit) == [4, 1]


def test_one_request_is_in_flight_and_the_newest_value_wins(visit, base):
    held = []
    visit.open(minorant.link(KINKS, base)).page.route("**/minorant-live", lambda route: held.append(route))
    goal, mouse = visit.pixel(2, -0.5), visit.page.mouse
    mouse.move(*middle_of(visit.page.get_by_test_id("start-handle")))
    mouse.down()
    mouse.move(*goal, steps=12)
    visit.rest()
    assert len(held) == 1
    with visit.page.expect_request("**/minorant-live") as following:
        held[0].fulfill(status=429)
    assert following.value.post_data_json["experiment"]["start"] == pytest.approx([2, -0.5], abs=0.02)
    visit.rest()
    held[1].abort()
    expect(visit.player.get_by_text("The server did not answer")).to_be_visible()
    mouse.up()
    expect(visit.field("x start")).not_to_have_value("4")
    expect(visit.player.get_by_text("The server did not answer")).to_be_hidden()
    assert start_of(visit) == pytest.approx([2, -0.5], abs=0.02)


def test_keys_move_the_start_and_not_the_step(visit, base):
    handle = visit.open(minorant.link(KINKS, base)).page.get_by_test_id("start-handle")
    visit.go_to(2)
    expect(visit.field("x start")).to_have_value("4")
    with visit.redrawing():
        handle.press("Shift+ArrowLeft")
    expect(visit.field("x start")).not_to_have_value("4")
    x, y = start_of(visit)
    assert 3 < x < 4 and y == pytest.approx(1, abs=0.01)
    assert visit.number("step") == 2
    expect(handle).to_be_focused()


def test_a_slider_redraws_before_its_release_while_presenting(visit, base):
    visit.open(minorant.link(WAVE, base)).press("Present")
    visit.page.wait_for_function("document.fullscreenElement !== null")
    visit.rest()
    slider, proved = visit.player.get_by_role("slider", name="Drag Lipschitz constant K"), visit.number("steps")
    (x, y), width, mouse = middle_of(slider), slider.bounding_box()["width"], visit.page.mouse
    mouse.move(x, y)
    mouse.down()
    mouse.move(x - 0.4 * width, y)
    expect(visit.caption).to_contain_text("Assumption violated")
    mouse.move(x + 0.15 * width, y)
    expect(visit.caption).to_contain_text("Converged")
    assert visit.number("steps") > proved
    mouse.up()
    expect(visit.field("Lipschitz constant K")).to_have_value(slider.get_attribute("aria-valuetext"))


def test_a_constant_has_a_slider_that_keeps_its_scale(visit, base):
    slider = visit.open(minorant.link(KINKS, base)).player.get_by_role("slider", name="Drag a")
    slider.press("End")
    expect(visit.field("Value of a")).to_have_value("5")
    visit.settle()
    slider.press("Home")
    expect(visit.field("Value of a")).to_have_value("-5")


@pytest.mark.parametrize("page", ["lipschitz", "cutting-planes", "subgradient", "homotopy"])
def test_the_main_pictures_have_most_of_the_screen(visit, base, page):
    def share():
        visit.rest()
        boxes = [picture.bounding_box() for picture in visit.page.get_by_test_id("picture").all()]
        controls = visit.player.locator(".mn-controls").bounding_box()
        assert all(box["y"] + box["height"] <= LAPTOP["height"] for box in [*boxes, controls])
        return sum(box["width"] * box["height"] for box in boxes) / SCREEN

    visit.open(f"{base}/{page}").settle()
    assert share() >= 0.45
    if page == "lipschitz":
        with visit.redrawing():
            visit.enter("Function", "1/2x + sin 2x/3 + cos 3x/2")
        expect(visit.page.locator(".notice span")).to_have_count(3)
        assert share() >= 0.45
    visit.press("Present")
    visit.page.wait_for_function("document.fullscreenElement !== null")
    assert share() >= 0.65
