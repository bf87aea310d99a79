"""A visitor changes a mixture's model, types a constant and a reaction, and takes that back."""

from playwright.sync_api import expect

import minorant
from tests.browser.test_editing import in_address


def test_a_model_a_constant_and_a_reaction(visit, base):
    page = visit.open(minorant.link({"mixture": ["water", "n-butanol"], "method": "azeotrope-homotopy"}, base)).page
    expect(page.get_by_text("no Wilson energies here")).to_be_visible()
    visit.choose("Model of the liquid", "NRTL")
    page.get_by_role("button", name="Try Azeotropes of two liquids").click()
    expect(page.get_by_role("table", name="Azeotropes").first).to_contain_text("93.03")

    visit.toggle_panel("Constants")
    visit.field("α with n-butanol").fill("0.4")
    visit.field("α with n-butanol").press("Enter")
    assert [each["alpha"] for each in in_address(visit)["mixture"]] == [[0, 0.4], [0.4, 0]]
    visit.toggle_panel("Constants")

    visit.field("Reaction").fill("2 water = n-butanol")
    visit.field("Reaction").press("Enter")
    stated = in_address(visit)
    assert (stated["method"], stated["equilibrium"]) == ("reactive-azeotropes", 1)
    page.get_by_role("button", name="Undo").click()
    stated = in_address(visit)
    assert "reaction" not in stated and stated["method"] == "heterogeneous-azeotropes"
