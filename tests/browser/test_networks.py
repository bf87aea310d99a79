"""Drawing, editing and pasting a network, as a visitor does."""

from playwright.sync_api import expect

import minorant
from solvers.problems.networks.ready import DIAMOND


def test_a_network_is_edited_drawn_undone_pasted_and_reloaded(visit, base):
    experiment = {"network": DIAMOND | {"route": [["A", "C", 5], ["B", "C", 2]]}, "method": "column-generation"}
    page = visit.open(minorant.link(experiment, base)).page
    sheet = page.locator(".sketch svg")

    def ends_with(words):
        visit.settle()
        visit.go_to(visit.number("steps") - 1)
        expect(visit.player).to_contain_text(words)

    def node(name):
        box = sheet.evaluate(
            f"sheet => sheet.querySelector('[data-node={name}] circle').getBoundingClientRect().toJSON()"
        )
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    visit.switch("Edit network")
    sheet.locator("[data-edge='1'] text").click()
    with visit.redrawing():
        visit.enter("Capacity", "5")
    ends_with("its cost, 16,")

    sheet.press("Escape")
    sheet.click(position={"x": 180, "y": 272})  # in haste: a node, two edges and their costs
    for end in "AC":
        page.mouse.click(*node("E"))
        page.mouse.click(*node(end))
        page.keyboard.type("0.5\n")
    page.keyboard.type("7")
    page.keyboard.press("Control+z")  # it is the field's own, and takes back no edge
    expect(page.locator(".sketch input").first).not_to_have_value("0.57")
    page.locator(".sketch input").first.fill("0.5")
    page.keyboard.press("Enter")
    ends_with("its cost, 9,")
    with visit.redrawing():
        visit.drag(node("E"), (node("E")[0] + 60, node("E")[1] - 10))
    page.mouse.click(*node("E"))
    with visit.redrawing():
        page.keyboard.press("Delete")
    ends_with("its cost, 16,")
    with visit.redrawing():
        page.get_by_role("button", name="Undo").click()
    expect(sheet.locator("[data-node]")).to_have_count(5)

    page.get_by_role("tab", name="Edge list").click()
    page.locator("textarea").fill("Von;Nach;Kosten\nKöln;Bad Ems;1,5\nBad Ems;<b>Ulm;2\nKöln;<b>Ulm;4")
    with visit.redrawing():
        visit.button("Use these edges").click()
    with visit.redrawing():
        visit.choose("Method", "Kruskal's spanning tree")
    visit.settle()
    page.reload()
    visit.shows(Nodes_to_join="all")
    ends_with("has length 3.5")
