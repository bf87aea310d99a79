"""Constraints, distances and a loss, as they are typed on the pages."""

from playwright.sync_api import expect

import minorant

LINE = {"fit": "a + b*t", "data": {"t": [0, 1, 2, 3], "y": [0, 1, 1, 3]}}


def ends_with(visit, words):
    visit.player.press("End")
    expect(visit.player).to_contain_text(words)


def test_a_constraint_brings_its_method_and_a_loss_its_slider(visit, base):
    visit.open(minorant.link(LINE | {"method": "levenberg-marquardt"}, base))
    with visit.redrawing():
        visit.choose("Norm", "Orthogonal")
    ends_with(visit, "b = 0.972608")
    with visit.redrawing():
        visit.enter("Subject to", "b <= 0.45")
    ends_with(visit, "a = 0.575, b = 0.45")

    visit.open(minorant.link(LINE | {"loss": "r^4", "method": "goldfarb-wang"}, base))
    with visit.redrawing():
        visit.enter("Loss of a residual r", "k*r^2")
    expect(visit.page.get_by_label("Value of k")).to_have_value("1")
    ends_with(visit, "the total loss is 0.7")


def test_one_tick_accepts_a_compromise(visit, base):
    visit.open(minorant.link({"solve": ["x = 1", "x = 2"], "method": "levenberg-marquardt"}, base))
    ends_with(visit, "No solution found")
    with visit.redrawing():
        visit.switch("Accept a compromise")
    ends_with(visit, "Best compromise")
