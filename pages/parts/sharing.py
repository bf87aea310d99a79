"""Handing a run out: its link and QR code, its files, and the Python that repeats it."""

import json
import pprint
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import urlencode, urlsplit

import segno
import streamlit as st

from pages.fields.widgets import Attempt, show_error
from pages.server import jobs
from pages.server.workers import compute
from pages.state.desk import SWEEP, WATCH, Desk, Pages
from pages.state.shelf import shelf_of_visitor
from solvers.common.wording import counted
from solvers.problems.experiment import Experiment, check_experiment
from solvers.problems.storage import LINK_PARAMETER

LONGEST_QR = 1200  # characters: a denser code cannot be read from the back of a room
LONGEST_LISTING = 3000


@st.dialog("Share", width="large")
def show_sharing(desk: Desk, step: int, pages: Pages) -> None:
    experiment, race = check_experiment(desk.draft.experiment), desk.race()
    if desk.address:
        show_link(desk.address | ({"step": str(step)} if step else {}), f"It opens at step {step}." * bool(step))
    else:
        st.markdown("The data is too large for a link. Save the experiment instead: the file holds the data.")
    with st.container(horizontal=True):
        download("Experiment (JSON)", "experiment.json", lambda: as_json(experiment))
        if desk.mode != SWEEP:
            table = "Results (CSV)" if race else "Steps (CSV)"
            download(table, "minorant.csv", lambda: compute(jobs.exported_table, experiment, race))
            download("Offline page (HTML)", "minorant.html", lambda: compute(jobs.exported_page, experiment, race))
    if desk.mode == SWEEP:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Add to a lesson", icon=":material/add:", help="As a slide that stops at this step"):
            raced = {"race": race.entries, "clock": race.clock, "layout": race.layout} if race else {}
            _add_slide({"experiment": experiment, "step": step, **raced}, pages)
        if desk.mode == WATCH and desk.address:
            token = {LINK_PARAMETER: desk.address[LINK_PARAMETER]}
            st.page_link(pages["game"], label="Hide this function in the game", query_params=token)
    st.code(python_for(experiment, race))


def _add_slide(slide: dict[str, Any], pages: Pages) -> None:
    with Attempt() as adding:
        lesson = shelf_of_visitor().add_slide(slide)
        st.page_link(pages["lessons"], label=f"Your lesson now has {counted(len(lesson['slides']), 'slide')}: open it")
    if adding.error:
        show_error(adding.error)


def show_link(parameters: Mapping[str, str], remark: str = "") -> None:
    page = urlsplit(st.context.url or "")
    link = page._replace(query=urlencode(parameters), fragment="").geturl()
    words, code = st.columns([3, 2])
    words.code(link, language=None, wrap_lines=True, height=120 if len(link) > 400 else "content")
    if page.hostname in ("localhost", "127.0.0.1", "::1"):
        remark += (
            " This address works on this computer only. For a class, start `minorant --address 0.0.0.0`, "
            "and open the app by this computer's name or number on the network."
        )
    words.markdown(f"The link holds everything; the server stores nothing. {remark}")
    if len(link) > LONGEST_QR:
        code.markdown("The link is too long for a QR code.")
    else:
        picture = segno.make(link, error="l").png_data_uri(scale=8)
        code.html(f'<img class="qr" src="{picture}" alt="QR code of the link">')


def download(label: str, name: str, content: Callable[[], str]) -> None:
    st.download_button(label, content, name, on_click="ignore", icon=":material/download:")


def as_json(value: Any, margin: str = "") -> str:
    """A line for each key, but not for each number."""
    inner = margin + "  "
    if isinstance(value, dict) and len(value) > 1:
        lines = [f"{inner}{json.dumps(key, ensure_ascii=False)}: {as_json(each, inner)}" for key, each in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{margin}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + as_json(each, inner) for each in value) + f"\n{margin}]"
    return json.dumps(value, ensure_ascii=False)


def python_for(experiment: Experiment, race: jobs.RaceView | None) -> str:
    def written(value: object) -> str:
        return pprint.pformat(value, width=100, compact=True, sort_dicts=False)

    is_short = len(json.dumps(experiment)) <= LONGEST_LISTING
    given = written(experiment) if is_short else 'minorant.load("experiment.json")'
    head = f"import minorant\n\nexperiment = {given}\n"
    if race is None:
        return f'{head}run = minorant.run(experiment)\nprint(run.to_dict()["message"])\n'
    methods = f"methods = {written(race.entries)}\n"
    return f'{head}{methods}race = minorant.compare(experiment, methods)\nprint(race.to_dict()["table"])\n'
