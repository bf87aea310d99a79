"""The editor of a network, beside the player: a drawing, an edge list, a file, or a ready network."""

import json
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, bound_text, listen, pressed
from pages.fields.components import mount
from pages.fields.data import Panel, show_trouble
from pages.fields.messages import Attempt, show_notice
from pages.fields.widgets import file_field
from pages.server import network_jobs
from pages.server.workers import compute_whole
from pages.state.draft import Draft
from pages.state.networks import Stated, as_drawn, constants_for, graph_of, positions_of, task_in, with_graph
from pages.state.stating import leave_example
from pages.state.work import current_work
from solvers.problems.networks.edge_list import MOST_BYTES, written
from solvers.problems.networks.reading import nodes_of
from solvers.problems.networks.ready import READY
from solvers.problems.tables.numerals import Mark

WIDTH = 360


@dataclass
class Editor(Panel):
    is_open: bool = False
    listed: str = ""  # the edges as they were when `pasted` was last filled from them
    notes: tuple[str, ...] = ()  # on the last list that was read


def _editor() -> Editor:
    return st.session_state.setdefault("network-editor", Editor())


def use_network(draft: Draft, network: Stated) -> None:
    draft.memory["constants"] = draft.memory.get("constants", {}) | draft.constants
    draft.experiment["network"] = network
    draft.put("constants", constants_for(network, draft.memory["constants"]))
    leave_example(draft)


def show_editor_switch() -> None:
    editor = _editor()
    st.toggle("Edit network", **bound("edits-network", editor.is_open, partial(setattr, editor, "is_open")))


def show_editor(draft: Draft) -> None:
    if not (editor := _editor()).is_open:
        return
    network = draft.experiment["network"]
    with st.container(width=WIDTH, gap="xsmall", key="network-editor-panel"):
        drawing, listing, file = st.tabs(["Draw", "Edge list", "File"])
        with drawing, Attempt():  # a network that cannot be laid out has its error above
            _drawing(draft, editor)
        with listing:
            _listing(draft, editor)
        with file:
            label = "An edge list: CSV, TSV, text or xlsx"
            file_field(label, "edges", partial(_read, draft, editor), max_upload_size=MOST_BYTES // 10**6)
        with st.container(gap="xxsmall"):
            show_trouble(editor)
            for note in editor.notes:
                show_notice(note)
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            choice = bound(f"ready-{st.session_state.get('readied', 0)}", None, partial(_take_ready, draft, editor))
            st.selectbox(
                "Ready network", READY, None, placeholder="Ready network", label_visibility="collapsed", **choice
            )
            if not network.get("plane"):
                st.toggle("One-way", **bound("directed", network.get("directed", False), partial(_set_directed, draft)))


def _drawing(draft: Draft, editor: Editor) -> None:
    def take(sent: Any) -> None:
        editor.notes, editor.trouble = (), None
        use_network(draft, as_drawn(draft.experiment["network"], sent))

    listen("network", take)
    network = draft.experiment["network"]
    edges = network.get("edges", [])
    drawn = {
        "edges": edges,
        "positions": positions_of(network),
        "directed": network.get("directed", False),
        "plane": network.get("plane", False),
        "hasFixed": "ship" in network or any("fixed" in edge for edge in edges),
    }
    mount(__file__, "sketch", {"network": json.dumps(drawn), "time": current_work().clock})


def _listing(draft: Draft, editor: Editor) -> None:
    """It shows the present edges, except while it holds text that has not been used."""
    if (listed := written(draft.experiment["network"].get("edges", []))) != editor.listed:
        editor.pasted, editor.listed = listed if editor.pasted == editor.listed else editor.pasted, listed

    def use() -> None:
        _read(draft, editor, editor.pasted)
        if not editor.trouble:
            editor.pasted = editor.listed

    text = bound_text("edge-list", editor.pasted, partial(setattr, editor, "pasted"))
    st.text_area("Edges, one a line", height=270, label_visibility="collapsed", **text)
    st.button("Use these edges", **pressed("use-edges", use))


def _read(draft: Draft, editor: Editor, content: bytes | str) -> None:
    def load(decimal: Mark | None) -> None:
        edges, notes, directed = compute_whole(network_jobs.edge_list, content, decimal)
        before = draft.experiment["network"]
        graph: Stated = graph_of(before) | {"edges": edges} | ({} if directed is None else {"directed": directed})
        placed, nodes = graph.pop("positions", {}), nodes_of({"edges": edges})
        if 2 * len(placed.keys() & nodes) > max(len(nodes), len(placed)):  # it is much the same network
            graph["positions"] = {name: placed[name] for name in nodes if name in placed}
        _replace(draft, graph)
        if task_in(draft.experiment["network"]) != task_in(before):
            notes.append("The task named nodes that this list lacks, so it has changed. Undo brings both back.")
        editor.notes = tuple(notes)

    editor.notes = ()
    editor.load(load)


def _take_ready(draft: Draft, editor: Editor, title: str | None) -> None:
    if title:
        st.session_state["readied"] = st.session_state.get("readied", 0) + 1  # a new field is empty again
        editor.notes, editor.trouble = (), None
        _replace(draft, READY[title]())


def _replace(draft: Draft, graph: Stated) -> None:
    network = draft.experiment["network"]
    use_network(
        draft, with_graph(network, graph | ({"positions": positions_of(graph)} if network.get("plane") else {}))
    )


def _set_directed(draft: Draft, is_directed: bool) -> None:
    network = {key: value for key, value in draft.experiment["network"].items() if key != "directed"}
    use_network(draft, network | ({"directed": True} if is_directed else {}))
