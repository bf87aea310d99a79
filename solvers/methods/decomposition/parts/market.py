"""What Dantzig and Wolfe's method keeps, and its record of a step."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError
from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, counted, named, number
from solvers.core.endings import gap_ended, is_closed
from solvers.core.method import Task
from solvers.methods.decomposition.parts.diagnosis import UNPROVED
from solvers.problems import Optimization
from solvers.problems.lagrangian.blocks import Blocks, NoPlan
from solvers.problems.lagrangian.dual import RecoveredStep, Recovery
from solvers.problems.lagrangian.master import Blend, Master
from solvers.problems.lagrangian.program import Program, linearity
from solvers.problems.lagrangian.relaxation import Column, Plan
from solvers.problems.lagrangian.relaxed import RelaxedProgram, with_ceilings


def a_linear_program(problem: Optimization) -> str | None:
    if isinstance(problem, RelaxedProgram):
        return None
    return linearity(problem) or (None if problem.constraints else "needs a constraint to put a price on")


@dataclass(frozen=True, kw_only=True)
class ColumnStep(RecoveredStep):
    blocks: Blocks
    prices: Vector
    columns: tuple[Column, ...]  # the blocks' answers
    new: tuple[Column, ...]
    floor: float  # the best q so far; −∞ while rays make every q so
    was_raised: bool  # the ceiling on the prices, in this step

    def narrate(self, say: Voice) -> list[Phase]:
        say = Voice(self.blocks.sense)  # of the plans, even if the unknowns are the prices
        return [Phase("ask", self._answer(say)), Phase("cut", self._news()), Phase("solve", self._blend(say))]

    def _answer(self, say: Voice) -> str:
        at = f"At {named(self.blocks.price_names, self.prices)}"
        if (plan := self.recovery.plan) is None:
            ray = next(each for each in self.columns if each.is_ray)
            return f"{at} a block gains without end along the ray {self.blocks.spelt(ray.x)}, so there is no bound."
        bound = say.tidy_bound(plan.priced(self.prices))
        return f"{at} the best plan {self.blocks.describe(plan)}. With the prices, the {say['lower']} bound is {bound}."

    def _news(self) -> str:
        if not self.new:
            return "The master knows this answer already."
        if len(self.columns) == 1:
            kind = (
                "ray is a new column, and a wall for" if self.new[0].is_ray else "vertex is a new column, and a cut for"
            )
            return f"That {kind} the prices."
        if len(self.new) == len(self.columns):
            return f"Each of the {len(self.new)} blocks has a new column, which is also a cut."
        have = "has" if len(self.new) == 1 else "have"
        return f"Of {counted(len(self.columns), 'block')}, {len(self.new)} {have} a new column, which is also a cut."

    def _blend(self, say: Voice) -> str:
        if (blend := self.recovery.blend) is None:
            return "Blends of the rays gain without end."
        ceiling = " The ceiling on the prices is raised." * self.was_raised
        following = f"The prices go to {named(self.blocks.price_names, blend.prices)}."
        if not blend.is_feasible:
            over = self.blocks.overloads(blend.plan)
            worst = int((over / self.blocks.row_units).argmax())
            missed = f"{self.blocks.row_names[worst]} by {number(over[worst])}"
            return f"The best blend still misses {missed}.{ceiling} {following}"
        found = f"The best blend has {self.blocks.spelt(blend.plan.x)}, and the value {say.value(blend.plan.cost)}"
        if (gap := blend.plan.cost - self.floor) <= 1e-10 * abs(blend.plan.cost) or not self.new:
            return f"{found}, which meets the bound."
        return f"{found}{f': a gap of {number(gap, 3)}' * math.isfinite(gap)}.{ceiling} {following}"

    def report(self) -> dict[str, Any]:
        blend = self.recovery.blend
        return {"prices": self.prices, "feasible": bool(blend and blend.is_feasible), "new_columns": len(self.new)}


def halts_without_a_plan(solve: Callable[..., Steps[ColumnStep]]) -> Callable[..., Steps[ColumnStep]]:
    @wraps(solve)
    def guarded(task: Task[Optimization], **options: Any) -> Steps[ColumnStep]:
        try:
            return (yield from solve(task, **options))
        except NoPlan as error:
            return Ending(Status.INFEASIBLE, str(error))

    return guarded


class Market:
    """The problem may be the program itself, or with the key `relax` its dual. Only the records differ."""

    def __init__(self, task: Task[Optimization], relax: list[int] | None) -> None:
        self.task, problem = task, task.problem
        if isinstance(problem, RelaxedProgram):
            self.blocks, self.first_prices = problem.blocks, problem.start
            if relax and not np.array_equal(self.blocks.program.rows_of(relax), self.blocks.relaxed):
                raise InputError("The option relax and the key relax name different constraints. Clear one of them.")
        else:
            program = Program.of(problem)
            self.blocks = with_ceilings(Blocks(program, program.rows_of(relax or [1])))
            self.first_prices = np.zeros(len(self.blocks.limits))
            if not relax and program.numbers.max() > 1:
                task.notices.append("No linking constraint was named, so it is the first.")
        self.program, self.master = self.blocks.program, Master(self.blocks)
        self.bound, self.raises, self._raises_told = -math.inf, 0, 0
        self._best: tuple[Plan, Vector] | None = None
        self._proved: float | None = None
        self._incumbent: Plan | None = None

    def ask(self, prices: Vector) -> list[Column]:
        self._prices, self._columns = (
            prices,
            self.task.oracle.counted(self.blocks.cheapest, "value", "gradient")(prices),
        )
        self._plan = None if any(each.is_ray for each in self._columns) else self.blocks.blend(self._columns)
        if self._plan is None:  # a blend needs a point of each block to set out from
            rayed = {each.block for each in self._columns if each.is_ray}
            rayed -= {each.block for each in self.master.columns if not each.is_ray}
            self.master.add(each for each in self.blocks.choices(0 * self.program.costs) if each.block in rayed)
        elif (q := self._plan.priced(prices)) > self.bound:
            self.bound, self._best, self._proved = q, (self._plan, prices), None
        return self._columns

    def meets_the_bound(self, blend: Blend) -> bool:
        """Without a box, the usual tolerance rests on a guess at the scale. The values seen are a surer guide."""
        task, cost = self.task, blend.plan.cost
        return cost - self.bound <= min(task.tolerance, math.inf if task.tolerance_is_given else 1e-6 * abs(cost))

    def raise_ceilings(self) -> Blend | None:
        self.raises += 1
        self.master.raise_ceilings(10)
        return self.master.solve()

    def record(self, new: list[Column], blend: Blend | None) -> ColumnStep:
        blocks, plan = self.blocks, self._plan
        for found in (plan, blend and blend.plan):
            self._incumbent = blocks.better(self._incumbent, found)
        if self._best and self._proved is None:
            self._proved = blocks.floor(*self._best, self._incumbent.cost if self._incumbent else math.inf)
        was_raised, self._raises_told = self.raises > self._raises_told, self.raises
        return ColumnStep(
            **(self._of_prices(blend) if isinstance(self.task.problem, RelaxedProgram) else self._of_plans(blend)),
            recovery=Recovery(plan, blend, self._incumbent),
            blocks=blocks,
            prices=self._prices,
            columns=tuple(self._columns),
            new=tuple(new),
            floor=self.bound,
            was_raised=was_raised,
        )

    def _of_plans(self, blend: Blend | None) -> dict[str, Any]:
        shown = self._incumbent or (blend.plan if blend else self._plan)
        x = self.task.problem.start if shown is None else shown.x
        x = self.task.problem.rounded(x) if self._incumbent else x
        value = float(self.program.costs @ x) + self.program.offset
        bound = min(self._floor, value) if self._incumbent else self._floor
        return {"x": x, "value": value, "bound": bound if self._best else None, "proved": self._proved is not None}

    def _of_prices(self, blend: Blend | None) -> dict[str, Any]:
        value, top = -self._plan.priced(self._prices) if self._plan else math.inf, None
        if blend and blend.is_feasible:
            excess, ceilings = blend.plan.excess, self.master.ceilings
            misses = np.where(self.blocks.are_equalities, abs(excess), np.maximum(excess, 0))
            charge = float(ceilings @ misses) + self.blocks.rounding(blend.plan, ceilings)
            top = -max(blend.plan.cost + charge, self.bound)
        return {"x": self._prices, "value": value, "bound": top, "proved": top is not None}

    @property
    def _floor(self) -> float:
        return self.bound if self._proved is None else self._proved

    def ending(self, blend: Blend) -> Ending:
        task, say, incumbent = self.task, self.task.problem.voice, self._incumbent
        if isinstance(task.problem, RelaxedProgram):
            return gap_ended(task, -self.bound, -max(blend.plan.cost, self.bound), "")
        if incumbent and (self.blocks.is_divisible or is_closed(task, incumbent.cost, self._floor)):
            prices = named(self.blocks.price_names, self._best[1] if self._best else blend.prices)
            grounds = UNPROVED if self._proved is None else f"The prices {prices} prove it."
            return gap_ended(task, incumbent.cost, min(self._floor, incumbent.cost), grounds)
        if self.blocks.is_divisible:
            return Ending(
                Status.STALLED, "Rounding keeps every blend from meeting the constraints. Give a smaller box."
            )
        seen = "No whole plan that it met keeps the constraints"
        if incumbent:
            gap = number(incumbent.cost - self.bound, 3)
            seen = f"The best whole plan that it met has the value {say.value(incumbent.cost)}: a gap of {gap}"
        message = (
            f"Prices can do no more: the best {say['lower']} bound is {say.tidy_bound(self._floor)}, and the blend "
            f"that reaches it ({self.blocks.spelt(blend.plan.x)}) is not whole. {seen}. Branching is needed."
        )
        return Ending(Status.STALLED, message, instead="branch-and-bound")
