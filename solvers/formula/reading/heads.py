"""The head of a definition, such as `f(u, v) =`, `lambda x:` or `@(x)`."""

import re
from typing import NamedTuple

from solvers.formula.errors import Refusal
from solvers.formula.names import CONSTANTS, canonical_name
from solvers.formula.reading.scanner import Token
from solvers.formula.reading.vocabulary import FUNCTIONS

# Heads are matched against a sketch of the tokens, one character for each.
_SKETCH = {"WORD": "w", "OPEN": "(", "CLOSE": ")", "COMMA": ",", "COLON": ":", "AT": "@", "ARROW": ">"}
_SKETCH_BY_TEXT = {"def": "D", "return": "R", "lambda": "L", "function": "F"} | {sign: sign for sign in "=_;~<-"}
_NAMES = r"(?P<names>[wL]_?(?:,[wL]_?)*)"
_PARAMETERS = r"(?:;[wL](?:,[wL])*)?"
_LABEL = r"(?P<label>w)"
_HEADS = [
    re.compile(pattern)
    for pattern in (
        rf"{_LABEL}\({_NAMES}{_PARAMETERS}\)=",
        rf"Fw={_LABEL}\({_NAMES}\);?w=",
        rf"(?:w=|w<-)?F\({_NAMES}\)",
        rf"D{_LABEL}\({_NAMES}\):R",
        rf"(?:w=)?L{_NAMES}:",
        rf"(?:w=)?@\({_NAMES}\)",
        rf"(?:w[:=])?{_NAMES}>",
        rf"(?:w[:=])?\({_NAMES}\)>",
    )
]


class Definition(NamedTuple):
    body: list[Token]
    head: tuple[str, ...] | None = None
    label: Token | None = None  # the y of y = x^2


def split_head(tokens: list[Token], *, is_relation: bool) -> Definition:
    """Take off any head. In a relation, `y = x^2` and `x(y) = 1` have none, but `f(x) = x^2 - 2` has."""
    sketch = "".join(_SKETCH_BY_TEXT.get(token.text) or _SKETCH.get(token.kind, "?") for token in tokens)
    for pattern in _HEADS:
        if match := pattern.match(sketch):
            label = tokens[match.start("label")].text if "label" in pattern.groupindex else "f"
            if label.lower() in FUNCTIONS or (is_relation and not re.fullmatch(r"[fghFGH]_?[0-9]*", label)):
                continue
            declared = [token for token in tokens[slice(*match.span("names"))] if token.kind == "WORD"]
            return Definition(tokens[match.end() :], _distinct_names(declared))
    if sketch.startswith(("w=", "F=", "w~")) and not is_relation:
        return Definition(tokens[2:], label=tokens[0])
    return Definition(tokens)


def _distinct_names(declared: list[Token]) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for token in declared:
        name = canonical_name(token.text)
        if name in names:
            raise Refusal(f"The head names {name} twice. Give each unknown its own name.", token)
        if name in CONSTANTS or name.lower() in FUNCTIONS or re.search("[+-]", name):
            raise Refusal(f"'{name}' already has a meaning, so it cannot be an unknown. Choose another name.", token)
        names[name] = None
    return tuple(names)
