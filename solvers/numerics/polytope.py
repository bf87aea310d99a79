"""The localisation set, in coordinates of the space that the equality constraints leave free.

The cuts and v ≤ best bound a set in (x, v). The centre methods work on its shadow in x, where the model is at most
the best value. The shadow holds every minimiser, and does not depend on the units of f.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog

from solvers.common.arrays import Matrix, Vector
from solvers.numerics.cuts import Cuts
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.nearest import with_sides


class Polytope(NamedTuple):
    """The z with normals @ z ≤ slacks. The normals have length 1, and z = 0 is the point just asked."""

    normals: Matrix
    slacks: Vector


class Space:
    """A move z in the free space is the move basis @ z in x. Lengths in z are those of x/units."""

    def __init__(self, feasible: FeasibleSet, x: Vector, units: Vector) -> None:
        self._box, self._units = feasible.box, units
        self.basis = np.diag(units)
        self.room = np.inf  # the radius of the largest ball within the box and the linear constraints
        linear = Cuts(feasible.size, feasible.linear)
        while self.size and len((faces := self.polytope(linear, x, 0)).slacks):
            self.room, weights = _inradius(faces)
            if self.room > 0:
                break
            # No ball fits: the faces that squeeze it hold as equalities, whether or not they were typed so.
            self.basis = self.basis @ null_space(faces.normals[weights > 1e-9], rcond=1e-9)

    @property
    def size(self) -> int:
        return self.basis.shape[1]

    def polytope(self, cuts: Cuts, x: Vector, level: float) -> Polytope:
        """Where no cut is above the level. Faces keep their order from step to step: the box's, then the cuts'."""
        sides, room = with_sides(np.empty((0, len(x))), np.empty(0), self._box, x)
        slopes, slacks = np.vstack([sides, cuts.slopes]), np.concatenate([room, cuts.slacks(x, level)])
        normals = slopes @ self.basis
        lengths = np.hypot.reduce(normals, axis=1, initial=0)
        is_face = lengths > 1e-12 * np.hypot.reduce(slopes * self._units, axis=1, initial=0)
        return Polytope(normals[is_face] / lengths[is_face, None], slacks[is_face] / lengths[is_face])


def _inradius(faces: Polytope) -> tuple[float, Vector]:
    """The radius of the largest ball, and the weight of each face in holding it to that."""
    size, unit = faces.normals.shape[1], float(abs(faces.slacks).max()) or 1.0
    rows = np.column_stack([faces.normals, np.ones(len(faces.slacks))])
    found = linprog(-np.eye(size + 1)[-1], rows, faces.slacks / unit, bounds=[(None, None)] * size + [(None, 1)])
    return (-found.fun * unit if -found.fun > 1e-11 else 0.0), -found.ineqlin.marginals
