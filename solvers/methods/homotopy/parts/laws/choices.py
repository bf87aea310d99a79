"""The search through the choices of one branch for each node."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import highspy
import numpy as np

from solvers.common.arrays import Vector
from solvers.common.highs import linear_program
from solvers.methods.homotopy.parts.laws.law import Branch, Law
from solvers.methods.homotopy.parts.laws.structure import Structure

SOLVED = highspy.HighsModelStatus.kOptimal


class Trial(NamedTuple):
    branches: tuple[Branch, ...]  # of the first few nodes
    u: Vector | None  # None if they contradict one another; else a shape that suits them
    is_isolated: bool = True  # False if all are chosen, and yet leave u free to move


class Choices:
    """A linear program in (u, r), with K u + r = l, tells whether the branches chosen so far can all hold."""

    def __init__(self, structure: Structure, laws: Sequence[Law], load: Vector) -> None:
        self.structure, self.laws, self.load, n = structure, laws, load, len(load)
        self._length, self._force = structure.lengths
        self._highs = linear_program(primal_feasibility_tolerance=1e-8)
        self._highs.addVars(2 * n, np.full(2 * n, -np.inf), np.full(2 * n, np.inf))
        for row, each in zip(np.hstack([structure.K * self._length / self._force, np.eye(n)]), load, strict=True):
            places = np.flatnonzero(row).astype(np.int32)
            self._highs.addRow(each / self._force, each / self._force, len(places), places, row[places])
        for i in range(n):  # rᵢ − slope·uᵢ = intercept, once a branch is chosen
            self._highs.addRow(-np.inf, np.inf, 1, np.array([n + i], dtype=np.int32), np.ones(1))
            self._hold(i, None)

    def search(self, chosen: tuple[Branch, ...] = ()) -> Iterator[Trial]:
        """Depth first. A choice that fails is not extended."""
        node = len(chosen)
        for branch in self.laws[node].branches:
            self._hold(node, branch)
            yield (trial := self._try((*chosen, branch)))
            if trial.u is not None and node + 1 < len(self.laws):
                yield from self.search(trial.branches)
        self._hold(node, None)

    def _try(self, branches: tuple[Branch, ...]) -> Trial:
        is_whole = len(branches) == len(self.laws)
        if is_whole and (u := self.structure.solve(branches, self.load)) is not None:
            fails = self.structure.overshoots(u, branches, self.load).any()
            return Trial(branches, None if fails else _on(branches, u))
        if not self._is_feasible():
            return Trial(branches, None)
        u = self._length * np.array(self._highs.getSolution().col_value[: len(self.laws)])
        return Trial(branches, _on(branches, self.structure.room.project(u)), not is_whole)

    def _is_feasible(self) -> bool:
        for presolve in ("off", "off", "on"):  # from the last basis, and then from nothing
            self._highs.setOptionValue("presolve", presolve)
            self._highs.run()
            if (status := self._highs.getModelStatus()) in (SOLVED, highspy.HighsModelStatus.kInfeasible):
                return status == SOLVED
            self._highs.clearSolver()
        raise np.linalg.LinAlgError  # to pass over the choice could lose an equilibrium

    def _hold(self, node: int, chosen: Branch | None) -> None:
        branch = chosen or Branch(self.laws[node].floor, self.laws[node].ceiling)
        n, highs, level = len(self.laws), self._highs, branch.intercept / self._force
        highs.changeColBounds(node, branch.low / self._length, branch.high / self._length)
        highs.changeColBounds(n + node, min(branch.forces) / self._force, max(branch.forces) / self._force)
        highs.changeCoeff(n + node, node, -branch.slope * self._length / self._force)
        highs.changeRowBounds(n + node, *((-np.inf, np.inf) if not chosen or branch.is_upright else (level, level)))


def _on(branches: Sequence[Branch], u: Vector) -> Vector:
    """Rounding must not take a node past the end of its branch, where the force may be quite another."""
    ends = np.array([each[:2] for each in branches])
    return np.append(np.clip(u[: len(ends)], *ends.T), u[len(ends) :])


def only_equilibrium(structure: Structure, laws: Sequence[Law], load: Vector, near: Vector) -> Vector | None:
    """For laws that never fall, where any equilibrium has the least energy. None if there is none.

    Nodes that overshoot their branch move on to the next, which usually settles at once. If not, all are searched.
    """
    places = np.array([sum(each.high < u for each in law.branches) for law, u in zip(laws, near, strict=True)])
    for attempt in range(20 * len(laws)):
        branches = [law.branches[place] for law, place in zip(laws, places, strict=True)]
        if (u := structure.solve(branches, load)) is None:
            break
        if not (moves := np.sign(structure.overshoots(u, branches, load)).astype(int)).any():
            return _on(branches, u)
        places += moves * (attempt < 5 or np.arange(len(moves)) == abs(moves).argmax())
    whole = (each.u for each in Choices(structure, laws, load).search() if len(each.branches) == len(laws))
    return next((u for u in whole if u is not None), None)
