"""The numbers in the lesson "Prices" are those of its runs."""

import pytest

from solvers.driver import run_experiment
from solvers.teaching.shipped import shipped_lessons

SAID = [
    ("x = 1, y = 1", "bound is 5"),
    ("p1 = 3", "x = 3, y = 6"),
    ("the value 12.25",),
    ("f(0, 5)", "by (3, −1)"),
    ("f(3.0", ", 3.9"),
    ("no new path",),
    ("p1 = 1.75", "bound is 15.25"),
    ("n = 2", "− 21n"),
]


@pytest.mark.parametrize("place", range(len(SAID)))
def test_a_slide_stops_where_its_text_says(place):
    slide = shipped_lessons()["prices"]["slides"][place]
    caption = run_experiment(slide["experiment"]).to_dict()["steps"][slide["step"]]["caption"]
    assert all(words in caption for words in SAID[place]), caption
