"""How marks look. A tone means the same in every picture, and no two marks differ by colour alone."""

from dataclasses import dataclass
from typing import Literal

Tone = Literal["ink", "ask", "model", "next", "best", "muted", "alarm"]

# Hues after Okabe and Ito's palette for colour-blind readers, adjusted for contrast with each background.
PALETTES: dict[str, dict[str, str]] = {
    "light": {
        "ink": "#1f2933",  # the function
        "ask": "#d66a00",  # what the oracle has just been asked
        "model": "#0072b2",  # what the method believes
        "next": "#a83e8c",  # where it goes next
        "best": "#00805c",  # the best so far
        "muted": "#737f8c",
        "alarm": "#c4161c",
        "paper": "#ffffff",
        "grid": "#e8ebef",
        "low": "#fffdf6",
        "high": "#c5ccd6",
    },
    "dark": {
        "ink": "#e8ecf1",
        "ask": "#ffa94d",
        "model": "#56b4e9",
        "next": "#eb9bd6",
        "best": "#3ecf9f",
        "muted": "#939eac",
        "alarm": "#ff6b6b",
        "paper": "#0e1117",
        "grid": "#232934",
        "low": "#11151c",
        "high": "#485261",
    },
}


@dataclass(frozen=True)
class Style:
    """The shape says what a mark's points are.

    dots: each is a symbol. line: a polyline, broken at NaN. trail: all the marks on show, joined into one line.
    area: a polygon. box: two opposite corners. arrow: tail and tip.

    `enter` says how a new mark arrives while a step is acted out, in the phase of its first frame.

    appear: at once.
    fade: in, while those that leave fade out. Where two areas overlap nothing changes, so only the lost part fades.
    grow: a symbol swells, an arrow shoots from its tail, a line is drawn both ways from its point nearest to the
        mark's `origin`, and an area or box expands from there. With no `origin`, it is the point just asked.
    morph: from the mark's `origin`, or else from the mark that leaves the layer in the same frame (from several, in
        order, if as many come as go). Symbols slide, graphs rise, outlines deform, and a trail reaches out to its
        new points. With nothing to come from, symbols and arrows grow, and the rest fade.

    If it is not given, dots and arrows grow, areas fade, and the rest morph.
    """

    shape: Literal["dots", "line", "trail", "area", "box", "arrow"]
    tone: Tone
    width: float = 2  # of lines and outlines, in pixels; 0 for none
    dash: Literal["solid", "dash", "dot"] = "solid"
    opacity: float = 1
    fill: float = 0  # the opacity inside an area or box, or beneath a trail
    symbol: Literal["circle", "diamond", "square", "star", "x", "triangle-up"] = "circle"
    size: float = 0  # of the symbol: on each dot, or at the head of a trail
    hollow: bool = False
    flagged: bool = (
        False  # point it out from the edge when it is outside the view; a camera that follows keeps it in view
    )
    framed: bool = False  # a camera that follows keeps it in view
    steady: bool = False  # zooming leaves its size alone, about its `origin` or first point: for a mere direction
    magnified: bool = False  # a magnifying glass shows it, where it is too short to see
    named: bool | None = None  # write its layer's name beside it, up to any colon; None: if it stands out
    centred: bool = False  # a mark's label stands on its point, if there is room, and not beside it
    inside: bool = False  # its name goes within it or nowhere: beside a half-plane, it would name the other half
    enter: Literal["", "appear", "fade", "grow", "morph"] = ""
    delay: float = 0  # the share of its phase for which it waits, so that another mark goes first


FUNCTION = Style("line", "ink", width=2.5, named=True)
BOX = Style("box", "muted", width=1.5)
FORBIDDEN = Style("area", "alarm", width=1, fill=0.12, opacity=0.7, inside=True)
RULED_OUT = Style("box", "muted", width=0, fill=0.16, enter="fade", delay=0.5)
CUT_AWAY = Style("area", "ask", width=0, fill=0.13)  # what the answer just given rules out
EARLIER_POINTS = Style("dots", "ink", size=5.5, enter="appear")
NEW_POINT = Style("dots", "ask", size=15, flagged=True)
HERE = Style("dots", "ask", size=11, flagged=True, enter="morph")  # the moving end of a path
NEXT_POINT = Style("dots", "next", symbol="diamond", size=12, flagged=True)
MOVE = Style("arrow", "next", width=2.5, framed=True)
BEST_POINT = Style("dots", "best", symbol="star", size=13, delay=0.6)
MODEL = Style("trail", "model", width=2.25, fill=0.16, delay=0.45)
EARLIER_CUTS = Style("line", "model", width=1, opacity=0.3, enter="appear")
NEW_CUT = Style("line", "model", width=2.25, dash="dash", enter="grow")
GAP = Style("box", "best", width=1, dash="dot", fill=0.1)
PATH = Style("trail", "model", width=1.75)
THRESHOLD = Style("line", "muted", width=1.5, dash="dot")
TROUBLE = Style("dots", "alarm", symbol="x", size=14, flagged=True)
TROUBLE_LINE = Style("line", "alarm", width=2.5, dash="dash")
