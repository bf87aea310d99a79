r"""Constructions that one program has to itself, brought to the tokens of the common grammar.

TeX has {a \over b}, Word √(3&x), Desmos \left\{x > 1\right\}, and Mathematica its E.
"""

import re
from collections.abc import Collection, Iterator

from solvers.formula.errors import Refusal, Span
from solvers.formula.reading.scanner import Token
from solvers.formula.reading.vocabulary import FUNCTIONS, KEYWORDS

_DERIVATIVE = re.compile(r"\\[dt]?frac\s*\{\s*d\s*\}\s*\{\s*d\s*[a-z]\s*\}|(?<!\w)d/d[a-z](?=\s*[(\[])")
_MATHEMATICA = re.compile(r"\b(?:(?:Arc)?(?:Sin|Cos|Tan)h?|Sqrt|Exp|Log|Abs|Max|Min|Erf|Piecewise)\[|\bPi\b|\w_\]")
_DESMOS_BRACE = re.compile(r"(?P<indicator>\\math(?:bb|bf)\s*\{1\}\s*)?\\left(?=\\\{)")


def translated(tokens: list[Token], text: str) -> list[Token]:
    if derivative := _DERIVATIVE.search(text):
        raise Refusal("Derivatives cannot be typed. Write this one out as a formula.", Span(*derivative.span()))
    tokens = list(_without_idle_braces(tokens))
    while len(tokens) > 1 and tokens[-1].kind in ("COMMA", "SEMICOLON"):
        tokens.pop()
    return _with_infixes_in_front(tokens)


def _without_idle_braces(tokens: list[Token]) -> Iterator[Token]:
    r"""Braces round something that is no term only group it: {\bigl (}, {\text{if }}, 〖sin〗."""
    position = 0
    while position < len(tokens):
        three = tokens[position : position + 3]
        is_idle = [token.text for token in three[::2]] == ["{", "}"] and (
            _is_no_term(three[1]) or (three[1].kind == "WORD" and _stands_in_a_head(tokens, position))
        )
        yield three[is_idle]
        position += 3 if is_idle else 1


def _stands_in_a_head(tokens: list[Token], opening: int) -> bool:
    r"""As the braces do in f({\boldsymbol {x}}) = and in {\hat {y}} =."""
    following = [token.text for token in tokens[opening + 3 : opening + 5]]
    return following[:1] == ["="] if opening == 0 else tokens[opening - 1].text == "(" and following == [")", "="]


def _is_no_term(token: Token) -> bool:
    if token.kind == "WORD":
        return token.text in FUNCTIONS or KEYWORDS.get(token.text) not in (None, "TRUTH", "INFINITY")
    return token.kind in ("OPEN", "CLOSE", "BAR", "SIGN", "TIMES", "OVER", "RELATION") and token.text not in "{}"


def _with_infixes_in_front(tokens: list[Token]) -> list[Token]:
    r"""{a \over b} becomes {\frac{a}{b}}, and √(3&x) becomes √[3](x)."""

    def mark(kind: str, text: str, place: int) -> Token:
        return Token(kind, text, place, place)

    done: list[Token] = []
    starts, is_fraction = [0], [False]  # for each bracket that is open: where its content starts in `done`
    for token in tokens:
        start = starts[-1]
        if token.kind == "CLOSE" and len(starts) > 1:
            starts.pop()
            done += [mark("CLOSE", "}", token.start)] * is_fraction.pop()
        if token.kind == "ATOP":
            if is_fraction[-1] or start == len(done):
                raise Refusal(r"\over needs a term at each side, and braces round them: {1 \over x}.", token)
            place = done[start].start
            done[start:start] = [mark("FRACTION", r"\frac", place), mark("OPEN", "{", place)]
            done += [mark("CLOSE", "}", token.start), mark("OPEN", "{", token.end)]
            is_fraction[-1] = True
        elif token.text == "&" and start > 1 and (done[start - 2].kind, done[start - 1].text) == ("ROOT", "("):
            if start < len(done):
                done[start - 1] = done[start - 1]._replace(text="[")
                done += [mark("CLOSE", "]", token.start), token._replace(kind="OPEN", text="(")]
        else:
            done.append(token)
        if token.kind == "OPEN":
            starts.append(len(done))
            is_fraction.append(False)
    if is_fraction[0]:
        if any(token.kind == "RELATION" for token in done):
            raise Refusal(r"Put braces round the fraction, as in y = {1 \over x}.", done[0])
        done.append(mark("CLOSE", "}", done[-1].end))
    return done


def with_eulers_number(tokens: list[Token], text: str, declared: Collection[str], notices: list[str]) -> list[Token]:
    """Mathematica writes exp(x) as E^x. Elsewhere E stays a name, which a stored experiment may give a value."""
    places = [k for k, token in enumerate(tokens) if (token.kind, token.text) == ("NAME", "E")]
    are_bases = all(k + 1 < len(tokens) and tokens[k + 1].kind == "POWER" for k in places)
    if not (places and are_bases and _MATHEMATICA.search(text)) or "E" in declared:
        return tokens
    notices.append("E is read as Euler's number, as in Mathematica.")
    return [token._replace(kind="EULER", text="e") if k in places else token for k, token in enumerate(tokens)]


def desmos_braces(text: str) -> set[int]:
    r"""Where a brace is spelt as Desmos does, \left\{. After a bold 1 it is an indicator's instead."""
    return {match.end() for match in _DESMOS_BRACE.finditer(text) if not match["indicator"]}
