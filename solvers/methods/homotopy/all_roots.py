"""Every root in a box: discard a part that has none, keep a part that has exactly one, and halve the rest."""

from collections.abc import Generator
from dataclasses import dataclass, field

import numpy as np

from solvers.common.arrays import Matrix, Vector
from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task, a_box, unknowns_at_most
from solvers.formula.intervals import Interval
from solvers.methods.homotopy.parts.curve import norm
from solvers.methods.homotopy.parts.krawczyk import Verdicts, judge, pinned_down
from solvers.methods.homotopy.parts.rounds import Round, summing_up
from solvers.methods.homotopy.parts.searches import Search, searches_of
from solvers.problems import Equations
from solvers.problems.mixture import Mixture

MOST_AT_ONCE = 1024  # boxes in a round; beyond that, the smallest go first
MOST_UNDECIDED = 2000


def all_roots(task: Task[Equations | Mixture]) -> Steps[Round]:
    tally = Tally()
    for search in searches_of(task.problem):
        if not (yield from _branch_and_bound(task, search, tally)):
            return summing_up(task.problem, tally.roots, tally.undecided, is_complete=False)
    return summing_up(task.problem, tally.roots, tally.undecided, is_complete=True)


@dataclass
class Tally:
    roots: list[Vector] = field(default_factory=list)  # as points of the problem
    undecided: list[Matrix] = field(default_factory=list)  # two opposite corners of each, likewise


def _branch_and_bound(task: Task[Equations | Mixture], search: Search, tally: Tally) -> Generator[Round, None, bool]:
    """Boxes are stacked as (box, low or high, unknown). Returns whether the search came to its end."""
    waiting = np.array([[search.box.low, search.box.high]])
    proofs: list[tuple[Interval, Vector]] = []
    while len(waiting):
        waiting, boxes = waiting[:-MOST_AT_ONCE], waiting[-MOST_AT_ONCE:]
        task.oracle.charge("value", 3 * len(boxes))
        task.oracle.charge("gradient", 3 * len(boxes))
        verdicts = judge(search.enclose, boxes[:, 0], boxes[:, 1])
        is_proved, roots = _roots_of(search, boxes, verdicts, proofs)
        is_open = ~verdicts.is_empty & ~verdicts.is_proved
        halves, is_too_small = _halved(boxes[is_open], verdicts.influence[is_open], search, task.tolerance)
        undecided = boxes[is_open][is_too_small]
        waiting = np.concatenate([waiting, halves])

        found = [search.placed(root[None])[0] for root in roots]
        tally.roots += found
        tally.undecided += map(search.placed, undecided)
        point = roots[-1] if roots else (boxes[is_open] if is_open.any() else boxes)[-1].mean(axis=0)
        yield Round(
            x=search.placed(point[None])[0],
            value=norm(search.residual(point)),
            solutions=tuple(found),
            is_answer=bool(roots),
            search=search,
            discarded=boxes[~is_open & ~is_proved],
            kept=boxes[is_proved],
            undecided=undecided,
            halves=halves,
            waiting=len(waiting),
            examined=boxes,
        )
        if len(tally.undecided) > MOST_UNDECIDED:
            return False
    return True


def _roots_of(
    search: Search, boxes: Matrix, verdicts: Verdicts, proofs: list[tuple[Interval, Vector]]
) -> tuple[np.ndarray, list[Vector]]:
    """Which boxes hold a root, and the new roots. The test is of a wider box, so its root may be a neighbour's."""
    holds_root, new = verdicts.is_proved.copy(), []
    for k in np.flatnonzero(verdicts.is_proved):
        wider = verdicts.wider[k]
        root = pinned_down(search.residual, wider, verdicts.inverses[k])
        if not search.admits(root):
            holds_root[k] = False
        elif any(_holds(box, root) or _holds(wider, known) for box, known in proofs):
            holds_root[k] = _holds(Interval(*boxes[k]), root)
        else:
            proofs.append((wider, root))
            new.append(root)
    return holds_root, new


def _holds(box: Interval, x: Vector) -> bool:
    return bool(np.all((box.low <= x) & (x <= box.high)))


def _halved(boxes: Matrix, influence: Matrix, search: Search, tolerance: float) -> tuple[Matrix, np.ndarray]:
    """Cut each box across the side that adds most to the doubt. Also says which were too small to cut."""
    widths = boxes[:, 1] - boxes[:, 0]
    can_cut = widths > np.maximum(tolerance * np.minimum(search.box.widths, 1.0), 1e-13 * abs(boxes).max(axis=1))
    shares = widths / search.box.widths
    sides = np.where(can_cut, influence + 1e-3 * shares / shares.max(axis=1, keepdims=True), -1).argmax(axis=1)
    is_too_small = ~can_cut.any(axis=1)
    halves = np.repeat(boxes[~is_too_small], 2, axis=0)
    rows, sides = np.arange(len(halves)), np.repeat(sides[~is_too_small], 2)
    halves[rows, rows % 2, sides] = halves[rows, :, sides].mean(axis=1)
    return halves, is_too_small


ALL_ROOTS = Method(
    name="all-roots",
    title="Every root in a box",
    solve=all_roots,
    takes=(Equations, Mixture),
    needs=(a_box, unknowns_at_most(20)),
    tolerance=1e-8,
    max_steps=2000,
    pseudocode=(
        Line("begin", "for each box that is waiting:"),
        Line("discard", "F cannot be 0 there: discard it", 1),
        Line("prove", "Krawczyk's test passes: one root", 1),
        Line("halve", "else halve it, unless it is tiny", 1),
        Line("stop", "until none is waiting"),
    ),
    explanation=Explanation(
        idea="Interval arithmetic bounds $F$ over a whole box at once. If the bounds leave out 0, the box has no root. "
        "If a Newton step maps the whole box into itself, which is Krawczyk's test, it has exactly one. Any other box "
        "is halved, and both halves are tried in the next round.",
        guarantee="Rounding is directed outwards, so each verdict is a proof. If no box is left undecided, the roots "
        "listed are all that the box holds.",
        failure="A multiple root, a pole or a curve of roots passes neither test, and its boxes are left undecided. "
        "The work can grow exponentially with the number of unknowns.",
        reference="R. Krawczyk, Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken (1969); R. E. "
        "Moore, A test for existence of solutions to nonlinear systems (1977).",
    ),
)
