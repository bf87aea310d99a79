"""What a word means: a function, a keyword, one name, or several things written together, as in `xsinx`."""

import re
import string
from collections.abc import Collection, Iterator

from solvers.common.errors import nearest_name
from solvers.formula.errors import Refusal, shortened
from solvers.formula.names import GREEK, GREEK_NAMES, OTHER_SPELLINGS, canonical_name, stem_and_subscript
from solvers.formula.reading.scanner import Token
from solvers.formula.reading.vocabulary import (
    ARRAY_FUNCTIONS,
    BORROWED,
    FUNCTIONS,
    KEYWORDS,
    ONE_ARGUMENT,
    REFUSED_WORDS,
)

_SPELT_OUT = GREEK_NAMES | OTHER_SPELLINGS.keys()
_LONGEST_FIRST = sorted([*FUNCTIONS.keys() - {"tg", "lg"}, *_SPELT_OUT], key=lambda word: (-len(word), word))
_PIECE = re.compile("|".join(f"(?i:{word})" if word in FUNCTIONS else word for word in _LONGEST_FIRST) + r"|[0-9]+|.")
_STARTS_OPERAND = frozenset({"NUMBER", "WORD", "OPEN", "BAR", "FRACTION", "ROOT", "POWER"})
_END = Token("END", "", 0, 0)


def resolve_words(tokens: list[Token], declared: Collection[str], notices: list[str]) -> list[Token]:
    """Replace each WORD. A name that the head declares is never split."""
    resolved: list[Token] = []
    position = 0
    while position < len(tokens):
        token = tokens[position]
        ahead = [*tokens[position + 1 : position + 4], _END, _END, _END][:3]
        position += 1
        if token.kind != "WORD":
            resolved.append(token)
            continue
        resolved.extend(_meaning(token, ahead[0], declared, notices))
        if _is_matlab_index(resolved[-1], ahead):
            stem, index = resolved.pop(), ahead[1].text
            resolved.append(Token("NAME", stem.text + index, stem.start, ahead[2].end))
            notices.append(f"A number in brackets after {stem.text} is read as a subscript. For a product, write *.")
            position += 3
    return resolved


def _is_matlab_index(name: Token, ahead: list[Token]) -> bool:
    opening, index, closing = ahead
    is_stem = name.kind == "NAME" and name.text.isalpha() and name.text != "pi"
    return is_stem and opening.start == name.end and (opening.text, closing.text) == ("(", ")") and index.text.isdigit()


def _meaning(word: Token, following: Token, declared: Collection[str], notices: list[str]) -> list[Token]:
    lowered, name = word.text.lower(), canonical_name(word.text)
    if word.text == "Infinity":
        return [word._replace(kind="INFINITY")]
    if lowered in BORROWED and following.text in ("(", "[") and following.start == word.end:
        return [word._replace(kind="FUNCTION", text=BORROWED[lowered])]
    if lowered in REFUSED_WORDS:
        raise Refusal(REFUSED_WORDS[lowered], word)
    if lowered in KEYWORDS:
        if word.text == "In" and following.kind == "OPEN":
            raise Refusal("'In' begins with a capital i. For the logarithm, write ln.", word)
        return [word._replace(kind=KEYWORDS[lowered], text=lowered)]
    if lowered in FUNCTIONS:
        if word.text in ("Log", "ArcTan") and following.text == "[":
            return [word._replace(kind="FUNCTION")]  # Mathematica's take two arguments the other way round
        return [word._replace(kind="FUNCTION", text=FUNCTIONS[lowered])]

    stem, subscript = stem_and_subscript(name)
    is_symbol = (len(stem) == 1 or stem in GREEK_NAMES) and (subscript.isdecimal() or not subscript or "_" in word.text)
    if name in declared or is_symbol:
        return [_name(word, name)]
    pieces = list(_pieces(word))
    if _reads_as_product(pieces, following):
        reading = "·".join(piece.text + " " * (piece.kind == "FUNCTION") for piece in pieces).replace(" ·", " ")
        notices.append(f"'{shortened(word.text)}' is read as {shortened(reading)}.")
        return pieces
    if following.text in ("(", "[") and following.start == word.end:
        if word.text in ARRAY_FUNCTIONS:
            reason = f"There is no function called '{word.text}' for numbers: it is for vectors and matrices."
            raise Refusal(f"{reason} Define them as constants, or give shapes.", word)
        nearest = nearest_name(word.text[:40], FUNCTIONS)
        mend = f"Did you mean {nearest}? " * bool(nearest) + "For a product, write * between the factors."
        raise Refusal(f"There is no function called '{shortened(word.text)}'. {mend}", word)
    notices.append(f"'{shortened(word.text)}' is read as one name. For a product, put * between its factors.")
    return [_name(word, name)]


def _name(word: Token, name: str) -> Token:
    return word._replace(kind="EULER" if name == "e" else "NAME", text=name)


def _pieces(word: Token) -> Iterator[Token]:
    """Cut a word into functions, Greek letters and single letters. Digits belong to the letter before them."""
    letters, underscore, subscript = word.text.partition("_")
    found: list[Token] = []
    for match in _PIECE.finditer(letters):
        piece = Token("NUMBER", match[0], word.start + match.start(), word.start + match.end())
        if piece.text.lower() in FUNCTIONS:
            found.append(piece._replace(kind="FUNCTION", text=FUNCTIONS[piece.text.lower()]))
        elif not piece.text.isdigit():
            found.append(_name(piece, canonical_name(GREEK.get(piece.text, piece.text))))
        elif found[-1].kind == "FUNCTION":
            found.append(piece)
        else:
            found[-1] = found[-1]._replace(kind="NAME", text=found[-1].text + piece.text, end=piece.end)
    *others, last = found
    yield from others
    if underscore:
        last = last._replace(kind="NAME", text=canonical_name(f"{last.text}_{subscript}"), end=word.end)
    yield last


def _reads_as_product(pieces: list[Token], following: Token) -> bool:
    """Whether these are factors, as in `bxy` and `sinxcosx`, rather than the letters of a word such as `speed`."""
    runs: list[list[str]] = [[]]
    for piece in pieces:
        if piece.kind == "FUNCTION":
            runs.append([])
        elif piece.kind != "NUMBER":
            runs[-1].append(stem_and_subscript(piece.text)[0])
    *inner, last = pieces
    is_called = following.kind == "OPEN" and following.start == last.end
    if any(piece.kind == "FUNCTION" and piece.text not in ONE_ARGUMENT | {"log"} for piece in inner):
        return False
    if last.kind == "FUNCTION":
        takes_bare_argument = last.text in ONE_ARGUMENT | {"log"} and following.kind in _STARTS_OPERAND
        if not (following.kind == "OPEN" or takes_bare_argument):
            return False  # Vmax
        if len(runs[-2]) > 1 and not set(runs[-2]) & {"x", "y", "z", "pi"}:
            return False  # arsin(x)
    elif is_called and (len(runs) > 1 or not set(runs[0]) & {"x", "y", "z", "t", "pi"}):
        return False  # sinn(x), sn(x)
    if following.kind == "POWER" and runs[-1][-1:] == ["e"]:
        runs[-1].pop()  # axe^x
    return all(map(_are_factors, runs))


def _are_factors(run: list[str]) -> bool:
    if len(run) <= 2:
        return True
    return set(run[1:]) <= {"x", "y", "z", "pi"} or set(run[2:]) <= {"x"} or "".join(run) in string.ascii_lowercase
