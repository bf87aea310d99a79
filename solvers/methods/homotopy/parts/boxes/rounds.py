"""A round of the search for every root, as it is recorded and told, and the verdict at its end."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Phase, Status
from solvers.common.wording import Voice, counted, number, vector
from solvers.core.method import Task
from solvers.formula.intervals import Interval
from solvers.methods.homotopy.parts.boxes.interval_tests import Boxes, Flags, contracted
from solvers.methods.homotopy.parts.boxes.systems import System
from solvers.methods.homotopy.parts.linear_algebra import norm
from solvers.methods.homotopy.parts.mixtures.continuum import Continuum, Endless, continuum_near, near_twins
from solvers.methods.homotopy.parts.mixtures.tangent_plane import tell_of_rejected, would_split
from solvers.problems import Equations
from solvers.problems.equations import SolvingStep
from solvers.problems.mixtures.mixture import HOTTEST, Mixture

MOST_UNDECIDED = 2000
SUSPICIOUS = 16  # boxes left open; then, and each time that they treble, a continuum is looked for


@dataclass(frozen=True, kw_only=True)
class Round(SolvingStep):
    """Boxes are stacked as (box, low or high, unknown), in the system's own coordinates."""

    system: System
    examined: Matrix
    discarded: Matrix
    kept: Matrix  # proved to hold one root
    undecided: Matrix
    halves: Matrix
    waiting: int
    rejected: tuple[Vector, ...] = ()  # of a mixture: new roots at which the liquid would split
    continuum: Continuum | None = None  # of a mixture: found in this round

    @property
    def giving_up(self) -> str:
        return f" {self.continuum.told} So these boxes are given up." if self.continuum else ""

    def report(self) -> dict[str, Any]:
        return {"boxes": len(self.examined), "undecided": len(self.undecided)}

    def narrate(self, say: Voice) -> list[Phase]:
        of = f"With {self.system.title} present, of" if self.system.title else "Of"
        verdict = "none is discarded"
        if empty := len(self.discarded):
            verdict = f"{empty:,} {'is' if empty == 1 else 'are'} discarded: no root can be there"
        phases = [Phase("discard", f"{of} {counted(len(self.examined), 'box')} tested, {verdict}.")]
        if len(self.kept):
            more = f", and {len(self.solutions) - 1} more" if len(self.solutions) > 1 else ""
            news = f"a new root at {vector(self.solutions[-1])}{more}" if self.solutions else "no root that is new"
            if self.rejected:
                false = f"a root at {vector(self.rejected[-1])} that is no azeotrope, as the liquid would split"
                news = f"{news}, and {false}" if self.solutions else false
            boxes = counted(len(self.kept), "box")
            phases.append(Phase("prove", f"Krawczyk's test passes on {boxes}, and gives {news}."))
        small = f"; {len(self.undecided):,} too small to halve, and left undecided" if len(self.undecided) else ""
        halved = f"Halved: {counted(len(self.halves) // 2, 'box')}{small}. Now waiting: {self.waiting:,}."
        return [*phases, Phase("halve", halved + self.giving_up)]


class Findings:
    """The roots and the undecided boxes so far, as points of the problem."""

    def __init__(self, task: Task[Equations | Mixture]) -> None:
        self._task = task
        self._roots: list[Vector] = []
        self._rejected = 0
        self._undecided: list[Matrix] = []  # two opposite corners of each
        self._proofs: dict[tuple[int, ...], list[tuple[Interval, Vector]]] = defaultdict(list)  # for each system
        self._continua: dict[tuple[int, ...], Continuum] = {}
        self._opened: Counter[tuple[int, ...]] = Counter()
        self._next_look: dict[tuple[int, ...], int] = defaultdict(lambda: SUSPICIOUS)
        if isinstance(task.problem, Mixture) and task.problem.size > 3:
            task.notices.extend(each for each in near_twins(task.problem) if each not in task.notices)

    @property
    def has_too_many_undecided(self) -> bool:
        return len(self._undecided) > MOST_UNDECIDED

    def is_hopeless(self, system: System) -> bool:
        return self.has_too_many_undecided or system.among in self._continua

    def round(
        self,
        system: System,
        boxes: Boxes,
        is_proved: Flags,
        is_open: Flags,
        halves: Matrix,
        undecided: Matrix,
        waiting: int,
    ) -> Round:
        corners, problem, oracle = boxes.corners, self._task.problem, self._task.oracle
        holds_root, roots = self._roots_of(system, boxes, is_proved)
        found = [system.placed(root[None])[0] for root in roots]
        self._roots += found
        self._undecided += map(system.placed, undecided)
        splits = [isinstance(problem, Mixture) and would_split(oracle, problem, x) for x in found]
        roots = [root for root, is_false in zip(roots, splits, strict=True) if not is_false]
        self._rejected += sum(splits)
        point = roots[-1] if roots else (corners[is_open] if is_open.any() else corners)[-1].mean(axis=0)
        with oracle.uncounted():
            value = norm(system.residual(point))
        return Round(
            x=system.placed(point[None])[0],
            value=value,
            solutions=tuple(x for x, is_false in zip(found, splits, strict=True) if not is_false),
            rejected=tuple(compress(found, splits)),
            is_answer=bool(roots),
            system=system,
            examined=corners,
            discarded=corners[~is_open & ~holds_root],
            kept=corners[holds_root],
            undecided=undecided,
            halves=halves,
            waiting=waiting,
            continuum=self._look_for_continuum(system, corners[is_open]),
        )

    def _look_for_continuum(self, system: System, still_open: Matrix) -> Continuum | None:
        """The boxes on one could be halved for ever."""
        problem, among = self._task.problem, system.among
        self._opened[among] += len(still_open)
        if not isinstance(problem, Mixture) or self._opened[among] < self._next_look[among]:
            return None
        self._next_look[among] = 3 * self._opened[among]
        centres = system.placed(still_open.mean(axis=1))
        innermost = centres[centres[:, list(among)].min(axis=1).argmax()]
        if continuum := continuum_near(self._task.oracle, problem, among, innermost):
            self._continua[among] = continuum
        return continuum

    def _roots_of(self, system: System, boxes: Boxes, is_proved: Flags) -> tuple[Flags, list[Vector]]:
        """Which boxes hold a root, and the new roots. The test is of a wider box, so its root may be a neighbour's."""
        holds_root, new, proofs = is_proved.copy(), [], self._proofs[system.among]
        for k in np.flatnonzero(is_proved):
            wider = boxes.wider[k]
            root = contracted(self._task.oracle.counted(system.residual, "value"), wider, boxes.Y[k])
            if not system.admits(root):
                holds_root[k] = False
            elif any(_holds(box, root) or _holds(wider, known) for box, known in proofs):
                holds_root[k] = _holds(boxes.X[k], root)
            else:
                proofs.append((wider, root))
                new.append(root)
        return holds_root, new

    def ending(self) -> Ending:
        problem, roots, undecided = self._task.problem, self._roots, self._undecided
        noun = "azeotrope" if isinstance(problem, Mixture) else "root"
        if isinstance(problem, Mixture) and problem.can_split:
            noun = "solution"
        if self._continua:
            doubt = f" Left undecided: {counted(len(undecided), 'box')}." * bool(undecided)
            return Endless.of([*self._continua.values()], f"it has proved {counted(len(roots), noun)}.{doubt}")
        if not undecided:
            where = "the box holds"
            if isinstance(problem, Mixture):
                assert problem.box is not None
                limit = f" below {number(HOTTEST)} °C" if problem.box.high[-1] > HOTTEST else ""
                where = f"with these constants the mixture has{limit}"
                if problem.can_split:
                    low, high = (number(ends[-1]) for ends in (problem.box.low, problem.box.high))
                    where = f"from {low} to {high} °C the equations for one liquid have"
            amount = f"exactly {counted(len(roots), noun)}" if roots else f"no {noun}"
            told = f"Every box is decided, so it is proved that {where} {amount}.{tell_of_rejected(self._rejected)}"
            return Ending(Status.CONVERGED, told, instead="heterogeneous-azeotropes" if self._rejected else None)
        places = _places(np.array([corners.mean(axis=0) for corners in undecided]), problem)
        where = " and ".join(vector(place) for place in places[:2]) + (" and elsewhere" if len(places) > 2 else "")
        told = f"Proved: {counted(len(roots), noun)}. Left undecided: {counted(len(undecided), 'box')}, near {where}."
        if self.has_too_many_undecided:
            return Ending(
                Status.STALLED, f"{told} So many suggest a multiple root, or a curve of roots, so the search stopped."
            )
        return Ending(Status.STALLED, f"{told} A multiple root, a kink, a pole or the domain's edge may be there.")


def _holds(box: Interval, x: Vector) -> bool:
    return bool(np.all((box.low <= x) & (x <= box.high)))


def _places(centres: Matrix, problem: Equations | Mixture) -> list[Vector]:
    """The middles of the first three clusters, rounded to what the box's size makes worth telling."""
    assert problem.box is not None
    places: list[Vector] = []
    grain = 10.0 ** np.floor(np.log10(problem.box.widths) - 5)
    while len(centres) and len(places) < 3:
        is_near = np.all(abs(centres - centres[0]) <= 1e-3 * problem.box.widths, axis=1)
        places.append(np.round(centres[is_near].mean(axis=0) / grain) * grain)
        centres = centres[~is_near]
    return places
