"""The page of lessons: choose one, give it, change it, and hand it out."""

from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.widgets import Attempt, bound, show_error, show_notice
from pages.parts.lesson_editor import show_editor
from pages.parts.opening import show_opener
from pages.parts.player import show_lesson
from pages.parts.progress import with_progress
from pages.parts.sharing import as_json, download, show_link
from pages.server import jobs
from pages.server.workers import compute
from pages.state.desk import Pages, race_of, set_address
from pages.state.shelf import Shelf, shelf_of_visitor
from plots.lesson import packed_lesson
from plots.standalone import lesson_page
from solvers.common.errors import InputError, unknown_name
from solvers.common.json_text import squeeze, unsqueeze
from solvers.problems.storage import LONGEST_TOKEN
from solvers.teaching.lesson import Lesson, check_lesson
from solvers.teaching.shipped import shipped_lessons

PARAMETERS = ("lesson", "l")  # a shipped lesson by its name; any other, whole
MOST_SECONDS = 60


def show_lessons(pages: Pages) -> None:
    shelf = shelf_of_visitor()
    with Attempt("The link could not be opened.") as following:
        _follow_link(shelf)
    with st.container(gap="xsmall"):
        bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
        messages, stage = st.container(gap="xxsmall"), st.container()
    lesson = shelf.lessons[shelf.chosen]
    with messages, Attempt() as preparing:
        if lesson["slides"]:
            _write_address(shelf, checked := check_lesson(lesson))
            shelf.shown = prepared(checked)
        else:
            shelf.address, shelf.is_editing = {}, True
            set_address({}, PARAMETERS)
    with bar:
        _choose(shelf)
        with Attempt("The file could not be opened.") as opening:
            show_opener("Open a file", pages)
        if lesson["slides"] and not preparing.error:
            _hand_out(shelf, checked)
    with messages:
        for error in filter(None, (following.error, opening.error, preparing.error)):
            show_error(error)
    with stage:
        if shelf.is_editing:
            shelf.in_hand = shelf.chosen
            show_editor(lesson, pages)
        elif shelf.shown:
            show_lesson(shelf.shown, f"lesson-{shelf.chosen}")


def prepared(lesson: Lesson) -> str:
    def picture(numbered: tuple[int, dict[str, Any]]) -> dict[str, Any]:
        place, slide = numbered
        experiment, race = slide["experiment"], race_of(slide)
        try:
            scene = compute(jobs.playable, experiment, race).scene
            return {"scene": scene, "problem": compute(jobs.typeset_problem, experiment)}
        except InputError as error:
            raise InputError(f"Slide {place}: {error}") from None

    pictures = with_progress(picture, list(enumerate(lesson["slides"], start=1)), MOST_SECONDS)
    if len(pictures) < len(lesson["slides"]):
        raise InputError(f"A lesson's runs may take {MOST_SECONDS} s in all; time ran out at slide {len(pictures)}.")
    return packed_lesson(lesson, pictures)


def _choose(shelf: Shelf) -> None:
    def start_new() -> None:
        with suppress(InputError):
            shelf.start_new()

    titles = {key: lesson["lesson"] or "Untitled" for key, lesson in shelf.lessons.items()}
    choice = bound("lesson", shelf.chosen, partial(setattr, shelf, "chosen"))
    st.selectbox("Lesson", titles, format_func=titles.__getitem__, label_visibility="collapsed", width=440, **choice)
    st.toggle("Edit", **bound("editing", shelf.is_editing, partial(setattr, shelf, "is_editing")))
    st.space("stretch")
    st.button("New", icon=":material/add:", on_click=start_new)


def _hand_out(shelf: Shelf, lesson: Lesson) -> None:
    packed = shelf.shown or ""
    download("Save", "lesson.json", lambda: as_json(lesson))
    download("Offline page", "lesson.html", lambda: lesson_page(lesson["lesson"], packed))
    if shelf.address and st.button("Link", icon=":material/qr_code:"):
        st.dialog("Share", width="large")(show_link)(shelf.address)


def _follow_link(shelf: Shelf) -> None:
    parameters = {key: st.query_params[key] for key in PARAMETERS if key in st.query_params}
    if not parameters or parameters == shelf.address:
        return
    if "l" in parameters:
        shelf.receive(check_lesson(unsqueeze(parameters["l"])))
    elif parameters["lesson"] in shipped_lessons():
        shelf.chosen = parameters["lesson"]
    else:
        raise unknown_name("lesson", parameters["lesson"], shipped_lessons())
    shelf.address = parameters


def _write_address(shelf: Shelf, lesson: Lesson) -> None:
    if lesson == shipped_lessons().get(shelf.chosen):
        shelf.address = {"lesson": shelf.chosen}
    elif len(token := squeeze(lesson)) <= LONGEST_TOKEN:
        shelf.address = {"l": token}
    else:
        shelf.address = {}
        show_notice("This lesson is too large for a link, so the address does not hold it. Save it to keep it.")
    set_address(shelf.address, PARAMETERS)
