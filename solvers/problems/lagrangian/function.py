"""−q, as a function that any convex method can ask about. It keeps the plan behind each answer."""

from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.common.arrays import Matrix, Vector
from solvers.formula.function import Point
from solvers.formula.python.function import BlackBox
from solvers.problems.lagrangian.relaxation import Column, Plan, Relaxation

PICTURE_WORK = 600_000  # see `Relaxation.work`
FEW_POINTS = 40
COMPASS = np.array([(np.cos(angle), np.sin(angle)) for angle in np.arange(8) * np.pi / 4 + 0.1])


class DualFunction(BlackBox):
    def __init__(self, relaxation: Relaxation) -> None:
        super().__init__(cast(Any, None), relaxation.price_names, self._height, self._slope_at)
        self.relaxation = relaxation
        self._plans: dict[bytes, Plan | None] = {}
        self._distinct: dict[object, Plan] = {}
        self._columns: dict[object, Column] = {}
        self._spare_calls = max(12, PICTURE_WORK // relaxation.work)

    def plan_at(self, prices: Point) -> Plan | None:
        """Of plans that tie, it is always the same one."""
        prices = np.array(prices, dtype=float) + 0.0
        if (place := prices.tobytes()) not in self._plans:
            found = self.relaxation.cheapest(prices) if np.isfinite(prices).all() else None
            is_finite = found is not None and not any(each.is_ray for each in found)
            self._plans[place] = self._kept(found or ()) if is_finite else None
        return self._plans[place]

    @property
    def plans(self) -> list[Plan]:
        """Each that has been met, in order."""
        return list(self._distinct.values())

    def _kept(self, found: Sequence[Column]) -> Plan:
        """A long run meets the same few columns again and again."""
        columns = tuple(self._columns.setdefault(each.key, each) for each in found)
        if columns not in self._distinct:
            self._distinct[columns] = self.relaxation.blend(columns)
        return self._distinct[columns]

    def _height(self, prices: Vector) -> float:
        return -plan.priced(prices) if (plan := self.plan_at(prices)) else np.nan

    def _slope_at(self, prices: Vector) -> Vector:
        return 0.0 - plan.excess if (plan := self.plan_at(prices)) else prices * np.nan

    def values(self, *coordinates: ArrayLike) -> NDArray[np.float64]:
        arrays = np.broadcast_arrays(*(np.asarray(each, dtype=float) for each in coordinates))
        return self.on(np.stack(arrays, axis=-1).reshape(-1, len(arrays))).reshape(arrays[0].shape)

    def on(self, points: Matrix) -> Vector:
        """For a picture. A plan that is cheapest at the corners of a patch of a plane is cheapest all over it.

        So only corners are asked about. If the ration of calls runs out, the result is the model of the plans so far.
        """
        if len(points) <= FEW_POINTS:
            return np.array([self.value(each) for each in points])
        box, heights = self.relaxation.box, np.full(len(points), np.nan)
        is_inside = (points >= np.where(box.low < 0, -np.inf, 0)).all(axis=1)
        if not len(inside := points[is_inside]) or self.plan_at(inside[0]) is None:
            return heights
        moves = (inside - inside.mean(axis=0)) / box.widths
        flat = moves @ np.linalg.svd(moves[:: 1 + len(moves) // 97], full_matrices=False)[2][:2].T
        while True:
            plans = list(self._distinct.values())
            cuts = [each.cost for each in plans] + inside @ np.array([each.excess for each in plans]).T
            patches = cuts.argmin(axis=1)
            members = (np.flatnonzero(patches == patch) for patch in np.unique(patches))
            for corner in np.concatenate([each[hull_corners(flat[each])] for each in members]):
                if self._spare_calls > 0 and (inside[corner] + 0.0).tobytes() not in self._plans:
                    self._spare_calls -= 1
                    self.plan_at(inside[corner])
            if len(self._distinct) == len(plans):
                heights[is_inside] = -cuts.min(axis=1)
                return heights

    def seen_through(self, place: Callable[[Vector], Vector], variables: Sequence[str]) -> BlackBox:
        return _OnPlane(self, place, variables)

    def hessian(self, x: Point) -> Matrix:
        return np.zeros((len(x), len(x)))

    @property
    def cost(self) -> int:
        return 10 * self.relaxation.work

    @property
    def declared_convex(self) -> bool:
        return True  # it is a maximum of planes, one for each plan


class _OnPlane(BlackBox):
    def __init__(self, function: DualFunction, place: Callable[[Vector], Vector], variables: Sequence[str]) -> None:
        super().__init__(function.source, variables, lambda u: function.value(place(u)), lambda u: u * np.nan)
        self._function, self._origin = function, place(np.zeros(2))
        self._axes = np.array([place(each) - self._origin for each in np.eye(2)])

    def values(self, *coordinates: ArrayLike) -> NDArray[np.float64]:
        grid = np.stack(np.broadcast_arrays(*coordinates), axis=-1)
        return self._function.on(self._origin + grid.reshape(-1, 2) @ self._axes).reshape(grid.shape[:-1])


def hull_corners(points: Matrix) -> NDArray[np.intp]:
    """Their places, in order round the hull."""
    from scipy.spatial import ConvexHull, QhullError

    try:
        return np.array(ConvexHull(points).vertices, dtype=np.intp)
    except (QhullError, ValueError):  # they lie on a line
        return np.unique((points @ COMPASS[:, : points.shape[1]].T).argmax(axis=0))
