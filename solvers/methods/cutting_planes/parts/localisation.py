"""The localisation set, where every minimiser must lie: the part of the box in which no cut is above the best value."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.methods.cutting_planes.parts.model import CuttingPlaneModel
from solvers.methods.cutting_planes.parts.step import CutStep
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.nearest import moved, units_of
from solvers.numerics.polytope import Polytope, Space


class Centre(NamedTuple):
    point: Vector
    axes: Matrix  # point + axes @ w, for ‖w‖ ≤ 1, is a ball or an ellipsoid inside the set
    room: float  # no ball with a larger radius fits in the set
    newton_steps: int = 0
    volume: float = math.nan


@dataclass(frozen=True, kw_only=True)
class CentreStep(CutStep):
    centre: Centre | None = None  # in the free space
    earlier: Centre | None = None  # the one before it
    space: Space

    @property
    def axes(self) -> Matrix | None:
        """Those of the centre's ellipsoid, in x."""
        return None if self.centre is None else self.space.basis @ self.centre.axes


AnyStep = TypeVar("AnyStep", bound=CentreStep)


class LocalisationSet:
    """Its coordinates are those of the space that the equalities leave free, about the point just asked."""

    def __init__(self, model: CuttingPlaneModel) -> None:
        self._model = model
        self._space = Space(model.feasible, model.start, units_of(model.box, len(model.start)))
        self._earlier: Centre | None = None
        self._dropped: set[Cut] = set()

    @property
    def has_room(self) -> bool:
        return self._space.size > 0 and self._model.lowest is not None

    @property
    def faces(self) -> Polytope:
        model = self._model
        faces = self._space.polytope(self._cuts, model.answer.x, model.best)
        binding = np.isfinite(faces.slacks)  # until a point is feasible, the cut of f rules nothing out
        return faces._replace(slacks=np.where(binding, faces.slacks, 1e3 * model.box.widths.max()))

    @property
    def _cuts(self) -> Cuts:
        return self._model.cuts.without(self._dropped) if self._dropped else self._model.cuts

    def keep_most_relevant(self, count: int, centre: Vector, axes: Matrix) -> tuple[Cut, ...]:
        """Drops the others, and returns them. A cut's irrelevance is its distance from the centre, in units of the
        ellipsoid's reach towards it (S. Boyd, L. Vandenberghe and J. Skaf, notes on ACCPM, 2008)."""
        model = self._model
        cuts = self._cuts.without(model.feasible.linear)
        distances = cuts.slacks(centre, model.best) / np.linalg.norm(cuts.slopes @ axes, axis=1)
        own = np.flatnonzero(~cuts.are_feasibility)
        distances[own[distances[own].argmin()]] = -np.inf  # one cut of f always stays
        dropped = tuple(cuts[i] for i in np.argsort(distances, kind="stable")[count:])
        self._dropped.update(dropped)
        return dropped

    @property
    def last_axes(self) -> Matrix:
        """Those of the last centre's ellipsoid, which tell how large the set is in each direction."""
        return self._earlier.axes if self._earlier else self._space.room * np.eye(self._space.size)

    def step_to(self, centre: Centre | None, kind: type[AnyStep]) -> AnyStep:
        """The record of a step whose next point is this centre."""
        model, earlier, self._earlier = self._model, self._earlier, centre
        x_next = moved(model.answer.x, self._space.basis @ centre.point, model.box) if centre else None
        return kind(**model.record(), next=x_next, centre=centre, earlier=earlier, space=self._space)
