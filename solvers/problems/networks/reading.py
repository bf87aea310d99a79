"""The key `network` of an experiment: its shapes and ranges. What a task needs is checked as the problem is built."""

import unicodedata
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

from solvers.common.errors import InputError, quoted, unknown_name
from solvers.common.readers import read_flag, read_list, read_number, read_point, read_table

MOST_NODES, MOST_EDGES, MOST_DEMANDS = 300, 1500, 300
LONGEST_NAME = 60
LARGEST, SMALLEST = 1e15, 1e-15  # of a cost, a capacity or an amount
TASKS = ("route", "ship", "connect", "max_flow", "cover")
COMPANIONS = {"site_costs": "cover", "share": "route", "plane": "connect"}
COMPANIONS |= dict.fromkeys(("radii", "penalties", "budget", "centres"), "cover")
EDGE_NUMBERS = ("cost", "capacity", "fixed")
EVERY_NODE = "all"


def read_network(value: Any, what: str) -> dict[str, Any]:
    given = {key: entry for key, entry in read_table(value, what).items() if entry is not None}
    if strangers := [key for key in given if key not in READERS]:
        raise unknown_name(f"key of {what}", strangers[0], READERS)
    network = {key: READERS[key](entry, key) for key, entry in given.items()}
    if len(tasks := [key for key in TASKS if key in network]) != 1:
        found = f"this has {' and '.join(tasks)}" if tasks else "this has none"
        raise InputError(f"A network needs exactly one task, of {', '.join(TASKS)}; {found}.")
    for key, task in COMPANIONS.items():
        if key in network and task != tasks[0]:
            raise InputError(f"{key} goes with {task}, not with {tasks[0]}.")
    if (count := len(nodes_of(network))) > MOST_NODES:
        raise InputError(f"The network has {count:,} nodes; the limit is {MOST_NODES}.")
    return network


def task_of(network: Mapping[str, Any]) -> str:
    return next(key for key in TASKS if key in network)


def nodes_of(network: Mapping[str, Any]) -> list[str]:
    """The ends of the edges in the order in which they come, then any node that has only a position."""
    ends = (edge[end] for edge in network.get("edges", ()) for end in ("from", "to"))
    return list(dict.fromkeys([*ends, *network.get("positions", ())]))


def read_name(value: Any, what: str) -> str:
    """Nodes are often numbered."""
    if isinstance(value, Real) and not isinstance(value, bool):
        return f"{read_number(value, what):.15g}"
    if not isinstance(value, str) or not 0 < len(value.strip()) <= LONGEST_NAME:
        raise InputError(f"{what} must name a node, in at most {LONGEST_NAME} characters; found {quoted(value)}.")
    return " ".join(unicodedata.normalize("NFC", value).split())


def read_amount(value: Any, what: str) -> float:
    amount = read_number(value, what)
    if amount and not SMALLEST <= abs(amount) <= LARGEST:
        raise InputError(f"{what} is {amount:g}. It must be 0, or from {SMALLEST:g} to {LARGEST:g} in size.")
    return amount


def by_node(read: Callable[[Any, str], Any]) -> Callable[[Any, str], dict[str, Any]]:
    def read_each(value: Any, what: str) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise InputError(f"{what} must be an object with an entry for each node, not {quoted(value)}.")
        if len(value) > MOST_NODES:
            raise InputError(f"{what} has {len(value):,} nodes; the limit is {MOST_NODES}.")
        named = {read_name(name, f"Each key of {what}"): entry for name, entry in value.items()}
        return {name: read(entry, f"{quoted(name)} in {what}") for name, entry in named.items()}

    return read_each


def _edges(value: Any, what: str) -> list[dict[str, Any]]:
    listed = read_list(value, what, '[{"from": "A", "to": "B", "cost": 1}]', MOST_EDGES)
    return [_edge(entry, f"edge {place}") for place, entry in enumerate(listed, start=1)]


def _edge(value: Any, what: str) -> dict[str, Any]:
    given, keys = read_table(value, what.capitalize()), ("from", "to", *EDGE_NUMBERS)
    if strangers := [key for key in given if key not in keys]:
        raise unknown_name(f"key of {what}", strangers[0], keys)
    edge: dict[str, Any] = {end: read_name(given.get(end), f"'{end}' in {what}") for end in ("from", "to")}
    for key in EDGE_NUMBERS:
        if (entry := given.get(key)) is not None:
            edge[key] = entry if isinstance(entry, str) else read_amount(entry, f"The {key} of {what}")
    return edge


def _position(value: Any, what: str) -> list[float]:
    if len(point := read_point(value, what)) != 2 or max(map(abs, point)) > LARGEST:
        raise InputError(f"{what} must be two numbers of size at most {LARGEST:g}, such as [0, 1].")
    return point


def _demands(value: Any, what: str) -> list[list[Any]]:
    demands = []
    for place, entry in enumerate(read_list(value, what, '[["A", "B", 3]]', MOST_DEMANDS), start=1):
        if not isinstance(entry, list | tuple) or len(entry) != 3:
            raise InputError(f"Demand {place} must have three parts: from, to and amount. Found {quoted(entry)}.")
        ends = [read_name(end, f"Each end of demand {place}") for end in entry[:2]]
        demands.append([*ends, read_amount(entry[2], f"The amount of demand {place}")])
    return demands


def _names(value: Any, what: str) -> list[str]:
    return [read_name(name, f"Each entry of {what}") for name in read_list(value, what, '["A", "B"]', MOST_NODES)]


READERS: dict[str, Callable[[Any, str], Any]] = {
    "edges": _edges,
    "directed": read_flag,
    "positions": by_node(_position),
    "route": _demands,
    "share": read_amount,
    "ship": by_node(read_amount),
    "connect": lambda value, what: value if isinstance(value, str) and value == EVERY_NODE else _names(value, what),
    "plane": read_flag,
    "max_flow": _names,
    "cover": read_amount,
    "site_costs": by_node(read_amount),
    "radii": by_node(read_amount),
    "penalties": by_node(read_amount),
    "budget": read_amount,
    "centres": read_amount,
}
