"""Equilibrium among rigid obstacles: 0 ∈ F(u) + N(u), where N is the normal cone of the room that they leave.

Equation i is the balance of forces on unknown i. An obstacle can push the node that touches it, but never pull it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple, Self, cast

import numpy as np

from solvers.common.box import Box
from solvers.common.errors import InputError, quoted
from solvers.common.wording import number
from solvers.formula import Formula, parse_constraint
from solvers.problems.equations import Equations, check_names
from solvers.problems.experiment import Experiment
from solvers.problems.frames import frame_of
from solvers.problems.optimization import restrictions

NOT_A_REGION = "To seek roots in a region, give a box instead"


class Obstacle(NamedTuple):
    node: int
    side: int  # 1 for a ceiling, and −1 for a floor
    place: float  # when the varied constant, if there is one, is 0
    rate: float  # at which it moves with that constant

    def at(self, t: float) -> float:
        return self.place + self.rate * t


def room_between(obstacles: Iterable[Obstacle], size: int, t: float = 0.0) -> Box:
    low, high = np.full(size, -np.inf), np.full(size, np.inf)
    for each in obstacles:
        if each.side > 0:
            high[each.node] = min(high[each.node], each.at(t))
        else:
            low[each.node] = max(low[each.node], each.at(t))
    return Box(low, high)


@dataclass(frozen=True, kw_only=True)
class Obstructed(Equations):
    obstacles: tuple[Obstacle, ...]
    conditions: tuple[Formula, ...]  # the same, as typed

    @classmethod
    def build(cls, experiment: Experiment) -> Self:
        if "norm" in experiment:
            raise InputError("With equations, subject_to lists rigid obstacles, which do not go with a norm. Drop one.")
        free = Equations.build(cast(Experiment, {key: each for key, each in experiment.items() if key != "subject_to"}))
        return cls(**fields_of(free), **read_obstacles(experiment["subject_to"], free, [0.0]))

    @cached_property
    def sign(self) -> int:
        """Times F, it is the force that resists, less the load."""
        if frame := frame_of(self):
            return frame.sign
        if not all(each.can_be_written_out for each in self.functions):
            return 1
        # A force that resists grows with its unknown. If these only ever fall, the load was typed on the left.
        reaches = np.outer([1, -1], np.geomspace(1e-3, 1e3, 13)).ravel()
        points = self.start + np.outer(reaches, self.scale.lengths[: self.size])
        with np.errstate(all="ignore"):
            traces = np.array([np.trace(self.jacobian(np.append(x, t))) for x in points for t in self.loads])
        return -1 if (traces < 0).any() and not (traces > 0).any() else 1

    @property
    def loads(self) -> list[list[float]]:
        """Values of what the functions take after the unknowns."""
        return [[]]

    @property
    def latex(self) -> list[str]:
        obstacles = r",\; ".join(dict.fromkeys(each.latex for each in self.conditions))
        return [*(each.latex for each in self.formulas), rf"\text{{obstacles: }} {obstacles}", *self.sizes_latex]

    @property
    def notices(self) -> list[str]:
        node = self.obstacles[0].node if self.obstacles else 0
        which = f", which for {self.variables[node]} is equation {node + 1}" * (self.size > 1 and not self.vectors)
        notice = (
            "The inequalities are rigid obstacles. One that is touched adds a push to the load, on the "
            f"{'right' if self.sign > 0 else 'left'} side of that unknown's equation{which}. {NOT_A_REGION}."
        )
        return [*super().notices, notice]

    def objection_to(self, method: str) -> str:
        return f"cannot take obstacles, which is what subject_to means with equations. {NOT_A_REGION}"


def fields_of(problem: Equations) -> dict[str, Any]:
    return {each.name: getattr(problem, each.name) for each in fields(problem)}


def obstacles_of(problem: Equations) -> tuple[Obstacle, ...]:
    return problem.obstacles if isinstance(problem, Obstructed) else ()


def read_obstacles(texts: Sequence[str], problem: Equations, values: Sequence[float]) -> dict[str, Any]:
    """The fields of `Obstructed`. There must be room at each of these values of the varied constant."""
    names, n, conditions = problem.functions[0].variables, problem.size, []
    tightest: dict[tuple[int, int, float], Obstacle] = {}
    for text in texts:
        parts = parse_constraint(text, problem.scope)
        conditions += [each.formula for each in parts]
        check_names(conditions, [*names, *problem.constants], "equation")
        for function, equality in restrictions(parts, names, problem.constants):
            plane = function.affine()
            if equality or not plane or np.count_nonzero(plane[0][:n]) != 1 or not np.isfinite(np.append(*plane)).all():
                raise InputError(
                    f"With equations, subject_to lists rigid obstacles. Each is a limit on one unknown, such as "
                    f"{names[0]} >= 0, and {quoted(text)} is not. For a convex set, use complementarity."
                )
            slope = plane[0][node := int(np.flatnonzero(plane[0])[0])]
            new = Obstacle(node, int(np.sign(slope)), 0.0 - plane[1] / slope, 0.0 - plane[0][n:].sum() / slope)
            key = node, new.side, new.rate
            tightest[key] = min(new, tightest.get(key, new), key=lambda each: each.side * each.place)
    for room in (room_between(tightest.values(), n, t) for t in values):
        for i in np.flatnonzero(room.low >= room.high):
            limits = f"at least {number(room.low[i])} and at most {number(room.high[i])}"
            raise InputError(f"The obstacles leave {names[i]} no room: it must be {limits}.")
    return {"obstacles": tuple(tightest.values()), "conditions": tuple(conditions)}
