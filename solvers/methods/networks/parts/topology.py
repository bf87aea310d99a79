"""Full Steiner topologies, and the shortest tree that has a given one.

With n terminals, places 0 … n − 1 are theirs, and the Steiner points follow. The length Σ‖u − v‖ is convex in the
Steiner points, with a kink wherever an edge shrinks to nothing.
"""

from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector

SMOOTHINGS = (3e-2, 1e-3, 3e-5, 1e-6, 3e-8, 1e-9)  # for points within a unit square
MOST_NEWTON_STEPS = 30
ROUNDING = 1e-13


class Tree(NamedTuple):
    edges: tuple[tuple[int, int], ...]
    places: Matrix  # of the terminals, and of as many Steiner points as it has

    @property
    def terminals_joined(self) -> int:
        return (len(self.edges) + 3) // 2

    @property
    def length(self) -> float:
        return float(np.hypot(*np.diff(self.places[np.array(self.edges)], axis=1)[:, 0].T).sum())

    def with_terminal(self, terminal: int, edge: int) -> "Tree":
        """Joined to the middle of this edge, by a new Steiner point."""
        (u, v), new = self.edges[edge], len(self.places)
        edges = (*self.edges[:edge], (u, new), *self.edges[edge + 1 :], (new, v), (new, terminal))
        return Tree(edges, np.vstack([self.places, (self.places[u] + self.places[v]) / 2]))


def shortest_with(tree: Tree, count: int, enough: float) -> tuple[Tree, float]:
    """The tree with its Steiner points moved, and a proved bound on its length. It may stop when that is `enough`.

    Newton's method minimises Σ√(‖u − v‖² + ε²) as ε falls. `count` is the number of terminals, joined or not.
    """
    incidence = np.zeros((len(tree.edges), len(tree.places)))
    for row, (u, v) in enumerate(tree.edges):
        incidence[row, [u, v]] = 1, -1
    free, anchored = incidence[:, count:], incidence[:, :count] @ tree.places[:count]
    points, bound = tree.places[count:], 0.0

    def lengths(points: Matrix, smoothing: float) -> Vector:
        return np.sqrt(((anchored + free @ points) ** 2).sum(axis=1) + smoothing**2)

    for smoothing in SMOOTHINGS:
        for _ in range(MOST_NEWTON_STEPS):
            sizes = lengths(points, smoothing)
            pulls = (anchored + free @ points) / sizes[:, None]
            stiffness = (np.eye(2) - pulls[:, :, None] * pulls[:, None]) / sizes[:, None, None] + 1e-9 * np.eye(2)
            hessian = np.einsum("ei,eab,ej->iajb", free, stiffness, free).reshape(points.size, points.size)
            slope = free.T @ pulls
            step = -np.linalg.solve(hessian + 1e-15 / smoothing * np.eye(points.size), slope.ravel()).reshape(-1, 2)
            balanced = pulls + np.einsum("eab,eb->ea", stiffness, free @ step)
            bound = max(bound, _bound(balanced, free, anchored))
            if (gain := -(slope * step).sum()) < 1e-4 * smoothing:
                break
            while lengths(points + step, smoothing).sum() > sizes.sum() - 0.1 * gain and gain > 1e-18:
                step, gain = step / 2, gain / 2
            points = points + step
        if bound >= enough:
            break
    return Tree(tree.edges, np.vstack([tree.places[:count], points])), bound


def _bound(pulls: Matrix, free: Matrix, anchored: Matrix) -> float:
    """An edge is at least as long as its extent along a pull of size at most 1. Where the pulls balance, the Steiner
    points drop out of the sum; what is left over is allowed for, since they lie in the unit square."""
    pulls = pulls / max(1.0, np.hypot(*pulls.T).max())
    return float((pulls * anchored).sum() - abs(free.T @ pulls).sum() - ROUNDING)
