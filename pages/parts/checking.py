"""Check my steps: the field for a student's points, and the picture of the verdict."""

from functools import partial

import streamlit as st

from pages.fields.binding import bound_text
from pages.fields.widgets import file_field
from pages.server import jobs, lesson_jobs
from pages.server.reading import read_points
from pages.server.workers import compute
from pages.state.desk import Desk

HELP = (
    "One point on each line, from the start on; or a table, or an array as a program prints it. Fractions and labels "
    "such as x1 = are understood. Rounding is allowed for, and so is any valid choice at a kink or a tie."
)


def show_check_fields(desk: Desk) -> None:
    change = partial(setattr, desk, "points")
    with st.container(border=True, gap="xsmall"):
        field = bound_text("my-steps", desk.points, change)
        st.text_area("Check my steps", height=170, placeholder="4, 1\n3.43, -0.71\n3.03, 0.5", help=HELP, **field)
        st.caption("Your points, from the start on, by the method below. Ctrl+Enter checks them.")
        with st.popover("Or a file", icon=":material/folder_open:"):
            file_field("A file of points", "my-steps-file", lambda file: change(read_points(file)), max_upload_size=2)


def run_check(desk: Desk) -> jobs.Playable:
    return compute(lesson_jobs.checked_steps, desk.draft.checked(), desk.points)
