"""Read a typed rule: assignments, whose right sides go through the grammar of formulas."""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from solvers.formula.errors import Refusal, Span, blaming, shortened
from solvers.formula.limits import MAX_CHARACTERS
from solvers.formula.names import CONSTANTS, canonical_name, stem_and_subscript
from solvers.formula.reading.parser import read
from solvers.formula.reading.scanner import scan
from solvers.formula.reading.tree import Node, branch, leaf
from solvers.formula.reading.vocabulary import ARRAY_FUNCTIONS, FUNCTIONS, KEYWORDS, RULE_ARITY

MOST_LINES = 30
GIVEN = ("x", "x0", "k")  # the point, the start, and the number of the step
EXAMPLE = "x = x - 0.1 g(x)"
_TARGET = r"\s*(?P<name>\\?[^\W\d][\w{}+\-\[\]]*?)\s*(?:(?P<sign>[-+*/])?=(?!=)|:=|←|<-|\\(?:gets|leftarrow)\b)"
_BREAK = re.compile(rf"[(\[{{]|[)\]}}]|(?<!\\);|\n|,(?={_TARGET})")
_GRADIENT = re.compile(r"(?:[∇∂]|\\nabla|\\partial) ?f|\bgrad(?:ient)?(?=\()|\bf['′](?=\()")
_STEP_INDEX = re.compile(r"[^\W\d_](?:_\{?|\[|\^\{?\()\s*k\b(?:\s*[+-]\s*1)?[)}\]]*|[^\W\d_]ₖ")


class Assignment(NamedTuple):
    name: str
    value: Node
    typed: str  # its right side

    @property
    def line(self) -> str:
        return f"{self.name} ← {self.typed}"


class Rule(NamedTuple):
    text: str
    assignments: tuple[Assignment, ...]

    def nodes(self, kind: str) -> list[Node]:
        return [node for each in self.assignments for node in each.value.walk() if node.kind == kind]

    @property
    def assigned(self) -> list[str]:
        return list(dict.fromkeys(each.name for each in self.assignments))

    def free(self) -> dict[str, Node]:
        """The names that need a value from outside, and where each is first used. The v2 of a vector v needs none."""
        own = {*GIVEN, *self.assigned}
        parts = [(node, *stem_and_subscript(node.text)) for node in self.nodes("name")]
        others = [node for node, stem, subscript in parts if not (stem in own and subscript.isdecimal())]
        found: dict[str, Node] = {}
        for node in others:
            found.setdefault(node.text, node)
        return {name: node for name, node in found.items() if name not in own | CONSTANTS}


@lru_cache(maxsize=64)
def read_rule(text: str) -> Rule:
    with blaming(text):
        if len(text) > MAX_CHARACTERS:
            reason = f"The rule is too long: the limit is {MAX_CHARACTERS:,} characters."
            raise Refusal(reason, Span(MAX_CHARACTERS, len(text)))
        plain = re.sub(r"#.*", lambda comment: " " * len(comment[0]), text)
        if indexed := _STEP_INDEX.search(plain):
            reason = f"Leave out the step's index, as in {EXAMPLE}. To keep an earlier value, give it a name: p = x."
            raise Refusal(reason, Span(*indexed.span()))
        lines = list(_lines(plain))
        if len(lines) > MOST_LINES:
            raise Refusal(f"A rule has at most {MOST_LINES} assignments.", lines[MOST_LINES])
        heads = [_head(plain, line) for line in lines]
        names = [_target(head) for head in heads]
        if "x" not in names:
            raise Refusal(f"The rule never moves the point. Add a line such as {EXAMPLE}.", Span(len(text), len(text)))
        parts = zip(names, heads, lines, strict=True)
        return Rule(text, tuple(_assignment(name, head, line.end, names) for name, head, line in parts))


def _lines(text: str) -> Iterator[Span]:
    """A line goes on inside brackets, and after an operator."""
    start = depth = 0
    for mark in _BREAK.finditer(text):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        goes_on = depth > 0 or (mark[0] == "\n" and text[start : mark.start()].rstrip().endswith(tuple("+-−*/^")))
        if mark[0] in ";\n," and (not goes_on or (mark[0] != "," and re.match(_TARGET, text[mark.end() :]))):
            yield from [Span(start, mark.start())] * bool(text[start : mark.start()].strip())
            start, depth = mark.end(), 0
    yield from [Span(start, len(text))] * bool(text[start:].strip())


def _head(text: str, line: Span) -> re.Match[str]:
    if not (head := re.compile(_TARGET).match(text, *line)):
        start = line.end - len(text[line.start : line.end].lstrip())
        raise Refusal(f"Each line gives one name a value, as in {EXAMPLE}.", Span(start, line.end))
    return head


def _target(head: re.Match[str]) -> str:
    name, place = canonical_name(head["name"]), Span(*head.span("name"))
    if name == "k":
        raise Refusal("k counts the steps, and cannot be changed. Choose another name.", place)
    if name.lower() in {*FUNCTIONS, *KEYWORDS}:
        raise Refusal(f"'{name}' has a meaning of its own in formulas. Choose another name.", place)
    if re.fullmatch(r"x[0-9]+", name) or not re.fullmatch(r"\w+", name) or "[" in head["name"]:
        reason = f"'{shortened(head['name'])}' cannot be given a value. Set a whole vector, as in x = [x1 - 1, x2]."
        raise Refusal(reason, place)
    return name


def _assignment(name: str, head: re.Match[str], end: int, assigned: Collection[str]) -> Assignment:
    typed = head.string[head.end() : end]
    if not typed.strip():
        raise Refusal(f"The value of {name} is missing. Add it, as in {EXAMPLE}.", Span(*head.span()))
    # Spaces stand for all the rest, so that each place in the tree is a place in the rule.
    alone = " " * head.end() + _GRADIENT.sub(lambda found: "g".rjust(len(found[0])), typed)
    reading = read(alone, is_relation=True, known=dict.fromkeys(_names(alone, assigned), 0), functions=RULE_ARITY)
    value, typed = reading.tree, " ".join(typed.split())
    if reading.head or (value.kind, value.text) == ("relation", "="):
        raise Refusal("This line has a second '='. Put ';' between assignments.", Span(head.end(), end))
    if not (sign := head["sign"]):
        return Assignment(name, value, typed)
    old, typed = leaf("name", name, Span(*head.span("name"))), f"({typed})" if value.kind == "sum" else typed
    if sign in "+-":
        value = branch("sum", old, value if sign == "+" else branch("negative", value))
    else:
        value = branch("times" if sign == "*" else "over", old, value)
    return Assignment(name, value, f"{name} {sign} {typed}")


def _names(text: str, assigned: Collection[str]) -> Iterator[str]:
    """In a rule, a word such as lr is one name, and never a product."""
    for word in scan(text):
        is_call = text.startswith("(", word.end)
        if word.text == "tg":
            raise Refusal("For t times g(x), write t g(x). For the tangent, write tan.", word)
        if word.kind == "WORD" and word.text != "T":
            name = canonical_name(word.text)
            yield from [name] * (not is_call or (name in assigned and name not in ARRAY_FUNCTIONS))
