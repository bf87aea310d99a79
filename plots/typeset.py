"""Mathematics as SVG outlines, which need no fonts and no script."""

import re
from functools import lru_cache
from typing import NamedTuple

from solvers.formula import name_latex
from solvers.problems import Optimization, Problem

MOST_CHARACTERS = 1500  # of LaTeX: a longer line would take seconds, and fit no screen
SIZE = 18  # pixels to the em
SIGN = re.compile(r"([=<>,(\[]|\\(?:[lg]eq?|approx|to))\s*([-+])")  # else spaced as a subtraction


class Outline(NamedTuple):
    """Its sizes are in ems, and `depth` is how far it hangs below the line."""

    svg: str
    plain: str  # its symbols alone
    width: float
    height: float
    depth: float


MOST_TITLE_LINES = 7
TOO_LONG = r"\text{(a formula too long to show)}"


def lines_of(problem: Problem) -> list[str]:
    lines = list(problem.latex)
    if isinstance(problem, Optimization) and problem.sense < 0 and lines[0].startswith("f("):
        lines[0] = rf"\text{{maximise}}\;\; {lines[0]}"  # on a page, a field beside the formula says so
    return [*lines, *(f"{name_latex(name)} = {value:g}" for name, value in problem.constants.items())]


def title_lines(problem: Problem) -> list[str]:
    """As much of the problem as the title of a figure has room for."""
    lines = [line if len(line) <= MOST_CHARACTERS else TOO_LONG for line in lines_of(problem)]
    return lines if len(lines) <= MOST_TITLE_LINES else [*lines[: MOST_TITLE_LINES - 1], r"\ldots"]


@lru_cache(maxsize=64)
def typeset(latex: str) -> str:
    import ziamath  # it reads a font as it loads, which only an export or a lesson should pay for

    ziamath.config.svg2 = False  # outlines in place, so that two formulas on one page share no ids
    ziamath.config.precision = 2
    shown = latex if len(latex) <= MOST_CHARACTERS else TOO_LONG
    return ziamath.Latex(shown, size=SIZE, color="currentColor", inline=True).svg()


def outline(latex: str, is_display: bool) -> Outline | None:
    """For a formula within a sentence. None if it has a command that the converter does not know."""
    import ziamath

    ziamath.config.svg2 = True  # each glyph is written alike wherever it stands, so a lesson's formulas pack small
    ziamath.config.precision = 2
    math = ziamath.Latex(SIGN.sub(r"\1{\2}", latex), size=SIZE, inline=not is_display, margin=0.5)
    if any(re.match(r"\\[A-Za-z]", text) for text in math.mathml.itertext()):
        return None
    _, top, width, height = (float(number) / SIZE for number in math.svgxml().attrib["viewBox"].split())
    return Outline(
        math.svg(), "".join(math.mathml.itertext()), round(width, 3), round(height, 3), round(top + height, 3)
    )
