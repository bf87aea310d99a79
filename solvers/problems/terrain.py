"""Hilly ground, and the loss of a radio signal across it.

Both ends of a link stand on masts of height h. Over a distance δ it loses 10·log₁₀(1 + δ²/h²) decibels, which is
Bagirov's path loss less a constant. He counts a receiver as seen or unseen; here ground that rises through the line
of sight costs more the higher it rises, so that the loss is continuous and a descent method can feel its way.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.errors import InputError
from solvers.common.wording import counted, vector
from solvers.formula import Formula, Function, canonical_name, parse_formula

MOST_RECEIVERS = 2000
SHADOW_LOSS = 20.0  # decibels, reached when the ground is a mast's height above the line of sight
SIGHT_SHARES = np.linspace(0, 1, 26)  # where the ground is compared with a line of sight
USUAL_MAST = 0.02  # of the site's diagonal


@dataclass(frozen=True)
class Terrain:
    formula: Formula
    height: Function
    site: Box
    mast: float

    @classmethod
    def build(cls, experiment: Mapping[str, Any], columns: Sequence[str], receivers: Matrix) -> Self:
        if len(columns) != 2:
            raise InputError(f"On a terrain the rows are receivers with 2 columns, east and north, not {len(columns)}.")
        if len(receivers) > MOST_RECEIVERS:
            raise InputError(f"A terrain takes at most {MOST_RECEIVERS:,} rows, and this has {len(receivers):,}.")
        formula = parse_formula(experiment["terrain"])
        constants = {canonical_name(name): value for name, value in experiment.get("constants", {}).items()}
        site = _site(experiment.get("box"), receivers)
        height = formula.bind(_coordinates(formula, columns, constants), constants)
        places = np.vstack([receivers, site.low, site.high, site.sample(2000)])
        if len(holes := places[~(abs(height.values(*places.T)) < 1e100)]):
            raise InputError(f"The terrain has no height at {vector(holes[0])}. It needs one all over the site.")
        diagonal = float(np.hypot(*site.widths))
        mast = experiment.get("mast", USUAL_MAST * diagonal)
        if not 1e-9 * diagonal <= mast <= 1e3 * diagonal:
            raise InputError(f"A mast of {mast:g} is out of all proportion to a site that is {diagonal:.3g} across.")
        return cls(formula, height, site, mast)

    def ground(self, places: Matrix) -> Vector:
        return self.height.values(places[..., 0], places[..., 1])

    def _links(self, points: Matrix, receivers: Matrix) -> tuple[Matrix, Matrix]:
        """For each access point (down) and receiver (across): the climb from one to the other, and how far the
        ground rises above the line of sight."""
        shares = SIGHT_SHARES[:, None, None, None]
        ground = self.ground(points[:, None] + shares * (receivers - points[:, None]))
        climbs = ground[-1] - ground[0]
        sight = ground[0] + self.mast + shares[..., 0] * climbs
        return climbs, np.maximum((ground - sight).max(axis=0), 0)

    def in_sight(self, points: Matrix, labels: NDArray[np.intp], receivers: Matrix) -> NDArray[np.bool_]:
        """Whether each receiver can see the access point that its label names."""
        is_seen = np.empty(len(receivers), dtype=bool)
        for j in np.unique(labels):
            _, (obstructions,) = self._links(points[[j]], receivers[labels == j])
            is_seen[labels == j] = obstructions == 0
        return is_seen

    def losses(self, points: Matrix, receivers: Matrix) -> Matrix:
        """In decibels, from each access point (down) to each receiver (across). Infinite where ground is missing."""
        batch = max(1, 4096 // len(receivers))
        if len(points) > batch:
            return np.vstack([self.losses(points[j : j + batch], receivers) for j in range(0, len(points), batch)])
        climbs, obstructions = self._links(points, receivers)
        squares = cdist(points, receivers, "sqeuclidean") + climbs**2
        shadows = np.minimum(obstructions / self.mast, 1)
        losses = 10 * np.log10(1 + squares / self.mast**2) + SHADOW_LOSS * shadows
        return np.where(np.isnan(losses), np.inf, losses)


def _coordinates(formula: Formula, columns: Sequence[str], constants: Mapping[str, float]) -> Sequence[str]:
    """The formula's names for east and north: those of its head, or of the columns, or x and y."""
    free = [name for name in formula.names if name not in constants]
    for pair in (formula.head or (), [canonical_name(name) for name in columns], ("x", "y")):
        if len(set(pair) - set(constants)) == 2 == len(pair) and set(free) <= set(pair):
            return pair
    raise InputError(f"The terrain is a height in terms of x and y, or of the columns, but it uses {', '.join(free)}.")


def _site(sides: Sequence[Sequence[float]] | None, receivers: Matrix) -> Box:
    """Where access points may stand: the box, or else a little more than the receivers cover."""
    if sides is None:
        margin = 0.05 * (float(np.ptp(receivers, axis=0).max()) or 20.0)
        return Box(receivers.min(axis=0) - margin, receivers.max(axis=0) + margin)
    if len(sides) != 2:
        raise InputError(f"The box has {counted(len(sides), 'side')}, but a terrain has 2.")
    return Box(*np.array(sides, dtype=float).T)
