"""Rows of text, as names and numbers. A row ends at a semicolon or a new line."""

import re

import numpy as np

from solvers.common.arrays import Matrix
from solvers.common.errors import InputError, quoted
from solvers.common.readers import read_positive
from solvers.problems.networks.network import Network
from solvers.problems.networks.reading import read_amount, read_name

MISTAKEN = re.compile(r"\w+[-–]\w+[ ,]+([\d.]+|\w+[-–]\w+.*)")  # "A-B 2" and "A-B, B-C" are no pair of names


def lines_of(text: str) -> list[str]:
    return [line.strip() for line in re.split(r"[;\r\n]", text) if line.strip()]


def words_of(line: str) -> list[str]:
    return re.findall(r"[^\s,;]+", line)


def cells_of(line: str) -> list[str]:
    """Parted by tabs or commas if it has any, so that a name may hold spaces."""
    return [cell.strip() for cell in line.split(next((mark for mark in "\t," if mark in line), None)) if cell.strip()]


def number_in(cell: str, what: str) -> float:
    try:
        number = float(cell.replace("−", "-"))
    except ValueError:
        raise InputError(f"{what} must be a number, not {quoted(cell)}.") from None
    return read_amount(number, what)


def positive_in(cell: str, what: str) -> float:
    return read_positive(number_in(cell, what), what)


def check_count(count: int, least: int, most: int, plural: str) -> None:
    if not least <= count <= most:
        raise InputError(f"Give from {least} to {most} {plural}; this has {count:,}.")


def graph_in(text: str, most_nodes: int, noun: str = "edge") -> Network:
    """Each row is two ends, and perhaps a weight, which becomes the edge's cost. One name alone is a node."""
    edges, alone = [], {}
    for line in lines_of(text):
        cells = cells_of(line)
        cells = re.split("[-–]", cells[0]) if len(cells) == 1 else cells
        if len(cells) == 1:
            alone[read_name(cells[0], "Each node")] = [np.nan, np.nan]  # it has no position
            continue
        if len(cells) not in (2, 3) or MISTAKEN.fullmatch(line):
            raise InputError(f"Each {noun} is two names and perhaps a number, as in A B 2; found {quoted(line)}.")
        ends = [read_name(end, f"Each end of {quoted(line)}") for end in cells[:2]]
        weight = positive_in(cells[2], f"The third part of {quoted(line)}") if cells[2:] else 1.0
        edges.append({"from": ends[0], "to": ends[1], "cost": weight})
    if not edges:
        raise InputError(f"There is no {noun} yet. Give two names on each line, or use semicolons: A B; B C.")
    network = Network.build({"edges": edges, "positions": alone}, {})
    check_count(network.node_count, 2, most_nodes, "nodes")
    return network


def weights_of(network: Network) -> Matrix:
    """The adjacency matrix. Edges that run side by side add up."""
    weights = np.zeros((network.node_count, network.node_count))
    np.add.at(weights, (network.tails, network.heads), network.costs)
    return weights + weights.T


def places_in(text: str, noun: str) -> tuple[tuple[str, ...], Matrix]:
    """Each row is a name, which may be left out, and two coordinates."""
    places: dict[str, list[float]] = {}
    for count, line in enumerate(lines_of(text), start=1):
        if len(cells := cells_of(line)) not in (2, 3):
            raise InputError(f"Each {noun} is a name and two coordinates, as in A 0 2.5; found {quoted(line)}.")
        if (name := read_name(cells[0], f"Each {noun}") if cells[2:] else str(count)) in places:
            raise InputError(f"The {noun} {quoted(name)} is listed twice.")
        places[name] = [number_in(cell, f"Each coordinate in {quoted(line)}") for cell in cells[-2:]]
    return tuple(places), np.array(list(places.values()))
