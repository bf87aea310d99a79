"""Run the grammar over the tokens, and build the syntax tree."""

import re
from collections.abc import Collection, Iterator
from functools import cache
from typing import Any, NamedTuple, cast

import lark

from solvers.formula.errors import Refusal, Span, shortened
from solvers.formula.limits import MAX_CHARACTERS
from solvers.formula.reading.ambiguity import ambiguities, read_as_numbers
from solvers.formula.reading.arrays import Dimensions, array_operators, array_words, refuse_array_notation, with_norms
from solvers.formula.reading.brackets import pair_brackets
from solvers.formula.reading.calls import Callee, call, series
from solvers.formula.reading.dialects import desmos_braces, translated, with_eulers_number
from solvers.formula.reading.heads import split_head
from solvers.formula.reading.scanner import Token, scan
from solvers.formula.reading.tree import Node, branch, leaf
from solvers.formula.reading.words import resolve_words

# The grammar marks with an underscore the tokens that leave nothing in the tree.
_PUNCTUATION = frozenset({
    "IF", "THEN", "ELSE", "QUESTION", "COLON", "OR", "AND", "POWER", "DEGREE", "UNDERSCORE", "FOR", "IN", "COMMA",
    "ROW", "COLUMN",
})  # fmt: skip
_EQUATION = re.compile("[^<>=]*=[^<>]*")
_RANGE = re.compile(r"[<>≤≥∈]|\\(?:in|[lg]eq?)(?![A-Za-z])")
_OPENINGS = ("OPEN", "FENCE", "CASES", "PIECES", "DEGREE")


class Reading(NamedTuple):
    tree: Node
    head: tuple[str, ...] | None
    label: Token | None
    notices: tuple[str, ...]


def read(
    text: str,
    *,
    is_relation: bool = False,
    is_list: bool = False,
    known: Dimensions | None = None,
    functions: Collection[str] = (),
) -> Reading:
    """The tree of a list is a pair of brackets round its items. With `known` names, arrays may be written.

    `functions` are further words that are calls when a bracket follows them at once.
    """
    if len(text) > MAX_CHARACTERS:
        reason = f"The formula is too long: the limit is {MAX_CHARACTERS:,} characters."
        raise Refusal(reason, Span(MAX_CHARACTERS, len(text)))
    notices: list[str] = []
    tokens = [
        token._replace(kind="FUNCTION") if token.text in functions and text.startswith("(", token.end) else token
        for token in scan(text)
    ]
    if known is None:
        refuse_array_notation(tokens, text)
    tokens, head, label = split_head(translated(tokens, text), is_relation=is_relation)
    if not tokens:
        raise Refusal("The formula is empty. Type one, such as x^2 - 2x.", Span(len(text), len(text)))
    declared = {*(head or ()), *(known or ())}
    tokens = tokens if known is None else array_words(tokens, text, known)
    tokens = with_eulers_number(resolve_words(tokens, declared, notices), text, declared, notices)
    tokens = pair_brackets(tokens, desmos_braces(text), notices)
    tree = (_parse_list if is_list else _parse)(tokens if known is None else array_operators(tokens), text)
    notices.extend(ambiguities(tree, tokens, text))
    if known is None:
        notices.extend(read_as_numbers(tree, text))
    else:
        tree = with_norms(tree, text)
        notices = [each for each in notices if not any(f" is read as {name}·" in each for name in known if known[name])]
    return Reading(tree, head, label, tuple(dict.fromkeys(notices)))


def _parse_list(tokens: list[Token], text: str) -> Node:
    """A comma with a digit at each side is more likely a decimal point, and is left for the grammar to refuse."""
    items: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.kind in _OPENINGS) - (token.kind == "CLOSE")
        is_decimal = items[-1] and items[-1][-1].kind == "NUMBER" and text[token.end : token.end + 1].isdigit()
        if token.kind == "COMMA" and not depth and items[-1] and not is_decimal:
            items.append([])
        else:
            items[-1].append(token)
    return branch("brackets", *(_parse_item(item, text) for item in items if item))


def _parse_item(tokens: list[Token], text: str) -> Node:
    """x in [0, 1] is 0 <= x <= 1."""
    if len(tokens) < 3 or (tokens[0].kind, tokens[1].kind) != ("NAME", "IN"):
        return _parse(tokens, text)
    interval = _parse(tokens[2:], text)
    if interval.kind != "brackets" or interval.text == "{" or len(interval.children) != 2:
        raise Refusal("An interval is two ends in square brackets, as in x in [0, 1].", interval)
    low, high = interval.children
    return branch("relation", low, _parse(tokens[:1], text), high, text="<= <=" if interval.text == "[" else "< <")


def _parse(tokens: list[Token], text: str) -> Node:
    parser = _grammar().parse_interactive("")
    for position, token in enumerate(tokens):
        try:
            parser.feed_token(lark.Token("_" * (token.kind in _PUNCTUATION) + token.kind.removeprefix("ARRAY_"), token))
        except lark.UnexpectedToken:
            raise Refusal(_unexpected(token, tokens[position - 1] if position else None, text), token) from None
    try:
        return cast(Node, parser.feed_token(lark.Token("$END", "")))
    except lark.UnexpectedToken as error:
        last = tokens[-1]
        if "_ELSE" in error.expected and last.kind in ("NUMBER", "NAME", "CLOSE"):
            raise Refusal("This choice is not complete. Write it as if(condition, a, b).", last) from None
        reason = f"The formula stops after '{shortened(text[last.start : last.end])}'. Add the term that should follow."
        raise Refusal(reason, last) from None


def _unexpected(token: Token, before: Token | None, text: str) -> str:
    shown = shortened(text[token.start : token.end]) or token.text
    if before and before.kind.endswith("FUNCTION"):
        return f"{before.text} is a function, and needs an argument, as in {before.text}(x)."
    if before and before.kind in ("SIGN", "TIMES", "OVER", "POWER", "RELATION", "COMMA", "FENCE"):
        return f"A term is missing between '{text[before.start : before.end]}' and '{shown}'. Add it, or remove one."
    if token.kind == "COMMA" and all(map(_EQUATION.fullmatch, (text[: token.start], text[token.end :]))):
        return "Give each equation by itself. On a page, put ';' between them."
    if token.kind == "COMMA" and not text[token.end : token.end + 1].isdigit() and _RANGE.search(text, token.end):
        return "Type only the function: the box and any constraints are given separately."
    if token.kind == "COMMA":
        return "A comma belongs only between a function's arguments. For a decimal, write a point, as in 0.5."
    if token.kind == "UNDERSCORE":
        return "A subscript is a number or a word straight after a name, as in x_1^2 or k_on."
    if token.kind == "SEMICOLON":
        return "Only one formula fits here. Remove the ';' and what follows it; between arguments, write a comma."
    if before is None:
        return f"A formula cannot begin with '{shown}'. Put a term before it, or remove it."
    return f"'{shown}' does not fit here. Remove it, or complete what comes before it."


@cache
def _grammar() -> lark.Lark:
    return lark.Lark.open("grammar.lark", rel_to=__file__, parser="lalr", lexer=_NoLexer, transformer=_TreeBuilder())


class _NoLexer(lark.lexer.Lexer):
    """Tokens are fed to the parser one by one, so lark has nothing to scan."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, *state: Any) -> Iterator[lark.Token]:
        return iter(())


def _with_our_tokens(rule: Any, name: str, children: list[Any], meta: object) -> Any:
    return rule(*(child.value if isinstance(child, lark.Token) else child for child in children))


@lark.v_args(wrapper=_with_our_tokens)
class _TreeBuilder(lark.Transformer[lark.Token, Node]):
    """One method for each rule of the grammar."""

    def python_if(self, then: Node, condition: Node, otherwise: Node) -> Node:
        return self.spoken_if(condition, then, otherwise)

    def spoken_if(self, condition: Node, then: Node, otherwise: Node) -> Node:
        return branch("cases", then, condition, otherwise, leaf("truth", "true", otherwise))

    def either(self, *conditions: Node) -> Node:
        return branch("or", *conditions)

    def both(self, *conditions: Node) -> Node:
        return branch("and", *conditions)

    def denied(self, word: Token, condition: Node) -> Node:
        return branch("not", condition, over=(word,))

    def relation(self, *parts: Any) -> Node:
        return branch("relation", *parts[::2], text=" ".join(sign.text for sign in parts[1::2]))

    def sum(self, first: Node, *rest: Any) -> Node:
        return branch("sum", first, *map(self.sign, rest[::2], rest[1::2]))

    def sign(self, sign: Token, operand: Node) -> Node:
        return branch("negative", operand, over=(sign,)) if sign.text == "-" else operand

    def operator(self, left: Node, sign: Token, right: Node) -> Node:
        if sign.kind == "MODULO":
            return branch("call", left, right, text="mod")
        return branch("times" if sign.kind == "TIMES" else "over", left, right, text=sign.text)

    def beside(self, left: Node, right: Node) -> Node:
        return branch("times", left, right)

    def raised(self, base: Node, exponent: Node) -> Node:
        return branch("power", base, exponent, text="^")

    def fraction(self, command: Token, numerator: Node, denominator: Node) -> Node:
        return branch("over", numerator, denominator, over=(command,))

    def part(self, group: Node, sign: Token) -> Node:
        if sign.text != "+":
            raise Refusal("The negative part is defined in two ways. Write it with max or min.", sign)
        return branch("call", group.unwrapped(), leaf("number", "0", sign), text="max", over=(group,))

    def factorial(self, operand: Node, bang: Token) -> Node:
        if operand.text == "factorial" and operand.end == bang.start:
            raise Refusal("The double factorial is not available. Write it with prod.", bang)
        return call(Callee(bang._replace(text="factorial", start=operand.start)), (operand,), bang)

    def postfix(self, operand: Node, sign: Token) -> Node:
        return branch("call", operand, text=sign.text, over=(sign,))

    def dotted(self, left: Node, dot: Token, right: Node) -> Node:
        return branch("call", left, right, text="dot")

    def reduction(self, sign: Token, term: Node) -> Node:
        return branch("call", term, text=sign.text, over=(sign,))

    def function(self, name: Token, base: Node | None, order: Node | None) -> Callee:
        return Callee(name, base, order)

    def call(self, callee: Callee, group: Node) -> Node:
        return call(callee, group.children if group.kind == "brackets" else (group,), group)

    def application(self, callee: Callee, argument: Node) -> Node:
        return call(callee, (argument,), argument)

    def radical(self, sign: Token, operand: Node, degree: Node | None = None) -> Node:
        if operand.kind == "power" and operand.children[0].text == "{":  # \sqrt{x}^3 is the cube of the root
            base, exponent = operand.children
            return self.raised(self.radical(sign, base, degree), exponent)
        if degree:
            return call(Callee(sign._replace(text="root")), (operand, degree), operand)
        return call(Callee(sign), (operand,), operand)

    def nth_radical(self, sign: Token, degree: Node, closing: Token, operand: Node) -> Node:
        return self.radical(sign, operand, degree)

    def series(self, sign: Token, below: Node, last: Node, term: Node) -> Node:
        start = below.unwrapped()
        if (start.kind, start.text) != ("relation", "="):
            raise Refusal(r"Give the index and its first value, as in \sum_{k=1}^{5}.", below)
        return series(sign.text, (term, *start.children, last), sign)

    def comprehension(self, opening: Token, term: Node, index: Token, values: Node, closing: Token) -> Node:
        if (values.kind, values.text) != ("call", "range"):
            raise Refusal("The index must run over a range, as in sum(x^k for k in range(1, 6)).", values)
        first, stop = (leaf("number", "0", values), *values.children)[-2:]
        if stop.kind == "number" and stop.text.isdigit() and len(stop.text) < 10:
            last = leaf("number", str(int(stop.text) - 1), stop)
        else:
            last = branch("sum", stop, branch("negative", leaf("number", "1", stop)))
        return branch("comprehension", term, self.name(index), first, last, over=(opening, closing))

    def fenced(self, opening: Token, items: tuple[Node, ...], closing: Token) -> Node:
        name = {"⌊": "floor", "⌈": "ceil"}.get(opening.text, "abs")
        inside = branch("brackets", *items)
        if name == "abs" and inside.unwrapped().text == "norm":  # the outer bars of ||(x, y)||
            return branch("brackets", inside.unwrapped(), over=(opening, closing))
        return call(Callee(opening._replace(text=name)), (inside,), closing)

    def norm(self, opening: Token, items: tuple[Node, ...], closing: Token, order: Node) -> Node:
        if opening.text in ("⌊", "⌈"):
            raise Refusal("Only the bars of a norm take a subscript, as in ||(x, y)||_1.", order)
        inside = branch("brackets", *items).unwrapped()
        if inside.kind == "call" and inside.text in ("abs", "norm") and len(inside.children) == 1:  # the inner bars
            (inside,) = inside.children
        return call(Callee(opening._replace(text="norm")), (inside, order), order)

    def cases(self, opening: Token, *rest: Any) -> Node:
        *rows, closing = rest
        return branch("cases", *(part for row in rows for part in row), over=(opening, closing))

    def row(self, value: Node, condition: Node | None = None) -> tuple[Node, Node]:
        return value, condition or leaf("truth", "true", value)

    def pieces(self, opening: Token, *rest: Any) -> Node:
        """As in Desmos: a condition by itself stands for 1, and there is no value where no condition holds."""
        *pieces, closing = rest
        place, parts = (opening, closing), list[Node]()
        if all(value is None and first.unwrapped().is_condition for first, value in pieces):
            conditions = [condition for condition, _ in pieces]
            return branch("restriction", self.either(*conditions) if conditions[1:] else conditions[0], over=place)
        for count, (first, value) in enumerate(pieces, start=1):
            if value or first.unwrapped().is_condition:
                parts += [value or leaf("number", "1", first), first]
            elif count == len(pieces):
                parts += self.row(first)
            else:
                raise Refusal("Only the last piece can do without a condition, as in {x < 0: -x, x^2}.", first)
        return branch("cases", *parts, over=place)

    def piece(self, first: Node, value: Node | None) -> tuple[Node, Node | None]:
        return first, value

    def group(self, opening: Token, items: tuple[Node, ...] | None, closing: Token) -> Node:
        return branch("brackets", *(items or ()), text=opening.text, over=(opening, closing))

    def items(self, *items: Node) -> tuple[Node, ...]:
        return items

    def number(self, token: Token) -> Node:
        return leaf("number", token.text, token)

    def name(self, token: Token) -> Node:
        return leaf("name", token.text, token)

    def truth(self, token: Token) -> Node:
        return leaf("truth", token.text, token)

    def infinity(self, token: Token) -> Node:
        return leaf("infinity", "", token)
