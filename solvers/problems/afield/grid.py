"""A walk on a grid to an exit, at least expected cost. Each move pays for the cell in which it ends."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from solvers.common.arrays import Mask, Matrix, Places, Vector
from solvers.common.errors import InputError, quoted
from solvers.common.records import Ending, Step
from solvers.common.wording import counted
from solvers.problems.afield.base import Typed
from solvers.problems.afield.rows import check_count, lines_of, number_in, words_of

MOST_ACROSS = 20
MOVES = {"up": (-1, 0), "right": (0, 1), "down": (1, 0), "left": (0, -1)}  # in rows and columns
WALL, START, EXIT, PLAIN = "#", "S", "G", "."
WIDEST_RANGE = 1e6  # of the costs, so that the exact J keeps most of its digits
Cell = tuple[int, int]


@dataclass(frozen=True, kw_only=True)
class Grid(Typed):
    """The states come first among the cells, and then the exits, where J is 0. A step's x is its estimate of J."""

    KEY, TASK, USUAL_METHOD = "grid", "walk", "policy-iteration"
    shape: tuple[int, int]
    cells: Places  # the row and the column of each
    costs: Vector  # of entering each
    targets: Places  # by state and direction; a move into a wall stays
    slip: float
    origin: int | None  # the state marked S

    @classmethod
    def build(cls, experiment: Mapping[str, Any]) -> Self:
        stated = experiment[cls.KEY]
        if not 0 <= (slip := stated.get("slip", 0.0)) <= 1:
            raise InputError(f"The slip is a chance, from 0 to 1, not {slip:g}.")
        words = words_in(stated.get("cells", ""))
        costs = {cell: _cost(word, cell, slip) for cell, word in words.items() if word != WALL}
        exits = [cell for cell in costs if words[cell].startswith(EXIT)]
        states = sorted(_joined_to(exits, costs).difference(exits))
        if not states:
            raise InputError("The grid needs a goal, G, with a free cell beside it.")
        starts = [cell for cell in costs if words[cell] == START]
        if starts[1:] or not set(starts) <= set(states):
            raise InputError("There may be only one start, S." if starts[1:] else "No way leads from S to a goal.")
        if slip < 1 and max(map(abs, costs.values())) > WIDEST_RANGE * min(costs[cell] for cell in states):
            raise InputError("The dearest cell may cost at most a million times the cheapest. Make it a wall, #.")
        place, lost = {cell: i for i, cell in enumerate(states + exits)}, len(costs) - len(states + exits)
        targets = [[place.get(each, place[cell]) for each in _neighbours(cell)] for cell in states]
        last = max(words)
        return cls(
            variables=tuple(f"J({column + 1}, {last[0] + 1 - row})" for row, column in states),
            shape=(last[0] + 1, last[1] + 1),
            cells=np.array(list(place)),
            costs=np.array([costs[cell] for cell in place]),
            targets=np.array(targets),
            slip=slip,
            origin=place[starts[0]] if starts else None,
            remarks=(f"Left out, since no way leads from there to a goal: {counted(lost, 'cell')}.",) * bool(lost),
        )

    @cached_property
    def points(self) -> Matrix:
        """Of each cell: x from 1 at the left, and y from 1 at the bottom."""
        return np.column_stack([self.cells[:, 1] + 1.0, self.shape[0] - self.cells[:, 0]])

    def q_factors(self, estimate: Vector) -> Matrix:
        """E[g + J(j)], by state and move."""
        arriving = (self.costs + np.append(estimate, np.zeros(len(self.cells) - self.size)))[self.targets]
        return (1 - self.slip) * arriving + self.slip * arriving.mean(axis=1, keepdims=True)

    def cost_of(self, policy: Places | None) -> Vector:
        """A policy's J, which is infinite where it never ends. None is the policy that moves at random."""
        chances = np.full(self.targets.shape, 1 / 4)
        if policy is not None:
            chances = self.slip * chances + (1 - self.slip) * np.eye(4)[policy]
        moves = np.zeros((self.size, len(self.cells)))
        np.add.at(moves, (np.arange(self.size)[:, None], self.targets), chances)
        ends, costs = np.flatnonzero(self._ending(chances > 0)), np.full(self.size, math.inf)
        sides = np.column_stack([moves[ends] @ self.costs, np.ones(len(ends))])
        try:
            found, lengths = np.linalg.solve(np.eye(len(ends)) - moves[np.ix_(ends, ends)], sides).T
        except np.linalg.LinAlgError:
            return costs
        costs[ends] = np.where((lengths > 0.5) & (lengths < 1e9), found, math.inf)  # longer walks are lost in rounding
        return costs

    def _ending(self, is_possible: Mask) -> Mask:
        ends = np.arange(len(self.cells)) >= self.size
        while ((wider := (ends[self.targets] & is_possible).any(axis=1)) != ends[: self.size]).any():
            ends[: self.size] = wider
        return ends[: self.size]

    def improved(self, policy: Places | None, factors: Matrix) -> Places:
        """The greedy policy. A move stays unless another is better by more than rounding."""
        greedy = factors.argmin(axis=1)
        if policy is None:
            return greedy
        gains = factors[np.arange(self.size), policy] - factors.min(axis=1)
        return np.where(gains > 1e-11 * abs(factors).max(), greedy, policy)

    @cached_property
    def exact(self) -> Vector:
        """The optimal J, by policy iteration. No method sees it, though TD(λ) may be given its policy."""
        policy = self.improved(None, self.q_factors(self.cost_of(None)))
        while ((better := self.improved(policy, self.q_factors(costs := self.cost_of(policy)))) != policy).any():
            policy = better
        return costs

    def overall(self, costs: Vector) -> float:
        """From the start; with none, the mean over the cells."""
        return float(costs.mean() if self.origin is None else costs[self.origin])

    @property
    def typical_value(self) -> float:
        return float(abs(self.exact).max())

    def answer(self, steps: Sequence[Step], ending: Ending) -> dict[str, Any]:
        if not steps or not isinstance(last := steps[-1], Estimate):
            return {}
        policy = [list(MOVES)[move] for move in last.policy]
        return {"x": last.x, "value": last.value, "policy": policy, "exact": last.aim(self)}

    @property
    def latex(self) -> list[str]:
        return [r"J(i) = \min_u \mathrm{E}\,[\,g + J(j)\,]", rf"\text{{{counted(self.size, 'state')}}}"]


@dataclass(frozen=True, kw_only=True)
class Estimate(Step):
    """Its value is the true cost of following `policy`."""

    policy: Places  # greedy for the estimate
    is_of_random_walk: bool = False

    def aim(self, problem: Grid) -> Vector:
        """What the estimate should come to."""
        return problem.cost_of(None) if self.is_of_random_walk else problem.exact


def words_in(text: str) -> dict[Cell, str]:
    """A row such as S..#G needs no spaces."""
    rows = [words_of(line.upper()) for line in lines_of(text)]
    rows = [list(row[0]) if len(row) == 1 and _is_packed(row[0]) else row for row in rows]
    check_count(len(rows), 1, MOST_ACROSS, "rows of cells")
    for count, row in enumerate(rows, start=1):
        if len(row) != len(rows[0]):
            raise InputError(f"Row {count} has {counted(len(row), 'cell')}, but row 1 has {len(rows[0])}.")
    check_count(len(rows[0]), 1, MOST_ACROSS, "cells in a row")
    return {(i, j): word for i, row in enumerate(rows) for j, word in enumerate(row)}


def _is_packed(word: str) -> bool:
    return WALL in word or START in word or ".." in word or not any(map(str.isdigit, word))


def _cost(word: str, cell: Cell, slip: float) -> float:
    where = f"in row {cell[0] + 1}, column {cell[1] + 1}"
    try:
        cost = 1.0 if word in (START, PLAIN) else number_in(word.removeprefix(EXIT) or "0", "A cost")
    except InputError:
        raise InputError(
            f"The cell {where} is {quoted(word)}. Write a cost, # for a wall, S for the start, G for a goal, or G5 for "
            "an exit that costs 5."
        ) from None
    if not word.startswith(EXIT) and (cost < 0 or (cost == 0 and slip < 1)):
        raise InputError(f"The cell {where} costs {cost:g}, so it would pay never to leave. Give it a cost above 0.")
    return cost


def _neighbours(cell: Cell) -> list[Cell]:
    return [(cell[0] + down, cell[1] + across) for down, across in MOVES.values()]


def _joined_to(exits: list[Cell], free: Mapping[Cell, float]) -> set[Cell]:
    reached, waiting = set(exits), list(exits)
    while waiting:
        waiting += (new := [each for each in _neighbours(waiting.pop()) if each in free and each not in reached])
        reached.update(new)
    return reached
