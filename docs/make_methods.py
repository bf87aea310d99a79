"""Writes docs/methods.md from the registry: `python3 bootstrap.py uv run python docs/make_methods.py`."""

import json
import math
from collections.abc import Iterator
from pathlib import Path

from solvers.core.method import Family
from solvers.core.options import Choice, Flag, Number, Option, Places, Points
from solvers.registry import FAMILIES

PAGE = Path(__file__).with_name("methods.md")
HEAD = """# Methods and their options

`make_methods.py` writes this page from the methods' own declarations. Tolerance and steps are the defaults of
`tolerance` and `max_steps`. An option with no default is chosen from the problem, or is off.
"""


def page() -> str:
    return "\n".join([HEAD, *(line for family in FAMILIES for line in _section(family))])


def _section(family: Family) -> Iterator[str]:
    guide = family.name if PAGE.with_stem(family.name).exists() else "afield"
    yield f"## [{family.title}]({guide}.md)\n\n| Method | Title | Tolerance | Steps |\n|---|---|--:|--:|"
    users: dict[str, list[str]] = {}
    for method in family.methods:
        tolerance = f"{method.tolerance:g}" if method.has_tolerance else "none"
        yield f"| `{method.name}` | {method.title} | {tolerance} | {method.max_steps:,} |"
        for option in method.options:
            users.setdefault(_describe(option), []).append(f"`{method.name}`")
    yield "\n| Option | Takes | Default | Meaning | Of |\n|---|---|---|---|---|"
    yield from (f"| {row} | {', '.join(names)} |" for row, names in users.items())
    yield ""


def _describe(option: Option) -> str:
    default = "" if option.default is None else f"`{json.dumps(option.default)}`"
    meaning = f"{option.label}. {option.help}".replace("|", "\\|")
    if option.only_with:
        meaning += f" Only with `{option.only_with[0]}` {' or '.join(f'`{each}`' for each in option.only_with[1])}."
    return f"`{option.name}` | {_values(option)} | {default} | {meaning}"


def _values(option: Option) -> str:
    if isinstance(option, Choice):
        return ", ".join(f"`{name}`" for name in option.choices)
    if isinstance(option, Places):
        return "numbers of constraints"
    if isinstance(option, Points):
        return "a list, or text"
    if not isinstance(option, Number):
        return "`true`, `false`" if isinstance(option, Flag) else "text"
    limits = {">": option.above, "≥": option.least, "<": option.below}
    within = ", ".join(f"{sign} {limit:g}" for sign, limit in limits.items() if math.isfinite(limit))
    number = f"a {'whole ' * option.whole}number {within}".strip()
    return " or ".join([number, *(f"`{word}`" for word in option.words)])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
