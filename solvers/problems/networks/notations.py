"""Edge lists that are not plain tables: DIMACS files, edges with named numbers, and arrows."""

import re
from typing import NamedTuple

from solvers.common.errors import InputError
from solvers.problems.tables.delimited import Split, split_text
from solvers.problems.tables.numerals import is_number
from solvers.problems.tables.rows import Row

DIMACS_COLUMNS = {"sp": "cost", "edge": "cost", "max": "capacity", "min": "lower capacity cost"}
LONGEST_LINE = 500
NO_LIMIT = re.compile(r"\+?(inf|infinity|∞|unlimited)", re.IGNORECASE)
_ARROW = re.compile(r"([^,;\t#%]+?)\s*(<-+>?|-+>|[↔←→—–]|--| - )\s*(\w.*)")
_HYPHEN = re.compile(r"([\w.]+) ?(-) ?(\w[\w.]*(?:[\s:,;].*)?)")
_NAMED_NUMBERS = re.compile(r"([^{\[]+)[{\[]([^{}\[\]]*)[}\]];?")
_NAMED_NUMBER = re.compile(r"""(\w+)['"]?\s*[:=]\s*(?:np\.\w+\()?['"]?([^,;'")\s]+)""")
_SPACE = "␣"  # stands for a space within a name, while the line is split at spaces


class Link(NamedTuple):
    tail: str
    head: str
    is_one_way: bool
    rest: str


def split_edges(text: str) -> tuple[Split, bool | None]:
    """The rows, and whether the notation says that the edges are directed."""
    if re.match(r'\W*\{\s*"[^"\n]*"\s*:', text):
        raise InputError('This is JSON, not a list of edges. If it was saved here, use "Open a saved experiment".')
    written = re.split(r"\r*\n|\r", text.removeprefix("\ufeff"))
    lines = {number: line.strip() for number, line in enumerate(written, start=1)}
    if kind := re.search(rf"^p ({'|'.join(DIMACS_COLUMNS)}) +\d+ +\d+", text, re.MULTILINE):
        return _dimacs(lines, kind[1])
    if found := _with_named_numbers(lines) or _with_arrows(lines):
        return found
    split = split_text(text)
    return split._replace(rows=spread(split.rows)), None


def spread(rows: list[Row]) -> list[Row]:
    """With no number in a list, the table reader cannot tell that spaces separate its cells."""
    if all(len(row.filled) == 1 for row in rows):
        return [Row(row.line, str(row.cells[row.filled[0]]).split()) for row in rows]
    return rows


def _dimacs(lines: dict[int, str], kind: str) -> tuple[Split, bool]:
    arcs = [Row(number, [*line.split()[1:]]) for number, line in lines.items() if re.match("[ae] ", line)]
    notes = ["Only the arcs were read. Type the source and sink, or the supplies, beside the task."]
    header = Row(0, ["from", "to", *DIMACS_COLUMNS[kind].split()])
    has_nodes = any(line.startswith("n ") for line in lines.values())
    return Split([header, *arcs], " ", [], notes * has_nodes), any(lines[arc.line][0] == "a" for arc in arcs)


def _with_named_numbers(lines: dict[int, str]) -> tuple[Split, bool | None] | None:
    """NetworkX's `a b {'weight': 3}`, and Graphviz's `a -> b [weight=3];`."""
    is_dot = any(re.match(r"(strict )?(di)?graph\b.*\{", line) for line in lines.values())
    edges: dict[int, tuple[list[str], dict[str, str]]] = {}
    links: dict[int, Link] = {}
    for number, line in lines.items():
        found = _NAMED_NUMBERS.fullmatch(line[:LONGEST_LINE])
        ends, named = (found[1].strip(), dict(_NAMED_NUMBER.findall(found[2]))) if found else (line.rstrip(";"), {})
        if is_dot and (link := _link(re.sub('"(.*?)"', lambda name: name[1].replace(" ", _SPACE), ends))):
            if link.rest or _link(link.head):
                raise InputError(f"Line {number} is not one edge. Give each edge a line of its own.")
            edges[number], links[number] = ([end.replace(_SPACE, " ") for end in (link.tail, link.head)], named), link
        elif found and not is_dot:
            edges[number] = ends.split(), named
            if len(ends.split()) != 2:
                return None
        elif line and not is_dot and not line.startswith("#"):
            return None
    if not edges:
        return None
    keys = list(dict.fromkeys(key for _, named in edges.values() for key in named))
    rows = [Row(number, [*ends, *(named.get(key, "") for key in keys)]) for number, (ends, named) in edges.items()]
    return Split([Row(0, ["from", "to", *keys]), *rows], " ", [], []), _are_one_way(links) if links else None


def _with_arrows(lines: dict[int, str]) -> tuple[Split, bool] | None:
    """`New York -> Boston 3`, or `A-B: 3`."""
    links = {number: link for number, line in lines.items() if (link := _link(line))}
    if not links or 2 * len(links) < sum(bool(line) and line[0] not in "#%" for line in lines.values()):
        return None
    plain = {
        number: " ".join([each.tail.replace(" ", _SPACE), each.head.replace(" ", _SPACE), each.rest])
        for number, each in links.items()
    }
    split = split_text("\n".join((lines | plain).values()))
    rows = [Row(row.line, [str(cell).replace(_SPACE, " ") for cell in row.cells]) for row in spread(split.rows)]
    return split._replace(rows=rows), _are_one_way(links)


def _link(line: str) -> Link | None:
    """A hyphen or a dash may be part of a name, as in `St-Malo Paris 3`, or stand for an empty cell."""
    if len(line) > LONGEST_LINE or not (found := _ARROW.fullmatch(line) or _HYPHEN.fullmatch(line)):
        return None
    tail, arrow, after = found[1].strip(), found[2].strip(), found[3]
    words, end = list(re.finditer(r"[^\s:,;]+", after)), 0
    for word in words:
        if end and (after[end : word.start()] != " " or _is_entry(word[0])):
            break
        end = word.end()
    head, rest = after[:end], after[end:].strip(" \t:,;")
    if arrow in "-–—":
        is_in_a_name = " " not in line[found.end(1) : found.start(3)] and " " in tail + head
        has_third_name = bool(rest) and not _is_entry(re.split(r"[\s,;]", rest)[0])
        is_a_gap = " " in tail and is_number(head)
        is_in_a_cell = arrow == "-" and bool(re.search("[,;\t]", line))
        if is_in_a_cell or is_in_a_name or has_third_name or is_a_gap:
            return None
    is_back, is_on = arrow[0] in "<←", arrow[-1] in ">→"
    return Link(head, tail, True, rest) if is_back and not is_on else Link(tail, head, is_on and not is_back, rest)


def _is_entry(word: str) -> bool:
    """Not the second word of a name."""
    return (
        is_number(word) or not word[0].isalpha() or bool(re.fullmatch(rf"[a-z]|(?i:{NO_LIMIT.pattern})|.*\(.*", word))
    )


def _are_one_way(links: dict[int, Link]) -> bool:
    lines = {link.is_one_way: number for number, link in reversed(links.items())}
    if len(lines) > 1:
        raise InputError(
            f"The edge on line {lines[True]} is one-way, and that on line {lines[False]} is not. All must be alike: "
            "write an edge that runs both ways as two arrows."
        )
    return True in lines
