"""Putting a lesson together. The fields change the lesson however wrongly, for the checks to judge."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, bound_text, named_apart, pressed
from pages.fields.messages import Attempt, show_error, show_notice
from pages.fields.widgets import Pages, as_markdown
from pages.parts.question_editor import Editing, put, show_question
from pages.server import lesson_jobs
from pages.server.titles import title_of, titles_of
from pages.server.workers import compute
from pages.state.desk import family_for, race_of, race_parameters
from pages.state.shelf import Shelf, Slide
from solvers.common.wording import vector
from solvers.compare.entries import entered
from solvers.problems import structured_class
from solvers.problems.experiment import problem_key
from solvers.problems.storage import LINK_PARAMETER, TooLargeForLink, to_token
from solvers.registry import FAMILIES
from solvers.teaching.lesson import FORMAT, MOST_SLIDES, Lesson, check_slide, words_of
from solvers.teaching.questions import question_of
from solvers.teaching.variants import read_variants, slides_in, variants_of, written

VARIANTS = (
    "Each line gives values to constants of the slides' experiments, and a student's name picks one line. "
    "In the words of a slide, [[a]] stands for the value of a."
)


def show_editor(shelf: Shelf, pages: Pages) -> None:
    key = shelf.chosen
    slides = shelf.own[key]["slides"]

    _show_heading(shelf, key)
    for place, slide in enumerate(slides):
        with named_apart(f"slide-{slide['id']}"), st.container(border=True, key=f"slide-{slide['id']}"):
            _show_slide(shelf, place, partial(_editing, shelf, key, slide["id"]), pages)
    examples = {f"{family.title}: {each.title}": each for family in FAMILIES for each in family.examples}

    def add(name: str | None) -> None:
        if name:
            example = examples[name]
            shelf.add_slide({"title": example.title, "text": example.lesson, "experiment": example.experiment}, key)

    if len(slides) < MOST_SLIDES:
        st.selectbox("Add a slide from an example", examples, None, **bound("new-slide", None, add))
    st.caption("For a slide of your own, set up a run or a race on any page, and choose Share, then Add to a lesson.")


def _show_heading(shelf: Shelf, key: str) -> None:
    lesson = shelf.own[key]

    def field(name: str, value: object, stored: Callable[[Any], object] = lambda value: value) -> dict[str, Any]:
        def change(value: object) -> None:
            shelf.own.get(key, {})[name] = stored(value)
            if stored(value) is None:
                shelf.own.get(key, {}).pop(name, None)

        return (
            bound_text(f"{name}-{key}", value, change)
            if isinstance(value, str)
            else bound(f"{name}-{key}", value, change)
        )

    st.text_input("Title of the lesson", **field("lesson", lesson["lesson"]))
    with st.container(horizontal=True):
        typeset = field("format", lesson["format"] > 1, lambda is_on: FORMAT if is_on else 1)
        st.toggle("Typeset mathematics between dollar signs", **typeset)
        homework = field("homework", bool(lesson.get("homework")), lambda is_on: is_on or None)
        st.toggle("Homework", help="Students save their answers as a file, and are not shown the key.", **homework)
    if lesson.get("homework") or lesson.get("variants"):
        lines = field("variants", written(lesson.get("variants", "")), lambda text: text if text.strip() else None)
        st.text_area("Variants, one on each line", placeholder="a = 2, b = 1\na = 3, b = 0.5", help=VARIANTS, **lines)


def _editing(shelf: Shelf, key: str, number: int, edit: Callable[..., object]) -> Callable[..., None]:
    """The slide is looked up when the change is made: by then it may have moved, or gone."""

    def change(*values: object) -> None:
        for slide in shelf.own.get(key, {}).get("slides", ()):
            if slide["id"] == number:
                edit(slide, *values)
                return

    return change


def _show_slide(shelf: Shelf, place: int, editing: Editing, pages: Pages) -> None:
    key = shelf.chosen
    slide, count = shelf.own[key]["slides"][place], len(shelf.own[key]["slides"])

    def move(by: int, slide: Slide) -> None:
        slides = shelf.own[key]["slides"]
        slides.insert(max(0, (place := slides.index(slide)) + by), slides.pop(place))

    def double(slide: Slide) -> None:
        shelf.add_slide(slide, key, shelf.own[key]["slides"].index(slide) + 1)

    experiment = slide["experiment"]
    entrants = titles_of(slide.get("race", []), structured_class(experiment))
    methods = "; ".join(entrants) or title_of(experiment.get("method", "The best method"))
    with st.container(horizontal=True, vertical_alignment="center"):
        stated = str(experiment[problem_key(experiment)])[:80]
        st.markdown(f"**{place + 1}.** {as_markdown(f'{methods} on {stated}')}")
        _link_to_run(slide, pages)
        st.button("Up", disabled=place == 0, **pressed("up", editing(partial(move, -1))))
        st.button("Down", disabled=place == count - 1, **pressed("down", editing(partial(move, 1))))
        st.button("Copy", **pressed("copy", editing(double)))
        st.button("Remove", **pressed("remove", editing(lambda slide: shelf.own[key]["slides"].remove(slide))))
    words, question = st.columns(2)
    with words:
        st.text_input("Title", **bound_text("title", slide.get("title", ""), editing(partial(put, "title"))))
        text = bound_text("text", slide.get("text", ""), editing(partial(put, "text")))
        st.text_area("Text", height=170, placeholder="An empty line starts a paragraph.", **text)
    with question:
        show_question(slide, editing)
    with Attempt() as checking:
        _review(shelf.own[key], {name: value for name, value in slide.items() if name != "id"})
    if checking.error:
        show_error(checking.error)


def _review(lesson: Lesson, slide: Slide) -> None:
    """Says what is wrong with a slide, and what its key comes to."""
    checked = check_slide(slide | {"experiment": {"minimize": ""}}) | {"experiment": slide["experiment"]}
    formulas = [text for text in words_of(checked) if lesson["format"] > 1 and {"$", "\\"} & set(text)]
    for formula in compute(lesson_jobs.shown_as_typed, formulas)[:3] if formulas else ():
        show_notice(f"This cannot be typeset, so it will be shown as typed: {formula[:100]}")
    if "expects" in question_of(checked):
        variants = variants_of(lesson | {"variants": read_variants(lesson.get("variants") or [], "variants")})
        keys = [compute(lesson_jobs.key, slides_in({"slides": [checked]}, each)[0], each) for each in variants]
        listed = "; ".join(vector(key["numbers"], 6) for key in keys)
        st.caption(as_markdown(f"The answer{', by variant' * (len(keys) > 1)}: {listed}"))
        if others := [vector(each, 6) for key in keys for each in key["others"]]:
            st.caption(as_markdown(f"A tie or a kink allows other answers, such as {others[0]}. They count as right."))


def _link_to_run(slide: Slide, pages: Pages) -> None:
    experiment, race, step = slide["experiment"], race_of(slide), slide.get("step")
    if family := family_for(entered(experiment, race.entries[0]) if race else experiment):
        try:
            parameters = race_parameters(experiment, race) if race else {LINK_PARAMETER: to_token(experiment)}
        except TooLargeForLink:
            return
        stop = f"{step:.0f}" if isinstance(step, int | float) else "99999"  # the last
        st.page_link(pages[family.name], label="Open its run", query_params=parameters | {"step": stop})
