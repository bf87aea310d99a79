"""Published azeotropes, to set beside ours.

They are from Tables 1 and 2 of S. T. Harding and C. A. Floudas's article on azeotropes in the Encyclopedia of
Optimization. It takes the measurements from J. Gmehling, J. Menke, J. Krafczyk and K. Fischer, Azeotropic Data (1994).
The computed ones use Wilson's equation or NRTL, with their authors' own constants.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector

FIDKOWSKI = "Fidkowski, Malone and Doherty (1993)"
HARDING = "Harding, Maranas, McDonald and Floudas (1997)"
MEASURERS = "Gmehling, Menke, Krafczyk and Fischer (1994)"

# The components; who computed it; then mole fractions and °C, as computed with Wilson's equation and as measured.
_TABLE = (
    (("acetone", "chloroform"), FIDKOWSKI, (0.3437, 0.6563, 65.47), (0.360, 0.640, 64.50)),
    (("acetone", "methanol"), FIDKOWSKI, (0.7944, 0.2056, 55.34), (0.800, 0.200, 55.70)),
    (("chloroform", "methanol"), FIDKOWSKI, (0.6481, 0.3519, 53.91), (0.653, 0.347, 53.35)),
    (("acetone", "chloroform", "methanol"), FIDKOWSKI, (0.3234, 0.2236, 0.4530, 57.58), (0.318, 0.241, 0.441, 57.67)),
    (("methanol", "benzene"), HARDING, (0.624, 0.376, 58.129), (0.605, 0.395, 58.08)),
    (("benzene", "i-propanol"), HARDING, (0.586, 0.414, 71.951), (0.600, 0.400, 71.80)),
    (("benzene", "n-propanol"), HARDING, (0.780, 0.220, 76.946), (0.791, 0.209, 77.10)),
)
# As computed with NRTL. The first is far from the measurement, as the article says.
_BY_NRTL: dict[tuple[str, ...], tuple[float, ...]] = {
    ("methanol", "benzene"): (0.063, 0.937, 80.166),
    ("benzene", "i-propanol"): (0.588, 0.412, 71.832),
    ("benzene", "n-propanol"): (0.776, 0.224, 77.131),
}


class PublishedAzeotrope(NamedTuple):
    authors: str
    model: str
    computed: Vector
    measured: Vector


def published_for(names: Sequence[str], activity: str = "wilson") -> list[PublishedAzeotrope]:
    """Those whose components are all in this mixture, as points of it. They are NRTL's if it is asked for and known."""
    lowered = [name.strip().lower() for name in names]

    def placed(components: Sequence[str], row: Sequence[float]) -> Vector:
        fractions = dict(zip(components, row, strict=False))
        return np.array([*(fractions.get(name, 0.0) for name in lowered), row[-1]])

    entries = []
    for components, authors, by_wilson, measured in _TABLE:
        if set(components) <= set(lowered):
            by_nrtl = _BY_NRTL.get(components) if activity == "nrtl" else None
            points = placed(components, by_nrtl or by_wilson), placed(components, measured)
            entries.append(PublishedAzeotrope(authors, "NRTL" if by_nrtl else "Wilson", *points))
    return entries
