"""The home page's field, and the search for a method."""

import re

from playwright.sync_api import expect

import minorant

FIELD = "Function or equation"
OWN = {"minimize": "|x - 2| + y^2", "box": [[-3, 3], [-3, 3]], "start": [-1, 2], "method": "kelley"}


def find(visit, words):
    search = visit.page.get_by_role("combobox", name="Search by name")
    search.click()
    search.press_sequentially(words)
    visit.page.get_by_role("option").first.click()


def test_a_typed_function_opens_with_the_default_method_and_keeps_what_the_page_had(visit, base):
    mine, typed = {"minimize": "sin(5x) + x", "box": [[0, 2]], "method": "piyavskii"}, "|x - 1| + sin(2x)"
    visit.open(minorant.link(mine, base)).settle()
    visit.page.get_by_role("link", name="Home").click()
    visit.enter(FIELD, typed)
    expect(visit.field("Function")).to_have_value(typed)
    expect(visit.page).to_have_url(re.compile("/lipschitz"))
    visit.player.wait_for()
    visit.page.get_by_role("combobox", name="Example").click()
    visit.page.get_by_role("option", name="Your own, 1").click()
    expect(visit.field("Function")).to_have_value(mine["minimize"])


def test_a_mistake_stays_in_the_field_and_an_equation_is_solved(visit, base):
    visit.page.goto(base)
    visit.enter(FIELD, "sin(x")
    expect(visit.alert).to_contain_text("sin")
    expect(visit.field(FIELD)).to_have_value("sin(x")
    visit.enter(FIELD, "cos(x) = x")
    expect(visit.page).to_have_url(re.compile("/homotopy"))
    visit.player.wait_for()
    expect(visit.alert).to_have_count(0)


def test_a_method_is_found_by_name_and_keeps_the_visitors_own_problem(visit, base):
    method = visit.page.get_by_role("combobox", name="Method")
    visit.open(minorant.link(OWN, base)).settle()
    find(visit, "r-alg")
    expect(method).to_have_value("Shor's r-algorithm")
    expect(visit.page.get_by_role("combobox", name="Example")).to_have_value("Stretching space")
    find(visit, "ellipsoid")
    expect(method).to_have_value("Ellipsoid method")
    expect(visit.field("Function")).to_have_value(OWN["minimize"])
    find(visit, "accpm")
    expect(method).to_have_value(re.compile("Analytic"))
