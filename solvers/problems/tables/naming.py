"""Columns in formulas. Their names are users' text, such as "Time (s)", which no grammar of formulas could read.

So before a model is parsed, each mention of such a column is swapped for a stand-in that the grammar does read.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from solvers.formula import Formula, FormulaError, canonical_name, name_latex, parse_formula
from solvers.formula.names import CONSTANTS, GREEK, GREEK_NAMES
from solvers.formula.reading.vocabulary import FUNCTIONS

FIRST_STAND_IN = 90_000  # Ξ with this subscript is a name that nobody types
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")
_PHRASE = re.compile(r"[^\W\d_][\w .]*")
_LETTER = "|".join([f"[A-Za-z{''.join(GREEK)}]", *sorted(GREEK_NAMES)])
_SYMBOL = re.compile(rf"(?:{_LETTER})(?:_?[0-9]+|_[A-Za-z])?")
_USUAL_INPUT = re.compile(r"[t-zT-Z][0-9]*")


class ModelText(NamedTuple):
    formula: Formula
    columns: dict[str, str]  # for each of the formula's names that stands for a column, that column
    label: str | None  # the column on the left of y = a*x + b


def spellings(columns: Sequence[str]) -> dict[str, str]:
    """Every way to write a column in a model, the handiest first: Time, Time_s, Time (s), column1."""
    found = {column: column for column in columns if _PHRASE.fullmatch(column) and not re.search("[ .]", column)}
    offered = {column: _spellings(column) for column in columns}
    takers = Counter(spelling for each in offered.values() for spelling in each)
    for position, column in enumerate(columns, start=1):
        for spelling in [*(each for each in offered[column] if takers[each] == 1), f"column{position}"]:
            found.setdefault(spelling, column)
    return found


def handle(column: str, columns: Sequence[str]) -> str:
    """The handiest way to write the column in a model."""
    return next((spelling for spelling, meant in spellings(columns).items() if meant == column), column)


def _spellings(column: str) -> list[str]:
    name = unicodedata.normalize("NFC", column).strip().replace("（", "(").replace("）", ")")
    bare = _UNIT.sub("", name)
    joined = [re.sub(r"[\W_]+", "_", text).strip("_") for text in (bare, name)]
    verbatim = [bare, name] if _PHRASE.fullmatch(bare) else []
    return list(dict.fromkeys([*filter(_PHRASE.fullmatch, joined), *verbatim]))


def read_model(text: str, columns: Sequence[str]) -> ModelText:
    """Capitals count in a name of one letter, as T and t often differ, unless the model would use no column."""
    known = spellings(columns)
    symbols = {canonical_name(each): column for each, column in reversed(known.items()) if _is_symbol(each)}
    words = {each: column for each, column in known.items() if not _is_symbol(each)}
    folded = {each.lower(): column for each, column in reversed(words.items())}
    swaps: list[tuple[int, int]] = []  # where each stand-in ends in the new text, and how much longer that is by then
    typed: dict[str, str] = {}

    def stand_in(match: re.Match[str]) -> str:
        column = words.get(match[0]) or folded.get(match[0].lower())
        if column is None:
            return match[0]
        name = f"Xi{FIRST_STAND_IN + columns.index(column)}"
        symbols[name], new = column, f" {name[:2]}_{{{name[2:]}}} "
        typed[new.strip()] = match[0]
        growth = (swaps[-1][1] if swaps else 0) + len(new) - len(match[0])
        swaps.append((match.end() + growth, growth))
        return new

    def old_place(place: int) -> int:
        return min(len(text), place - next((growth for end, growth in reversed(swaps) if end - 1 <= place), 0))

    text = unicodedata.normalize("NFC", text)
    swapped = re.sub("|".join(map(_mention, sorted(words, key=len, reverse=True))) or "(?!)", stand_in, text)
    try:
        formula = parse_formula(swapped)
    except FormulaError as error:
        raise FormulaError(_as_typed(error.reason, typed), text, old_place(error.start), old_place(error.end)) from None

    notices = [_as_typed(notice, typed) for notice in formula.notices]
    if not symbols.keys() & set(formula.names):
        symbols |= {name.swapcase(): column for name, column in symbols.items() if _USUAL_INPUT.fullmatch(name)}
        notices += [f"{name} is read as the column {symbols[name]!r}." for name in formula.names if name in symbols]
    used = {name: symbols[name] for name in formula.names if name in symbols}
    latex = formula.latex
    for name, column in used.items():
        if name.startswith("Xi9"):
            latex = latex.replace(name_latex(name), rf"\,{column_latex(column, columns)}")
    formula = replace(formula, text=text, latex=latex, notices=tuple(notices))
    return ModelText(formula, used, symbols.get((formula.label or "").removesuffix("_hat")))


def _is_symbol(spelling: str) -> bool:
    """One that the grammar reads as a name by itself, even in a product such as ax."""
    return bool(_SYMBOL.fullmatch(spelling)) and canonical_name(spelling) not in CONSTANTS


def _mention(word: str) -> str:
    """A pattern for the whole word. The e of 1e-3 is no column, nor is max in max(a, b)."""
    if len(word) == 1:
        return rf"(?<![\w.\\]){re.escape(word)}(?!\w)"
    not_called = r"(?!\s*[({\[])" if word.lower() in FUNCTIONS else ""
    return rf"(?<![^\W\d])(?<!\\)(?i:{re.escape(word)})(?!\w){not_called}"


def _as_typed(message: str, typed: dict[str, str]) -> str:
    for stand_in, word in typed.items():
        message = message.replace(stand_in, word).replace(canonical_name(stand_in), word)
    return message


def column_latex(column: str, columns: Sequence[str]) -> str:
    spelling = handle(column, columns)
    return name_latex(canonical_name(spelling)) if _is_symbol(spelling) else text_latex(spelling)


def text_latex(text: str) -> str:
    """Users' text in LaTeX. Whatever could be a command, or end the formula, becomes a space."""
    plain = " ".join(re.sub(r"[^\w().,/+-]|_", " ", text).split())
    return rf"\text{{{plain[:40] or '?'}}}"
