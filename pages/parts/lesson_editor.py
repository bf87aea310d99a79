"""Putting a lesson together. The fields change the lesson however wrongly, for the checks to judge."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, named_apart, pressed
from pages.fields.messages import Attempt, show_error, show_notice
from pages.fields.widgets import Pages, as_markdown, number_field
from pages.server import lesson_jobs
from pages.server.titles import title_of, titles_of
from pages.server.workers import compute
from pages.state.desk import family_for, race_of, race_parameters
from pages.state.shelf import Shelf, Slide
from solvers.compare.entries import entered
from solvers.problems.experiment import problem_key
from solvers.problems.storage import LINK_PARAMETER, TooLargeForLink, to_token
from solvers.registry import FAMILIES
from solvers.teaching.lesson import FORMAT, MOST_SLIDES, YOUR_MOVE, check_slide, words_of

NO_QUESTION, CLICK, WORDS = QUESTIONS = ("No question", "Your move", "A question in words")
Editing = Callable[[Callable[..., object]], Callable[..., None]]


def show_editor(shelf: Shelf, pages: Pages) -> None:
    key = shelf.chosen
    slides = shelf.own[key]["slides"]

    def retitle(title: str) -> None:
        shelf.own.get(key, {})["lesson"] = title

    st.text_input("Title of the lesson", **bound(f"title-{key}", shelf.own[key]["lesson"], retitle))

    def reformat(is_typeset: bool) -> None:
        shelf.own.get(key, {})["format"] = FORMAT if is_typeset else 1

    st.toggle(
        "Typeset mathematics between dollar signs", **bound(f"math-{key}", shelf.own[key]["format"] > 1, reformat)
    )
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
    methods = "; ".join(titles_of(slide.get("race", []))) or title_of(experiment.get("method", "The best method"))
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
        st.text_input("Title", **bound("title", slide.get("title", ""), editing(partial(_put, "title"))))
        text = bound("text", slide.get("text", ""), editing(partial(_put, "text")))
        st.text_area("Text", height=170, placeholder="An empty line starts a paragraph.", **text)
    with question:
        _show_question(slide, editing)
    with Attempt() as checking:
        check_slide({name: value for name, value in slide.items() if name != "id"} | {"experiment": {"minimize": ""}})
        formulas = [text for text in words_of(slide) if shelf.own[key]["format"] > 1 and {"$", "\\"} & set(text)]
        for formula in compute(lesson_jobs.shown_as_typed, formulas)[:3] if formulas else ():
            show_notice(f"This cannot be typeset, so it will be shown as typed: {formula[:100]}")
    if checking.error:
        show_error(checking.error)


def _put(name: str, slide: Slide, value: Any) -> None:
    slide[name] = value


def _put_in_question(name: str, slide: Slide, value: Any) -> None:
    if not isinstance(question := slide.get("question"), dict):
        return
    question[name] = value
    if name == "choices":
        question["choices"] = [line.strip() for line in value.splitlines() if line.strip()]
        question["answer"] = question.get("answer") or 1 if question["choices"] else None


def _link_to_run(slide: Slide, pages: Pages) -> None:
    experiment, race, step = slide["experiment"], race_of(slide), slide.get("step")
    if family := family_for(entered(experiment, race.entries[0]) if race else experiment):
        try:
            parameters = race_parameters(experiment, race) if race else {LINK_PARAMETER: to_token(experiment)}
        except TooLargeForLink:
            return
        stop = f"{step:.0f}" if isinstance(step, int | float) else "99999"  # the last
        st.page_link(pages[family.name], label="Open its run", query_params=parameters | {"step": stop})


def _show_question(slide: Slide, editing: Editing) -> None:
    def change_kind(slide: Slide, kind: str) -> None:
        slide["question"] = {NO_QUESTION: None, CLICK: YOUR_MOVE, WORDS: {"ask": ""}}[kind]
        if kind == CLICK and slide.get("step") is None:
            slide["step"] = 0

    question = slide.get("question")
    with st.container(horizontal=True):
        stop = editing(partial(_put, "step"))
        number_field("Stop at step", "step", slide.get("step"), stop, placeholder="the last", width=110)
        kind = NO_QUESTION if question is None else CLICK if question == YOUR_MOVE else WORDS
        st.selectbox("Then ask", QUESTIONS, **bound("kind", kind, editing(change_kind)))
    if not isinstance(question, dict):
        return
    ask, choices, answer, why = (editing(partial(_put_in_question, key)) for key in ("ask", "choices", "answer", "why"))
    st.text_input("Question", **bound("ask", question.get("ask", ""), ask))
    with st.container(horizontal=True):
        listed = bound("choices", "\n".join(question.get("choices", [])), choices)
        st.text_area("Choices, one on each line", placeholder="Leave empty for an open question.", **listed)
        number_field("Right choice", "answer", question.get("answer"), answer, width=110)
    st.text_area("Why", height=68, **bound("why", question.get("why", ""), why))
