"""A round of the search for every root, as it is recorded and told, and the verdict at its end."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Ending, Phase, Status
from solvers.common.wording import Voice, counted, number, vector
from solvers.methods.homotopy.parts.searches import Search
from solvers.problems import Equations
from solvers.problems.equations import SolvingStep
from solvers.problems.mixture import HOTTEST, Mixture


@dataclass(frozen=True, kw_only=True)
class Round(SolvingStep):
    """Boxes are stacked as (box, low or high, unknown), in the search's own coordinates."""

    search: Search
    examined: Matrix
    discarded: Matrix
    kept: Matrix  # proved to hold one root
    undecided: Matrix
    halves: Matrix
    waiting: int

    def report(self) -> dict[str, Any]:
        return {"boxes": len(self.examined), "undecided": len(self.undecided)}

    def narrate(self, say: Voice) -> list[Phase]:
        of = f"With {self.search.title} present, of" if self.search.title else "Of"
        verdict = "none is discarded"
        if empty := len(self.discarded):
            verdict = f"{empty:,} {'is' if empty == 1 else 'are'} discarded: no root can be there"
        phases = [Phase("discard", f"{of} {counted(len(self.examined), 'box')} tested, {verdict}.")]
        if len(self.kept):
            more = f", and {len(self.solutions) - 1} more" if len(self.solutions) > 1 else ""
            news = f"a new root at {vector(self.solutions[-1])}{more}" if self.solutions else "no root that is new"
            boxes = counted(len(self.kept), "box")
            phases.append(Phase("prove", f"Krawczyk's test passes on {boxes}, and gives {news}."))
        small = f"; {len(self.undecided):,} too small to halve, and left undecided" if len(self.undecided) else ""
        halved = f"Halved: {counted(len(self.halves) // 2, 'box')}{small}. Now waiting: {self.waiting:,}."
        return [*phases, Phase("halve", halved)]


def summing_up(problem: Equations | Mixture, roots: list[Vector], undecided: list[Matrix], is_complete: bool) -> Ending:
    noun = "azeotrope" if isinstance(problem, Mixture) else "root"
    if not undecided:
        where = "the box holds"
        if isinstance(problem, Mixture):
            assert problem.box is not None
            limit = f" below {number(HOTTEST)} °C" if problem.box.high[-1] > HOTTEST else ""
            where = f"with these constants the mixture has{limit}"
        amount = f"exactly {counted(len(roots), noun)}" if roots else f"no {noun}"
        return Ending(Status.CONVERGED, f"Every box is decided, so it is proved that {where} {amount}.")
    places = _places(np.array([corners.mean(axis=0) for corners in undecided]), problem)
    where = " and ".join(vector(place) for place in places[:2]) + (" and elsewhere" if len(places) > 2 else "")
    told = f"Proved: {counted(len(roots), noun)}. Left undecided: {counted(len(undecided), 'box')}, near {where}."
    if not is_complete:
        return Ending(
            Status.STALLED, f"{told} So many suggest a multiple root, or a curve of roots, so the search stopped."
        )
    return Ending(Status.STALLED, f"{told} A multiple root, a kink, a pole or the domain's edge may be there.")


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
