"""Take off what a paste brings along: prompts, comments, delimiters, fonts and the like.

Whatever goes is overwritten with spaces, so each character keeps its place and an error can point into the typed text.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable

from solvers.formula.names import GREEK

_MATHEMATICA_CHARACTERS = {
    (f"Capital{name}" if name[0].isupper() else name.title()): letter for letter, name in GREEK.items()
} | {
    "ExponentialE": "e", "CurlyEpsilon": "ε", "CurlyPhi": "φ", "Infinity": "∞", "Times": "×", "InvisibleTimes": " ",
    "LessEqual": "≤", "GreaterEqual": "≥", "Equal": "=", "NotEqual": "≠", "And": "∧", "Or": "∨",
}  # fmt: skip


def _chain(match: re.Match[str]) -> str:
    """Mathematica writes 0 < x <= 1 as Inequality[0, Less, x, LessEqual, 1]."""
    low, is_low_in, middle, is_high_in, high = match.groups()
    return f"({low} {'≤' if is_low_in else '<'} {middle} {'≤' if is_high_in else '<'} {high})"


def _matrix(match: re.Match[str]) -> str:
    return "[" + match[1].replace("&", ",").replace(r"\\", "; ") + ";]".rjust(len(r"\end{bmatrix}"))


def _character(match: re.Match[str]) -> str:
    return _MATHEMATICA_CHARACTERS.get(match[1], match[0])


_FONT = (
    r"\\(?:text(?:rm|it|bf|sf|normal)?|math(?:rm|it|bf|bb|sf|bit|normal)|boldsymbol|bm|operatorname\*?|mbox)\s*"
    r"\{(?P<inside>[^{}]*)\}"
)
Replacement = str | Callable[[re.Match[str]], str]
# Each pattern, and what stands in its place. That is never longer.
_RESPELLINGS: list[tuple[str, Replacement]] = [
    (r"\\\[(\w+)\]", _character),
    (r"\(\*.*?\*\)|(?<!\S)#(?= ?[A-Za-z]).*|(?<=;) *%.*", ""),  # comments
    (r"(?<=[-+*/,=(]) ?\.\.\. *\n(?!\s*[-+*])|(?<=[\w)]) \.\.\. *\n", ""),  # MATLAB's "this line goes on"
    (r"\\(?:tag|label|hspace|color)\*?\s*\{[^{}]*\}|\\(?:nonumber|notag)(?![A-Za-z])", ""),
    (r"&(?= ?(?:=|\\[lg]eq?(?![A-Za-z])))", ""),  # where an aligned equation is aligned
    (r"(?<=\\\\)\[[0-9.]+ ?(?:pt|ex|em|mm)\]", ""),
    (r"#\([0-9.]+\) ?$", ""),  # Word's number of an equation
    (r"(?:(?<=\\sum)|(?<=\\prod))(\^(?:\w|\{[^{}]*\}))(_\{[^{}]*\})", r"\2\1"),
    (r"(?s)\\begin\{[bp]matrix\}(.*?)\\end\{[bp]matrix\}", _matrix),
    (r"(?<=[∑∏])[0-9]+(?=_)", ""),  # Word's code for where the limits stand
    (r'"( ?(?:if|for|when|and|or|else|otherwise) ?)"', r" \1 "),
    (r"Inequality\[([^][,]+), Less(Equal)?, ([^][,]+), Less(Equal)?, ([^][,]+)\]", _chain),
    (r"Subscript\[\s*(\w+),\s*([\w +-]+)\]", r"\1_{\2}"),
    (r"(?<![A-Za-z])([A-Za-z])\[\[([\w +-]+)\]\]", r"\1_{\2}"),
    (r"\\(?:wide)?(hat|bar|tilde) ?\{ ?(\\?[A-Za-z]+) ?\}", r"\2_{\1}"),
]
_ENVIRONMENT = r"\{(?:equation|align|aligned|gather|split|multline|displaymath|math)\*?\}"
_WRAPPINGS = [
    re.compile(pattern, re.DOTALL)
    for pattern in (
        r"(?:>>>?|syms [\w ]+[;\n]|(?:\w+ =\s+)?function_handle with value:|(?:In|Out)\[[0-9]+\](?://\w+)?:?=)(.+)",
        r"(?:\$\$?+|\\\[|\\\(|```(?:[a-z]+\n)?|`)(.*?)(?:\$\$?|\\\]|\\\)|`|```)[.,;]*",
        r'["“](.*)["”],?',
        r":*\s*<math(?: [^<>]*)?>(.*)</math>[.,;]?",
        rf"\{{?\\begin{_ENVIRONMENT}(.*?)(?:\\\\\s*)?\\end{_ENVIRONMENT}\}}?",
        r"(function\b.*)\bend",
    )
]
_STYLED = re.compile(r"\{\s*\\(?:display|text)style")
_MOST_WRAPPINGS = 6


def tidied(text: str) -> str:
    """The formula alone, in a text of the same length."""
    text = "".join(map(_plain, text))
    for pattern, replacement in _RESPELLINGS:
        text = _respelt(text, pattern, replacement)
    start, end = 0, len(text)
    for _ in range(_MOST_WRAPPINGS):
        start, end = _unwrapped(text, start, end)
    formula = re.sub(_FONT, _without_font, re.sub(_FONT, _without_font, text[start:end]))  # one may hold another
    formula = _respelt(formula, r"(?<!\^)(?<!\^ )[{〖] ?(\\?[^\W\d_]+) ?[}〗](?=_)", r"\1")  # {x}_{1}
    if "\\" in formula:
        formula = re.sub("~(?![=(])", " ", formula)  # in LaTeX a space, elsewhere "not"
    if "\\begin" not in formula:
        formula = _respelt(formula, r"\\\\\s*&(?=\s*(?:\\q?quad\s*)?[+-])", "")  # a long sum's next line
    return (" " * start + formula).ljust(len(text))


def _plain(character: str) -> str:
    """An italic 𝑥 from Word or a PDF as x, and the like. Raised and lowered characters stay so."""
    if character.isascii() or unicodedata.decomposition(character).startswith("<su"):
        return character
    plain = unicodedata.normalize("NFKC", character)
    return plain if len(plain) == 1 else character


def _respelt(text: str, pattern: str, replacement: Replacement) -> str:
    def padded(match: re.Match[str]) -> str:
        return (replacement(match) if callable(replacement) else match.expand(replacement)).rjust(len(match[0]))

    return re.sub(pattern, padded, text)


def _without_font(match: re.Match[str]) -> str:
    is_subscript = match.string.endswith("_", 0, match.start())
    return (
        f"{{{match['inside'].rjust(len(match[0]) - 2)}}}"
        if is_subscript
        else f"{match['inside']} ".rjust(len(match[0]))
    )


def _unwrapped(text: str, start: int, end: int) -> tuple[int, int]:
    """The part inside one pair of delimiters, if there is a pair."""
    part = text[start:end]
    start, end = end - len(part.lstrip()), start + len(part.rstrip())
    for wrapping in _WRAPPINGS:
        if match := wrapping.fullmatch(text, start, end):
            return match.span(1)
    if styled := _STYLED.search(text, start, end):
        closing = _closing_brace(text, styled.start())
        before, inside, after = text[start : styled.start()], text[styled.end() : closing], text[closing + 1 : end]
        if closing < end and not after.strip(" .,;") and (not before or _is_rendering_of(before, inside)):
            return styled.end(), closing
    return start, max(start, end)


def _closing_brace(text: str, opening: int) -> int:
    depth = 0
    for match in re.compile(r"\\.|[{}]").finditer(text, opening):
        depth += (match[0] == "{") - (match[0] == "}")
        if not depth:
            return match.start()
    return len(text)


def _is_rendering_of(shown: str, source: str) -> bool:
    r"""Text copied from Wikipedia has each formula twice: x 2 + 1 {\displaystyle x^{2}+1}."""
    if "\\" in shown or "^" in shown or not shown[-1].isspace() or shown.rstrip()[-1] in "+-−*/=<>(":
        return False
    source = re.sub(r"\\(?:begin|end)\{\w+\}(?:\{[lcr]+\})?|\\[A-Za-z]+", "", source)
    in_shown, in_source = (Counter(re.findall("[A-Za-z0-9]", each)) for each in (shown, source))
    return bool(in_source) and in_source <= in_shown and not any(map(str.isdigit, in_shown - in_source))
