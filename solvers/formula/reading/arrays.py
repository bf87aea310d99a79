r"""The notation for arrays, brought to the tokens of the common grammar. It is read only where there are arrays.

Transposes (A', A^T, A.T), NumPy's @ and methods, slices, MATLAB's [1 2; 3 4], ⟨a, b⟩, and \sum_i and \max_i.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from solvers.formula.errors import Refusal
from solvers.formula.names import canonical_name
from solvers.formula.reading.scanner import Token
from solvers.formula.reading.tree import Node
from solvers.formula.reading.vocabulary import ARRAY_FUNCTIONS

Dimensions = Mapping[str, int]  # every name that is known, with 2 for a matrix

ONLY_FOR_ARRAYS = ("POSTFIX", "DOT", "ANGLE")
ENTRYWISE_SIGNS = ("⊙", "∘", r"\odot", r"\circ")
_WHOLE, _END = r"\s*-?[0-9]{1,9}\s*", r"\s*(?:[0-9]{1,9}|end(?:\s*-\s*[0-9]{1,9})?)\s*"
_SLICE = re.compile(rf"\[(?:(?:{_WHOLE})?:(?:{_WHOLE})?(?::-?[1-9][0-9]{{0,8}})?|-[0-9]{{1,9}})\]|\({_END}:{_END}\)")
_FROM_THE_END = re.compile(r"\(end(?:\s*-\s*[0-9]{1,9})?\)")
_DOUBLE_BAR = re.compile(r"(?:\\left\s*)?(?:[‖∥]|\\\||\\l?Vert)")
_INDICES = ("i", "j", "k")
_END_OF_TEXT = Token("END", "", 0, 0)


def array_words(tokens: list[Token], text: str, known: Dimensions) -> list[Token]:
    """Before words are split."""
    return _with_free_indices(_with_rows(list(_respelt(_with_subscripts_first(tokens), text, known))), known)


def _respelt(tokens: list[Token], text: str, known: Dimensions) -> Iterator[Token]:
    position = 0
    while position < len(tokens):
        token, before = tokens[position], tokens[position - 1] if position else _END_OF_TEXT
        ahead = [*tokens[position + 1 : position + 4], *[_END_OF_TEXT] * 3]
        position += 1
        is_attached = before.end == token.start and before.kind in ("WORD", "CLOSE")
        may_be_transposed = token.kind == "POWER" and "T" not in known and before.text != "e"
        if is_attached and (part := _SLICE.match(text, token.start) or _FROM_THE_END.match(text, token.start)):
            yield Token("POSTFIX", "".join(part[0].split()), *part.span())
            position = next((i for i in range(position, len(tokens)) if tokens[i].start >= part.end()), len(tokens))
        elif may_be_transposed and [each.text for each in ahead[:3]] == ["{", "T", "}"]:
            yield Token("POSTFIX", "transpose", token.start, ahead[2].end)
            position += 3
        elif may_be_transposed and ahead[0].kind == "WORD" and re.match("T(?![0-9_])", word := ahead[0].text):
            yield Token("POSTFIX", "transpose", token.start, ahead[0].start + 1)
            yield from [ahead[0]._replace(text=word[1:], start=ahead[0].start + 1)] * (word != "T")
            position += 1
        elif token.kind == "ANGLE":
            yield from [token._replace(kind="FUNCTION", text="dot")] * (token.text == "⟨")
            yield token._replace(kind="OPEN", text="(") if token.text == "⟨" else token._replace(kind="CLOSE", text=")")
        elif token.text in ("ord", "k") and before.kind == "COMMA" and ahead[0].text == "=" and _is_last(ahead[1:]):
            position += 1
        elif token.kind == "WORD" and token.text in ARRAY_FUNCTIONS.keys() - known and ahead[0].kind == "OPEN":
            yield token._replace(kind="FUNCTION", text=ARRAY_FUNCTIONS[token.text])
        else:
            yield token


def _is_last(argument: list[Token]) -> bool:
    return argument[1].text == ")" or argument[0].kind == "SIGN"


def _with_subscripts_first(tokens: list[Token]) -> list[Token]:
    r"""\|x\|^2_2 becomes \|x\|_2^2."""

    def after_script(start: int) -> int:
        return start + (4 if [each.text for each in tokens[start + 1 : start + 4 : 2]] == ["{", "}"] else 2)

    tokens = list(tokens)
    for position in range(1, len(tokens)):
        if tokens[position].kind == "POWER" and tokens[position - 1].kind in ("BAR", "CLOSE"):
            middle = after_script(position)
            if middle < len(tokens) and tokens[middle].kind == "UNDERSCORE":
                end = after_script(middle)
                tokens[position:end] = tokens[middle:end] + tokens[position:middle]
    return tokens


def _with_rows(tokens: list[Token]) -> list[Token]:
    """[1 2; 3 4] becomes [[1, 2], [3, 4]], and [0; u; 0] becomes [[0], [u], [0]]."""
    done: list[Token] = []
    openings: list[tuple[int, list[int]]] = []  # where each open bracket is, and where its semicolons are
    for token in tokens:
        if token.kind == "OPEN":
            openings.append((len(done), []))
        elif token.kind == "SEMICOLON" and openings:
            openings[-1][1].append(len(done))
        elif token.kind == "CLOSE" and openings:
            start, breaks = openings.pop()
            if done[start].text == "[":
                edges = [start, *breaks, len(done)]
                typed = [done[a + 1 : b] for a, b in pairwise(edges) if b > a + 1]
                rows = list(map(_with_commas, typed))
                is_inner = bool(openings) and done[openings[-1][0]].text == "["
                if breaks or (rows != typed and not is_inner):
                    rows = [[_mark("OPEN", "[", row[0].start), *row, _mark("CLOSE", "]", row[-1].end)] for row in rows]
                done[start + 1 :] = [each for row in rows for each in (*row, _mark("COMMA", ",", row[-1].end))][:-1]
        done.append(token)
    return done


def _with_commas(row: list[Token]) -> list[Token]:
    """Spaces part the numbers of a row that holds nothing else. In 1 -2 the sign belongs to the 2."""
    if any(token.kind not in ("NUMBER", "SIGN") for token in row):
        return row
    parted = row[:1]
    for before, token, after in zip(row, row[1:], [*row[2:], None], strict=False):
        begins = token.kind == "NUMBER" or (after is not None and after.start == token.end)
        parted += [_mark("COMMA", ",", before.end)] * (before.kind == "NUMBER" and before.end < token.start and begins)
        parted.append(token)
    return parted


def _mark(kind: str, text: str, place: int) -> Token:
    return Token(kind, text, place, place)


def _with_free_indices(tokens: list[Token], known: Dimensions) -> list[Token]:
    r"""\sum_i |a_i^T x - b_i| becomes the sum of the vector |A x - b|."""
    done: list[Token] = []
    free, position = set[str](), 0
    while position < len(tokens):
        token = tokens[position]
        index, after = _index_after(tokens, position)
        stem, _, subscript = token.text.partition("_")
        position += 1
        if index and token.text in ("sum", "prod", "max", "min"):
            free.add(index)
            done.append(token._replace(kind="REDUCTION", end=tokens[after - 1].end))
            position = after
        elif index in free and token.kind == "CLOSE":  # (A x)_i
            done.append(token)
            position = after
        elif token.kind == "WORD" and subscript in free:
            done += _whole_of(token, canonical_name(stem), tokens[position : position + 1], known)
        else:
            done.append(token)
    return done


def _whole_of(entry: Token, name: str, following: list[Token], known: Dimensions) -> list[Token]:
    """aᵢ stands for the rows of A, as columns. A vector's entry before it scales each."""

    def is_row(stem: str) -> bool:
        return known.get(stem) == 2 or (stem not in known and known.get(stem.upper()) == 2)

    if is_row(name):
        matrix = entry._replace(text=name if name in known else name.upper())
        return [matrix] + [_mark("POSTFIX", "transpose", entry.end)] * (name not in known)
    if following and "_" in following[0].text and is_row(following[0].text.partition("_")[0]):
        call = _mark("FUNCTION", "diag", entry.start), _mark("OPEN", "(", entry.start)
        return [*call, entry._replace(text=name), _mark("CLOSE", ")", entry.end)]
    return [entry._replace(text=name)]


def _index_after(tokens: list[Token], position: int) -> tuple[str, int]:
    """The i of a subscript _i or _{i} that has no limits, and the position after it."""
    texts = [token.text for token in tokens[position + 1 : position + 5]]
    for index in _INDICES:
        for spelling in (["_", index], ["_", "{", index, "}"]):
            if texts[: len(spelling)] == spelling:
                return index, position + 1 + len(spelling)
    return "", position


def array_operators(tokens: list[Token]) -> list[Token]:
    """Once brackets are paired. Functions are marked, as they may now be given one vector."""
    kinds = {"AT": "TIMES", "FUNCTION": "ARRAY_FUNCTION"}
    return [token._replace(kind=kinds.get(token.kind, token.kind)) for token in tokens]


def refuse_array_notation(tokens: list[Token], text: str) -> None:
    for token in tokens:
        typed = text[token.start : token.end]
        if token.kind in ONLY_FOR_ARRAYS or typed in ENTRYWISE_SIGNS:
            if typed in "'′’":
                raise Refusal(
                    "Primes and quotes cannot be used. Write a derivative out, and give each unknown a plain name. "
                    "For a transpose, define the array as a constant.",
                    token,
                )
            raise Refusal(f"'{typed}' is for vectors and matrices. Define them as constants, or give shapes.", token)


def with_norms(tree: Node, text: str) -> Node:
    """For a number ‖x‖ and |x| are the same, so the grammar does not tell them apart."""
    if is_double_barred(tree, text):
        inside = tree.children[0] if _DOUBLE_BAR.match(text, tree.start) else tree.children[0].children[0]
        return replace(tree, text="norm", children=(with_norms(inside, text),))
    children = tuple(with_norms(child, text) for child in tree.children)
    if tree.kind == "call" and tree.text == "transpose" and children[0].text == "transpose":
        return children[0].children[0]
    return replace(tree, children=children)


def is_double_barred(tree: Node, text: str) -> bool:
    if (tree.kind, tree.text) != ("call", "abs"):
        return False
    inner = tree.children[0]
    is_nested = (inner.kind, inner.text) == ("call", "abs") and text.startswith("||", tree.start)
    return is_nested or bool(_DOUBLE_BAR.match(text, tree.start))
