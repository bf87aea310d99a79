"""The fields of a slide's question."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, bound_text
from pages.fields.widgets import number_field
from pages.state.shelf import Slide
from plots.teaching.grades import shown
from solvers.teaching.questions import NUMBER, POINT, YOUR_MOVE, Question, question_of

NO_QUESTION, CLICK, WORDS, A_NUMBER, A_POINT = KINDS = (
    "No question",
    "Your move",
    "A question in words",
    "A number",
    "A point",
)
EXPECTS = {A_NUMBER: NUMBER, A_POINT: POINT}
FROM_THE_RUN, TYPED = SOURCES = ("From the run", "Typed")
QUANTITIES = (
    "Of a step: x, value, bound, g, step_size, or any other number in its CSV. Of the end: x, value, bound, steps."
)
FORMULAS = "A number, or a formula of the constants such as 2a/3. For a point, put commas between them."

Editing = Callable[[Callable[..., object]], Callable[..., None]]


def put(name: str, slide: Slide, value: Any) -> None:
    slide[name] = value


def show_question(slide: Slide, editing: Editing) -> None:
    question = question_of(slide)
    kind = next((kind for kind, expects in EXPECTS.items() if question.get("expects") == expects), WORDS)
    with st.container(horizontal=True):
        stop = editing(partial(put, "step"))
        number_field("Stop at step", "step", slide.get("step"), stop, placeholder="the last", width=110)
        kind = kind if question else CLICK if slide.get("question") == YOUR_MOVE else NO_QUESTION
        st.selectbox("Then ask", KINDS, **bound("kind", kind, editing(_change_kind)))
    if not question:
        return

    def change(name: str) -> Callable[..., None]:
        return editing(partial(_put_in_question, name))

    st.text_input("Question", **bound_text("ask", question.get("ask", ""), change("ask")))
    with st.container(horizontal=True):
        if kind == WORDS:
            listed = bound_text("choices", "\n".join(question.get("choices", [])), change("choices"))
            st.text_area("Choices, one on each line", placeholder="Leave empty for an open question.", **listed)
            number_field("Right choice", "answer", question.get("answer"), change("answer"), width=110)
        else:
            _show_key(question, change)
    st.text_area("Why", height=68, **bound_text("why", question.get("why", ""), change("why")))


def _show_key(question: Question, change: Callable[[str], Callable[..., None]]) -> None:
    answer = question.get("answer")
    source = FROM_THE_RUN if isinstance(answer, dict) else TYPED
    st.selectbox("The answer is", SOURCES, width=150, **bound("source", source, change("source")))
    if isinstance(answer, dict):
        st.text_input("Quantity", help=QUANTITIES, **bound_text("of", answer.get("of", ""), change("of")))
        number_field("Of step", "of-step", answer.get("step"), change("step"), placeholder="the end", width=90)
    else:
        st.text_input("Answer", help=FORMULAS, **bound_text("formula", shown(answer), change("formula")))
    number_field("Allowed error", "within", question.get("within"), change("within"), placeholder="1%", width=110)


def _change_kind(slide: Slide, kind: str) -> None:
    """The words stay, as far as the new kind has a place for them."""
    before = question_of(slide)
    words = {"ask": ""} | {key: before[key] for key in ("ask", "why") if key in before}
    if kind in EXPECTS:
        kept = {key: before[key] for key in ("answer", "within") if key in before and "expects" in before}
        slide["question"] = words | {"expects": EXPECTS[kind], "answer": _usual_answer(slide, EXPECTS[kind])} | kept
    else:
        slide["question"] = {NO_QUESTION: None, CLICK: YOUR_MOVE, WORDS: words}[kind]
    if kind == CLICK and slide.get("step") is None:
        slide["step"] = 0


def _usual_answer(slide: Slide, expects: str) -> dict[str, Any] | None:
    step = {"step": int(slide["step"]) + 1} if isinstance(slide.get("step"), int | float) else {}
    return None if "race" in slide else {"of": "x" if expects == POINT else "value"} | step


def _put_in_question(name: str, slide: Slide, value: Any) -> None:
    if not (question := question_of(slide)):
        return
    if name == "choices":
        question["choices"] = [line.strip() for line in value.splitlines() if line.strip()]
        question["answer"] = question.get("answer") or 1 if question["choices"] else None
    elif name == "source":
        question["answer"] = _usual_answer(slide, question.get("expects", "")) if value == FROM_THE_RUN else None
    elif name == "formula":
        question["answer"] = value if value.strip() else None
    elif name not in ("of", "step"):
        question[name] = value
    elif isinstance(question.get("answer"), dict):
        question["answer"][name] = value.strip() if name == "of" else value
