"""Pair brackets and bars, and settle the tokens whose meaning depends on the brackets around them."""

from collections.abc import Collection
from dataclasses import dataclass, field

from solvers.formula.errors import Refusal
from solvers.formula.limits import MAX_BAR_DEPTH, MAX_BRACKET_DEPTH
from solvers.formula.reading.scanner import Token

_CASES = r"\begin{cases}"
_CLOSING = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉", r"\lvert": r"\rvert", _CASES: r"\end{cases}"}
_ENDS_OPERAND = frozenset({"NUMBER", "NAME", "EULER", "CLOSE", "BANG", "INFINITY", "POSTFIX"})
_STARTS_OPERAND = frozenset({
    "NUMBER", "NAME", "EULER", "OPEN", "FENCE", "CASES", "PIECES", "FUNCTION", "FRACTION", "ROOT", "SERIES", "BAR",
    "IF", "SIGN", "REDUCTION",
})  # fmt: skip


@dataclass
class _Level:
    """What has been seen directly inside one pair of brackets."""

    opening: int
    bars: list[int] = field(default_factory=list)
    has_comma: bool = False
    has_relation: bool = False
    choices: int = 0  # each ? and each `if` of a choice
    colons: int = 0


def pair_brackets(tokens: list[Token], desmos_braces: Collection[int], notices: list[str]) -> list[Token]:
    """The tokens with every bracket checked, and every bar turned into a bracket or an `or`."""
    tokens = _split_fraction_digits(tokens)
    levels, just_closed = [_Level(-1)], _Level(-1)
    for position, token in enumerate(tokens):
        level = levels[-1]
        if token.kind == "OPEN":
            levels.append(_Level(position))
            if len(levels) > MAX_BRACKET_DEPTH + 1:
                raise Refusal(f"Brackets are nested too deeply: the limit is {MAX_BRACKET_DEPTH} levels.", token)
        elif token.kind == "CLOSE":
            _close(tokens, level, position, notices)
            if _holds_pieces(tokens, level, position, desmos_braces):
                tokens[level.opening] = tokens[level.opening]._replace(kind="PIECES")
            just_closed = levels.pop()
        elif token.kind == "BAR":
            follows_condition = position > 0 and tokens[position - 1].kind == "CLOSE" and just_closed.has_relation
            _take_bar(tokens, level, position, follows_condition)
        elif token.kind == "BANG" and (position == 0 or tokens[position - 1].kind not in _ENDS_OPERAND):
            tokens[position] = token._replace(kind="NOT")
        elif level.opening >= 0 and tokens[level.opening].text == _CASES:
            is_after_column = token.text == ":" and tokens[position - 1].kind == "COLUMN"
            if token.text in ("&", ",", ";", "if", "for", "when") or is_after_column:
                tokens[position] = token._replace(kind="COLUMN")
            elif token.kind == "AT":  # Word's end of a row
                tokens[position] = token._replace(kind="ROW")
        level.choices += token.kind in ("QUESTION", "IF")
        level.colons += token.kind == "COLON"
        level.has_comma |= token.kind == "COMMA"
        level.has_relation |= token.kind in ("RELATION", "AND")
    if len(levels) > 1:
        opening = tokens[levels[-1].opening]
        raise Refusal(f"The bracket '{opening.text}' is never closed. Add '{_CLOSING[opening.text]}'.", opening)
    _pair_bars(tokens, levels[0].bars, notices)
    return [token for token in tokens if token.kind != "SPARE"]


def _split_fraction_digits(tokens: list[Token]) -> list[Token]:
    r"""LaTeX reads \frac12 as a half."""
    split: list[Token] = []
    for token in tokens:
        if split and split[-1].kind == "FRACTION" and token.text.isdigit() and len(token.text) == 2:
            split.append(token._replace(text=token.text[0], end=token.start + 1))
            split.append(token._replace(text=token.text[1], start=token.start + 1))
        else:
            split.append(token)
    return split


def _close(tokens: list[Token], level: _Level, position: int, notices: list[str]) -> None:
    closing = tokens[position]
    if level.opening < 0:
        raise Refusal(f"The bracket '{closing.text}' closes nothing. Remove it, or open one before it.", closing)
    opening = tokens[level.opening]
    if closing.text != _CLOSING[opening.text]:
        raise Refusal(f"The bracket '{opening.text}' must be closed by '{_CLOSING[opening.text]}'.", closing)
    _pair_bars(tokens, level.bars, notices)
    before = tokens[level.opening - 1] if level.opening else opening
    if opening.text == _CASES:
        tokens[level.opening] = opening._replace(kind="CASES")
    elif opening.text not in ("(", "[", "{"):
        tokens[level.opening] = opening._replace(kind="FENCE")
    elif before.kind == "IF" and level.has_comma:
        tokens[level.opening - 1] = before._replace(kind="FUNCTION")
    elif before.kind == "ROOT" and opening.text == "[":
        tokens[level.opening] = opening._replace(kind="DEGREE")


def _holds_pieces(tokens: list[Token], level: _Level, closing: int, desmos_braces: Collection[int]) -> bool:
    r"""Desmos's {x < 1: x^2, 2x - 1}, or its restriction \left\{x > 1\right\} on the rest of the formula."""
    opening = tokens[level.opening]
    if opening.text != "{" or level.choices:
        return False
    is_argument = level.opening > 0 and tokens[level.opening - 1].kind in ("FUNCTION", "IF", "NOT")
    neighbours = tokens[max(level.opening - 1, 0) : level.opening] + tokens[closing + 1 : closing + 2]
    stands_alone = all(token.kind in ("COMMA", "AND", "OR") for token in neighbours)
    is_restriction = opening.start in desmos_braces and level.has_relation and not (is_argument or stands_alone)
    return level.colons > 0 or is_restriction


def _take_bar(tokens: list[Token], level: _Level, position: int, follows_condition: bool) -> None:
    """A bar is `or` in NumPy's (x < 0) | (x > 1) and in MATLAB's x < 0 || x > 1."""
    bar, following = tokens[position], tokens[position + 1 : position + 2]
    is_double = any(token.kind == "BAR" and token.start == bar.end for token in following)
    follows_relation = level.has_relation and tokens[position - 1].kind in _ENDS_OPERAND | {"BAR"}
    if len(level.bars) % 2 == 0 and (follows_condition or (is_double and follows_relation)):
        tokens[position] = bar._replace(kind="OR")
        if is_double:
            tokens[position + 1] = bar._replace(kind="SPARE")
    else:
        level.bars.append(position)


def _pair_bars(tokens: list[Token], bars: list[int], notices: list[str]) -> None:
    """Decide which bars open and which close. Of several readings, take the one that closes soonest."""
    if not bars:
        return
    # Nobody takes |y - 2|x| + 1| for |y - 2|·x·|+1|, so a bar opens before a plus only if nothing else pairs.
    if not (found := _reading(tokens, bars, opens_on_plus=False) or _reading(tokens, bars, opens_on_plus=True)):
        reason = "The bars | do not pair up around terms. Add the missing bar, or write abs(...)."
        raise Refusal(reason, tokens[bars[-1]])
    reading, count = found
    if count > 1:
        notices.append("The bars can be paired in more than one way; each is closed as soon as it can be.")
    for position, move in zip(bars, reading, strict=True):
        tokens[position] = tokens[position]._replace(kind="FENCE" if move == "(" else "CLOSE")


def _reading(tokens: list[Token], bars: list[int], opens_on_plus: bool) -> tuple[str, int] | None:
    """A bracket for each bar, and how many readings there are."""
    # A state is the number of bars open and whether the last one closed; it keeps its first reading, and a count.
    states: dict[tuple[int, bool], tuple[str, int]] = {(0, False): ("", 1)}
    for position in bars:
        before = tokens[position - 1].kind if position else "START"
        after = tokens[position + 1].kind if position + 1 < len(tokens) else "END"
        reached: dict[tuple[int, bool], tuple[str, int]] = {}
        for (depth, closed), (reading, count) in states.items():
            follows_operand = closed if before == "BAR" else before in _ENDS_OPERAND
            moves = []
            if follows_operand and depth > 0:
                moves.append(((depth - 1, True), ")", count))
            is_plus = after == "SIGN" and tokens[position + 1].text == "+"
            if depth < MAX_BAR_DEPTH and after in _STARTS_OPERAND and (opens_on_plus or not is_plus):
                # Nobody takes |x| - 2|y| for |x |-2| y|, so that reading is not counted.
                is_far_fetched = follows_operand and depth > 0 and after in ("SIGN", "BAR")
                moves.append(((depth + 1, False), "(", 0 if is_far_fetched else count))
            for state, move, ways in moves:
                first, others = reached.get(state, (reading + move, 0))
                reached[state] = first, min(others + ways, 2)
        states = reached
    return states.get((0, True))
