"""The Feed table, filling row by row, beside the graph of the formula and the error of differences."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from plots.delivery.payload import packed
from plots.ranges import bulk, log_axis, padded
from plots.scene import Axis, Panel, Show
from plots.style import Style
from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.readers import read_number
from solvers.common.records import Status
from solvers.explorer.feed.table import MOST_ORDER, MOST_UNKNOWNS, Table, difference_errors, feed
from solvers.explorer.feed.words import PSEUDOCODE, captions, cell, column_name, conclusion
from solvers.formula import parse_formula

CHARACTERS = 66  # across a tab. A number with no room would be moved aside, into the wrong column
TEXT = Style("dots", "ink", size=0.01, enter="appear", named=False, centred=True)  # only its label shows
RULE = Style("line", "muted", width=1, opacity=0.5, named=False, enter="appear")
NEW_ROW = Style("box", "ask", width=1.5, fill=0.14, named=False, enter="fade")
USED_ROW = Style("box", "model", width=0, fill=0.14, named=False, enter="fade")
EDGE = Style("line", "muted", width=1.25, named=False, enter="appear")
FLOW = Style("line", "model", width=3.5, named=False, enter="grow")
NODE = Style("dots", "muted", size=9, hollow=True, named=False, enter="appear")
FORWARD, CENTRAL = Style("line", "ask", width=2), Style("line", "model", width=2, dash="dash")
HIGHEST = Style("line", "next", width=2, dash="dot")


class Sweep(NamedTuple):
    scene: str  # packed for the player
    latex: str
    notices: list[str]


def names_in(text: str) -> tuple[str, ...]:
    return parse_formula(text).names


def sweep(text: str, point: Mapping[str, object], order: object) -> Sweep:
    """The first few names are the unknowns. A name that the point lacks is 1."""
    formula, count = parse_formula(text), read_number(order, "The order")
    if count not in range(1, MOST_ORDER + 1):
        raise InputError(f"The order must be a whole number from 1 to {MOST_ORDER}, not {count:g}.")
    values = {name: read_number(point.get(name, 1.0), f"The value of {name}") for name in formula.names}
    unknowns, others = formula.names[:MOST_UNKNOWNS], formula.names[MOST_UNKNOWNS:]
    if not unknowns:
        raise InputError("This formula is a constant. Give it an unknown, such as x.")
    function = formula.bind(unknowns, {name: values[name] for name in others})
    notices = [f"The table takes {MOST_UNKNOWNS} unknowns, so it holds {', '.join(others)} fixed."] * bool(others)
    with np.errstate(all="ignore"):
        table = feed(function, np.array([values[name] for name in unknowns]), int(count))
        return Sweep(packed(feed_show(table, formula.latex)), formula.latex, [*formula.notices, *notices])


def feed_show(table: Table, latex: str) -> Show:
    story = [captions(table, k) for k in range(len(table.rows))]
    frames = [0, *accumulate(map(len, story))]
    is_whole = not np.isnan(table.rows[-1].entries).any()
    status, verdict = (Status.CONVERGED, "Done") if is_whole else (Status.UNDEFINED, "Undefined")
    words = {
        "formula": [latex],
        "pseudocode": [line._asdict() for line in PSEUDOCODE],
        "story": story,
        "ending": {"status": status, "verdict": verdict, "message": conclusion(table)},
    }
    panels = [*(_table(table, *tab, frames) for tab in _tabs(table)), _graph(table, frames), _errors(table)]
    return Show("run", "Feed", panels, words, frames[-1] - 1, [latex], opening=len(story) - 1)


def _widths(table: Table) -> tuple[int, int]:
    """In characters: of the list of operations, and of a column."""
    names = [column_name(alpha, table.function.variables) for alpha in table.indices]
    cells = [cell(entry) for row in table.rows for entry in row.entries]
    return max(len(row.definition) for row in table.rows) + 6, max(map(len, names + cells)) + 2


def _tabs(table: Table) -> list[tuple[str, range]]:
    """Each holds whole orders if it can."""
    first_width, width = _widths(table)
    most = max((CHARACTERS - first_width) // width, 2)
    orders, cuts = [sum(alpha) for alpha in table.indices], [0]
    for i, order in enumerate(orders):
        is_first = i > 1 and order != orders[i - 1] and orders.count(order) <= most
        if i - cuts[-1] == most or (is_first and i - cuts[-1] + orders.count(order) > most):
            cuts.append(i)
    tabs, titles = [], []
    for first, end in pairwise([*cuts, len(orders)]):
        low, high = orders[first], orders[end - 1]
        titles.append(title := f"Orders {low} to {high}" if high > low else f"Order {low}")
        tabs.append((title + f" ({titles.count(title)})" * (titles.count(title) > 1), range(first, end)))
    return tabs


def _table(table: Table, title: str, columns: range, frames: list[int]) -> Panel:
    first_width, width = _widths(table)
    left, right = -0.5 - first_width / width, max(len(columns), 2) - 0.5
    panel = Panel(title, "main", (Axis("", left, right), Axis("", -max(len(table.rows), 6) - 0.6, 0.6)), bare=True)
    used, new = panel.layer("rows that it uses", USED_ROW), panel.layer("new row", NEW_ROW, line="rule")
    rules, text = panel.layer("", RULE), panel.layer("", TEXT)
    rules.add([(left, -0.5), (right, -0.5)])
    rules.add([(-0.5, 0.5), (-0.5, -len(table.rows) - 0.5)])
    for place, j in enumerate(columns):
        name = column_name(table.indices[j], table.function.variables)
        text.add((place, 0), label=name).hint = name
    for k, row in enumerate(table.rows):
        now, last, y = (frames[k], frames[k + 1]), frames[k + 1] - 1, -k - 1
        text.add(((left - 0.5) / 2, y), label=f"{row.name} = {row.definition}").hint = row.name
        new.add([(left, y - 0.45), (right, y + 0.45)], *now)
        for source in set(row.sources):
            used.add([(left, -source - 1.45), (right, -source - 0.55)], *now)
        for place, j in enumerate(columns):
            mark = text.add((place, y), last if j else frames[k], label=cell(row.entries[j], 4))
            mark.hint = (
                f"{row.name}, {column_name(table.indices[j], table.function.variables)}: {cell(row.entries[j], 15)}"
            )
    return panel


def _graph(table: Table, frames: list[int]) -> Panel:
    """The unknowns are on top, as in the table. Layers zigzag, so that a long edge does not run through a node."""
    depths: list[int] = []
    for row in table.rows:
        depths.append(max((depths[i] + 1 for i in row.sources), default=0))
    places = np.array(
        [
            ((depths[:k].count(d) + 0.5) / depths.count(d) + 0.16 * (d % 3 - 1) * bool(d) / depths.count(d), -d)
            for k, d in enumerate(depths)
        ]
    )
    panel = Panel("Graph", "beside", (Axis("", -0.05, 1.2), Axis("", -max(depths) - 0.5, 0.5)), bare=True)
    edges, flows = panel.layer("is used by", EDGE), panel.layer("feeds the new row", FLOW, line="value")
    waiting = panel.layer("to come", NODE)
    done = panel.layer("known", replace(NODE, tone="ink", hollow=False))
    new = panel.layer("new row", replace(NODE, tone="ask", hollow=False, size=14, enter="grow"))
    for k, row in enumerate(table.rows):
        label = f"{row.name} = {row.definition}"
        waiting.add(places[k], 0, frames[k], label)
        new.add(places[k], frames[k], frames[k + 1], label)
        done.add(places[k], frames[k + 1], label=label)
        for source in set(row.sources):
            edges.add(places[[source, k]])
            flows.add(places[[source, k]], frames[k], frames[k + 1], origin=places[source])
    return panel


def _errors(table: Table) -> Panel:
    order, variables = sum(table.indices[-1]), table.function.variables
    steps = (abs(table.x[0]) or 1) * np.geomspace(1e-14, 0.3, 110)
    if math.isnan(table.rows[-1].entries[1]):
        return _quotients(table, steps[steps > 1e4 * steps[0]])
    kinds = [("forward", FORWARD, 1, False), ("central", CENTRAL, 1, True), ("central", HIGHEST, order, True)]
    curves = [difference_errors(table, n, steps, is_central) for _, _, n, is_central in kinds[: 2 + (order > 1)]]
    size = float(np.nanmax(np.append(abs(table.rows[-1].entries), 0))) or 1.0
    errors = log_axis("error", np.clip(np.append(curves, size), 1e-16 * size, 100 * size))
    panel = Panel("Error of differences", "chart", (Axis("step h", steps[0], steps[-1], log=True), errors))
    for (name, look, n, _), curve in zip(kinds, curves, strict=False):
        is_lost = (curve > errors.high) & (steps < steps[np.nan_to_num(curve, nan=np.inf).argmin()])
        curve[: np.flatnonzero(is_lost).max(initial=0)] = np.nan  # with shorter steps there is only rounding
        column = column_name((n, *[0] * (len(variables) - 1)), variables)
        panel.layer(f"{column}, {name}", look).add(np.column_stack([steps, curve.clip(errors.low, 1e6 * errors.high)]))
    return panel


def _quotients(table: Table, steps: Vector) -> Panel:
    """With no derivative there is no error. At a kink the differences still give numbers, and disagree."""
    here, along = table.rows[-1].entries[0], np.outer(steps, np.eye(len(table.x))[0])
    forward, backward = (way * (table.function.values(*(table.x + way * along).T) - here) / steps for way in (1, -1))
    axes = Axis("step h", steps[0], steps[-1], log=True), Axis("slope", *padded(*bulk([forward, backward]), 0.2, 0.2))
    panel = Panel("Differences", "chart", axes)
    curves = (
        ("forward", FORWARD, forward),
        ("central", CENTRAL, (forward + backward) / 2),
        ("backward", HIGHEST, backward),
    )
    for name, look, slopes in curves:
        panel.layer(name, look).add(np.column_stack([steps, slopes]))
    panel.note = f"The table has no ∂{table.function.variables[0]} to compare with."
    return panel
