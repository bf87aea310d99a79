"""The fields of a sweep, its running, and the way from its picture to one of its runs."""

from contextlib import suppress
from functools import partial

import streamlit as st

from pages.fields.binding import bound
from pages.fields.options import slider_scale
from pages.fields.widgets import number_field
from pages.parts.progress import with_progress
from pages.server import jobs
from pages.server.workers import compute
from pages.state.clicks import read_click
from pages.state.desk import WATCH, Desk
from plots.compare.sweep import clicked_setting
from solvers.common.errors import InputError
from solvers.compare.sweep import OF_THE_RUN, START, USUAL_COUNT, USUAL_COUNT_ON_A_MAP, sweepable, usual_range
from solvers.core.options import Number, Option

MOST_SECONDS = 30
SECONDS_A_RUN = 1.0


def show_sweep_fields(desk: Desk) -> None:
    experiment, method = desk.draft.experiment, desk.draft.method
    options: dict[str, Option] = {}
    with suppress(InputError):
        options = sweepable(method, experiment) if method else {}
    labels = ({START: "The start"} if desk.has_start else {}) | {name: option.label for name, option in options.items()}
    plan = desk.present_plan()
    over = plan.get("over", START)

    def change(key: str, value: object) -> None:
        desk.set_plan(desk.present_plan() | {key: value})

    with st.container(border=True):
        choice = bound(
            "over", over if over in labels else None, lambda name: desk.set_plan({"over": name}), labels.values()
        )
        st.selectbox("Run again and again, changing", labels, format_func=labels.__getitem__, **choice)
        fields: list[tuple[str, str, float]] = []
        if method and isinstance(option := options.get(over), Number):
            with suppress(TypeError):  # a tolerance that is no number is reported by the run
                low, high = usual_range(option, method, experiment, slider_scale(option, experiment))
                fields = [("from", "From", low), ("to", "To", high), ("count", "Runs", USUAL_COUNT)]
        elif over == START:
            is_map = len(desk.draft.unknowns) > 1
            fields = [("count", "Starts along each side", USUAL_COUNT_ON_A_MAP if is_map else USUAL_COUNT)]
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            for key, label, usual in fields:
                number_field(
                    label, f"sweep-{over}-{key}", plan.get(key), partial(change, key), placeholder=f"{usual:.3g}"
                )


def run_sweep(desk: Desk) -> jobs.Playable:
    experiment = desk.draft.checked()
    sweep, latex = compute(jobs.planned_sweep, experiment, desk.present_plan())
    outcomes = with_progress(
        lambda setting: compute(jobs.outcome, sweep.experiment_at(setting), SECONDS_A_RUN), sweep.settings, MOST_SECONDS
    )
    desk.sweep = sweep
    return jobs.Playable(experiment, compute(jobs.sweep_scene, sweep, outcomes), latex, [])


def open_swept_run(desk: Desk, picked: object) -> None:
    if desk.sweep and (click := read_click(picked)):
        for key, value in desk.sweep.experiment_at(clicked_setting(desk.sweep, click)).items():
            if key in (START, "options", *OF_THE_RUN):
                desk.draft.put(key, value)
        desk.mode = WATCH
