"""The one picture of a network. A method's picture asks it for kinds of marks, and says what they show at each frame.

Each kind has `show(what, frame)`, which holds until the next call. A mark that stays the same is stored once.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Generic, Literal, TypeVar

import numpy as np

from plots.networks.shapes import Shapes
from plots.scene import Axis, Layer, Mark, Panel, Scene
from plots.style import Style, Tone
from solvers.common.arrays import Mask, Vector
from solvers.common.records import Status
from solvers.common.wording import number
from solvers.problems.networks.base import CutEnding
from solvers.problems.networks.network import Arc, Network

MOST_WRITTEN = 45  # nodes or edges; the words of a larger network are given only to the pointer
THICKNESSES = 40  # a band is drawn anew only if it changes by one of these
WIDE = 1.45  # a network so much wider than high stands over the picture beside it
SHADES = (0.22, 0.42, 0.68)  # of low, middling and high prices

EDGE = Style("line", "muted", width=1.25, opacity=0.9, named=False)
CHOSEN = Style("line", "best", width=5, named=False, enter="grow")
CANDIDATE = Style("line", "model", width=3, named=False, enter="grow")
NEW_PATH = Style("line", "next", width=3.5, dash="dash", named=False, enter="grow")
TERMINAL = Style("dots", "ink", symbol="square", size=16, hollow=True, named=False)
IN_HAND = Style("dots", "ask", size=24, hollow=True, named=False, enter="grow")  # what the step is about

What = TypeVar("What")
Drawn = dict[str, Any]  # the arguments of `Layer.add`, and perhaps a hint and an item


class Marks(Generic[What]):
    """`states` gives a state for each mark that is to be on show, and `draw` makes the mark from its key and state."""

    def __init__(
        self,
        layer: Layer,
        states: Callable[[What], Mapping[Any, Hashable]],
        draw: Callable[[Any, Any], Drawn],
        morphs: bool = False,
    ) -> None:
        self.layer, self._states, self._draw, self._morphs = layer, states, draw, morphs
        self._on_show: dict[Hashable, tuple[Hashable, Mark]] = {}

    def show(self, what: What, frame: int) -> None:
        states, before = self._states(what), self._on_show
        self._on_show = {key: shown for key, shown in before.items() if key in states and states[key] == shown[0]}
        for key in before.keys() - self._on_show.keys():
            before[key][1].until = frame
        for key, state in states.items():
            if key not in self._on_show:
                drawn = self._draw(key, state)
                if self._morphs and key in before:
                    drawn["origin"] = before[key][1].points
                hint, item = drawn.pop("hint", ""), drawn.pop("item", None)
                self._on_show[key] = state, (mark := self.layer.add(since=frame, **drawn))
                mark.hint, mark.item = hint, item


class Together(Generic[What]):
    def __init__(self, *parts: Marks[What]) -> None:
        self._parts = parts

    def show(self, what: What, frame: int) -> None:
        for part in self._parts:
            part.show(what, frame)


class GraphPanel:
    """Kinds of marks that are asked for later are drawn on top."""

    def __init__(
        self, scene: Scene, network: Network, title: str = "Network", slot: Literal["main", "beside"] = "main"
    ) -> None:
        self.scene, self.network, self.shapes = scene, network, Shapes(network)
        self.is_small = max(network.node_count, network.edge_count) <= MOST_WRITTEN
        points = np.vstack([self.shapes.places, *self.shapes.lines])
        low, high = points.min(axis=0) - 0.09 * self.shapes.span, points.max(axis=0) + 0.09 * self.shapes.span
        axes = (Axis("", low[0], high[0]), Axis("", low[1], high[1]))
        self.panel = scene.add(Panel(title, slot, axes, true_angles=True, fills=True, bare=True))
        self.is_wide = bool(high[0] - low[0] > WIDE * (high[1] - low[1]))
        every = range(network.edge_count)
        self.edges("edge", EDGE if self.is_small else replace(EDGE, width=0.75, opacity=0.6)).show(every, 0)
        if network.directed:
            self.arrows("direction of an edge").show(np.ones(network.edge_count), 0)
        is_written = network.node_count <= MOST_WRITTEN
        look = Style("dots", "ink", size=10 if is_written else 5, named=False, enter="appear")
        # Shows the names at first. Give it other words, such as "B: 8", to write beside the nodes.
        self.node_words: Marks[Sequence[str]] = Marks(
            self.panel.layer("node", look),
            lambda words: dict(enumerate(words)),
            lambda node, text: {"points": self.shapes.places[node], "label": text * is_written, "hint": text},
        )
        self.node_words.show(network.names, 0)

    def nodes(self, name: str, look: Style, line: str = "") -> Marks[Iterable[int]]:
        look = look if self.network.node_count <= MOST_WRITTEN else replace(look, size=max(8, 0.6 * look.size))
        layer = self.panel.layer(name, look, line)
        return Marks(layer, dict.fromkeys, lambda node, _: {"points": self.shapes.places[node]})

    def edges(self, name: str, look: Style, line: str = "") -> Marks[Iterable[int]]:
        layer, lines = self.panel.layer(name, self._thinned(look), line), self.shapes.lines
        grows = look.enter == "grow"
        return Marks(layer, dict.fromkeys, lambda j, _: {"points": lines[j], "origin": lines[j][0] if grows else None})

    def spots(self, name: str, look: Style = IN_HAND, line: str = "") -> Marks[Iterable[int]]:
        """A symbol at the middle of some edges."""
        layer = self.panel.layer(name, replace(look, size=look.size * (1.25 if self.is_small else 0.6)), line)
        return Marks(layer, dict.fromkeys, lambda edge, _: {"points": self.shapes.along(edge)})

    def paths(self, name: str, look: Style = NEW_PATH, line: str = "") -> Marks[Iterable[Sequence[Arc]]]:
        """Each is drawn from its start."""
        return Marks(
            self.panel.layer(name, self._thinned(look), line),
            lambda paths: dict.fromkeys(tuple(path) for path in paths if path),
            lambda path, _: {"points": self.shapes.route(path), "origin": self.shapes.places[path[0].tail]},
        )

    def arrows(self, name: str, tone: Tone = "ink") -> Marks[Vector]:
        """The way that each edge's amount runs: against the edge if it is negative."""
        look = Style("arrow", tone, width=1.25 if self.is_small else 0.25, named=False, enter="fade")
        return Marks(
            self.panel.layer(name, look),
            lambda amounts: {edge: np.sign(amounts[edge]) for edge in np.flatnonzero(amounts).tolist()},
            lambda edge, sign: {"points": self.shapes.pointer(edge, sign)},
        )

    def bands(self, name: str, most: float, tone: Tone = "model", fill: float = 0.5, line: str = "") -> Marks[Vector]:
        """Loads or capacities as thickness. An amount of `most` or more is the thickest; 0, NaN and ∞ are not drawn."""

        def thicknesses(amounts: Vector) -> dict[int, float]:
            shares = np.where(np.isfinite(amounts), abs(amounts), 0) / (most or 1)
            edges = np.flatnonzero(shares > 1e-9)
            return dict(zip(edges.tolist(), (shares[edges] * THICKNESSES).round().clip(2, THICKNESSES), strict=True))

        def draw(edge: int, thickness: float) -> Drawn:
            return {"points": self.shapes.band(edge, self.shapes.unit * thickness / THICKNESSES)}

        look = Style("area", tone, width=0, fill=fill, named=False, enter="morph" if self.is_small else "fade")
        return Marks(self.panel.layer(name, look, line), thicknesses, draw, morphs=self.is_small)

    def prices(self, name: str, most: float, line: str = "") -> Together[Vector]:
        """Prices as colour: a glow round each edge that has one, deeper as it nears `most`. Ask before `bands`."""

        def shade(rank: int) -> Marks[Vector]:
            def edges(prices: Vector) -> dict[int, None]:
                ranks = np.ceil(prices / (most or 1) * len(SHADES) - 1e-6).clip(0, len(SHADES))
                return dict.fromkeys(np.flatnonzero(ranks == rank).tolist())

            low, high = (number(most * each / len(SHADES), 2) for each in (rank - 1, rank))
            look = Style("area", "ask", width=0, fill=SHADES[rank - 1], named=False)
            words = f"{name} up to {high}" if rank < len(SHADES) else f"{name} above {low}"
            layer = self.panel.layer(words, look, line if rank == len(SHADES) else "")
            return Marks(layer, edges, lambda edge, _: {"points": self.shapes.band(edge, 1.6 * self.shapes.unit)})

        return Together(*(shade(rank + 1) for rank in range(len(SHADES))))

    def edge_words(self, meaning: str, tone: Tone = "ink", share: float = 0.5) -> Marks[Sequence[str]]:
        """A text for each edge, or "". `meaning` goes in the legend, and `share` is how far along they stand."""
        look = Style("dots", tone, named=False, enter="appear", centred=True)

        def draw(edge: int, text: str) -> Drawn:
            hint = f"{self.network.edge_names[edge]}: {text}"
            return {"points": self.shapes.along(edge, share), "label": text * self.is_small, "hint": hint}

        layer = self.panel.layer(f"{'numbers' if self.is_small else 'point at an edge'}: {meaning}", look)
        return Marks(layer, lambda words: {edge: text for edge, text in enumerate(words) if text}, draw)

    def region(self, name: str, tone: Tone = "next", line: str = "") -> Marks[Mask | None]:
        """A shading round a set of nodes, and the edges within it."""
        network, shapes, reach = self.network, self.shapes, 3.2 * self.shapes.unit

        def parts(side: Mask | None) -> dict[int, None]:
            inside = () if side is None else np.flatnonzero(side[network.tails] & side[network.heads]).tolist()
            return dict.fromkeys([*inside, *(() if side is None else (~np.flatnonzero(side)).tolist())])

        layer = self.panel.layer(name, Style("area", tone, width=0, fill=0.16, named=False, enter="appear"), line)
        return Marks(layer, parts, lambda k, _: {"points": shapes.band(k, reach) if k >= 0 else shapes.disc(~k, reach)})

    def cut(self, name: str, tone: Tone = "next", line: str = "") -> Together[Mask | None]:
        """A set of nodes, and the edges that leave it."""

        def crossing(side: Mask | None) -> dict[int, None]:
            return {} if side is None else dict.fromkeys(np.flatnonzero(self.network.leaving(side)).tolist())

        look = self._thinned(Style("line", tone, width=3, dash="dot", named=False, enter="fade"))
        region, layer = self.region(name, tone, line), self.panel.layer(f"edge across {name}", look)
        return Together(region, Marks(layer, crossing, lambda edge, _: {"points": self.shapes.lines[edge]}))

    def show_ending(self) -> None:
        """The cut behind an infeasible ending, if it has one."""
        if isinstance(ending := self.scene.result.ending, CutEnding) and ending.status is Status.INFEASIBLE:
            self.cut("the blocking cut", "alarm").show(ending.side, self.scene.last_frame)

    def _thinned(self, look: Style) -> Style:
        return look if self.is_small or look.width < 2 else replace(look, width=0.6 * look.width)
