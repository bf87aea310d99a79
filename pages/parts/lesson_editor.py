"""Putting a lesson together. The fields change the lesson in place, however wrongly, for the checks to judge."""

import copy
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.widgets import as_markdown, bound, named_apart, number_field
from pages.server.titles import title_of, titles_of
from pages.state.desk import Pages, family_for, race_of, race_parameters
from solvers.compare.entries import entered
from solvers.problems.experiment import problem_key
from solvers.problems.storage import LINK_PARAMETER, TooLargeForLink, to_token
from solvers.registry import FAMILIES
from solvers.teaching.lesson import MOST_SLIDES, YOUR_MOVE, Lesson

Slide = dict[str, Any]
NO_QUESTION, CLICK, WORDS = QUESTIONS = ("No question", "Your move", "A question in words")


def show_editor(lesson: Lesson, pages: Pages) -> None:
    slides = lesson["slides"]
    st.text_input("Title of the lesson", **_text_of(lesson, "lesson", "lesson-title"))
    for place, slide in enumerate(slides):
        with named_apart(f"slide-{place}"), st.container(border=True, key=f"slide-{place}"):
            _show_head(slides, place, pages)
            words, question = st.columns(2)
            with words:
                st.text_input("Title", **_text_of(slide, "title"))
                st.text_area(
                    "Text", height=170, placeholder="An empty line starts a paragraph.", **_text_of(slide, "text")
                )
            with question:
                _show_question(slide)
    examples = {f"{family.title}: {each.title}": each for family in FAMILIES for each in family.examples}

    def add(name: str | None) -> None:
        if name:
            title, text, experiment = examples[name]
            slides.append({"title": title, "text": text, "experiment": copy.deepcopy(dict(experiment))})

    if len(slides) < MOST_SLIDES:
        st.selectbox("Add a slide from an example", examples, None, **bound("new-slide", None, add))
    st.caption("For a slide of your own, set up a run or a race on any page, and choose Share, then Add to a lesson.")


def _text_of(owner: dict[str, Any], name: str, key: str = "") -> dict[str, Any]:
    return bound(key or name, owner.get(name, ""), partial(owner.__setitem__, name))


def _show_head(slides: list[Slide], place: int, pages: Pages) -> None:
    def move(to: int) -> None:
        slides.insert(to, slides.pop(place))

    slide = slides[place]
    experiment = slide["experiment"]
    methods = "; ".join(titles_of(slide.get("race", []))) or title_of(experiment.get("method", "The best method"))
    with st.container(horizontal=True, vertical_alignment="center"):
        stated = str(experiment[problem_key(experiment)])[:80]
        st.markdown(f"**{place + 1}.** {as_markdown(f'{methods} on {stated}')}")
        _link_to_run(slide, pages)
        st.button("Up", key=f"up-{place}", on_click=move, args=(place - 1,), disabled=place == 0)
        st.button("Down", key=f"down-{place}", on_click=move, args=(place + 1,), disabled=place == len(slides) - 1)
        st.button("Copy", key=f"copy-{place}", on_click=slides.insert, args=(place + 1, copy.deepcopy(slide)))
        st.button("Remove", key=f"remove-{place}", on_click=slides.__delitem__, args=(place,))


def _link_to_run(slide: Slide, pages: Pages) -> None:
    experiment, race = slide["experiment"], race_of(slide)
    if family := family_for(entered(experiment, race.entries[0]) if race else experiment):
        try:
            parameters = race_parameters(experiment, race) if race else {LINK_PARAMETER: to_token(experiment)}
        except TooLargeForLink:
            return
        st.page_link(pages[family.name], label="Open its run", query_params=parameters)


def _show_question(slide: Slide) -> None:
    def change_kind(kind: str) -> None:
        slide["question"] = {NO_QUESTION: None, CLICK: YOUR_MOVE, WORDS: {"ask": ""}}[kind]
        if kind == CLICK and slide.get("step") is None:
            slide["step"] = 0

    question = slide.get("question")
    with st.container(horizontal=True):
        stop = partial(slide.__setitem__, "step")
        number_field("Stop at step", "step", slide.get("step"), stop, placeholder="the last", width=110)
        kind = NO_QUESTION if question is None else CLICK if question == YOUR_MOVE else WORDS
        st.selectbox("Then ask", QUESTIONS, **bound("kind", kind, change_kind))
    if not isinstance(question, dict):
        return

    def set_choices(text: str) -> None:
        question["choices"] = [line.strip() for line in text.splitlines() if line.strip()]
        question["answer"] = question.get("answer") or 1 if question["choices"] else None

    st.text_input("Question", **_text_of(question, "ask"))
    with st.container(horizontal=True):
        choices = bound("choices", "\n".join(question.get("choices", [])), set_choices)
        st.text_area("Choices, one on each line", placeholder="Leave empty for an open question.", **choices)
        number_field(
            "Right choice", "answer", question.get("answer"), partial(question.__setitem__, "answer"), width=110
        )
    st.text_area("Why", height=68, **_text_of(question, "why"))
