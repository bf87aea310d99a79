"""The task on a network, and its fields. The network itself is edited in `network_editor`."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from pages.fields.binding import bound, bound_text, typed_in
from pages.fields.network_editor import show_editor_switch, use_network
from pages.fields.widgets import formula_field, inline_choice, number_field
from pages.server import jobs
from pages.server.workers import compute_whole
from pages.state.choosing import choose_method
from pages.state.covering import with_goal
from pages.state.draft import Draft
from pages.state.networks import IN_THE_PLANE, entry, rows_in, rows_text, shielded, task_name, with_task
from solvers.common.errors import InputError
from solvers.problems.networks.reading import EVERY_NODE, nodes_of

TASKS = {  # each with its title, and the method that it opens with if no better is known
    "route": ("Route", "column-generation"),
    "ship": ("Ship", "branch-and-bound"),
    "connect": ("Connect", "branch-and-cut"),
    IN_THE_PLANE: ("Connect in the plane", "steiner-plane"),
    "max_flow": ("Greatest flow", "augmenting-paths"),
    "cover": ("Cover within", "branch-and-bound"),
}
COVER_GOALS = {"cost": "The least cost", "budget": "The most clients, on a budget", "centres": "The least radius"}
BY_NODE = {
    "site_costs": ("Costs of sites", "1 each; or A 2; B 0.5"),
    "radii": ("Clients with a radius of their own", "such as A 2; B 6"),
    "penalties": ("Penalties for leaving clients out", "such as A 3"),
}


def show_network_statement(draft: Draft) -> None:
    network = draft.experiment["network"]
    task = task_name(network)
    choice = bound("task", task, partial(_choose_task, draft))
    titles = {name: title for name, (title, _) in TASKS.items()}
    width = 240 if task == IN_THE_PLANE else 170
    inline_choice("Task", titles, width, choice)
    if task == "route":
        _text(draft, "route", "Demands", "from, to, amount: A C 5; B C 2", _demands, rows_text)
    elif task == "ship":
        _text(draft, "ship", "Supplies", "a demand is negative: A 6; C -6", _by_node, _by_node_text)
    elif task == "cover":
        number_field(
            "Radius",
            "radius",
            network["cover"],
            lambda radius: _put(draft, "cover", "" if radius is None else radius),
            label_visibility="collapsed",
        )
    else:
        key, label = ("max_flow", "Source and sink") if task == "max_flow" else ("connect", "Nodes to join")
        hint = "source, sink" if task == "max_flow" else f"such as A, B, C; or {EVERY_NODE}"
        _text(draft, key, label, hint, partial(_nodes, key == "connect"), _nodes_text)
    show_editor_switch()


def show_network_settings(draft: Draft) -> None:
    network = draft.experiment["network"]
    if "route" in network:
        label, tip = "Largest share on one edge", "Of each demand. With 0.5, a broken edge loses at most half of it."
        number_field(label, "share", network.get("share"), partial(_put, draft, "share"), placeholder="1", help=tip)
    if "cover" in network:
        _cover_settings(draft)


def _cover_settings(draft: Draft) -> None:
    network = draft.experiment["network"]
    goal = next((key for key in ("centres", "budget") if key in network), "cost")
    choice = bound("cover-goal", goal, partial(_choose_goal, draft))
    st.selectbox("Seek", COVER_GOALS, format_func=COVER_GOALS.__getitem__, filter_mode=None, **choice)
    if goal != "cost":
        label = "Budget" if goal == "budget" else "Number of sites"
        number_field(label, goal, network[goal], lambda amount: _put(draft, goal, "" if amount is None else amount))
    for key, (label, hint) in BY_NODE.items() if goal != "centres" else ():
        label, hint = (
            ("Weights of clients", "1 each; or A 5") if (key, goal) == ("penalties", "budget") else (label, hint)
        )
        _text(draft, key, label, hint, _by_node, _by_node_text, is_labelled=True)


def _choose_goal(draft: Draft, goal: str) -> None:
    use_network(draft, with_goal(draft.experiment["network"], goal, draft.memory))
    _find_method(draft)


def _choose_task(draft: Draft, task: str) -> None:
    use_network(draft, with_task(draft.experiment["network"], task, draft.memory))
    draft.put("options", None)
    draft.experiment["method"] = TASKS[task][1]
    _find_method(draft)


def _find_method(draft: Draft) -> None:
    """If the method cannot take the task as it now is, one that can takes over."""
    with suppress(InputError):
        experiment = draft.checked()
        if draft.experiment.get("method") not in compute_whole(jobs.methods_that_fit, experiment):
            experiment.pop("method", None)
            choose_method(draft, compute_whole(jobs.best_method, experiment))
            draft.news = f"{draft.method.title} takes over, since it suits this task." if draft.method else ""


def _put(draft: Draft, key: str, value: Any) -> None:
    network = draft.experiment["network"] | {key: value}
    use_network(draft, {key: entry for key, entry in network.items() if entry is not None})


def _text(
    draft: Draft,
    key: str,
    label: str,
    placeholder: str,
    read: Callable[[str, list[str]], Any],
    write: Callable[[Any], str],
    is_labelled: bool = False,
) -> None:
    def change(text: str) -> None:
        _put(draft, key, read(text, nodes_of(draft.experiment["network"])))
        if key == "connect":
            _find_method(draft)

    stated, typed = draft.experiment["network"].get(key, {}), typed_in(key)
    if typed is None or read(typed, nodes_of(draft.experiment["network"])) != stated:
        typed = write(stated)
    formula_field(label, placeholder, bound_text(key, typed, change), "visible" if is_labelled else "collapsed")


def _demands(text: str, nodes: list[str]) -> list[list[Any]]:
    return [[*row[:2], *map(entry, row[2:])] for row in rows_in(text, nodes)]


def _by_node(text: str, nodes: list[str]) -> dict[str, Any]:
    text, names = shielded(text, nodes)
    rows = rows_in(re.sub(r"(?<=\d),\s+(?=\S+\s*[:= ]\s*[-−+]?\d)", ";", text))  # as in "A: 6, C: -6"
    return {row[0].translate(names): entry(" ".join(row[1:]).translate(names)) or 0.0 for row in rows if row}


def _by_node_text(stated: dict[str, Any]) -> str:
    return rows_text([list(pair) for pair in stated.items()])


def _nodes(may_be_all: bool, text: str, nodes: list[str]) -> list[str] | str:
    if may_be_all and text.strip().lower() == EVERY_NODE:
        return EVERY_NODE
    text, names = shielded(text, nodes)
    parts = (part.strip() for part in re.split("[,;→]|->", text))
    return [name.translate(names) for part in parts for name in ([part] if part in nodes else part.split())]


def _nodes_text(stated: list[str] | str) -> str:
    return stated if isinstance(stated, str) else ", ".join(stated)
