"""Published azeotropes, to set beside ours.

They are from Tables 1 and 2 of S. T. Harding and C. A. Floudas's article on azeotropes in the Encyclopedia of
Optimization. It takes the measurements from J. Gmehling, J. Menke, J. Krafczyk and K. Fischer, Azeotropic Data (1994).
The computed ones use Wilson's equation, with their authors' own constants.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector

FIDKOWSKI = "Fidkowski, Malone and Doherty (1993)"
HARDING = "Harding, Maranas, McDonald and Floudas (1997)"
MEASURERS = "Gmehling, Menke, Krafczyk and Fischer (1994)"

# The components; who computed it; then mole fractions and °C, as computed and as measured.
_TABLE = (
    (("acetone", "chloroform"), FIDKOWSKI, (0.3437, 0.6563, 65.47), (0.360, 0.640, 64.50)),
    (("acetone", "methanol"), FIDKOWSKI, (0.7944, 0.2056, 55.34), (0.800, 0.200, 55.70)),
    (("chloroform", "methanol"), FIDKOWSKI, (0.6481, 0.3519, 53.91), (0.653, 0.347, 53.35)),
    (("acetone", "chloroform", "methanol"), FIDKOWSKI, (0.3234, 0.2236, 0.4530, 57.58), (0.318, 0.241, 0.441, 57.67)),
    (("methanol", "benzene"), HARDING, (0.624, 0.376, 58.129), (0.605, 0.395, 58.08)),
)


class PublishedAzeotrope(NamedTuple):
    authors: str
    computed: Vector
    measured: Vector


def published_for(names: Sequence[str]) -> list[PublishedAzeotrope]:
    """Those whose components are all in this mixture, as points of it."""
    lowered = [name.strip().lower() for name in names]

    def placed(components: Sequence[str], row: Sequence[float]) -> Vector:
        fractions = dict(zip(components, row, strict=False))
        return np.array([*(fractions.get(name, 0.0) for name in lowered), row[-1]])

    return [
        PublishedAzeotrope(authors, placed(components, computed), placed(components, measured))
        for components, authors, computed, measured in _TABLE
        if set(components) <= set(lowered)
    ]
