"""Tasks with durations, precedences and limited resources, to be finished as early as may be."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple, Self

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.errors import InputError, quoted
from solvers.common.wording import counted
from solvers.problems.afield.decisions import Decisions, Region
from solvers.problems.afield.rows import check_count, lines_of, positive_in, words_of

MOST_TASKS, MOST_RESOURCES = 30, 10
SLACK = 1 + 1e-12  # so that 0.1 + 0.2 fits in 0.3


class Job(NamedTuple):
    duration: float
    after: tuple[int, ...]
    uses: dict[str, float]


@dataclass(frozen=True, kw_only=True)
class Schedule(Decisions):
    """A plan is an order of the tasks that use resources. A step's x is the starting times."""

    TASK, MEASURE = "schedule", "finishing time"
    SPLIT = "the task that is placed next"
    jobs: tuple[Job, ...]
    capacities: dict[str, float]
    order: tuple[int, ...]  # one that keeps the precedences

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        lines = lines_of((stated := experiment[cls.KEY]).get("tasks", ""))
        check_count(len(lines), 1, MOST_TASKS, "tasks")
        names = [next(iter(words_of(line)), "") for line in lines]
        for name in (name for k, name in enumerate(names) if name in names[:k]):
            raise InputError(f"The task {quoted(name)} is listed twice.")
        jobs, given = tuple(_job(line, names) for line in lines), _amounts(stated.get("resources", ""))
        unlisted = list(dict.fromkeys(name for job in jobs for name in job.uses if name not in given))
        capacities = given | dict.fromkeys(unlisted, 1.0)
        check_count(len(capacities), 0, MOST_RESOURCES, "resources")
        for name, job in zip(names, jobs, strict=True):
            for resource in (each for each, amount in job.uses.items() if amount > capacities[each]):
                needs = f"{job.uses[resource]:g} of {quoted(resource)}"
                raise InputError(f"{quoted(name)} uses {needs}, but the resources have only {capacities[resource]:g}.")
        try:
            order = tuple(TopologicalSorter({k: job.after for k, job in enumerate(jobs)}).static_order())
        except CycleError as error:
            circle = " before ".join(names[k] for k in error.args[1])
            raise InputError(f"The tasks wait for one another in a circle: {circle}.") from None
        remarks = tuple(f"{quoted(name)} is not among the resources, so there is taken to be 1." for name in unlisted)
        return cls(variables=tuple(names), jobs=jobs, capacities=capacities, order=order, remarks=remarks)

    @cached_property
    def waits_for(self) -> dict[int, set[int]]:
        """For each task that uses a resource, the others of that kind that must come before it."""
        before: dict[int, set[int]] = {}
        for k in self.order:
            before[k] = {each for j in self.jobs[k].after for each in (j, *before[j]) if self.jobs[each].uses}
        return {k: before[k] for k, job in enumerate(self.jobs) if job.uses}

    @cached_property
    def tails(self) -> dict[int, float]:
        """The longest chain of tasks that begins with each."""
        tails: dict[int, float] = {}
        for k in self.order[::-1]:
            tails[k] = self.jobs[k].duration + max((tails[j] for j in tails if k in self.jobs[j].after), default=0)
        return tails

    def choices(self, region: Region) -> list[int]:
        placed = set(region)
        return [k for k, before in self.waits_for.items() if k not in placed and before <= placed]

    def leanings(self, region: Region, choices: list[int]) -> Sequence[float]:
        return [self.tails[k] for k in choices]

    def branch(self, region: Region) -> str:
        return self.variables[region[-1]]

    def evaluate(self, plan: Region) -> tuple[Vector, float]:
        """Each task in its turn starts as early as it can. Some order gives a shortest schedule."""
        spans: dict[int, tuple[float, float]] = {}

        def place(k: int) -> float:
            if k not in spans:
                start = self._first_room(self.jobs[k], max(map(place, self.jobs[k].after), default=0.0), spans)
                spans[k] = start, start + self.jobs[k].duration
            return spans[k][1]

        finish = max(map(place, [*plan, *self.order]))
        return np.array([spans[k][0] for k in range(self.size)]), finish

    def _first_room(self, job: Job, ready: float, spans: Mapping[int, tuple[float, float]]) -> float:
        """A task is no longer active at its finishing time."""
        rivals = [(*spans[k], self.jobs[k].uses) for k in spans if spans[k][1] > ready]
        rivals = [rival for rival in rivals if rival[2].keys() & job.uses.keys()]

        def has_room(time: float) -> bool:
            active = [uses for start, end, uses in rivals if start <= time * SLACK < end]
            loads = ((name, own + sum(uses.get(name, 0) for uses in active)) for name, own in job.uses.items())
            return all(load <= self.capacities[name] * SLACK for name, load in loads)

        def fits(time: float) -> bool:
            return has_room(time) and all(has_room(t) for t, _, _ in rivals if time < t * SLACK < time + job.duration)

        return next(filter(fits, sorted({ready, *(end for _, end, _ in rivals)})))

    def neighbours(self, plan: Region) -> Iterator[Region]:
        for k in range(len(plan) - 1):
            if plan[k] not in self.waits_for[plan[k + 1]]:
                yield (*plan[:k], plan[k + 1], plan[k], *plan[k + 2 :])

    @property
    def typical_value(self) -> float:
        return max(self.tails.values())

    @property
    def latex(self) -> list[str]:
        sizes = f"{counted(self.size, 'task')}, {counted(len(self.capacities), 'resource')}"
        return [r"\min \max_i \, (x_i + p_i)", rf"\text{{{sizes}}}"]


def _job(line: str, names: list[str]) -> Job:
    head, *parts = re.split(r"\s(after|uses)(?=\s|$)", line, flags=re.IGNORECASE)
    if len(words := words_of(head)) != 2:
        raise InputError(
            f"A task is one word and a duration, as in “roof 3 after walls uses crew 2”; found {quoted(line)}."
        )
    clauses = list(zip(map(str.lower, parts[::2]), parts[1::2], strict=True))
    after, uses = (" ".join(text for word, text in clauses if word == wanted) for wanted in ("after", "uses"))
    for name in (name for name in words_of(after) if name not in names):
        raise InputError(f"{quoted(words[0])} comes after {quoted(name)}, which is not a task.")
    duration = positive_in(words[1], f"The duration of {quoted(words[0])}")
    return Job(duration, tuple(map(names.index, words_of(after))), _amounts(uses))


def _amounts(text: str) -> dict[str, float]:
    """Of "crew 2 crane": a name with no number has 1."""
    amounts: dict[str, float] = {}
    name = None
    for word in words_of(re.sub("[:=]", " ", text)):
        if word[0].isalpha():
            amounts[name := word] = 1.0
        elif name is None:
            raise InputError(f"Name each resource before its amount, as in “crew 2”; found {quoted(text.strip())}.")
        else:
            amounts[name], name = positive_in(word, f"The amount of {quoted(name)}"), None
    return amounts
