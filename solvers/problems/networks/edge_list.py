"""An edge list as people save it: a row for each edge, with its two ends and then its numbers."""

import re
import unicodedata
from collections import Counter
from typing import Any, NamedTuple

from solvers.common.errors import InputError, quoted
from solvers.problems.networks.notations import NO_LIMIT, split_edges, spread
from solvers.problems.networks.reading import EDGE_NUMBERS, MOST_EDGES, read_name
from solvers.problems.tables.delimited import Split, decoded
from solvers.problems.tables.numerals import Cell, Mark, Numerals, is_gap, is_number
from solvers.problems.tables.rows import Row, is_word, named_lines, places_in_use
from solvers.problems.tables.units import are_units
from solvers.problems.tables.workbook import split_workbook

MOST_BYTES = 2_000_000
_NOUN = r"( (?!time|date)\w+( id)?)?"  # from node, from node id
HEADINGS = {
    "fixed": r".*\b(fixed|setup|set up)\b.*",
    "from": rf"(from|source|src|origin|tail|start|init|u|i|von|de){_NOUN}|(node|vertex|end|city) ?[1a]",
    "to": rf"(to|target|dst|dest|destination|head|sink|end|term|v|j|nach|a){_NOUN}|(node|vertex|city) ?[2b]",
    "capacity": r"(?!.*\b(min\w*|lower)\b).*\b(cap|capacity|limit|upper|bandwidth|max flow|kapazität|capacité)\b.*",
    "cost": r".*\b(costs?|weight|length|distance|dist|price|time|km|miles|kosten|coût)\b.*|w|c",
}
_WHOLE = re.compile(r"\d{1,12}\.0+|\d\.\d+e\+0\d")
_IN_THE_FLOW = re.compile(r"(?<![a-zA-Z])x(?![a-zA-Z])")


class EdgeList(NamedTuple):
    edges: list[dict[str, Any]]
    notes: list[str]  # what was left out or guessed
    directed: bool | None = None  # if the list says so


def read_edge_list(content: bytes | str, decimal: Mark | None = None) -> EdgeList:
    """Pasted text, or a CSV, TSV, text or xlsx file."""
    if len(content) > MOST_BYTES:
        raise InputError(f"The list is too large. A network may have {MOST_EDGES:,} edges.")
    directed = None
    if isinstance(content, bytes) and content.startswith(b"PK\x03\x04"):
        rows, notes = split_workbook(content)
        split = Split(spread(rows), "", [], notes)
    else:
        split, directed = split_edges(decoded(content)[0] if isinstance(content, bytes) else content)
    notes = list(split.notes)
    places, body = _layout(_without_counts(split.rows, notes), notes)
    others = [{str(cell).lower() for k, cell in enumerate(row.cells) if k not in places.values()} for row in body]
    if kinds := set.intersection({"directed", "undirected"}, *others):  # Gephi's column Type
        directed = "directed" in kinds
    if len(body) > MOST_EDGES:
        raise InputError(f"The list has {len(body):,} edges; the limit is {MOST_EDGES:,}.")
    edges: list[dict[str, Any]] = [
        {end: read_name(row.at(places[end]), f"On line {row.line}, '{end}'") for end in ("from", "to")} for row in body
    ]
    if all(_WHOLE.fullmatch(name) for edge in edges for name in edge.values()):  # as NumPy and pandas write them
        edges = [{end: f"{float(name):.15g}" for end, name in edge.items()} for edge in edges]
    notes += _near_twins([edge[end] for edge in edges for end in ("from", "to")])
    _add_numbers(edges, body, places, split.separator, decimal, notes)
    if loops := [row.line for row, edge in zip(body, edges, strict=True) if edge["from"] == edge["to"]]:
        if len(loops) == len(edges):
            raise InputError("Every edge joins a node to itself. Give two different ends on each line.")
        notes.append(f"An edge from a node to itself is of no use, and was left out: {named_lines(loops)}.")
    return EdgeList([edge for edge in edges if edge["from"] != edge["to"]], notes, directed)


def _near_twins(names: list[str]) -> list[str]:
    first: dict[str, str] = {}
    for name in names:
        if (other := first.setdefault(unicodedata.normalize("NFKC", name).casefold().strip("."), name)) != name:
            return [f"{quoted(other)} and {quoted(name)} are taken as two nodes. If they are one, spell them alike."]
    return []


def _without_counts(rows: list[Row], notes: list[str]) -> list[Row]:
    """Many lists begin with the numbers of nodes and of edges."""
    if len(rows) < 2 or len(rows[0].filled) != 2 or any(len(row.filled) < 3 for row in rows[1:]):
        return rows
    if not is_number(rows[0].at(0)) or str(rows[0].at(1)) != str(len(rows) - 1):
        return rows
    notes.append(f"Line {rows[0].line} is taken as the numbers of nodes and edges.")
    return rows[1:]


def _layout(rows: list[Row], notes: list[str]) -> tuple[dict[str, int], list[Row]]:
    """The place of each column, and the rows that are edges."""
    if not (wide := [row for row in rows if len(row.filled) >= 2]):
        raise InputError("No edge was found. Give one on each line: its two ends, then any cost and capacity.")
    if header := _header(wide):
        places = _named(header)
        unused = [quoted(header.at(place)) for place in header.filled if place not in places.values()]
        notes += [f"These columns were not used: {', '.join(unused)}. Call one cost or capacity to use it."] * bool(
            unused
        )
        below = [row for row in rows if row.line > header.line and row.cells != header.cells]
    else:
        width = Counter(len(row.filled) for row in wide[::-1]).most_common(1)[0][0]
        first = next(row for row in wide if len(row.filled) <= width or not any(map(is_word, row.cells[2:])))
        below = [row for row in rows if row.line >= first.line]
        used = places_in_use(row for row in below if len(row.filled) <= width or not any(map(is_word, row.cells[2:])))
        places = dict(zip(("from", "to", *EDGE_NUMBERS), used, strict=False))
        notes.append(f"No header names the ends, so the columns are taken as {', '.join(places)}.")

    def is_edge(row: Row) -> bool:
        numbers = [row.at(places[key]) for key in EDGE_NUMBERS if key in places]
        is_worded = any(map(is_word, numbers)) and not any(map(_is_entry, numbers))
        return row.at(places["from"]) != "" != row.at(places["to"]) and not is_worded

    body = [row for row in below if is_edge(row) and not (header and row is below[0] and _gives_units(row, header))]
    if not body:
        raise InputError("No edge was found. Give one on each line: its two ends, then any cost and capacity.")
    nodes = {row.at(places[end]) for row in body for end in ("from", "to")}
    for row in below:
        is_among = body[0].line < row.line < body[-1].line or any(
            (header or is_word(cell)) and cell in nodes for cell in (row.at(places["from"]), row.at(places["to"]))
        )
        if is_among and not is_edge(row) and len(row.filled) > 1:
            raise InputError(f"Line {row.line} is not an edge: it needs two ends, and then only numbers.")
        if is_edge(row) and row.filled[-1] > max(*places.values(), *(header.filled if header else ())):
            raise InputError(f"Line {row.line} has more cells than there are columns. Is a name or a number split?")
    kept = {row.line for row in [*body, *filter(None, [header])]}
    if left_out := [row.line for row in rows if row.line not in kept]:
        notes.append(f"What is not an edge was left out: {named_lines(left_out)}.")
    return places, body


def _header(rows: list[Row]) -> Row | None:
    """Its words must not be the names of nodes, as those of "u v" may be."""
    for row in rows[:20]:
        named, others = _named(row), (other for other in rows if other.cells != row.cells)
        if len(named) < 2 or any(map(is_number, row.cells)):
            continue
        if any(row.at(place) in other.cells for other in others for place in named.values()):
            continue
        if {"from", "to"} <= named.keys():
            return row
        if len(ends := {"from", "to"} - named.keys()) == 1 and len(row.filled) == len(named) and len(rows) > 1:
            raise InputError(f"The header on line {row.line} has no column for the end {quoted(ends.pop())}. Add it.")
    return None


def _named(header: Row) -> dict[str, int]:
    """A column that has the very name of a key comes first: "from" before "start time"."""
    names = {place: re.sub("(?<=[a-z])(?=[A-Z])", " ", str(header.at(place))).lower() for place in header.filled}
    names = {place: " ".join(re.sub(r"[(\[].*|[\W_]", " ", name).split()) for place, name in names.items()}
    places: dict[str, int] = {}
    for place, words in sorted(names.items(), key=lambda pair: pair[1] not in (*HEADINGS, "source", "target")):
        if key := next((key for key in HEADINGS if key not in places and re.fullmatch(HEADINGS[key], words)), None):
            places[key] = place
    return places


def _gives_units(row: Row, header: Row) -> bool:
    return not any(map(is_number, row.cells)) and len(row.filled) > 2 and are_units(row, header)


def _is_entry(cell: Cell) -> bool:
    """A number, no limit, a formula in the flow, or the letter of a slider."""
    text = str(cell)
    return is_number(cell) or bool(NO_LIMIT.fullmatch(text) or _IN_THE_FLOW.search(text) or re.fullmatch("[a-z]", text))


def _add_numbers(
    edges: list[dict[str, Any]],
    body: list[Row],
    places: dict[str, int],
    separator: str,
    decimal: Mark | None,
    notes: list[str],
) -> None:
    columns = []
    for key in (key for key in EDGE_NUMBERS if key in places):
        cells = [row.at(places[key]) for row in body]
        for edge, row, cell in zip(edges, body, cells, strict=True):
            if is_word(cell) and not _is_entry(cell):
                raise InputError(f"On line {row.line} the {key} is {quoted(cell)}, which is no number.")
            if is_word(cell) and not (key == "capacity" and NO_LIMIT.fullmatch(str(cell))):
                edge[key] = cell
        gaps = [row.line for row, cell in zip(body, cells, strict=True) if is_gap(cell)]
        if key == "cost" and 0 < len(gaps) < len(body):
            notes.append(f"There is no cost on {named_lines(gaps)}, so it is 1, or 0 beside a fixed charge.")
        column = Numerals.of(key, [cell if is_number(cell) else "" for cell in cells], [row.line for row in body])
        if any(map(is_number, cells)) and not column.are_numbers:
            raise InputError(f"The column of {key} mixes units. Give them all in one.")
        columns.append(column)
    marks = {mark for column in columns for mark in column.witnesses()}
    for column in columns:
        values, remarks = column.read(marks, separator, decimal)
        notes += remarks
        for edge, value in zip(edges, values, strict=True):
            edge.update({} if value is None else {column.name: value})


def written(edges: list[dict[str, Any]]) -> str:
    """As text that reads back the same."""
    keys = ["from", "to", *(key for key in EDGE_NUMBERS if key != "fixed" or any(key in edge for edge in edges))]

    def cell(entry: object) -> str:
        text = repr(entry).removesuffix(".0") if isinstance(entry, float) else str(entry)
        text += "0" * (isinstance(entry, float) and bool(re.search(r"\.\d{3}$", text)))  # or it might be thousands
        return '"' + text.replace('"', '""') + '"' if re.search('[,;"|#%]', text) else text

    return "\n".join([", ".join(keys), *(", ".join(cell(edge.get(key, "")) for key in keys) for edge in edges)])
