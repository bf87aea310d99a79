"""Typeset the syntax tree: what was understood, in the order typed, with nothing simplified."""

import re

from solvers.formula.names import array_latex, name_latex
from solvers.formula.reading.tree import Node

_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
_JOINTS = {"and": r" \text{ and } ", "or": r" \text{ or } "}
_COMMANDS = {
    name: f"\\{name}"
    for name in ("sin", "cos", "tan", "sec", "csc", "cot", "sinh", "cosh", "tanh", "coth", "exp", "ln", "log")
} | {"asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan", "log2": r"\log_{2}", "log10": r"\log_{10}"}
_FENCES = {
    "abs": r"\left|#\right|",
    "floor": r"\left\lfloor #\right\rfloor",
    "ceil": r"\left\lceil #\right\rceil",
    "sqrt": r"\sqrt{#}",
    "cbrt": r"\sqrt[3]{#}",
    "max": r"\max\left\{#\right\}",
    "min": r"\min\left\{#\right\}",
}
_FUNCTION = re.compile("|".join(map(re.escape, [*_COMMANDS.values(), r"\operatorname", r"\max", r"\min"])))
_WITH_SCRIPTS = ("factorial", "norm", "transpose")
_LOOSE = ("relation", "and", "or", "not", "cases")


def latex(node: Node) -> str:
    node = node.unwrapped()
    children = node.children
    match node.kind:
        case "number":
            return _number(node.text)
        case "name":
            return name_latex(node.text)
        case "array":
            return array_latex(node.text)
        case "matrix":
            rows = (" & ".join(map(latex, row.children)) if row.kind == "matrix" else latex(row) for row in children)
            return r"{\begin{bmatrix} " + r" \\ ".join(rows) + r" \end{bmatrix}}"
        case "reduction":
            return rf"\{node.text}_i {_closed(children[0])}_i"
        case "times" if node.text == "entrywise":
            return r" \odot ".join(_bracketed_if(child, "sum", "times", "negative", *_LOOSE) for child in children)
        case "times" if node.text == "inner":
            return rf"{_base(children[0])}^{{\top}} {_bracketed_if(children[1], 'sum', 'negative', *_LOOSE)}"
        case "infinity":
            return r"\infty"
        case "truth":
            return rf"\text{{{node.text}}}"
        case "sum":
            return _sum(node)
        case "negative":
            return "-" + _bracketed_if(children[0], "sum", "negative", *_LOOSE)
        case "times":
            return _product(*children)
        case "over":
            return rf"\frac{{{latex(children[0])}}}{{{latex(children[1])}}}"
        case "power":
            is_norm = children[0].text == "norm" and any(each.kind == "array" for each in children[0].walk())
            return f"{(latex if is_norm else _base)(children[0])}^{{{latex(children[1])}}}"
        case "call":
            return _call(node)
        case "series" if node.text == "max_over":
            term, index, low, high = children
            limits = rf"{latex(low)} \le {latex(index)} \le {latex(high)}"
            return rf"\max_{{{limits}}} {_bracketed_if(term, 'sum', 'negative', *_LOOSE)}"
        case "series":
            term, index, first, last = children
            limits = f"_{{{latex(index)}={latex(first)}}}^{{{latex(last)}}}"
            return f"\\{node.text}{limits} {_bracketed_if(term, 'sum', 'negative', *_LOOSE)}"
        case "cases":
            return r"\begin{cases} " + r" \\ ".join(_rows(node)) + r" \end{cases}"
        case "restriction":
            return rf"\left\{{{latex(children[0])}\right\}}"
        case "relation":
            first_side, *sides = (_bracketed_if(side, "relation", "and", "or", "not") for side in children)
            signs = (_RELATIONS.get(sign, sign) for sign in node.text.split())
            return first_side + "".join(f" {sign} {side}" for sign, side in zip(signs, sides, strict=True))
        case "and" | "or":
            return _JOINTS[node.kind].join(_bracketed_if(child, "and", "or") for child in children)
        case "not":
            return r"\text{not }" + _bracketed(latex(children[0]))
    return _bracketed(", ".join(map(latex, children)))


def _bracketed(text: str) -> str:
    return rf"\left({text}\right)"


def _bracketed_if(node: Node, *kinds: str) -> str:
    return _bracketed(latex(node)) if node.unwrapped().kind in kinds else latex(node)


def _number(text: str) -> str:
    digits, _, exponent = text.lower().partition("e")
    digits = ("0" + digits if digits.startswith(".") else digits).rstrip(".")
    if not exponent:
        return digits
    scale = f"10^{{{int(exponent)}}}"
    return scale if digits == "1" else rf"{digits} \cdot {scale}"


def _sum(node: Node) -> str:
    parts = []
    for position, term in enumerate(node.children):
        text = _bracketed_if(term, "sum", *_LOOSE)
        if position + 1 < len(node.children) and _ends_in_series(term, "max_over"):
            text = f"-{_bracketed(text[1:])}" if term.kind == "negative" else _bracketed(text)
        if position and term.kind == "negative":
            subtracted = text[1:]
            parts.append(f"- {_bracketed(subtracted) if subtracted.startswith('-') else subtracted}")
        else:
            parts.append(f"+ {_bracketed(text) if text.startswith('-') else text}" if position else text)
    return " ".join(parts)


def _product(left: Node, right: Node) -> str:
    first = _bracketed(latex(left)) if _ends_in_series(left) else _bracketed_if(left, "sum", *_LOOSE)
    second = _bracketed_if(right, "sum", *_LOOSE)
    first = _bracketed(first) if left.unwrapped().text == "entrywise" else first
    second = _bracketed(second) if right.unwrapped().text == "entrywise" else second
    if second.startswith("-"):
        second = _bracketed(second)
    needs_dot = second[0].isdigit() or second.startswith((r"\frac", r"\mathit")) or r"\mathit" in first
    is_function = _FUNCTION.match(second)
    if needs_dot or (is_function and first.split()[-1] in ("a", "-a")):  # a sin x is not asin x
        return rf"{first} \cdot {second}"
    return rf"{first} \, {second}" if is_function else f"{first} {second}"


def _ends_in_series(node: Node, name: str = "") -> bool:
    """Whether what is written after this would be taken into a Σ, or into the series of this name."""
    node = node.unwrapped()
    if node.kind in ("times", "negative"):
        return _ends_in_series(node.children[-1], name)
    return node.kind in ("series", "reduction") and name in ("", node.text)


def _base(node: Node) -> str:
    inner = node.unwrapped()
    is_plain_number = inner.kind == "number" and "e" not in inner.text.lower()
    is_closed = inner.kind in ("name", "array", "matrix") or (inner.kind == "call" and inner.text not in _WITH_SCRIPTS)
    return latex(inner) if is_plain_number or is_closed else _bracketed(latex(inner))


def _closed(node: Node) -> str:
    """Fit to take a subscript."""
    return (
        latex(node) if node.unwrapped().kind == "array" or node.unwrapped().text == "abs" else _bracketed(latex(node))
    )


def _call(node: Node) -> str:
    name, arguments = node.text, [latex(child) for child in node.children]
    if name in _FENCES:
        return _FENCES[name].replace("#", ", ".join(arguments))
    match name, arguments:
        case "factorial", _:
            return f"{_base(node.children[0])}!"
        case "transpose", _:
            return rf"{_base(node.children[0])}^{{\top}}"
        case _ if name[0] in "[(":
            return rf"{_base(node.children[0])}\text{{{name}}}"
        case "root", [radicand, degree]:
            return rf"\sqrt[{{{degree}}}]{{{radicand}}}"
        case "log", [argument, base]:
            return rf"\log_{{{base}}}{_bracketed(argument)}"
        case "norm", [vector, *order]:
            return rf"\left\Vert {vector}\right\Vert" + "".join(f"_{{{p}}}" for p in order)
    return _COMMANDS.get(name, rf"\operatorname{{{name}}}") + _bracketed(", ".join(arguments))


def _rows(node: Node) -> list[str]:
    """An `if` in the last place of another goes on in the same brace."""
    rows = []
    for value, condition in zip(node.children[::2], node.children[1::2], strict=True):
        if condition.unwrapped().text != "true":
            rows.append(rf"{latex(value)} & \text{{if }} {latex(condition)}")
        elif value.unwrapped().kind == "cases":
            rows.extend(_rows(value.unwrapped()))
        else:
            rows.append(rf"{latex(value)} & \text{{otherwise}}")
    return rows
