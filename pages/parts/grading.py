"""Grading on the page: a class's files go in, and tables come out. Nothing of them is kept."""

import html
from collections.abc import Sequence

import streamlit as st

from pages.fields.messages import Attempt, show_error, show_notice
from pages.parts.sharing import download
from pages.server import lesson_jobs
from pages.server.workers import compute
from plots.teaching.grades import Grades, grades_as_csv, marks_table, missed_table, remarks, shown
from solvers.common.wording import counted
from solvers.teaching.homework.answers import MOST_BYTES
from solvers.teaching.homework.handout import fingerprint
from solvers.teaching.lesson import Lesson


def show_grading(lesson: Lesson) -> None:
    label, key = "Drop the class's answer files here", f"class-{fingerprint(lesson)}"
    files = st.file_uploader(label, accept_multiple_files=True, max_upload_size=1, key=key)
    if not files:
        return
    with Attempt() as grading:
        grades = compute(lesson_jobs.grades, lesson, [(each.name, each.getvalue()[: MOST_BYTES + 1]) for each in files])
    if grading.error:
        show_error(grading.error)
        return
    with st.container(gap="xxsmall"):
        for remark in remarks(grades):
            show_notice(remark)
    if not grades["students"]:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{counted(len(grades['students']), 'student')}.** Point at a mark to see the answer.")
        download("Grades (CSV)", "grades.csv", lambda: grades_as_csv(grades))
    _show_table("grades", marks_table(grades), _details(grades))
    if len(missed := missed_table(grades)) > 1:
        st.markdown("**The questions that most got wrong**")
        _show_table("missed", missed)


def _details(grades: Grades) -> dict[tuple[int, int], str]:
    """By row and column of the table of marks."""
    return {
        (row, column): f"Given: {shown(answer['given']) or 'nothing'}"
        + f". Expected: {shown(answer['expected'])}" * (answer["right"] is not None)
        for row, student in enumerate(grades["students"])
        for column, answer in enumerate(student["answers"], start=3)
    }


def _show_table(name: str, table: Sequence[Sequence[str]], details: dict[tuple[int, int], str] | None = None) -> None:
    def cell(text: str, detail: str) -> str:
        return f'<td title="{html.escape(detail)}"{" class=wrong" * (text == "✗")}>{html.escape(text)}</td>'

    head = "".join(f"<th>{html.escape(text)}</th>" for text in table[0])
    body = "".join(
        f"<tr>{''.join(cell(text, (details or {}).get((i, j), '')) for j, text in enumerate(row))}</tr>"
        for i, row in enumerate(table[1:])
    )
    st.html(f'<div class="grades" data-testid="{name}"><table><thead><tr>{head}</tr></thead>{body}</table></div>')
