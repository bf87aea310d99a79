"""Handing a run out: its link and QR code, its files, and the Python that repeats it."""

import json
import pprint
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import urlencode, urlsplit

import segno
import streamlit as st

from pages.fields.messages import Attempt, show_error
from pages.fields.widgets import Pages
from pages.parts.embedding import OFFLINE_PAGE, show_embeds
from pages.parts.keeper import keep_from_dialog
from pages.server import jobs
from pages.server.workers import compute
from pages.state.desk import SWEEP, WATCH, Desk
from pages.state.shelf import Shelf, Slide
from pages.state.work import current_work, sheet_of
from solvers.common.wording import counted
from solvers.problems.experiment import STRUCTURED, Experiment
from solvers.problems.storage import TooLargeForLink

LONGEST_QR = 1200  # characters: a denser code cannot be read from the back of a room
LONGEST_LISTING = 3000


@st.dialog("Share", width="large")
def show_sharing(desk: Desk, step: int, pages: Pages) -> None:
    experiment, race, comparison = desk.draft.checked(), desk.race(), desk.comparison()
    address = link = None
    try:
        address = desk.parameters()
        link = show_link(address | {"step": str(step)}, f"It opens at step {step}." * bool(step))
    except TooLargeForLink:
        st.markdown("The data is too large for a link. Save the experiment instead: the file holds the data.")
    with st.container(horizontal=True):
        if comparison:
            whole = {"experiment": experiment, **comparison}
            download(f"{desk.mode} (JSON)", f"{desk.mode.lower()}.json", lambda: as_json(whole))
        label = "Only the problem and the first method (JSON)" if race else "Experiment (JSON)"
        download(label, "experiment.json", lambda: as_json(experiment))
        if desk.mode != SWEEP:
            table = "Results (CSV)" if race else "Steps (CSV)"
            download(table, "minorant.csv", lambda: compute(jobs.exported_table, experiment, race))
            download("Offline page (HTML)", OFFLINE_PAGE, lambda: compute(jobs.exported_page, experiment, race))
    with st.expander("Embed in a course page"):
        show_embeds(link, step, has_offline_page=desk.mode != SWEEP)
    if desk.mode == SWEEP:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        _show_adding({"experiment": experiment, "step": step, **comparison}, pages)
        if desk.mode == WATCH and address and desk.draft.kind not in STRUCTURED:
            st.page_link(pages["game"], label="Hide this function in the game", query_params=address)
    st.code(python_for(experiment, race))


def _show_adding(slide: Slide, pages: Pages) -> None:
    shelf = sheet_of("lessons", Shelf)
    is_pressed = st.button("Add to a lesson", icon=":material/add:", help="As a slide that stops at this step")
    titles = {key: shelf.titles[key] for key in shelf.changed} | {"": "A new lesson"}
    chosen = ""
    if len(titles) > 1:  # the key changes with the choices, and with the lesson in hand
        usual = [*titles].index(shelf.in_hand or "") if shelf.in_hand in titles else len(titles) - 1
        key = f"add-to-{usual}-{list(titles.values())}"
        chosen = st.selectbox("Lesson", titles, usual, titles.__getitem__, key, label_visibility="collapsed", width=220)
    if not is_pressed:
        return
    with Attempt() as adding, current_work().changing():
        shelf.add_slide(slide, chosen or None)
    if adding.error:
        show_error(adding.error)
    else:
        count = counted(len(shelf.own[shelf.chosen]["slides"]), "slide")
        st.page_link(pages["lessons"], label=f"Your lesson now has {count}: open it")
        keep_from_dialog()


def show_link(parameters: Mapping[str, str], remark: str = "") -> str:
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
    return link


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
