"""The dual problem: choose the prices that give the best bound. Its unknowns are the prices, and its value is q."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Status, Step
from solvers.common.wording import Voice, number, vector
from solvers.problems.lagrangian.function import DualFunction
from solvers.problems.lagrangian.master import Blend, Master
from solvers.problems.lagrangian.relaxation import Plan, Relaxation
from solvers.problems.optimization import Optimization
from solvers.problems.scale import Scale

# The methods that ask only for values and subgradients.
CLIMBERS = (
    *("kelley", "proximal-bundle", "level", "accpm", "center-of-gravity", "chebyshev-center", "volumetric-center"),
    *("ellipsoid", "subgradient", "deflected-subgradient", "path-level", "r-algorithm"),
    *("gradient-sampling", "discrete-gradient", "mirror-descent", "replay", "update-rule"),
)


class Recovery(NamedTuple):
    """What the plans behind a run's answers give, up to one step."""

    plan: Plan | None  # the cheapest at that step's prices
    blend: Blend | None  # of all so far, by the multipliers of their cuts
    incumbent: Plan | None  # the cheapest true plan so far that keeps the limits


@dataclass(frozen=True, kw_only=True)
class RecoveredStep(Step):
    """Of a method that blends the plans itself, and tells of them in its own captions."""

    recovery: Recovery


@dataclass(frozen=True, kw_only=True)
class Dual(Optimization):
    objective: DualFunction

    @staticmethod
    def fields(relaxation: Relaxation, start: Sequence[float] | None = None) -> dict[str, Any]:
        """For the constructor, of this class or a subclass."""
        return {
            "formulas": (),
            "variables": relaxation.price_names,
            "constants": {},
            "box": relaxation.box,
            "start": np.zeros(len(relaxation.limits)) if start is None else np.array(start, dtype=float),
            "start_is_given": start is not None,
            "sense": -relaxation.sense,
            "objective": DualFunction(relaxation),
            "constraints": (),
        }

    @property
    def relaxation(self) -> Relaxation:
        return self.objective.relaxation

    @cached_property
    def scale(self) -> Scale:
        lengths = self.bounds.widths / 2
        change = float(np.median(lengths * self.relaxation.row_units))
        return Scale(lengths, change, float(np.linalg.norm(self.relaxation.row_units)))

    def is_feasible(self, x: Vector) -> bool:
        """Prices above the ceilings give a bound as well."""
        return self.is_in_box(np.where(self.relaxation.are_equalities, 0.0, np.minimum(x, 0)))

    @property
    def voice(self) -> Voice:
        return Voice(self.sense, is_of_bounds=True)

    @property
    def guests(self) -> tuple[str, ...]:
        return CLIMBERS

    @property
    def preferred(self) -> tuple[str, ...]:
        return ("kelley" if self.size <= 4 else "proximal-bundle",)

    def objection_to(self, method: str) -> str:
        return "cannot adjust prices: that takes a method for convex functions with kinks"

    @property
    def latex(self) -> list[str]:
        return [r"f(v) = \min \; \text{cost} + v \cdot (\text{load} - \text{limits})"]

    def recoveries(self, steps: Sequence[Step]) -> Iterator[Recovery]:
        relaxation, master, incumbent = self.relaxation, Master(self.relaxation), None
        for step in steps:
            if isinstance(step, RecoveredStep):
                yield step.recovery
                continue
            plan = self.objective.plan_at(step.x)
            master.add(plan.columns if plan else ())
            blend = master.solve() if master.columns else None
            for found in (plan, blend and blend.plan):
                incumbent = relaxation.better(incumbent, found)
            yield Recovery(plan, blend, incumbent)

    def recovered(self, steps: Sequence[Step]) -> Recovery | None:
        """After the last step. It is worked out once for a run."""
        if self._last_run[:2] != [id(steps), len(steps)]:
            self._last_run[:] = [id(steps), len(steps), steps, list(self.recoveries(steps))]
        return self._last_run[3][-1] if steps else None

    def history(self, steps: Sequence[Step]) -> list[Recovery]:
        self.recovered(steps)
        return list(self._last_run[3])

    @cached_property
    def _last_run(self) -> list[Any]:
        return []

    def sentence(self, plan: Plan) -> str:
        """For the caption of a step."""
        over = self.relaxation.overloads(plan)
        if self.size <= 4:
            missed = f"It breaks the priced constraint{'s' * (self.size > 1)} by {vector(plan.excess)}"
            room = ", where below 0 is room to spare" * bool((plan.excess < 0).any())
            return f"At these prices the best plan {self.relaxation.describe(plan)}. {missed}{room}."
        worst = int((over / self.relaxation.row_units).argmax())
        missed = f"misses {np.count_nonzero(over)} of the limits: {self.relaxation.row_names[worst]} by "
        verdict = missed + number(over[worst]) if over.any() else "keeps every limit"
        return f"At these prices the best plan {self.relaxation.describe(plan)}. It {verdict}."

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        if ending.status is Status.INFEASIBLE:
            return {}
        answer, last, sense = super().answer(steps, ending), self.recovered(steps), self.relaxation.sense
        if last is None or last.blend is None or "value" not in answer:
            return answer
        if not last.blend.is_feasible:  # the method's bound holds only for prices in the box
            answer |= {"bound": None, "bound_kind": None}
        plan = last.incumbent
        return answer | {
            "blend": self._told(last.blend.plan),
            "plan": plan and self._told(plan),
            "duality_gap": plan and max(0.0, plan.cost - sense * answer["value"]),
        }

    def _told(self, plan: Plan) -> dict[str, Any]:
        relaxation = self.relaxation
        overload = float(relaxation.overloads(plan).max())
        return {"x": relaxation.entries(plan), "value": relaxation.sense * plan.cost, "overload": overload}
