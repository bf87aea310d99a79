"""A lesson's words, cut into text and typeset formulas. A formula becomes an outline, so nothing in it can act."""

import re
from functools import lru_cache
from typing import Any

from plots.typeset import MOST_CHARACTERS, outline

# A dollar before a digit ends no formula, nor does one after "$5, or ": those are prices.
FORMULA = re.compile(
    r"\\\$"
    r"|\$\$(?P<display>(?:\\.|[^\\$])+)\$\$"
    r"|\\\[(?P<brackets>.+?)\\\]"
    r"|\\\((?P<parentheses>.+?)\\\)"
    r"|\$(?!\d[^$]*\s\$)(?P<inline>(?:\\.|(?!\n\s*\n)[^\\$])+)\$(?!\d)",
    re.DOTALL,
)
COMMAND = re.compile(r"\\(href|url|html|style|class|input|include|write|[egx]?def|let(?![a-z])|(re)?new|Declare|tag)")
LARGEST = 120  # ems, in width or height

Part = str | dict[str, Any]


def parts_of(text: str, format: int) -> list[Part]:
    """In format 1 all is text. In format 2, so is a formula that cannot be typeset."""
    if format < 2:
        return [text]
    parts: list[Part] = []
    end = 0
    for match in FORMULA.finditer(text):
        parts += [text[end : match.start()], (_typeset(match) or match[0]) if match.lastgroup else "$"]
        end = match.end()
    return [part for part in (*parts, text[end:]) if part]


def not_typeset(text: str) -> list[str]:
    """The formulas that will be shown as they were typed."""
    return [match[0] for match in FORMULA.finditer(text) if match.lastgroup and not _typeset(match)]


def _typeset(match: re.Match[str]) -> dict[str, Any] | None:
    return _formula(match[match.lastgroup or 0].strip(), match.lastgroup in ("display", "brackets"))


@lru_cache(maxsize=1024)
def _formula(latex: str, is_display: bool) -> dict[str, Any] | None:
    bare = re.sub(r"\\.", "", latex)
    if len(latex) > MOST_CHARACTERS or COMMAND.search(latex) or bare.count("{") != bare.count("}"):
        return None
    try:
        drawn = outline(latex, is_display)
    except Exception:  # the converter has no one kind of error for LaTeX that it cannot read
        return None
    if not drawn or not (0 < drawn.width < LARGEST and 0 < drawn.height < LARGEST):
        return None
    return {"latex": latex, "display": is_display} | drawn._asdict()
