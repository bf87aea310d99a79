"""The two stages of Benders's method, and its record of a step."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Halt, Phase, Status, Step
from solvers.common.region import Region, Solver
from solvers.common.rounding import EPSILON
from solvers.common.wording import Voice, linear, named, number
from solvers.core.endings import gap_ended
from solvers.core.method import Task
from solvers.methods.decomposition.parts.diagnosis import UNPROVED, endless, no_point
from solvers.problems import Optimization
from solvers.problems.lagrangian.program import Program, linearity

MARGIN = 1e-9  # of its own size, by which a point must break a feasibility cut


def two_stages(problem: Optimization) -> str | None:
    if lack := linearity(problem):
        return lack
    if not problem.integer:
        return "needs whole unknowns, which are its master's decisions: list them in integer"
    if len(problem.integer) == problem.size:
        return "needs an unknown that need not be whole, to leave to its subproblem"
    region = Program.of(problem).whole.tightened
    for j in (j for j in problem.integer if math.isinf(region.high[j] - region.low[j])):
        return f"needs limits on the whole unknown {problem.variables[j]}: give a box, or constraints"
    return None


class BendersCut(NamedTuple):
    """The plane height + slope·z. It is below the total cost; a feasibility cut is at most 0 wherever there is one."""

    height: float
    slope: Vector
    is_feasibility: bool
    prices: Vector  # of the subproblem's rows

    def at(self, z: Vector | Matrix) -> Vector:
        return self.height + z @ self.slope


class Stages:
    """A program split into its whole unknowns y and the rest, x."""

    def __init__(self, program: Program) -> None:
        self.program, whole = program, program.region.are_whole
        region, rows = program.within(np.ones(len(program.numbers), dtype=bool))
        has_x, tight = region.rows[:, ~whole].any(axis=1), region.tightened
        self.are_whole, self.rows, self.links = whole, rows[has_x], region.rows[has_x][:, whole]
        self.first = replace(
            region.part(~has_x, whole), low=np.ceil(tight.low[whole]), high=np.floor(tight.high[whole])
        )
        self.second, self.is_empty = region.part(has_x, ~whole), bool((region.low > region.high).any())
        self.names = [name for name, is_whole in zip(program.variables, whole, strict=True) if is_whole]
        self.points = self.first.whole_points
        self._solver = Solver(self.second)

    def answer(self, y: Vector) -> tuple[Vector | None, BendersCut]:
        """The best plan with these decisions, if there is one, and the cut."""
        program, whole = self.program, self.are_whole
        self._solver.set_limits(self.second.limits - self.links @ y)
        found = self._solver.minimise(program.costs[~whole])
        if found.status == "unbounded":
            raise Halt(endless(program, self.joined(0 * y, self._solver.ray(program.costs[~whole]))))
        if found.status == "failed":
            raise Halt(Ending(Status.STALLED, "Rounding defeats the subproblem. Give the constraints like sizes."))
        if found.status == "infeasible":
            u = self._solver.contradiction()
            u = u / (abs(u).max() or 1.0)
            pull, size = u @ self.second.rows, abs(u) @ abs(self.second.rows)
            ends = np.where(abs(pull) <= 1e-9 * size, 0.0, np.where(pull > 0, self.second.low, self.second.high))
            return None, BendersCut(float(pull @ ends - u @ self.second.limits), u @ self.links, True, u)
        plan, slope = self.joined(y, found.x), program.costs[whole] + found.multipliers @ self.links
        return plan, BendersCut(
            float(program.costs @ plan + program.offset - slope @ y), slope, False, found.multipliers
        )

    def joined(self, y: Vector, x: Vector) -> Vector:
        plan = np.zeros(len(self.are_whole))
        plan[self.are_whole], plan[~self.are_whole] = y, x
        return plan

    def size_of(self, cut: BendersCut) -> float:
        return float(self.sizes_at(cut, np.maximum(abs(self.first.low), abs(self.first.high))))

    def sizes_at(self, cut: BendersCut, points: Vector | Matrix) -> Vector:
        """Of the numbers that are summed in it."""
        u = abs(cut.prices)
        return abs(cut.height) + u @ abs(self.second.limits) + abs(points) @ (abs(cut.slope) + u @ abs(self.links))

    def doubt(self, cut: BendersCut, within: Region) -> float:
        """The most by which it can stand too high, for plans within these ends."""
        rest, is_cost = ~self.are_whole, not cut.is_feasibility
        second = replace(self.second, low=within.low[rest], high=within.high[rest])
        wrong_signs = np.where(second.are_equalities, 0.0, np.minimum(cut.prices, 0))
        reach = np.maximum(abs(self.first.low), abs(self.first.high))
        true = second.proved_bound(self.program.costs[rest] * is_cost, cut.prices) + self.program.offset * is_cost
        rounding = (len(self.rows) + len(reach) + 8) * EPSILON * (self.size_of(cut) + abs(self.program.offset))
        return max(cut.height - true, 0.0) + float(abs(wrong_signs @ self.links) @ reach) + 2 * rounding

    def model(self, cuts: list[BendersCut], points: Matrix) -> Vector:
        """The highest optimality cut: −∞ before there is one, and +∞ where a feasibility cut is broken."""
        heights = np.full(len(points), -math.inf)
        for cut in cuts:
            at = cut.at(points)
            if cut.is_feasibility:
                at = np.where(at > MARGIN * self.sizes_at(cut, points), math.inf, -math.inf)
            heights = np.maximum(heights, at)
        return heights


@dataclass(frozen=True, kw_only=True)
class BendersStep(Step):
    stages: Stages
    decisions: Vector
    cut: BendersCut
    best: float
    next: Vector | None

    def narrate(self, say: Voice) -> list[Phase]:
        return [Phase("ask", self._answer(say)), Phase("cut", self._cut(say)), Phase("solve", self._choice(say))]

    def _answer(self, say: Voice) -> str:
        stages, at = self.stages, f"With {named(self.stages.names, self.decisions)}"
        if self.cut.is_feasibility:
            rows = stages.rows[abs(self.cut.prices) > 1e-9]
            return f"{at} the other unknowns cannot satisfy {stages.program.listed(rows)}."
        others = [name for name in stages.program.variables if name not in stages.names]
        news = ", the best so far" * (self.value <= self.best)
        return (
            f"{at} the rest is best at {named(others, self.x[~stages.are_whole])}: f = {say.value(self.value)}{news}."
        )

    def _cut(self, say: Voice) -> str:
        cut, names = self.cut, self.stages.names
        if cut.is_feasibility:
            rule = f"{linear(-cut.slope, names)} ≥ {number(cut.height)}"
            return f"Adding those up gives a feasibility cut: any decisions need {rule}."
        plane = linear(say.sense * cut.slope, names, say.sense * cut.height)
        return f"Its prices give an optimality cut: for any decisions, f {'≥' if say.sense > 0 else '≤'} {plane}."

    def _choice(self, say: Voice) -> str:
        if self.next is None:
            return "The cuts leave no whole decisions."
        place = named(self.stages.names, self.next)
        if self.bound is None:
            return f"Of the decisions that are left, {place} look best."
        if (gap := self.best - self.bound) <= 1e-10 * max(abs(self.best), self.stages.size_of(self.cut)):
            return f"The model is now nowhere {say['below']} the best value, {say.value(self.best)}."
        found = f"The model is {say['lowest']} at {place}, which gives the bound {say.tidy_bound(self.bound)}"
        return f"{found}: a gap of {number(gap, 3)}."

    def report(self) -> dict[str, Any]:
        return {
            "feasible": not self.cut.is_feasibility,
            "cut": "feasibility" if self.cut.is_feasibility else "optimality",
        }


class Decisions:
    """The master. It lists the whole points if they are few, and then its bound is proved; else it asks HiGHS."""

    def __init__(self, task: Task[Optimization]) -> None:
        self.task, self.program = task, Program.of(task.problem)
        self.stages = Stages(self.program)
        self.cuts: list[BendersCut] = []
        self.best, self.bound, self.is_proved = math.inf, -math.inf, False
        self._tried: set[bytes] = set()
        self._within, self._doubts = self.program.whole.tightened, list[float]()
        self._heights = None if (points := self.stages.points) is None else np.full(len(points), -math.inf)

    @property
    def start(self) -> Vector | None:
        problem, stages = self.task.problem, self.stages
        if stages.is_empty or (stages.first.low > stages.first.high).any():
            return None
        y = np.clip(problem.rounded(problem.start)[stages.are_whole], stages.first.low, stages.first.high)
        return y if problem.start_is_given and stages.first.holds(y) else self._lowest()[0]

    def has_tried(self, y: Vector) -> bool:
        return (y + 0.0).tobytes() in self._tried

    def ask(self, y: Vector) -> BendersCut:
        plan, cut = self.task.oracle.counted(self.stages.answer, "value", "gradient")(y)
        second = self.stages.second
        self._tried.add((y + 0.0).tobytes())
        self._x = self.stages.joined(y, np.clip(0.0, second.low, second.high)) if plan is None else plan
        self._value = float(self.program.costs @ self._x) + self.program.offset
        if plan is not None and self._value < self.best:
            self.best = self._value
            self._within, self._doubts = self.program.no_dearer_than(self.best), []
        return cut

    def minimise(self, cut: BendersCut) -> tuple[Vector | None, float]:
        stages = self.stages
        self.cuts.append(cut)
        if stages.points is not None and self._heights is not None:
            self._heights = np.maximum(self._heights, stages.model([cut], stages.points))
        z, lowest = self._lowest()
        self._doubts += [stages.doubt(each, self._within) for each in self.cuts[len(self._doubts) :]]
        pairs = list(zip(self.cuts, self._doubts, strict=True))
        doubt = max((doubt for each, doubt in pairs if not each.is_feasibility), default=math.inf)
        walls_hold = all(doubt <= MARGIN * stages.size_of(each) for each, doubt in pairs if each.is_feasibility)
        self.is_proved = stages.points is not None and walls_hold and doubt < math.inf
        self.bound = min(lowest - doubt if self.is_proved else lowest, self.best)
        return z, self.bound

    def _lowest(self) -> tuple[Vector | None, float]:
        stages, own = self.stages, self.program.costs[self.stages.are_whole]
        has_model = any(not each.is_feasibility for each in self.cuts)
        if stages.points is not None and self._heights is not None:
            if not (self._heights < math.inf).any():
                return None, math.inf
            guide = self._heights if has_model else np.where(self._heights < math.inf, stages.points @ own, math.inf)
            return stages.points[guide.argmin()], float(self._heights.min())
        first, last = stages.first, np.eye(len(own) + 1)[-1]  # the last unknown is the model's height
        cuts = [np.append(each.slope, -float(not each.is_feasibility)) for each in self.cuts]
        region = Region(
            np.vstack([np.pad(first.rows, ((0, 0), (0, 1))), *cuts]),
            np.append(first.limits, [-each.height for each in self.cuts]),
            np.append(first.are_equalities, np.zeros(len(cuts), dtype=bool)),
            np.append(first.low, -math.inf),
            np.append(first.high, math.inf),
            np.append(first.are_whole, False),
        )
        found = Solver(region).minimise(last if has_model else np.append(own, 0.0))
        if found.status == "infeasible":
            return None, math.inf
        if found.status != "optimal":
            raise Halt(Ending(Status.STALLED, "The master program has grown too hard to solve."))
        return found.x[:-1], float(found.x[-1]) if has_model else -math.inf

    def record(self, z: Vector | None) -> BendersStep:
        return BendersStep(
            x=self._x,
            value=self._value,
            bound=self.bound if math.isfinite(self.bound) else None,
            proved=self.is_proved,
            stages=self.stages,
            decisions=self._x[self.stages.are_whole],
            cut=self.cuts[-1],
            best=self.best,
            next=z,
        )

    def ending(self) -> Ending:
        if self.best < math.inf:
            grounds = "The cuts prove it." if self.is_proved else UNPROVED
            return gap_ended(self.task, self.best, self.bound, grounds)
        if self.bound == math.inf:
            return no_point(self.program)
        return Ending(Status.STALLED, "Rounding keeps a feasibility cut from ruling out its own decisions.")
