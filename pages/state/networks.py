"""Changes to the object that states a network. Each gives a new one, whose task still names only nodes that it has."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from pages.server import network_jobs
from pages.server.workers import compute_whole
from solvers.common.errors import InputError
from solvers.problems.networks.network import FLOW
from solvers.problems.networks.reading import (
    EDGE_NUMBERS,
    EVERY_NODE,
    nodes_of,
    read_network,
    task_of,
)

Stated = dict[str, Any]
GRAPH_KEYS = ("edges", "positions", "directed")
IN_THE_PLANE = "connect in the plane"
USUAL_CONSTANT = 1.0
SEPARATOR = r"[\s,;:=→]|->"
PRIVATE_CHARACTERS = 0xE000  # the first of them


def task_name(network: Stated) -> str:
    return IN_THE_PLANE if network.get("plane") else task_of(network)


def graph_of(network: Stated) -> Stated:
    return {key: network[key] for key in GRAPH_KEYS if key in network}


def task_in(network: Stated) -> Stated:
    return {key: value for key, value in network.items() if key not in GRAPH_KEYS}


def positions_of(network: Stated) -> dict[str, list[float]]:
    """Of every node: as given, or as the picture lays them out."""
    given = network.get("positions", {})
    if given.keys() >= set(nodes_of(network)):
        return dict(given)
    ends = [{end: edge[end] for end in ("from", "to")} for edge in network["edges"] if edge["from"] != edge["to"]]
    loners = {name: [0.0, float(k)] for k, name in enumerate(set(nodes_of(network)) - set(nodes_of({"edges": ends})))}
    return compute_whole(network_jobs.positions, {"edges": ends, "positions": loners | given})


def usual_task(task: str, graph: Stated, joins_all: bool = False) -> Stated:
    """Between the first node and the last."""
    nodes = nodes_of(graph)
    ends = [nodes[0], nodes[-1]] if len(nodes) > 1 else []
    costs = sorted(cost for edge in graph.get("edges", ()) if isinstance(cost := edge.get("cost"), int | float))
    capacities = [each for edge in graph.get("edges", ()) if isinstance(each := edge.get("capacity"), int | float)]
    amount = float(min(filter(None, capacities), default=1))
    tasks: dict[str, Stated] = {
        "route": {"route": [[*ends, amount]] if ends else []},
        "ship": {"ship": dict(zip(ends, (amount, -amount), strict=False))},
        "connect": {"connect": EVERY_NODE if joins_all else ends},
        IN_THE_PLANE: {"connect": EVERY_NODE, "plane": True},
        "max_flow": {"max_flow": ends},
        "cover": {"cover": float(costs[len(costs) // 2]) if costs else 1.0},
    }
    return tasks[task]


def with_task(network: Stated, task: str, memory: dict[str, Any], joins_all: bool = False) -> Stated:
    """A task comes back as it was left."""
    known = memory.setdefault("tasks", {})
    known[task_name(network)], graph = task_in(network), graph_of(network)
    if task == IN_THE_PLANE:
        graph["positions"] = positions_of(network)
    stated = known[task] if task in known and not joins_all else usual_task(task, graph, joins_all)
    return with_graph(graph | stated, graph)


def with_graph(network: Stated, graph: Stated, renamed: Mapping[str, str] | None = None) -> Stated:
    """A task that has lost its nodes is stated afresh."""
    new = {name: name for name in nodes_of(graph)} | dict(renamed or {})
    task = {key: _among(key, value, new) for key, value in task_in(network).items()}
    stated = task[key := task_of(task)]
    is_lost = isinstance(stated, list | dict) and len(stated) < (1 if key == "route" else 2)
    return graph | task | (usual_task(task_name(task), graph) if is_lost else {})


def _among(key: str, value: Any, new: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {new[name]: entry for name, entry in value.items() if name in new}
    if key == "route":
        return [[new[row[0]], new[row[1]], *row[2:]] for row in value if len(row) > 1 and new.keys() >= {*row[:2]}]
    return [new[name] for name in value if name in new] if isinstance(value, list) else value


def as_drawn(network: Stated, sent: Any) -> Stated:
    """With what the editor has sent. That comes from the browser, so it may be anything."""
    try:
        edges = [
            {key: entry(cell) if key in EDGE_NUMBERS else cell for key, cell in each.items()} for each in sent["edges"]
        ]
        drawn = {"edges": edges, "positions": sent["positions"], "directed": network.get("directed")}
        renamed = {str(old): str(name).strip() for old, name in sent["renamed"].items()}
    except (TypeError, KeyError, AttributeError):
        raise InputError("The drawing could not be read. Try again.") from None
    graph = graph_of(read_network(drawn | {"cover": 0}, "network"))
    return with_graph(network, graph, {old: name for old, name in renamed.items() if name in nodes_of(graph)})


def entry(cell: Any) -> Any:
    """A number if it is plainly one, None if it is empty, and otherwise the text, for the checks to judge."""
    if not isinstance(cell, str):
        return cell
    with suppress(ValueError):
        if abs(number := float(cell.replace("−", "-"))) < float("inf"):
            return number
    return None if cell.strip().lower() in ("", "inf", "∞") else cell.strip()


def constants_for(network: Stated, known: Mapping[str, Any]) -> dict[str, Any]:
    """Each lone letter in a cost or a capacity gets a slider, and a constant that is no longer used loses its own."""
    texts = [
        cell for edge in network.get("edges", ()) for key in EDGE_NUMBERS if isinstance(cell := edge.get(key), str)
    ]
    letters = {letter for text in texts for letter in re.findall(r"(?<![A-Za-z])[a-df-z](?!\w)", text)} - {FLOW}
    kept = {name: value for name, value in known.items() if any(name in text for text in texts)}
    return dict.fromkeys(sorted(letters), USUAL_CONSTANT) | kept


def shielded(text: str, nodes: Sequence[str]) -> tuple[str, dict[int, str]]:
    """With one private character for each name such as "St. Paul, MN", and the table that translates them back."""
    odd = [name for name in nodes if not set(re.split(rf"(?:{SEPARATOR})+", name)) <= set(nodes)]
    names = dict(enumerate(sorted(odd, key=len, reverse=True), start=PRIVATE_CHARACTERS))
    for code, name in names.items():
        text = re.sub(rf'(^|{SEPARATOR})("?){re.escape(name)}\2(?=$|{SEPARATOR})', rf"\g<1>{chr(code)}", text)
    return text, names


def rows_in(text: str, nodes: Sequence[str] = ()) -> list[list[str]]:
    """Of "A C 5; B C 2", or of "New York, Boston, 5"."""
    text, names = shielded(text, nodes)
    rows = (re.sub(r"\s*(->|→|:|=)\s*", "," if "," in row else " ", row) for row in text.split(";") if row.strip())
    cells = (row.split("," if "," in row else None) for row in rows)
    return [[cell.strip().translate(names) for cell in row if cell.strip()] for row in cells]


def rows_text(rows: list[list[Any]]) -> str:
    cells = [[repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell) for cell in row] for row in rows]
    return "; ".join((", " if any(" " in cell for cell in row) else " ").join(row) for row in cells)
