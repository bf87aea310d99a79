"""The feasible set: the box, the linear constraints as they stand, and the curved ones through their cuts."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.optimize import linprog

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Halt, Status, Trouble
from solvers.common.wording import vector
from solvers.core.oracle import Oracle
from solvers.formula.convexity import prove_convex
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.nearest import nearest_point, with_sides
from solvers.problems import Inequalities, Optimization
from solvers.problems.optimization import FEASIBLE_WITHIN, Restriction

MOST_CUTS = 300  # in one projection


def linear_equalities(problem: Optimization) -> str | None:
    if any(equality and function.affine() is None for function, equality in problem.constraints):
        return "takes only linear equalities, since a curved one is not convex; add t*|left - right| to f instead"
    return None


class FeasibleSet:
    """A method knows this set as it knows the box, so tests and projections are not counted as oracle calls."""

    def __init__(self, problem: Optimization | Inequalities, oracle: Oracle | None = None) -> None:
        self._oracle = oracle or Oracle(problem, np.inf)
        self.box, self.size, self.constraints = problem.box, problem.size, problem.constraints
        self.linear: list[Cut] = []  # an equality gives two cuts, back to back
        self.curved: list[Restriction] = []
        for index, constraint in enumerate(self.constraints):
            if affine := constraint.function.affine():
                signs, (slope, offset) = (1, -1) if constraint.equality else (1,), affine
                self.linear += [Cut(np.zeros(self.size), sign * offset, sign * slope, index) for sign in signs]
            else:
                self.curved.append(constraint)

    @property
    def hull(self) -> Box:
        """The box, narrowed by each constraint on a single unknown. Its sides may be infinite."""
        everywhere = np.full(self.size, np.inf)
        low, high = (self.box.low.copy(), self.box.high.copy()) if self.box else (-everywhere, everywhere)
        for cut in self.linear:
            if np.count_nonzero(cut.slope) == 1:
                i = int(abs(cut.slope).argmax())
                (high if cut.slope[i] > 0 else low)[i] = np.clip(-cut.value / cut.slope[i], low[i], high[i])
        return Box(low, high)

    def is_proved_convex(self) -> bool:
        return all(not equality and prove_convex(function, self.hull) for function, equality in self.curved)

    def cut_off(self, x: Vector) -> Cut | None:
        """The feasibility cut of the most violated constraint; None if x is feasible."""
        if not self.constraints:
            return None
        with self._oracle.uncounted():
            violations = np.array([constraint.violation(x) for constraint in self.constraints])
            index = int(violations.argmax())  # that of a NaN, if there is one
            return None if violations[index] <= FEASIBLE_WITHIN else feasibility_cut(self.constraints, index, x)

    def separate(self, x: Vector) -> Cut | None:
        """The same, for a method that takes this cut in place of f's. It then counts as an oracle call."""
        if (cut := self.cut_off(x)) is None or cut.constraint is None:
            return None
        return self._oracle.counted(feasibility_cut, "value", "gradient")(self.constraints, cut.constraint, x)

    def project(self, x: Vector, linear_only: bool = False) -> Vector:
        """The nearest feasible point. A curved constraint is cut wherever the projection violates it, until none is."""
        if not self.linear and (linear_only or not self.curved):
            return self.box.project(x) if self.box else x
        cuts = Cuts(self.size, self.linear)
        while len(cuts) < len(self.linear) + MOST_CUTS:
            point = self._nearest(x, cuts)
            if linear_only or not (cut := self.cut_off(point)):
                return point
            cuts.add(cut)
        raise Halt(self.no_room(cuts))

    def _nearest(self, x: Vector, cuts: Cuts) -> Vector:
        for _ in range(2):  # from far away, the first answer is off by a share of the distance
            found = nearest_point(*with_sides(cuts.slopes, -cuts.heights(x), self.box, x))
            if found is None:
                raise Halt(self.no_room(cuts))
            x = self.box.project(x + found.point) if self.box else x + found.point
            if cuts.heights(x).max(initial=0) <= FEASIBLE_WITHIN / 10:
                break
        return x

    def no_room(self, cuts: Iterable[Cut]) -> Ending:
        """The ending when a subproblem has no solution: either the cuts leave no point, or rounding is to blame."""
        cuts = Cuts(self.size, (cut for cut in cuts if cut.is_feasibility))
        if not contradict(cuts, self.box):
            message = (
                "Rounding keeps the method's subproblem from being solved. Rescale the problem, or shrink the box."
            )
            return Ending(Status.STALLED, message)
        where = " in the box" if self.box else ""
        if contradict(Cuts(self.size, self.linear), self.box):
            reason = "the linear ones alone leave none"
        elif self.is_proved_convex():
            reason = "they are proved convex, and their cuts leave none"
        else:
            reason = "their cuts leave none. That assumes that they are convex, which was not proved"
        return Ending(Status.INFEASIBLE, f"No point{where} satisfies all the constraints: {reason}. Loosen one.")


def feasibility_cut(constraints: Sequence[Restriction], index: int, x: Vector) -> Cut:
    """The cut of a constraint at x. An equality is taken as the inequality that x violates."""
    function, equality = constraints[index]
    value, slope = function.value(x), function.subgradient(x)
    if not np.isfinite([value, *slope]).all():
        message = (
            f"Constraint {index + 1} has no finite value or slope at {vector(x)}. Keep the box and the start away."
        )
        raise Halt(Trouble(Status.UNDEFINED, message, x))
    sign = -1 if equality and value < 0 else 1
    return Cut(x, sign * value, sign * slope, index)


def contradict(cuts: Cuts, box: Box | None) -> bool:
    """Whether every point of the box is beyond some cut: the least t with all cuts ≤ t is above 0."""
    if not len(cuts):
        return False
    origin = cuts.points[-1]
    lengths = np.hypot.reduce(cuts.slopes, axis=1, initial=0)
    if np.any(cuts.values[lengths == 0] > 0):
        return True
    lengths[lengths == 0] = 1
    distances = cuts.heights(origin) / lengths
    unit = float(abs(distances).max()) or 1.0
    sides = np.column_stack([box.low - origin, box.high - origin]) / unit if box else [(None, None)] * len(origin)
    rows = np.column_stack([cuts.slopes / lengths[:, None], -np.ones(len(cuts))])
    found = linprog(np.eye(len(origin) + 1)[-1], rows, -distances / unit, bounds=[*sides, (-1, None)])
    return bool(found.status == 0 and found.fun > 1e-9)
