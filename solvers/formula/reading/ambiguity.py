"""Find text that has two readings, and say which was taken."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from solvers.formula.errors import Refusal, Span, shortened
from solvers.formula.reading.arrays import is_double_barred
from solvers.formula.reading.scanner import FRACTIONS, Token
from solvers.formula.reading.tree import Node
from solvers.formula.reading.vocabulary import INVERSES

AS_ARRAYS = "For vectors and matrices, define them as constants, or give shapes."


def ambiguities(tree: Node, tokens: list[Token], text: str) -> Iterator[str]:
    source = _Source(text, {token.end: token for token in tokens}, {token.start: token for token in tokens})
    for node in tree.walk():
        match node.kind:
            case "times" | "over":
                yield from _in_product(node, source)
            case "power" if node.text and node.children[1].kind == "power" and node.children[1].text:
                base, exponent = map(source.of, node.children)
                yield f"{source.of(node)} is read from the right, as {base}^({exponent})."
            case "call" if node.children:
                yield from _in_call(node, source)
            case "restriction":
                condition = source.of(node.children[0])
                yield f"The braces restrict the domain, as in Desmos: the formula has a value only where {condition}."
    yield from _in_names(tree, source)


@dataclass(frozen=True)
class _Source:
    text: str
    token_ending: dict[int, Token]
    token_starting: dict[int, Token]

    def of(self, node: Node) -> str:
        return shortened(self.text[node.start : node.end])

    def is_bare_call(self, node: Node) -> bool:
        """Whether this is a function written before its argument without brackets, as in sin x."""
        if node.kind != "call" or not node.children or node.children[0].end != node.end:
            return False
        first = self.token_starting.get(node.start)
        return first is not None and first.kind in ("FUNCTION", "ROOT") and node.text != "mod"


def _in_product(node: Node, source: _Source) -> Iterator[str]:
    left, right = node.children
    if (node.kind == "over" and not node.text) or right.kind == "restriction":
        return  # \frac leaves no doubt, and a restriction has the same effect wherever it binds
    last, first = _last_factor(left), _first_factor(right)
    is_beside = not node.text
    if is_beside and last.kind == "number" and source.text[first.start : first.end] in tuple(FRACTIONS):
        yield f"{source.of(node)} is read as a product. For a mixed number, write +."
    if is_beside and right.kind == "power" and _is_times_ten(source.text, right.children[0].end):
        yield f"In {source.of(node)}, the x is read as a name. For a multiplication sign, write *."
    if is_beside and first.kind == "number":
        if last.kind == "number" and last.end <= first.start:
            reason = "Two numbers stand side by side. Put an operator between them, or join them into one."
            raise Refusal(reason, Span(last.start, first.end))
        if last.kind in ("name", "brackets", "call") and right.kind == "number":
            yield f"{source.of(node)} is read as a product. For a power, write ^ before the {source.of(right)}."

    as_read = f"{source.of(node)} is read as ({source.of(left)}){node.text or '*'}{source.of(right)}."
    if is_beside and left.kind == "over" and left.text:
        yield f"{as_read} To divide by the whole product, put it in brackets."
    elif source.is_bare_call(last) and (node.text or source.token_starting[last.start].kind == "ROOT"):
        if right.kind != "call":
            yield f"{as_read} To apply {last.text} to more, use brackets."
    elif last.kind == "power" and last.text and _exponent_may_go_on(last, node):
        yield f"{as_read} For a longer exponent, put it in brackets."
    elif is_beside and last.kind == "name" and first.kind == "brackets" and last.end == first.start:
        inside = first.unwrapped()
        if last.text in ("f", "g", "h", "gamma", "Gamma", "zeta") or (inside.kind == "name" and last.text != "pi"):
            yield f"{last.text}{source.of(first)} is read as a product: there is no function called {last.text}."
    elif is_beside and left.kind == "number" and right.kind == "over" and _are_numbers(right.children):
        yield f"{source.of(node)} is read as a product. For a mixed number, write +."


def _is_times_ten(text: str, end: int) -> bool:
    """As in 2.5 x 10^3, or 2.5x10^3 where there is no x9 for x10 to follow."""
    return bool(re.search(r"[0-9] ?[xX] ?10$", text[max(0, end - 6) : end])) and "x9" not in text


def _are_numbers(nodes: tuple[Node, ...]) -> bool:
    return all(node.unwrapped().kind == "number" for node in nodes)


def _exponent_may_go_on(power: Node, product: Node) -> bool:
    """True of e^2x, e^x/2 and x^1/2; not of x^2y, x^2/2 or e^x sin x."""
    base, exponent = power.children
    following = product.children[1]
    if _last_factor(exponent).kind not in ("number", "name") or product.text == "*":
        return False
    is_exponential = base.kind == "number" or base.text == "e" or _last_factor(exponent).kind == "name"
    if product.kind == "over":
        return following.kind == "number" and (is_exponential or _last_factor(exponent).text == "1")
    return is_exponential and following.start == power.end and following.kind != "call"


def _last_factor(node: Node) -> Node:
    while node.kind == "negative" or node.kind == "times" or (node.kind == "over" and node.text):
        node = node.children[-1]
    return node


def _first_factor(node: Node) -> Node:
    return node.children[0] if node.kind == "power" and node.text else node


def _in_call(node: Node, source: _Source) -> Iterator[str]:
    argument = node.children[0]
    if source.is_bare_call(node) and argument.kind == "times":
        left, right = argument.children
        if right.kind == "brackets" or not (left.kind == "number" or left.text == "pi" or right.start == left.end):
            yield f"{source.of(node)} is read as {node.text}({source.of(argument)})."
    if len(node.children) == 1 and source.text.startswith(r"\log\left", node.start):
        yield r"\log is read as the natural logarithm. For base 10, which Desmos means by it, write \log_{10}."
    name = source.token_starting.get(node.start)
    if name and INVERSES.get(name.text) == node.text:
        yield f"{name.text}^-1 is read as the inverse, arc{name.text}. For the reciprocal, write 1/{name.text}."


def _in_names(tree: Node, source: _Source) -> Iterator[str]:
    nodes = list(tree.walk())
    powers = [node.children for node in nodes if node.kind == "power"]
    if any(base.text == "E" and exponent.unwrapped().kind != "number" for base, exponent in powers):
        yield "E is read as a name. For Euler's number, write e."
    names = {node.text: node for node in nodes if node.kind == "name"}
    exponentials = sum(base.text == "e" and exponent.unwrapped().kind != "number" for base, exponent in powers)
    is_among_letters = "d" in names or len(names.keys() & set("abcf")) > 1
    if is_among_letters and sum(node.kind == "name" and node.text == "e" for node in nodes) > exponentials:
        yield "e is read as Euler's number, 2.718…. For a parameter, choose another name, such as e1 or k."
    if names.keys() & {"a", "b"}:
        for node in nodes:
            if node.kind == "call" and node.text in INVERSES.values() and source.of(node).startswith(node.text):
                yield f"{node.text} is read as arc{node.text[1:]}. For a product, write a*{node.text[1:]}."
    for name, node in names.items():
        if name[1:] in ("2", "3") and node.end - node.start == 2 and not is_numbered(name, names):
            yield lost_power(name)


def read_as_numbers(tree: Node, text: str) -> Iterator[str]:
    """For norm(A*x - b) or c^T x, where no array is defined."""
    for node in tree.walk():
        is_norm = node.kind == "call" and (node.text == "norm" or is_double_barred(node, text))
        names = list(dict.fromkeys(each.text for each in node.walk() if each.kind == "name")) if is_norm else []
        is_transposed = node.kind == "power" and node.children[0].kind == "name" and node.children[0].text != "e"
        is_doubtful = len(names) > 1 or (names and text.lower().startswith("norm", node.start))
        if is_doubtful and not any(each.kind == "brackets" and each.children[1:] for each in node.walk()):
            each = f"each of {', '.join(names)} is" if names[1:] else f"{names[0]} is"
            yield f"No array is defined, so {each} one number, and the norm is an absolute value. {AS_ARRAYS}"
            return
        if is_transposed and node.children[1].unwrapped().text == "T":
            yield f"No array is defined, so {node.children[0].text}^T is a power, not a transpose. {AS_ARRAYS}"
            return


def is_numbered(name: str, others: Iterable[str]) -> bool:
    """Beside x1, the name x2 is plainly meant."""
    return any(other[0] == name[0] and other[1:].isdecimal() and other[1:] not in ("2", "3") for other in others)


def lost_power(name: str) -> str:
    """A power copied from a PDF loses its height: x² becomes x2."""
    return f"{name} is read as one name. For a power, write {name[0]}^{name[1:]}."
