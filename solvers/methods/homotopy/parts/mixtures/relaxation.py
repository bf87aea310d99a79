"""The lower bound on s = max |ln Kᵢ| over a box, from a convex underestimator of each ln Kᵢ and each −ln Kᵢ."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.box import Box
from solvers.common.records import Phase
from solvers.common.search_tree import TreeStep
from solvers.common.wording import Voice, number, vector
from solvers.core.oracle import Oracle
from solvers.formula.intervals import Interval
from solvers.methods.homotopy.parts.boxes.rounds import Round
from solvers.methods.homotopy.parts.boxes.systems import enclose_ratios
from solvers.numerics.proved_program import ProvedProgram, Rows
from solvers.numerics.underestimators import Sag, gershgorin
from solvers.problems.mixtures.mixture import Mixture

FARTHEST = 1e6  # the linear program looks for s no further from 0 than this


class Relaxed(NamedTuple):
    bound: float  # −∞ if the curvature has no bound
    lowest: Vector  # the point at which it is taken
    sags: list[Sag]  # for each ln Kᵢ, then for each −ln Kᵢ; none if the curvature has no bound
    planes: Rows  # in the unknowns and s


def relaxations(oracle: Oracle, liquid: Mixture, corners: Matrix) -> Iterator[Relaxed]:
    """For each box in turn. The intervals of all are worked out at once, which is far quicker."""
    low, high, n = corners[:, 0], corners[:, 1], corners.shape[2]
    shares = 0.5 + 0.4 * np.vstack([np.zeros(n), np.eye(n), -np.eye(n)])  # the centre, and near each face
    points = low[:, None] + shares * (high - low)[:, None]
    over_boxes = oracle.counted(enclose_ratios, "hessian", points=lambda *_: len(low))(liquid, low, high, 2)
    flat = points.reshape(-1, n)
    at_points = oracle.counted(enclose_ratios, "value", "gradient", points=lambda *_: len(flat))(liquid, flat, flat, 1)
    slopes = Interval(at_points.slope.low.transpose(1, 2, 0), at_points.slope.high.transpose(1, 2, 0))
    for k, box in enumerate(map(Box, low, high)):
        hessians, own = over_boxes.curvature[:, :, k], slice(k * len(shares), (k + 1) * len(shares))
        if not (np.isfinite(hessians.magnitude).all() and np.isfinite(over_boxes.value[k].magnitude).all()):
            yield Relaxed(-math.inf, box.centre, [], Rows.stacked([], n + 1))
            continue
        sides = [(hessians[:, :, i], at_points.value[own, i], slopes[own, i]) for i in range(n)]
        sides += [(-hessian, -value, -slope) for hessian, value, slope in sides]
        sags = [Sag(gershgorin(hessian, box.widths), box) for hessian, _, _ in sides]
        tangents = [sag.planes(points[k], value, slope) for sag, (_, value, slope) in zip(sags, sides, strict=True)]
        rows = [Rows(np.column_stack([slope, -np.ones(len(slope))]), -offsets) for slope, offsets in tangents]
        yield _least_s(box, sags, Rows.stacked(rows, n + 1))


def _least_s(box: Box, sags: list[Sag], planes: Rows) -> Relaxed:
    """Minimise s, above the tangent planes of the underestimators."""
    slopes, n = planes.matrix[:, :-1], len(box.low)
    reach = min(1.01 * float((abs(slopes) @ box.widths + abs(slopes @ box.centre - planes.limits)).max()), FARTHEST)
    program = ProvedProgram(np.eye(n + 1)[n], 0.0, Box(np.append(box.low, -reach), np.append(box.high, reach)))
    program.add(planes)
    z, bound, _, _ = program.solve()
    return Relaxed(min(bound, reach), box.centre if z is None else z[:n], sags, planes)


@dataclass(frozen=True, kw_only=True)
class NodeStep(Round, TreeStep):
    """A round of one box."""

    relaxed: Relaxed
    verdict: str  # the key of the line of pseudocode that decides it

    def report(self) -> dict[str, Any]:
        return TreeStep.report(self) | {"slack": self.relaxed.bound}

    def narrate(self, say: Voice) -> list[Phase]:
        (low, high), bound = self.examined[0], self.relaxed.bound
        shares = " × ".join(f"[{number(a, 3)}, {number(b, 3)}]" for a, b in zip(low[:-1], high[:-1], strict=True))
        box = f"For {self.system.title}, in {shares} from {number(low[-1])} to {number(high[-1])} °C"
        found = f"the underestimators give s ≥ {say.bound(bound)}" if self.relaxed.sags else "α has no bound yet"
        return [Phase("bound", f"{box}, {found}."), Phase(self.verdict, self._outcome() + self.giving_up)]

    def _outcome(self) -> str:
        if self.verdict == "discard":
            if self.relaxed.bound > 0:
                return "An azeotrope has s = 0, so none is here. The box is discarded."
            return "That allows s = 0, but interval arithmetic shows that no azeotrope is here. The box is discarded."
        if self.verdict == "prove":
            passes = "Krawczyk's test shows that there is just one root in or beside the box"
            if self.rejected:
                return f"{passes}: {vector(self.rejected[0])}. But that liquid would split, so it is no azeotrope."
            if self.solutions:
                return f"{passes}: the azeotrope {vector(self.solutions[0])}."
            return f"{passes}. It is no new azeotrope."
        if len(self.undecided):
            return "That allows s = 0, but the box is too small to halve. It is left undecided."
        return "That allows s = 0, so the box is halved. The underestimators will sag less in each half."
