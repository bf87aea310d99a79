"""A visitor changes a mixture's model, types a constant and a reaction, and takes that back."""

from playwright.sync_api import expect

import minorant
from tests.browser.test_editing import in_address


def test_a_model_a_constant_and_a_reaction(visit, base):
    mixture = {
        "mixture": ["water", "n-butanol"],
        "activity": "ideal",
        "reaction": "water = n-butanol",
        "equilibrium": 3,
    }
    page = visit.open(minorant.link(mixture, base)).page
    expect(visit.field("Reaction")).to_have_value("water = n-butanol")
    expect(visit.field("Equilibrium constant K")).to_have_value("3")
    visit.field("Reaction").fill("")
    visit.field("Reaction").press("Enter")
    visit.choose("Model of the liquid", "NRTL")
    page.get_by_role("button", name="Try Azeotropes of two liquids").click()
    expect(page.get_by_role("table", name="Azeotropes").first).to_contain_text("93.03")

    visit.toggle_panel("Constants")
    alpha = page.get_by_role("textbox", name="α with")
    alpha.fill("0.4")
    alpha.press("Enter")
    assert [each["alpha"] for each in in_address(visit)["mixture"]] == [[0, 0.4], [0.4, 0]]
    visit.toggle_panel("Constants")

    visit.field("Reaction").fill("2 water = n-butanol")
    visit.field("Reaction").press("Enter")
    stated = in_address(visit)
    assert (stated["method"], stated["equilibrium"]) == ("reactive-azeotropes", 3)
    page.get_by_role("button", name="Undo").click()
    stated = in_address(visit)
    assert "reaction" not in stated and stated["method"] == "heterogeneous-azeotropes"
