"""Which steps get a picture of their own, when each takes many numbers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from plots.scene import Scene
from solvers.common.arrays import Vector

MOST_POINTS = 24_000  # in all the marks of one layer
FEWEST = 12


class Snapshot(NamedTuple):
    step: int
    frame: int
    x: Vector
    label: str  # says which step it shows, if it also stands for later ones


def snapshots(scene: Scene, points_each: int) -> Iterator[Snapshot]:
    """Every step of a short run. Of a long one, the early steps, ever fewer later ones, and the last."""
    steps, count = scene.result.steps, max(FEWEST, MOST_POINTS // points_each)
    chosen = np.arange(len(steps))
    if len(steps) > count:
        ranks = np.linspace(0, 1, count)
        chosen = np.unique(np.round((count - 1) * ranks + (len(steps) - count) * ranks**4).astype(int))
    line = "correct" if hasattr(steps[0], "advance") else "ask" if _has_line(scene, "ask") else ""
    for k, following in zip(chosen.tolist(), [*chosen[1:].tolist(), len(steps)], strict=True):
        yield Snapshot(k, scene.frame(k, line) if k else 0, steps[k].x, f"as at step {k}" * (following > k + 1))


def _has_line(scene: Scene, key: str) -> bool:
    return any(line.key == key for line in scene.result.method.pseudocode)
