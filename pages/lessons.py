"""The page of lessons: choose one, give it, change it, and hand it out."""

from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, pressed
from pages.fields.messages import Attempt, show_errors, show_notice
from pages.fields.widgets import Pages, as_markdown
from pages.parts.grading import show_grading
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
from plots.delivery.standalone import lesson_page
from plots.teaching.lesson import packed_lesson
from solvers.common.errors import InputError
from solvers.teaching.homework.handout import handout, has_key
from solvers.teaching.lesson import Lesson, check_lesson, words_of
from solvers.teaching.questions import question_of
from solvers.teaching.variants import Variant, slides_in, variants_of

MOST_SECONDS = 60
WITHOUT_KEY = (
    "Link, Offline page and Handout leave out the key; Save keeps it, and you need it to grade. "
    "The app itself can still compute the answers, so this is no examination."
)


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
    lesson, checked, packed = shelf.lesson(shelf.chosen), None, None
    is_grading = shelf.is_grading and _can_grade(shelf)
    with messages:
        with Attempt() as preparing:
            if not lesson["slides"]:
                show_notice("This lesson has no slides yet." + " Switch on Edit to add some." * (not shelf.is_editing))
            elif (checked := check_lesson(lesson)) and not shelf.is_editing and not is_grading:
                packed = prepared(checked)
        show_errors(preparing.error)
        if lesson.get("homework") and has_key(lesson) and not is_grading:
            st.caption(WITHOUT_KEY)
    with stage:
        if shelf.is_editing:
            show_editor(shelf, pages)
        elif checked and is_grading:
            show_grading(checked)
        elif packed:
            show_lesson(packed, f"lesson-{shelf.chosen}")


def prepared(lesson: Lesson) -> str:
    variants = variants_of(lesson)

    def picture(numbered: tuple[int, int, dict[str, Any]]) -> dict[str, Any]:
        number, place, slide = numbered
        try:
            return _picture(lesson, slide, variants[number])
        except InputError as error:
            raise InputError(f"Slide {place}{f', variant {number + 1}' * (len(variants) > 1)}: {error}") from None

    slides = [
        (number, place, slide)
        for number, variant in enumerate(variants)
        for place, slide in enumerate(slides_in(handout(lesson), variant), start=1)
    ]
    pictures = with_progress(picture, slides, MOST_SECONDS)
    if len(pictures) < len(slides):
        raise InputError(f"A lesson's runs may take {MOST_SECONDS} s in all; time ran out at run {len(pictures)}.")
    return packed_lesson(lesson, pictures)


def _picture(lesson: Lesson, slide: dict[str, Any], variant: Variant) -> dict[str, Any]:
    experiment, race, question = slide["experiment"], race_of(slide), question_of(slide)
    if lesson.get("homework") and question and "step" in slide and not race:
        scene = compute(lesson_jobs.held_back_scene, experiment, slide["step"])
    else:
        scene = compute(jobs.playable, experiment, race).scene
    return {
        "scene": scene,
        "problem": compute(jobs.typeset_problem, experiment),
        "words": compute(lesson_jobs.typeset_words, words_of(slide), lesson["format"]),
        "key": compute(lesson_jobs.key, slide, variant) if question.keys() >= {"expects", "answer"} else None,
    }


def _can_grade(shelf: Shelf) -> bool:
    """Not with a handout, which is what a student has."""
    lesson = shelf.lesson(shelf.chosen)
    return bool(lesson.get("homework")) and (has_key(lesson) or shelf.chosen == shelf.in_hand)


def _choose(shelf: Shelf) -> None:
    titles = shelf.titles
    choice = bound("lesson", shelf.chosen, shelf.choose, titles.items())
    st.selectbox("Lesson", titles, format_func=titles.__getitem__, label_visibility="collapsed", width=360, **choice)
    editing = bound("editing", shelf.is_editing, lambda on: shelf.start_editing() if on else shelf.stop_editing())
    st.toggle("Edit", **editing)
    if _can_grade(shelf):
        st.toggle("Grade", **bound("grading", shelf.is_grading, shelf.set_grading))
    st.space("stretch")
    st.button("New", icon=":material/add:", **pressed("new", shelf.start_new))
    st.button(
        "Delete", icon=":material/delete:", disabled=shelf.chosen not in shelf.own, **pressed("delete", shelf.remove)
    )


def _hand_out(shelf: Shelf) -> None:
    def save(kind: str) -> None:
        try:
            lesson = check_lesson(shelf.lesson(shelf.chosen))
        except InputError:
            raise InputError("Mend the lesson first. Meanwhile this browser keeps it as it is.") from None
        if kind == "page":
            offer_file("lesson.html", lesson_page(lesson["lesson"], prepared(lesson)))
        else:
            offer_file(f"{kind}.json", as_json(handout(lesson) if kind == "handout" else lesson))

    st.button("Save", icon=":material/download:", **pressed("save", partial(save, "lesson")))
    if shelf.lesson(shelf.chosen).get("homework") and _can_grade(shelf):
        st.button("Handout", icon=":material/download:", **pressed("handout", partial(save, "handout")))
    st.button("Offline page", icon=":material/download:", **pressed("offline", partial(save, "page")))
    if st.button("Link", icon=":material/qr_code:", disabled=not shelf.lesson(shelf.chosen)["slides"]):
        try:
            st.dialog("Share", width="large")(show_link)(shelf.parameters())
        except InputError as error:
            st.toast(as_markdown(str(error)))
