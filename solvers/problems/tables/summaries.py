"""Rows that sum up other rows: totals, means, standard deviations and the like.

A label alone does not always tell: Max is also a person, and SD a state. Such a row must stand below a plain summary or
an empty line, or hold the very numbers that its label promises.
"""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import chain

import numpy as np

from solvers.common.arrays import Vector
from solvers.problems.tables.numerals import Cell, is_gap, is_number, readings
from solvers.problems.tables.rows import Row, places_in_use

Statistic = Callable[[Vector], Sequence[float]]  # the values that a row of this label may hold


def _spreads(values: Vector) -> list[float]:
    deviation = float(values.std())
    of_sample = deviation * np.sqrt(len(values) / max(len(values) - 1, 1))
    return [of_sample, deviation, of_sample / np.sqrt(len(values)), of_sample**2, deviation**2]


def _sum_or_mean(values: Vector) -> list[float]:
    return [values.sum(), values.mean()]


# Labels that are plain, labels that may mean something else, and the statistic.
_KINDS: list[tuple[str, str, Statistic]] = [
    (r"(grand |sub ?)?total[es]?|sum(me?|a)?|somme|gesamt|insgesamt|合計|合计|итого|σ|∑", "all|overall", _sum_or_mean),
    (r"mean|average|avg|mittelwert|durchschnitt|moyenne|promedio|平均值?|среднее", "ave?|mw|m[eé]dia", _sum_or_mean),
    (r"median|médiane|mediana", "med", lambda values: [float(np.median(values))]),
    (
        r"(std?|standard) ?(dev(iation)?|err(or)?)( [sp])?|variance|standardabweichung|stabw|[ée]cart type",
        r"s ?d|s ?e( ?m)?|std|var|s",
        _spreads,
    ),
    ("minimum", "min|lowest", lambda values: [values.min()]),
    ("maximum", "max|highest", lambda values: [values.max()]),
    ("anzahl", "n|count", lambda values: [len(values)]),
    (
        "(?!)",
        r"cv|rsd|range|iqr|q[13]|(25|50|75)( ?th)?|(percent|quart)ile|mode|"
        r"(95 )?ci|slope|intercept|r ?[2²]|rmse|skew(ness)?|kurtosis",
        lambda _: [],
    ),
]
_LABEL = re.compile("|".join(f"(?P<plain{k}>{one})|(?P<other{k}>{two})" for k, (one, two, _) in enumerate(_KINDS)))
_NO_LABEL = re.compile(r"[-+.0-9][^A-Za-z%]*|[\w.-]{0,40}[0-9]{2}")  # numbers, and names such as s17
_MOST_OF_ONE_LABEL = 200  # more often than this, it is a class and no summary
_MOST_WORDS = 4
_NEAR_END = 12  # rows


def summary_lines(body: list[Row], numeric: Sequence[int], beside: Mapping[int, Sequence[Cell]]) -> list[int]:
    used = places_in_use(body[:50] + body[-50:])
    places = sorted({*used[:2], *used[-1:]}.difference(numeric[1:]) | {used[0]})
    counts = Counter(chain((row.at(place) for place in places for row in body), *beside.values()))
    labels = (cell for cell, count in counts.items() if count <= _MOST_OF_ONE_LABEL and _may_be_label(cell))
    kinds = {label: kind for label in labels if (kind := _kind(label))}
    found: set[int] = set()
    for k, row in enumerate(body if kinds else ()):
        for label in kinds.keys() & {*map(row.at, places), *beside.get(row.line, ())}:
            is_plain, statistic = kinds[label]
            if label in map(row.at, numeric) and is_number(label):
                continue  # 25% in a column of percentages
            is_set_off = k - 1 in found or (k > 1 and row.line > body[k - 1].line + 1 and k >= len(body) - _NEAR_END)
            is_sure = label in row.cells and counts[label] == 1 and (is_plain or is_set_off)
            displaces_number = row.at(row.filled[0]) == label and row.filled[0] in numeric
            if is_sure or displaces_number or _sums_up(body, k, found, numeric, statistic):
                found.add(k)
    last = len(body) - 1
    if last > 2 and _is_unlabelled(body, places) and _sums_up(body, last, found, numeric, _sum_or_mean):
        found.add(last)
    return [body[k].line for k in sorted(found)] if len(body) - len(found) >= 2 else []


def _may_be_label(cell: Cell) -> bool:
    return isinstance(cell, str) and not _NO_LABEL.fullmatch(cell) and not is_gap(cell)


def _kind(label: Cell) -> tuple[bool, Statistic] | None:
    """Whether the label is plain, and its statistic. In "Mean of group A" the first or the last word counts."""
    words = re.findall(r"[^\W_]+|∑", re.sub(r"\(.*\)", "", str(label)[:60]).lower())
    if not 0 < len(words) <= _MOST_WORDS:
        return None
    for text in (" ".join(words), words[0], words[-1]):
        if match := _LABEL.fullmatch(text):
            name = next(name for name, part in match.groupdict().items() if part)
            is_whole = text == " ".join(words) or all(map(_LABEL.fullmatch, words))  # as Mean ± SD is
            return name.startswith("plain") and is_whole, _KINDS[int(name[-1])][2]
    return None


def _is_unlabelled(body: list[Row], places: Sequence[int]) -> bool:
    """Is the last row set off from the others, by an empty line or by lacking their first cell?"""
    lacks_name = body[-1].at(places[0]) == "" and all(row.at(places[0]) != "" for row in body[-20:-1])
    return lacks_name or body[-1].line - 1 > body[-2].line == body[-3].line + 1


def _sums_up(body: list[Row], k: int, found: set[int], numeric: Sequence[int], statistic: Statistic) -> bool:
    """Whether row k holds the statistic of its group of rows: those since the last summary, or all the others."""
    end = next((j for j in range(k, 0, -1) if j - 1 not in found), 0)
    start = max((j + 1 for j in found if j < end), default=0)
    groups = [body[start:end]]
    if k < _NEAR_END or k >= len(body) - _NEAR_END:
        groups.append([row for j, row in enumerate(body[:k] if end else body) if j != k and j not in found])
    places = [place for place in numeric if is_number(body[k].at(place))]
    return bool(places) and any(
        all(_agrees(body[k].at(place), [row.at(place) for row in group], statistic) for place in places)
        for group in groups
    )


def _agrees(cell: Cell, others: list[Cell], statistic: Statistic) -> bool:
    """To the digits shown, with either decimal mark."""
    for stated, values in zip(readings(cell), zip(*map(readings, others), strict=True), strict=False):
        numbers = np.array([value for value in values if value is not None])
        if stated is not None and len(numbers) >= 2:
            decimals = len(f"{stated:.6f}".rstrip("0").partition(".")[2])
            slack = min(0.51 * 10.0**-decimals, 0.05 * abs(stated)) + 1e-9 * np.abs(numbers).max()
            if any(abs(value - stated) <= slack for value in statistic(numbers)):
                return True
    return False
