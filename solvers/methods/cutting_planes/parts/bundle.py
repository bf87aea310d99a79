"""The bundle: a small store of cuts, and the lowest point of their model plus a bowl around a centre."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.feasible import FeasibleSet
from solvers.numerics.nearest import nearest_point, units_of, with_sides

DEPTH = 1e4  # of the point that is projected, in units of the decrease that is expected


class Trial(NamedTuple):
    x: Vector
    height: float  # of the model there
    alpha: float
    weights: Vector  # of the cuts, which add up to 1, and of the walls
    aggregate: Cut  # their weighted sum


class Bundle:
    def __init__(self, feasible: FeasibleSet, most_cuts: int) -> None:
        self.cuts = Cuts(feasible.size, feasible.linear)
        self.units = units_of(feasible.box, feasible.size)
        self._box, self._most_cuts = feasible.box, most_cuts
        self._decrease = 0.0

    def minimise(self, centre: Cut, alpha: float) -> Trial | None:
        """The minimiser of model + ‖x − centre‖²/(2α), within the walls and the box.

        In (x, v) this is the point above the model that is nearest to a point far beneath the centre: exactly so, for
        an α that differs from the one asked for by a share of about 1/DEPTH. The trial gives that α.
        """
        cuts, size = self.cuts, len(self.units)
        normals, slacks = with_sides(cuts.slopes, cuts.slacks(centre.point, centre.value), self._box, centre.point)
        has_v = np.pad(~cuts.are_walls, (0, len(slacks) - len(cuts)))
        steepness = math.hypot(*centre.slope * self.units)
        v_unit = self._decrease or alpha * steepness * steepness or alpha
        trial = None
        for _ in range(8):  # until the unit of v is about the decrease that is found
            x_units = math.sqrt(alpha) * math.sqrt(v_unit) * self.units
            rows = np.column_stack([normals * x_units, -math.sqrt(DEPTH) * v_unit * has_v])
            found = nearest_point(rows, slacks - DEPTH * v_unit * has_v)
            if found is None or not (total := found.weights @ has_v):
                v_unit *= 1e3
                if trial:
                    break
                continue
            x = centre.point + x_units * found.point[:size]
            x, weights = self._box.project(x) if self._box else x, found.weights[: len(cuts)] / total
            trial = Trial(x, cuts.model(x), alpha * total * v_unit, weights, cuts.combined(weights, x))
            self._decrease = v_unit
            used = max(abs(centre.value - trial.height) / v_unit, float(found.point[:size] @ found.point[:size]))
            if 1e-2 <= used <= 10:
                break
            v_unit *= max(used, 1e-4)
        return trial

    def make_room(self, trial: Trial) -> tuple[Sequence[Cut], Cut | None]:
        """Free a place for one more cut. Returns the cuts that went, and the average that replaced them, if any.

        Neither changes the trial point, and that is all that convergence needs.
        """
        cuts = self.cuts
        own = np.flatnonzero(~cuts.are_walls)
        if len(own) < self._most_cuts:
            return (), None
        lightest = own[np.argsort(trial.weights[own], kind="stable")[:2]]
        if not trial.weights[lightest[0]]:
            gone, average = [cuts[lightest[0]]], None
        else:
            shares = np.zeros(len(cuts))
            shares[lightest] = trial.weights[lightest]
            gone, average = [cuts[index] for index in lightest], cuts.combined(shares, trial.x)
        self.cuts = cuts.without(gone)
        if average:
            self.cuts.add(average)
        return gone, average
