"""The feasible set: the box, the linear constraints as they stand, and the curved ones through their cuts."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Evidence, Halt, Status, Trouble
from solvers.common.wording import vector
from solvers.core.oracle import Oracle
from solvers.formula.convexity import prove_convex
from solvers.numerics.cuts import Cut, Cuts
from solvers.numerics.nearest import dual_weights, nearest_point, with_sides
from solvers.numerics.safe_cuts import made_safe
from solvers.numerics.simple_sets import Simplex
from solvers.problems import Optimization
from solvers.problems.optimization import Constrained, Restriction

MOST_CUTS = 300  # in one projection


def linear_equalities(problem: Optimization) -> str | None:
    if any(equality and function.affine() is None for function, equality in problem.constraints):
        return "takes only linear equalities, since a curved one is not convex; add t*|left - right| to f instead"
    return None


class FeasibleSet:
    """A method knows this set as it knows the box, so tests and projections are not counted as oracle calls."""

    def __init__(self, problem: Constrained, oracle: Oracle | None = None, units: Vector | float = 1.0) -> None:
        """A projection measures distances in `units`."""
        self.units = units
        self._problem, self._oracle = problem, oracle or Oracle(problem, np.inf)
        self.box, self.size, self.constraints = problem.box, problem.size, problem.constraints
        self.linear: list[Cut] = []  # an equality gives two cuts, back to back
        self.curved: list[Restriction] = []
        self._seen: Vector | None = None  # a feasible point
        for index, constraint in enumerate(self.constraints):
            if affine := constraint.function.affine():
                cut = self.safe(Cut(np.zeros(self.size), affine[1], affine[0], index))
                self.linear += [cut, _opposite(cut)] if constraint.equality else [cut]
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

    @cached_property
    def simplex(self) -> Simplex | None:
        """If the set is that of the x ≥ 0 with a given sum, however that was typed."""
        coupling = [cut for cut in self.linear if np.count_nonzero(cut.slope) > 1]
        if self.curved or len(coupling) != 2 or coupling[0].constraint != coupling[1].constraint:
            return None
        cut, hull = coupling[0], self.hull
        total = -cut.value / cut.slope[0] if np.ptp(cut.slope) == 0 else 0.0
        return Simplex(float(total)) if total > 0 and not hull.low.any() and (hull.high >= total).all() else None

    def is_proved_convex(self) -> bool:
        return all(not equality and prove_convex(function, self.hull) for function, equality in self.curved)

    def cut_off(self, x: Vector, is_safe: bool = False) -> Cut | None:
        """The feasibility cut of the constraint that is most violated, on its own scale; None if x is feasible."""
        with self._oracle.uncounted():
            return None if (index := self._most_violated(x)) is None else self.cut_of(index, x, is_safe)

    def separate(self, x: Vector) -> Cut | None:
        """The same, made safe, for a method that takes this cut in place of f's. It then counts as an oracle call."""
        with self._oracle.uncounted():
            index = self._most_violated(x)
        return None if index is None else self._oracle.counted(self.cut_of, "value", "gradient")(index, x, is_safe=True)

    def _most_violated(self, x: Vector) -> int | None:
        if not self.constraints:
            return None
        violations = self._problem.violations(x)
        is_violated = violations > self._problem.allowances
        if not is_violated.any():
            self._seen = x
            return None
        return int(np.where(is_violated, violations / self._problem.scale.functions, -np.inf).argmax())

    def cut_of(self, index: int, x: Vector, is_safe: bool = False) -> Cut:
        """The cut of a constraint at x. An equality is taken as the inequality that x violates."""
        function, equality = self.constraints[index]
        cut = Cut(x, function.value(x), function.subgradient(x), index)
        if not np.isfinite([cut.value, *cut.slope]).all():
            message = f"Constraint {index + 1} has no finite value or slope at {vector(x)}."
            raise Halt(Trouble(Status.UNDEFINED, f"{message} Keep the box and the start away.", x))
        cut = self.safe(cut) if is_safe else cut
        if equality:
            return _opposite(cut) if cut.value < 0 else cut
        # In large units the allowance is lost in rounding, and points from outside never get within it. So aim inside.
        rounding = float(abs(cut.slope) @ (1e-14 * abs(x) + 1e-12 * self._problem.scale.short_lengths))
        margin = max(0.0, rounding - self._problem.allowances[index])
        return replace(cut, value=cut.value + margin, error=cut.error + margin) if margin else cut

    def safe(self, cut: Cut) -> Cut:
        assert cut.constraint is not None
        with self._oracle.uncounted():
            return made_safe(cut, self.constraints[cut.constraint].function)

    def project(self, x: Vector, linear_only: bool = False) -> Vector:
        """The nearest feasible point. A curved constraint is cut wherever the projection violates it, until none is."""
        if not self.linear and (linear_only or not self.curved):
            return self.box.project(x) if self.box else x
        if self.simplex and np.all(self.units == 1):
            return self.simplex.project(x)
        cuts = Cuts(self.size, self.linear)
        while len(cuts) < len(self.linear) + MOST_CUTS:
            point = self._nearest(x, cuts)
            if linear_only or not (cut := self.cut_off(point)):
                return point
            cuts.add(cut)
        raise Halt(self.no_room(cuts))

    def _nearest(self, x: Vector, cuts: Cuts) -> Vector:
        for _ in range(2):  # from far away, the first answer is off by a share of the distance
            normals, limits = with_sides(cuts.slopes, -cuts.heights(x), self.box, x)
            found = nearest_point(normals * self.units, limits)
            if found is None:
                raise Halt(self.no_room(cuts))
            x = x + self.units * found.point
            x = self.box.project(x) if self.box else x
            if (cuts.heights(x) <= self._problem.allowances[[cut.constraint or 0 for cut in cuts]] / 10).all():
                break
        return x

    def no_room(self, cuts: Iterable[Cut]) -> Ending:
        """The ending when a subproblem has no solution. It is `infeasible` only if that is proved."""
        where = " in the box" if self.box else ""
        curved = [cut for cut in cuts if cut.is_feasibility and cut not in self.linear]
        culprits = self.contradiction(self.linear) or self.contradiction([*self.linear, *curved])
        if not culprits:
            message = "Rounding keeps the method's subproblem from being solved."
            return Ending(Status.STALLED, f"{message} Rescale the problem, or shrink the box.")
        bent = [self.constraints[i] for i in culprits if self.constraints[i] in self.curved]
        is_proved = all(not equality and prove_convex(function, self.hull) for function, equality in bent)
        if self._seen is not None and is_proved:
            message = f"{vector(self._seen)} is feasible within the allowance, but no point is exactly so."
            return Ending(Status.STALLED, f"{message} Loosen a constraint.")
        if self._seen is not None:
            message = (
                f"The constraints are not convex: their cuts leave no point, yet {vector(self._seen)} is feasible."
            )
            evidence = Evidence("feasible, but cut off", self._seen[None])
            return Ending(
                Status.ASSUMPTION_VIOLATED, f"{message} Try a method for general constraints.", evidence=evidence
            )
        if not is_proved:
            message = f"The constraints' cuts leave no point{where}. If they are convex then nothing is feasible,"
            return Ending(Status.STALLED, f"{message} but that was not proved. Try another start.")
        reason = "they are proved convex, and their cuts leave none" if bent else "the linear ones alone leave none"
        return Ending(Status.INFEASIBLE, f"No point{where} satisfies all the constraints: {reason}. Loosen one.")

    def contradiction(self, cuts: Sequence[Cut]) -> set[int]:
        """The constraints, if any, whose cuts add up to a plane that is above 0 everywhere (Farkas).

        Without a box the plane must be level, as far as rounding can tell.
        """
        if not cuts:
            return set()
        x = cuts[-1].point if self.curved else self._problem.start
        weights = _farkas_weights(Cuts(self.size, cuts), x, self.box, self._problem.scale.lengths)
        if not (used := [cut for cut, weight in zip(cuts, weights, strict=True) if weight > 0]):
            return set()
        total = Cuts(self.size, map(self._facing, used)).combined(weights[weights > 0], x)
        if self.box:
            holds = total.least_on(self.box) > 0
        else:
            holds = total.value > 1e3 * total.error and bool(np.all(abs(total.slope) <= 100 * total.slope_error))
        return {cut.constraint for cut in used if cut.constraint is not None and holds}

    def _facing(self, cut: Cut) -> Cut:
        """The safe cut at the same point; of an equality, on the same side."""
        safe = self.safe(cut)
        is_opposite = safe.slope @ cut.slope < 0 if cut.slope.any() else safe.value * cut.value < 0
        return _opposite(safe) if is_opposite and self.constraints[cut.constraint or 0].equality else safe


def _opposite(cut: Cut) -> Cut:
    return replace(cut, value=-cut.value, slope=-cut.slope)


def _farkas_weights(cuts: Cuts, x: Vector, box: Box | None, units: Vector) -> Vector:
    """If the cuts leave no point, the dual of the search for the nearest one gives the weights that show it."""
    normals, limits = with_sides(cuts.slopes, -cuts.heights(x), box, x)
    lengths = np.hypot.reduce(normals * units, axis=1, initial=0)
    if (is_hopeless := (lengths == 0) & (limits < 0)).any():
        return 1.0 * is_hopeless[: len(cuts)]
    lengths[lengths == 0] = 1
    limits = limits / lengths
    faces = np.column_stack([normals * units / lengths[:, None], limits / (-limits.min() or 1)])
    sizes = np.hypot.reduce(faces, axis=1, initial=1e-300)
    with suppress(RuntimeError, ValueError):  # it did not finish, or the numbers overflow
        return (dual_weights(faces[:, :-1] / sizes[:, None], faces[:, -1] / sizes)[0] / sizes / lengths)[: len(cuts)]
    return np.zeros(len(cuts))
