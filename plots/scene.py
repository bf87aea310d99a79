"""A scene: everything that a run shows, with the time at which each mark comes and goes.

Time is counted in frames, one for each phase of each step. A mark is stored once, however long it stays, so a scene
grows in proportion to its run. The player and `to_figure` both draw from it.

What a picture gets from the player, and what it can say about it:

- Motion. Going forward one step acts out its frames in turn. A mark enters in its first frame, in the way that
  `Style.enter` and `Style.delay` say, and from its `origin`. So give each mark the frame of its line of pseudocode.
- A camera. With `Panel.follow` it closes in on the `flagged` and `framed` marks that are still to come.
- Exact zoom. A `Field.program`, or a mark's `graph` or `zeros`, is worked out afresh for each view.
- Names. The marks that stand out are named where they stand (`Style.named`), and any mark gives its name, its `label`
  and its numbers to the pointer. So name layers for a newcomer, with any long explanation after a colon.
- A handle on the start, in the first flat picture that has an `Axis.unknown`.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, repeat
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from plots.program import Program
from plots.style import Style
from solvers.common.arrays import Mask, Matrix, Places, Vector
from solvers.common.box import Box
from solvers.core.result import Result

LONGEST_AXIS = 1e307

FOREVER = 2**31 - 1


@dataclass(slots=True)
class Mark:
    points: Matrix  # a row for each point, a column for each axis
    since: int
    until: int = FOREVER  # the first frame without it
    label: str = ""  # written beside its first point
    origin: Matrix | None = None  # the point that it grows from, or the shape that it morphs from
    graph: Program | None = None  # of which the points are samples; its x runs across the view or the `Panel.domain`
    zeros: Program | None = None  # a line is where this is 0, and an area is where it is above 0 or has no value
    hint: str = ""  # what the pointer is told, in place of the label and the numbers
    item: int | None = None  # the unknown that a click on it chooses; say so in `Panel.click`


@dataclass
class Layer:
    """Marks of one kind, with one entry in the legend."""

    name: str
    style: Style
    line: str = ""  # the key of the line of pseudocode that makes these marks, which then wears their symbol
    left_to_right: bool = False  # join a trail by position, not in the order its marks were added
    marks: list[Mark] = field(default_factory=list)
    _on_show: dict[Hashable, Mark] = field(default_factory=dict)

    def add(
        self,
        points: ArrayLike,
        since: int = 0,
        until: int = FOREVER,
        label: str = "",
        *,
        origin: ArrayLike | None = None,
        graph: Program | None = None,
        zeros: Program | None = None,
    ) -> Mark:
        source = None if origin is None else np.array(origin, dtype=float, ndmin=2)
        mark = Mark(np.array(points, dtype=float, ndmin=2), since, until, label, source, graph, zeros)
        self.marks.append(mark)
        return mark

    def add_each(
        self,
        shapes: ArrayLike,
        since: Places,
        until: Places | int = FOREVER,
        *,
        origins: ArrayLike | None = None,
        where: Mask | slice = slice(None),
    ) -> None:
        """As `add` for each row of the arguments, `where` it is wanted, but many times faster.

        A shape is a point, or as many points as the others have.
        """

        def rows(given: ArrayLike) -> Matrix:
            stack = np.array(given, dtype=float)[where]
            return stack[:, None] if stack.ndim == 2 else stack

        lives = since[where].tolist(), np.broadcast_to(until, since.shape)[where].tolist()
        self.marks += map(Mark, rows(shapes), *lives, repeat(""), repeat(None) if origins is None else rows(origins))

    def replace(self, points: ArrayLike | None, frame: int, label: str = "", **extras: Any) -> None:
        """For a layer that shows one mark at a time: from this frame on, show this one, or none. See `add`."""
        if self.marks:
            self.marks[-1].until = min(self.marks[-1].until, frame)
        if points is not None:
            self.add(points, frame, label=label, **extras)

    def clear(self, frame: int) -> None:
        """Take every mark away at this frame."""
        for mark in self.marks:
            mark.until = min(mark.until, frame)

    def show_only(self, shapes: Mapping[Hashable, ArrayLike], frame: int) -> None:
        """From this frame on, show exactly these. A key that was there the last time keeps its mark."""
        for key in self._on_show.keys() - shapes.keys():
            self._on_show.pop(key).until = frame
        for key, points in shapes.items():
            if key not in self._on_show:
                self._on_show[key] = self.add(points, frame)

    def in_order(self) -> list[Mark]:
        shown = [mark for mark in self.marks if mark.since < mark.until and mark.points.size]
        return sorted(shown, key=lambda mark: mark.points[0, 0]) if self.left_to_right else shown

    def at(self, frame: int) -> list[Mark]:
        return [mark for mark in self.in_order() if mark.since <= frame < mark.until]


@dataclass(frozen=True)
class Axis:
    """Its range is fixed for the whole run. Marks are given as the method sees them, and multiplied by `sign`."""

    title: str
    low: float
    high: float
    log: bool = False
    sign: int = 1  # −1 on an axis of values, when the user maximises
    unknown: int | None = None  # the coordinate of the start that a click sets; ~j for column j of the data
    whole: bool = False  # ticks at whole numbers only
    names: tuple[str, ...] = ()  # words for the ticks at 0, 1, 2, …

    def __post_init__(self) -> None:
        """Values at the end of the floats, as of exp(x) up to 1000, must leave the axis a finite length."""
        if self.low < -LONGEST_AXIS or self.high > LONGEST_AXIS:
            object.__setattr__(self, "low", min(max(self.low, -LONGEST_AXIS), LONGEST_AXIS / 2))
            object.__setattr__(self, "high", max(min(self.high, LONGEST_AXIS), -LONGEST_AXIS / 2))

    @property
    def range(self) -> list[float]:
        return sorted([self.sign * self.low, self.sign * self.high])

    @property
    def beyond(self) -> tuple[float, float]:
        """Ends for a mark that should reach across the whole view."""
        span = self.high - self.low
        return self.low - 5 * span, self.high + 5 * span


@dataclass(frozen=True)
class Field:
    """A function of two variables behind the marks: contours on a flat panel, a surface on a solid one."""

    x: Vector
    y: Vector
    z: Matrix  # a row for each y, in the user's own sense
    levels: Vector  # rising
    name: str = "f"
    program: Program | None = None  # with it the player needs no samples, and a map fills all the room that it has
    excess: Matrix | None = None  # like z: above 0 where a constraint is violated, which tints a surface


@dataclass
class Panel:
    """One set of axes: two for a flat picture, three for a solid one. Panels that share a slot become tabs."""

    title: str
    slot: Literal["main", "beside", "chart", "lane"]  # each lane has a place of its own
    axes: tuple[Axis, ...]
    backdrop: Field | None = None
    true_angles: bool = False  # one unit is as long on both axes
    draggable: bool = False  # a drag moves the start, where it would otherwise zoom
    click: str = ""  # what a click does, where it does not move the start
    layers: list[Layer] = field(default_factory=list)
    follow: bool = False  # the camera follows until it is stopped; otherwise it waits to be asked
    fills: bool = False  # with `true_angles`, show more than the axes' ranges, rather than leave room empty
    stretches: bool = False  # as it follows, it magnifies heights more, so that a smooth minimum does not look flat
    roams: bool = False  # the search jumps about, so the camera looks only a few steps ahead, and may back away
    leads: bool = False  # in many unknowns it stays ahead of the charts and the pictures that every method gets
    stacked: bool = False  # the main picture and the other share their first axis, so one stands over the other
    bare: bool = False  # places mean nothing, as in a network, so no axis is drawn
    note: str = ""  # a line under the picture: what it cannot show, and why
    basis: Matrix | None = None  # if the axes are directions in the unknowns, a column for each
    domain: Box | None = None  # along the unknowns: outside it the backdrop is pale, and the start cannot be dragged

    def layer(self, name: str, style: Style, line: str = "", left_to_right: bool = False) -> Layer:
        """A new layer. Shading is drawn first, then lines, then symbols; among its own kind it goes on top."""
        self.layers.append(Layer(name, style, line, left_to_right))
        return self.layers[-1]


@dataclass
class Show:
    """What the player plays: a run, a race, or a still picture. `words` is what it shows beside the panels."""

    kind: Literal["run", "race", "still"]
    title: str
    panels: list[Panel]
    words: dict[str, Any]
    last_frame: int = 0
    subject: Any = None  # while this stays the same from one show to the next, the player stays at its step
    start: Vector | None = None  # if the user may drag it
    opening: int = 0  # see `Scene.opening`


class Scene:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.panels: list[Panel] = []
        self.has_used_start = True  # if not, its handle offers to add one
        self.opening = 0  # the step at which the player opens, unless a link names one: the first that is worth seeing
        self.subject = ""  # what else, beside the problem and the method, sends the player to `opening` if it changes
        self._first_frames = [0, *accumulate(map(len, result.story))]
        self._frames: dict[str, Places] = {}
        self.last_frame = max(0, self._first_frames[-1] - 1)

    def add(self, panel: Panel) -> Panel:
        self.panels.append(panel)
        return panel

    def frame(self, step: int, line: str = "") -> int:
        """The frame in which a step reaches this line of pseudocode; without one, the step's first frame."""
        frame = self._first_frames[step]
        for phase in self.result.story[step][:-1] if line else ():  # a step without the line has it at its end
            if phase.line == line:
                break
            frame += 1
        return frame

    def frames(self, line: str = "") -> Places:
        """The `frame` of every step."""
        if line not in self._frames:
            self._frames[line] = np.array([self.frame(k, line) for k in range(len(self.result.steps))], dtype=int)
        return self._frames[line]

    @cached_property
    def afters(self) -> Places:
        """The frame `after` every step."""
        return np.array(self._first_frames[1:], dtype=int)

    def after(self, step: int) -> int:
        """The first frame that is past this step."""
        return self._first_frames[step + 1]
