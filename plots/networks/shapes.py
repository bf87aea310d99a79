"""The geometry of a drawn network: the line of each edge, and bands and discs round edges and nodes."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from plots.networks.layout import places_of
from solvers.common.arrays import Matrix
from solvers.problems.networks.network import Arc, Network

BOW = 0.3  # between edges that run side by side, as a share of their length
TURN = np.linspace(0, 2 * np.pi, 18, endpoint=False)


class Shapes:
    def __init__(self, network: Network) -> None:
        self.places = places_of(network)
        self.lines = _lines(network, self.places)
        lengths = [float(np.hypot(*(line[-1] - line[0]))) for line in self.lines]
        self.span = float(np.ptp(self.places, axis=0).max()) or 1.0
        # Half the width of the thickest band. Everything that is not sized in pixels is a multiple of it.
        self.unit = min(0.085 * (float(np.median(lengths)) if any(lengths) else self.span), 0.02 * self.span)
        self.unit = self.unit or 0.01 * self.span

    def along(self, edge: int, share: float = 0.5) -> Matrix:
        line = self.lines[edge]
        return np.array([np.interp(share, np.linspace(0, 1, len(line)), column) for column in line.T])

    def band(self, edge: int, half_width: float) -> Matrix:
        """Anticlockwise, like a disc, so that where they overlap in one layer they merge."""
        line = self.lines[edge]
        way = np.gradient(line, axis=0) if len(line) > 2 else line[1:] - line[:1]
        left = way[:, ::-1] * [-1, 1] * half_width / np.maximum(np.hypot(*way.T), 1e-300)[:, None]
        return np.vstack([line - left, (line + left)[::-1]])

    def disc(self, node: int, radius: float) -> Matrix:
        return self.places[node] + radius * np.column_stack([np.cos(TURN), np.sin(TURN)])

    def pointer(self, edge: int, sign: int = 1) -> Matrix:
        """A short arrow on an edge, clear of the words at its middle."""
        shares = (0.66, 0.82) if sign > 0 else (0.34, 0.18)
        return np.array([self.along(edge, share) for share in shares])

    def route(self, path: Sequence[Arc]) -> Matrix:
        return np.vstack([self.places[path[0].tail], *(self.lines[arc.edge][:: arc.sign][1:] for arc in path)])


def _lines(network: Network, places: Matrix) -> list[Matrix]:
    """Straight, unless several edges join the same two nodes."""
    lines, between = [], defaultdict(list)
    for edge, (tail, head) in enumerate(zip(network.tails.tolist(), network.heads.tolist(), strict=True)):
        lines.append(places[[tail, head]])
        between[min(tail, head), max(tail, head)].append(edge)
    shares = np.linspace(0, 1, 11)[:, None]
    for edges in between.values():
        across = (lines[edges[0]][1] - lines[edges[0]][0])[::-1] * [-1, 1]
        for k, edge in enumerate(edges if len(edges) > 1 else ()):
            (start, end), bow = lines[edge], BOW * (k - (len(edges) - 1) / 2) / max(1, len(edges) - 2)
            lines[edge] = start + shares * (end - start) + 4 * shares * (1 - shares) * bow * across
    return lines
