from tests.browser.walk import TITLES, Walk


def test_a_random_walk_over_every_page_loses_nothing(new_visit, base):
    walk = Walk(new_visit(reduced_motion="reduce"), base, seed=1)
    walk.over_every_page(moves=3)
    assert walk.latest.keys() == TITLES.keys()
    for move in ("type", "choose", "double click", "open and close", "reload", "Back", "Forward", "Undo", "Redo"):
        assert any(each.startswith(move) for each in walk.log), move
