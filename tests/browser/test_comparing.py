"""Races, sweeps and profiles."""

import re
from urllib.parse import urlencode

from playwright.sync_api import expect

import minorant
from solvers.common.json_text import squeeze

KINKS = {"minimize": "|x - 1| + 2|y| + x^2/9", "box": [[-3, 3], [-3, 3]], "start": [-2, 2], "max_steps": 60}


def test_four_methods_race_under_one_player_and_a_misfit_says_why(visit, base, new_visit):
    visit.open(minorant.link(KINKS | {"method": "kelley"}, base))
    with visit.redrawing():
        visit.page.get_by_role("radio", name="Race").click()
    for name in ("Subgradient method", "Piyavskii's saw-tooth"):
        with visit.redrawing():
            visit.choose("Add a method", name)
    rows = visit.page.get_by_test_id("standings").locator("tbody tr")
    expect(rows).to_have_count(5)
    expect(rows.last).to_contain_text("one unknown")

    visit.go_to(2)
    expect(rows.first).to_contain_text("running")
    visit.player.press("End")
    by_title = {method.title: method.name for method in minorant.methods()}
    names = [by_title[row.locator("th").inner_text()] for row in rows.all()]
    for row, expected in zip(rows.all()[:4], minorant.compare(KINKS, names).to_dict()["table"], strict=False):
        assert row.locator("td").first.get_attribute("data-status") == expected["status"]
        assert row.locator("td").nth(4).inner_text() == str(expected["calls"])

    for choice in ("Side by side", "Oracle calls"):
        with visit.redrawing():
            visit.page.get_by_role("radio", name=choice).click()
    other = new_visit().open(visit.page.url)
    expect(other.player.locator(".mn-lane")).to_have_count(4)
    expect(other.player.locator(".mn-counter")).to_contain_text("calls")
    standings = other.page.get_by_test_id("standings").bounding_box()
    assert standings["y"] + standings["height"] <= 768


def test_one_method_races_itself_with_other_settings(visit, base):
    visit.open(f"{minorant.link(KINKS | {'method': 'subgradient'}, base)}&race={squeeze(['subgradient'])}")
    visit.page.locator("[class*=st-key-entry-0-settings]").get_by_role("button").first.click()
    with visit.redrawing():
        visit.page.locator("[class*=st-key-entry-0-option-rule]").get_by_role("combobox").click()
        visit.page.get_by_role("option", name=re.compile("geometric", re.IGNORECASE)).click()
    expect(visit.page.get_by_test_id("standings")).to_contain_text("Subgradient method (geometric step rule)")


def test_a_click_on_a_sweep_opens_that_run(visit, base):
    visit.open(f"{minorant.link(KINKS | {'method': 'kelley'}, base)}&sweep={squeeze({'count': 3})}")
    expect(visit.caption).to_contain_text("9 runs: 9 converged")
    with visit.redrawing():
        visit.page.mouse.click(*visit.pixel(1.7, -2.4))
    expect(visit.caption).to_contain_text("f(2, −2)")


def test_a_click_on_a_profiles_result_opens_that_run(visit, base):
    visit.open(f"{base}/profiles?{urlencode({'suite': 'smooth', 'methods': squeeze(['bfgs']), 'accuracy': '1e-2'})}")
    expect(visit.player.get_by_role("tab", name="Data profile")).to_be_visible()
    result = visit.page.locator(".results a").first
    calls = int(result.inner_text())
    with visit.context.expect_page() as opened:
        result.click()
    expect(opened.value.get_by_test_id("player")).to_be_visible()
    with opened.value.expect_download() as download:
        opened.value.get_by_role("button", name="Share").click()
        opened.value.get_by_role("button", name="Experiment (JSON)").click()
    assert minorant.run(minorant.load(download.value.path())).to_dict()["evaluations"]["value"] == calls
