"""The page of lessons: choose one, give it, change it, and hand it out."""

from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, pressed
from pages.fields.messages import Attempt, show_errors, show_notice
from pages.fields.widgets import Pages, as_markdown
from pages.parts.keeper import offer_file
from pages.parts.lesson_editor import show_editor
from pages.parts.opening import show_opener
from pages.parts.player import show_lesson
from pages.parts.progress import with_progress
from pages.parts.sharing import as_json, show_link
from pages.server import jobs, lesson_jobs
from pages.server.workers import compute
from pages.state.desk import race_of
from pages.state.shelf import Shelf
from pages.state.work import sheet_of
from plots.lesson import packed_lesson
from plots.standalone import lesson_page
from solvers.common.errors import InputError
from solvers.teaching.lesson import Lesson, check_lesson, words_of

MOST_SECONDS = 60


def show_lessons(pages: Pages) -> None:
    shelf = sheet_of("lessons", Shelf)
    with st.container(gap="xsmall"):
        with st.container(key="lesson-bar", gap="xxsmall"):  # it stays in view, above a long lesson
            bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
            messages = st.container(gap="xxsmall")
        stage = st.container()
    with bar:
        _choose(shelf)
        show_opener("Open a file")
        _hand_out(shelf)
    lesson, packed = shelf.lesson(shelf.chosen), None
    with messages:
        with Attempt() as preparing:
            if not lesson["slides"]:
                show_notice("This lesson has no slides yet." + " Switch on Edit to add some." * (not shelf.is_editing))
            elif (checked := check_lesson(lesson)) and not shelf.is_editing:
                packed = prepared(checked)
        show_errors(preparing.error)
    with stage:
        if shelf.is_editing:
            show_editor(shelf, pages)
        elif packed:
            show_lesson(packed, f"lesson-{shelf.chosen}")


def prepared(lesson: Lesson) -> str:
    def picture(numbered: tuple[int, dict[str, Any]]) -> dict[str, Any]:
        place, slide = numbered
        experiment, race = slide["experiment"], race_of(slide)
        try:
            scene = compute(jobs.playable, experiment, race).scene
            words = compute(lesson_jobs.typeset_words, words_of(slide), lesson["format"])
            return {"scene": scene, "problem": compute(jobs.typeset_problem, experiment), "words": words}
        except InputError as error:
            raise InputError(f"Slide {place}: {error}") from None

    pictures = with_progress(picture, list(enumerate(lesson["slides"], start=1)), MOST_SECONDS)
    if len(pictures) < len(lesson["slides"]):
        raise InputError(f"A lesson's runs may take {MOST_SECONDS} s in all; time ran out at slide {len(pictures)}.")
    return packed_lesson(lesson, pictures)


def _choose(shelf: Shelf) -> None:
    titles = shelf.titles
    choice = bound("lesson", shelf.chosen, shelf.choose, titles.items())
    st.selectbox("Lesson", titles, format_func=titles.__getitem__, label_visibility="collapsed", width=400, **choice)
    editing = bound("editing", shelf.is_editing, lambda on: shelf.start_editing() if on else shelf.stop_editing())
    st.toggle("Edit", **editing)
    st.space("stretch")
    st.button("New", icon=":material/add:", **pressed("new", shelf.start_new))
    st.button(
        "Delete", icon=":material/delete:", disabled=shelf.chosen not in shelf.own, **pressed("delete", shelf.remove)
    )


def _hand_out(shelf: Shelf) -> None:
    def save(as_page: bool) -> None:
        try:
            lesson = check_lesson(shelf.lesson(shelf.chosen))
        except InputError:
            raise InputError("Mend the lesson first. Meanwhile this browser keeps it as it is.") from None
        if as_page:
            offer_file("lesson.html", lesson_page(lesson["lesson"], prepared(lesson)))
        else:
            offer_file("lesson.json", as_json(lesson))

    st.button("Save", icon=":material/download:", **pressed("save", partial(save, False)))
    st.button("Offline page", icon=":material/download:", **pressed("offline", partial(save, True)))
    if st.button("Link", icon=":material/qr_code:", disabled=not shelf.lesson(shelf.chosen)["slides"]):
        try:
            st.dialog("Share", width="large")(show_link)(shelf.parameters())
        except InputError as error:
            st.toast(as_markdown(str(error)))
