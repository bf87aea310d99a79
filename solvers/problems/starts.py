"""The start, when none is given and the usual one will not do."""

from collections.abc import Callable, Iterator

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box

REACHES = (0.25, 1, 10, 100)  # of the way to the box's sides; without a box, lengths
TRIES = 16  # at each reach


def usable_start(usual: Vector, box: Box | None, is_usable: Callable[[Vector], bool]) -> Vector:
    """If no point nearby will do either, it is the usual one, and the run says what is wrong there."""
    with np.errstate(all="ignore"):
        return next(filter(is_usable, _outwards_from(usual, box)), usual)


def _outwards_from(usual: Vector, box: Box | None) -> Iterator[Vector]:
    yield usual
    ones = np.ones(len(usual))
    shares = np.round(Box(-ones, ones).sample(TRIES + 1)[1:], 1)  # round numbers read better in a caption
    for reach in REACHES:
        if box is None:
            yield from usual + reach * shares
        elif reach <= 1:
            yield from map(box.project, usual + reach * box.widths / 2 * shares)
