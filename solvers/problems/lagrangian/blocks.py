"""A linear program with some rows relaxed. The rest of its rows tie its unknowns into blocks, which choose apart."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from solvers.common.arrays import Mask, Matrix, Places, Vector
from solvers.common.errors import InputError
from solvers.common.records import Ending, Halt, Status
from solvers.common.region import Region, Solver
from solvers.common.rounding import EPSILON
from solvers.common.wording import named, number
from solvers.problems.lagrangian.program import Program
from solvers.problems.lagrangian.relaxation import Column, Plan, Relaxation


class NoPlan(InputError):
    """The constraints that are kept already leave no point."""


class Block:
    def __init__(self, region: Region, unknowns: Places, rows: Places) -> None:
        self.region, self.unknowns, self.rows = region, unknowns, rows

    @cached_property
    def points(self) -> Matrix | None:
        """All that could be its best, if they are few: its whole points, or the ends of a lone unknown."""
        ends = np.array([self.region.low, self.region.high])
        return ends if not len(self.rows) and np.isfinite(ends).all() else self.region.whole_points

    @cached_property
    def solver(self) -> Solver:
        return Solver(self.region)

    @property
    def is_empty(self) -> bool:
        if (self.region.low > self.region.high).any():
            return True
        if self.points is not None:
            return not len(self.points)
        return self.solver.minimise(np.zeros(len(self.unknowns))).status == "infeasible"

    def best(self, costs: Vector) -> tuple[Vector, bool]:
        """A cheapest point; or, with True, a ray along which the cost falls for ever."""
        if self.points is not None:
            return self.points[(self.points @ costs).argmin()], False
        found = self.solver.minimise(costs)
        if found.status == "unbounded":
            return self.solver.ray(costs), True
        if found.status != "optimal":
            raise Halt(Ending(Status.STALLED, "A block is too hard to solve at these prices. Relax more constraints."))
        return found.x, False

    def floor(self, costs: Vector, low: Vector, high: Vector) -> float:
        """Proved to be below the cost of its points within these ends; −∞ if nothing is proved."""
        if self.points is not None and len(self.rows):
            is_within = ((low <= self.points) & (self.points <= high)).all(axis=1)
            return float((self.points[is_within] @ costs).min(initial=math.inf))
        if not len(self.rows):
            return float(costs @ np.where(costs > 0, low, np.where(costs < 0, high, 0.0)))
        if self.region.are_whole.any():
            return -math.inf
        return replace(self.region, low=low, high=high).proved_bound(costs, self.solver.minimise(costs).multipliers)


class Blocks(Relaxation):
    def __init__(self, program: Program, relaxed: Mask) -> None:
        self.program, self.relaxed, self.sense = program, relaxed, program.sense
        self.loads, self.limits = program.region.rows[relaxed], program.region.limits[relaxed]
        self.row_names = tuple(name for name, is_in in zip(program.row_names, relaxed, strict=True) if is_in)
        self.price_names = _price_names(program, relaxed)
        self.is_divisible = not program.region.are_whole.any()
        self.kept, rows = program.within(~relaxed)
        self.blocks = [
            Block(self.kept.part(own, unknowns), unknowns, rows[own]) for own, unknowns in _components(self.kept.rows)
        ]
        self.work = (
            sum(10 if each.points is not None else 5000 if each.region.are_whole.any() else 300 for each in self.blocks)
            + 50
        )
        self._check_kept(rows)
        worst = [block.best(-program.costs[block.unknowns]) for block in self.blocks]
        terms = [
            math.inf if is_ray else program.costs[each.unknowns] @ x
            for each, (x, is_ray) in zip(self.blocks, worst, strict=True)
        ]
        self.dearest = float(sum(terms)) + program.offset
        self.ceilings = self._first_ceilings()

    def _check_kept(self, rows: Places) -> None:
        program, kept = self.program, self.kept
        if not kept.part(~kept.rows.any(axis=1), np.arange(0)).holds(np.zeros(0)):
            raise NoPlan(f"No point satisfies {program.listed(rows[~kept.rows.any(axis=1)])}, which has no unknown.")
        for block in self.blocks:
            if block.is_empty:
                own = ~self.relaxed & program.region.rows[:, block.unknowns].any(axis=1)
                kind = "whole point" if block.region.are_whole.any() else "point"
                boxed = " of the box" * bool(np.isfinite(program.region.low).all())
                raise NoPlan(f"No {kind}{boxed} satisfies {program.listed(own)}, whatever is relaxed besides.")

    def _first_ceilings(self) -> Vector:
        """Twice the price at which a row's charge outweighs the cost of each unknown in it."""
        sizes, costs = abs(self.loads), abs(self.program.costs)
        ratios = np.divide(costs, sizes, out=np.zeros_like(sizes), where=sizes > 1e-6 * sizes.max(axis=1)[:, None])
        usual = (costs.max() or 1.0) / np.where(sizes.any(axis=1), sizes.max(axis=1), 1.0)
        return round_above(2 * np.where(ratios.any(axis=1), ratios.max(axis=1), usual))

    @cached_property
    def are_equalities(self) -> Mask:
        return self.program.region.are_equalities[self.relaxed]

    @cached_property
    def row_units(self) -> Vector:
        ends = np.array([self.program.whole.tightened.low, self.program.whole.tightened.high])
        reach = abs(self.loads) @ np.where(np.isinf(ends), 0.0, abs(ends)).max(axis=0)
        sizes = np.where(self.limits != 0, np.maximum(abs(self.limits), 1e-4 * reach), reach)
        return np.where(sizes > 0, sizes, np.where(self.loads.any(axis=1), abs(self.loads).max(axis=1), 1.0))

    @cached_property
    def endless_unknown(self) -> str | None:
        """One that the constraints that are kept let grow without end."""
        for block in self.blocks:
            region = block.region.tightened
            for way, ends in ((1, region.high), (-1, region.low)):
                for j in np.flatnonzero(np.isinf(ends)):
                    if block.best(-way * np.eye(len(ends))[j])[1]:
                        return f"{self.program.variables[block.unknowns[j]]} can {'rise' if way > 0 else 'fall'}"
        return None

    def cheapest(self, prices: Vector) -> list[Column]:
        """The master's prices make each ray that it uses cost nothing. Rounding must not make that a gain."""
        costs, sizes = self.program.costs + prices @ self.loads, abs(self.program.costs) + abs(prices) @ abs(self.loads)
        is_noise = np.isinf(self.kept.high - self.kept.low) & (abs(costs) <= 1e-11 * sizes)
        return self.choices(np.where(is_noise, 0.0, costs))

    def choices(self, costs: Vector) -> list[Column]:
        columns = []
        for k, block in enumerate(self.blocks):
            x, (own, is_ray) = np.zeros(len(costs)), block.best(costs[block.unknowns])
            x[block.unknowns] = own
            cost = float(self.program.costs @ x) + self.program.offset * (k == 0 and not is_ray)
            columns.append(Column(k, x, cost, self.loads @ x, is_ray=is_ray))
        return columns

    def rounding(self, plan: Plan, prices: Vector) -> float:
        return self._rounding(abs(plan.x), prices)

    def _rounding(self, reach: Vector, prices: Vector) -> float:
        sizes = (abs(self.program.costs) + abs(prices) @ abs(self.loads)) @ reach + abs(prices) @ abs(self.limits)
        return (len(reach) + len(prices) + 8) * EPSILON * float(sizes + abs(self.program.offset))

    def floor(self, plan: Plan, prices: Vector, known: float = math.inf) -> float | None:
        """With the cost of a `known` feasible plan, the proof need look only at plans that are no dearer."""
        program, costs = self.program, self.program.costs + prices @ self.loads
        ends = program.no_dearer_than(known) if known < math.inf else program.whole.tightened
        low, high = np.maximum(self.kept.low, ends.low), np.minimum(self.kept.high, ends.high)
        if (low > high).any():
            return None
        floors = [each.floor(costs[each.unknowns], low[each.unknowns], high[each.unknowns]) for each in self.blocks]
        matters = abs(program.costs) + abs(prices) @ abs(self.loads) > 0
        reach = np.where(matters, np.maximum(abs(low), abs(high)), 0.0)
        if np.isinf(reach).any() or not math.isfinite(sum(floors)):
            return None
        found = sum(floors) + program.offset - float(prices @ self.limits)
        return min(found - 2 * self._rounding(reach, prices), known)

    def describe(self, plan: Plan) -> str:
        return f"has {self.spelt(plan.x)}, and the value {number(self.sense * plan.cost)}"

    def spelt(self, x: Vector) -> str:
        """Of many unknowns, only those that are not 0."""
        names, used = self.program.variables, np.flatnonzero(abs(x) > 1e-12 * abs(x).max())
        if len(names) <= 4 or len(used) == len(names):
            return named(names, np.where(np.isin(np.arange(len(x)), used), x, 0.0))
        return f"{named([names[j] for j in used], x[used])}, the rest 0" if len(used) else "every unknown 0"

    def report(self, plan: Plan) -> object:
        return plan.x

    def entries(self, plan: Plan) -> dict[str, float]:
        return dict(zip(self.program.variables, plan.x.tolist(), strict=True))

    def as_plan(self, plan: Plan) -> Plan | None:
        """A blend that is not whole is rounded down, up and to the nearest, and the best that is feasible is taken."""
        x, program = plan.x, self.program
        whole, region = program.region.are_whole, program.whole
        exact = np.where(whole, np.round(x), x)
        if (abs(x - exact) <= 1e-9).all() and self._keeps_every_row(exact):
            return plan if (exact == x).all() else self._plan_at(exact)
        trials = np.where(whole, [np.floor(x + 1e-9), np.round(x), np.ceil(x - 1e-9), np.ceil(x)], x) + 0.0
        if not len(trials := trials[region.holds(trials)]):
            return None
        return self._plan_at(trials[(trials @ program.costs).argmin()])

    def _plan_at(self, x: Vector) -> Plan:
        return self.blend([Column(0, x + 0.0, float(self.program.costs @ x) + self.program.offset, self.loads @ x)])

    def _keeps_every_row(self, x: Vector) -> bool:
        """On the scale of this plan, not of the box: x ≤ 10⁹y must not let x be 0.001 where y is 0."""
        region = self.program.region
        noise = 1e-12 * abs(x[~region.are_whole]).max(initial=0) * ~region.are_whole
        excess = region.rows @ x - region.limits
        slack = abs(region.rows) @ (1e-7 * abs(x) + noise) + 1e-7 * abs(region.limits)
        return bool((np.where(region.are_equalities, abs(excess), excess) <= slack).all())


def round_above(sizes: Vector) -> Vector:
    """To the next of 1, 1.5, 2, 3, 4, 5, 6 and 8, times a power of ten."""
    stops, powers = np.array([1, 1.5, 2, 3, 4, 5, 6, 8, 10]), np.floor(np.log10(sizes)).astype(int)
    leads = stops[np.searchsorted(stops, np.minimum(sizes / 10.0**powers * (1 - 1e-9), 10))]
    return np.array([float(f"{lead}e{power}") for lead, power in zip(leads, powers, strict=True)])


def _price_names(program: Program, relaxed: Mask) -> tuple[str, ...]:
    """p3 is the price of constraint 3, and p3_2 that of its second row."""
    letter = next((each for each in "pvwλ" if not any(name.startswith(each) for name in program.variables)), "price")
    names = (name for name, is_in in zip(program.row_names, relaxed, strict=True) if is_in)
    return tuple(name.replace("constraint ", letter).replace(", row ", "_") for name in names)


def _components(rows: Matrix) -> Sequence[tuple[Places, Places]]:
    """The rows and the unknowns of each block, in the order of the unknowns."""
    from scipy.sparse.csgraph import connected_components

    uses = (rows != 0).astype(float)
    count, labels = connected_components(uses.T @ uses, directed=False)
    return [(np.flatnonzero(uses[:, labels == k].any(axis=1)), np.flatnonzero(labels == k)) for k in range(count)]
