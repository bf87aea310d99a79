"""A finished run, and its form as strict JSON."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Step
from solvers.core.method import Line, Method, TypedMethod
from solvers.problems import Optimization, Problem
from solvers.problems.experiment import Experiment
from solvers.problems.lagrangian.dual import Dual, RecoveredStep, Recovery
from solvers.problems.published.duals import Plan, dual_behind


@dataclass(frozen=True)
class Result:
    experiment: Experiment
    problem: Problem
    method: Method
    settings: dict[str, Any]
    tolerance: float
    steps: list[Any]  # of the method's own kind of Step
    ending: Ending
    evaluations: dict[str, int]
    remarks: list[str] = field(default_factory=list)  # notices from the method, or from the check

    @property
    def pseudocode(self) -> tuple[Line, ...]:
        typed = (each.lines for each in self.method.options if isinstance(each, TypedMethod))
        return next((lines(self.settings) for lines in typed), self.method.pseudocode)

    @cached_property
    def story(self) -> list[list[Phase]]:
        """The phases of each step. Words cost more than most steps do, so they are made only when wanted."""
        voice = self.problem.voice
        with np.errstate(all="ignore"):
            story = [step.narrate(voice) for step in self.steps]
        for phases, step in zip(story, self.steps if voice.parameters else (), strict=False):
            if (point := voice.point(step.x)) not in phases[0].sentence:  # the method was not written for fits
                phases[0] = Phase(phases[0].line, f"Here {point}. {phases[0].sentence}")
        for phases, plan in zip(story, self.plans, strict=False):
            phases[0] = Phase(phases[0].line, f"{phases[0].sentence} {plan.sentence}")
        for phases, step, (found, _, _) in zip(story, self.steps, self.recoveries, strict=False):
            if found and isinstance(self.problem, Dual) and not isinstance(step, RecoveredStep):
                phases[0] = Phase(phases[0].line, f"{phases[0].sentence} {self.problem.sentence(found)}")
        return story

    @cached_property
    def recoveries(self) -> list[Recovery]:
        """If the unknowns are prices: the plan behind each step, and the best blend of the plans so far."""
        return self.problem.history(self.steps) if isinstance(self.problem, Dual) else []

    @cached_property
    def plans(self) -> list[Plan]:
        """If f is the Lagrangian dual of a known problem, the primal solution at each step's prices."""
        dual = dual_behind(self.problem)
        return [dual.plan_at(step.x) for step in self.steps] if dual else []

    @cached_property
    def best_values(self) -> Vector:
        """After each step, the least value at a feasible point; infinite before there is one."""
        best = np.minimum.accumulate([merit(self.problem, step) for step in self.steps])
        best.setflags(write=False)
        return best

    @property
    def given_tolerance(self) -> float:
        """0 if the user left it to the method."""
        return self.experiment.get("tolerance", 0.0)

    @property
    def notices(self) -> list[str]:
        return [*self.problem.notices, *self.remarks]

    def summary(self) -> dict[str, Any]:
        """The result without its steps."""
        unanswered: dict[str, Any] = {
            "x": None,
            "value": None,
            "bound": None,
            "bound_kind": None,
            "solutions": [],
            "special_points": [],
        }
        return strict_json(
            {
                "method": self.method.name,
                "status": self.ending.status.value,
                "message": self.ending.message,
                "notices": self.notices,
                "variables": self.problem.variables,
                **(unanswered | self.problem.answer(self.steps, self.ending)),
                "evaluations": self.evaluations,
            }
        )

    def to_dict(self) -> dict[str, Any]:
        steps = [self._step_to_dict(step, phases) for step, phases in zip(self.steps, self.story, strict=True)]
        for step, plan in zip(steps, self.plans, strict=False):
            step["primal"] = plan.choices
        for step, (found, _, _) in zip(steps, self.recoveries, strict=False):
            if found and isinstance(self.problem, Dual):
                step["primal"] = self.problem.relaxation.report(found)
        return self.summary() | {"steps": strict_json(steps)}

    def _step_to_dict(self, step: Step, phases: list[Phase]) -> dict[str, Any]:
        sense = self.problem.sense
        return {
            "x": step.x,
            "value": sense * step.value,
            "bound": None if step.bound is None else sense * step.bound,
            **step.quantities(sense),
            **step.report(),
            "caption": " ".join(phase.sentence for phase in phases),
        }


class Timed(NamedTuple):
    result: Result
    calls: list[int]  # oracle calls made by the end of each step
    seconds: float

    def ended(self, ending: Ending) -> "Timed":
        return self._replace(result=replace(self.result, ending=ending))

    def remarked(self, remark: str) -> "Timed":
        return self._replace(result=replace(self.result, remarks=[*self.result.remarks, remark]))


def merit(problem: Problem, step: Step) -> float:
    """Less is better. A point that breaks a constraint, or has no value, counts for nothing."""
    is_allowed = not isinstance(problem, Optimization) or problem.is_feasible(step.x)
    return step.value if is_allowed and math.isfinite(step.value) else math.inf


def strict_json(value: Any) -> Any:
    """The same in plain lists and numbers, with None for any number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None  # adding 0 turns −0 into 0
    if isinstance(value, dict):
        return {key: strict_json(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [strict_json(entry) for entry in value]
    return value
