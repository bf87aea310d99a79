"""The four main views, as a visitor meets them."""

import re

import pytest
from playwright.sync_api import expect

import minorant
from solvers.registry import FAMILIES
from tests.browser.harness import LAPTOP, PHONE, server

VIEWS = {
    "lipschitz": ({"minimize": "sin(x) + sin(10x/3)", "box": [[2.7, 7.5]], "method": "piyavskii"}, "cos(2x) + x/9"),
    "cutting-planes": ({"minimize": "|x - 1| + y^2", "box": [[-3, 3], [-3, 3]], "method": "kelley"}, "x^2 + |y + 1|"),
    "subgradient": (
        {"minimize": "|x| + 3|y|", "start": [2, 1], "method": "subgradient", "max_steps": 40},
        "max(x^2, |y - 1|)",
    ),
    "homotopy": ({"solve": ["x^3 - 2x + 2"], "start": [2], "method": "newton-homotopy"}, "x^3 - 7"),
}


def test_each_view_opens_from_a_link_on_a_new_server_plays_to_its_end_and_redraws(visit):
    with server() as base:
        for experiment, retyped in VIEWS.values():
            result = minorant.run(experiment).to_dict()
            visit.open(minorant.link(experiment, base))
            assert visit.number("steps") == len(result["steps"])
            visit.player.get_by_label("Speed").select_option("300")
            visit.press("Play")
            expect(visit.player).to_have_attribute("data-step", str(len(result["steps"]) - 1))
            expect(visit.caption).to_contain_text(result["message"])
            expect(visit.player.get_by_role("button", name="Play", exact=True)).to_be_visible()

            with visit.redrawing():
                visit.enter("Function", retyped)
            changed = experiment | ({"solve": [retyped]} if "solve" in experiment else {"minimize": retyped})
            assert visit.number("steps") == len(minorant.run(changed).to_dict()["steps"])


@pytest.mark.parametrize("page", ["", "races"])
def test_the_titles_of_cards_are_whole(visit, base, page):
    visit.page.goto(f"{base}/{page}")
    titles = visit.page.locator("[class*=st-key-card-] a p")
    expect(titles.first).to_be_visible()
    assert max(titles.evaluate_all("titles => titles.map(title => title.scrollWidth - title.clientWidth)")) <= 0


def test_a_page_opens_on_whole_cones_but_a_link_opens_where_it_says(new_visit, base):
    link = minorant.link(FAMILIES[0].examples[0].experiment, base)
    for address in (f"{base}/lipschitz", f"{link}&step=auto"):
        assert new_visit().open(address).number("step") == 5
    visit = new_visit().open(link)
    visit.settle()
    assert visit.number("step") == 0
    with visit.redrawing():
        visit.enter("Function", "|x - 4| + sin(5x)")
    assert visit.number("step") == 5


def test_the_home_page_leads_to_a_view_in_one_click(visit, base):
    visit.page.goto(base)
    expect(visit.page.get_by_test_id("preview").first).to_be_visible()
    card = visit.page.locator(".st-key-card-cutting-planes")
    expect(card.get_by_role("link")).to_be_visible()
    card.click()
    expect(visit.player).to_be_visible()
    expect(visit.page).to_have_url(re.compile(r"/cutting-planes\?e="))


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_picture_controls_and_caption_fit_a_laptop_and_never_shift(visit, base, family):
    visit.open(f"{base}/{family.name}")
    stage = visit.player.locator(".mn-main .mn-stage")
    places = []
    for step in (0, visit.number("steps") // 2, visit.number("steps") - 1):
        visit.go_to(step)
        places.append(stage.bounding_box())
        caption = visit.caption.bounding_box()
        assert caption["y"] + caption["height"] <= LAPTOP["height"]
        assert visit.player.locator(".mn-lit").count() >= 1
    assert places[0] == places[1] == places[2]
    assert places[0]["height"] >= 240


def test_a_phone_needs_no_sideways_scrolling(new_visit, base):
    visit = new_visit(viewport=PHONE, has_touch=True, is_mobile=True).open(f"{base}/cutting-planes")
    for part in (visit.player, visit.caption, visit.player.locator(".mn-controls")):
        place = part.bounding_box()
        assert place["x"] >= 0 and place["x"] + place["width"] <= PHONE["width"]
    visit.press("Next step")
    assert visit.number("step") == 1


def test_the_picture_follows_the_dark_theme(new_visit, base):
    inks = [
        new_visit(color_scheme=scheme).open(f"{base}/lipschitz").player.evaluate("root => getComputedStyle(root).color")
        for scheme in ("light", "dark")
    ]
    light, dark = (sum(map(int, re.findall(r"\d+", ink))) for ink in inks)
    assert light < 200 and dark > 600


def test_the_keyboard_alone_changes_the_example_types_plays_and_shares(visit, base):
    keys = visit.open(f"{base}/lipschitz").page.keyboard
    visit.settle()

    def tab_to(target):
        for _ in range(90):
            if target.evaluate("element => element === document.activeElement"):
                return
            keys.press("Tab")
        pytest.fail("Tab never reaches it")

    tab_to(visit.page.get_by_role("combobox", name="Example"))
    with visit.redrawing():
        keys.press("ControlOrMeta+a")
        keys.type("A narrow well")
        keys.press("ArrowDown")
        keys.press("Enter")
    visit.settle()
    tab_to(visit.field("Function"))
    with visit.redrawing():
        keys.press("ControlOrMeta+a")
        keys.type("|x - 1|\n")
    tab_to(visit.player)
    keys.press("End")
    expect(visit.caption).to_contain_text("Converged")
    tab_to(visit.player.get_by_role("button", name="Share"))
    keys.press("Enter")
    expect(visit.page.get_by_role("dialog")).to_contain_text("It opens at step")
