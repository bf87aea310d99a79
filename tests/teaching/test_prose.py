import json

import pytest

from pages.state.shelf import Shelf
from plots.teaching.prose import not_typeset, parts_of
from solvers.teaching.lesson import check_lesson, words_of
from solvers.teaching.shipped import shipped_lessons


def outlined(text, format=2):
    return "".join(part if isinstance(part, str) else f"⟦{part['latex']}⟧" for part in parts_of(text, format))


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (r"The norm $\|x\|$.", r"The norm ⟦\|x\|⟧."),
        (r"$$\sum_k t_k = \infty$$ and \(a<b\), $ c > 2 $", r"⟦\sum_k t_k = \infty⟧ and ⟦a<b⟧, ⟦c > 2⟧"),
        ("It costs $5 or $6. <b>So</b> take $g$.", "It costs $5 or $6. <b>So</b> take ⟦g⟧."),
        ("It costs $5, or $x$ if $2x$ is more", "It costs $5, or ⟦x⟧ if ⟦2x⟧ is more"),
        (r"\$x\$ and one $", "$x$ and one $"),
        ("$a\n\nb$", "$a\n\nb$"),
    ],
)
def test_formulas_are_told_from_dollars(text, shown):
    assert outlined(text) == shown
    assert parts_of(text, 1) == [text]


@pytest.mark.parametrize(
    "latex",
    [
        r"\href{https://example.org}{x}",
        r"\input{notes}",
        r"\def\a{\a\a}\a",
        r"\frac{1",
        r"\nosuch x",
        r"\hspace{9999em}x",
    ],
)
def test_what_is_not_mathematics_is_shown_as_typed(latex):
    assert parts_of(f"${latex}$", 2) == [f"${latex}$"] == not_typeset(f"See ${latex}$.")


def test_markup_in_a_formula_is_drawn_or_shown_but_never_passed_on():
    for part in parts_of(r"$\text{<script>x</script>}$ $\text{<a href='b'>c</a>}$", 2):
        assert isinstance(part, str) or not any(tag in part["svg"] for tag in ("<script", "<a "))


def test_format_1_stays_so_when_it_is_edited_and_saved():
    shelf = Shelf()
    shelf.receive(check_lesson({"lesson": "Old", "slides": [{"text": "$x$", "experiment": {"minimize": "|x|"}}]}))
    shelf.start_editing()
    shelf.add_slide({"experiment": {"minimize": "x^2"}}, shelf.chosen)
    saved = check_lesson(json.loads(json.dumps(shelf.lesson(shelf.chosen))))
    assert (saved["format"], saved["slides"][0]["text"]) == (1, "$x$")
    shelf.start_new()
    assert shelf.lesson(shelf.chosen)["format"] == 2


def test_every_formula_of_the_shipped_lessons_is_typeset():
    for lesson in shipped_lessons().values():
        assert lesson["format"] == 2
        for text in (text for slide in lesson["slides"] for text in words_of(slide)):
            assert not any("$" in part for part in parts_of(text, 2) if isinstance(part, str)), text
